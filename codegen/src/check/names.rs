//! Bare names, `.attribute` and `\group`.

use express_parser::ast::{self, ExprKind, Span};

use super::{Checker, Class};
use crate::ir::{Expr, Op};
use crate::model::*;
use crate::resolve::{Symbol, did_you_mean};

impl Checker<'_, '_> {
    fn this_entity(&self) -> Option<EntityId> {
        if let Some(Ty::Entity(entity)) = self.this { Some(entity) } else { None }
    }

    /// A variable, or an attribute of SELF.
    fn local(&self, name: &str) -> Option<Expr> {
        self.binding(name).map(|binding| binding.value.clone()).or_else(|| {
            let entity = self.this_entity()?;
            Some(self.read(
                Expr::leaf(Op::This, Ty::Entity(entity)),
                vec![self.resolver.visible_attribute(entity, name)?],
            ))
        })
    }

    pub(super) fn name(&mut self, name: &str, span: Span) -> Expr {
        if let Some(local) = self.local(name) {
            return local;
        }
        let resolver = &*self.resolver;
        let symbol = resolver.lookup(self.site.scope, name).map(|declared| declared.symbol);
        let item =
            resolver.items.get(&name.to_ascii_uppercase()).filter(|(_, owners)| !owners.is_empty());
        match (symbol, item) {
            (Some(Symbol::Function(id)), _)
                if resolver.model[id].result.is_some()
                    && resolver.model[id].parameters.is_empty() =>
            {
                self.function_call(id, span, &[])
            }
            (_, Some((item, owners))) => {
                let first = Ty::Defined(owners[0]);
                let family = |&owner: &TypeId| resolver.model.family(&Ty::Defined(owner));
                let is_clear = owners.iter().all(|owner| family(owner) == family(&owners[0]));
                Expr::leaf(Op::Item(*item), if is_clear { first } else { Ty::Any })
            }
            (Some(Symbol::Entity(id)), _) if self.in_global_rule => {
                Expr::leaf(Op::Population(id), Ty::aggregate(AggregateKind::Set, Ty::Entity(id)))
            }
            (Some(_), _) => {
                let message = format!("`{name}` names a declaration, where a value is expected");
                self.error("type-error", span, message, None)
            }
            (None, _)
                if self
                    .this_entity()
                    .is_some_and(|entity| resolver.model[entity].is_incomplete) =>
            {
                Expr::default()
            }
            (None, _) => {
                let attributes = self
                    .this_entity()
                    .into_iter()
                    .flat_map(|entity| &resolver.model[entity].effective);
                let locals = attributes
                    .map(|&id| resolver.model[id].name.as_str())
                    .chain(self.bindings.iter().map(|binding| binding.name.as_str()));
                let all = locals
                    .chain(resolver.visible(self.site.scope))
                    .chain(resolver.model.items[3..].iter().map(String::as_str));
                let help = resolver.suggests().then(|| did_you_mean(name, all)).flatten();
                let message =
                    format!("there is no attribute, variable, constant or item called `{name}`");
                self.error("unknown-name", span, message, help)
            }
        }
    }

    pub(super) fn group(&mut self, value: &ast::Expr, name: &ast::Ident) -> Expr {
        let value = self.operand(value, Class::ENTITY, "an entity value");
        let Some(entity) = self.resolver.relative(self.site, name) else {
            return Expr::default();
        };
        match value.ty {
            Ty::Entity(known) if self.resolver.model.is_a(known, entity) => {
                Expr { ty: Ty::Entity(entity), ..value }
            }
            _ => Expr::new(Op::Group(entity), vec![value], Ty::Entity(entity)),
        }
    }

    pub(super) fn attribute(&mut self, value: &ast::Expr, name: &ast::Ident) -> Expr {
        if let Some(item) = self.qualified_item(value, name) {
            return item;
        }
        let errors = self.resolver.diagnostics.len();
        let mut value = self.operand(value, Class::ENTITY, "an entity value");
        let entities = self.resolver.model.entities_of(&value.ty);
        let candidates = self.candidates(entities.as_deref(), &name.node);
        let model = &self.resolver.model;
        if candidates.is_empty() {
            let is_consequence = entities.as_ref().map_or(
                self.resolver.diagnostics.len() > errors || !self.resolver.missing.is_empty(),
                |entities| entities.iter().any(|&entity| model[entity].is_incomplete),
            );
            if is_consequence || value.starts_from_unset() {
                return Expr::default();
            }
            if model.as_select(&value.ty).is_some() {
                let select = model.describe(&value.ty);
                let message =
                    format!("no member of `{select}` has an attribute `{name}`, so this is `?`");
                self.warn("absent-attribute", name.span, message, None);
                return Expr::default();
            }
            let attributes = entities.iter().flatten().flat_map(|&entity| &model[entity].effective);
            let names = attributes.map(|&id| model[id].name.as_str());
            let owner = if entities.is_some() {
                format!("`{}` has no", model.describe(&value.ty))
            } else {
                "no entity has an".to_owned()
            };
            let message = format!("{owner} attribute `{name}`");
            return self.error("unknown-name", name.span, message, did_you_mean(&name.node, names));
        }
        // Reading an attribute that the group's entity declares already tests for that entity.
        if let (Op::Group(entity), &[only]) = (&value.op, candidates.as_slice())
            && model[only].owner == *entity
            && model[only].origin == only
        {
            value = value.args.remove(0);
        }
        self.read(value, candidates)
    }

    /// `enumeration.item`
    fn qualified_item(&mut self, value: &ast::Expr, name: &ast::Ident) -> Option<Expr> {
        let ExprKind::Name(owner) = &value.node else { return None };
        let (resolver, local) = (&*self.resolver, self.local(owner));
        if local.as_ref().is_some_and(|local| resolver.model.class(&local.ty).meets(Class::ENTITY))
        {
            return None;
        }
        let Some(Symbol::Type(id)) =
            resolver.lookup(self.site.scope, owner).map(|declared| declared.symbol)
        else {
            // A missing enumeration has been reported where an attribute named it.
            return resolver.missing.contains(owner).then(Expr::default);
        };
        let items = resolver.model.as_enumeration(&Ty::Defined(id))?;
        let names = items.iter().map(|&item| resolver.model[item].as_str());
        if let Some(at) = names.clone().position(|item| item.eq_ignore_ascii_case(&name.node)) {
            return Some(Expr::leaf(Op::Item(items[at]), Ty::Defined(id)));
        }
        let help = did_you_mean(&name.node, names);
        Some(self.error("unknown-name", name.span, format!("`{owner}` has no item `{name}`"), help))
    }

    /// The attributes called `name` that a value of one of `entities` can have at run time.
    fn candidates(&self, entities: Option<&[EntityId]>, name: &str) -> Vec<AttributeId> {
        let (resolver, model) = (&*self.resolver, &self.resolver.model);
        let named = resolver
            .attributes_by_name
            .get(&name.to_ascii_lowercase())
            .map_or(&[][..], Vec::as_slice);
        let first_of_name = || {
            named.iter().copied().filter(|&id| {
                model[id].origin == id || !model[model[id].origin].name.eq_ignore_ascii_case(name)
            })
        };
        let Some(entities) = entities else { return first_of_name().collect() };
        let mut found = Vec::new();
        for &entity in entities {
            let in_subtype = |&id: &AttributeId| {
                model[model[id].owner]
                    .descendants
                    .iter()
                    .any(|&subtype| model.is_a(subtype, entity))
            };
            match resolver.visible_attribute(entity, name) {
                Some(id) if entities.len() == 1 => found.push(id),
                Some(id) => {
                    let first = first_of_name().find(|&it| model[it].origin == model[id].origin);
                    found.push(first.unwrap_or(id));
                }
                None => found.extend(first_of_name().filter(in_subtype)),
            }
        }
        if found.is_empty() {
            found.extend(first_of_name().filter(|&id| {
                entities.iter().any(|&entity| model.can_combine(entity, model[id].owner))
            }));
        }
        found.sort_by_key(|&id| (model[id].owner, id));
        found.dedup();
        found
    }

    fn read(&self, value: Expr, candidates: Vec<AttributeId>) -> Expr {
        let model = &self.resolver.model;
        let types = candidates.iter().map(|&id| model[id].ty.clone());
        let ty = types.reduce(|a, b| model.unify(&a, &b)).unwrap_or_default();
        Expr::new(Op::Attribute(candidates), vec![value], ty)
    }
}

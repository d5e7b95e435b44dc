//! Attributes: their declarations, redeclarations, positions, inverses and UNIQUE rules.

use std::cmp::Reverse;
use std::collections::HashSet;

use express_parser::{Severity, ast};

use super::entities::Source;
use super::{Resolver, Site, did_you_mean};
use crate::ir::Expr;
use crate::model::*;

impl<'a> Resolver<'a> {
    /// `order` has supertypes first.
    pub(super) fn attributes(&mut self, order: &[Source<'a>]) -> Option<()> {
        for source in order {
            let (mut pending, mut names) = (Vec::new(), HashSet::new());
            for attribute in &source.ast.attributes {
                let name = attribute.renamed.as_ref().unwrap_or(&attribute.name.name);
                let count = self.model.attributes.len() + 1;
                self.within_limit(count, "attributes", source.site, name.span)?;
                let ty = self.ty(source.site, &attribute.ty, &mut pending);
                let qualifier =
                    attribute.name.entity.as_ref().filter(|_| attribute.renamed.is_none());
                if names.insert((
                    qualifier.map(|entity| entity.node.to_ascii_lowercase()),
                    name.node.to_ascii_lowercase(),
                )) {
                    self.declare_attribute(source, attribute, ty);
                } else {
                    let message =
                        format!("`{}` has two attributes called `{name}`", source.ast.name);
                    self.error(source.site, "duplicate-name", name.span, message);
                }
            }
            self.pending_bounds.insert(source.index, pending);
            self.lay_out(source.id);
        }
        for source in order {
            for id in self.model[source.id].attributes.clone() {
                self.inverse(source.site, id);
            }
            self.unique_rules(source);
        }
        Some(())
    }

    fn declare_attribute(&mut self, source: &Source<'a>, attribute: &'a ast::Attribute, ty: Ty) {
        let id = AttributeId(self.model.attributes.len() as u16);
        let redeclared = match attribute.name.entity {
            Some(_) => match self.redeclared(source, attribute, &ty) {
                None => return,
                found => found,
            },
            None => None,
        };
        let (model, written) = (&self.model, &attribute.name.name);
        let hidden = model[source.id].supertypes.iter().find_map(|&supertype| {
            model.attributes_named(supertype, &written.node).first().copied()
        });
        if let (Some(hidden), None) = (hidden, redeclared) {
            let owner = &model[model[hidden].owner].name;
            let message = format!(
                "`{written}` is a second attribute beside the one inherited from `{owner}`"
            );
            let help = Some(format!("to narrow that one, write `SELF\\{owner}.{written}`"));
            let (site, span) = (source.site, written.span);
            self.report(Severity::Warning, site, "hidden-attribute", span, message, help);
        }
        let name = match (&attribute.renamed, redeclared) {
            (Some(renamed), _) => renamed.node.clone(),
            (None, Some(redeclared)) => self.model[redeclared].name.clone(),
            (None, None) => attribute.name.name.node.clone(),
        };
        let (kind, optional) = match attribute.kind {
            ast::AttributeKind::Explicit { optional } => (AttributeKind::Explicit, optional),
            ast::AttributeKind::Derived(_) => (AttributeKind::Derived(Expr::default()), false),
            ast::AttributeKind::Inverse(_) => (AttributeKind::Inverse(source.id, id), false),
        };
        let origin = redeclared.map_or(id, |redeclared| self.model[redeclared].origin);
        self.attributes_by_name.entry(name.to_ascii_lowercase()).or_default().push(id);
        self.attribute_sources.push(attribute);
        let owner = source.id;
        self.model.attributes.push(Attribute {
            name,
            owner,
            ty,
            optional,
            kind,
            origin,
            redeclarations: Vec::new(),
            inverted: false,
            acyclic: false,
        });
        self.model[owner].attributes.push(id);
        if origin != id {
            let mut all = std::mem::take(&mut self.model[origin].redeclarations);
            all.push(id);
            let model = &self.model;
            all.sort_by_key(|&id| {
                (
                    model[id].is_explicit(),
                    Reverse(model[model[id].owner].ancestors.len()),
                    model[id].owner,
                )
            });
            self.model[origin].redeclarations = all;
        }
    }

    fn redeclared(
        &mut self,
        source: &Source<'a>,
        attribute: &ast::Attribute,
        ty: &Ty,
    ) -> Option<AttributeId> {
        let (site, name) = (source.site, &attribute.name.name);
        let supertype = self.supertype_named(site, source.id, attribute.name.entity.as_ref()?)?;
        let old = self.attribute_of(site, supertype, name, "unknown-name")?;
        let problem = match (&self.model[old].kind, &attribute.kind) {
            (AttributeKind::Derived(_), ast::AttributeKind::Explicit { .. }) => {
                "a derived attribute cannot become explicit".to_owned()
            }
            (AttributeKind::Explicit, ast::AttributeKind::Explicit { optional: true })
                if !self.model[old].optional =>
            {
                "a mandatory attribute cannot become OPTIONAL".to_owned()
            }
            (old, new)
                if matches!(old, AttributeKind::Inverse(..))
                    != matches!(new, ast::AttributeKind::Inverse(_)) =>
            {
                "only an inverse attribute can redeclare, or be redeclared by, an inverse"
                    .to_owned()
            }
            _ if !self.model.compatible(&self.model[old].ty, ty) => {
                let [new, old] = [ty, &self.model[old].ty].map(|ty| self.model.describe(ty));
                format!("{new} does not specialise {old}")
            }
            _ => {
                if self.model.widens(&self.model[old].ty, ty) {
                    let message = format!(
                        "`{name}` is redeclared with values that `{}` does not allow",
                        self.model[self.model[old].owner].name
                    );
                    let id = "wider-redeclaration";
                    self.report(Severity::Warning, site, id, name.span, message, None);
                }
                return Some(old);
            }
        };
        let message = format!("`{name}` cannot be redeclared so: {problem}");
        self.error(site, "bad-redeclaration", name.span, message);
        None
    }

    /// The entity in `SELF\name`, which must be `entity` or one of its supertypes.
    fn supertype_named(
        &mut self,
        site: Site<'a>,
        entity: EntityId,
        name: &ast::Ident,
    ) -> Option<EntityId> {
        let inherited =
            self.model.find_entity(&name.node).filter(|&found| self.model.is_a(entity, found));
        let supertype = inherited.or_else(|| self.entity(site, name))?;
        if !self.model.is_a(entity, supertype) && !self.model[entity].is_incomplete {
            let message = format!("`{}` is not a subtype of `{name}`", self.model[entity].name);
            self.error(site, "not-a-subtype", name.span, message);
        }
        self.model.is_a(entity, supertype).then_some(supertype)
    }

    /// The attribute `name` of `entity`; of several, the entity's own, or else the first inherited.
    pub fn visible_attribute(&self, entity: EntityId, name: &str) -> Option<AttributeId> {
        let found = self.model.attributes_named(entity, name);
        let is_hidden = |id: AttributeId| {
            found.iter().any(|&other| {
                other != id && self.model.is_a(self.model[other].owner, self.model[id].owner)
            })
        };
        found.iter().copied().find(|&id| !is_hidden(id)).or(found.first().copied())
    }

    fn attribute_of(
        &mut self,
        site: Site<'a>,
        entity: EntityId,
        name: &ast::Ident,
        id: &'static str,
    ) -> Option<AttributeId> {
        let found = self.visible_attribute(entity, &name.node);
        if found.is_none() && !self.model[entity].is_incomplete {
            let help = did_you_mean(
                &name.node,
                self.model[entity].effective.iter().map(|&id| self.model[id].name.as_str()),
            );
            let message = format!("`{}` has no attribute `{name}`", self.model[entity].name);
            self.report(Severity::Error, site, id, name.span, message, help);
        }
        found
    }

    fn lay_out(&mut self, id: EntityId) {
        let model = &self.model;
        let declared = model[id].ancestors.iter().flat_map(|&ancestor| &model[ancestor].attributes);
        let holds = |&origin: &AttributeId| {
            let mut redeclarations = model[origin].redeclarations.iter().copied();
            redeclarations.find(|&other| model.is_a(id, model[other].owner)).unwrap_or(origin)
        };
        let effective: Vec<AttributeId> = declared
            .filter(|&&attribute| model[attribute].origin == attribute)
            .map(holds)
            .collect();
        let is_stored = |&attribute: &AttributeId| model[model[attribute].origin].is_explicit();
        let slots = effective.iter().copied().filter(is_stored).collect();
        (self.model[id].effective, self.model[id].slots) = (effective, slots);
    }

    fn inverse(&mut self, site: Site<'a>, id: AttributeId) {
        let ast::Attribute { kind: ast::AttributeKind::Inverse(role), name, .. } =
            self.attribute_sources[usize::from(id.0)]
        else {
            return;
        };
        let (owner, ty) = (self.model[id].owner, &self.model[id].ty);
        let referrer = match ty {
            Ty::Aggregate(set) if matches!(set.kind, AggregateKind::Set | AggregateKind::Bag) => {
                &set.element
            }
            single => single,
        };
        let referrer = match *referrer {
            Ty::Entity(entity) => entity,
            Ty::Any => return,
            _ => {
                let message = "an INVERSE must be an entity, or a SET or BAG of one".to_owned();
                return self.error(site, "bad-inverse", name.name.span, message);
            }
        };
        let Some(declarer) = role
            .entity
            .as_ref()
            .map_or(Some(referrer), |entity| self.supertype_named(site, referrer, entity))
        else {
            return;
        };
        let Some(target) = self.attribute_of(site, declarer, &role.name, "bad-inverse") else {
            return;
        };
        let (origin, path) =
            (self.model[target].origin, format!("{}.{}", self.model[referrer].name, role.name));
        if !self.model[origin].is_explicit() {
            let message = format!("`{path}` is not an explicit attribute");
            return self.error(site, "bad-inverse", role.name.span, message);
        }
        if !self.model.may_refer_to(&self.model[origin].ty, owner) {
            let (ty, owner) =
                (self.model.describe(&self.model[origin].ty), &self.model[owner].name);
            let message = format!("`{path}` is {ty}, and cannot refer to `{owner}`");
            return self.error(site, "bad-inverse", role.name.span, message);
        }
        self.model[id].kind = AttributeKind::Inverse(referrer, origin);
        self.model[origin].inverted = true;
    }

    fn unique_rules(&mut self, source: &Source<'a>) {
        let labels =
            self.labels(source.site, source.ast.unique_rules.iter().map(|rule| &rule.label), "UR");
        for (rule, label) in source.ast.unique_rules.iter().zip(labels) {
            let attributes = rule.attributes.iter().filter_map(|attribute| {
                let entity = attribute.entity.as_ref().map_or(Some(source.id), |entity| {
                    self.supertype_named(source.site, source.id, entity)
                })?;
                self.attribute_of(source.site, entity, &attribute.name, "unknown-name")
            });
            let attributes = attributes.collect();
            self.model[source.id].unique_rules.push((label, attributes));
        }
    }

    /// The labels of a clause's rules. One without a label gets `prefix` and its position.
    pub fn labels<'l>(
        &mut self,
        site: Site<'a>,
        labels: impl Iterator<Item = &'l Option<ast::Ident>> + Clone,
        prefix: &str,
    ) -> Vec<String> {
        let mut taken = HashSet::new();
        for label in labels.clone().flatten() {
            if !taken.insert(label.node.to_ascii_uppercase()) {
                let message = format!("two rules are labelled `{label}`");
                self.error(site, "duplicate-name", label.span, message);
            }
        }
        let name = |(position, label): (usize, &Option<ast::Ident>)| match label {
            Some(label) => label.node.clone(),
            None => (position..)
                .map(|number| format!("{prefix}{number}"))
                .find(|name| taken.insert(name.clone()))
                .unwrap_or_default(),
        };
        (1..).zip(labels).map(name).collect()
    }
}

//! Defined types, enumerations and selects.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use express_parser::ast::{self, BinaryOp, Declaration, ExprKind, UnaryOp};
use express_runtime::dictionary::LOGICAL_ITEMS;

use super::{Declared, PendingBounds, Resolver, ScopeId, Site, Symbol};
use crate::ir::Expr;
use crate::model::*;

/// Defined types may stand on one another this deep.
const MAX_TYPE_DEPTH: usize = 100;

struct Source<'a> {
    index: usize,
    site: Site<'a>,
    ast: &'a ast::TypeDeclaration,
}

fn choices(declaration: &ast::TypeDeclaration) -> Option<&ast::Choices> {
    match &declaration.underlying {
        ast::Underlying::Enumeration(choices) | ast::Underlying::Select(choices) => Some(choices),
        ast::Underlying::Concrete(_) => None,
    }
}

impl<'a> Resolver<'a> {
    pub fn ty(&mut self, site: Site<'a>, ty: &'a ast::Type, pending: &mut PendingBounds<'a>) -> Ty {
        let mut width = |width: &'a Option<Box<ast::Width>>| match width.as_deref() {
            None => Width::Any,
            Some(ast::Width { length, fixed: true }) => {
                Width::Fixed(self.size(site, length, pending))
            }
            Some(ast::Width { length, fixed: false }) => {
                Width::AtMost(self.size(site, length, pending))
            }
        };
        match ty {
            ast::Type::Boolean => Ty::Boolean,
            ast::Type::Logical => Ty::Logical,
            ast::Type::Integer => Ty::Integer,
            ast::Type::Number => Ty::Number,
            ast::Type::Real { .. } => Ty::Real,
            ast::Type::String(declared) => Ty::String(width(declared)),
            ast::Type::Binary(declared) => Ty::Binary(width(declared)),
            ast::Type::Generic(label) | ast::Type::GenericEntity(label) => label
                .as_ref()
                .map_or(Ty::Any, |label| Ty::Labelled(label.node.to_ascii_lowercase())),
            ast::Type::Named(name) => self.named(site, name),
            ast::Type::Aggregate(aggregate) => {
                let kind = match aggregate.kind {
                    ast::AggregateKind::Array => AggregateKind::Array,
                    ast::AggregateKind::Bag => AggregateKind::Bag,
                    ast::AggregateKind::List => AggregateKind::List,
                    ast::AggregateKind::Set => AggregateKind::Set,
                    ast::AggregateKind::General => AggregateKind::General,
                };
                let (low, high) = match &aggregate.bounds {
                    Some((low, high)) if kind != AggregateKind::Array => {
                        (self.size(site, low, pending), self.size(site, high, pending))
                    }
                    Some((low, high)) => {
                        (self.bound(site, low, pending), self.bound(site, high, pending))
                    }
                    None if kind == AggregateKind::Array => (Bound::Open, Bound::Open),
                    None => (Bound::Fixed(0), Bound::Open),
                };
                if let (Bound::Fixed(low), Bound::Fixed(high), Some((written, _))) =
                    (low, high, &aggregate.bounds)
                    && low > high
                {
                    let message = format!("the low bound {low} is above the high bound {high}");
                    self.error(site, "type-error", written.span, message);
                }
                let element = self.ty(site, &aggregate.element, pending);
                Ty::Aggregate(Arc::new(Aggregate {
                    kind,
                    low,
                    high,
                    unique: aggregate.unique,
                    optional: aggregate.optional,
                    element,
                }))
            }
        }
    }

    fn named(&mut self, site: Site<'a>, name: &ast::Ident) -> Ty {
        match self.lookup(site.scope, &name.node).map(|declared| declared.symbol) {
            Some(Symbol::Entity(id)) => return Ty::Entity(id),
            Some(Symbol::Type(id)) => return Ty::Defined(id),
            _ => self.unknown(site, name, "type or entity"),
        }
        Ty::Any
    }

    /// A bound that counts members, characters or bits.
    fn size(
        &mut self,
        site: Site<'a>,
        expr: &'a ast::Expr,
        pending: &mut PendingBounds<'a>,
    ) -> Bound {
        let size = self.bound(site, expr, pending);
        if matches!(size, Bound::Fixed(..0)) {
            self.error(site, "type-error", expr.span, "a size cannot be negative".to_owned());
        }
        size
    }

    fn bound(
        &mut self,
        site: Site<'a>,
        expr: &'a ast::Expr,
        pending: &mut PendingBounds<'a>,
    ) -> Bound {
        if expr.node == ExprKind::Indeterminate {
            return Bound::Open;
        }
        if let Some(fixed) = self.constant_integer(site.scope, expr, &mut 1000) {
            return Bound::Fixed(fixed);
        }
        let id = BoundId(self.model.bounds.len());
        self.model.bounds.push(Expr::default());
        pending.push((id, expr));
        Bound::Computed(id)
    }

    /// `fuel` ends the search through constants that are defined by one another.
    fn constant_integer(&self, scope: ScopeId, expr: &ast::Expr, fuel: &mut usize) -> Option<i64> {
        *fuel = fuel.checked_sub(1)?;
        match &expr.node {
            ExprKind::Integer(integer) => Some(*integer),
            ExprKind::Unary(UnaryOp::Plus, operand) => self.constant_integer(scope, operand, fuel),
            ExprKind::Unary(UnaryOp::Minus, operand) => {
                self.constant_integer(scope, operand, fuel)?.checked_neg()
            }
            ExprKind::Operation(op, left, right) => {
                let (left, right) = (
                    self.constant_integer(scope, left, fuel)?,
                    self.constant_integer(scope, right, fuel)?,
                );
                match op {
                    BinaryOp::Add => left.checked_add(right),
                    BinaryOp::Subtract => left.checked_sub(right),
                    BinaryOp::Multiply => left.checked_mul(right),
                    _ => None,
                }
            }
            ExprKind::Name(name) => match self.lookup(scope, name)? {
                Declared { ast: Declaration::Constant(constant), site, .. } => {
                    self.constant_integer(site.scope, &constant.value, fuel)
                }
                _ => None,
            },
            _ => None,
        }
    }

    pub(super) fn defined_types(&mut self) -> Option<()> {
        let mut sources: Vec<(TypeId, Source<'a>)> = Vec::new();
        for (index, declared) in self.declared.iter().enumerate() {
            if let (Declaration::Type(ast), Symbol::Type(id)) = (declared.ast, declared.symbol) {
                sources.push((id, Source { index, site: declared.site, ast }));
            }
        }
        sources.sort_by_key(|(id, _)| *id);
        let sources: Vec<Source<'a>> = sources.into_iter().map(|(_, source)| source).collect();
        self.collect_items(&sources)?;
        let domains = self.domains(&sources);
        let members: Vec<Vec<Ty>> = sources.iter().map(|source| self.own_members(source)).collect();
        for (id, source) in self.model.type_ids().zip(&sources) {
            let domain = &domains[usize::from(id.0)];
            self.model[id].based_on = Some(TypeId(domain[0] as u16)).filter(|&root| root != id);
            self.model[id].underlying = match &source.ast.underlying {
                ast::Underlying::Concrete(ty) => {
                    let mut pending = Vec::new();
                    let ty = self.ty(source.site, ty, &mut pending);
                    self.pending_bounds.insert(source.index, pending);
                    Underlying::Concrete(ty)
                }
                ast::Underlying::Enumeration(_) => {
                    let names = domain
                        .iter()
                        .filter_map(|&part| choices(sources[part].ast))
                        .flat_map(|choices| &choices.names);
                    let mut seen = HashSet::new();
                    let distinct = names
                        .map(|name| name.node.to_ascii_uppercase())
                        .filter(|name| seen.insert(name.clone()));
                    let items = distinct.filter_map(|name| {
                        let (item, enumerations) = self.items.get_mut(&name)?;
                        enumerations.push(id);
                        Some(*item)
                    });
                    Underlying::Enumeration(items.collect())
                }
                ast::Underlying::Select(_) => {
                    let mut select = Select::default();
                    for member in domain.iter().flat_map(|&part| &members[part]) {
                        select
                            .members
                            .extend((!select.members.contains(member)).then(|| member.clone()));
                    }
                    Underlying::Select(select)
                }
            };
        }
        for (id, source) in self.model.type_ids().zip(&sources) {
            self.break_cycle(id, source);
        }
        self.model.type_ids().for_each(|id| self.close_select(id, &sources));
        Some(())
    }

    fn collect_items(&mut self, sources: &[Source<'a>]) -> Option<()> {
        let mut names = BTreeSet::new();
        for source in sources {
            let ast::Underlying::Enumeration(choices) = &source.ast.underlying else { continue };
            let mut own = HashSet::new();
            for name in &choices.names {
                if !own.insert(name.node.to_ascii_uppercase()) {
                    let message = format!("the item `{name}` is listed twice");
                    self.error(source.site, "duplicate-name", name.span, message);
                }
            }
            names.extend(own.into_iter().filter(|name| !LOGICAL_ITEMS.contains(&name.as_str())));
            self.within_limit(names.len(), "enumeration items", source.site, source.ast.name.span)?;
        }
        self.model.items = LOGICAL_ITEMS.map(str::to_owned).into_iter().chain(names).collect();
        self.items = (0..)
            .zip(&self.model.items)
            .map(|(id, name)| (name.clone(), (ItemId(id), Vec::new())))
            .collect::<HashMap<_, _>>();
        Some(())
    }

    fn own_members(&mut self, source: &Source<'a>) -> Vec<Ty> {
        let ast::Underlying::Select(choices) = &source.ast.underlying else { return Vec::new() };
        let members = choices.names.iter().map(|name| self.named(source.site, name));
        members.filter(|member| *member != Ty::Any).collect()
    }

    /// For each type, the types whose items or members it has: its bases, itself, its extensions.
    fn domains(&mut self, sources: &[Source<'a>]) -> Vec<Vec<usize>> {
        let bases: Vec<Option<usize>> =
            sources.iter().map(|source| self.based_on(source, sources)).collect();
        let mut domains: Vec<Vec<usize>> = vec![Vec::new(); sources.len()];
        for (at, source) in sources.iter().enumerate() {
            let mut chain: Vec<usize> =
                std::iter::successors(Some(at), |&at| bases[at]).take(MAX_TYPE_DEPTH + 1).collect();
            if chain.len() > MAX_TYPE_DEPTH {
                self.too_deep(source, chain[1..].contains(&at));
                chain.truncate(1);
            }
            chain[1..].iter().for_each(|&base| domains[base].push(at));
            domains[at].splice(0..0, chain.into_iter().rev());
        }
        domains
    }

    fn based_on(&mut self, source: &Source<'a>, sources: &[Source<'a>]) -> Option<usize> {
        let name = choices(source.ast)?.based_on.as_ref()?;
        let extends = |base: &ast::TypeDeclaration| {
            std::mem::discriminant(&base.underlying)
                == std::mem::discriminant(&source.ast.underlying)
                && choices(base).is_some_and(|base| base.extensible)
        };
        match self.named(source.site, name) {
            Ty::Defined(base) if extends(sources[usize::from(base.0)].ast) => {
                return Some(usize::from(base.0));
            }
            Ty::Any => {}
            _ => {
                let message = format!("`{name}` is not an EXTENSIBLE type of the same kind");
                self.error(source.site, "type-error", name.span, message)
            }
        }
        None
    }

    fn too_deep(&mut self, source: &Source<'a>, is_cycle: bool) {
        let name = &source.ast.name;
        match is_cycle {
            true => {
                let message = format!("`{name}` is defined in terms of itself");
                self.error(source.site, "type-cycle", name.span, message)
            }
            false => {
                let message =
                    format!("`{name}` stands on more types than the limit of {MAX_TYPE_DEPTH}");
                self.error(source.site, "limit", name.span, message)
            }
        }
    }

    /// A type may contain itself only through a select.
    fn break_cycle(&mut self, id: TypeId, source: &Source<'a>) {
        let under = |&id: &TypeId| {
            let Underlying::Concrete(ty) = &self.model[id].underlying else { return None };
            let innermost = std::iter::successors(Some(ty), |ty| {
                if let Ty::Aggregate(aggregate) = ty { Some(&aggregate.element) } else { None }
            })
            .last();
            if let Some(&Ty::Defined(next)) = innermost { Some(next) } else { None }
        };
        let chain: Vec<TypeId> =
            std::iter::successors(Some(id), under).take(MAX_TYPE_DEPTH + 1).collect();
        let is_cycle = chain[1..].contains(&id);
        // A type that merely leads into a cycle is sound once that cycle is broken.
        if is_cycle
            || (chain.len() > MAX_TYPE_DEPTH
                && chain.iter().collect::<HashSet<_>>().len() == chain.len())
        {
            self.too_deep(source, is_cycle);
            self.model[id].underlying = Underlying::default();
        } else if let Underlying::Concrete(Ty::Entity(_)) = self.model[id].underlying {
            let name = &source.ast.name;
            let message = format!("`{name}` cannot rename an entity; use SELECT or an aggregate");
            self.error(source.site, "type-error", name.span, message);
        }
    }

    fn close_select(&mut self, id: TypeId, sources: &[Source<'a>]) {
        let Underlying::Select(select) = &self.model[id].underlying else { return };
        let (mut entities, mut types, mut nested_rules) = (BTreeSet::new(), BTreeSet::new(), false);
        let (mut open, mut seen): (Vec<&Ty>, _) = (select.members.iter().collect(), HashSet::new());
        let mut is_cycle = false;
        let mut has_renamed = false;
        while let Some(member) = open.pop() {
            match *member {
                Ty::Entity(entity) => drop(entities.insert(entity)),
                Ty::Defined(ty) if self.model.as_select(member).is_none() => drop(types.insert(ty)),
                Ty::Defined(nested) if seen.insert(nested) => {
                    is_cycle |= nested == id;
                    nested_rules |= !sources[usize::from(nested.0)].ast.where_rules.is_empty();
                    match &self.model[nested].underlying {
                        Underlying::Select(nested) => open.extend(&nested.members),
                        Underlying::Concrete(renamed) => {
                            has_renamed = true;
                            open.push(renamed);
                        }
                        Underlying::Enumeration(_) => {}
                    }
                }
                _ => {}
            }
        }
        if is_cycle {
            self.too_deep(&sources[usize::from(id.0)], true);
        }
        if let Underlying::Select(select) = &mut self.model[id].underlying {
            select.has_renamed = has_renamed;
            (select.entities, select.types, select.nested_rules) =
                (entities.into_iter().collect(), types.into_iter().collect(), nested_rules);
        }
    }
}

//! Strings that name a type or role, in TYPEOF tests and in USEDIN.
//!
//! The name after the schema prefix is matched in any letter case, whatever the prefix.

use express_parser::ast::{self, Declaration, ExprKind, Span};

use super::Checker;
use crate::ir::{BinaryOp, Expr, Op, TypeName};
use crate::model::*;
use crate::resolve::{Declared, ScopeId, Symbol, did_you_mean};

const SIMPLE_TYPES: [&str; 12] = [
    "INTEGER",
    "REAL",
    "NUMBER",
    "BOOLEAN",
    "LOGICAL",
    "STRING",
    "BINARY",
    "ARRAY",
    "BAG",
    "LIST",
    "SET",
    "AGGREGATE",
];

/// The `x` of `TYPEOF(x)`.
fn type_of(expr: &ast::Expr) -> Option<&ast::Expr> {
    match &expr.node {
        ExprKind::Call(name, arguments)
            if name.node.eq_ignore_ascii_case("TYPEOF") && arguments.len() == 1 =>
        {
            arguments.first()
        }
        _ => None,
    }
}

fn is_simple(text: &str) -> bool {
    SIMPLE_TYPES.iter().any(|simple| simple.eq_ignore_ascii_case(text))
}

impl Checker<'_, '_> {
    fn constant_string(&self, expr: &ast::Expr) -> Option<String> {
        self.fold_string(self.site.scope, expr, &mut 200)
    }

    /// `fuel` ends the search through constants that are defined by one another.
    fn fold_string(&self, scope: ScopeId, expr: &ast::Expr, fuel: &mut usize) -> Option<String> {
        *fuel = fuel.checked_sub(1)?;
        match &expr.node {
            ExprKind::String(text) => Some(text.clone()),
            ExprKind::Operation(BinaryOp::Add, left, right) => {
                Some(self.fold_string(scope, left, fuel)? + &self.fold_string(scope, right, fuel)?)
            }
            ExprKind::Name(name)
                if self.binding(name).is_none()
                    && !self
                        .resolver
                        .attributes_by_name
                        .contains_key(&name.to_ascii_lowercase()) =>
            {
                let Declared { ast: Declaration::Constant(constant), site, .. } =
                    self.resolver.lookup(scope, name)?
                else {
                    return None;
                };
                self.fold_string(site.scope, &constant.value, fuel)
            }
            _ => None,
        }
    }

    fn constant_strings(&self, expr: &ast::Expr) -> Option<Vec<(String, Span)>> {
        let ExprKind::Aggregate(elements) = &expr.node else { return None };
        elements
            .iter()
            .map(|(value, times)| {
                Some((self.constant_string(value).filter(|_| times.is_none())?, value.span))
            })
            .collect()
    }

    /// The entity or type that `prefix.name` stands for.
    fn named(&mut self, prefix: &str, name: &str, span: Span) -> Option<Symbol> {
        let resolver = &*self.resolver;
        let scopes = resolver.schema_scope(prefix).into_iter().chain([self.site.scope]);
        let visible =
            scopes.filter_map(|scope| resolver.lookup(scope, name)).map(|declared| declared.symbol);
        let anywhere = || {
            let ty = || {
                resolver
                    .model
                    .type_ids()
                    .find(|&id| resolver.model[id].name.eq_ignore_ascii_case(name))
            };
            resolver.model.find_entity(name).map(Symbol::Entity).or_else(|| ty().map(Symbol::Type))
        };
        let found = visible
            .into_iter()
            .find(|symbol| matches!(symbol, Symbol::Entity(_) | Symbol::Type(_)))
            .or_else(anywhere)?;
        if resolver.schema_scope(prefix).is_none() {
            let help = format!(
                "the prefix is ignored; this schema is `{}`",
                resolver.model.name.to_ascii_uppercase()
            );
            let message = format!("`{}` is not the name of a schema here", prefix.escape_debug());
            self.warn("stale-prefix", span, message, Some(help));
        }
        Some(found)
    }

    fn similar_type(&self, name: &str) -> Option<String> {
        let model = &self.resolver.model;
        let entities = model.entities.iter().map(|entity| entity.name.as_str());
        let names = entities.chain(model.types.iter().map(|ty| ty.name.as_str()));
        self.resolver.suggests().then(|| did_you_mean(name, names)).flatten()
    }

    fn type_name(&mut self, text: &str, span: Span) -> TypeName {
        let (prefix, name) =
            text.split_once('.').map_or((None, text), |(prefix, name)| (Some(prefix), name));
        match prefix.and_then(|prefix| self.named(prefix, name, span)) {
            Some(Symbol::Entity(id)) => TypeName::Entity(id),
            Some(Symbol::Type(id)) => TypeName::Defined(id),
            _ => {
                let lacks_prefix =
                    prefix.is_none() && self.resolver.lookup(self.site.scope, name).is_some();
                let qualified = format!(
                    "write it with its schema: '{}.{name}'",
                    self.resolver.model.name.to_ascii_uppercase()
                );
                let help = if lacks_prefix { Some(qualified) } else { self.similar_type(name) };
                let shown = name.escape_debug();
                let message =
                    format!("`{shown}` names no entity or type, so TYPEOF never holds it");
                self.warn("unknown-type-string", span, message, help);
                TypeName::Nothing(name.to_ascii_uppercase())
            }
        }
    }

    /// `'SCHEMA.NAME' IN TYPEOF(x)`
    pub(super) fn type_test(&mut self, name: &ast::Expr, types: &ast::Expr) -> Option<Expr> {
        let (value, text) =
            (type_of(types)?, self.constant_string(name).filter(|text| !is_simple(text))?);
        let name = self.type_name(&text, name.span);
        Some(Expr::new(Op::IsType(name), vec![self.expression(value)], Ty::Boolean))
    }

    /// The argument of `SIZEOF(TYPEOF(x) * ['SCHEMA.NAME', …])`
    pub(super) fn count_types(&mut self, argument: &ast::Expr) -> Option<Expr> {
        let ExprKind::Operation(BinaryOp::Multiply, left, right) = &argument.node else {
            return None;
        };
        let (value, texts) = [(left, right), (right, left)]
            .into_iter()
            .find_map(|(types, names)| type_of(types).zip(self.constant_strings(names)))?;
        if texts.iter().any(|(text, _)| is_simple(text)) {
            return None;
        }
        let mut names = Vec::new();
        for (text, span) in texts {
            let name = self.type_name(&text, span);
            names.extend((!names.contains(&name)).then_some(name));
        }
        Some(Expr::new(Op::CountTypes(names), vec![self.expression(value)], Ty::Integer))
    }

    /// Warns of names in any other operation on TYPEOF. At run time they compare as they do here.
    pub(super) fn lint_type_strings(&mut self, op: BinaryOp, left: &ast::Expr, right: &ast::Expr) {
        for (_, names) in [(left, right), (right, left)]
            .into_iter()
            .filter(|(types, _)| op != BinaryOp::Add && type_of(types).is_some())
        {
            let strings = self.constant_strings(names).into_iter().flatten();
            for (text, span) in strings.filter(|(text, _)| !is_simple(text)) {
                self.type_name(&text, span);
            }
        }
    }

    /// `USEDIN(x, 'SCHEMA.ENTITY.ATTRIBUTE')`. A role that names nothing is left to run time,
    /// where it gives an empty bag.
    pub(super) fn used_in(&mut self, value: &ast::Expr, role: &ast::Expr) -> Option<Expr> {
        let text = self.constant_string(role).filter(|text| !text.is_empty())?;
        let help = match text.split('.').collect::<Vec<_>>()[..] {
            [prefix, entity, attribute] => match self.named(prefix, entity, role.span) {
                Some(Symbol::Entity(entity)) => {
                    let (found, model) = (
                        self.resolver.visible_attribute(entity, attribute),
                        &mut self.resolver.model,
                    );
                    match found.map(|id| model[id].origin) {
                        Some(origin) if model[origin].is_explicit() => {
                            model[origin].inverted = true;
                            let ty = Ty::aggregate(AggregateKind::Bag, Ty::Entity(entity));
                            let args = vec![self.expression(value)];
                            return Some(Expr::new(Op::UsedIn(entity, origin), args, ty));
                        }
                        Some(_) => Some("a derived or inverse attribute is no role".to_owned()),
                        None => did_you_mean(
                            attribute,
                            model[entity].effective.iter().map(|&id| model[id].name.as_str()),
                        ),
                    }
                }
                _ => self.similar_type(entity),
            },
            _ => Some("a role is written 'SCHEMA.ENTITY.ATTRIBUTE'".to_owned()),
        };
        let text = text.escape_debug();
        let message = format!("`{text}` names no explicit attribute, so USEDIN finds nothing");
        self.warn("unknown-role-string", role.span, message, help);
        None
    }
}

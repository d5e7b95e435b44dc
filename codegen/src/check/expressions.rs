//! Expressions other than names, operators and built-ins.

use std::collections::HashMap;

use express_parser::ast::{self, ExprKind, UnaryOp};
use express_runtime::Logical;

use super::{Checker, Class};
use crate::ir::{Expr, Op};
use crate::model::*;
use crate::resolve::Symbol;

impl Checker<'_, '_> {
    pub(super) fn expression(&mut self, expr: &ast::Expr) -> Expr {
        match &expr.node {
            ExprKind::Integer(integer) => Expr::leaf(Op::Integer(*integer), Ty::Integer),
            ExprKind::Real(real) => Expr::leaf(Op::Real(*real), Ty::Real),
            ExprKind::String(text) => Expr::leaf(Op::String(text.clone()), Ty::STRING),
            ExprKind::Binary(bits) => Expr::leaf(Op::Binary(bits.clone()), Ty::Binary(Width::Any)),
            ExprKind::Logical(value) => {
                Expr::leaf(Op::Logical(value.map_or(Logical::Unknown, Logical::from)), Ty::Logical)
            }
            ExprKind::Indeterminate => Expr::default(),
            ExprKind::Pi => Expr::leaf(Op::Pi, Ty::Real),
            ExprKind::ConstE => Expr::leaf(Op::E, Ty::Real),
            ExprKind::SelfValue => match &self.this {
                Some(ty) => Expr::leaf(Op::This, ty.clone()),
                None => {
                    let message =
                        "SELF has a meaning only in an entity or a type's rule".to_owned();
                    self.error("unknown-name", expr.span, message, None)
                }
            },
            ExprKind::Name(name) => self.name(name, expr.span),
            ExprKind::Call(name, arguments) => self.call(name, arguments),
            ExprKind::Attribute(value, name) => self.attribute(value, name),
            ExprKind::Group(value, name) => self.group(value, name),
            ExprKind::Index(value, from, to) => self.index(value, from, to.as_deref()),
            ExprKind::Unary(UnaryOp::Plus, operand) => self.number(operand),
            ExprKind::Unary(UnaryOp::Not, operand) => {
                Expr::new(Op::Not, vec![self.condition(operand)], Ty::Logical)
            }
            ExprKind::Unary(UnaryOp::Minus, operand) => match self.number(operand) {
                Expr { op: Op::Integer(integer), ty, .. } => Expr::leaf(Op::Integer(-integer), ty),
                Expr { op: Op::Real(real), ty, .. } => Expr::leaf(Op::Real(-real), ty),
                operand => {
                    let ty = self.numeric(&operand.ty, &operand.ty);
                    Expr::new(Op::Negate, vec![operand], ty)
                }
            },
            ExprKind::Operation(op, left, right) => self.operation(*op, left, right, expr.span),
            ExprKind::Aggregate(elements) => self.initializer(elements),
            ExprKind::Interval(interval) => {
                let item =
                    self.operand(&interval.item, Class::ORDERED, "a value that has an order");
                let [low, high] =
                    [&interval.low, &interval.high].map(|end| self.value_for(end, &item.ty));
                let op = Op::Interval([interval.includes_low, interval.includes_high]);
                Expr::new(op, vec![low, item, high], Ty::Logical)
            }
            ExprKind::Query { variable, source, condition } => {
                let source = self.operand(source, Class::AGGREGATE, "an aggregate");
                let variable =
                    self.declare(&variable.node, self.resolver.model.element(&source.ty), true);
                let condition = self.condition(condition);
                self.bindings.pop();
                let aggregate = self.resolver.model.as_aggregate(&source.ty);
                let kind = aggregate.map_or(AggregateKind::General, |aggregate| aggregate.kind);
                let ty = Ty::aggregate(kind, self.resolver.model[variable].ty.clone());
                Expr::new(Op::Query(variable), vec![source, condition], ty)
            }
        }
    }

    fn index(&mut self, value: &ast::Expr, from: &ast::Expr, to: Option<&ast::Expr>) -> Expr {
        let value =
            self.operand(value, Class::AGGREGATE.or(Class::TEXT), "an aggregate, string or binary");
        let model = &self.resolver.model;
        let (is_aggregate, ty) = match model.base(&value.ty) {
            Ty::String(_) => (false, Ty::STRING),
            Ty::Binary(_) => (false, Ty::Binary(Width::Any)),
            other => (matches!(other, Ty::Aggregate(_)), model.element(other)),
        };
        let mut args = vec![value, self.number(from)];
        match to.filter(|&to| to != from) {
            Some(to) if is_aggregate => {
                let message = "only a string or binary takes a range of indexes".to_owned();
                return self.error("type-error", to.span, message, None);
            }
            Some(to) => args.push(self.number(to)),
            None => {}
        }
        Expr::new(Op::Index, args, ty)
    }

    fn initializer(&mut self, elements: &[(ast::Expr, Option<ast::Expr>)]) -> Expr {
        let repeats = elements.iter().any(|(_, times)| times.is_some());
        let (mut args, mut element) = (Vec::new(), None);
        for (value, times) in elements {
            let value = self.expression(value);
            if value.op != Op::Unset {
                element = Some(element.map_or_else(
                    || value.ty.clone(),
                    |so_far| self.resolver.model.unify(&so_far, &value.ty),
                ));
            }
            args.push(value);
            args.extend(repeats.then(|| {
                times
                    .as_ref()
                    .map_or(Expr::leaf(Op::Integer(1), Ty::Integer), |times| self.number(times))
            }));
        }
        let ty = Ty::aggregate(AggregateKind::General, element.unwrap_or_default());
        Expr::new(if repeats { Op::Repeated } else { Op::Aggregate }, args, ty)
    }

    fn call(&mut self, name: &ast::Ident, arguments: &[ast::Expr]) -> Expr {
        // A supertype from another schema is in reach without being imported.
        let implicit = || self.resolver.model.find_entity(&name.node).map(Symbol::Entity);
        let declared = self.resolver.lookup(self.site.scope, &name.node);
        match declared.map(|declared| declared.symbol).or_else(implicit) {
            Some(Symbol::Function(id))
                if self.resolver.model[id].kind == FunctionKind::Function =>
            {
                self.function_call(id, name.span, arguments)
            }
            symbol => match (self.builtin(name, arguments), symbol) {
                (Some(builtin), _) => builtin,
                (None, Some(Symbol::Entity(id))) => self.construct(id, name, arguments),
                _ => {
                    self.resolver.unknown(self.site, name, "function or entity");
                    Expr::default()
                }
            },
        }
    }

    /// Checks `arguments` against `types`; `None` if their number is wrong.
    pub(super) fn arguments(
        &mut self,
        name: &str,
        span: ast::Span,
        arguments: &[ast::Expr],
        types: &[Ty],
    ) -> Option<Vec<Expr>> {
        self.has_arity(name, span, arguments, types.len()).then(|| {
            arguments.iter().zip(types).map(|(argument, ty)| self.value_for(argument, ty)).collect()
        })
    }

    pub(super) fn has_arity(
        &mut self,
        name: &str,
        span: ast::Span,
        arguments: &[ast::Expr],
        expected: usize,
    ) -> bool {
        if arguments.len() != expected {
            let noun = if expected == 1 { "argument" } else { "arguments" };
            let message = format!("`{name}` takes {expected} {noun}, not {}", arguments.len());
            self.error("type-error", span, message, None);
        }
        arguments.len() == expected
    }

    pub(super) fn function_call(
        &mut self,
        id: FunctionId,
        span: ast::Span,
        arguments: &[ast::Expr],
    ) -> Expr {
        let model = &self.resolver.model;
        let (name, types): (String, Vec<Ty>) = (
            model[id].name.clone(),
            model[id].parameters.iter().map(|&parameter| model[parameter].ty.clone()).collect(),
        );
        let Some(args) = self.arguments(&name, span, arguments, &types) else {
            return Expr::default();
        };
        let model = &self.resolver.model;
        let mut labels = HashMap::new();
        types
            .iter()
            .zip(&args)
            .for_each(|(formal, actual)| bind_labels(model, formal, &actual.ty, &mut labels));
        let ty = model[id].result.as_ref().map_or(Ty::Any, |result| substitute(result, &labels));
        Expr::new(Op::Call(id), args, ty)
    }

    fn construct(&mut self, id: EntityId, name: &ast::Ident, arguments: &[ast::Expr]) -> Expr {
        let model = &self.resolver.model;
        let explicit = model[id].slots.iter().copied().filter(|&slot| model[slot].is_explicit());
        let own: Vec<AttributeId> =
            explicit.clone().filter(|&slot| model[model[slot].origin].owner == id).collect();
        // Some schemas pass the inherited attributes as well, in place of constructing each supertype.
        let attributes =
            if arguments.len() != own.len() && arguments.len() == explicit.clone().count() {
                explicit.collect()
            } else {
                own
            };
        let types: Vec<Ty> =
            attributes.iter().map(|&attribute| model[attribute].ty.clone()).collect();
        let Some(args) = self.arguments(&name.node, name.span, arguments, &types) else {
            return Expr::default();
        };
        Expr::new(Op::Construct(vec![id], attributes), args, Ty::Entity(id))
    }
}

fn bind_labels<'t>(model: &Model, formal: &'t Ty, actual: &Ty, labels: &mut HashMap<&'t str, Ty>) {
    match formal {
        Ty::Labelled(label) => {
            let known = labels.entry(label).and_modify(|known| *known = model.unify(known, actual));
            known.or_insert_with(|| actual.clone());
        }
        Ty::Aggregate(aggregate) => {
            bind_labels(model, &aggregate.element, &model.element(actual), labels)
        }
        _ => {}
    }
}

/// A function's result type at one call. Its bounds, which are the callee's business, are dropped.
fn substitute(ty: &Ty, labels: &HashMap<&str, Ty>) -> Ty {
    match ty {
        Ty::Labelled(label) => labels.get(label.as_str()).cloned().unwrap_or_default(),
        Ty::Aggregate(aggregate) => {
            Ty::aggregate(aggregate.kind, substitute(&aggregate.element, labels))
        }
        _ => ty.clone(),
    }
}

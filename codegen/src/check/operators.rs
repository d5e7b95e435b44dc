//! Binary operators.

use express_parser::ast::{self, Span};

use super::{Checker, Class};
use crate::ir::{BinaryOp, Expr, Op};
use crate::model::*;

impl Checker<'_, '_> {
    pub(super) fn operation(
        &mut self,
        op: BinaryOp,
        left: &ast::Expr,
        right: &ast::Expr,
        span: Span,
    ) -> Expr {
        use BinaryOp::*;
        if op == In
            && let Some(test) = self.type_test(left, right)
        {
            return test;
        }
        self.lint_type_strings(op, left, right);
        let [mut left, mut right] = [left, right].map(|operand| match op {
            And | Or | Xor => self.condition(operand),
            Divide | Div | Mod | Power => self.number(operand),
            Like => self.operand(operand, Class::STRING, "a string"),
            Combine => self.operand(operand, Class::ENTITY, "an entity value"),
            _ => self.expression(operand),
        });
        self.settle_item(&mut right, &left.ty);
        self.settle_item(
            &mut left,
            &if op == In { self.resolver.model.element(&right.ty) } else { right.ty.clone() },
        );
        if op == In {
            self.settle_item(&mut right, &Ty::aggregate(AggregateKind::General, left.ty.clone()));
        }
        let model = &self.resolver.model;
        if matches!(op, Add | Subtract | Multiply | In | LessEqual | GreaterEqual) {
            right = model.shaped_beside(right, &left.ty);
            left = model.shaped_beside(left, &right.ty);
        }
        let common = model.class(&left.ty).and(model.class(&right.ty));
        let ty = match op {
            And | Or | Xor | Like => Some(Ty::Logical),
            Divide => Some(Ty::Real),
            Div | Mod => Some(Ty::Integer),
            // A negative power of an integer is a real.
            Power if matches!(right.op, Op::Integer(0..)) => {
                Some(self.numeric(&left.ty, &right.ty))
            }
            Power => Some(self.numeric(
                &left.ty,
                &if *model.base(&right.ty) == Ty::Real { Ty::Real } else { Ty::Number },
            )),
            Combine => return self.combine(left, right),
            Add | Subtract | Multiply => self.additive(op, &left.ty, &right.ty),
            Equal | NotEqual | Same | NotSame => {
                self.comparable(&left.ty, &right.ty).then_some(Ty::Logical)
            }
            Less | Greater => common.meets(Class::ORDERED).then_some(Ty::Logical),
            LessEqual | GreaterEqual => {
                common.meets(Class::ORDERED.or(Class::AGGREGATE)).then_some(Ty::Logical)
            }
            In => (model.class(&right.ty).meets(Class::AGGREGATE)
                && self.comparable(&left.ty, &model.element(&right.ty)))
            .then_some(Ty::Logical),
        };
        match (ty, &left.op, &right.op) {
            (Some(ty), Op::String(a), Op::String(b)) if op == Add => {
                Expr::leaf(Op::String(format!("{a}{b}")), ty)
            }
            (Some(ty), ..) => Expr::new(Op::Operation(op), vec![left, right], ty),
            (None, ..) => {
                let [left, right] = [&left.ty, &right.ty].map(|ty| model.describe(ty));
                let message = format!("`{}` cannot be applied to {left} and {right}", op.symbol());
                self.error("type-error", span, message, None)
            }
        }
    }

    /// Any two entity values can be compared; they are merely unequal.
    fn comparable(&self, a: &Ty, b: &Ty) -> bool {
        let model = &self.resolver.model;
        match model.as_aggregate(a).zip(model.as_aggregate(b)) {
            Some((a, b)) => self.comparable(&a.element, &b.element),
            None => model.class(a).and(model.class(b)) == Class::ENTITY || model.compatible(a, b),
        }
    }

    /// The type of a sum of numbers.
    pub(super) fn numeric(&self, a: &Ty, b: &Ty) -> Ty {
        match (self.resolver.model.base(a), self.resolver.model.base(b)) {
            (Ty::Integer, Ty::Integer) => Ty::Integer,
            (Ty::Real, _) | (_, Ty::Real) => Ty::Real,
            _ => Ty::Number,
        }
    }

    /// The type of `left + right`, `left - right` or `left * right`.
    fn additive(&self, op: BinaryOp, left: &Ty, right: &Ty) -> Option<Ty> {
        let model = &self.resolver.model;
        let (left_class, right_class) = (model.class(left), model.class(right));
        let common = left_class.and(right_class);
        match (model.as_aggregate(left), model.as_aggregate(right), op) {
            (Some(a), Some(b), BinaryOp::Multiply) => {
                let kind = match (a.kind, b.kind) {
                    (AggregateKind::Set, _) | (_, AggregateKind::Set) => AggregateKind::Set,
                    _ => AggregateKind::General,
                };
                self.comparable(left, right).then(|| Ty::aggregate(kind, a.element.clone()))
            }
            (Some(a), None, BinaryOp::Multiply) | (None, Some(a), BinaryOp::Multiply) => common
                .meets(Class::AGGREGATE)
                .then(|| Ty::aggregate(AggregateKind::General, a.element.clone())),
            (Some(a), b, _) => {
                let added =
                    b.filter(|_| !model.is_member_of(right, left)).map_or(right, |b| &b.element);
                let is_empty_literal = a.kind == AggregateKind::General && a.element == Ty::Any;
                let element = if op == BinaryOp::Subtract || is_empty_literal {
                    a.element.clone()
                } else {
                    model.unify(&a.element, added)
                };
                (self.comparable(&a.element, added)
                    || common.meets(Class::AGGREGATE) && b.is_none())
                .then(|| Ty::aggregate(a.kind, element))
            }
            (None, Some(b), BinaryOp::Add) if !left_class.meets(Class::AGGREGATE) => self
                .comparable(left, &b.element)
                .then(|| Ty::aggregate(b.kind, model.unify(left, &b.element))),
            (None, Some(_), _) => left_class
                .meets(Class::AGGREGATE)
                .then(|| Ty::aggregate(AggregateKind::General, Ty::Any)),
            (None, None, BinaryOp::Add) if left_class.or(right_class).meets(Class::AGGREGATE) => {
                Some(Ty::Any)
            }
            (None, None, BinaryOp::Subtract) if left_class.meets(Class::AGGREGATE) => Some(Ty::Any),
            (None, None, _) if common == Class::NUMBER => Some(self.numeric(left, right)),
            (None, None, BinaryOp::Add) if common == Class::STRING => Some(Ty::STRING),
            (None, None, BinaryOp::Add) if common == Class::BINARY => Some(Ty::Binary(Width::Any)),
            (None, None, BinaryOp::Add) => {
                common.meets(Class::NUMBER.or(Class::TEXT)).then_some(Ty::Any)
            }
            (None, None, _) => common.meets(Class::NUMBER.or(Class::AGGREGATE)).then_some(Ty::Any),
        }
    }

    fn combine(&self, mut left: Expr, right: Expr) -> Expr {
        let model = &self.resolver.model;
        let ty = match (&left.ty, &right.ty) {
            (Ty::Entity(a), Ty::Entity(b)) if model.is_a(*a, *b) => left.ty.clone(),
            (Ty::Entity(a), Ty::Entity(b)) if model.is_a(*b, *a) => right.ty.clone(),
            _ => Ty::Any,
        };
        if let (
            Op::Construct(entities, attributes),
            Op::Construct(more_entities, more_attributes),
        ) = (&mut left.op, &right.op)
        {
            entities.extend(more_entities);
            attributes.extend(more_attributes);
            left.args.extend(right.args);
            return Expr { ty, ..left };
        }
        Expr::new(Op::Operation(BinaryOp::Combine), vec![left, right], ty)
    }
}

impl Model {
    /// Beside an aggregate of sets or bags, an initializer's members are sets or bags too.
    fn shaped_beside(&self, value: Expr, other: &Ty) -> Expr {
        let element = self.element(other);
        let is_unordered =
            |it: &Aggregate| matches!(it.kind, AggregateKind::Set | AggregateKind::Bag);
        if !matches!(value.op, Op::Aggregate | Op::Repeated)
            || !self.as_aggregate(&element).is_some_and(is_unordered)
        {
            return value;
        }
        let ty = match self.is_member_of(&value.ty, other) {
            true => element,
            false => Ty::aggregate(AggregateKind::General, element),
        };
        Expr::new(Op::Shape, vec![value], ty)
    }

    /// Whether `value` is, by its type, one member of `aggregate` and not a run of them.
    pub fn is_member_of(&self, value: &Ty, aggregate: &Ty) -> bool {
        let depth = |ty: &Ty| {
            std::iter::successors(self.as_aggregate(ty), |aggregate| {
                self.as_aggregate(&aggregate.element)
            })
            .count()
        };
        let innermost =
            std::iter::successors(Some(value), |ty| Some(&self.as_aggregate(ty)?.element)).last();
        depth(value) < depth(aggregate)
            && innermost.is_some_and(|innermost| !self.class(innermost).meets(Class::AGGREGATE))
    }
}

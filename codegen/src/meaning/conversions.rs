//! What happens to a value when it is put where a type is declared.

use super::around;
use crate::ir::{Chosen, Expr, Op, Storage};
use crate::model::*;

/// Whether the computed bounds of a type can be evaluated where a value is converted to it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bounds {
    InScope,
    OutOfScope,
}

fn with_tag(value: Expr, tag: Option<TypeId>) -> Expr {
    match tag {
        Some(tag) => around(Chosen::Tagged(tag), value),
        None => value,
    }
}

impl Model {
    /// A value that knows its defined type, for a place where TYPEOF may ask.
    pub(super) fn tagged(&self, expr: Expr) -> Expr {
        let tag = self.missing_tag(&expr);
        with_tag(self.chosen(expr), tag)
    }

    /// The value of `expr`, to be kept where `ty` is declared.
    pub(super) fn converted(&self, expr: Expr, ty: &Ty, bounds: Bounds) -> Expr {
        match self.storage(ty) {
            _ if matches!(expr.op, Op::Opaque(..)) => expr,
            Storage::Val if self.needs_shaping(&expr.ty, ty) && expr.op != Op::Unset => {
                self.shaped(expr, ty, bounds)
            }
            Storage::Val if expr.ty == *ty => self.chosen(expr),
            Storage::Val => self.tagged(expr),
            scalar => around(Chosen::Stored(scalar), self.chosen(expr)),
        }
    }

    /// A value for an attribute or member of type `ty` to hold.
    pub(super) fn attribute_value(&self, expr: Expr, ty: &Ty) -> Expr {
        with_tag(self.converted(expr, ty, Bounds::OutOfScope), self.tag_of_place(ty))
    }

    /// An aggregate with the kind and indexes of `to`, as deep down as they differ from its own.
    pub(super) fn shaped(&self, value: Expr, to: &Ty, bounds: Bounds) -> Expr {
        let mut from = value.ty.clone();
        let mut level = self.as_aggregate(to);
        let mut kinds = Vec::new();
        let mut args = vec![self.chosen(value)];
        while let Some(target) = level {
            let is_known = bounds == Bounds::InScope || matches!(target.low, Bound::Fixed(_));
            let has_low = target.kind == AggregateKind::Array && is_known;
            kinds.push(target.kind);
            args.push(self.bound_value(if has_low { target.low } else { Bound::Open }));
            from = self.element(&from);
            level = self.as_aggregate(&target.element);
            level = level.filter(|_| self.needs_shaping(&from, &target.element));
        }
        Expr::new(Op::Chosen(Chosen::Shaped(kinds)), args, to.clone())
    }

    /// An array of `?`, if `ty` is one with known bounds. It can be filled member by member.
    pub(super) fn blank_array(&self, ty: &Ty) -> Option<Expr> {
        let is_bounded =
            |it: &&Aggregate| it.kind == AggregateKind::Array && it.high != Bound::Open;
        let array = self.as_aggregate(ty).filter(is_bounded)?;
        let member = self.blank_array(&array.element).unwrap_or_default();
        let args = vec![self.bound_value(array.low), self.bound_value(array.high), member];
        Some(Expr::new(Op::Chosen(Chosen::BlankArray), args, ty.clone()))
    }

    fn bound_value(&self, bound: Bound) -> Expr {
        match bound {
            Bound::Open => Expr::default(),
            Bound::Fixed(value) => Expr::leaf(Op::Integer(value), Ty::Integer),
            Bound::Computed(id) => self[id].clone(),
        }
    }

    /// What a call passes: `args`, and then the outer variables that `callee` uses.
    pub(super) fn arguments(&self, callee: FunctionId, args: Vec<Expr>) -> Vec<Expr> {
        let Function { parameters, captures, .. } = &self[callee];
        let given = args.into_iter().chain(captures.iter().map(|&outer| self.variable(outer)));
        let pairs = given.zip(parameters.iter().chain(captures));
        pairs.map(|(arg, &it)| self.converted(arg, &self[it].ty, Bounds::OutOfScope)).collect()
    }

    pub(crate) fn variable(&self, variable: VariableId) -> Expr {
        Expr::leaf(Op::Variable(variable), self[variable].ty.clone())
    }
}

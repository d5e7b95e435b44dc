//! What the types say about how code is to run.

use crate::check::classes::Class;
use crate::ir::{BinaryOp, Builtin, Expr, Op, Storage};
use crate::model::*;

impl Ty {
    /// Whether it has, at any depth, an array whose first index is computed.
    pub(crate) fn has_computed_index(&self) -> bool {
        let Self::Aggregate(aggregate) = self else { return false };
        let is_own =
            aggregate.kind == AggregateKind::Array && matches!(aggregate.low, Bound::Computed(_));
        is_own || aggregate.element.has_computed_index()
    }
}

impl Model {
    /// How a value of `ty` is held.
    pub fn storage(&self, ty: &Ty) -> Storage {
        match self.base(ty) {
            Ty::Boolean | Ty::Logical => Storage::Logical,
            Ty::Integer => Storage::Int,
            Ty::Real => Storage::Real,
            _ => Storage::Val,
        }
    }

    /// Whether an aggregate of type `from` must change its kind or indexes to be one of type `to`.
    pub(super) fn needs_shaping(&self, from: &Ty, to: &Ty) -> bool {
        let Some(target) = self.as_aggregate(to) else { return false };
        let differs = match target.kind {
            AggregateKind::General => false,
            AggregateKind::Array if target.low != Bound::Open => true,
            kind => self.as_aggregate(from).is_none_or(|source| source.kind != kind),
        };
        differs || self.needs_shaping(&self.element(from), &target.element)
    }

    /// Whether `aggregate + value` or `aggregate - value` is, by the types, about one member.
    pub(crate) fn adds_one_member(&self, aggregate: &Expr, value: &Expr) -> bool {
        self.as_aggregate(&aggregate.ty).is_some()
            && (!self.class(&value.ty).meets(Class::AGGREGATE)
                || self.is_member_of(&value.ty, &aggregate.ty))
    }

    /// The defined type that the value of `expr` must be marked with where TYPEOF may ask.
    /// An attribute's value has its mark already.
    pub(super) fn missing_tag(&self, expr: &Expr) -> Option<TypeId> {
        if let Op::Shortcut(_) = expr.op {
            return self.missing_tag(&expr.args[0]);
        }
        let Ty::Defined(id) = expr.ty else { return None };
        let may_lack_it = matches!(
            expr.op,
            Op::Variable(_) | Op::Call(_) | Op::Index | Op::Builtin(Builtin::Nvl)
        );
        (may_lack_it && self.as_select(&expr.ty).is_none()).then_some(id)
    }

    /// The defined type that a value gains by being put where `ty` is declared.
    pub(super) fn tag_of_place(&self, ty: &Ty) -> Option<TypeId> {
        let Ty::Defined(id) = *ty else { return None };
        (self.as_select(ty).is_none() && self.as_enumeration(ty).is_none()).then_some(id)
    }

    /// Whether `item` is a literal that `value` equals just if it has that name.
    pub(super) fn compares_by_name(&self, value: &Expr, item: &Expr) -> bool {
        matches!(item.op, Op::Item(_))
            && (item.ty == Ty::Any || self.family(&item.ty) == self.family(&value.ty))
    }

    /// Whether `variable := value` is `x := x + y` on an aggregate, which can grow in place. That
    /// keeps a loop of them linear.
    pub(super) fn is_growth(&self, variable: VariableId, value: &Expr) -> bool {
        value.op == Op::Operation(BinaryOp::Add)
            && value.args[0].op == Op::Variable(variable)
            && self.as_aggregate(&self[variable].ty).is_some()
    }

    /// What a procedure hands back: its VAR parameters, and the outer variables that can change.
    pub fn outputs(&self, function: &Function) -> Vec<VariableId> {
        let parameters = function.parameters.iter().filter(|&&parameter| self[parameter].is_var);
        let outer = function.captures.iter().filter(|&&variable| self[variable].is_assigned);
        parameters.chain(outer).copied().collect()
    }

    /// Whether it is a constant that is computed once, and then keeps its identity.
    pub fn is_kept(&self, function: &Function) -> bool {
        function.kind == FunctionKind::Constant
            && function.captures.is_empty()
            && function.result.as_ref().is_some_and(|ty| self.storage(ty) == Storage::Val)
    }

    /// Whether it recurses over one or two entities to a number or a logical, which can be remembered.
    pub fn is_recalled(&self, function: &Function) -> bool {
        let is_entity = |&parameter: &VariableId| {
            self.class(&self[parameter].ty) == Class::ENTITY && !self[parameter].is_assigned
        };
        let has_scalar_result =
            function.result.as_ref().is_some_and(|ty| self.storage(ty) != Storage::Val);
        function.is_recursive
            && has_scalar_result
            && function.captures.is_empty()
            && matches!(function.parameters.len(), 1 | 2)
            && function.parameters.iter().all(is_entity)
    }
}

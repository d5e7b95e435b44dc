//! From a condition on a variable to the candidates for it: an expression, without the variable,
//! for a set of instances outside which the condition is never TRUE. At run time it may be `?`,
//! which stands for any instance.

use express_runtime::Logical;

use super::facts::mentions;
use super::joins::Joins;
use super::{aggregate_of, empty_aggregate};
use crate::ir::{BinaryOp, Builtin, Expr, Op, Shortcut};
use crate::model::{AggregateKind, AttributeId, AttributeKind, Model, Ty, VariableId};

pub(super) fn set_of_instances() -> Ty {
    Ty::aggregate(AggregateKind::Set, Ty::Any)
}

fn step(shortcut: Shortcut, from: Expr) -> Expr {
    Expr::new(Op::Shortcut(shortcut), vec![from], set_of_instances())
}

pub(super) fn union(left: Expr, right: Expr) -> Expr {
    Expr::new(Op::Operation(BinaryOp::Add), vec![left, right], set_of_instances())
}

/// The members of `aggregate`, which has none if it is `?`.
fn members_of(aggregate: &Expr) -> Expr {
    let args = vec![aggregate.clone(), empty_aggregate()];
    Expr::new(Op::Builtin(Builtin::Nvl), args, Ty::Any)
}

pub(super) fn is_never_true(expr: &Expr) -> bool {
    matches!(expr.op, Op::Unset | Op::Logical(Logical::False | Logical::Unknown))
}

/// `x`, if `condition` is TRUE only where `SIZEOF(x)` is positive.
pub(super) fn needed_nonempty(condition: &Expr) -> Option<&Expr> {
    use BinaryOp::*;
    let is_negated = condition.op == Op::Not;
    let comparison = if is_negated { &condition.args[0] } else { condition };
    let (&Op::Operation(op), [left, right]) = (&comparison.op, comparison.args.as_slice()) else {
        return None;
    };
    // How the two sides compare where the size is 0.
    let (size, order) = match (&left.op, &right.op) {
        (Op::Builtin(Builtin::SizeOf), Op::Integer(limit)) => (left, 0.cmp(limit)),
        (Op::Integer(limit), Op::Builtin(Builtin::SizeOf)) => (right, limit.cmp(&0)),
        _ => return None,
    };
    let holds_when_empty = match op {
        Equal => order.is_eq(),
        NotEqual => order.is_ne(),
        Less => order.is_lt(),
        LessEqual => order.is_le(),
        Greater => order.is_gt(),
        GreaterEqual => order.is_ge(),
        _ => return None,
    };
    (holds_when_empty == is_negated).then_some(&size.args[0])
}

impl Joins<'_> {
    /// `None` if no reference says where to look.
    pub(super) fn candidates(
        &mut self,
        model: &mut Model,
        condition: &Expr,
        variable: VariableId,
    ) -> Option<Expr> {
        if let Some(aggregate) = needed_nonempty(condition) {
            return self.for_nonempty(model, aggregate, variable);
        }
        let plain = self.plain;
        let is_free = |expr: &Expr| !mentions(plain, expr, variable);
        let only = |value: &Expr| aggregate_of(vec![value.clone()]);
        match (&condition.op, condition.args.as_slice()) {
            (Op::Operation(BinaryOp::And), [left, right]) => self
                .candidates(model, left, variable)
                .or_else(|| self.candidates(model, right, variable)),
            (Op::Operation(BinaryOp::Or), [left, right]) => {
                let left = self.candidates(model, left, variable)?;
                Some(union(left, self.candidates(model, right, variable)?))
            }
            (Op::Operation(BinaryOp::Same | BinaryOp::In), [value, path]) if is_free(value) => {
                leading_to(plain, path, variable, only(value))
            }
            (Op::Operation(BinaryOp::Same), [path, value]) if is_free(value) => {
                leading_to(plain, path, variable, only(value))
            }
            (Op::Operation(BinaryOp::In), [path, values]) if is_free(values) => {
                leading_to(plain, path, variable, members_of(values))
            }
            (&Op::Call(function), args) => {
                let at = args.iter().position(|arg| arg.is(variable))?;
                let mut others = args.to_vec();
                others.remove(at);
                let finder =
                    others.iter().all(is_free).then(|| self.finder(model, function, at))??;
                Some(Expr::new(Op::Call(finder), others, set_of_instances()))
            }
            _ => None,
        }
    }

    fn for_nonempty(&mut self, model: &mut Model, of: &Expr, variable: VariableId) -> Option<Expr> {
        let plain = self.plain;
        let is_free = |expr: &Expr| !mentions(plain, expr, variable);
        match (&of.op, of.args.as_slice()) {
            (Op::Operation(BinaryOp::Multiply), [values, path] | [path, values])
                if is_free(values) =>
            {
                leading_to(plain, path, variable, members_of(values))
            }
            (&Op::Query(member), [path, condition]) if is_free(condition) => {
                let members = self.candidates(model, condition, member)?;
                leading_to(plain, path, variable, members)
            }
            _ => None,
        }
    }
}

/// The candidates for `variable`, given that `path` from it is, or holds, a member of `ends`.
fn leading_to(model: &Model, path: &Expr, variable: VariableId, ends: Expr) -> Option<Expr> {
    let before = match &path.op {
        _ if path.is(variable) => return Some(step(Shortcut::Candidates, ends)),
        Op::Group(_) | Op::Index => ends,
        Op::UsedIn(_, role) => step(Shortcut::Targets(*role), ends),
        Op::Attribute(declarations) => {
            let ways = declarations.iter().map(|&id| way_back(model, id));
            let mut ways: Vec<Shortcut> = ways.collect::<Option<_>>()?;
            ways.dedup();
            // More would multiply the code along a path.
            let [only] = ways[..] else { return None };
            step(only, ends)
        }
        _ => return None,
    };
    leading_to(model, &path.args[0], variable, before)
}

/// How to get from an attribute's value to its owner, unless the value may be computed.
fn way_back(model: &Model, attribute: AttributeId) -> Option<Shortcut> {
    let origin = model[attribute].origin;
    let way = |id: &AttributeId| match model[*id].kind {
        AttributeKind::Explicit => Some(Shortcut::Users(origin)),
        AttributeKind::Inverse(_, role) => Some(Shortcut::Targets(role)),
        AttributeKind::Derived(_) => None,
    };
    let first = way(&origin)?;
    model[origin].redeclarations.iter().all(|id| way(id) == Some(first)).then_some(first)
}

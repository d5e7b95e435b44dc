//! Finds rules whose verdict does not depend on the model.

use express_runtime::Logical;

use crate::ir::{BinaryOp, Builtin, Expr, Op, TypeName};
use crate::model::{FunctionKind, Model};

/// What is constant about `rule`, in words.
pub(super) fn outcome(model: &Model, rule: &Expr) -> Option<&'static str> {
    let mut reads_data = false;
    rule.walk(&mut |expr| {
        reads_data |= match expr.op {
            Op::Call(function) => {
                model[function].is_nested && model[function].kind != FunctionKind::Constant
            }
            Op::This | Op::Variable(_) | Op::Population(_) | Op::Skipped(_) | Op::Opaque(..) => {
                true
            }
            _ => false,
        };
    });
    match verdicts(rule) {
        [true, false] => Some("can never be TRUE"),
        [false, _] => Some("can never be FALSE"),
        _ => (!reads_data).then_some("always gives the same result"),
    }
}

/// Whether `expr` can be FALSE, and whether it can be TRUE.
fn verdicts(expr: &Expr) -> [bool; 2] {
    let known = |value: bool| [!value, value];
    match (&expr.op, expr.args.as_slice()) {
        (Op::Unset | Op::Logical(Logical::Unknown), _) => [false, false],
        (Op::Logical(value), _) => known(value.is_true()),
        (Op::IsType(TypeName::Nothing(_)), _) => known(false),
        (Op::Not, [operand]) => {
            let [can_fail, can_hold] = verdicts(operand);
            [can_hold, can_fail]
        }
        (Op::Operation(op @ (BinaryOp::And | BinaryOp::Or)), [left, right]) => {
            let ([left_fails, left_holds], [right_fails, right_holds]) =
                (verdicts(left), verdicts(right));
            let negates = |a: &Expr, b: &Expr| a.op == Op::Not && same(&a.args[0], b);
            let opposed = negates(left, right) || negates(right, left);
            match op {
                BinaryOp::And => [left_fails || right_fails, left_holds && right_holds && !opposed],
                _ => [left_fails && right_fails && !opposed, left_holds || right_holds],
            }
        }
        (Op::Operation(op), [left, right]) => {
            let is_size = matches!(
                left.op,
                Op::Builtin(Builtin::SizeOf | Builtin::Length) | Op::CountTypes(_)
            );
            let order = match (number(left), number(right)) {
                (Some(left), Some(right)) => left.partial_cmp(&right),
                (_, Some(0.0))
                    if is_size && matches!(op, BinaryOp::GreaterEqual | BinaryOp::Less) =>
                {
                    Some(std::cmp::Ordering::Greater)
                }
                _ => same(left, right).then_some(std::cmp::Ordering::Equal),
            };
            match (op, order) {
                (BinaryOp::Equal | BinaryOp::Same, Some(order)) => known(order.is_eq()),
                (BinaryOp::NotEqual | BinaryOp::NotSame, Some(order)) => known(order.is_ne()),
                (BinaryOp::Less, Some(order)) => known(order.is_lt()),
                (BinaryOp::LessEqual, Some(order)) => known(order.is_le()),
                (BinaryOp::Greater, Some(order)) => known(order.is_gt()),
                (BinaryOp::GreaterEqual, Some(order)) => known(order.is_ge()),
                _ => [true, true],
            }
        }
        _ => [true, true],
    }
}

fn number(expr: &Expr) -> Option<f64> {
    match expr.op {
        Op::Integer(integer) => Some(integer as f64),
        Op::Real(real) => Some(real),
        _ => None,
    }
}

fn same(a: &Expr, b: &Expr) -> bool {
    a.op == b.op
        && a.args.len() == b.args.len()
        && a.args.iter().zip(&b.args).all(|(a, b)| same(a, b))
}

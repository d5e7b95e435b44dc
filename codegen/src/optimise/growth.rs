//! `x := x + a + b` becomes `x := x + a; x := x + b`, which grows in place instead of by a copy.

use std::mem::take;

use super::each_body;
use super::facts::mentions;
use crate::ir::{BinaryOp, Expr, Op, Statement};
use crate::model::{AggregateKind, Model};

pub(super) fn run(model: &mut Model) {
    each_body(model, &mut |model, body| split_in(model, body));
}

fn split_in(model: &Model, block: &mut Vec<Statement>) {
    for mut statement in take(block) {
        statement.parts_mut().1.into_iter().for_each(|inner| split_in(model, inner));
        match steps_of(model, &statement) {
            Some(steps) => block.extend(steps),
            None => block.push(statement),
        }
    }
}

fn steps_of(model: &Model, statement: &Statement) -> Option<Vec<Statement>> {
    let Statement::Assign(target @ Expr { op: Op::Variable(variable), .. }, value) = statement
    else {
        return None;
    };
    let aggregate = model.as_aggregate(&target.ty)?;
    let keeps_its_kind = !matches!(aggregate.kind, AggregateKind::Array | AggregateKind::General);
    let mut added = Vec::new();
    let mut rest = value;
    while rest.op == Op::Operation(BinaryOp::Add) {
        added.push(&rest.args[1]);
        rest = &rest.args[0];
    }
    let is_chain = rest.is(*variable) && added.len() > 1;
    let is_flat = model.as_aggregate(&aggregate.element).is_none();
    if !(is_chain && keeps_its_kind && is_flat)
        || added.iter().any(|operand| mentions(model, operand, *variable))
    {
        return None;
    }
    let step = |operand: &Expr| {
        let operands = vec![target.clone(), operand.clone()];
        let sum = Expr::new(Op::Operation(BinaryOp::Add), operands, target.ty.clone());
        Statement::Assign(target.clone(), sum)
    };
    Some(added.into_iter().rev().map(step).collect())
}

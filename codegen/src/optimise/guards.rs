//! Takes the guard against cycles out of a recursive function, so that it can be remembered.
//!
//! Such a function carries the path that led to it:
//!
//! ```text
//! FUNCTION f(item, path); longer := path + item; … IF NOT (next IN longer) THEN … f(next, longer)
//! ```
//!
//! Its copy passes an empty path on. Where the path would have mattered, the copy meets an item
//! inside its own call and does not finish. So if it does finish, it gives `f(item, [])`.
//!
//! That holds only while each item is an instance. An aggregate would add its members to the path,
//! and another value may count as the same as one that it differs from, as 1.0 does for 1. The copy
//! therefore gives up at any other item.

use std::collections::HashMap;

use super::facts::{constructors, count, count_statements, is_self_contained, uses};
use super::{add_function, bottom_up, each_root, empty_aggregate, roots_of, shortcut};
use crate::ir::{BinaryOp, Expr, Op, Shortcut, Statement};
use crate::model::{AggregateKind, Function, FunctionId, Model, VariableId};

pub(super) fn run(model: &mut Model, plain: &Model) {
    let constructors = constructors(plain);
    let mut copies = HashMap::new();
    for id in plain.function_ids().filter(|&id| !constructors.has(id)) {
        if carries_its_path(model, id) {
            copies.extend(add_copy(model, id).map(|copy| (id, copy)));
        }
    }
    if copies.is_empty() {
        return;
    }
    each_root(model, &mut |_, root, _| {
        bottom_up(root, &mut |expr| {
            if let (Op::Call(id), [item, path]) = (&expr.op, expr.args.as_slice())
                && let Some(&copy) = copies.get(id)
                && item.is_simple()
                && path.is_empty_aggregate()
            {
                let fast = Expr::new(Op::Call(copy), vec![item.clone()], expr.ty.clone());
                *expr = shortcut(Shortcut::Attempt, vec![std::mem::take(expr), fast]);
            }
        });
    });
}

/// Whether every use of the second parameter is one that the module's example shows.
fn carries_its_path(model: &Model, id: FunctionId) -> bool {
    let Function { parameters, body, is_recursive, .. } = &model[id];
    let &[item, path] = parameters.as_slice() else { return false };
    let is_extensible = |variable: VariableId| {
        let kind = model.as_aggregate(&model[variable].ty).map(|aggregate| aggregate.kind);
        matches!(kind, Some(AggregateKind::Set | AggregateKind::Bag | AggregateKind::List))
    };
    let Some(longer) = body.iter().find_map(|it| extension(it, item, path)) else { return false };
    let guards = count_statements(body, &|statement| is_guard(statement, id, longer));
    let is_declared_empty = |statement: &Statement| {
        matches!(statement, Statement::Let(variable, value)
            if *variable == longer && (value.op == Op::Unset || value.is_empty_aggregate()))
    };
    *is_recursive
        && guards > 0
        && is_self_contained(model, id)
        && is_extensible(path)
        && is_extensible(longer)
        && body.iter().any(is_declared_empty)
        && !model[item].is_assigned
        && uses(body, path) == 1
        && uses(body, longer) == 1 + 2 * guards
        && count(body, &|expr| expr.op == Op::Call(id)) == guards
}

/// The variable `longer` of `longer := path + item`.
fn extension(statement: &Statement, item: VariableId, path: VariableId) -> Option<VariableId> {
    let Statement::Assign(Expr { op: Op::Variable(longer), .. }, sum) = statement else {
        return None;
    };
    let is_sum = sum.op == Op::Operation(BinaryOp::Add);
    (is_sum && sum.args[0].is(path) && sum.args[1].is(item)).then_some(*longer)
}

/// Whether it is `IF NOT (next IN longer) THEN`, and then certainly calls `id(next, longer)`.
fn is_guard(statement: &Statement, id: FunctionId, longer: VariableId) -> bool {
    let Statement::If(Expr { op: Op::Not, args, .. }, then, _) = statement else { return false };
    let (Op::Operation(BinaryOp::In), [next, list]) = (&args[0].op, args[0].args.as_slice()) else {
        return false;
    };
    let is_the_call =
        |expr: &Expr| expr.op == Op::Call(id) && expr.args[0] == *next && expr.args[1].is(longer);
    let mut assignments = then.iter().map_while(|statement| match statement {
        Statement::Assign(Expr { op: Op::Variable(target), .. }, value) => {
            (!next.any(&|part| part.is(*target))).then_some(value)
        }
        _ => None,
    });
    list.is(longer)
        && next.is_simple()
        && assignments.any(|value| {
            let mut operands = Vec::new();
            value.operands_of(BinaryOp::Add, &mut operands);
            operands.into_iter().any(is_the_call)
        })
}

fn add_copy(model: &mut Model, id: FunctionId) -> Option<FunctionId> {
    let mut copy = model[id].clone();
    copy.name += "_unguarded";
    copy.is_remembered = true;
    let path = copy.parameters.pop()?;
    let item = *copy.parameters.first()?;
    for statement in &mut copy.body {
        if extension(statement, item, path).is_some()
            && let Statement::Assign(_, sum) = statement
        {
            sum.args[1] = shortcut(Shortcut::OnlyInstance, vec![std::mem::take(&mut sum.args[1])]);
        }
    }
    copy.body.insert(0, Statement::Let(path, empty_aggregate()));
    let copy = add_function(model, copy)?;
    roots_of(&mut model[copy].body, false, &mut |root, _| {
        bottom_up(root, &mut |expr| {
            if expr.op == Op::Call(id) {
                expr.op = Op::Call(copy);
                expr.args.pop();
            }
        });
    });
    Some(copy)
}

//! Turns a repeated search for an equal value into a lookup by the value's hash.
//!
//! The search is `QUERY(y <* all | y.key = value)`, or a loop over `all` whose body does nothing
//! unless `all[j].key = value`. Comparing each with each then takes linear time.

use std::mem::take;

use express_runtime::Logical;

use super::facts::mentions;
use super::sums::whole_loop;
use super::{add_variable, bottom_up, each_body, each_root, shortcut};
use crate::ir::{BinaryOp, Builtin, Expr, Op, Shortcut, Statement};
use crate::model::{AggregateKind, Model, Ty};

pub(super) fn run(model: &mut Model) {
    each_root(model, &mut |model, root, is_looped| narrow_queries(model, root, is_looped));
    each_body(model, &mut |model, body| narrow_loops(model, body, false));
}

/// Whether `key` is `member` under attributes and fixed indexes, and so depends on nothing else.
fn is_key_of(key: &Expr, member: &Expr) -> bool {
    key == member
        || match (&key.op, key.args.as_slice()) {
            (Op::Attribute(_) | Op::Group(_), [owner]) => is_key_of(owner, member),
            (Op::Index, [list, Expr { op: Op::Integer(_), .. }]) => is_key_of(list, member),
            _ => false,
        }
}

/// `(key, value)`, if `condition` is TRUE only where a key of `member` equals a value that `is_fixed`.
fn needed_equality(
    condition: &Expr,
    member: &Expr,
    is_fixed: &dyn Fn(&Expr) -> bool,
) -> Option<(Expr, Expr)> {
    let mut conjuncts = Vec::new();
    condition.operands_of(BinaryOp::And, &mut conjuncts);
    let equalities = conjuncts.into_iter().filter(|it| it.op == Op::Operation(BinaryOp::Equal));
    let mut sides =
        equalities.flat_map(|it| [[&it.args[0], &it.args[1]], [&it.args[1], &it.args[0]]]);
    // A constant selects the same members each time, and most often many.
    let varies = |value: &Expr| {
        value.is_simple() && value.any(&|it| matches!(it.op, Op::Variable(_) | Op::This))
    };
    let [key, value] =
        sides.find(|[key, value]| is_key_of(key, member) && varies(value) && is_fixed(value))?;
    Some((key.clone(), value.clone()))
}

fn is_constant_variable(model: &Model, expr: &Expr) -> bool {
    matches!(expr.op, Op::Variable(variable) if !model[variable].is_assigned)
}

fn narrow_queries(model: &Model, expr: &mut Expr, is_repeated: bool) {
    let Op::Query(variable) = expr.op else {
        return expr.args.iter_mut().for_each(|arg| narrow_queries(model, arg, is_repeated));
    };
    let is_fixed = |value: &Expr| !mentions(model, value, variable);
    let equality = needed_equality(&expr.args[1], &model.variable(variable), &is_fixed);
    narrow_queries(model, &mut expr.args[0], is_repeated);
    narrow_queries(model, &mut expr.args[1], true);
    if let Some((key, value)) = equality.filter(|_| is_repeated)
        && is_constant_variable(model, &expr.args[0])
    {
        expr.args[0] =
            shortcut(Shortcut::Alike(variable), vec![take(&mut expr.args[0]), key, value]);
    }
}

fn narrow_loops(model: &mut Model, block: &mut Vec<Statement>, is_repeated: bool) {
    for mut statement in take(block) {
        let is_loop = matches!(statement, Statement::Repeat { .. });
        for inner in statement.parts_mut().1 {
            narrow_loops(model, inner, is_repeated || is_loop);
        }
        block.extend(is_repeated.then(|| narrow_loop(model, &mut statement)).flatten());
        block.push(statement);
    }
}

/// The conditions of the IFs without ELSE that are all of `body`, and what stands inside them.
fn guarded(body: &mut Vec<Statement>) -> (Vec<Expr>, &mut Vec<Statement>) {
    if !matches!(body.as_slice(), [Statement::If(_, _, otherwise)] if otherwise.is_empty()) {
        return (Vec::new(), body);
    }
    let Statement::If(condition, then, _) = &mut body[0] else {
        unreachable!("it was just matched")
    };
    let (mut conditions, inside) = guarded(then);
    conditions.push(condition.clone());
    (conditions, inside)
}

/// Whether `block` only gives variables constant values, so that running it again changes nothing.
fn is_idempotent(block: &[Statement]) -> bool {
    block.iter().all(|statement| {
        matches!(statement, Statement::Assign(Expr { op: Op::Variable(_), .. }, value)
            if matches!(value.op, Op::Logical(_) | Op::Integer(_)))
    })
}

/// Makes the loop run over the indexes in a new variable, and returns the statement that sets that.
fn narrow_loop(model: &mut Model, statement: &mut Statement) -> Option<Statement> {
    let all = model.variable(whole_loop(model, statement)?.0);
    let Statement::Repeat { range: Some((counter, ends)), body, .. } = statement else {
        return None;
    };
    let [_, to, _] = &mut **ends;
    if !is_constant_variable(model, &all) {
        return None;
    }
    let element = model.element(&all.ty);
    let member = Expr::new(Op::Index, vec![all.clone(), model.variable(*counter)], element.clone());
    let is_fixed = |value: &Expr| {
        let changes = |it: &Expr| matches!(it.op, Op::Variable(it) if it == *counter || model[it].is_assigned);
        !value.any(&changes)
    };
    let (conditions, inside) = guarded(body);
    let (mut key, value) =
        conditions.iter().find_map(|it| needed_equality(it, &member, &is_fixed))?;
    if is_idempotent(inside) {
        let [never, always] =
            [Logical::False, Logical::True].map(|it| Expr::leaf(Op::Logical(it), Ty::Logical));
        // It is TRUE except while a finding is explained, which needs every read.
        let may_stop = shortcut(Shortcut::Attempt, vec![never, always]);
        inside.push(Statement::If(may_stop, vec![Statement::Escape], Vec::new()));
    }
    let one = add_variable(model, "one member", element, false);
    bottom_up(&mut key, &mut |part| {
        if *part == member {
            *part = model.variable(one);
        }
    });
    let list = Ty::aggregate(AggregateKind::List, Ty::Integer);
    let name = format!("indexes for {}", model[*counter].name);
    let indexes = add_variable(model, &name, list.clone(), false);
    let turn =
        add_variable(model, &format!("turn for {}", model[*counter].name), Ty::Integer, false);
    let index =
        Expr::new(Op::Index, vec![model.variable(indexes), model.variable(turn)], Ty::Integer);
    let count = Expr::new(Op::Builtin(Builtin::SizeOf), vec![model.variable(indexes)], Ty::Integer);
    // Without indexes, it runs as it was written.
    let or_else =
        |first, second| Expr::new(Op::Builtin(Builtin::Nvl), vec![first, second], Ty::Integer);
    body.insert(0, Statement::Let(*counter, or_else(index, model.variable(turn))));
    (*counter, *to) = (turn, or_else(count, take(to)));
    let found = Expr::new(Op::Shortcut(Shortcut::IndexesAlike(one)), vec![all, key, value], list);
    Some(Statement::Let(indexes, found))
}

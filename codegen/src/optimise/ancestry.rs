//! Finds the functions that gather the users of an instance and of all that leads to it. The
//! runtime's `by_ancestry` then gives their results, from one walk over the whole model.
//!
//! With `parents(x)` for `QUERY(z <* USEDIN(x, '') | tests of z's type)`, and `own(x)` for USEDIN
//! of `x` with one role, such a function adds up a set in one of these ways:
//!
//! ```text
//! f(x) = own(x) + (for p in parents(x): f(p))
//! f(x) = own(x) + (for a in closure(x): own(a)),  where  closure(x) = for p in parents(x): p + closure(p)
//! ```

use super::facts::{is_self_contained, walkers};
use super::sums::{Term, sum_of};
use crate::ir::{BinaryOp, Builtin, Expr, Op, Shortcut, TypeName};
use crate::model::{
    AggregateKind, Ancestry, AttributeId, EntityId, FunctionId, Model, Ty, VariableId,
};

/// The users, and the attribute that a finder follows from them.
type Own = ((EntityId, AttributeId), Option<AttributeId>);

pub(super) fn run(model: &mut Model) {
    let walkers = walkers(model);
    for id in model.function_ids().filter(|&id| walkers.has(id)) {
        model[id].ancestry = ancestry_of(model, id);
    }
}

/// The parameter of a function that has one, the kind of its sum, and the terms of that.
fn sum_of_one(model: &Model, id: FunctionId) -> Option<(VariableId, AggregateKind, Vec<Term>)> {
    let [only] = model[id].parameters[..] else { return None };
    let (kind, terms) = sum_of(model, &model[id]).filter(|_| is_self_contained(model, id))?;
    Some((only, kind, terms))
}

fn ancestry_of(model: &Model, id: FunctionId) -> Option<Ancestry> {
    let (item, AggregateKind::Set, terms) = sum_of_one(model, id)? else { return None };
    let [first, Term::Each(source, member, inner)] = terms.as_slice() else { return None };
    let own @ (users, onward) = own_in(model, first, item)?;
    let through = match inner.as_slice() {
        [Term::Add(added)] if is_call_on(added, id, *member) => parents_in(model, source, item)?,
        [only] if own_in(model, only, *member) == Some(own) => closure_in(model, source, item)?,
        _ => return None,
    };
    let is_a_set =
        matches!(&model[id].result, Some(Ty::Aggregate(it)) if it.kind == AggregateKind::Set);
    is_a_set.then_some(Ancestry { through, users, onward })
}

fn is_call_on(expr: &Expr, function: FunctionId, argument: VariableId) -> bool {
    expr.op == Op::Call(function) && expr.args[0].is(argument)
}

/// The aggregate that `term` adds, whole or member by member.
fn added_by(term: &Term) -> Option<&Expr> {
    match term {
        Term::Add(added) => Some(added),
        Term::Each(source, member, inner) => {
            matches!(inner.as_slice(), [Term::Add(added)] if added.is(*member)).then_some(source)
        }
        Term::If(..) => None,
    }
}

/// `expr` without what only copies an aggregate of instances.
fn uncopied<'e>(model: &Model, expr: &'e Expr) -> &'e Expr {
    let is_a_copy = match expr.op {
        Op::Call(id) => sum_of_one(model, id).is_some_and(|(all, _, terms)| {
            matches!(terms.as_slice(), [only] if added_by(only).is_some_and(|it| it.is(all)))
        }),
        Op::Builtin(Builtin::Nvl) => expr.args[1].is_empty_aggregate(),
        _ => expr.op == Op::Shortcut(Shortcut::Candidates),
    };
    if is_a_copy { uncopied(model, &expr.args[0]) } else { expr }
}

/// What it gathers, if `term` is `own(subject)`.
fn own_in(model: &Model, term: &Term, subject: VariableId) -> Option<Own> {
    let added = uncopied(model, added_by(term)?);
    let (users, onward) = match added.op {
        Op::Shortcut(Shortcut::Targets(role)) => (uncopied(model, &added.args[0]), Some(role)),
        _ => (added, None),
    };
    let Op::UsedIn(entity, role) = users.op else { return None };
    users.args[0].is(subject).then_some(((entity, role), onward))
}

/// The entities that `expr` tests for, if it is `parents(item)`.
fn parents_in(model: &Model, expr: &Expr, item: VariableId) -> Option<Vec<EntityId>> {
    let (&Op::Query(member), [source, condition]) = (&expr.op, expr.args.as_slice()) else {
        return None;
    };
    let source = uncopied(model, source);
    let is_all_referrers = source.op == Op::Builtin(Builtin::UsedIn)
        && source.args[0].is(item)
        && source.args[1].op == Op::String(String::new());
    let mut tests = Vec::new();
    condition.operands_of(BinaryOp::Or, &mut tests);
    let entity = |test: &Expr| match test.op {
        Op::IsType(TypeName::Entity(entity)) if test.args[0].is(member) => Some(entity),
        _ => None,
    };
    is_all_referrers.then(|| tests.into_iter().map(entity).collect())?
}

/// The entities that it passes through, if `expr` is `closure(item)`.
fn closure_in(model: &Model, expr: &Expr, item: VariableId) -> Option<Vec<EntityId>> {
    let call = if expr.op == Op::Shortcut(Shortcut::Attempt) { &expr.args[1] } else { expr };
    let Op::Call(id) = call.op else { return None };
    let (start, _, terms) = sum_of_one(model, id).filter(|_| is_call_on(call, id, item))?;
    let [Term::Each(source, parent, inner)] = terms.as_slice() else { return None };
    let inner = match inner.as_slice() {
        [Term::If(condition, guarded)] if is_guard(condition, *parent, start) => guarded,
        _ => inner,
    };
    let is_step = matches!(inner.as_slice(), [Term::Add(first), Term::Add(rest)]
        if first.is(*parent) && is_call_on(rest, id, *parent));
    is_step.then(|| parents_in(model, source, start))?
}

/// Whether it is what the pass `guards` leaves of a guard: `NOT (parent IN [] + start)`. Only a
/// cycle can make that FALSE.
fn is_guard(condition: &Expr, parent: VariableId, start: VariableId) -> bool {
    let [test] = operands(condition, Op::Not) else { return false };
    let [sought, path] = operands(test, Op::Operation(BinaryOp::In)) else { return false };
    let [empty, last] = operands(path, Op::Operation(BinaryOp::Add)) else { return false };
    sought.is(parent)
        && empty.is_empty_aggregate()
        && last.op == Op::Shortcut(Shortcut::OnlyInstance)
        && last.args[0].is(start)
}

/// Empty unless `expr` has the operator `op`.
fn operands(expr: &Expr, op: Op) -> &[Expr] {
    if expr.op == op { &expr.args } else { &[] }
}

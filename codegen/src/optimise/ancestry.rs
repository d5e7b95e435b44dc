//! Finds the functions that gather a set from all that leads to an instance. The runtime's
//! `by_ancestry` says why those need run only once for a whole class of instances.
//!
//! With `parents(x)` for `QUERY(z <* USEDIN(x, '') | tests of z's type)`, and `own(x)` for anything
//! that uses `x` only in USEDIN with one role, such a function is one of these:
//!
//! ```text
//! f(x) = own(x) + (for p in parents(x): f(p))
//! f(x) = own(x) + (for a in closure(x): own(a)),  where  closure(x) = for p in parents(x): p + closure(p)
//! ```

use super::facts::{is_self_contained, walkers};
use super::sums::{Term, sum_of};
use crate::ir::{BinaryOp, Builtin, Expr, Op, Shortcut, TypeName};
use crate::model::{AggregateKind, Ancestry, AttributeId, EntityId, FunctionId, Model, VariableId};

type Role = (EntityId, AttributeId);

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
    let (Term::Each(source, member, inner), own) = terms.split_last()? else { return None };
    let mut roles = Vec::new();
    own_roles(own, item, None, &mut roles)?;
    let through = match inner.as_slice() {
        [Term::Add(added)] if is_call_on(added, id, *member) => parents_in(model, source, item)?,
        _ => {
            own_roles(inner, *member, Some(item), &mut roles)?;
            closure_in(model, source, item)?
        }
    };
    roles.dedup();
    let [role] = roles[..] else { return None };
    Some(Ancestry { through, role })
}

fn is_call_on(expr: &Expr, function: FunctionId, argument: VariableId) -> bool {
    expr.op == Op::Call(function) && expr.args[0].is(argument)
}

/// Adds the role of each USEDIN of `subject`. `None` if that has another use, or `barred` has any.
fn own_roles(
    terms: &[Term],
    subject: VariableId,
    barred: Option<VariableId>,
    roles: &mut Vec<Role>,
) -> Option<()> {
    terms.iter().try_for_each(|term| {
        let (expr, inner) = match term {
            Term::Add(expr) => (expr, [].as_slice()),
            Term::Each(expr, _, inner) | Term::If(expr, inner) => (expr, inner.as_slice()),
        };
        let (known, mut uses) = (roles.len(), 0);
        expr.walk(&mut |part| match part.op {
            Op::UsedIn(entity, role) if part.args[0].is(subject) => roles.push((entity, role)),
            Op::Variable(it) => uses += usize::from(it == subject || Some(it) == barred),
            _ => {}
        });
        (roles.len() - known == uses).then(|| own_roles(inner, subject, barred, roles))?
    })
}

/// The entities that `expr` tests for, if it is `parents(item)`.
fn parents_in(model: &Model, expr: &Expr, item: VariableId) -> Option<Vec<EntityId>> {
    let (&Op::Query(member), [source, condition]) = (&expr.op, expr.args.as_slice()) else {
        return None;
    };
    let source = match source.op {
        Op::Call(id) if is_a_copy(model, id) => &source.args[0],
        _ => source,
    };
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

/// Whether the function gives the members of its argument in their order.
fn is_a_copy(model: &Model, id: FunctionId) -> bool {
    let Some((all, _, terms)) = sum_of_one(model, id) else { return false };
    matches!(terms.as_slice(), [Term::Each(source, member, inner)]
        if source.is(all) && matches!(inner.as_slice(), [Term::Add(added)] if added.is(*member)))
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
    let operands =
        |expr: &'_ Expr, op| (expr.op == op).then(|| expr.args.clone()).unwrap_or_default();
    let [test] = &operands(condition, Op::Not)[..] else { return false };
    let [sought, path] = &operands(test, Op::Operation(BinaryOp::In))[..] else { return false };
    let [empty, last] = &operands(path, Op::Operation(BinaryOp::Add))[..] else { return false };
    sought.is(parent)
        && empty.is_empty_aggregate()
        && last.op == Op::Shortcut(Shortcut::OnlyInstance)
        && last.args[0].is(start)
}

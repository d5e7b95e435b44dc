//! Gathers over a closure without building it.
//!
//! A function may find all that leads to an item, and then gather a set from each of those:
//!
//! ```text
//! all := walk(item, []);  REPEAT i := 1 TO HIINDEX(all);  found := found + … all[i] …;  END_REPEAT;
//! ```
//!
//! That costs the size of the closure, for every item. Here the body of the loop becomes a function,
//! and a *gatherer* is made from the walk: the same recursion, which adds that function's result
//! where the walk adds an instance. Its results are small and remembered, so each reference in the
//! model is followed once. A set keeps the first of equal members, so even the order is the same.
//! That holds only for instances, and the gatherer gives up at any other value.

use std::collections::BTreeSet;
use std::mem::take;

use super::facts::{
    any_in, constructors, constructs, count, count_statements, is_self_contained, mentions, uses,
};
use super::{add_function, add_variable, bottom_up, empty_aggregate, roots_of, shortcut};
use crate::ir::{
    BinaryOp, Builtin, Expr, Op, Shortcut, Statement, walk_expressions, walk_statements,
};
use crate::model::{AggregateKind, Function, FunctionId, Model, Ty, VariableId};

/// The two statements of the module's example.
struct Gathering {
    /// The walk without its guard, and what it starts from.
    walk: FunctionId,
    item: Expr,
    /// `all[i]`
    member: Expr,
    body: Vec<Statement>,
    found: VariableId,
    /// The other variables that the body sets.
    temporaries: Vec<VariableId>,
}

pub(super) fn run(model: &mut Model, plain: &Model) {
    for id in plain.function_ids().filter(|&id| is_self_contained(plain, id)) {
        // From the end, so that a change moves no statement that is still to be looked at.
        for at in (0..model[id].body.len()).rev() {
            let Some(gathering) = Gathering::find(model, &model[id].body[at..]) else { continue };
            if let Some(gatherer) = gathering.add_gatherer(model, id) {
                let written = model[id].body.drain(at..at + 2).collect();
                let statements = gathering.calling(model, gatherer, written);
                model[id].body.splice(at..at, statements);
            }
        }
    }
}

/// `(x, y)` of `x := x + y`.
fn growth(statement: &Statement) -> Option<(VariableId, &Expr)> {
    let Statement::Assign(Expr { op: Op::Variable(target), .. }, sum) = statement else {
        return None;
    };
    (sum.op == Op::Operation(BinaryOp::Add) && sum.args[0].is(*target))
        .then(|| (*target, &sum.args[1]))
}

fn grow(target: Expr, added: Expr) -> Statement {
    let sum =
        Expr::new(Op::Operation(BinaryOp::Add), vec![target.clone(), added], target.ty.clone());
    Statement::Assign(target, sum)
}

/// Calls `rewrite` for each statement of `block`, at any depth.
fn each_statement(block: &mut [Statement], rewrite: &mut dyn FnMut(&mut Statement)) {
    for statement in block {
        statement.parts_mut().1.into_iter().for_each(|inner| each_statement(inner, rewrite));
        rewrite(statement);
    }
}

/// The value that `block` gives `variable` before any use of it, and for certain.
fn first_value<'b>(
    model: &Model,
    block: &'b [Statement],
    variable: VariableId,
) -> Option<&'b Expr> {
    block.iter().find_map(|statement| match statement {
        Statement::Let(it, value) if *it == variable && value.op != Op::Unset => Some(Some(value)),
        Statement::Assign(target, value) if target.is(variable) => {
            Some((!mentions(model, value, variable)).then_some(value))
        }
        _ => (uses(std::slice::from_ref(statement), variable) > 0).then_some(None),
    })?
}

/// The counter and the body of a loop over all members of `all`, which may stand in a test that
/// there are any.
fn loop_over(statement: &Statement, all: VariableId) -> Option<(VariableId, &[Statement])> {
    let is_size = |expr: &Expr| {
        matches!(expr.op, Op::Builtin(Builtin::SizeOf | Builtin::HiIndex)) && expr.args[0].is(all)
    };
    match statement {
        Statement::If(Expr { op: Op::Operation(BinaryOp::Greater), args, .. }, then, otherwise)
            if is_size(&args[0]) && args[1].op == Op::Integer(0) && otherwise.is_empty() =>
        {
            let [only] = then.as_slice() else { return None };
            loop_over(only, all)
        }
        Statement::Repeat {
            range: Some((counter, ends)),
            while_condition: None,
            until_condition: None,
            body,
        } => {
            let [from, to, by] = &**ends;
            let is_whole = from.op == Op::Integer(1) && is_size(to) && by.op == Op::Integer(1);
            is_whole.then_some((*counter, body))
        }
        _ => None,
    }
}

/// The variables that `body` sets, unless it can leave its loop or sets a part of one.
fn targets_of(body: &[Statement]) -> Option<BTreeSet<VariableId>> {
    let (mut targets, mut is_plain) = (BTreeSet::new(), true);
    walk_statements(body, &mut |statement| match statement {
        Statement::Assign(Expr { op: Op::Variable(target), .. }, _) => _ = targets.insert(*target),
        Statement::If(..) | Statement::Case { .. } | Statement::Repeat { .. } => {}
        _ => is_plain = false,
    });
    is_plain.then_some(targets)
}

/// The variables that `body` uses, other than those of its own loops and queries.
fn outer_variables(body: &[Statement]) -> BTreeSet<VariableId> {
    let (mut used, mut own) = (BTreeSet::new(), BTreeSet::new());
    walk_expressions(body, &mut |expr| match expr.op {
        Op::Variable(variable) => _ = used.insert(variable),
        Op::Query(variable) => _ = own.insert(variable),
        _ => {}
    });
    walk_statements(body, &mut |statement| {
        if let Statement::Repeat { range: Some((counter, _)), .. } = statement {
            own.insert(*counter);
        }
    });
    &used - &own
}

fn kind_of(model: &Model, ty: &Ty) -> Option<AggregateKind> {
    model.as_aggregate(ty).map(|aggregate| aggregate.kind)
}

/// The variable that the walk starts empty, only adds to, and returns.
fn result_of(model: &Model, walk: FunctionId) -> Option<VariableId> {
    let body = &model[walk].body;
    let Some(&Statement::Return(Some(Expr { op: Op::Variable(result), .. }))) = body.last() else {
        return None;
    };
    let is_call = |expr: &Expr| expr.op == Op::Call(walk);
    let adds = |it: &Statement, what: &dyn Fn(&Expr) -> bool| {
        growth(it).is_some_and(|(target, added)| target == result && what(added))
    };
    let growths = count_statements(body, &|it| adds(it, &|_| true));
    let clearings = count_statements(
        body,
        &|it| matches!(it, Statement::Assign(target, value) if target.is(result) && value.is_empty_aggregate()),
    );
    let returns = count_statements(body, &|it| matches!(it, Statement::Return(_)));
    let own_returns =
        count_statements(body, &|it| matches!(it, Statement::Return(Some(it)) if it.is(result)));
    let is_open = |ty: &Ty| kind_of(model, ty).is_some_and(|kind| kind != AggregateKind::Array);
    (first_value(model, body, result)?.is_empty_aggregate()
        && is_open(&model[result].ty)
        && model[walk].result.as_ref().is_some_and(is_open)
        && returns == own_returns
        && uses(body, result) == 2 * growths + clearings + returns
        && count(body, &is_call) == count_statements(body, &|it| adds(it, &is_call)))
    .then_some(result)
}

impl Gathering {
    /// The one that `statements` begin with.
    fn find(model: &Model, statements: &[Statement]) -> Option<Self> {
        let [Statement::Assign(whole, attempt), second, later @ ..] = statements else {
            return None;
        };
        let (Op::Variable(all), Op::Shortcut(Shortcut::Attempt)) = (&whole.op, &attempt.op) else {
            return None;
        };
        let (&Op::Call(walk), [item]) = (&attempt.args[1].op, attempt.args[1].args.as_slice())
        else {
            return None;
        };
        let (counter, body) = loop_over(second, *all)?;
        let is_member = |it: &Expr| matches!((&it.op, &it.args[..]), (Op::Index, [of, at]) if of.is(*all) && at.is(counter));
        let mut members = Vec::new();
        walk_expressions(body, &mut |expr| members.extend(is_member(expr).then_some(expr)));
        let is_grown = |&variable: &VariableId| {
            let growths =
                count_statements(body, &|it| growth(it).is_some_and(|it| it.0 == variable));
            kind_of(model, &model[variable].ty) == Some(AggregateKind::Set)
                && uses(body, variable) == 2 * growths
        };
        let targets = targets_of(body)?;
        let (found, temporaries): (Vec<_>, Vec<_>) = targets.iter().copied().partition(is_grown);
        let is_temporary =
            |&it: &VariableId| first_value(model, body, it).is_some() && uses(later, it) == 0;
        let constructors = constructors(model);
        let holds = found.len() == 1
            && temporaries.iter().all(is_temporary)
            && kind_of(model, &whole.ty) != Some(AggregateKind::Array)
            && uses(later, *all) == 0
            && [uses(body, *all), uses(body, counter)] == [members.len(); 2]
            && &outer_variables(body) - &targets == BTreeSet::from([*all, counter])
            && !any_in(body, &|expr| constructs(expr) || constructors.is_called_by(expr));
        holds.then(|| Self {
            walk,
            item: item.clone(),
            member: members[0].clone(),
            body: body.to_vec(),
            found: found[0],
            temporaries,
        })
    }

    /// The body of the loop, as a function from a member to the set that it adds.
    fn add_body(&self, model: &mut Model, owner: FunctionId) -> Option<FunctionId> {
        let member = add_variable(model, "one member", self.member.ty.clone(), false);
        let mut body = vec![Statement::Let(self.found, empty_aggregate())];
        body.extend(self.temporaries.iter().map(|&it| Statement::Let(it, Expr::default())));
        body.extend(self.body.iter().cloned());
        body.push(Statement::Return(Some(model.variable(self.found))));
        roots_of(&mut body, false, &mut |root, _| {
            bottom_up(root, &mut |expr| {
                if *expr == self.member {
                    *expr = model.variable(member);
                }
            });
        });
        each_statement(&mut body, &mut |statement| {
            if let Some((_, added)) = growth(statement).filter(|it| it.0 == self.found) {
                let added = shortcut(Shortcut::OnlyRecords, vec![added.clone()]);
                *statement = grow(model.variable(self.found), added);
            }
        });
        let function = Function {
            name: format!("{}_of_one", model[owner].name),
            parameters: vec![member],
            result: Some(model[self.found].ty.clone()),
            body,
            is_remembered: true,
            ..model[owner].clone()
        };
        add_function(model, function)
    }

    fn add_gatherer(&self, model: &mut Model, owner: FunctionId) -> Option<FunctionId> {
        let old_result = result_of(model, self.walk)?;
        let (of_one, ty) = (self.add_body(model, owner)?, model[self.found].ty.clone());
        let name = format!("{}_gathered", model[owner].name);
        let gatherer = Function { name, result: Some(ty.clone()), ..model[self.walk].clone() };
        let gatherer = add_function(model, gatherer)?;
        let result = add_variable(model, "gathered so far", ty.clone(), true);
        let (mut body, set) = (take(&mut model[gatherer].body), model.variable(result));
        let call = |function, argument| Expr::new(Op::Call(function), vec![argument], ty.clone());
        each_statement(&mut body, &mut |statement| {
            *statement = match (growth(statement), &*statement) {
                (Some((target, added)), _) if target == old_result => match added.op {
                    Op::Call(id) if id == self.walk => {
                        grow(set.clone(), call(gatherer, added.args[0].clone()))
                    }
                    _ => {
                        let record = shortcut(Shortcut::OnlyRecords, vec![added.clone()]);
                        grow(
                            set.clone(),
                            call(of_one, shortcut(Shortcut::OnlyInstance, vec![record])),
                        )
                    }
                },
                (_, Statement::Let(it, value)) if *it == old_result => {
                    Statement::Let(result, value.clone())
                }
                (_, Statement::Assign(it, value)) if it.is(old_result) => {
                    Statement::Assign(set.clone(), value.clone())
                }
                (_, Statement::Return(_)) => Statement::Return(Some(set.clone())),
                _ => return,
            };
        });
        model[gatherer].body = body;
        Some(gatherer)
    }

    /// Statements that try `gatherer`, and run those `written` where it gives up.
    fn calling(
        &self,
        model: &mut Model,
        gatherer: FunctionId,
        written: Vec<Statement>,
    ) -> [Statement; 2] {
        let ty = model[self.found].ty.clone();
        let variable = add_variable(model, "all gathered", ty.clone(), false);
        let call = Expr::new(Op::Call(gatherer), vec![self.item.clone()], ty.clone());
        let attempt = shortcut(Shortcut::Attempt, vec![Expr::leaf(Op::Unset, ty), call]);
        let gathered = model.variable(variable);
        let exists = Expr::new(Op::Builtin(Builtin::Exists), vec![gathered.clone()], Ty::Boolean);
        let add = grow(model.variable(self.found), gathered);
        [Statement::Let(variable, attempt), Statement::If(exists, vec![add], written)]
    }
}

//! Rewrites a checked schema's code so that it gives the same results sooner.
//!
//! No pass knows a name. Most add [`Shortcut`](crate::ir::Shortcut)s around the code as written,
//! and none changes what a rule reads while a finding is explained. Functions that a pass makes come after the
//! schema's own, and are in no dictionary.

mod ancestry;
mod caches;
mod conditions;
mod contents;
mod equalities;
mod facts;
mod growth;
mod guards;
mod joins;
mod order;
mod populations;
mod sums;
pub(crate) mod views;

use std::mem::take;

use crate::ir::{Expr, Op, Shortcut, Statement};
use crate::model::{
    AggregateKind, AttributeKind, Function, FunctionId, Model, Rule, Ty, Variable, VariableId,
};

pub(crate) fn optimise(plain: &Model) -> Model {
    let mut model = plain.clone();
    growth::run(&mut model);
    guards::run(&mut model, plain);
    joins::run(&mut model, plain);
    ancestry::run(&mut model);
    equalities::run(&mut model);
    order::run(&mut model, plain);
    caches::run(&mut model);
    populations::run(&mut model);
    contents::run(&mut model);
    model
}

/// `shortcut` of `args`, with the type of the first.
fn shortcut(shortcut: Shortcut, args: Vec<Expr>) -> Expr {
    let ty = args[0].ty.clone();
    Expr::new(Op::Shortcut(shortcut), args, ty)
}

/// `[members]`
fn aggregate_of(members: Vec<Expr>) -> Expr {
    Expr::new(Op::Aggregate, members, Ty::aggregate(AggregateKind::General, Ty::Any))
}

fn empty_aggregate() -> Expr {
    aggregate_of(Vec::new())
}

/// Calls `rewrite` for each whole expression of `model`, saying whether it is in a loop.
/// The expression is out of the model meanwhile, so that the model can be read and added to.
fn each_root(model: &mut Model, rewrite: &mut dyn FnMut(&mut Model, &mut Expr, bool)) {
    let mut in_rules = |model: &mut Model, rules: &dyn Fn(&mut Model) -> &mut Vec<Rule>| {
        let mut taken = take(rules(model));
        taken.iter_mut().for_each(|rule| rewrite(model, &mut rule.condition, false));
        *rules(model) = taken;
    };
    for id in model.entity_ids() {
        in_rules(model, &|model| &mut model[id].rules);
    }
    for id in model.type_ids() {
        in_rules(model, &|model| &mut model[id].rules);
    }
    for at in 0..model.global_rules.len() {
        in_rules(model, &|model| &mut model.global_rules[at].rules);
    }
    for id in model.attribute_ids() {
        if let AttributeKind::Derived(value) = &mut model[id].kind {
            let mut value = take(value);
            rewrite(model, &mut value, false);
            model[id].kind = AttributeKind::Derived(value);
        }
    }
    each_body(model, &mut |model, body| {
        roots_of(body, false, &mut |root, is_looped| rewrite(model, root, is_looped));
    });
}

fn roots_of(block: &mut [Statement], is_looped: bool, rewrite: &mut dyn FnMut(&mut Expr, bool)) {
    for statement in block {
        let is_loop = matches!(statement, Statement::Repeat { .. });
        let (roots, blocks) = statement.parts_mut();
        roots.into_iter().for_each(|root| rewrite(root, is_looped));
        blocks.into_iter().for_each(|inner| roots_of(inner, is_looped || is_loop, rewrite));
    }
}

/// Calls `rewrite` for `expr` and all inside it, innermost first.
fn bottom_up(expr: &mut Expr, rewrite: &mut dyn FnMut(&mut Expr)) {
    expr.args.iter_mut().for_each(|arg| bottom_up(arg, rewrite));
    rewrite(expr);
}

/// Adds `function`, unless every id is taken.
fn add_function(model: &mut Model, function: Function) -> Option<FunctionId> {
    let id = u16::try_from(model.functions.len()).ok().filter(|&id| id < u16::MAX)?;
    model.functions.push(Function { is_nested: true, ..function });
    Some(FunctionId(id))
}

/// `name` has a space, which no name in EXPRESS has.
fn add_variable(model: &mut Model, name: &str, ty: Ty, is_assigned: bool) -> VariableId {
    model.variables.push(Variable { name: name.to_owned(), ty, is_var: false, is_assigned });
    VariableId(model.variables.len() - 1)
}

/// Calls `rewrite` for the body of each algorithm and global rule, which is out of the model meanwhile.
fn each_body(model: &mut Model, rewrite: &mut dyn FnMut(&mut Model, &mut Vec<Statement>)) {
    for id in model.function_ids() {
        let mut body = take(&mut model[id].body);
        rewrite(model, &mut body);
        model[id].body = body;
    }
    for at in 0..model.global_rules.len() {
        let mut body = take(&mut model.global_rules[at].body);
        rewrite(model, &mut body);
        model.global_rules[at].body = body;
    }
}

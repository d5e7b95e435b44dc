//! The last pass over the code: it makes every choice that depends on types.
//!
//! It picks the operation that each operator stands for, writes out each conversion, and settles
//! how a CASE matches. The emitter and the interpreter then translate node by node, and so cannot
//! disagree on what a schema means.

mod conversions;
mod expressions;
mod statements;
mod types;

use std::mem::take;

use crate::ir::{Chosen, Expr, Op, Storage};
use crate::model::{AttributeKind, FunctionId, Model, Rule, Ty};
use conversions::Bounds;

pub(crate) fn choose(mut model: Model) -> Model {
    // Conversions copy the bounds that they need, so these come first.
    let bounds = take(&mut model.bounds).into_iter();
    model.bounds = bounds.map(|it| model.converted(it, &Ty::Integer, Bounds::OutOfScope)).collect();
    for id in model.entity_ids() {
        let rules = take(&mut model[id].rules);
        model[id].rules = model.chosen_rules(rules);
    }
    for id in model.type_ids() {
        let rules = take(&mut model[id].rules);
        model[id].rules = model.chosen_rules(rules);
    }
    for at in 0..model.global_rules.len() {
        let mut global = take(&mut model.global_rules[at]);
        global.body = model.chosen_block(global.body, None);
        global.rules = model.chosen_rules(global.rules);
        model.global_rules[at] = global;
    }
    for id in model.attribute_ids() {
        if let AttributeKind::Derived(value) = &mut model[id].kind {
            let value = take(value);
            let value = model.converted(value, &model[id].ty, Bounds::InScope);
            model[id].kind = AttributeKind::Derived(value);
        }
    }
    for id in model.function_ids() {
        choose_in_function(&mut model, id);
    }
    model
}

fn choose_in_function(model: &mut Model, id: FunctionId) {
    let body = take(&mut model[id].body);
    model[id].body = model.chosen_block(body, model[id].result.as_ref());
    // The caller cannot compute an array's bounds, which may use other parameters.
    let arrays = model[id].parameters.iter().filter(|&&it| model[it].ty.has_computed_index());
    let reindexed = arrays.map(|&parameter| {
        let given = Expr::leaf(Op::Variable(parameter), Ty::Any);
        (parameter, model.shaped(given, &model[parameter].ty, Bounds::InScope))
    });
    model[id].reindexed = reindexed.collect();
}

impl Model {
    fn chosen_rules(&self, rules: Vec<Rule>) -> Vec<Rule> {
        let rule = |rule: Rule| Rule { condition: self.chosen(rule.condition), ..rule };
        rules.into_iter().map(rule).collect()
    }
}

/// `operation` on `operand`.
fn around(operation: Chosen, operand: Expr) -> Expr {
    let ty = match operation {
        Chosen::Truncate | Chosen::Stored(Storage::Int) => Ty::Integer,
        Chosen::Stored(Storage::Real) => Ty::Real,
        _ => operand.ty.clone(),
    };
    Expr::new(Op::Chosen(operation), vec![operand], ty)
}

//! Turns a QUERY over many instances into a lookup, where references lead to those that can match.
//!
//! `QUERY(y <* all | y.a :=: x)` then tests only what refers to `x`. If the condition calls a
//! function, a *finder* is made from it: the same code, run once for a `y` that matches nothing,
//! gathering the candidates of each test of `y` on its way. Any other `y` takes just that way.

use std::collections::HashMap;

use super::conditions::{is_never_true, set_of_instances, union};
use super::facts::{is_self_contained, mentions};
use super::{add_function, add_variable, each_root, empty_aggregate, shortcut};
use crate::ir::{Expr, Op, Shortcut, Statement};
use crate::model::{Function, FunctionId, Model, VariableId};

pub(super) struct Joins<'p> {
    pub plain: &'p Model,
    /// By function and position of the parameter. `None` where there can be no finder.
    finders: HashMap<(FunctionId, usize), Option<FunctionId>>,
}

pub(super) fn run(model: &mut Model, plain: &Model) {
    let mut joins = Joins { plain, finders: HashMap::new() };
    each_root(model, &mut |model, root, is_looped| joins.rewrite(model, root, is_looped));
}

/// The parameter that a finder leaves out, and the variable in which it gathers.
#[derive(Clone, Copy)]
struct Search {
    sought: VariableId,
    found: VariableId,
}

impl Search {
    fn found(self) -> Expr {
        Expr::leaf(Op::Variable(self.found), set_of_instances())
    }

    fn gather(self, candidates: Expr) -> Statement {
        Statement::Assign(self.found(), union(self.found(), candidates))
    }
}

impl Joins<'_> {
    /// Only a query that is run repeatedly on one source repays an index of that source.
    fn rewrite(&mut self, model: &mut Model, expr: &mut Expr, is_repeated: bool) {
        let Op::Query(variable) = expr.op else {
            return expr.args.iter_mut().for_each(|arg| self.rewrite(model, arg, is_repeated));
        };
        let is_worth_it = is_repeated && matches!(expr.args[0].op, Op::Variable(_));
        let candidates = is_worth_it.then(|| self.candidates(model, &expr.args[1], variable));
        self.rewrite(model, &mut expr.args[0], is_repeated);
        self.rewrite(model, &mut expr.args[1], true);
        if let Some(Some(candidates)) = candidates {
            let any = Expr::leaf(Op::Unset, set_of_instances());
            let candidates = shortcut(Shortcut::Attempt, vec![any, candidates]);
            let source = std::mem::take(&mut expr.args[0]);
            expr.args[0] = shortcut(Shortcut::Among, vec![source, candidates]);
        }
    }

    /// A function of the other parameters, which gives the candidates for the one at `at`.
    pub fn finder(&mut self, model: &mut Model, id: FunctionId, at: usize) -> Option<FunctionId> {
        if let Some(&known) = self.finders.get(&(id, at)) {
            return known;
        }
        let first_new = model.functions.len();
        let finder = self.add_finder(model, id, at);
        if finder.is_none() {
            // Those made meanwhile may call this one.
            model.functions.truncate(first_new);
            self.finders.retain(|_, made| made.is_none_or(|it| usize::from(it.0) < first_new));
            self.finders.insert((id, at), None);
        }
        finder
    }

    fn add_finder(&mut self, model: &mut Model, id: FunctionId, at: usize) -> Option<FunctionId> {
        let function = &self.plain.functions.get(usize::from(id.0))?;
        let mut parameters = function.parameters.clone();
        let sought = parameters.remove(at);
        if !is_self_contained(self.plain, id) || model[sought].is_assigned {
            return None;
        }
        let finder = Function {
            name: format!("{}_find_{}", function.name, model[sought].name),
            is_remembered: matches!(parameters[..], [only] if !model[only].is_assigned),
            parameters,
            result: Some(set_of_instances()),
            body: Vec::new(),
            ..Function::clone(function)
        };
        let finder = add_function(model, finder)?;
        self.finders.insert((id, at), Some(finder));
        let found = add_variable(model, "candidates so far", set_of_instances(), true);
        let search = Search { sought, found };
        let mut body = vec![Statement::Let(search.found, empty_aggregate())];
        body.extend(self.gathering(model, &function.body, search)?);
        if !matches!(body.last(), Some(Statement::Return(_))) {
            body.push(Statement::Return(Some(search.found())));
        }
        model[finder].body = body;
        Some(finder)
    }

    /// `block` as a finder runs it.
    fn gathering(
        &mut self,
        model: &mut Model,
        block: &[Statement],
        search: Search,
    ) -> Option<Vec<Statement>> {
        let plain = self.plain;
        let is_sought = |expr: &Expr| mentions(plain, expr, search.sought);
        let give_found = Statement::Return(Some(search.found()));
        let mut gathering = Vec::new();
        for statement in block {
            match statement {
                Statement::Return(Some(result)) if is_sought(result) => {
                    gathering.push(search.gather(self.candidates(model, result, search.sought)?));
                    gathering.push(give_found.clone());
                }
                Statement::Return(Some(result)) if !is_never_true(result) => {
                    let give_any = vec![Statement::Return(Some(Expr::default()))];
                    gathering.push(Statement::If(result.clone(), give_any, Vec::new()));
                    gathering.push(give_found.clone());
                }
                Statement::Return(_) => gathering.push(give_found.clone()),
                Statement::If(test, _, otherwise) if is_sought(test) => {
                    gathering.push(search.gather(self.candidates(model, test, search.sought)?));
                    gathering.extend(self.gathering(model, otherwise, search)?);
                }
                _ if statement.parts().0.into_iter().any(is_sought) => return None,
                _ => {
                    let mut copy = statement.clone();
                    for inner in copy.parts_mut().1 {
                        *inner = self.gathering(model, inner, search)?;
                    }
                    gathering.push(copy);
                }
            }
        }
        Some(gathering)
    }
}

//! The conversions that statements make, and how a CASE matches.

use std::mem::take;

use super::conversions::Bounds;
use crate::ir::{Expr, Matching, Op, Statement};
use crate::model::{FunctionId, Model, Ty};

impl Model {
    /// `block` with every choice in it made. `result` is the type of what it returns.
    pub(super) fn chosen_block(
        &self,
        block: Vec<Statement>,
        result: Option<&Ty>,
    ) -> Vec<Statement> {
        block.into_iter().map(|statement| self.chosen_statement(statement, result)).collect()
    }

    fn chosen_statement(&self, mut statement: Statement, result: Option<&Ty>) -> Statement {
        let in_scope = |value, ty| self.converted(value, ty, Bounds::InScope);
        if let Statement::Case { selector, matching, actions, .. } = &mut statement {
            *matching = self.matching(selector, actions.iter().flat_map(|(labels, _)| labels));
            for label in actions.iter_mut().flat_map(|(labels, _)| labels) {
                *label = self.chosen(take(label));
            }
        }
        match statement {
            Statement::Let(variable, value) => {
                let declared = &self[variable];
                let is_filled_later = value.op == Op::Unset && declared.is_assigned;
                let blank = is_filled_later.then(|| self.blank_array(&declared.ty)).flatten();
                Statement::Let(variable, blank.unwrap_or_else(|| in_scope(value, &declared.ty)))
            }
            Statement::Assign(target, mut value) => match target.op {
                Op::Variable(variable) if self.is_growth(variable, &value) => {
                    let is_one_member = self.adds_one_member(&value.args[0], &value.args[1]);
                    Statement::Grow(variable, self.tagged(value.args.swap_remove(1)), is_one_member)
                }
                Op::Variable(it) => Statement::Assign(target, in_scope(value, &self[it].ty)),
                _ => {
                    let value = self.attribute_value(value, &target.ty);
                    Statement::Assign(self.place(target), value)
                }
            },
            Statement::Call(procedure, args) => {
                let places = self.places_of_outputs(procedure, &args);
                Statement::Call(procedure, [self.arguments(procedure, args), places].concat())
            }
            Statement::Insert([list, member, after]) => {
                let member = self.attribute_value(member, &self.element(&list.ty));
                Statement::Insert([self.place(list), member, self.chosen(after)])
            }
            Statement::Remove([list, at]) => Statement::Remove([self.place(list), self.chosen(at)]),
            Statement::Return(Some(value)) if let Some(ty) = result => {
                Statement::Return(Some(in_scope(value, ty)))
            }
            mut other => {
                let (expressions, blocks) = other.parts_mut();
                expressions.into_iter().for_each(|expr| *expr = self.chosen(take(expr)));
                blocks
                    .into_iter()
                    .for_each(|block| *block = self.chosen_block(take(block), result));
                other
            }
        }
    }

    /// A variable under qualifiers, which stay as they are. Only their indexes are values.
    fn place(&self, place: Expr) -> Expr {
        let part = |(at, part)| if at == 0 { self.place(part) } else { self.chosen(part) };
        Expr { args: place.args.into_iter().enumerate().map(part).collect(), ..place }
    }

    /// Where each value goes that `procedure` hands back.
    fn places_of_outputs(&self, procedure: FunctionId, args: &[Expr]) -> Vec<Expr> {
        let parameters = &self[procedure].parameters;
        let place = |output| match parameters.iter().position(|&it| it == output) {
            Some(at) => self.place(args[at].clone()),
            None => self.variable(output),
        };
        self.outputs(&self[procedure]).into_iter().map(place).collect()
    }

    /// Labels that are all constants of one kind match exactly.
    fn matching<'e>(&self, selector: &Expr, labels: impl Iterator<Item = &'e Expr>) -> Matching {
        let of_label = |label: &Expr| match &label.op {
            Op::Item(_) if self.compares_by_name(selector, label) => Matching::Item,
            Op::Integer(_) => Matching::Integer,
            // A name from TYPEOF matches without regard to its prefix, as only `=` does.
            Op::String(text) if !text.contains('.') => Matching::Text,
            _ => Matching::Equal,
        };
        let common = |one, other| if one == other { one } else { Matching::Equal };
        labels.map(of_label).reduce(common).unwrap_or(Matching::Equal)
    }
}

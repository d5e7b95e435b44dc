//! IF, CASE and REPEAT.

use std::ops::ControlFlow;

use express_codegen::ir::{Expr, Matching, Op, Statement, Storage};
use express_codegen::model::VariableId;
use express_runtime::eval::{Logical, Val};

use crate::builder::Builder;
use crate::code::{Scalar, Value};
use crate::frame::{Env, Frame, Slot};
use crate::statements::{Action, Block, Flow};

/// Gives the position of the first label that matches.
type Chooser = Box<dyn Fn(&Env<'_, '_>) -> Option<usize> + Send + Sync>;

/// What one turn of a loop runs.
pub(crate) struct Turn {
    while_condition: Option<Scalar<Logical>>,
    body: Block,
    until_condition: Option<Scalar<Logical>>,
}

impl Turn {
    /// Breaks with what is to follow the loop.
    #[inline]
    fn run(&self, frame: &mut Frame<'_, '_>) -> ControlFlow<Flow> {
        if let Some(condition) = &self.while_condition
            && !condition.get(&frame.env()).is_true()
        {
            return ControlFlow::Break(Flow::Next);
        }
        match self.body.run(frame) {
            Flow::Return => return ControlFlow::Break(Flow::Return),
            Flow::Escape => return ControlFlow::Break(Flow::Next),
            Flow::Next | Flow::Skip => {}
        }
        match &self.until_condition {
            Some(condition) if condition.get(&frame.env()).is_true() => {
                ControlFlow::Break(Flow::Next)
            }
            _ => ControlFlow::Continue(()),
        }
    }

    /// Runs once for each of `values`, which goes into `slot`.
    #[inline]
    fn run_over<'m>(
        &self,
        frame: &mut Frame<'_, 'm>,
        slot: Slot,
        values: impl Iterator<Item = Val<'m>>,
    ) -> Flow {
        for value in values {
            frame.slots[slot] = value;
            if let ControlFlow::Break(flow) = self.run(frame) {
                return flow;
            }
        }
        Flow::Next
    }

    /// A loop without a variable.
    pub fn into_loop(self) -> Action {
        Action::new(move |frame| {
            while frame.cx.tick() {
                if let ControlFlow::Break(flow) = self.run(frame) {
                    return flow;
                }
            }
            Flow::Next
        })
    }
}

impl Builder {
    pub fn branch(
        &mut self,
        condition: &'static Expr,
        then: &'static [Statement],
        otherwise: &'static [Statement],
    ) -> Action {
        let condition = self.logical(condition);
        let then = self.block(then);
        let otherwise = self.block(otherwise);
        Action::new(move |frame| {
            let chosen = if condition.get(&frame.env()).is_true() { &then } else { &otherwise };
            chosen.run(frame)
        })
    }

    pub fn case(
        &mut self,
        selector: &'static Expr,
        matching: Matching,
        actions: &'static [(Vec<Expr>, Vec<Statement>)],
        otherwise: &'static [Statement],
    ) -> Action {
        let mut labels = Vec::new();
        let mut body_of_label = Vec::new();
        let mut bodies = Vec::new();
        for (own_labels, body) in actions {
            labels.extend(own_labels);
            body_of_label.resize(labels.len(), bodies.len());
            bodies.push(self.block(body));
        }
        let choose = self.chooser(selector, matching, labels);
        let otherwise = self.block(otherwise);
        Action::new(move |frame| match choose(&frame.env()) {
            Some(label) => bodies[body_of_label[label]].run(frame),
            None => otherwise.run(frame),
        })
    }

    fn chooser(
        &mut self,
        selector: &'static Expr,
        matching: Matching,
        labels: Vec<&'static Expr>,
    ) -> Chooser {
        let constants: Vec<&Op> = labels.iter().map(|label| &label.op).collect();
        match matching {
            Matching::Item => {
                let selector = self.value(selector);
                Box::new(move |env| {
                    let item = selector.read(env).as_item()?;
                    constants.iter().position(|op| matches!(op, Op::Item(own) if *own == item))
                })
            }
            Matching::Integer => {
                let selector = self.int(selector);
                Box::new(move |env| {
                    let number = selector.get(env).get()?;
                    constants.iter().position(|op| matches!(op, Op::Integer(own) if *own == number))
                })
            }
            Matching::Text => {
                let selector = self.value(selector);
                Box::new(move |env| {
                    let value = selector.read(env);
                    let text = value.as_str()?;
                    constants.iter().position(|op| matches!(op, Op::String(own) if own == text))
                })
            }
            Matching::Equal => {
                let selector = self.value(selector);
                let labels: Vec<Value> = labels.iter().map(|label| self.value(label)).collect();
                Box::new(move |env| {
                    let value = selector.read(env);
                    labels.iter().position(|label| value.equal(env.cx, &label.read(env)).is_true())
                })
            }
        }
    }

    pub fn turn(
        &mut self,
        while_condition: Option<&'static Expr>,
        body: &'static [Statement],
        until_condition: Option<&'static Expr>,
    ) -> Turn {
        Turn {
            while_condition: while_condition.map(|condition| self.logical(condition)),
            body: self.block(body),
            until_condition: until_condition.map(|condition| self.logical(condition)),
        }
    }

    pub fn counted_loop(
        &mut self,
        variable: VariableId,
        ends: &'static [Expr; 3],
        turn: Turn,
    ) -> Action {
        let slot = self.slot(variable);
        match self.model.storage(&self.model[variable].ty) {
            Storage::Int => {
                let [from, to, by] = ends.each_ref().map(|end| self.int(end));
                Action::new(move |frame| {
                    let env = frame.env();
                    let values = frame.cx.range(from.get(&env), to.get(&env), by.get(&env));
                    turn.run_over(frame, slot, values.map(Val::from))
                })
            }
            Storage::Real => {
                let [from, to, by] = ends.each_ref().map(|end| self.real(end));
                Action::new(move |frame| {
                    let env = frame.env();
                    let values = frame.cx.real_range(from.get(&env), to.get(&env), by.get(&env));
                    turn.run_over(frame, slot, values.map(Val::from))
                })
            }
            _ => {
                let ends = ends.each_ref().map(|end| self.value(end));
                Action::new(move |frame| {
                    let [from, to, by] = ends.each_ref().map(|end| end.owned(&frame.env()));
                    turn.run_over(frame, slot, frame.cx.number_range(from, to, by))
                })
            }
        }
    }
}

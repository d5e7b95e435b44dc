//! Statements and blocks of them.

use express_codegen::ir::{Expr, Statement};

use crate::builder::Builder;
use crate::frame::{Frame, RESULT};

/// What is to run after a statement.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Flow {
    Next,
    Skip,
    Escape,
    Return,
}

type Run = Box<dyn Fn(&mut Frame<'_, '_>) -> Flow + Send + Sync>;

/// A built statement.
pub(crate) struct Action(Run);

impl Action {
    pub fn new(run: impl Fn(&mut Frame<'_, '_>) -> Flow + Send + Sync + 'static) -> Self {
        Self(Box::new(run))
    }

    /// A statement that the next one always follows.
    pub fn plain(run: impl Fn(&mut Frame<'_, '_>) + Send + Sync + 'static) -> Self {
        Self::new(move |frame| {
            run(frame);
            Flow::Next
        })
    }
}

pub(crate) struct Block(pub Vec<Action>);

impl Block {
    #[inline]
    pub fn run(&self, frame: &mut Frame<'_, '_>) -> Flow {
        for action in &self.0 {
            let flow = action.0(frame);
            if flow != Flow::Next {
                return flow;
            }
        }
        Flow::Next
    }
}

impl Builder {
    pub fn block(&mut self, block: &'static [Statement]) -> Block {
        Block(block.iter().map(|statement| self.statement(statement)).collect())
    }

    pub fn statement(&mut self, statement: &'static Statement) -> Action {
        match statement {
            Statement::Let(variable, value) => self.set(*variable, value),
            Statement::Assign(target, value) => self.assignment(target, value),
            Statement::Grow(variable, added, is_one) => self.growth(*variable, added, *is_one),
            Statement::If(condition, then, otherwise) => self.branch(condition, then, otherwise),
            Statement::Case { selector, matching, actions, otherwise } => {
                self.case(selector, *matching, actions, otherwise)
            }
            Statement::Repeat { range, while_condition, until_condition, body } => {
                let turn = self.turn(while_condition.as_ref(), body, until_condition.as_ref());
                match range {
                    Some((variable, ends)) => self.counted_loop(*variable, ends, turn),
                    None => turn.into_loop(),
                }
            }
            Statement::Call(procedure, args) => self.procedure_call(*procedure, args),
            Statement::Insert([list, member, after]) => self.insertion(list, member, after),
            Statement::Remove([list, position]) => self.removal(list, position),
            Statement::Return(Some(value)) => self.return_value(value),
            Statement::Return(None) => Action::new(|_| Flow::Return),
            Statement::Escape => Action::new(|_| Flow::Escape),
            Statement::Skip => Action::new(|_| Flow::Skip),
        }
    }

    fn return_value(&mut self, value: &'static Expr) -> Action {
        let value = self.value(value);
        Action::new(move |frame| {
            frame.slots[RESULT] = value.owned(&frame.env());
            Flow::Return
        })
    }
}

//! The statements that change a variable.

use express_codegen::ir::{Expr, Op, Storage};
use express_codegen::model::{AttributeId, VariableId};
use express_runtime::eval::{Int, Step, Val};

use crate::builder::Builder;
use crate::code::{Scalar, Value};
use crate::frame::{Env, Frame, Slot};
use crate::statements::Action;

/// Paths of up to this many qualifiers are evaluated on the stack.
const SHORT_PATH: usize = 4;

/// One qualifier on the left of `:=`.
enum Qualifier {
    Index(Scalar<Int>),
    Range(Scalar<Int>, Scalar<Int>),
    Attribute(&'static [AttributeId]),
}

/// A variable, or a part of one.
pub(crate) struct Target {
    slot: Slot,
    storage: Storage,
    path: Vec<Qualifier>,
}

impl Qualifier {
    fn step(&self, env: &Env<'_, '_>) -> Step {
        match self {
            Self::Index(index) => Step::Index(index.get(env)),
            Self::Range(from, to) => Step::Range(from.get(env), to.get(env)),
            Self::Attribute(candidates) => Step::Attribute(candidates),
        }
    }
}

impl Target {
    /// Evaluates the qualifiers, then `value`, and puts that there.
    pub fn store<'m>(
        &self,
        frame: &mut Frame<'_, 'm>,
        value: impl FnOnce(&Env<'_, 'm>) -> Val<'m>,
    ) {
        let env = frame.env();
        let mut short = [Step::Index(Int::UNSET); SHORT_PATH];
        let mut long = Vec::new();
        let steps = short.get_mut(..self.path.len()).unwrap_or_else(|| {
            long.resize(self.path.len(), Step::Index(Int::UNSET));
            &mut long
        });
        for (step, qualifier) in steps.iter_mut().zip(&self.path) {
            *step = qualifier.step(&env);
        }
        let value = value(&env);
        let value = match self.storage {
            Storage::Logical => value.as_logical().into(),
            Storage::Int => value.int().into(),
            Storage::Real => value.real().into(),
            Storage::Val => value,
        };
        frame.slots[self.slot].assign(frame.cx, steps, value);
    }
}

impl Builder {
    pub fn set(&mut self, variable: VariableId, value: &'static Expr) -> Action {
        let value = self.value(value);
        let slot = self.slot(variable);
        Action::plain(move |frame| frame.slots[slot] = value.owned(&frame.env()))
    }

    pub fn assignment(&mut self, target: &'static Expr, value: &'static Expr) -> Action {
        if let Op::Variable(variable) = target.op {
            return self.set(variable, value);
        }
        let value = self.value(value);
        let target = self.target(target);
        Action::plain(move |frame| target.store(frame, |env| value.owned(env)))
    }

    pub fn growth(
        &mut self,
        variable: VariableId,
        added: &'static Expr,
        is_one_member: bool,
    ) -> Action {
        let slot = self.slot(variable);
        let added = self.value(added);
        if is_one_member {
            return Action::plain(move |frame| {
                let member = added.owned(&frame.env());
                frame.slots[slot].append(member);
            });
        }
        Action::plain(move |frame| {
            let other = added.owned(&frame.env());
            frame.slots[slot].add(frame.cx, other);
        })
    }

    pub fn target(&mut self, place: &'static Expr) -> Target {
        if let Op::Variable(variable) = place.op {
            let storage = self.model.storage(&self.model[variable].ty);
            return Target { slot: self.slot(variable), storage, path: Vec::new() };
        }
        let mut target = self.target(&place.args[0]);
        match (&place.op, &place.args[1..]) {
            (Op::Attribute(candidates), _) => target.path.push(Qualifier::Attribute(candidates)),
            (Op::Index, [index]) => target.path.push(Qualifier::Index(self.int(index))),
            (Op::Index, [from, to]) => {
                target.path.push(Qualifier::Range(self.int(from), self.int(to)));
            }
            _ => {}
        }
        target
    }

    pub fn insertion(
        &mut self,
        list: &'static Expr,
        member: &'static Expr,
        after: &'static Expr,
    ) -> Action {
        let member = self.value(member);
        let after = self.int(after);
        self.change(list, member, after, |list, member, after| list.insert(member, after))
    }

    pub fn removal(&mut self, list: &'static Expr, position: &'static Expr) -> Action {
        let position = self.int(position);
        self.change(list, Value::unset(), position, |list, _, position| list.remove(position))
    }

    /// Applies `edit` to the list at `place`: in place, if that is a whole variable.
    fn change(
        &mut self,
        place: &'static Expr,
        member: Value,
        position: Scalar<Int>,
        edit: for<'m> fn(&mut Val<'m>, Val<'m>, Int),
    ) -> Action {
        if let Op::Variable(variable) = place.op {
            let slot = self.slot(variable);
            return Action::plain(move |frame| {
                let member = member.owned(&frame.env());
                let position = position.get(&frame.env());
                edit(&mut frame.slots[slot], member, position);
            });
        }
        let before = self.value(place);
        let target = self.target(place);
        Action::plain(move |frame| {
            let env = frame.env();
            let mut list = before.owned(&env);
            edit(&mut list, member.owned(&env), position.get(&env));
            target.store(frame, |_| list);
        })
    }
}

//! Functions, procedures and constants, and calls of them.

use std::mem::take;

use express_codegen::ir::Expr;
use express_codegen::model::{Ancestry, Function, FunctionId};
use express_runtime::eval::{self, Context, Site, Val};

use crate::assignments::Target;
use crate::builder::Builder;
use crate::code::{Code, Value};
use crate::frame::{Env, Frame, RESULT, Slot, with_slots};
use crate::program::Program;
use crate::shortcuts::new_site;
use crate::statements::{Action, Block};

const FIRST_PARAMETER: Slot = RESULT + 1;

/// A built function, procedure or constant.
pub(crate) struct Algorithm {
    slot_count: usize,
    /// Gives array parameters their indexes, which may depend on other parameters.
    prologue: Block,
    body: Block,
    /// Its calls count toward the limit on depth.
    is_guarded: bool,
    /// Where its results are remembered, if they are.
    site: &'static Site,
    ancestry: &'static Option<Ancestry>,
}

impl Algorithm {
    pub fn new(program: &'static Program, function: &'static Function) -> Self {
        let model = program.model;
        let mut builder = Builder::new(program, Some(function));
        for &variable in function.parameters.iter().chain(&function.captures) {
            builder.slot(variable);
        }
        let reindexed = function.reindexed.iter();
        let prologue = reindexed.map(|(parameter, value)| builder.set(*parameter, value)).collect();
        let body = builder.block(&function.body);
        Self {
            slot_count: builder.slot_count(),
            prologue: Block(prologue),
            body,
            site: new_site(),
            ancestry: &function.ancestry,
            is_guarded: function.is_recursive && !model.is_recalled(function),
        }
    }

    /// Runs it on slots that hold its arguments. A function that ends without RETURN gives `?`.
    fn run<'m>(&self, cx: &Context<'m>, slots: &mut [Val<'m>]) -> Val<'m> {
        let mut frame = Frame { cx, slots, this: &Val::UNSET };
        self.prologue.run(&mut frame);
        if !self.is_guarded {
            self.body.run(&mut frame);
        } else if let Some(_level) = cx.enter() {
            self.body.run(&mut frame);
        }
        take(&mut slots[RESULT])
    }
}

/// One place that calls an algorithm.
struct Call {
    program: &'static Program,
    callee: FunctionId,
    /// For the parameters, and then for the outer variables that the callee uses.
    arguments: Vec<Value>,
}

impl Call {
    #[inline]
    fn pass<'m>(&self, env: &Env<'_, 'm>, slots: &mut [Val<'m>]) {
        for (slot, argument) in slots[FIRST_PARAMETER..].iter_mut().zip(&self.arguments) {
            *slot = argument.owned(env);
        }
    }

    fn result<'m>(&self, env: &Env<'_, 'm>) -> Val<'m> {
        let algorithm = self.program.algorithm(self.callee);
        with_slots(algorithm.slot_count, |slots| {
            self.pass(env, slots);
            algorithm.run(env.cx, slots)
        })
    }

    fn remembered_result<'m>(&self, env: &Env<'_, 'm>) -> Val<'m> {
        let algorithm = self.program.algorithm(self.callee);
        let argument = self.arguments[0].read(env);
        let compute = &|| {
            with_slots(algorithm.slot_count, |slots| {
                slots[FIRST_PARAMETER] = Val::clone(&argument);
                algorithm.run(env.cx, slots)
            })
        };
        match algorithm.ancestry {
            &Some(Ancestry { ref through, users, onward }) => {
                let ancestry = eval::Ancestry { through, users, onward };
                env.cx.by_ancestry(algorithm.site, &argument, ancestry, compute)
            }
            None => env.cx.by_instance(algorithm.site, &argument, compute),
        }
    }

    /// The result of a function of one or two entities, which the context may remember.
    fn recalled_result<'m>(&self, env: &Env<'_, 'm>) -> Val<'m> {
        let first = self.arguments[0].read(env);
        let second = self.arguments.get(1).map(|argument| argument.read(env));
        let compute = || {
            let algorithm = self.program.algorithm(self.callee);
            with_slots(algorithm.slot_count, |slots| {
                slots[FIRST_PARAMETER] = Val::clone(&first);
                if let Some(second) = &second {
                    slots[FIRST_PARAMETER + 1] = Val::clone(second);
                }
                algorithm.run(env.cx, slots)
            })
        };
        env.cx.recall(
            self.program.key_of(self.callee),
            [&first, second.as_ref().unwrap_or(&first)],
            &compute,
        )
    }
}

impl Builder {
    fn call(&mut self, callee: FunctionId, args: &'static [Expr]) -> Call {
        let arguments = args.iter().map(|arg| self.value(arg)).collect();
        Call { program: self.program, callee, arguments }
    }

    pub fn function_call(&mut self, callee: FunctionId, args: &'static [Expr]) -> Code {
        let call = self.call(callee, args);
        if self.model.is_recalled(&self.model[callee]) {
            Code::value(move |env| call.recalled_result(env))
        } else if self.model[callee].is_remembered {
            Code::value(move |env| call.remembered_result(env))
        } else if self.model.is_kept(&self.model[callee]) {
            let key = self.program.key_of(callee);
            Code::value(move |env| env.cx.constant(key, &|| call.result(env)))
        } else {
            Code::value(move |env| call.result(env))
        }
    }

    pub fn procedure_call(&mut self, callee: FunctionId, args: &'static [Expr]) -> Action {
        let procedure = &self.model[callee];
        let passed: Vec<_> = procedure.parameters.iter().chain(&procedure.captures).collect();
        let (args, places) = args.split_at(passed.len());
        let call = self.call(callee, args);
        // For each value that is handed back: its slot there, and where it goes here.
        let handed_back = self.model.outputs(procedure);
        let slots = (FIRST_PARAMETER..).zip(passed).filter(|(_, it)| handed_back.contains(it));
        let outputs: Vec<(Slot, Target)> =
            slots.zip(places).map(|((slot, _), place)| (slot, self.target(place))).collect();
        Action::plain(move |frame| {
            let algorithm = call.program.algorithm(callee);
            with_slots(algorithm.slot_count, |slots| {
                call.pass(&frame.env(), slots);
                algorithm.run(frame.cx, slots);
                for (slot, target) in &outputs {
                    target.store(frame, |_| take(&mut slots[*slot]));
                }
            });
        })
    }
}

//! A schema's code. Each piece is built when it first runs, since a model needs few of them.

use std::sync::OnceLock;

use express_codegen::internal::Place;
use express_codegen::ir::{Expr, Op, Statement};
use express_codegen::model::{AttributeKind, FunctionId, Model};
use express_runtime::dictionary::Handle;
use express_runtime::eval::{self, Context, Interpreted, Val};

use crate::builder::Builder;
use crate::calls::Algorithm;
use crate::code::Value;
use crate::frame::{Env, Frame, with_slots};
use crate::statements::Block;

pub(crate) struct Program {
    pub model: &'static Model,
    /// By [`FunctionId`].
    algorithms: Vec<OnceLock<Algorithm>>,
    /// It runs in one context with the code of the model's own schema.
    is_guest: bool,
}

/// A rule, a derived attribute or a bound, as the dictionary calls it.
struct Entry {
    program: &'static Program,
    /// What a global rule runs first.
    statements: &'static [Statement],
    result: &'static Expr,
    built: OnceLock<Built>,
}

struct Built {
    slot_count: usize,
    statements: Block,
    result: Value,
}

impl Program {
    pub fn new(model: &'static Model, is_guest: bool) -> &'static Self {
        let algorithms = model.functions.iter().map(|_| OnceLock::new()).collect();
        Box::leak(Box::new(Self { model, algorithms, is_guest }))
    }

    /// The id under which a context remembers the results of a function. A guest counts from the
    /// other end, so that its results are not taken for those of the schema's functions.
    #[inline]
    pub fn key_of(&self, id: FunctionId) -> FunctionId {
        if self.is_guest { FunctionId(u16::MAX - id.0) } else { id }
    }

    #[inline]
    pub fn algorithm(&'static self, id: FunctionId) -> &'static Algorithm {
        self.algorithms[usize::from(id.0)].get_or_init(|| Algorithm::new(self, &self.model[id]))
    }

    /// The code for a place in the dictionary, unless only its fingerprint is known.
    pub fn handle(&'static self, place: Place) -> Option<Handle> {
        let model = self.model;
        let mut statements: &[Statement] = &[];
        let result = match place {
            Place::EntityRule(id, at) => &model[id].rules[at].condition,
            Place::TypeRule(id, at) => &model[id].rules[at].condition,
            Place::GlobalRule(index, at) => {
                statements = &model.global_rules[index].body;
                &model.global_rules[index].rules[at].condition
            }
            Place::Derived(id) => match &model[id].kind {
                AttributeKind::Derived(value) => value,
                _ => return None,
            },
            Place::Bound(id) => &model[id],
        };
        if matches!(result.op, Op::Opaque(..)) {
            return None;
        }
        let entry = Entry { program: self, statements, result, built: OnceLock::new() };
        let code = eval::Code::Interpreted(Box::leak(Box::new(entry)));
        Some(Box::leak(Box::new(code)))
    }
}

impl Entry {
    fn build(&self) -> Built {
        let mut builder = Builder::new(self.program, None);
        let result = builder.value(self.result);
        // From the last to the first, so that a population that nothing uses is never gathered.
        let mut actions = Vec::new();
        for statement in self.statements.iter().rev() {
            match statement {
                Statement::Let(variable, Expr { op: Op::Population(_), .. })
                    if !builder.has_met(*variable) => {}
                _ => actions.push(builder.statement(statement)),
            }
        }
        actions.reverse();
        Built { slot_count: builder.slot_count(), statements: Block(actions), result }
    }
}

impl Interpreted for Entry {
    fn run<'m>(&self, cx: &Context<'m>, this: &Val<'m>) -> Val<'m> {
        let built = self.built.get_or_init(|| self.build());
        let has_variables = built.slot_count > 1;
        if !has_variables && built.statements.0.is_empty() {
            return built.result.owned(&Env::new(cx, &[], this));
        }
        with_slots(built.slot_count, |slots| {
            let mut frame = Frame { cx, slots, this };
            built.statements.run(&mut frame);
            built.result.owned(&frame.env())
        })
    }
}

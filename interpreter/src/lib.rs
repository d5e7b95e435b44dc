#![doc = include_str!("../README.md")]

mod assignments;
mod builder;
mod builtins;
mod calls;
mod code;
mod control;
mod convert;
mod expressions;
mod frame;
mod operators;
mod program;
mod rules;
mod shortcuts;
mod statements;
mod views;

use std::path::Path;

pub use express_codegen::{Compiled, Compiler, Error, Source};
pub use express_runtime as runtime;
use express_runtime::Schema;

use program::Program;
#[doc(hidden)]
pub use rules::link_rules;

/// Reads and checks the schema in a `.exp` file, and [links](link) it.
pub fn load(path: impl AsRef<Path>) -> Result<&'static Schema, Error> {
    let compiled = Compiler::new().file(path.as_ref()).compile()?;
    Ok(link(compiled))
}

/// The schema with rules and derived attributes that run. Its memory is never freed.
///
/// Code that [`Compiler::skip_rule`] left out, or that [`Compiler::base_dictionary`] does not
/// have, is reported as unevaluated.
pub fn link(compiled: Compiled) -> &'static Schema {
    let compiled: &'static Compiled = Box::leak(Box::new(compiled));
    let program = Program::new(compiled.code(), false);
    compiled.linked_dictionary(&|place| program.handle(place))
}

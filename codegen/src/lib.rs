#![doc = include_str!("../README.md")]

mod cache;
mod check;
mod compiled;
mod compiler;
#[doc(hidden)]
pub mod describe;
mod emit;
mod error;
mod fingerprint;
mod include;
mod inherit;
#[doc(hidden)]
pub mod ir;
mod kept;
mod lower;
mod meaning;
#[doc(hidden)]
pub mod model;
mod offenders;
mod optimise;
mod output;
mod python;
mod resolve;
mod rules;
#[doc(hidden)]
pub mod rust;
mod skeleton;
mod spellings;
mod ty;

pub use compiled::Compiled;
pub use compiler::Compiler;
pub use error::Error;
pub use express_parser::{Diagnostic, Severity, Source};

/// What `expressc` and its build tasks need beyond the stable interface. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cache::Cache;
    pub use crate::lower::Place;
    pub use crate::output::manifest::{Runtime, is_in_copy};
    pub use crate::output::sync::Changes;
    pub use crate::output::xml::XmlSupport;
    pub use crate::python::names::{METHODS as PYTHON_METHODS, attribute as python_attribute};
    pub use crate::rules::{RuleSources, Rules, schemas_needed};
    pub use crate::spellings::{Spelling, Spellings};
}

//! What compiled rules and functions compute with.
//!
//! Compiled code takes and gives numbers, logicals and [`Val`]s, which can hold anything, as an
//! attribute in a damaged file can. Call it inside
//! [`Store::evaluate`](crate::Store::evaluate).
//!
//! The operators that generated code calls are hidden from these docs; they may change in any release.
#![allow(
    clippy::should_implement_trait,
    reason = "EXPRESS's operators take a context, or give three values"
)]

mod aggregate;
mod alike;
mod ancestry;
mod arithmetic;
mod assign;
mod attribute;
mod blame;
mod code;
mod collection;
mod compare;
mod connectives;
mod construct;
mod content;
mod context;
mod distinct;
mod effort;
mod format;
mod guard;
mod instance;
mod join;
mod keep;
mod number;
mod recent;
mod shortcuts;
mod stop;
mod text;
mod types;
mod val;
#[doc(hidden)]
#[allow(missing_docs, reason = "a contract with generated code, not with users")]
pub mod view;

pub use crate::store::Logical;
#[doc(hidden)]
pub use ancestry::Ancestry;
#[doc(hidden)]
pub use assign::Step;
pub(crate) use blame::{Blamed, Offender};
#[doc(hidden)]
pub use code::{Code, Interpreted};
pub use context::Context;
pub(crate) use context::Read;
pub use number::{Int, Real};
#[doc(hidden)]
pub use shortcuts::Site;
pub(crate) use stop::Stop;
pub(crate) use val::Data;
pub use val::Val;

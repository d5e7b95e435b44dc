#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod atomic;
#[doc(hidden)]
pub mod clock;
pub mod dictionary;
mod error;
pub mod eval;
pub mod files;
#[doc(hidden)]
pub mod packed;
mod parallel;
mod part21;
mod removal;
#[cfg(feature = "source")]
#[doc(hidden)]
pub mod source;
mod store;
#[cfg(feature = "suggest")]
#[doc(hidden)]
pub mod suggest;
#[doc(hidden)]
pub mod text;
mod typed;
mod validate;

pub use dictionary::Schema;
pub use error::{Error, ErrorKind, Result};
pub use part21::{Encoding, Reader, ShortNames, file_schemas};
pub use removal::IfInvalid;
pub use store::{Binary, Copies, Instance, List, Logical, Number, OwnedValue, Store, Typed, Value};
pub use typed::field::IntoField;
pub use typed::{Entity, Enumeration, Generated, Instantiable, Is, Model, Ref, Selects, View};
pub use validate::{Finding, FindingKind, Validator};

/// The contract between the generator and this crate. It may change in any release, which is why
/// a generated crate depends on one exact version.
#[doc(hidden)]
pub mod support {
    pub use crate::parallel::{on_workers, thread_count};
    pub use crate::part21::header::{names_in, schema_name_in};
    pub use crate::part21::schema_identifiers;
    pub use crate::part21::time_stamp::in_utc;
    pub use crate::removal::unused::find_unused;
    pub use crate::store::draft::{Reserved, StoreDraft, ValueDraft};
    pub use crate::store::export;
    pub use crate::store::graph::Leaf;
    pub use crate::store::syntax::is_too_large;
    pub use crate::store::{Builder, Origin};
    pub use crate::typed::argument::*;
    pub use crate::typed::convert::*;
    pub use crate::typed::field::Newtype;
    pub use crate::typed::row::{GROUP, Row};
    pub use crate::typed::select::*;
    pub use crate::validate::clauses::{Clause, check_clauses};
    pub use crate::validate::explain::list_offenders;
    #[cfg(feature = "serde")]
    pub use crate::validate::json::FindingJson;
}

#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod archive;
mod binding;
mod config;
mod escape;
mod header;
mod open;
mod read;
mod shape;
mod vocabulary;
mod write;
mod xsd;

pub use binding::Binding;
pub use config::Config;
#[doc(hidden)]
pub use config::{Departure, Placement};
pub use open::open;
pub use read::{Reader, SchemaNamer, file_schemas, is_model, is_xml, schema_identifiers};
pub use write::Warning;

/// This crate's own files, for the generator to copy beside a crate that it writes.
#[cfg(feature = "source")]
#[doc(hidden)]
pub static SOURCE: express_runtime::source::CrateSource = express_runtime::own_source!();

//! ISO 10303-21, the clear-text exchange file.
//!
//! Reading goes from `split` (pieces) through `lines` (no line breaks), `tokens`, `values` and
//! `parser` (records) to `join` (one store). `read` drives them.

mod encoding;
pub(crate) mod header;
mod join;
mod lines;
mod names;
mod parser;
mod piece;
mod read;
mod recovery;
mod scan;
mod short_names;
mod sniff;
mod split;
mod string;
pub(crate) mod time_stamp;
mod tokens;
mod values;
mod write;

pub use encoding::Encoding;
pub use read::{Reader, file_schemas, schema_identifiers};
pub use short_names::ShortNames;

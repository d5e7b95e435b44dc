//! Puts generated code where it is used: in a crate's folder, or in `OUT_DIR`.

mod build_script;
mod copy;
pub(crate) mod manifest;
pub(crate) mod sync;
pub(crate) mod xml;

/// Paths, relative and with `/`, and contents.
pub(crate) type Files = std::collections::BTreeMap<String, String>;

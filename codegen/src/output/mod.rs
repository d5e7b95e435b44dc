//! Puts generated code where it is used: in a crate's folder, in `OUT_DIR`, or in the cache.

mod build_script;
pub(crate) mod manifest;
pub(crate) mod sync;
pub(crate) mod validator;

/// Paths, relative and with `/`, and contents.
pub(crate) type Files = std::collections::BTreeMap<String, String>;

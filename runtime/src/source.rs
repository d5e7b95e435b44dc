//! This crate's own files, so that a generated crate builds with no registry and no checkout.

pub use include_dir::{self, Dir};

/// A crate to copy beside a generated one.
#[derive(Clone, Copy, Debug)]
pub struct CrateSource {
    /// The name that it has in code and manifests.
    pub name: &'static str,
    /// Its folder `src`.
    pub code: Option<&'static Dir<'static>>,
    /// The path and content of each further file.
    pub files: &'static [(&'static str, &'static str)],
    /// Its `Cargo.toml`, which names the crates that the copy needs.
    pub manifest: &'static str,
}

/// The [`CrateSource`] of the crate that calls it.
#[doc(hidden)]
#[macro_export]
macro_rules! own_source {
    () => {{
        use $crate::source::{CrateSource, include_dir};
        CrateSource {
            name: env!("CARGO_PKG_NAME"),
            code: Some(&include_dir::include_dir!("$CARGO_MANIFEST_DIR/src")),
            files: &[("README.md", include_str!("../README.md"))],
            manifest: include_str!("../Cargo.toml"),
        }
    }};
}

/// This crate.
pub static SOURCE: CrateSource = own_source!();

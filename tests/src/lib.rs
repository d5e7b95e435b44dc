//! The pages of the manual, so that their Rust blocks are compiled as doc tests. See `build.rs`.

#[cfg(doctest)]
include!(concat!(env!("OUT_DIR"), "/manual.rs"));

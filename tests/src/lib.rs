//! The examples in the manual, compiled as doc tests.

#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/library.md")]
#[cfg(doctest)]
pub struct Manual;

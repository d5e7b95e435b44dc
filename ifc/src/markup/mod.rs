//! Reads the XML files that people state requirements in.
#![cfg_attr(not(feature = "ids"), allow(dead_code, reason = "only an IDS has text"))]

mod decode;
mod element;
mod problem;

pub(crate) use decode::decode;
pub(crate) use element::Element;
pub use problem::Problem;
pub(crate) use problem::{Place, printable};

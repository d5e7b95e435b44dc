//! Writing Rust, whatever it is generated from: choosing names, and laying out tokens as text.

mod layout;
mod line;
pub mod names;

pub use layout::{Style, docs, format};

//! A module for each command, with its arguments and the calls that it makes.

pub mod check;
pub mod concepts;
pub mod convert;
pub mod diff;
pub mod doc;
pub mod dump;
pub mod generate;
pub mod generate_sets;
pub mod ids;
pub mod migrate;
pub mod show;
pub mod validate;
pub mod xsd;

//! What the tests and the conformance run share, such as seeded instances of any schema.

mod links;
mod mutate;
mod sample;
pub mod unaccounted;

pub use links::dead_links;
pub use sample::Sampler;

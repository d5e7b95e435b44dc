//! Checks a model against the concepts of a model view, given in mvdXML.
//!
//! ```no_run
//! use express_ifc::concepts::{Concepts, ModelView};
//!
//! # fn check(model: &express_runtime::Store) -> Result<(), Box<dyn std::error::Error>> {
//! let view = ModelView::open("handover.mvdxml")?;
//! let concepts = Concepts::new(&view, model.schema());
//! for verdict in concepts.check(model).verdicts() {
//!     if verdict.met() != Some(true) {
//!         let concept = verdict.concept().name();
//!         println!("{:?}: {concept}: {}", verdict.instance(), verdict.message());
//!     }
//! }
//! # Ok(())
//! # }
//! ```

mod concept;
mod matching;
mod message;
mod mvdxml;
mod requirement;
mod run;

pub use crate::markup::Problem;
pub use concept::{Concept, Concepts};
pub use mvdxml::{Exchange, ModelView};
pub use requirement::Requirement;
pub use run::{Run, Verdict};

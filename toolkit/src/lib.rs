#![doc = include_str!("../README.md")]

#[macro_use]
mod error;

mod baseline;
mod checks;
mod csv;
mod host;
mod model;
mod report;
mod schema;
mod schemas;
mod terminal;

pub use baseline::{Baseline, BaselineCounts};
pub use checks::{Batch, Checks, IdsFile, ModelView, RuleFile, TemplateFile};
pub use error::{Error, ErrorKind, Outcome, Result};
pub use express_diff as diff;
pub use express_diff::Diff;
pub use express_diff::migrate::{Mapping, Report as MigrationReport};
pub use express_ifc as ifc;
pub use express_parser::{Diagnostic, Severity};
pub use express_runtime as runtime;
pub use express_runtime::{Encoding, Finding, FindingKind};
pub use host::{Host, Notice, System};
pub use model::{DumpFormat, DumpOptions, Input, Model, ModelFormat, Output, ReadOptions};
pub use report::{FileReport, Format, Printer, Report, SpecificationReport};
pub use schema::{Comparison, Page, Schema, SetDiff};
pub use schemas::{CrateOptions, SchemaSpec, Schemas, SiteOptions};

/// What the command line and the Python module share with this crate. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use express_codegen::internal::{PYTHON_METHODS, python_attribute};
    pub use express_diff::count;

    pub use crate::terminal::{lines, shown};

    /// Writes a file, which keeps its old content unless all goes well.
    pub fn save(
        schemas: &crate::Schemas,
        path: &std::path::Path,
        content: &[u8],
    ) -> crate::Result<()> {
        let saved = schemas.files().save(path, |out| out.write_all(content));
        saved.map_err(crate::Error::in_file(path))
    }
}

/// A schema's description with its rules, as the other crates take it.
type Dictionary = &'static express_runtime::Schema;

/// No value here is left half changed by a panic, so a lock stays usable after one.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

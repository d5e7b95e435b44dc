//! From one schema to another: what changed, and a model carried across.

use std::path::PathBuf;

use express_toolkit::Comparison;
use pyo3::prelude::*;

use crate::arguments::Several;
use crate::error::{Error, Result};
use crate::file::{Contents, File};
use crate::host::detached;
use crate::schema::SchemaArgument;

/// A diff in each of its formats. Python gets it as a dict.
#[derive(IntoPyObject)]
pub struct Rendered {
    text: String,
    json: String,
    markdown: String,
    /// A diff of property sets has none.
    html: Option<String>,
    can_break_files: bool,
    can_break_rust: bool,
}

#[pyfunction]
pub fn diff(
    py: Python<'_>,
    old: SchemaArgument,
    new: SchemaArgument,
    entity: Option<&str>,
    impact: Option<&File>,
    property_sets: bool,
) -> Result<Rendered> {
    if property_sets && impact.is_some() {
        return Err(Error::wrong_value("`impact` is for declarations, not property sets".into()));
    }
    let model = impact.map(File::snapshot);
    detached(py, |schemas| {
        let (old, new) = (old.get(schemas)?, new.get(schemas)?);
        let comparison = entity.into_iter().fold(old.compare(&new), Comparison::entity);
        if property_sets {
            return comparison.property_sets().map(|diff| Rendered {
                text: diff.to_string(),
                json: diff.to_json(),
                markdown: diff.to_markdown(),
                html: None,
                can_break_files: diff.can_break_files(),
                can_break_rust: diff.can_break_rust(),
            });
        }
        let diff =
            model.as_deref().into_iter().fold(comparison, Comparison::impact).declarations()?;
        Ok(Rendered {
            text: diff.to_string(),
            json: diff.to_json(),
            markdown: diff.to_markdown(),
            html: Some(diff.to_html()),
            can_break_files: diff.can_break_files(),
            can_break_rust: diff.can_break_rust(),
        })
    })
}

/// The new model, and the report as text and as JSON.
#[pyfunction]
pub fn migrate(
    py: Python<'_>,
    file: &File,
    to: SchemaArgument,
    mappings: Several<PathBuf>,
) -> Result<(Contents, String, String)> {
    let model = file.snapshot();
    detached(py, |schemas| {
        let mappings: Vec<_> = mappings
            .iter()
            .map(|path| schemas.mapping(path))
            .collect::<express_toolkit::Result<_>>()?;
        let (migrated, report) = model.migrate_with(&to.get(schemas)?, mappings)?;
        Ok((migrated.into(), report.to_string(), report.to_json()))
    })
}

//! A user's own templates of property sets.

use std::path::PathBuf;

use express_ifc::templates::Templates;
use express_runtime::Store;

use crate::schemas::{BUILT_IN, Network};
use crate::terminal::shown;
use crate::{Dictionary, Error, Input, ReadOptions, Result, Schema, Schemas};

/// How many of a file's slips a check warns of.
const SHOWN_SLIPS: usize = 20;

/// Templates are instances of IFC4 or later, whatever version they are for. The newest reads them all.
pub(crate) static TEMPLATE_SCHEMA: Dictionary = BUILT_IN[BUILT_IN.len() - 1];

/// An IFC file with templates of property sets, from [`Schemas::templates`].
#[derive(Debug)]
pub struct TemplateFile {
    name: PathBuf,
    content: Store,
}

impl Schemas {
    /// Reads a file of templates, in any format that a model may have. The schema in `options` is not used.
    pub fn templates(
        &self,
        input: impl Into<Input>,
        options: &ReadOptions,
    ) -> Result<TemplateFile> {
        let input = input.into();
        let name = input.name.clone();
        let content = input.open(self.files()).and_then(|it| it.read(TEMPLATE_SCHEMA, 1, options));
        let file = TemplateFile { content: content.map_err(|cause| unusable(&name, cause))?, name };
        // What is wrong for every version is said before any model is read.
        file.read(TEMPLATE_SCHEMA)?;
        Ok(file)
    }
}

/// A fault in the templates keeps the check from running, and is no fault of a model.
fn unusable(name: &std::path::Path, cause: impl std::fmt::Display) -> Error {
    Error::other(format!("the templates in {}: {cause}", shown(name)))
}

impl TemplateFile {
    fn read(&self, schema: Dictionary) -> Result<Templates> {
        Templates::read(&self.content, schema).map_err(|cause| unusable(&self.name, cause))
    }

    /// Its templates for `schema`, with a warning for each of the first `most_slips` slips.
    pub(crate) fn for_schema(&self, schema: &Schema, most_slips: usize) -> Result<Templates> {
        let templates = self.read(schema.dictionary)?;
        let file = shown(&self.name);
        for slip in templates.slips().iter().take(most_slips) {
            schema.schemas.warn(format_args!("{file}: {slip}"));
        }
        if let Some(more @ 1..) = templates.slips().len().checked_sub(most_slips) {
            let message = format!("{file}: and {more} more slips, which `generate-sets` lists");
            schema.schemas.warn(message);
        }
        Ok(templates)
    }
}

/// The standard templates of `schema`, with those of `files` over them.
pub(super) fn joined(files: &[TemplateFile], schema: &Schema) -> Result<Templates> {
    let mut own = Templates::default();
    for file in files {
        own.extend(file.for_schema(schema, SHOWN_SLIPS)?);
    }
    let mut all = match schema.standard_sets(Network::Allowed) {
        // The user has brought the standard sets of a version that has none here.
        Err(_) if own.has_standard_set() => Templates::default(),
        standard => standard?,
    };
    all.extend(own);
    Ok(all)
}

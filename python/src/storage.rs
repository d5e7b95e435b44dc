//! Makes, opens and writes models.

use std::path::PathBuf;

use express_toolkit::ifc::compat;
use express_toolkit::internal::count;
use express_toolkit::runtime::support::export;
use express_toolkit::{Encoding, Input, Model, ModelFormat, Output, ReadOptions};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::Object;
use crate::error::{Error, Result};
use crate::file::{Contents, File};
use crate::host::{detached, notify};
use crate::schema::SchemaArgument;

/// What messages call a model that no file holds.
const UNNAMED: &str = "model";

/// A model without instances, of `schema` or else of IFC in this `version`.
#[pyfunction]
pub fn empty(
    py: Python<'_>,
    schema: Option<SchemaArgument>,
    version: Option<[u32; 4]>,
) -> Result<Contents> {
    let name = version.map_or(compat::USUAL_SCHEMA.to_owned(), compat::schema_of_version);
    let schema = schema.unwrap_or(SchemaArgument::NameOrPath(name.into()));
    detached(py, |schemas| Ok(Model::new(UNNAMED, &schema.get(schemas)?).into()))
}

/// The model in `source`, which is a path, or else the bytes of a file.
#[pyfunction]
pub fn read(
    source: &Object<'_>,
    schema: Option<SchemaArgument>,
    encoding: Option<&str>,
    short_names: Option<PathBuf>,
    discard_unreadable: bool,
) -> Result<Contents> {
    let input = match source.cast::<PyBytes>() {
        Ok(content) => Input::bytes(UNNAMED, content.as_bytes()),
        Err(_) => source.extract::<PathBuf>()?.into(),
    };
    let mut options = ReadOptions::default();
    let encoding = encoding.map(str::parse::<Encoding>).transpose();
    options.encoding = encoding.map_err(|error| Error::wrong_value(error.to_string()))?;
    options.discard_unreadable = discard_unreadable;
    detached(source.py(), |schemas| {
        options.schema = schema.map(|it| it.get(schemas)).transpose()?;
        options.short_names = short_names.map(|it| schemas.short_names(it)).transpose()?;
        let model = schemas.open_with(input, &options)?;
        warn_if_damaged(&model);
        Ok(model.into())
    })
}

fn warn_if_damaged(model: &Model) {
    let mut faults = export::faults(model.store());
    let Some((line, cause)) = faults.next() else { return };
    let others = match faults.count() {
        0 => String::new(),
        more => format!("; `validate()` lists {}", count(more, "further fault")),
    };
    notify(&format!("{}: line {line}: {cause}{others}", model.name()));
}

/// Writes a model in the format of `extension`, or else of the path's own.
#[pyfunction]
pub fn write(
    py: Python<'_>,
    file: &File,
    path: PathBuf,
    extension: Option<&str>,
    config: Option<PathBuf>,
) -> Result<()> {
    let format = |extension: &str| {
        let known = ModelFormat::of(format!("{UNNAMED}.{}", extension.trim_start_matches('.')));
        known
            .map_err(|_| Error::wrong_value(format!("{extension:?} is the extension of no format")))
    };
    let (format, model) = (extension.map(format).transpose()?, file.snapshot());
    detached(py, |_| {
        let output = match format {
            Some(format) => Output::file_as(&path, format),
            None => Output::file(&path)?,
        };
        model.write(config.iter().try_fold(output, Output::xml_config)?)
    })
}

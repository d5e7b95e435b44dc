//! Schemas, and the classes that `expressc generate --lang python` writes for their declarations.

use std::path::PathBuf;

use express_toolkit::runtime::dictionary::{EntityId, TypeId};
use express_toolkit::runtime::suggest::hint;
use express_toolkit::{SchemaSpec, Schemas};
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::arguments::Several;
use crate::error::{Error, Result};
use crate::host::detached;
use crate::instance::Handle;
use crate::{Dictionary, Object};

/// A compiled schema: a built-in name, or files that are joined into one.
#[pyclass(frozen, module = "expressc")]
pub struct Schema(express_toolkit::Schema);

#[pymethods]
impl Schema {
    #[new]
    #[pyo3(signature = (source, *more, base=None, include=Several::default(), skip_rule=Several::default(), skip_faulty_rules=false))]
    fn new(
        py: Python<'_>,
        source: PathBuf,
        more: Vec<PathBuf>,
        base: Option<PathBuf>,
        include: Several<PathBuf>,
        skip_rule: Several<String>,
        skip_faulty_rules: bool,
    ) -> Result<Self> {
        let spec = more.iter().fold(SchemaSpec::from(source), SchemaSpec::and);
        let spec = base.iter().fold(spec, SchemaSpec::base).skip_faulty_rules(skip_faulty_rules);
        let spec = skip_rule.iter().fold(spec, SchemaSpec::skip_rule);
        detached(py, |schemas| include.iter().fold(schemas.clone(), Schemas::include).get(spec))
            .map(Self)
    }

    /// Its name after `SCHEMA`.
    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    fn __repr__(&self) -> String {
        format!("<expressc.Schema {}>", self.0.name())
    }
}

/// What an argument may give as a schema.
pub enum SchemaArgument {
    Compiled(Box<express_toolkit::Schema>),
    NameOrPath(PathBuf),
}

impl<'py> FromPyObject<'_, 'py> for SchemaArgument {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match object.cast::<Schema>() {
            Ok(schema) => Ok(Self::Compiled(Box::new(schema.get().0.clone()))),
            Err(_) => object.extract().map(Self::NameOrPath),
        }
    }
}

impl SchemaArgument {
    pub fn get(self, schemas: &Schemas) -> express_toolkit::Result<express_toolkit::Schema> {
        match self {
            Self::Compiled(schema) => Ok(*schema),
            Self::NameOrPath(path) => schemas.get(path),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Declaration {
    Entity(EntityId),
    Type(TypeId),
}

impl Declaration {
    /// What `wanted` stands for: a name in any letter case, or a generated class.
    pub fn find(schema: Dictionary, wanted: &Object<'_>) -> Result<Self> {
        if let Ok(name) = wanted.cast::<PyString>() {
            return Self::named(schema, name.to_str()?);
        }
        let (of_schema, name) = described_by(wanted)?;
        if !of_schema.eq_ignore_ascii_case(schema.name()) {
            let own = schema.name();
            let message = format!("this {name} is a class of {of_schema}, and the model is {own}");
            return Err(Error::wrong_value(message));
        }
        Self::named(schema, &name)
    }

    fn named(schema: Dictionary, name: &str) -> Result<Self> {
        let entity = schema.find_entity(name).map(Self::Entity);
        entity.or_else(|| schema.find_type(name).map(Self::Type)).ok_or_else(|| {
            let hint = hint(name, schema.entities.iter().map(|entity| entity.name));
            Error::not_found(format!("{} has no entity {name:?}{hint}", schema.name()))
        })
    }
}

/// The names of the schema and of the declaration that a generated class describes.
fn described_by(class: &Object<'_>) -> PyResult<(String, String)> {
    let names = class.getattr(intern!(class.py(), "_declaration")).and_then(|it| it.extract());
    names.map_err(|_| PyTypeError::new_err(format!("{class:?} is no entity's name or class")))
}

/// `isinstance`, for a generated class.
#[pyfunction]
pub fn is_instance(object: &Object<'_>, class: &Object<'_>) -> Result<bool> {
    let Ok(handle) = object.cast::<Handle>().map(Bound::get) else { return Ok(false) };
    let (of_schema, name) = described_by(class)?;
    let is_of_schema = of_schema.eq_ignore_ascii_case(handle.schema().name());
    Ok(is_of_schema && handle.view(|view| Ok(view.is_a(&name)))?)
}

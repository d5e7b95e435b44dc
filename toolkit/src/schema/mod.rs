//! A schema that has been loaded, and what can be done with it alone.

mod compare;
mod set_diff;
mod sets;
mod show;

use std::fmt;
use std::path::Path;

use express_codegen::internal::Changes;
use express_ifc::generate::Generator;
use express_runtime::suggest;
use express_xml::{Binding, Config};

use crate::terminal::shown;
use crate::{Dictionary, Error, Input, Result, SchemaSpec, Schemas, TemplateFile};
pub use compare::Comparison;
pub use set_diff::SetDiff;
pub use show::Page;

/// A schema, from [`Schemas::get`] or [`Model::schema`](crate::Model::schema).
#[derive(Clone)]
pub struct Schema {
    pub(crate) schemas: Schemas,
    pub(crate) spec: SchemaSpec,
    pub(crate) dictionary: Dictionary,
}

impl Schema {
    /// Its name after `SCHEMA`.
    pub fn name(&self) -> &str {
        self.dictionary.name()
    }

    /// Its entities, types and rules, as the other crates take them.
    pub fn dictionary(&self) -> &'static express_runtime::Schema {
        self.dictionary
    }

    /// Whether it stands over a [base](SchemaSpec::base).
    pub fn has_base(&self) -> bool {
        !self.spec.base.is_empty()
    }

    /// Its XSD, or only the part for the entity or type called `name`.
    ///
    /// `config` is a configuration file of ISO 10303-28. Without one, IFC is bound as ifcXML is,
    /// and another schema with an element for each attribute.
    pub fn xsd(&self, name: Option<&str>, config: Option<Input>) -> Result<String> {
        let binding = self.binding(config)?;
        let Some(name) = name else { return Ok(binding.xsd()) };
        binding.xsd_fragment(name).ok_or_else(|| {
            let types = self.dictionary.types.iter().map(|ty| ty.name);
            let hint = suggest::hint(name, self.entity_names().chain(types));
            Error::other(format!("{} has no entity or type called `{name}`{hint}", self.name()))
        })
    }

    /// The Rust name of the crate that `expressc` generates for it, such as `express_ifc4x3`.
    pub fn crate_name(&self) -> String {
        format!(
            "express_{}",
            self.name().split('_').next().unwrap_or_default().to_ascii_lowercase()
        )
    }

    /// Writes a Rust module with a type for each of `templates`, and returns how many there are.
    ///
    /// `schema_crate` is the Rust path of this schema's code. The folder is on the disk, whatever the host.
    pub fn generate_sets(
        &self,
        templates: &TemplateFile,
        schema_crate: &str,
        folder: impl AsRef<Path>,
    ) -> Result<usize> {
        if !express_ifc::facts::is_ifc(self.dictionary) {
            fail!("{} is no version of IFC", self.name());
        }
        let templates = templates.for_schema(self, usize::MAX)?;
        let files = Generator::new(&templates, self.dictionary, schema_crate)?.to_files("mod.rs");
        Changes::plan(folder.as_ref(), files)?.apply()?;
        Ok(templates.names().count())
    }

    pub(crate) fn binding(&self, config: Option<Input>) -> Result<Binding> {
        let Some(input) = config else { return Ok(express_ifc::xml::binding(self.dictionary)) };
        let (path, bytes) = self.schemas.read_side_file(input)?;
        let config = Config::parse(&bytes).map_err(Error::in_file(&path))?;
        let binding = Binding::new(self.dictionary, config);
        for directive in binding.unused_directives() {
            self.schemas.warn(format_args!("{}: ignoring {directive}", shown(&path)));
        }
        Ok(binding)
    }

    /// Its entry in the lock, if it is an official schema with nothing laid over it.
    pub(crate) fn official_entry(&self) -> Option<&'static express_schemas::Entry> {
        self.schemas.entry_of(self).filter(|_| !self.has_base())
    }

    pub(crate) fn entity_names(&self) -> impl Iterator<Item = &'static str> {
        self.dictionary.entities.iter().map(|entity| entity.name)
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(&self.name()).finish()
    }
}

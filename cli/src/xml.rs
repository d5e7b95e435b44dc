//! XML as a command's input, and the binding that a command writes by.

use std::io::{self, Read};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use express_codegen::internal::XmlSupport;
use express_ifc::xml::schema_name;
use express_runtime::source::CrateSource;
use express_runtime::{Encoding, Schema, Store};
use express_xml::{Binding, Config, Reader};

use crate::commands::tell;
use crate::input;

/// The option of every command that writes XML or its XSD.
#[derive(clap::Args)]
pub struct BindingChoice {
    /// A configuration file of ISO 10303-28 [default: ifcXML's for IFC, or else an element for each attribute]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

impl BindingChoice {
    pub fn binding(&self, schema: &'static Schema) -> Result<Binding> {
        let Some(path) = &self.config else { return Ok(express_ifc::xml::binding(schema)) };
        let bytes = std::fs::read(path).with_context(|| input::shown(path))?;
        let config = Config::parse(&bytes).with_context(|| input::shown(path))?;
        let binding = Binding::new(schema, config);
        for directive in binding.unused_directives() {
            tell(format_args!("warning: {}: ignoring {directive}", input::shown(path)));
        }
        Ok(binding)
    }
}

pub fn is_xml(content: impl Read) -> io::Result<bool> {
    let mut start = Vec::new();
    content.take(1024).read_to_end(&mut start)?;
    Ok(express_xml::is_xml(&start))
}

pub fn file_schemas(content: impl Read) -> Result<Vec<String>> {
    Ok(express_xml::file_schemas(content, schema_name)?)
}

pub fn read(
    content: impl Read,
    schema: &'static Schema,
    encoding: Option<Encoding>,
) -> Result<Store> {
    ensure!(
        !schema.name().is_empty(),
        "this is XML; `expressc convert` writes it in either format"
    );
    let mut reader = Reader::new(schema).schema_namer(schema_name);
    if let Some(encoding) = encoding {
        reader = reader.encoding(&encoding.to_string())?;
    }
    Ok(reader.read(content)?)
}

/// The crates that `generate --xml` copies beside the one that it writes.
pub fn copied_crates() -> XmlSupport {
    let files = express_ifc::xml::SOURCE;
    let ifc = CrateSource { name: "express-ifc", code: None, files, manifest: "" };
    XmlSupport::Copied(vec![express_xml::SOURCE, ifc])
}

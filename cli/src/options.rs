//! The options that several commands have, each with one meaning.

use std::io;
use std::path::{Path, PathBuf};

use express_toolkit::{
    Encoding, Format, Input, ModelFormat, ModelView, Output, ReadOptions, Result, Schema,
    SchemaSpec, Schemas,
};

/// Whether `path` stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn input(path: &Path) -> Input {
    if is_dash(path) { Input::stream(path, io::stdin()) } else { path.into() }
}

/// `files` as one schema, over `base` if there is one.
pub fn joined(files: &[PathBuf], base: Option<&PathBuf>) -> SchemaSpec {
    base.into_iter()
        .fold(files.iter().fold(SchemaSpec::default(), SchemaSpec::and), SchemaSpec::base)
}

/// The schema of `spec`, over `base` only if it cannot stand alone.
pub fn over_base(schemas: &Schemas, spec: SchemaSpec, base: Option<&PathBuf>) -> Result<Schema> {
    match base {
        Some(base) => schemas.get_over(spec, base),
        None => schemas.get(spec),
    }
}

/// A schema to look things up in.
pub fn for_reference(schemas: &Schemas, schema: &Path, base: Option<&PathBuf>) -> Result<Schema> {
    over_base(schemas, SchemaSpec::from(schema).without_rules(), base)
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum ReportFormat {
    Text,
    Json,
    Sarif,
    Html,
}

impl From<ReportFormat> for Format {
    fn from(format: ReportFormat) -> Self {
        match format {
            ReportFormat::Text => Self::Text,
            ReportFormat::Json => Self::Json,
            ReportFormat::Sarif => Self::Sarif,
            ReportFormat::Html => Self::Html,
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum TextOrJson {
    Text,
    Json,
}

#[derive(clap::Args)]
pub struct Choice {
    /// Read by this schema instead of the one that FILE_SCHEMA names; repeat it to join several files
    #[arg(long, value_name = "SCHEMA")]
    pub schema: Vec<PathBuf>,
    /// The schema whose declarations a documentation page replaces or extends
    #[arg(long, value_name = "SCHEMA", requires = "schema")]
    pub base: Option<PathBuf>,
}

impl Choice {
    pub fn spec(&self) -> Option<SchemaSpec> {
        (!self.schema.is_empty()).then(|| joined(&self.schema, self.base.as_ref()))
    }

    /// For a command that runs no rule.
    pub fn without_rules(&self) -> Option<SchemaSpec> {
        self.spec().map(SchemaSpec::without_rules)
    }
}

#[derive(clap::Args)]
pub struct Reading {
    /// The encoding of raw bytes in strings, such as gbk, shift_jis or windows-1251 [default: UTF-8, or else windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// A table with an entity's name and its short name on each line
    #[arg(long, value_name = "FILE")]
    short_names: Option<PathBuf>,
}

impl Reading {
    pub fn options(&self, schemas: &Schemas, schema: Option<SchemaSpec>) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        options.encoding = self.encoding;
        options.short_names =
            self.short_names.as_ref().map(|it| schemas.short_names(it)).transpose()?;
        options.schema = schema.map(|spec| schemas.get(spec)).transpose()?;
        Ok(options)
    }
}

#[derive(clap::Args)]
pub struct Skips {
    /// Leave out a rule (Entity.Label), derived attribute or function; it is reported as unevaluated
    #[arg(long, value_name = "NAME")]
    skip_rule: Vec<String>,
    /// Leave out every rule, derived attribute and function that has an error
    #[arg(long)]
    skip_faulty_rules: bool,
}

impl Skips {
    pub fn apply(&self, spec: SchemaSpec) -> SchemaSpec {
        self.skip_rule
            .iter()
            .fold(spec.skip_faulty_rules(self.skip_faulty_rules), SchemaSpec::skip_rule)
    }
}

#[derive(clap::Args)]
pub struct XmlBinding {
    /// A configuration file of ISO 10303-28 [default: ifcXML's for IFC, or else an element for each attribute]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

impl XmlBinding {
    /// The file at `path`, or for `-`, standard output with Part 21.
    pub fn output(&self, path: &Path) -> Result<Output<'static>> {
        let output = match is_dash(path) {
            true => Output::stream(io::stdout().lock(), ModelFormat::Part21),
            false => Output::file(path)?,
        };
        self.config.iter().try_fold(output, Output::xml_config)
    }
}

#[derive(clap::Args)]
pub struct ConceptTemplates {
    /// An mvdXML file with the templates that the view refers to [default: those of IFC4]
    #[arg(long = "concept-templates", alias = "templates", value_name = "FILE", requires = "mvd")]
    files: Vec<PathBuf>,
}

impl ConceptTemplates {
    pub fn view(&self, schemas: &Schemas, path: &Path) -> Result<ModelView> {
        schemas.model_view(path, self.files.iter().map(Input::from))
    }
}

#[derive(clap::Args)]
pub struct Descriptions {
    /// Take descriptions from the Markdown files under this folder, in buildingSMART's layout
    #[arg(long = "descriptions", value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Take no description from the schema's remarks
    #[arg(long)]
    no_remarks: bool,
}

impl Descriptions {
    pub fn apply(&self, spec: SchemaSpec) -> SchemaSpec {
        let spec = if self.no_remarks { spec.without_remarks() } else { spec };
        self.folders.iter().fold(spec, SchemaSpec::descriptions)
    }
}

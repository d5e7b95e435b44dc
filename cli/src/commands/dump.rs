//! `expressc dump`

use std::io;
use std::path::PathBuf;

use express_toolkit::{DumpFormat, DumpOptions, Outcome, Result, Schemas};

use crate::console::tell_note;
use crate::options::{Choice, Reading, input};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, or `-` for standard input
    file: PathBuf,
    /// Only instances of this entity and its subtypes
    #[arg(long = "type", value_name = "ENTITY")]
    entity: Option<String>,
    /// Only the instance #N
    #[arg(long, value_name = "N", value_parser = |id: &str| id.trim_start_matches('#').parse::<u64>())]
    id: Option<u64>,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    reading: Reading,
    /// Add each IFC element's properties and quantities, its own over its type's
    #[arg(long)]
    properties: bool,
    /// With --properties: csv is a table with a row for each value
    #[arg(long, value_enum, default_value = "json", requires_if("csv", "properties"))]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Json,
    Csv,
}

impl Arguments {
    pub fn run(self, schemas: &Schemas) -> Result<Outcome> {
        let reading = self.reading.options(schemas, self.choice.without_rules())?;
        let model = schemas.open_with(input(&self.file), &reading)?;
        tell_note(&model);
        let mut options = DumpOptions::default();
        options.entity = self.entity;
        options.id = self.id;
        options.format = match self.format {
            _ if !self.properties => DumpFormat::Json,
            Format::Json => DumpFormat::JsonWithProperties,
            Format::Csv => DumpFormat::PropertiesAsCsv,
        };
        model.dump(&options, io::stdout().lock())
    }
}

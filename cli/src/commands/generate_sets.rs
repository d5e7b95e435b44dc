//! `expressc generate-sets`

use std::path::PathBuf;

use express_toolkit::internal::{count, shown};
use express_toolkit::{Outcome, Result, Schemas};

use crate::console::print;
use crate::options::{Reading, for_reference, input};

#[derive(clap::Args)]
pub struct Arguments {
    /// An IFC file with instances of IfcPropertySetTemplate
    templates: PathBuf,
    /// The version of IFC that the sets are for
    #[arg(long, value_name = "SCHEMA")]
    schema: PathBuf,
    /// The folder of the module, such as src/sets
    #[arg(short, long, alias = "out", value_name = "DIR")]
    output: PathBuf,
    /// The Rust path of the schema's code [default: express_ifc4, and so on]
    #[arg(long, value_name = "PATH")]
    schema_crate: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, schemas: &Schemas) -> Result<Outcome> {
        let schema = for_reference(schemas, &self.schema, None)?;
        let templates =
            schemas.templates(input(&self.templates), &self.reading.options(schemas, None)?)?;
        let schema_crate = self.schema_crate.unwrap_or_else(|| schema.crate_name());
        let sets = count(schema.generate_sets(&templates, &schema_crate, &self.output)?, "set");
        let folder = shown(&self.output);
        print(format_args!(
            "{sets} in {folder}; the module needs express_ifc and {schema_crate}\n"
        ))?;
        Ok(Outcome::Fine)
    }
}

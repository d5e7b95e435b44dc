//! `expressc xsd`

use std::path::PathBuf;

use express_toolkit::{Outcome, Result, Schemas};

use crate::console::print;
use crate::options::{XmlBinding, for_reference, is_dash};

#[derive(clap::Args)]
pub struct Arguments {
    /// A built-in name, a .exp file or a documentation page
    schema: PathBuf,
    /// Only the fragment for this entity or type, in any letter case
    name: Option<String>,
    /// Where to write it, instead of to standard output
    #[arg(short, long, alias = "out", value_name = "FILE")]
    output: Option<PathBuf>,
    /// The schema that a page belongs to
    #[arg(long, value_name = "SCHEMA")]
    base: Option<PathBuf>,
    #[command(flatten)]
    binding: XmlBinding,
}

impl Arguments {
    pub fn run(self, schemas: &Schemas) -> Result<Outcome> {
        let schema = for_reference(schemas, &self.schema, self.base.as_ref())?;
        let text = schema.xsd(self.name.as_deref(), self.binding.config.map(Into::into))?;
        match self.output.filter(|path| !is_dash(path)) {
            Some(path) => schemas.save_text(path, &text)?,
            None => print(text)?,
        }
        Ok(Outcome::Fine)
    }
}

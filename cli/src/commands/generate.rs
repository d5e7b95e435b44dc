//! `expressc generate`

use std::path::PathBuf;

use express_toolkit::internal::count;
use express_toolkit::{CrateOptions, Outcome, Result, Schemas};

use crate::console::print;
use crate::options::{Skips, joined};

#[derive(clap::Args)]
pub struct Arguments {
    /// Schema files, documentation pages or a built-in name
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The schema whose declarations the files replace or extend
    #[arg(long, value_name = "SCHEMA")]
    base: Option<PathBuf>,
    /// The crate's name
    #[arg(long, value_name = "CRATE")]
    name: String,
    /// The crate's folder; files there that expressc did not write are left alone
    #[arg(short, long, alias = "out", value_name = "DIR")]
    output: PathBuf,
    /// Generate types and rules only for these entities and what they need
    #[arg(long, value_name = "ENTITY,…", value_delimiter = ',')]
    only: Vec<String>,
    #[command(flatten)]
    skips: Skips,
    /// Put the rules' text into the crate, for a schema that you may reproduce
    #[arg(long)]
    embed_rule_text: bool,
    /// Depend on the express-runtime in this folder, instead of on a copy inside the crate
    #[arg(long, value_name = "DIR")]
    runtime: Option<PathBuf>,
    /// Give the crate a feature `xml`, by which its `open` takes XML and zip archives too
    #[arg(long)]
    xml: bool,
}

impl Arguments {
    pub fn run(self, schemas: &Schemas) -> Result<Outcome> {
        let spec = self.skips.apply(joined(&self.files, self.base.as_ref()));
        let mut options = CrateOptions::default();
        options.only = self.only;
        options.embed_rule_text = self.embed_rule_text;
        options.runtime = self.runtime;
        options.xml = self.xml;
        let changed = count(schemas.generate(spec, &self.name, &self.output, &options)?, "file");
        print(format_args!("{} in {}: {changed} changed\n", self.name, self.output.display()))?;
        Ok(Outcome::Fine)
    }
}

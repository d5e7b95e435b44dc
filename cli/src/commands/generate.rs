//! `expressc generate`

use std::path::PathBuf;

use express_toolkit::internal::count;
use express_toolkit::{CrateOptions, Outcome, Result, SchemaSpec, Schemas};

use crate::console::{print, tell};
use crate::options::{Descriptions, Skips, joined};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Language {
    Rust,
    Python,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// Schema files, documentation pages or a built-in name
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The schema whose declarations the files replace or extend
    #[arg(long, value_name = "SCHEMA")]
    base: Option<PathBuf>,
    /// The language to write [default: rust]
    #[arg(long, value_enum)]
    lang: Option<Language>,
    /// The name of the crate, or of the Python module [default for Python: the schema's]
    #[arg(
        long,
        value_name = "NAME",
        required_unless_present = "lang",
        required_if_eq("lang", "rust")
    )]
    name: Option<String>,
    /// The folder to write into; files there that expressc did not write are left alone [default for Python: .]
    #[arg(short, long, alias = "out", value_name = "DIR")]
    #[arg(required_unless_present = "lang", required_if_eq("lang", "rust"))]
    output: Option<PathBuf>,
    /// Generate types and rules only for these entities and what they need
    #[arg(long, value_name = "ENTITY,…", value_delimiter = ',')]
    only: Vec<String>,
    #[command(flatten)]
    skips: Skips,
    #[command(flatten)]
    descriptions: Descriptions,
    /// Put the rules' text into the crate, for a schema that you may reproduce
    #[arg(long)]
    embed_rule_text: bool,
    /// Depend on the runtime in this folder, or in expressc's git repository at this address (URL#COMMIT), and copy none
    #[arg(long, value_name = "DIR|URL")]
    runtime: Option<PathBuf>,
    /// Give the crate a feature `xml`, by which its `open` takes XML and zip archives too
    #[arg(long)]
    xml: bool,
}

impl Arguments {
    pub fn run(self, schemas: &Schemas) -> Result<Outcome> {
        let spec =
            self.descriptions.apply(self.skips.apply(joined(&self.files, self.base.as_ref())));
        if self.lang == Some(Language::Python) {
            return self.write_python(schemas, spec);
        }
        let (name, folder) = (self.name.unwrap_or_default(), self.output.unwrap_or_default());
        let mut options = CrateOptions::default();
        options.only = self.only;
        options.embed_rule_text = self.embed_rule_text;
        let address =
            self.runtime.as_ref().and_then(|it| it.to_str()).filter(|it| it.contains("://"));
        options.runtime_git = address.map(str::to_owned);
        options.runtime = self.runtime.filter(|_| options.runtime_git.is_none());
        options.xml = self.xml;
        let changed = count(schemas.generate(spec, &name, &folder, &options)?, "file");
        print(format_args!("{name} in {}: {changed} changed\n", folder.display()))?;
        Ok(Outcome::Fine)
    }

    fn write_python(self, schemas: &Schemas, spec: SchemaSpec) -> Result<Outcome> {
        if !self.only.is_empty() || self.embed_rule_text || self.runtime.is_some() || self.xml {
            tell("error: --only, --embed-rule-text, --runtime and --xml are for a Rust crate");
            return Ok(Outcome::CouldNotRun);
        }
        let folder = self.output.unwrap_or_else(|| ".".into());
        let path = schemas.generate_python(spec, self.name.as_deref(), folder)?;
        print(format_args!("wrote {}\n", path.display()))?;
        Ok(Outcome::Fine)
    }
}

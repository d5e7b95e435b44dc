//! `expressc doc`

use std::path::PathBuf;

use express_toolkit::internal::shown;
use express_toolkit::{Outcome, Result, Schemas, SiteOptions};

use crate::console::print;
use crate::options::{ConceptTemplates, Descriptions, XmlBinding, joined};

#[derive(clap::Args)]
pub struct Arguments {
    /// Schema files, documentation pages or a built-in name
    #[arg(required = true, value_name = "SCHEMA")]
    sources: Vec<PathBuf>,
    /// The folder to write into; files there that expressc did not write are left alone
    #[arg(short, long, alias = "out", value_name = "DIR")]
    output: PathBuf,
    /// The schema whose declarations the files replace or extend
    #[arg(long, value_name = "SCHEMA")]
    base: Option<PathBuf>,
    #[command(flatten)]
    descriptions: Descriptions,
    /// Also list each entity's concepts in this model view or page
    #[arg(long, value_name = "FILE")]
    mvd: Option<PathBuf>,
    #[command(flatten)]
    templates: ConceptTemplates,
    #[command(flatten)]
    binding: XmlBinding,
}

impl Arguments {
    pub fn run(self, schemas: &Schemas) -> Result<Outcome> {
        let spec = self.descriptions.apply(joined(&self.sources, self.base.as_ref()));
        let mut options = SiteOptions::default();
        options.view = self.mvd.map(|path| self.templates.view(schemas, &path)).transpose()?;
        options.xml_config = self.binding.config;
        let front = schemas.write_site(spec, &self.output, &options)?;
        print(format_args!("open {}\n", shown(&front)))?;
        Ok(Outcome::Fine)
    }
}

//! `expressc show`

use std::path::PathBuf;

use express_toolkit::{Outcome, Result, SchemaSpec, Schemas};

use crate::console::print;
use crate::options::{ConceptTemplates, Descriptions, TextOrJson, over_base};

#[derive(clap::Args)]
pub struct Arguments {
    /// A built-in name, a .exp file or a documentation page
    schema: PathBuf,
    /// An entity, type, function, global rule or property set, or Entity.Attribute or Entity.Rule, in any letter case
    name: String,
    /// The schema that a page belongs to
    #[arg(long, value_name = "SCHEMA")]
    base: Option<PathBuf>,
    /// The form of the page
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
    /// Also list the entity's concepts in this model view or page, inherited ones too
    #[arg(long, value_name = "FILE")]
    mvd: Option<PathBuf>,
    #[command(flatten)]
    templates: ConceptTemplates,
    #[command(flatten)]
    descriptions: Descriptions,
}

impl Arguments {
    pub fn run(self, schemas: &Schemas) -> Result<Outcome> {
        let spec = self.descriptions.apply(SchemaSpec::from(&self.schema).without_rules());
        let schema = over_base(schemas, spec, self.base.as_ref())?;
        let view = self.mvd.map(|path| self.templates.view(schemas, &path)).transpose()?;
        let page = schema.show(&self.name, view.as_ref())?;
        print(match self.format {
            TextOrJson::Text => page.to_string(),
            TextOrJson::Json => page.to_json() + "\n",
        })?;
        Ok(Outcome::Fine)
    }
}

//! `expressc show`

use std::path::PathBuf;

use anyhow::{Result, bail};
use express_diff::Reference;

use super::{print, suggestion};
use crate::Outcome;
use crate::schema::Loaded;

#[derive(clap::Args)]
pub struct Arguments {
    /// A built-in name, a .exp file or a page
    schema: PathBuf,
    /// An entity, type, function or global rule, in any letter case
    name: String,
    /// The schema that a page belongs to
    #[arg(long, value_name = "SCHEMA")]
    base: Option<PathBuf>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(arguments: &Arguments) -> Result<Outcome> {
    let (schema, name) = (
        Loaded::for_reference(&arguments.schema, arguments.base.as_deref())?.dictionary(),
        &arguments.name,
    );
    let Some(reference) = Reference::new(schema, name) else {
        let declared = schema
            .entities
            .iter()
            .map(|entity| entity.name)
            .chain(schema.types.iter().map(|ty| ty.name));
        let code = schema
            .functions
            .iter()
            .map(|function| function.name)
            .chain(schema.global_rules.iter().map(|rule| rule.name));
        bail!(
            "{} declares nothing called `{name}`{}",
            schema.name(),
            suggestion(name, declared.chain(code))
        );
    };
    print(&match arguments.format {
        Format::Text => reference.to_string(),
        Format::Json => reference.to_json() + "\n",
    })?;
    Ok(Outcome::Fine)
}

//! `expressc migrate`

use std::path::PathBuf;

use clap::builder::Resettable;
use express_toolkit::{Model, Outcome, Result, Schema, Schemas};

use crate::console::{print, tell, tell_note_with_name};
use crate::options::{
    Choice, Reading, Skips, TextOrJson, XmlBinding, input, is_dash, joined, over_base,
};

#[derive(clap::Args)]
#[command(mut_arg("base", |it| it.requires(Resettable::Reset)))]
pub struct Arguments {
    /// The model, or `-` for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The schema to carry it to; a documentation page needs --base
    #[arg(long, value_name = "SCHEMA")]
    to: PathBuf,
    /// Where to write it, in the format of its extension; it may be IN itself; with `-`, the report goes to standard error
    #[arg(short, long, alias = "out", value_name = "OUT", required_unless_present = "dry_run")]
    output: Option<PathBuf>,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    skips: Skips,
    #[command(flatten)]
    binding: XmlBinding,
    /// A TOML file of renames, defaults and repairs; of several, the last wins
    #[arg(long, value_name = "FILE")]
    mapping: Vec<PathBuf>,
    /// Write even though something is lost or a finding is new; the exit status is still 1
    #[arg(long)]
    allow_loss: bool,
    /// Only report
    #[arg(long)]
    dry_run: bool,
    /// Migrate what is readable even though the rest is lost
    #[arg(long)]
    discard_unreadable: bool,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
}

impl Arguments {
    pub fn run(self, schemas: &Schemas) -> Result<Outcome> {
        let path = self.output.as_deref().filter(|_| !self.dry_run);
        let output = path.map(|path| self.binding.output(path)).transpose()?;
        let base = self.choice.base.as_ref();
        let target = over_base(schemas, self.skips.apply((&self.to).into()), base)?;
        if base.is_some() && !target.has_base() && self.choice.schema.is_empty() {
            tell("warning: `--base` is not used, since `--to` names a whole schema");
        }
        let source = self.open(schemas, &target)?;
        tell_note_with_name(&source);
        let mappings = self.mapping.iter().map(|path| schemas.mapping(path));
        let (model, report) =
            source.migrate_with(&target, mappings.collect::<Result<Vec<_>>>()?)?;
        let may_write = report.is_clean() || self.allow_loss;
        if let Some(output) = output.filter(|_| may_write) {
            model.write(output)?;
        }
        let text = match self.format {
            TextOrJson::Text => report.to_string(),
            TextOrJson::Json => report.to_json() + "\n",
        };
        if path.is_some_and(is_dash) {
            tell(text.trim_end())
        } else {
            print(text)?
        }
        if path.is_some() && !may_write {
            tell("nothing was written (`--allow-loss` accepts the losses and the new findings)");
        }
        Ok(Outcome::faults_if(!report.is_clean()))
    }

    fn open(&self, schemas: &Schemas, target: &Schema) -> Result<Model> {
        let mut options = self.reading.options(schemas, None)?;
        let base = self.choice.base.as_ref();
        // A base that the target needs is not forced on a source that can stand alone.
        let (forced, offered) = if target.has_base() { (None, base) } else { (base, None) };
        if !self.choice.schema.is_empty() {
            let spec = self.skips.apply(joined(&self.choice.schema, forced));
            options.schema = Some(over_base(schemas, spec, offered)?);
        }
        options.discard_unreadable = self.discard_unreadable;
        schemas.open_with(input(&self.input), &options)
    }
}

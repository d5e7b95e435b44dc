//! `expressc diff`

use std::path::PathBuf;

use express_toolkit::{Comparison, Outcome, Result, Schemas};

use crate::console::{print, tell, tell_note_with_name};
use crate::options::{Reading, for_reference, input};

#[derive(clap::Args)]
#[command(mut_arg("encoding", |it| it.requires("impact")), mut_arg("short_names", |it| it.requires("impact")))]
pub struct Arguments {
    /// The earlier SCHEMA
    old: PathBuf,
    /// The later SCHEMA
    new: PathBuf,
    /// The schema that a page on either side belongs to
    #[arg(long, value_name = "SCHEMA")]
    base: Option<PathBuf>,
    /// Only this entity's change log, with what it inherits
    #[arg(long, value_name = "NAME")]
    entity: Option<String>,
    /// Only the changes that touch this model of OLD, with the instances they touch
    #[arg(long, value_name = "MODEL")]
    impact: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Exit with 1 if a listed change is of this sort; `maybe` counts as breaking
    #[arg(long, value_enum)]
    fail_on: Option<Failure>,
    /// Compare IFC's standard property and quantity sets, in place of the declarations
    #[arg(long, conflicts_with = "impact")]
    property_sets: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Markdown,
    Json,
    Html,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Failure {
    /// It can break files
    Files,
    /// It can break Rust code
    Rust,
    /// Any change at all
    Any,
}

impl Arguments {
    pub fn run(self, schemas: &Schemas) -> Result<Outcome> {
        let old = for_reference(schemas, &self.old, self.base.as_ref())?;
        let new = for_reference(schemas, &self.new, self.base.as_ref())?;
        let comparison = self.entity.iter().fold(old.compare(&new), |it, name| it.entity(name));
        if self.property_sets {
            return self.print_sets(comparison);
        }
        let mut options = self.reading.options(schemas, None)?;
        options.schema = Some(old.clone());
        let open = |path| schemas.open_with(input(path), &options);
        let model = self.impact.as_deref().map(open).transpose()?;
        model.iter().for_each(tell_note_with_name);
        let diff = model.iter().fold(comparison, Comparison::impact).declarations()?;
        print(match self.format {
            Format::Text => diff.to_string(),
            Format::Markdown => diff.to_markdown(),
            Format::Json => diff.to_json() + "\n",
            Format::Html => diff.to_html(),
        })?;
        Ok(self.outcome(diff.can_break_files(), diff.can_break_rust(), diff.changes().len()))
    }

    fn print_sets(&self, comparison: Comparison<'_>) -> Result<Outcome> {
        let diff = comparison.property_sets()?;
        print(match self.format {
            Format::Text => diff.to_string(),
            Format::Markdown => diff.to_markdown(),
            Format::Json => diff.to_json() + "\n",
            Format::Html => {
                tell("error: --property-sets has the formats text, markdown and json");
                return Ok(Outcome::CouldNotRun);
            }
        })?;
        Ok(self.outcome(diff.can_break_files(), diff.can_break_rust(), diff.changes().len()))
    }

    fn outcome(&self, breaks_files: bool, breaks_rust: bool, changes: usize) -> Outcome {
        Outcome::faults_if(self.fail_on.is_some_and(|failure| match failure {
            Failure::Files => breaks_files,
            Failure::Rust => breaks_rust,
            Failure::Any => changes > 0,
        }))
    }
}

//! `expressc concepts`

use std::io;
use std::path::PathBuf;

use express_toolkit::{Format, Model, ModelView, Outcome, Result, Schemas};

use crate::console::{print_report, tell_error, tell_note};
use crate::options::{Choice, ConceptTemplates, Reading, ReportFormat, input};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, or `-` for standard input
    model: PathBuf,
    /// A model view in mvdXML, or a documentation page with a ConceptRoot
    #[arg(long, value_name = "FILE")]
    mvd: PathBuf,
    #[command(flatten)]
    templates: ConceptTemplates,
    /// The exchange whose requirements count [default: the view's only one]
    #[arg(long, value_name = "NAME")]
    exchange: Option<String>,
    /// Make mandatory every concept that is recommended or has no requirement
    #[arg(long)]
    require_all: bool,
    /// Leave out a concept (by its name, or as Root.Concept), or all those of one root
    #[arg(long, value_name = "RULE")]
    ignore: Vec<String>,
    /// The form of the report; json has a line for each verdict, met or not
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, schemas: &Schemas) -> Result<Outcome> {
        let mut view = self.templates.view(schemas, &self.mvd)?.require_all(self.require_all);
        view = self.exchange.iter().try_fold(view, |view, name| view.exchange(name))?;
        view = self.ignore.iter().fold(view, ModelView::ignore);
        // Exit status 1 says that a requirement is broken, so a model that cannot be read gives 2.
        let Ok(model) = self.open(schemas).inspect_err(tell_error) else {
            return Ok(Outcome::CouldNotRun);
        };
        tell_note(&model);
        match self.format.into() {
            Format::Json => model.write_verdicts(&view, io::stdout().lock()),
            format => {
                // Text is a table, which has its own examples.
                let most = if format == Format::Text { 1 } else { usize::MAX };
                let report = model.check_concepts(&view.most_findings(most))?;
                print_report(&report, format, io::stdout())?;
                Ok(report.outcome())
            }
        }
    }

    fn open(&self, schemas: &Schemas) -> Result<Model> {
        let options = self.reading.options(schemas, self.choice.without_rules())?;
        schemas.open_with(input(&self.model), &options)
    }
}

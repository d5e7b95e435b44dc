//! `expressc ids`

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use express_toolkit::internal::{save, shown};
use express_toolkit::{
    Batch, Checks, FileReport, Format, ModelFormat, Outcome, Printer, Report, Result, Schemas,
};

use crate::baselines::Baselines;
use crate::console::{has_colour, print_report, tell, tell_error};
use crate::options::{Choice, Reading, input, is_dash};

/// Text shows three failures of each requirement, or four if that is all of them.
const FAILURES_IN_TEXT: usize = 4;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum IdsFormat {
    Text,
    Json,
    Sarif,
    Html,
    Csv,
    Bcf,
}

impl From<IdsFormat> for Format {
    fn from(format: IdsFormat) -> Self {
        match format {
            IdsFormat::Text => Self::Text,
            IdsFormat::Json => Self::Json,
            IdsFormat::Sarif => Self::Sarif,
            IdsFormat::Html => Self::Html,
            IdsFormat::Csv => Self::Csv,
            IdsFormat::Bcf => Self::Bcf,
        }
    }
}

#[derive(clap::Args)]
#[command(
    mut_arg("baseline", |it| it.requires("models")),
    mut_arg("write_baseline", |it| it.requires("models"))
)]
pub struct Arguments {
    /// Models, folders of them, or `-` for standard input; with none, the IDS itself is checked
    #[arg(value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// An IDS file; repeat it for several
    #[arg(long, value_name = "FILE", required = true)]
    spec: Vec<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: IdsFormat,
    /// Write the report to this file, and not to standard output
    #[arg(short, long, alias = "out", value_name = "OUT")]
    output: Option<PathBuf>,
    /// Leave out the specification with this name
    #[arg(long, value_name = "RULE")]
    ignore: Vec<String>,
    /// List every failure in text output, not only a few of each requirement
    #[arg(long)]
    all: bool,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<usize>,
    #[command(flatten)]
    baselines: Baselines,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(mut self, schemas: &Schemas) -> Result<Outcome> {
        let schemas = schemas.clone().jobs(self.jobs.unwrap_or(0));
        self.output.take_if(|path| is_dash(path));
        let outcome = match self.output.clone() {
            Some(path) if self.reads(&path) => {
                tell(format_args!(
                    "error: the report would replace {}, which is an input",
                    shown(&path)
                ));
                return Ok(Outcome::CouldNotRun);
            }
            Some(path) => {
                let mut report = Vec::new();
                let outcome = self.report(&schemas, &mut report)?;
                save(&schemas, &path, &report)?;
                outcome
            }
            None if self.format == IdsFormat::Bcf && io::stdout().is_terminal() => {
                tell("error: BCF is an archive; name a file for it with `--output`");
                return Ok(Outcome::CouldNotRun);
            }
            None => self.report(&schemas, io::stdout())?,
        };
        self.baselines.finish(outcome, &schemas)
    }

    /// Whether `path` is one of the files that are given, or a model in one of the folders.
    fn reads(&self, path: &Path) -> bool {
        let Ok(existing) = path.canonicalize() else { return false };
        let mut inputs = self.spec.iter().chain(&self.models).flat_map(|it| it.canonicalize());
        let is_model = ModelFormat::of(path).is_ok();
        inputs.any(|input| input == existing || is_model && existing.starts_with(input))
    }

    fn report(&mut self, schemas: &Schemas, out: impl Write + Send) -> Result<Outcome> {
        let options = self.reading.options(schemas, self.choice.spec())?;
        let files = self.spec.iter().map(|path| schemas.ids(input(path)));
        let files = files.collect::<Result<Vec<_>>>()?;
        if self.models.is_empty() {
            let mut report = Report::default();
            for file in files {
                report.extend(file.check(options.schema.as_ref())?);
            }
            print_report(&report, self.format.into(), out)?;
            return Ok(report.outcome());
        }
        let mut checks = files.into_iter().fold(Checks::new().without_schema(), Checks::ids);
        checks = self.baselines.add_to(self.ignore.iter().fold(checks, Checks::ignore), schemas)?;
        if self.format == IdsFormat::Text && !self.all {
            checks = checks.most_failures(FAILURES_IN_TEXT);
        }
        let mut batch = Batch::new(schemas);
        self.models.iter().try_for_each(|path| batch.add(input(path)))?;
        let printer = Printer::new(self.format.into(), out).list_all(self.all).without_errors();
        let mut printer = printer.colour(self.output.is_none() && has_colour());
        let mut outcome = Outcome::Fine;
        let print = |file: FileReport| {
            self.baselines.record(&file);
            file.error.iter().for_each(tell_error);
            outcome = outcome.max(file.outcome());
            printer.add(&file)
        };
        batch.validate(&options, &checks, |_| {}, print)?;
        printer.finish()?.inspect(|notice| tell(notice));
        Ok(outcome)
    }
}

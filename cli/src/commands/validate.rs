//! `expressc validate`

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use express_toolkit::{Batch, Checks, FileReport, Outcome, Printer, ReadOptions, Result, Schemas};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::baselines::Baselines;
use crate::console::{has_colour, tell, tell_error};
use crate::options::{Choice, Reading, ReportFormat, Skips, input};

/// Less work than this is done before a progress bar could be read.
const BYTES_FOR_BAR: u64 = 20 << 20;
const FILES_FOR_BAR: usize = 200;

const SKIP_RULE_HELP: &str = "Leave a rule, derived attribute or function out of the schema given with \
    --schema; it is reported as unevaluated. To hide a rule's findings, use --ignore";

#[derive(clap::Args)]
#[command(mut_arg("skip_rule", |it| it.requires("schema").help(SKIP_RULE_HELP)))]
pub struct Arguments {
    /// Models (.ifc, .stp, .ifcxml, .xml, .ifczip, .gz), folders of them, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    reading: Reading,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
    /// Leave out the findings of a rule (Entity.Label), of an entity, type or set, or of the kind `syntax`, `header`, `template` or `global-id`
    #[arg(long, value_name = "RULE")]
    ignore: Vec<String>,
    /// List every finding in text output, not only a few of each rule, and show long rules whole
    #[arg(long)]
    all: bool,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<usize>,
    #[command(flatten)]
    skips: Skips,
    /// Check IFC's property and quantity sets against their templates
    #[arg(long)]
    property_sets: bool,
    /// A file with further templates of property sets, such as a company's own; implies --property-sets
    #[arg(long, value_name = "FILE")]
    templates: Vec<PathBuf>,
    /// Report each GlobalId that encodes no UUID
    #[arg(long)]
    global_ids: bool,
    /// Check IFC against buildingSMART's normative rules too
    #[arg(long)]
    agreements: bool,
    /// Exit with 1 on a warning too
    #[arg(long)]
    strict: bool,
    /// A file with rules of your own, in EXPRESS; repeat it for several
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,
    #[command(flatten)]
    baselines: Baselines,
}

impl Arguments {
    pub fn run(mut self, schemas: &Schemas) -> Result<Outcome> {
        let bar = ProgressBar::hidden();
        let above_bar = bar.clone();
        let schemas = schemas.clone().jobs(self.jobs.unwrap_or(0));
        let schemas = schemas.on_notice(move |notice| above_bar.suspend(|| tell(notice)));
        let mut batch = Batch::new(&schemas);
        self.paths.iter().try_for_each(|path| batch.add(input(path)))?;
        let checks = self.checks(&schemas)?;
        let options =
            self.reading.options(&schemas, self.choice.spec().map(|it| self.skips.apply(it)))?;
        if batch.bytes() >= BYTES_FOR_BAR || batch.files() >= FILES_FOR_BAR {
            show(&bar, batch.bytes());
        }

        let printer = Printer::new(self.format.into(), io::stdout());
        let mut printer = printer.list_all(self.all).colour(has_colour()).without_errors();
        let mut outcome = Outcome::Fine;
        let print = |file: FileReport| {
            self.baselines.record(&file);
            outcome = outcome.max(file.outcome());
            bar.suspend(|| {
                file.error.iter().for_each(tell_error);
                printer.add(&file)
            })
        };
        batch.validate(&options, &checks, |bytes| bar.inc(bytes), print)?;
        bar.finish_and_clear();
        printer.finish()?.inspect(|notice| tell(notice));
        self.baselines.finish(outcome, &schemas)
    }

    fn checks(&self, schemas: &Schemas) -> Result<Checks> {
        let mut checks = self.ignore.iter().fold(Checks::new(), Checks::ignore);
        if self.property_sets {
            checks = checks.property_sets();
        }
        if self.global_ids {
            checks = checks.global_ids();
        }
        if self.agreements {
            checks = checks.agreements();
        }
        if self.strict {
            checks = checks.strict();
        }
        for path in &self.templates {
            checks = checks.templates(schemas.templates(input(path), &ReadOptions::default())?);
        }
        for path in &self.rules {
            checks = checks.rules(schemas.rules(input(path))?);
        }
        self.baselines.add_to(checks, schemas)
    }
}

/// The bar is drawn only if standard error is a terminal.
fn show(bar: &ProgressBar, bytes: u64) {
    let style = ProgressStyle::with_template("validating {wide_bar} {percent}% {elapsed}");
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.set_length(bytes);
    bar.set_draw_target(ProgressDrawTarget::stderr());
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
}

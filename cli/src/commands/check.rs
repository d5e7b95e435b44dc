//! `expressc check`

use std::io;
use std::path::PathBuf;

use express_toolkit::{Format, Outcome, Result, Schemas};

use crate::console::print_report;
use crate::options::{ReportFormat, Skips, joined};

#[derive(clap::Args)]
pub struct Arguments {
    /// Schema files or documentation pages; those that take from one another are joined
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Only parse
    #[arg(long)]
    syntax_only: bool,
    /// The schema whose declarations the files replace or extend
    #[arg(long, value_name = "SCHEMA")]
    base: Option<PathBuf>,
    /// Exit with 1 on a warning too
    #[arg(long)]
    deny_warnings: bool,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
    #[command(flatten)]
    skips: Skips,
}

impl Arguments {
    pub fn run(self, schemas: &Schemas) -> Result<Outcome> {
        let spec = self.skips.apply(joined(&self.files, self.base.as_ref()));
        let report =
            if self.syntax_only { schemas.check_syntax(spec) } else { schemas.check(spec) }?;
        let has_findings = report.findings().next().is_some();
        match self.format.into() {
            // As a compiler's messages do, these go to standard error, which may be closed.
            Format::Text if has_findings => drop(report.write(Format::Text, io::stderr())),
            format => print_report(&report, format, io::stdout())?,
        }
        Ok(report.outcome().max(Outcome::faults_if(has_findings && self.deny_warnings)))
    }
}

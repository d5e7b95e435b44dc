//! `--baseline` and `--write-baseline`.

use std::path::PathBuf;

use express_toolkit::{Baseline, Checks, FileReport, Outcome, Result, Schemas};

use crate::options::input;

#[derive(clap::Args)]
pub struct Baselines {
    /// Report only the findings that are not in this baseline, and count those that are gone
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Record all findings in this file; without --baseline, they then do not count as faults
    #[arg(long, value_name = "FILE")]
    write_baseline: Option<PathBuf>,
    /// The new baseline so far, or why there can be none.
    #[arg(skip = Ok(Baseline::default()))]
    recorded: Result<Baseline>,
}

impl Baselines {
    pub fn add_to(&self, mut checks: Checks, schemas: &Schemas) -> Result<Checks> {
        if let Some(path) = &self.baseline {
            checks = checks.baseline(schemas.baseline(input(path))?);
        }
        Ok(if self.write_baseline.is_some() { checks.for_baseline() } else { checks })
    }

    pub fn record(&mut self, file: &FileReport) {
        if self.write_baseline.is_some()
            && let Ok(baseline) = &mut self.recorded
            && let Err(error) = baseline.add(file)
        {
            self.recorded = Err(error);
        }
    }

    /// Writes the new baseline, if one is wanted. Returns what then becomes of the run's `outcome`.
    pub fn finish(self, outcome: Outcome, schemas: &Schemas) -> Result<Outcome> {
        let Some(path) = &self.write_baseline else { return Ok(outcome) };
        schemas.save_baseline(path, &self.recorded?)?;
        Ok(if self.baseline.is_some() { outcome } else { Outcome::Fine })
    }
}

//! The findings that are known already, so that a later run can report only the new ones.

mod file;
mod mark;
mod matching;
mod prints;

use std::path::Path;

use express_runtime::{Finding, Store};

use crate::terminal::line;
use crate::{FileReport, Result};
pub(crate) use mark::Mark;

/// The findings of some models, as they were at one time.
///
/// ```
/// use express_toolkit::{Baseline, Checks, Schemas};
///
/// let model = Schemas::standard().open("../examples/pump-room.ifc")?;
/// let mut baseline = Baseline::default();
/// for file in model.validate(&Checks::new().for_baseline()) {
///     baseline.add(&file)?;
/// }
/// let report = model.validate(&Checks::new().baseline(baseline));
/// assert_eq!(report.findings().count(), 0);
/// assert_eq!(report.files()[0].baseline.map(|it| it.known), Some(1));
/// # Ok::<(), express_toolkit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Baseline {
    models: Vec<Recorded>,
}

/// The findings of one model.
#[derive(Clone, Debug, serde::Deserialize)]
struct Recorded {
    /// With `/` between its parts.
    file: String,
    findings: Vec<Mark>,
}

/// How a model's findings compare with a [`Baseline`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BaselineCounts {
    /// How many are in the baseline, and were therefore left out of the report.
    pub known: usize,
    /// How many are in the baseline, and no longer in the model.
    pub gone: usize,
}

fn with_slashes(file: &str) -> String {
    file.replace(std::path::MAIN_SEPARATOR, "/")
}

impl Baseline {
    /// Records all the findings of a model, those that an earlier baseline knew included.
    ///
    /// It fails if the model was not checked completely, or by checks without
    /// [`for_baseline`](crate::Checks::for_baseline).
    pub fn add(&mut self, report: &FileReport) -> Result<()> {
        let name = line(&report.file);
        if report.error.is_some() {
            fail!("no baseline can be made, since {name} was not checked completely");
        }
        let Some(mut findings) = report.marks.clone() else {
            fail!("the checks of {name} were not made for a baseline");
        };
        findings.sort();
        let file = with_slashes(&report.file);
        self.models.retain(|model| model.file != file);
        self.models.push(Recorded { file, findings });
        Ok(())
    }

    /// What it has of the model in `file`. A baseline of one model is for a file of any name.
    /// Otherwise that model counts whose path has the most parts at its end in common with `file`.
    fn marks_for(&self, file: &str) -> &[Mark] {
        if let [only] = &self.models[..] {
            return &only.findings;
        }
        let file = with_slashes(file);
        let likeness = |model: &Recorded| {
            let pairs = Path::new(&model.file).iter().rev().zip(Path::new(&file).iter().rev());
            (pairs.take_while(|(a, b)| a == b).count(), model.file == file)
        };
        let best = self.models.iter().max_by_key(|model| likeness(model));
        best.filter(|model| likeness(model).0 > 0).map_or(&[], |model| &model.findings)
    }
}

/// Takes out of `report` what the `baseline` knows, and if `is_recorded`, readies it for a new one.
pub(crate) fn apply(
    report: &mut FileReport,
    model: &Store,
    baseline: Option<&Baseline>,
    is_recorded: bool,
) {
    if baseline.is_none() && !is_recorded {
        return;
    }
    let (owners, marks): (Vec<usize>, Vec<Mark>) = mark::all(&report.findings, model).unzip();
    if let Some(baseline) = baseline {
        let (is_matched, gone) = matching::pair_up(&marks, baseline.marks_for(&report.file));
        let mut is_new = vec![false; report.findings.len()];
        owners.iter().zip(is_matched).for_each(|(&at, is_matched)| is_new[at] |= !is_matched);
        let all: Vec<Finding> = std::mem::take(&mut report.findings);
        report.findings = all.into_iter().zip(&is_new).filter(|it| *it.1).map(|it| it.0).collect();
        report.baseline =
            Some(BaselineCounts { known: is_new.len() - report.findings.len(), gone });
    }
    report.marks = is_recorded.then_some(marks);
}

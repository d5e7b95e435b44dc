//! The findings that are known already, so that a later run can report only the new ones.

mod file;
mod mark;
mod matching;
mod prints;

use std::collections::{BTreeMap, HashSet};

use express_runtime::Finding;
use express_runtime::support::list_offenders;

use crate::terminal::line;
use crate::{FileReport, Model, Result};
pub(crate) use mark::Mark;
use mark::Source;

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
    /// By the name of each model's file, and then by its path with `/` between the parts.
    models: BTreeMap<String, BTreeMap<String, Vec<Mark>>>,
}

/// How a model's findings compare with a [`Baseline`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BaselineCounts {
    /// How many are in the baseline, and were therefore left out of the report. Here and in `gone`,
    /// each offender of a global rule counts as one.
    pub known: usize,
    /// How many are in the baseline, and no longer in the model.
    pub gone: usize,
}

/// How the findings of one model are to be compared and recorded.
pub(crate) struct Use<'b> {
    pub baseline: Option<&'b Baseline>,
    /// A new baseline is to be made.
    pub is_recorded: bool,
    /// No other model is checked with it.
    pub is_alone: bool,
}

fn with_slashes(file: &str) -> String {
    file.replace(std::path::MAIN_SEPARATOR, "/")
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

impl Baseline {
    /// Records all the findings of a model, those that an earlier baseline knew included.
    ///
    /// It fails if the model's file is cut off, if the model was not checked completely, or if the
    /// checks lacked [`for_baseline`](crate::Checks::for_baseline).
    pub fn add(&mut self, report: &FileReport) -> Result<()> {
        let marks = match (&report.error, &report.marks) {
            (Some(_), _) => Err("was not checked completely"),
            (None, marks) => marks.clone(),
        };
        match marks {
            Ok(marks) => self.insert(with_slashes(&report.file), marks),
            Err(cause) => fail!("no baseline can be made, since {} {cause}", line(&report.file)),
        }
        Ok(())
    }

    fn insert(&mut self, path: String, mut marks: Vec<Mark>) {
        marks.sort();
        self.models.entry(file_name(&path).to_owned()).or_default().insert(path, marks);
    }

    /// The path and the marks of each model.
    fn iter(&self) -> impl Iterator<Item = (&String, &Vec<Mark>)> {
        self.models.values().flatten()
    }

    /// What it has of the model in `file`: that of the same name whose path ends most like it. If both
    /// it and the run have just one model, the name does not matter.
    fn marks_for(&self, file: &str, is_alone: bool) -> Option<&[Mark]> {
        let mut all = self.iter();
        if let (true, Some((_, only)), None) = (is_alone, all.next(), all.next()) {
            return Some(only);
        }
        let file = with_slashes(file);
        let namesakes = self.models.get(file_name(&file))?;
        let likeness =
            |path: &str| path.rsplit('/').zip(file.rsplit('/')).take_while(|(a, b)| a == b).count();
        let nearest = || namesakes.iter().max_by_key(|(path, _)| likeness(path)).map(|it| it.1);
        namesakes.get(&file).or_else(nearest).map(Vec::as_slice)
    }
}

impl Use<'_> {
    /// Takes out of `report` what the baseline knows, and readies it for a new one.
    pub fn apply(&self, report: &mut FileReport, model: &Model) {
        if self.baseline.is_none() && !self.is_recorded {
            return;
        }
        let (sources, marks): (Vec<Source>, Vec<Mark>) =
            mark::all(&report.findings, model.store()).unzip();
        if let Some(baseline) = self.baseline {
            let before = baseline.marks_for(&report.file, self.is_alone).unwrap_or_else(|| {
                model
                    .schema
                    .schemas
                    .warn(format_args!("the baseline has nothing of {}", line(&report.file)));
                &[]
            });
            let (is_matched, gone) = matching::pair_up(&marks, before);
            let new = sources.into_iter().zip(&is_matched).filter(|it| !it.1).map(|it| it.0);
            keep_only(&mut report.findings, &new.collect());
            report.baseline = Some(BaselineCounts { known: before.len() - gone, gone });
        }
        if self.is_recorded {
            // Any later file that is cut off would pass for this one.
            report.marks = if model.store().is_truncated() { Err("is cut off") } else { Ok(marks) };
        }
    }
}

/// Leaves the findings that have a `new` mark, and in them only the new offenders.
fn keep_only(findings: &mut Vec<Finding>, new: &HashSet<Source>) {
    let with_news: HashSet<usize> = new.iter().map(|(at, _)| *at).collect();
    for (at, mut finding) in std::mem::take(findings).into_iter().enumerate() {
        let count = finding.offenders.len();
        finding.offenders.retain(|&id| new.contains(&(at, Some(id))));
        if (1..count).contains(&finding.offenders.len()) {
            finding.message += &format!("; of what is new, {}", list_offenders(&finding.offenders));
        }
        findings.extend(with_news.contains(&at).then_some(finding));
    }
}

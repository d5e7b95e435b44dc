//! What the checks found, whatever their source.

mod bcf;
mod brief;
mod csv;
mod html;
mod json;
mod printer;
mod quota;
mod sarif;
mod specification;
mod text;

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use express_diff::count;
use express_parser::{Diagnostic, Severity};
use express_runtime::{Finding, FindingKind};

use crate::baseline::Mark;
use crate::{BaselineCounts, Error, ErrorKind, Model, Outcome, Result};
pub use printer::{Format, Printer};
pub use specification::SpecificationReport;

/// The findings in some models or schemas. Reports are joined with `extend` or `collect`.
#[derive(Clone, Debug, Default)]
pub struct Report {
    files: Vec<FileReport>,
}

/// What was found in one file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FileReport {
    /// The file's name.
    pub file: String,
    /// The schema that it was read by, if it is a model and could be read.
    pub schema: Option<String>,
    /// How many instances it has.
    pub instances: usize,
    /// As [`Model::note`].
    pub note: Option<String>,
    /// Why it could not be checked, or not completely.
    pub error: Option<Error>,
    /// How it compares with the [baseline](crate::Checks::baseline), if there was one.
    pub baseline: Option<BaselineCounts>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) specifications: Vec<SpecificationReport>,
    /// When it was made, since 1970.
    pub(crate) time: Duration,
    /// All that was found, as a new baseline is to have it, or else why the file can be in none.
    pub(crate) marks: Result<Vec<Mark>, &'static str>,
    pub(crate) layout: Layout,
    /// Warnings count as faults.
    pub(crate) is_strict: bool,
}

/// How a file's findings are shown as text.
#[derive(Clone, Debug)]
pub(crate) enum Layout {
    /// In groups, with a few examples of each.
    ByRule,
    /// As this table, which counts what is right too.
    Table(String),
    /// Each with its line of the schema.
    Excerpts(Vec<Diagnostic>),
}

impl FileReport {
    fn new(file: String, findings: Vec<Finding>, layout: Layout) -> Self {
        Self {
            file,
            schema: None,
            instances: 0,
            note: None,
            error: None,
            findings,
            specifications: Vec::new(),
            time: Duration::ZERO,
            layout,
            is_strict: false,
            baseline: None,
            marks: Err("was not checked for one"),
        }
    }

    pub(crate) fn of_model(model: &Model, findings: Vec<Finding>) -> Self {
        Self {
            schema: Some(model.schema.name().to_owned()),
            instances: model.store().len(),
            time: model.schema.schemas.host.now(),
            note: model.note().map(str::to_owned),
            ..Self::new(model.path.display().to_string(), findings, Layout::ByRule)
        }
    }

    pub(crate) fn failed(path: &Path, error: Error) -> Self {
        let file = path.display().to_string();
        Self { error: Some(error), ..Self::new(file, Vec::new(), Layout::ByRule) }
    }

    /// Its findings, in the order of the checks, and then of the file.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// How it fares with each specification of an [IDS](crate::Checks::ids). A baseline changes nothing here.
    pub fn specifications(&self) -> &[SpecificationReport] {
        &self.specifications
    }

    /// How its check ended. Warnings alone are [`Outcome::Fine`], unless the checks were
    /// [strict](crate::Checks::strict).
    pub fn outcome(&self) -> Outcome {
        let has_faults =
            || self.findings.iter().any(|finding| self.is_strict || !finding.is_warning);
        self.error.as_ref().map_or_else(|| Outcome::faults_if(has_faults()), Error::outcome)
    }

    /// How many findings it has, in words.
    fn tally(&self) -> String {
        let noun = if self.baseline.is_some() { "new finding" } else { "finding" };
        let left_out = self.specifications.iter().flat_map(|it| &it.left_out).map(|it| it.count);
        let mut tally = match self.findings.len() + left_out.sum::<usize>() {
            0 => format!("no {noun}s"),
            found => count(found, noun),
        };
        if let warnings @ 1.. = self.findings.iter().filter(|it| it.is_warning).count() {
            tally += &format!(" ({})", count(warnings, "warning"));
        }
        tally.extend(self.baseline.map(|it| format!(", {} known, {} gone", it.known, it.gone)));
        if self.specifications.is_empty() {
            return tally;
        }
        let passed = self.specifications.iter().filter(|it| it.passes).count();
        format!("{passed} of {} met, {tally}", count(self.specifications.len(), "specification"))
    }

    /// The error as a finding, so that a program never takes the file for one that passed.
    fn failure(&self) -> Option<Finding> {
        let error = self.error.as_ref()?;
        let kind = match error.outcome() {
            _ if error.kind() == ErrorKind::FaultySchema => FindingKind::Schema,
            Outcome::Faults => FindingKind::Syntax,
            _ => FindingKind::Unevaluated,
        };
        Some(Finding::new(kind, error.to_string()))
    }
}

impl Report {
    /// A report with each of `names`, and with any other file that a diagnostic points into.
    pub(crate) fn of_schemas<'n>(
        names: impl Iterator<Item = &'n str>,
        found: Vec<Diagnostic>,
    ) -> Self {
        let mut files: Vec<(String, Vec<Diagnostic>)> =
            names.map(|it| (it.into(), Vec::new())).collect();
        for diagnostic in found {
            match files.iter_mut().find(|(name, _)| *name == diagnostic.file) {
                Some((_, own)) => own.push(diagnostic),
                None => files.push((diagnostic.file.clone(), vec![diagnostic])),
            }
        }
        let report = |(file, found): (String, Vec<Diagnostic>)| {
            let findings = found.iter().map(as_finding).collect();
            FileReport::new(file, findings, Layout::Excerpts(found))
        };
        files.into_iter().map(report).collect()
    }

    /// Its files.
    pub fn files(&self) -> &[FileReport] {
        &self.files
    }

    /// The findings of all its files.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.files.iter().flat_map(|file| &file.findings)
    }

    /// The worst outcome of its files.
    pub fn outcome(&self) -> Outcome {
        self.files.iter().map(FileReport::outcome).max().unwrap_or(Outcome::Fine)
    }

    /// Writes it. A [`Printer`] has options, and takes one file after another.
    pub fn write(&self, format: Format, out: impl Write) -> Result<()> {
        let mut printer = Printer::new(format, out);
        self.files.iter().try_for_each(|file| printer.add(file))?;
        printer.finish().map(drop)
    }
}

/// `text` in at most `limit` characters.
fn clipped(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit - 1) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Whether two findings of one rule can stand under one requirement, with one help.
fn are_alike(a: &&Finding, b: &&Finding) -> bool {
    (&a.rule_text, &a.help) == (&b.rule_text, &b.help)
}

fn as_finding(diagnostic: &Diagnostic) -> Finding {
    let mut finding = Finding::new(FindingKind::Schema, diagnostic.message.clone());
    finding.rule = Some(diagnostic.id.to_owned());
    finding.line = diagnostic.line.try_into().ok();
    finding.column = diagnostic.column.try_into().ok();
    finding.help = diagnostic.help.clone();
    finding.is_warning = diagnostic.severity != Severity::Error;
    finding
}

impl IntoIterator for Report {
    type Item = FileReport;
    type IntoIter = std::vec::IntoIter<FileReport>;

    fn into_iter(self) -> Self::IntoIter {
        self.files.into_iter()
    }
}

impl FromIterator<FileReport> for Report {
    fn from_iter<I: IntoIterator<Item = FileReport>>(files: I) -> Self {
        Self { files: files.into_iter().collect() }
    }
}

impl Extend<FileReport> for Report {
    fn extend<I: IntoIterator<Item = FileReport>>(&mut self, files: I) {
        self.files.extend(files);
    }
}

//! The result of one specification of an IDS.

use express_diff::count;
use express_ifc::ids::LeftOut;

/// How a model fares with one specification of an IDS.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SpecificationReport {
    /// As its author gave it.
    pub name: String,
    /// The author's code for it.
    pub identifier: Option<String>,
    /// The name of its IDS file.
    pub file: String,
    /// The `rule` of its findings: its name, with a number if an earlier one has that name too.
    pub rule: String,
    /// Whether the model meets it.
    pub passes: bool,
    /// How many instances it applies to.
    pub applicable: usize,
    /// How many of those fail.
    pub failed: usize,
    pub(crate) left_out: Vec<LeftOut>,
}

impl SpecificationReport {
    pub(super) fn status(&self) -> &'static str {
        if self.passes { "pass" } else { "fail" }
    }

    /// Its counts, in words.
    pub(super) fn tally(&self) -> String {
        match (self.applicable, self.failed) {
            (0, _) => "applies to nothing".to_owned(),
            (applicable, 0) => count(applicable, "instance"),
            (applicable, failed) => format!("{failed} of {} failed", count(applicable, "instance")),
        }
    }
}

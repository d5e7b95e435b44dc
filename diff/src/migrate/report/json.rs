//! A migration's report for programs.

use express_runtime::support::FindingJson;
use serde::Serialize;

use super::{Entry, Report, Totals};
use crate::words::to_json;

#[derive(Serialize)]
struct Whole<'r> {
    from: &'r str,
    to: &'r str,
    clean: bool,
    instances: Totals,
    lost_values: usize,
    entries: Vec<Counted<'r>>,
    new_findings: Vec<FindingJson<'r>>,
    source_findings: Vec<FindingJson<'r>>,
}

#[derive(Serialize)]
struct Counted<'r> {
    #[serde(flatten)]
    entry: &'r Entry,
    count: usize,
}

impl Report {
    /// The report as one line of JSON. Later releases may add fields.
    pub fn to_json(&self) -> String {
        to_json(&Whole {
            from: self.from,
            to: self.to,
            clean: self.is_clean(),
            instances: self.instances,
            lost_values: self.lost_values(),
            entries: self
                .entries
                .iter()
                .map(|entry| Counted { entry, count: entry.ids.len() })
                .collect(),
            new_findings: self
                .new_findings
                .iter()
                .map(|new| FindingJson::Brief(&new.finding, Some(&new.cause)))
                .collect(),
            source_findings: self
                .source_findings
                .iter()
                .map(|finding| FindingJson::Brief(finding, None))
                .collect(),
        })
    }
}

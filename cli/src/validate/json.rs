//! Findings for programs: one line of JSON for each file.

use std::io::{self, Write};

use express_runtime::Finding;
use serde::{Serialize, Serializer};

use super::Report;
use crate::{Outcome, terminal};

#[derive(Serialize)]
struct FileJson<'r> {
    file: &'r str,
    schema: Option<&'r str>,
    instances: usize,
    #[serde(serialize_with = "findings_as_json")]
    findings: &'r [Finding],
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'r str>,
}

fn findings_as_json<S: Serializer>(findings: &[Finding], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(findings.iter().map(express_runtime::support::FindingJson::Full))
}

/// A file that could not be checked has one finding that says why, so it never reads as a pass.
pub(super) fn failure(error: &anyhow::Error) -> Finding {
    use express_runtime::FindingKind::{Syntax, Unevaluated};
    let kind = if Outcome::of(error) == Outcome::Faults { Syntax } else { Unevaluated };
    Finding::new(kind, crate::commands::describe(error))
}

pub(super) fn write_line(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let finding;
    let json = match &report.result {
        Ok(checked) => FileJson {
            file: &report.file,
            schema: Some(checked.schema),
            instances: checked.instances,
            findings: &checked.findings,
            note: checked.note.as_deref(),
            error: None,
        },
        Err(error) => {
            finding = failure(error);
            FileJson {
                file: &report.file,
                schema: None,
                instances: 0,
                findings: std::slice::from_ref(&finding),
                note: None,
                error: Some(&finding.message),
            }
        }
    };
    terminal::write_json(out, &json)
}

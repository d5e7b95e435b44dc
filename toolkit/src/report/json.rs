//! Findings for programs: one line of JSON for each file.

use std::io::{self, Write};

use express_runtime::support::FindingJson;
use serde::Serialize;

use super::{FileReport, SpecificationReport};

#[derive(Serialize)]
struct FileJson<'r> {
    file: &'r str,
    schema: Option<&'r str>,
    instances: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    specifications: Vec<SpecificationJson<'r>>,
    findings: Vec<FindingJson<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    baseline: Option<BaselineJson>,
}

#[derive(Serialize)]
struct BaselineJson {
    known: usize,
    gone: usize,
}

#[derive(Serialize)]
struct SpecificationJson<'r> {
    name: &'r str,
    status: &'static str,
    applicable: usize,
    failed: usize,
    rule: &'r str,
    file: &'r str,
    #[serde(skip_serializing_if = "Option::is_none")]
    identifier: Option<&'r str>,
}

fn specification_json(report: &SpecificationReport) -> SpecificationJson<'_> {
    SpecificationJson {
        name: &report.name,
        status: report.status(),
        applicable: report.applicable,
        failed: report.failed,
        rule: &report.rule,
        file: &report.file,
        identifier: report.identifier.as_deref(),
    }
}

pub(super) fn write_line(out: &mut impl Write, report: &FileReport) -> io::Result<()> {
    let failure = report.failure();
    let json = FileJson {
        file: &report.file,
        schema: report.schema.as_deref(),
        instances: report.instances,
        specifications: report.specifications.iter().map(specification_json).collect(),
        findings: report.findings.iter().chain(&failure).map(FindingJson::Full).collect(),
        note: report.note.as_deref(),
        error: failure.as_ref().map(|failure| failure.message.as_str()),
        baseline: report.baseline.map(|it| BaselineJson { known: it.known, gone: it.gone }),
    };
    crate::terminal::write_json(out, &json)
}

//! Findings for programs: JSON lines and SARIF 2.1.0.

use std::collections::BTreeMap;
use std::io::{self, Write};

use express_runtime::Finding;
use serde_json::{Map, Value, json};

use super::Report;
use crate::Outcome;

/// An object without its null fields.
fn compact(mut object: Value) -> Value {
    object
        .as_object_mut()
        .into_iter()
        .for_each(|fields| fields.retain(|_, value| !value.is_null()));
    object
}

fn finding(finding: &Finding) -> Value {
    let identity: Map<String, Value> =
        finding.identity.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
    let mut object = json!({ "kind": finding.kind.as_str(), "rule": finding.rule, "id": finding.id, "line": finding.line, "message": finding.message });
    let more = json!({ "entity": finding.entity, "identity": (!identity.is_empty()).then_some(identity), "link": finding.link, "rule_text": finding.rule_text });
    if let (Some(fields), Value::Object(more)) = (object.as_object_mut(), compact(more)) {
        fields.extend(more);
    }
    object
}

/// A file that could not be checked has one finding that says why, so it never reads as a pass.
fn failure(report: &Report, error: &anyhow::Error) -> (&'static str, String) {
    (
        if report.outcome() == Outcome::Faults { "syntax" } else { "unevaluated" },
        format!("{error:#}"),
    )
}

pub(super) fn write_line(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let checked = match &report.result {
        Ok(checked) => checked,
        Err(error) => {
            let (kind, message) = failure(report, error);
            let findings = json!([{ "kind": kind, "rule": null, "id": null, "line": null, "message": message }]);
            return writeln!(
                out,
                "{}",
                json!({ "file": report.file, "schema": null, "instances": 0, "findings": findings, "error": message })
            );
        }
    };
    write!(
        out,
        "{{\"file\":{},\"schema\":{},\"instances\":{},\"findings\":[",
        json!(report.file),
        json!(checked.schema),
        checked.instances
    )?;
    for (at, found) in checked.findings.iter().enumerate() {
        write!(out, "{}{}", if at == 0 { "" } else { "," }, finding(found))?;
    }
    writeln!(
        out,
        "]{}}}",
        checked.note.as_ref().map(|note| format!(",\"note\":{}", json!(note))).unwrap_or_default()
    )
}

#[derive(Default)]
pub(super) struct Sarif {
    rules: BTreeMap<String, Value>,
    results: Vec<Value>,
}

fn uri(file: &str) -> String {
    let path = if cfg!(windows) { file.replace('\\', "/") } else { file.to_owned() };
    let keep = |byte: u8| byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte);
    let escaped: String = path
        .bytes()
        .map(|byte| if keep(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") })
        .collect();
    if std::path::Path::new(file).is_absolute() {
        format!("file:///{}", escaped.trim_start_matches('/'))
    } else {
        escaped
    }
}

impl Sarif {
    fn push(&mut self, file: &str, rule: &str, level: &str, text: &str, found: Option<&Finding>) {
        let description =
            found.and_then(|found| found.rule_text.as_ref()).map(|text| json!({ "text": text }));
        self.rules.entry(rule.to_owned()).or_insert_with(|| compact(json!({ "id": rule, "fullDescription": description, "helpUri": found.and_then(|found| found.link.as_ref()) })));
        let region = found.and_then(|found| found.line).map(|line| json!({ "startLine": line }));
        let location =
            compact(json!({ "artifactLocation": { "uri": uri(file) }, "region": region }));
        // In a SARIF message, square brackets begin a link and braces a placeholder.
        let text = text
            .replace('\\', "\\\\")
            .replace('[', "\\[")
            .replace(']', "\\]")
            .replace('{', "{{")
            .replace('}', "}}");
        self.results.push(json!({ "ruleId": rule, "level": level, "message": { "text": text }, "locations": [{ "physicalLocation": location }] }));
    }

    pub fn add(&mut self, report: &Report) {
        match &report.result {
            Err(error) => {
                let (kind, message) = failure(report, error);
                self.push(&report.file, kind, "error", &message, None);
            }
            Ok(checked) => checked.findings.iter().for_each(|found| {
                let level = if found.kind == express_runtime::FindingKind::Unevaluated {
                    "warning"
                } else {
                    "error"
                };
                let mut unlocated = found.clone();
                unlocated.line = None;
                self.push(
                    &report.file,
                    found.rule.as_deref().unwrap_or(found.kind.as_str()),
                    level,
                    &unlocated.to_string(),
                    Some(found),
                );
            }),
        }
    }

    pub fn into_json(self) -> Value {
        let driver = json!({ "name": "expressc", "version": env!("CARGO_PKG_VERSION"), "rules": self.rules.into_values().collect::<Vec<_>>() });
        json!({ "$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [{ "tool": { "driver": driver }, "results": self.results }] })
    }
}

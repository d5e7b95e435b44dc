//! Findings for code scanning: SARIF 2.1.0, within what GitHub accepts.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use express_diff::count;
use express_runtime::{Finding, FindingKind};
use serde_json::{Value, json};

use super::quota::Quota;
use super::{FileReport, clipped};

const MAX_RESULTS: usize = 25_000;
/// In characters, for a message or description.
const MAX_TEXT: usize = 1000;
/// In characters. An unknown entity's name is a rule's id, and may be of any length.
const MAX_ID: usize = 255;
/// The note on what was left out names this many rules.
const NAMED_RULES: usize = 10;

#[derive(Debug)]
pub(super) struct Sarif {
    rules: BTreeMap<String, Value>,
    results: Quota<Value>,
    has_columns: bool,
}

impl Default for Sarif {
    fn default() -> Self {
        Self { rules: BTreeMap::new(), results: Quota::new(MAX_RESULTS), has_columns: false }
    }
}

impl Sarif {
    pub fn add(&mut self, report: &FileReport) {
        let uri = uri(&report.file);
        for finding in &report.findings {
            let is_mild = finding.is_warning || finding.kind == FindingKind::Unevaluated;
            let level = if is_mild { "warning" } else { "error" };
            self.offer(finding, |id| result(id, level, &sentence(finding), finding, &uri));
        }
        if let Some(failure) = report.failure() {
            self.offer(&failure, |id| result(id, "error", &failure.message, &failure, &uri));
        }
    }

    fn offer(&mut self, finding: &Finding, make: impl FnOnce(&str) -> Value) {
        let id = clipped(finding.rule.as_deref().unwrap_or(finding.kind.as_str()), MAX_ID);
        self.has_columns |= finding.column.is_some();
        if self.results.offer(&id, || make(&id)) {
            self.rules.entry(id).or_insert_with_key(|id| rule(id, finding));
        }
    }

    /// Writes the log, and returns the note in it on what it lacks.
    pub fn write(self, out: &mut impl Write) -> io::Result<Option<String>> {
        let omissions = omissions(&self.results.left_out);
        let mut run = json!({ "tool": { "driver": { "name": "expressc", "version": env!("CARGO_PKG_VERSION") } } });
        run["tool"]["driver"]["rules"] = self.rules.into_values().collect();
        run["results"] = self.results.into_items().into();
        if self.has_columns {
            run["columnKind"] = "unicodeCodePoints".into();
        }
        if let Some(note) = &omissions {
            let notifications = json!([{ "level": "warning", "message": escaped(note) }]);
            run["invocations"] = json!([{ "executionSuccessful": true, "toolExecutionNotifications": notifications }]);
        }
        let mut log = json!({ "$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0" });
        log["runs"] = vec![run].into();
        crate::terminal::write_json(out, &log)?;
        Ok(omissions)
    }
}

fn omissions(left_out: &BTreeMap<String, usize>) -> Option<String> {
    if left_out.is_empty() {
        return None;
    }
    let mut rules: Vec<(&String, &usize)> = left_out.iter().collect();
    rules.sort_by_key(|&(_, number)| Reverse(number));
    let mut named: Vec<String> =
        rules.iter().take(NAMED_RULES).map(|(id, number)| format!("{number} of {id}")).collect();
    if rules.len() > NAMED_RULES {
        named.push(format!("the rest of {}", count(rules.len() - NAMED_RULES, "other rule")));
    }
    Some(format!(
        "{} left out, to keep within the limit of {MAX_RESULTS} SARIF results ({}); `--format json` has them all",
        count(left_out.values().sum(), "finding"),
        named.join(", ")
    ))
}

/// The finding without its line, which the location has.
fn sentence(finding: &Finding) -> String {
    let mut unlocated = finding.clone();
    unlocated.line = None;
    finding.help.iter().fold(unlocated.to_string(), |text, help| format!("{text}; {help}"))
}

fn result(id: &str, level: &str, text: &str, finding: &Finding, uri: &str) -> Value {
    let mut place = json!({ "artifactLocation": { "uri": uri } });
    for (key, number) in [("startLine", finding.line), ("startColumn", finding.column)] {
        number.inspect(|&number| place["region"][key] = number.into());
    }
    let message = escaped(&clipped(text, MAX_TEXT));
    json!({ "ruleId": id, "level": level, "message": message, "locations": [{ "physicalLocation": place }] })
}

fn rule(id: &str, finding: &Finding) -> Value {
    let summary = summary(id, finding);
    // The findings of one specification have the texts of its several requirements.
    let statement = finding.rule_text.as_ref().filter(|_| finding.kind != FindingKind::Ids);
    let statement = statement.map(|text| clipped(text, MAX_TEXT));
    let mut help = summary.clone();
    if let Some(statement) = &statement {
        help += &format!(" The schema states: {statement}");
    }
    if let Some(link) = &finding.link {
        help += &format!(" See {link}");
    }
    if id != FindingKind::Unevaluated.as_str() && finding.kind != FindingKind::Schema {
        help += &format!(" `--ignore {id}` leaves these findings out.");
    }
    let mut rule = json!({
        "id": id,
        "shortDescription": { "text": summary },
        "fullDescription": { "text": statement.as_ref().unwrap_or(&summary) },
        "help": { "text": help },
    });
    finding.link.as_deref().inspect(|&link| rule["helpUri"] = link.into());
    rule
}

/// What the rule asks for.
fn summary(id: &str, finding: &Finding) -> String {
    match finding.kind {
        FindingKind::Syntax => "The file must follow the syntax of ISO 10303-21.".to_owned(),
        FindingKind::Header => "The header must be as ISO 10303-21 defines it.".to_owned(),
        FindingKind::Attribute => format!("{id} must be as the schema declares it."),
        FindingKind::Inverse => {
            format!("The number of referrers must be within the bounds of {id}.")
        }
        FindingKind::Unique => format!("No two instances may share the values that {id} names."),
        FindingKind::Schema => format!("A schema must not have the mistake `{id}`."),
        FindingKind::Ids => format!("The specification `{id}` must be met."),
        _ if finding.rule.is_none() => "The file must be available for checking.".to_owned(),
        _ => format!("The rule {id} must hold."),
    }
}

/// In a SARIF message, square brackets begin a link and braces a placeholder.
fn escaped(text: &str) -> Value {
    let no_links = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    json!({ "text": no_links.replace('{', "{{").replace('}', "}}") })
}

fn uri(file: &str) -> String {
    let path = if cfg!(windows) { file.replace('\\', "/") } else { file.to_owned() };
    let mut escaped = String::new();
    for byte in path.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) {
            escaped.push(char::from(byte));
        } else {
            escaped += &format!("%{byte:02X}");
        }
    }
    if Path::new(file).is_absolute() {
        format!("file:///{}", escaped.trim_start_matches('/'))
    } else {
        escaped
    }
}

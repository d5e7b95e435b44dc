//! Findings for a browser: one page that needs no other file.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use express_diff::count;
use express_runtime::{Finding, FindingKind, Value};
use html_escape::encode_text;
use serde::Serialize;

use super::brief::brief;
use super::{FileReport, Layout};
use crate::terminal;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">"#;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Severity {
    Error,
    Unevaluated,
    Warning,
}

impl Severity {
    fn of(finding: &Finding) -> Self {
        match finding.kind {
            _ if finding.is_warning => Self::Warning,
            FindingKind::Unevaluated => Self::Unevaluated,
            _ => Self::Error,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Unevaluated => "unevaluated",
            Self::Warning => "warning",
        }
    }
}

/// As `Row` in page.js: the file, the line, the instance, its identity, and the message.
type Row = (usize, String, String, String, usize);

/// As `Group` in page.js.
#[derive(Debug, Serialize)]
struct Group {
    severity: &'static str,
    kind: &'static str,
    rule: String,
    notes: Vec<String>,
    link: String,
    rows: Vec<Row>,
}

/// As `Findings` in page.js.
#[derive(Serialize)]
struct Findings<'h> {
    files: &'h [String],
    messages: Vec<&'h str>,
    groups: Vec<&'h Group>,
}

#[derive(Debug, Default)]
pub(super) struct Html {
    files: Vec<String>,
    /// A row of the table for each file.
    file_rows: String,
    /// A row of another table for each specification of an IDS, in each file.
    specification_rows: String,
    /// Each message once, with its number. Many findings have the same.
    messages: HashMap<String, usize>,
    /// By severity, kind, rule and the rule's text.
    groups: BTreeMap<(Severity, FindingKind, Option<String>, Option<String>), Group>,
}

impl Html {
    pub fn add(&mut self, report: &FileReport) {
        self.file_rows += &file_row(report);
        self.specification_rows += &specification_rows(report);
        let schema = report.schema.as_deref().unwrap_or_default();
        // In a schema, each mistake has a help of its own.
        let is_schema = matches!(report.layout, Layout::Excerpts(_));
        for finding in report.findings.iter().chain(&report.failure()) {
            let own_help = finding.help.iter().filter(|_| is_schema);
            let message =
                own_help.fold(finding.message.clone(), |text, it| format!("{text}; {it}"));
            let next = self.messages.len();
            let row = row(self.files.len(), finding, *self.messages.entry(message).or_insert(next));
            let severity = Severity::of(finding);
            let key = (severity, finding.kind, finding.rule.clone(), finding.rule_text.clone());
            let group = self.groups.entry(key).or_insert_with(|| {
                let text =
                    finding.rule_text.iter().map(|text| format!("Rule: {}", brief(text, schema)));
                Group {
                    severity: severity.name(),
                    kind: finding.kind.as_str(),
                    rule: finding.rule.clone().unwrap_or_default(),
                    notes: text.chain(finding.help.clone().filter(|_| !is_schema)).collect(),
                    link: finding.link.clone().unwrap_or_default(),
                    rows: Vec::new(),
                }
            });
            group.rows.push(row);
        }
        self.files.push(report.file.clone());
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let subject = match &self.files[..] {
            [only] => text(only),
            files => count(files.len(), "file"),
        };
        let style = [express_site::SHARED_STYLE, include_str!("page.css")].concat();
        let script = include_str!("page.js");
        writeln!(out, "{HEAD}\n<title>Findings in {subject}</title>\n<style>\n{style}</style>")?;
        writeln!(out, "<h1>Findings in {subject}</h1>")?;
        writeln!(out, "<table>\n<tr><th>File<th>Schema<th>Result\n{}</table>", self.file_rows)?;
        if !self.specification_rows.is_empty() {
            let (titles, rows) = ("<th>File<th>Specification<th>Result", &self.specification_rows);
            writeln!(out, "<table>\n<tr>{titles}\n{rows}</table>")?;
        }
        writeln!(out, "<search>\n{}", self.severity_boxes())?;
        let hint = "Filter by rule, GlobalId, name, line or any words";
        writeln!(
            out,
            r#"<input id="filter" type="search" aria-label="{hint}" placeholder="{hint}">"#
        )?;
        writeln!(out, "<output id=\"shown\"></output>\n</search>\n<main id=\"groups\"></main>")?;
        writeln!(out, "<noscript>The list of findings needs JavaScript.</noscript>")?;
        writeln!(
            out,
            r#"<script id="findings" type="application/json">{}</script>"#,
            self.json()?
        )?;
        writeln!(out, "<script type=\"module\">\n{script}</script>\n</html>")
    }

    /// The number of findings of each severity, as a box that shows or hides them.
    fn severity_boxes(&self) -> String {
        let mut totals = BTreeMap::from([(Severity::Error, 0), (Severity::Warning, 0)]);
        for ((severity, ..), group) in &self.groups {
            *totals.entry(*severity).or_default() += group.rows.len();
        }
        let boxed = |(severity, total): (Severity, usize)| {
            let name = severity.name();
            let words = match severity {
                Severity::Unevaluated => format!("{total} {name}"),
                _ => count(total, name),
            };
            format!(
                r#"<label class="{name}"><input type="checkbox" value="{name}" checked> {words}</label>"#
            )
        };
        totals.into_iter().map(boxed).collect::<Vec<_>>().join("\n")
    }

    fn json(&self) -> io::Result<String> {
        let mut messages = vec![""; self.messages.len()];
        self.messages.iter().for_each(|(message, &at)| messages[at] = message);
        let groups = self.groups.values().collect();
        let mut json = Vec::new();
        terminal::write_json(&mut json, &Findings { files: &self.files, messages, groups })?;
        // Only a `<` can end a script element, or change how it is read.
        Ok(String::from_utf8_lossy(&json).replace('<', "\\u003c"))
    }
}

fn text(text: &str) -> String {
    encode_text(&terminal::lines(text)).into_owned()
}

fn file_row(report: &FileReport) -> String {
    let schema =
        report.schema.iter().map(|it| format!("{it}, {}", count(report.instances, "instance")));
    let mut row =
        format!("<tr><td>{}<td>{}", text(&report.file), text(&schema.collect::<String>()));
    row.extend(report.note.iter().map(|note| format!("<small>{}</small>", text(note))));
    let is_unread = report.error.is_some() && report.schema.is_none();
    row += &format!("<td>{}", if is_unread { "not checked".to_owned() } else { report.tally() });
    row.extend(report.error.iter().map(|error| format!("<pre>{}</pre>", text(&error.to_string()))));
    row + "\n"
}

fn specification_rows(report: &FileReport) -> String {
    let row = |it: &super::SpecificationReport| {
        let (file, name, status) = (text(&report.file), text(&it.rule), it.status());
        let class = if it.passes { "" } else { "error" };
        format!(
            "<tr><td>{file}<td>{name}<td><strong class=\"{class}\">{status}</strong> {}\n",
            it.tally()
        )
    };
    report.specifications.iter().map(row).collect()
}

fn row(file: usize, finding: &Finding, message: usize) -> Row {
    let place: Vec<String> =
        finding.line.iter().chain(&finding.column).map(u32::to_string).collect();
    let entity = finding.entity.as_deref().unwrap_or_default();
    let instance = finding.id.map(|id| format!("#{id} {entity}")).unwrap_or_default();
    let identity =
        finding.identity.iter().map(|(name, value)| format!("{name} {}", Value::String(value)));
    (file, place.join(":"), instance, identity.collect::<Vec<_>>().join(", "), message)
}

//! Findings for people: grouped by rule, with a few examples of each.

use std::collections::BTreeMap;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use express_runtime::{Finding, FindingKind, Value};

use super::Report;
use crate::Outcome;
use crate::commands::count;

const EXAMPLES: usize = 3;
const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const GOOD: Style = AnsiColor::Green.on_default();
const BAD: Style = AnsiColor::Red.on_default().bold();
const UNDECIDED: Style = AnsiColor::Yellow.on_default().bold();

pub(super) fn write(out: &mut impl Write, report: &Report, all: bool) -> io::Result<()> {
    let Ok(checked) = &report.result else { return Ok(()) };
    let file = report.file.replace(char::is_control, "?");
    let verdict = match checked.findings.len() {
        0 => format!("{GOOD}no findings{GOOD:#}"),
        found => format!("{BAD}{}{BAD:#}", count(found, "finding")),
    };
    writeln!(
        out,
        "{BOLD}{file}{BOLD:#}: {}, {}, {verdict}",
        checked.schema,
        count(checked.instances, "instance")
    )?;
    checked.note.iter().try_for_each(|note| writeln!(out, "note: {note}"))?;
    let mut groups: BTreeMap<(FindingKind, Option<&str>), Vec<&Finding>> = BTreeMap::new();
    checked.findings.iter().for_each(|finding| {
        groups.entry((finding.kind, finding.rule.as_deref())).or_default().push(finding)
    });
    for ((kind, rule), findings) in &groups {
        let (style, rule) = (
            if *kind == FindingKind::Unevaluated { UNDECIDED } else { BAD },
            rule.map(|rule| format!(" {rule}")).unwrap_or_default(),
        );
        writeln!(out, "\n{style}{kind}{style:#}{BOLD}{rule}{BOLD:#} ({})", findings.len())?;
        findings[0]
            .rule_text
            .iter()
            .try_for_each(|text| writeln!(out, "  {DIM}rule: {text}{DIM:#}"))?;
        findings[0].link.iter().try_for_each(|link| writeln!(out, "  {DIM}{link}{DIM:#}"))?;
        let shown = if all || findings.len() == EXAMPLES + 1 { findings.len() } else { EXAMPLES };
        findings.iter().take(shown).try_for_each(|finding| example(out, &file, finding))?;
        if findings.len() > shown {
            writeln!(out, "  and {} more; `--all` lists them", findings.len() - shown)?;
        }
    }
    if groups.is_empty() { Ok(()) } else { writeln!(out) }
}

fn example(out: &mut impl Write, file: &str, finding: &Finding) -> io::Result<()> {
    write!(out, "  {file}{}:", finding.line.map(|line| format!(":{line}")).unwrap_or_default())?;
    let Some(id) = finding.id else { return writeln!(out, " {}", finding.message) };
    write!(out, " #{id}")?;
    finding.entity.iter().try_for_each(|entity| write!(out, " {entity}"))?;
    finding
        .identity
        .iter()
        .try_for_each(|(name, value)| write!(out, ", {name} {}", Value::String(value)))?;
    writeln!(out, "\n      {}", finding.message)
}

pub(super) fn write_totals(out: &mut impl Write, outcomes: &[Outcome]) -> io::Result<()> {
    let [fine, faulty, failed] = [Outcome::Fine, Outcome::Faults, Outcome::CouldNotRun]
        .map(|wanted| outcomes.iter().filter(|&&outcome| outcome == wanted).count());
    let failed = if failed > 0 { format!(", {failed} not checked") } else { String::new() };
    writeln!(out, "{}: {fine} fine, {faulty} with faults{failed}", count(outcomes.len(), "file"))
}

//! Findings for people.

use std::collections::BTreeMap;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use express_diff::count;
use express_parser::{Diagnostic, Severity};
use express_runtime::{Finding, FindingKind, Value};

use super::brief::brief;
use super::{FileReport, Layout};
use crate::{Outcome, terminal};

const EXAMPLES: usize = 3;
const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const GOOD: Style = AnsiColor::Green.on_default();
const BAD: Style = AnsiColor::Red.on_default().bold();
const MILD: Style = AnsiColor::Yellow.on_default().bold();

#[derive(Debug, Default)]
pub(super) struct Text {
    pub lists_all: bool,
    pub has_colour: bool,
    pub omits_errors: bool,
    /// Of the models so far.
    outcomes: Vec<Outcome>,
    schema_files: usize,
    schema_warnings: usize,
    /// They come last, where no warning can push them off the screen.
    schema_errors: Vec<Diagnostic>,
}

impl Text {
    pub fn add(&mut self, out: &mut impl Write, report: &FileReport) -> io::Result<()> {
        match (&report.layout, &report.schema) {
            (Layout::Excerpts(found), _) => return self.add_schema(out, found),
            (Layout::Table(table), _) => out.write_all(terminal::lines(table).as_bytes())?,
            (Layout::ByRule, Some(schema)) => self.by_rule(out, report, schema)?,
            (Layout::ByRule, None) => {}
        }
        self.outcomes.push(report.outcome());
        let error = report.error.as_ref().filter(|_| !self.omits_errors);
        error
            .map_or(Ok(()), |error| writeln!(out, "error: {}", terminal::lines(&error.to_string())))
    }

    pub fn finish(&self, out: &mut impl Write) -> io::Result<()> {
        self.schema_errors.iter().try_for_each(|error| excerpt(out, error))?;
        match (self.schema_files, self.schema_errors.len(), self.schema_warnings) {
            (0, ..) => {}
            (files, 0, 0) => writeln!(out, "{}: no mistakes found", count(files, "file"))?,
            (_, errors, warnings) => {
                writeln!(out, "{}, {}", count(errors, "error"), count(warnings, "warning"))?;
            }
        }
        if self.outcomes.len() > 1 { totals(out, &self.outcomes) } else { Ok(()) }
    }

    fn add_schema(&mut self, out: &mut impl Write, found: &[Diagnostic]) -> io::Result<()> {
        let (errors, warnings): (Vec<_>, Vec<_>) =
            found.iter().partition(|it| it.severity == Severity::Error);
        self.schema_files += 1;
        self.schema_warnings += warnings.len();
        self.schema_errors.extend(errors.into_iter().cloned());
        warnings.into_iter().try_for_each(|warning| excerpt(out, warning))
    }

    fn painted(&self, style: Style, text: &str) -> String {
        if self.has_colour { format!("{style}{text}{style:#}") } else { text.to_owned() }
    }

    fn by_rule(&self, out: &mut impl Write, report: &FileReport, schema: &str) -> io::Result<()> {
        let file = terminal::line(&report.file);
        let verdict = self.verdict(report);
        let instances = count(report.instances, "instance");
        writeln!(out, "{}: {schema}, {instances}, {verdict}", self.painted(BOLD, &file))?;
        if let Some(note) = &report.note {
            writeln!(out, "note: {}", terminal::line(note))?;
        }
        let mut groups: BTreeMap<_, Vec<&Finding>> = BTreeMap::new();
        for finding in &report.findings {
            // The clauses of one global rule have a text each.
            let rule = (finding.rule.as_deref(), finding.rule_text.as_deref());
            groups.entry((finding.is_warning, finding.kind, rule)).or_default().push(finding);
        }
        for findings in groups.values() {
            self.heading(out, findings[0], findings.len(), schema)?;
            let shown = if self.lists_all || findings.len() == EXAMPLES + 1 {
                findings.len()
            } else {
                EXAMPLES
            };
            for finding in findings.iter().take(shown) {
                example(out, &file, finding)?;
            }
            if findings.len() > shown {
                writeln!(out, "  and {} more; `--all` lists them", findings.len() - shown)?;
            }
        }
        if groups.is_empty() { Ok(()) } else { writeln!(out) }
    }

    fn verdict(&self, report: &FileReport) -> String {
        let style = match report.findings.iter().all(|finding| finding.is_warning) {
            _ if report.findings.is_empty() => GOOD,
            true => MILD,
            false => BAD,
        };
        self.painted(style, &report.tally())
    }

    fn heading(
        &self,
        out: &mut impl Write,
        first: &Finding,
        number: usize,
        schema: &str,
    ) -> io::Result<()> {
        let is_mild = first.is_warning || first.kind == FindingKind::Unevaluated;
        write!(out, "\n{}", self.painted(if is_mild { MILD } else { BAD }, first.kind.as_str()))?;
        if let Some(rule) = &first.rule {
            write!(out, "{}", self.painted(BOLD, &format!(" {}", terminal::line(rule))))?;
        }
        let number = if first.is_warning { count(number, "warning") } else { number.to_string() };
        writeln!(out, " ({number})")?;
        let shown = |text: &String| if self.lists_all { text.clone() } else { brief(text, schema) };
        let rule = first.rule_text.iter().map(|text| format!("rule: {}", shown(text)));
        let mut lines = rule.chain(first.help.clone()).chain(first.link.clone());
        lines.try_for_each(|line| writeln!(out, "  {}", self.painted(DIM, &terminal::line(&line))))
    }
}

fn excerpt(out: &mut impl Write, diagnostic: &Diagnostic) -> io::Result<()> {
    writeln!(out, "{}\n", terminal::lines(&diagnostic.to_string()))
}

fn example(out: &mut impl Write, file: &str, finding: &Finding) -> io::Result<()> {
    write!(out, "  {file}:")?;
    if let Some(line) = finding.line {
        write!(out, "{line}:")?;
    }
    let message = terminal::line(&finding.message);
    let Some(id) = finding.id else { return writeln!(out, " {message}") };
    write!(out, " #{id}")?;
    if let Some(entity) = &finding.entity {
        write!(out, " {}", terminal::line(entity))?;
    }
    for (name, value) in &finding.identity {
        write!(out, ", {name} {}", Value::String(value))?;
    }
    writeln!(out, "\n      {message}")
}

fn totals(out: &mut impl Write, outcomes: &[Outcome]) -> io::Result<()> {
    let [fine, faulty, failed] = [Outcome::Fine, Outcome::Faults, Outcome::CouldNotRun]
        .map(|wanted| outcomes.iter().filter(|&&outcome| outcome == wanted).count());
    write!(out, "{}: {fine} fine, {faulty} with faults", count(outcomes.len(), "file"))?;
    if failed == 0 { writeln!(out) } else { writeln!(out, ", {failed} not checked") }
}

//! Findings for people.

use std::collections::{BTreeMap, HashMap};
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
        for finding in report.findings.iter().filter(|it| it.kind != FindingKind::Ids) {
            // The clauses of one global rule have a text each.
            let rule = (finding.rule.as_deref(), finding.rule_text.as_deref());
            groups.entry((finding.is_warning, finding.kind, rule)).or_default().push(finding);
        }
        for findings in groups.values() {
            self.heading(out, findings[0], findings.len(), schema)?;
            self.examples(out, &file, findings, 0)?;
        }
        self.by_specification(out, report, &file)?;
        if groups.is_empty() && report.specifications.is_empty() { Ok(()) } else { writeln!(out) }
    }

    /// A line for each specification of an IDS, and under it the failures of each requirement.
    fn by_specification(
        &self,
        out: &mut impl Write,
        report: &FileReport,
        file: &str,
    ) -> io::Result<()> {
        let mut by_rule: HashMap<_, Vec<&Finding>> = HashMap::new();
        for finding in report.findings.iter().filter(|it| it.kind == FindingKind::Ids) {
            by_rule.entry(finding.rule.as_deref()).or_default().push(finding);
        }
        let mut needs_gap = true;
        for specification in &report.specifications {
            let findings = by_rule.remove(&Some(specification.rule.as_str())).unwrap_or_default();
            if needs_gap || !findings.is_empty() {
                writeln!(out)?;
            }
            needs_gap = !findings.is_empty();
            let status =
                self.painted(if specification.passes { GOOD } else { BAD }, specification.status());
            let name = self.painted(BOLD, &terminal::line(&specification.rule));
            let known = if specification.passes || needs_gap { "" } else { "; all known" };
            writeln!(out, "{status} {name} ({}{known})", specification.tally())?;
            let mut left_out: HashMap<_, usize> = HashMap::new();
            for it in &specification.left_out {
                *left_out.entry((Some(&*it.demand), it.help.as_deref())).or_default() += it.count;
            }
            for failures in findings.chunk_by(super::are_alike) {
                let Finding { rule_text, help, .. } = failures[0];
                let more = left_out.remove(&(rule_text.as_deref(), help.as_deref()));
                self.examples(out, file, failures, more.unwrap_or(0))?;
                if let Some(help) = help {
                    writeln!(
                        out,
                        "  {}",
                        self.painted(DIM, &format!("instructions: {}", terminal::line(help)))
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Some of `findings`, of whose kind a further number were `left_out`.
    fn examples(
        &self,
        out: &mut impl Write,
        file: &str,
        findings: &[&Finding],
        left_out: usize,
    ) -> io::Result<()> {
        let total = findings.len() + left_out;
        let wanted = if self.lists_all || total == EXAMPLES + 1 { total } else { EXAMPLES };
        let shown = &findings[..wanted.min(findings.len())];
        shown.iter().try_for_each(|finding| example(out, file, finding))?;
        match total - shown.len() {
            0 => Ok(()),
            more => writeln!(out, "  and {more} more; `--all` lists them"),
        }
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

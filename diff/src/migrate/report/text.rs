//! A migration's report for a terminal.

use std::collections::BTreeMap;
use std::fmt::{self, Formatter};

use express_runtime::Finding;

use super::{Entry, Outcome, Report, Totals};
use crate::words::{count, some_of};

/// Text from a mapping or a model, with nothing that a terminal would act on.
fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn write_entries(f: &mut Formatter<'_>, title: &str, entries: &[&Entry]) -> fmt::Result {
    if !entries.is_empty() {
        writeln!(f, "\n{title}")?;
    }
    for entry in entries {
        let attribute = entry.attribute.map(|name| format!(".{name}")).unwrap_or_default();
        let line = format!("{}{attribute}: {}", entry.entity, entry.reason);
        writeln!(f, "{:>8}  {} ({})", entry.ids.len(), plain(&line), some_of(&entry.ids, "#"))?;
    }
    Ok(())
}

/// Groups findings by their rule and their cause, which may be empty.
fn write_findings<'r>(
    f: &mut Formatter<'_>,
    title: &str,
    findings: impl Iterator<Item = (&'r Finding, &'r str)>,
) -> fmt::Result {
    let mut groups: BTreeMap<(&str, &str), Vec<&Finding>> = BTreeMap::new();
    for (finding, cause) in findings {
        let rule = finding.rule.as_deref().unwrap_or(finding.kind.as_str());
        groups.entry((rule, cause)).or_default().push(finding);
    }
    if !groups.is_empty() {
        writeln!(f, "\n{title}")?;
    }
    for ((rule, cause), findings) in groups {
        let ids: Vec<u64> = findings.iter().filter_map(|finding| finding.id).collect();
        let ids = if ids.is_empty() { String::new() } else { format!(" ({})", some_of(&ids, "#")) };
        writeln!(f, "{:>8}  {}{ids}", findings.len(), plain(rule))?;
        if !cause.is_empty() {
            let line = findings[0].line.map(|line| format!("line {line}: ")).unwrap_or_default();
            writeln!(f, "          {line}{}", plain(&findings[0].message))?;
            writeln!(f, "          why: {}", plain(cause))?;
        }
    }
    Ok(())
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Totals { source, kept, adapted, lost, added, .. } = self.instances;
        writeln!(f, "{} -> {}", self.from, self.to)?;
        write!(f, "{}: {kept} kept, {adapted} adapted, {lost} lost; ", count(source, "instance"))?;
        writeln!(f, "{added} added. {} lost.", count(self.lost_values(), "value"))?;
        let new = count(self.new_findings.len(), "new finding");
        writeln!(f, "{new}, and {} that the source had.", self.source_findings.len())?;
        for (title, outcome) in
            [("Lost", Outcome::Lost), ("Added", Outcome::Added), ("Adapted", Outcome::Adapted)]
        {
            write_entries(f, title, &self.with(outcome).collect::<Vec<_>>())?;
        }
        let new = self.new_findings.iter().map(|new| (&new.finding, new.cause.as_str()));
        write_findings(f, "New findings", new)?;
        let old = self.source_findings.iter().map(|finding| (finding, ""));
        write_findings(f, "Findings that the source had", old)
    }
}

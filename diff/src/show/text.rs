//! A reference page for a terminal.

use std::fmt::{self, Formatter};

use super::{Reference, Row};

/// `text` under `indent`, with nothing in it that a terminal would act on.
fn write_code(f: &mut Formatter<'_>, text: &str, indent: &str) -> fmt::Result {
    for line in text.lines() {
        let indent = if line.is_empty() { "" } else { indent };
        writeln!(f, "{indent}{}", line.replace(char::is_control, " "))?;
    }
    Ok(())
}

/// An inherited member has only the first paragraph of its description.
fn write_description(
    f: &mut Formatter<'_>,
    text: Option<&String>,
    is_inherited: bool,
) -> fmt::Result {
    let text = text.map_or("", String::as_str);
    let first = text.split_once("\n\n").filter(|_| is_inherited).map(|(first, _)| first);
    write_code(f, first.unwrap_or(text), "          ")
}

fn write_row(f: &mut Formatter<'_>, row: &Row, width: usize) -> fmt::Result {
    let position = row.position.map(|position| position.to_string()).unwrap_or_default();
    let optional = if row.optional { "OPTIONAL " } else { "" };
    write!(f, "  {position:>4}  {:<width$}  {optional}{}", row.name, row.ty)?;
    if let Some(role) = &row.inverse_of {
        write!(f, "  (inverse of {role})")?;
    } else if row.kind == "derived" && row.position.is_some() {
        write!(f, "  (derived, written `*`)")?;
    }
    writeln!(f)?;
    match &row.text {
        Some(text) => write_code(f, &format!(":= {text}"), "          "),
        None => Ok(()),
    }
}

fn write_table(f: &mut Formatter<'_>, title: &str, rows: &[Row], page: &Reference) -> fmt::Result {
    if !rows.is_empty() {
        writeln!(f, "\n{title} ({})", rows.len())?;
    }
    let width = rows.iter().map(|row| row.name.len()).max().unwrap_or(0);
    for group in rows.chunk_by(|a, b| a.declared_by == b.declared_by) {
        writeln!(f, "  {} ({})", group[0].declared_by, group.len())?;
        for row in group {
            write_row(f, row, width)?;
            write_description(f, row.description.as_ref(), page.inherits_from(row.declared_by))?;
        }
    }
    Ok(())
}

impl Reference {
    fn inherits_from(&self, owner: &str) -> bool {
        self.supertypes.contains(&owner)
    }

    fn write_facts(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let facts = [
            ("Definition", self.definition.clone().unwrap_or_default()),
            ("Supertypes", self.supertypes.join(" > ")),
            ("Subtypes", self.subtypes.join(", ")),
            ("Constraint", self.constraints.join("; ")),
        ];
        for (title, text) in facts.iter().filter(|(_, text)| !text.is_empty()) {
            writeln!(f, "\n{title}: {text}")?;
        }
        if !self.members.is_empty() {
            let title = if self.kind == "select" { "Members" } else { "Items" };
            writeln!(f, "\n{title} ({})", self.members.len())?;
        }
        for member in &self.members {
            writeln!(f, "  {member}")?;
            write_description(f, self.member_descriptions.get(member), false)?;
        }
        Ok(())
    }

    fn write_rules(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if !self.rules.is_empty() {
            writeln!(f, "\nRules ({})", self.rules.len())?;
        }
        for rule in &self.rules {
            let text = rule.text.as_ref().map(|text| format!(": {text}")).unwrap_or_default();
            write_code(f, &format!("{:<6}  {}{text}", rule.kind.to_uppercase(), rule.name), "  ")?;
            write_description(f, rule.description.as_ref(), self.inherits_from(rule.declared_by))?;
        }
        Ok(())
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_abstract = if self.is_abstract { "abstract " } else { "" };
        writeln!(f, "{} ({is_abstract}{} of {})", self.name, self.kind, self.schema)?;
        if let Some(link) = &self.link {
            writeln!(f, "{link}")?;
        }
        if let Some(description) = &self.description {
            writeln!(f)?;
            write_code(f, description, "")?;
        }
        self.write_facts(f)?;
        write_table(f, "Attributes", &self.attributes, self)?;
        write_table(f, "Derived attributes", &self.derived, self)?;
        self.write_rules(f)?;
        if let Some(text) = &self.text {
            writeln!(f)?;
            write_code(f, text, "")?;
        }
        if let Some(note) = &self.note {
            writeln!(f, "\nnote: {note}")?;
        }
        Ok(())
    }
}

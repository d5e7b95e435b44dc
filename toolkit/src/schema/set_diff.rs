//! What changed in IFC's standard property sets.

use std::fmt;

use express_diff::count;
use express_ifc::templates::{SetChange, Templates};
use serde_json::json;

use crate::schemas::Network;
use crate::{Comparison, Result, Schema};

/// What changed in the standard sets from one schema to another. `Display` prints it as text.
#[derive(Clone, Debug)]
pub struct SetDiff {
    old: &'static str,
    new: &'static str,
    changes: Vec<SetChange>,
}

fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

impl SetDiff {
    pub(super) fn new(comparison: Comparison<'_>) -> Result<Self> {
        let Comparison { old, new, entity, .. } = comparison;
        let earlier = old.standard_sets(Network::Allowed)?;
        let later = new.standard_sets(Network::Allowed)?;
        let mut changes = earlier.compare(&later);
        if let Some(entity) = entity {
            if [old, new].iter().all(|schema| schema.dictionary.find_entity(entity).is_none()) {
                return Err(comparison.no_entity(entity));
            }
            let describes = |templates: &Templates, schema: &Schema, set: &str| {
                templates.get(set).is_some_and(|set| set.describes(schema.dictionary, entity))
            };
            changes
                .retain(|it| describes(&earlier, old, &it.set) || describes(&later, new, &it.set));
        }
        Ok(Self { old: old.dictionary.name(), new: new.dictionary.name(), changes })
    }

    /// The changes, sorted by set.
    pub fn changes(&self) -> &[SetChange] {
        &self.changes
    }

    /// Whether a change can make a valid file invalid.
    pub fn can_break_files(&self) -> bool {
        self.changes.iter().any(|change| change.breaks_files)
    }

    /// Whether a change can break code that uses the generated sets.
    pub fn can_break_rust(&self) -> bool {
        self.changes.iter().any(|change| change.kind != "set-added")
    }

    /// A table with a row for each change.
    pub fn to_markdown(&self) -> String {
        let mut text = format!("# {}\n\n", self.title());
        text += "| Change | Path | Old | New | Breaks files |\n|---|---|---|---|---|\n";
        // The names are those of pinned files, and hold no markup.
        for SetChange { kind, path, old, new, breaks_files, .. } in &self.changes {
            let [old, new] = [old, new].map(|side| side.as_deref().unwrap_or_default());
            text +=
                &format!("| {kind} | `{path}` | {old} | {new} | {} |\n", yes_or_no(*breaks_files));
        }
        text
    }

    /// An object with the two schemas' names and the changes.
    pub fn to_json(&self) -> String {
        let change = |SetChange { kind, path, old, new, breaks_files, .. }: &SetChange| {
            let breaks = yes_or_no(*breaks_files);
            json!({ "kind": kind, "path": path, "old": old, "new": new, "breaks_files": breaks })
        };
        let changes: Vec<_> = self.changes.iter().map(change).collect();
        format!("{:#}", json!({ "old": self.old, "new": self.new, "changes": changes }))
    }

    fn title(&self) -> String {
        let changes = count(self.changes.len(), "change");
        format!("Property sets from {} to {}: {changes}", self.old, self.new)
    }
}

impl fmt::Display for SetDiff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.title())?;
        for changes in self.changes.chunk_by(|a, b| a.set == b.set) {
            writeln!(f)?;
            for change in changes {
                let mark = if change.breaks_files { " (can break files)" } else { "" };
                writeln!(f, "{change}{mark}")?;
            }
        }
        Ok(())
    }
}

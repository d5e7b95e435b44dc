//! Finds the changes. Names match in any letter case.

mod attributes;
mod code;
mod entities;
mod renames;
mod types;
mod widening;

use express_runtime::Schema;
use express_runtime::dictionary::{EntityId, compare_names};

use crate::{Change, KINDS, Verdict};

struct Comparison {
    old: &'static Schema,
    new: &'static Schema,
    /// Old and new names of entities and types that seem to have been renamed.
    renames: Vec<(&'static str, &'static str)>,
    changes: Vec<Change>,
}

pub(crate) fn changes(old: &'static Schema, new: &'static Schema) -> Vec<Change> {
    let mut comparison =
        Comparison { old, new, renames: renames::find(old, new), changes: Vec::new() };
    comparison.entities();
    comparison.types();
    comparison.functions();
    comparison.global_rules();
    let rank = |change: &Change| KINDS.iter().position(|&kind| kind == change.kind);
    comparison.changes.sort_by(|a, b| compare_names(&a.path, &b.path).then(rank(a).cmp(&rank(b))));
    comparison.changes
}

impl Comparison {
    fn report(
        &mut self,
        kind: &'static str,
        path: impl Into<String>,
        files: impl Into<Verdict>,
        rust: impl Into<Verdict>,
    ) -> &mut Change {
        debug_assert!(KINDS.contains(&kind), "{kind} is not listed");
        let (message, likely_rename, callers, instances) = Default::default();
        self.changes.push_mut(Change {
            kind,
            path: path.into(),
            breaks_files: files.into(),
            breaks_rust: rust.into(),
            message,
            likely_rename,
            callers,
            instances,
        })
    }

    /// Reports a declaration that only one side has, with its likely name on the other.
    fn one_sided(&mut self, kind: &'static str, name: &str, files: impl Into<Verdict>) {
        let is_removal = kind.ends_with("removed");
        let other = self.renames.iter().find_map(|&(old, new)| {
            if is_removal { (old == name).then_some(new) } else { (new == name).then_some(old) }
        });
        let change = self.report(kind, name, files, is_removal);
        if let Some(other) = other {
            change
                .says(format!(
                    "probably renamed {} {other}",
                    if is_removal { "to" } else { "from" }
                ))
                .likely_rename = Some(other.to_owned());
        }
    }

    /// What an old entity is in the new schema, under its own name or a new one.
    fn successor(&self, old: EntityId) -> Option<EntityId> {
        let name = self.old.entity(old).name;
        self.new.find_entity(
            self.renames.iter().find(|rename| rename.0 == name).map_or(name, |rename| rename.1),
        )
    }
}

/// The items that only `old` has, that both have, and that only `new` has.
struct Matched<T> {
    removed: Vec<T>,
    kept: Vec<(T, T)>,
    added: Vec<T>,
}

fn match_by_name<T: Copy>(
    old: impl IntoIterator<Item = (&'static str, T)>,
    new: impl IntoIterator<Item = (&'static str, T)>,
) -> Matched<T> {
    let mut new: Vec<(&str, Option<T>)> =
        new.into_iter().map(|(name, item)| (name, Some(item))).collect();
    new.sort_by(|a, b| compare_names(a.0, b.0));
    let (mut removed, mut kept) = (Vec::new(), Vec::new());
    for (name, item) in old {
        let start = new.partition_point(|other| compare_names(other.0, name).is_lt());
        match new[start..]
            .iter_mut()
            .take_while(|other| other.0.eq_ignore_ascii_case(name))
            .find_map(|other| other.1.take())
        {
            Some(other) => kept.push((item, other)),
            None => removed.push(item),
        }
    }
    Matched { removed, kept, added: new.into_iter().filter_map(|(_, item)| item).collect() }
}

/// `entity` and its subtypes at any depth.
pub(crate) fn descendants(schema: &Schema, entity: EntityId) -> Vec<EntityId> {
    let (mut found, mut open) = (std::collections::BTreeSet::new(), vec![entity]);
    while let Some(next) = open.pop() {
        if found.insert(next) {
            open.extend(schema.entity(next).subtypes);
        }
    }
    found.into_iter().collect()
}

fn same_names<'n>(a: impl Iterator<Item = &'n str>, b: impl Iterator<Item = &'n str>) -> bool {
    a.map(str::to_ascii_lowercase).eq(b.map(str::to_ascii_lowercase))
}

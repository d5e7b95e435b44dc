#![doc = include_str!("../README.md")]

mod bodies;
mod change;
mod compare;
mod entity_log;
mod impact;
pub mod migrate;
mod rename;
mod report;
mod show;
mod words;

use std::collections::HashSet;

pub use bodies::Bodies;
pub use change::{Change, KINDS, Verdict};
use express_runtime::Schema;
pub use rename::Rename;
#[doc(hidden)]
pub use show::Described;
pub use show::Reference;
#[doc(hidden)]
pub use words::count;

/// The changes from one schema to another.
#[derive(Clone, Debug)]
pub struct Diff {
    old: &'static Schema,
    new: &'static Schema,
    changes: Vec<Change>,
    renames: Vec<Rename>,
    /// How to get the texts that are missing.
    notes: Vec<String>,
    /// The entity that the changes were narrowed to.
    entity: Option<&'static str>,
    /// They were narrowed to those that touch a model.
    is_of_model: bool,
}

impl Diff {
    /// Compares `old` with `new`.
    pub fn new(old: &'static Schema, new: &'static Schema) -> Self {
        let compare::Found { changes, renames } = compare::compare(old, new);
        Self { old, new, changes, renames, notes: Vec::new(), entity: None, is_of_model: false }
    }

    /// The changes, sorted by path. Each stands once, where it is declared.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Whether a change breaks files, or may.
    pub fn can_break_files(&self) -> bool {
        self.changes.iter().any(|change| change.breaks_files != Verdict::No)
    }

    /// Whether a change breaks Rust code, or may.
    pub fn can_break_rust(&self) -> bool {
        self.changes.iter().any(|change| change.breaks_rust != Verdict::No)
    }

    /// The likely renames that some of the [`changes`](Self::changes) follow from.
    pub fn renames(&self) -> Vec<&Rename> {
        let named: HashSet<&String> =
            self.changes.iter().filter_map(|change| change.rename.as_ref()).collect();
        self.renames.iter().filter(|rename| named.contains(&rename.old)).collect()
    }
}

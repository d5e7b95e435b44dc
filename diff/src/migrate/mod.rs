//! Carries a model from one schema to another.
//!
//! ```
//! use express_codegen::{Compiler, Source};
//! use express_diff::migrate::{Mapping, Migrator};
//! use express_runtime::{OwnedValue, Store};
//!
//! let schema = |attributes: &str| {
//!     let text = format!("SCHEMA shop; ENTITY item; {attributes} END_ENTITY; END_SCHEMA;");
//!     Compiler::new().source(Source::new("shop.exp", &text)).compile().map(|it| it.dictionary())
//! };
//! let mut model = Store::new(schema("name : STRING; price : INTEGER;")?);
//! let id = model.insert("item", &["Tea".into(), OwnedValue::Integer(3)])?;
//!
//! let mapping = Mapping::parse("shop.toml", "[defaults]\nitem.currency = 'EUR'")?;
//! let target = schema("price : REAL; currency : STRING; name : STRING;")?;
//! let migration = Migrator::new(target).mapping(mapping).run(&model)?;
//!
//! let item = migration.model.instance(id).expect("ids are kept");
//! assert_eq!(item.values().map(|value| value.to_string()).collect::<Vec<_>>(), ["3.0", "'EUR'", "'Tea'"]);
//! assert!(migration.report.is_clean());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adapter;
mod carry;
mod draft;
mod fates;
mod fill;
mod findings;
mod header;
mod mapping;
mod plan;
mod report;
mod row;
mod shapes;
mod value;

use std::fmt;

use express_runtime::{Finding, Schema, Store};

use adapter::{Adapter, NoAdapter};
use draft::MigrationDraft;
use fates::Fates;
use mapping::Guide;
pub use mapping::Mapping;
pub use report::{Entry, NewFinding, Outcome, Report, Totals};

/// The contract with the crates that know one family of schemas. It may change in any release.
#[doc(hidden)]
pub mod support {
    pub use super::adapter::{Adapter, Choice, Fallback, Heirs};
    pub use super::draft::{Leftover, MigrationDraft};
}

/// Why a migration could not run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A mapping is malformed, or does not fit the two schemas. The text names file and line.
    #[error("{0}")]
    Mapping(String),
    /// Part of the model could not be read, or a limit was passed.
    #[error(transparent)]
    Model(#[from] express_runtime::Error),
    /// An instance has to be added, and the model has the highest id that there is.
    #[error("no id is left above the highest")]
    OutOfIds,
}

/// A migration to one schema, from any other.
pub struct Migrator {
    target: &'static Schema,
    /// The one that wins first.
    mappings: Vec<Mapping>,
    adapter: Box<dyn Adapter>,
}

/// A model in its new schema, and what it took.
#[derive(Debug)]
#[non_exhaustive]
pub struct Migration {
    /// The source's instances under their ids and in their order, then those that were added.
    pub model: Store,
    /// What was kept, adapted, added and lost, and what validation found.
    pub report: Report,
}

impl Migrator {
    /// One that knows only the two dictionaries.
    pub fn new(target: &'static Schema) -> Self {
        Self { target, mappings: Vec::new(), adapter: Box::new(NoAdapter) }
    }

    /// Adds what no dictionary can tell. Where two mappings speak of one thing, the later wins.
    pub fn mapping(mut self, mapping: Mapping) -> Self {
        self.mappings.insert(0, mapping);
        self
    }

    #[doc(hidden)]
    pub fn adapter(self, adapter: impl Adapter + 'static) -> Self {
        Self { adapter: Box::new(adapter), ..self }
    }

    /// Migrates `source`, and validates the result. Loss is no error: see [`Report::is_clean`].
    ///
    /// If part of the source's file could not be read, this fails until
    /// [`Store::discard_unreadable`] is called.
    pub fn run(&self, source: &Store) -> Result<Migration, Error> {
        source.check_complete()?;
        let guide = Guide::new(source.schema(), self.target, &self.mappings)?;
        let mut fates = Fates::decide(source, &guide, &*self.adapter);
        let mut known = findings::Known::default();
        // Each further turn gives some instance a stand-in or loses it, so the turns come to an end.
        let (draft, findings) = loop {
            let (draft, findings) = self.drafted(source, &fates, &mut known)?;
            if !fates.reconsider(&draft, &*self.adapter) {
                break (draft, findings);
            }
        };
        let mut judge = findings::Judge::new(source, &fates, &mut known);
        let sorted = judge.sort(findings.unwrap_or_else(|| draft.model().validate()));
        let new_findings = judge.explain(sorted.new);
        let (model, ledger) = draft.finish(&fates);
        let report = ledger.into_report(source, &model, new_findings, sorted.old);
        Ok(Migration { model, report })
    }

    /// The result of all the steps, with its findings if no repair has outdated them.
    fn drafted<'s>(
        &self,
        source: &'s Store,
        fates: &Fates<'_>,
        known: &mut findings::Known,
    ) -> Result<(MigrationDraft<'s>, Option<Vec<Finding>>), Error> {
        let mut draft = carry::carry(source, fates)?;
        self.adapter.place(&mut draft)?;
        fill::fill_gaps(&mut draft, fates.guide)?;

        let findings = draft.model().validate();
        let edits = draft.edits();
        let new = findings::Judge::new(source, fates, known).sort(findings.clone()).new;
        fill::repair(&mut draft, fates.guide, &new)?;
        self.adapter.repair(&mut draft, &new)?;
        self.adapter.stash(&mut draft)?;
        let is_current = draft.edits() == edits;
        Ok((draft, is_current.then_some(findings)))
    }

    /// `file:line` of each entry of the mappings, and whether it fits the two schemas.
    #[doc(hidden)]
    pub fn entries(&self, source: &'static Schema) -> Result<Vec<(String, bool)>, Error> {
        let mut guide = Guide::new(source, self.target, &[])?;
        Ok(self.mappings.iter().flat_map(|mapping| guide.try_each(mapping)).collect())
    }
}

impl fmt::Debug for Migrator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Migrator").field("target", &self.target).finish_non_exhaustive()
    }
}

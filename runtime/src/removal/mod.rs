//! Detaching and removing deeply, in a way that leaves the rest of the model valid.
//!
//! It goes in rounds. A round removes some instances and the referrers whose types cannot do
//! without them, and then validates their neighbours. Those that it made invalid go in the next.

mod strip;
mod unlink;
pub(crate) mod unused;

use std::collections::BTreeSet;

use crate::store::Record;
use crate::{Error, ErrorKind, Finding, Instance, Result, Store, Validator};

/// What to do about an instance that an edit would make invalid: one that loses a mandatory value,
/// has too few members or referrers left, or then breaks one of its WHERE rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IfInvalid {
    /// Change nothing, and name it in an error of the kind [`ErrorKind::WouldInvalidate`].
    Refuse,
    /// Remove it too.
    Remove,
}

impl Store {
    /// Takes the instances `ids` out of all others that refer to them; they themselves stay. A list
    /// loses the member, and an OPTIONAL attribute is unset. Returns the ids of what was removed.
    pub fn detach(&mut self, ids: &[u64], if_invalid: IfInvalid) -> Result<Vec<u64>> {
        let detached = self.indexes_of(ids)?;
        Removal { store: self, if_invalid, keep: &|_| true, detached, undo: Vec::new() }.run(vec![])
    }

    /// Detaches and removes the instances `ids`, with all that they refer to and nothing else needs.
    /// Returns the ids of all that was removed, in file order.
    ///
    /// A referrer that goes because it cannot do without them takes nothing along that is still
    /// valid: removing a book removes its loans, and not the people who borrowed it.
    ///
    /// ```
    /// use express_example::{IfInvalid, Model, data, new};
    ///
    /// let mut model = Model::new();
    /// let company = model.add(new!(data::Company("Acme")))?;
    /// let department = model.add(new!(data::Department("Water", company)))?;
    /// assert!(model.remove_deep(&[company.id()], IfInvalid::Refuse).is_err());
    /// assert_eq!(model.remove_deep(&[department.id()], IfInvalid::Refuse)?, [1, 2]);
    /// # Ok::<(), express_runtime::Error>(())
    /// ```
    pub fn remove_deep(&mut self, ids: &[u64], if_invalid: IfInvalid) -> Result<Vec<u64>> {
        self.remove_deep_except(ids, if_invalid, |_| false)
    }

    /// As [`remove_deep`](Self::remove_deep), but an instance for which `keep` holds is not removed
    /// merely for being unused, and neither is what it needs.
    pub fn remove_deep_except(
        &mut self,
        ids: &[u64],
        if_invalid: IfInvalid,
        keep: impl Fn(Instance<'_>) -> bool,
    ) -> Result<Vec<u64>> {
        let roots = self.indexes_of(ids)?;
        let (detached, undo) = Default::default();
        Removal { store: self, if_invalid, keep: &keep, detached, undo }.run(roots)
    }
}

struct Removal<'r> {
    store: &'r mut Store,
    if_invalid: IfInvalid,
    keep: &'r dyn Fn(Instance<'_>) -> bool,
    /// The records that lose their referrers but stay, sorted.
    detached: Vec<u32>,
    /// Each record that was replaced, as it was before.
    undo: Vec<(u32, Record)>,
}

/// What one round is to remove, and whose rows it is to change.
struct Round {
    doomed: BTreeSet<u32>,
    changed: BTreeSet<u32>,
}

impl Removal<'_> {
    fn run(mut self, roots: Vec<u32>) -> Result<Vec<u64>> {
        let outcome = self.all_rounds(roots);
        if outcome.is_err() {
            while let Some((index, record)) = self.undo.pop() {
                self.store.replace(index, record);
            }
        }
        let records = &self.store.records;
        let touched: BTreeSet<u32> = self.undo.iter().map(|(index, _)| *index).collect();
        let is_removed = |&index: &u32| !records[index as usize].shape.is_present();
        let removed: Vec<u32> = touched.into_iter().filter(is_removed).collect();
        let ids = removed.iter().map(|&index| records[index as usize].id).collect();
        self.store.forget_problems(&removed);
        self.store.reclaim();
        outcome.map(|()| ids)
    }

    fn all_rounds(&mut self, roots: Vec<u32>) -> Result<()> {
        let mut round = self.plan(&roots, &[])?;
        loop {
            let mut neighbours = round.changed.clone();
            neighbours.extend(round.doomed.iter().flat_map(|&index| self.store.targets(index)));
            neighbours.retain(|index| !round.doomed.contains(index) && !self.is_detached(*index));
            let start = self.undo.len();
            self.apply(&round)?;
            let invalid = self.made_invalid(&neighbours, start)?;
            if invalid.is_empty() {
                return Ok(());
            }
            let (referrers, orphans): (Vec<u32>, Vec<u32>) =
                invalid.iter().partition(|index| round.changed.contains(index));
            round = self.plan(&orphans, &referrers)?;
        }
    }

    fn is_detached(&self, index: u32) -> bool {
        self.detached.binary_search(&index).is_ok()
    }

    /// The row of `source` without what is doomed. A detached record keeps its own kind.
    fn strip(&self, source: u32, doomed: &BTreeSet<u32>) -> Result<strip::StrippedRow, String> {
        let is_gone = |index: u32| {
            doomed.contains(&index) || (self.is_detached(index) && !self.is_detached(source))
        };
        self.store.strip(source, &|id| self.store.ids.get(id).is_some_and(is_gone))
    }

    /// `roots` go with what only they need, and `referrers` alone.
    fn plan(&self, roots: &[u32], referrers: &[u32]) -> Result<Round> {
        let mut doomed: BTreeSet<u32> = roots.iter().chain(referrers).copied().collect();
        let mut changed = BTreeSet::new();
        let mut wave: Vec<u32> = doomed.iter().chain(&self.detached).copied().collect();
        while !wave.is_empty() {
            let links = wave.drain(..).flat_map(|index| self.store.referrers(index));
            let mut sources: BTreeSet<u32> = links.map(|(_, source)| source).collect();
            sources.retain(|source| !doomed.contains(source));
            for source in sources {
                match self.strip(source, &doomed) {
                    Ok(_) => drop(changed.insert(source)),
                    Err(cause) => {
                        self.permit_removal(source, &cause)?;
                        doomed.insert(source);
                        wave.push(source);
                    }
                }
            }
        }
        let store = &*self.store;
        let stays = |index: &u32| !doomed.contains(index);
        let unused = unused::find_unused(
            roots.iter().copied(),
            |index| store.targets(index),
            |index| stays(&index) && !(self.keep)(Instance { store, index }),
            |index| store.referrers(index).map(|(_, source)| source).filter(stays),
        );
        doomed.extend(unused);
        changed.retain(|index| !doomed.contains(index));
        Ok(Round { doomed, changed })
    }

    fn permit_removal(&self, index: u32, cause: &str) -> Result<()> {
        if self.if_invalid == IfInvalid::Remove && !self.is_detached(index) {
            return Ok(());
        }
        let instance = Instance { store: self.store, index };
        Err(instance.fault(ErrorKind::WouldInvalidate, format_args!("would be invalid: {cause}")))
    }

    fn apply(&mut self, round: &Round) -> Result<()> {
        for &index in &round.changed {
            let row = self.strip(index, &round.doomed);
            let row = row.map_err(|cause| Error::new(ErrorKind::WouldInvalidate, cause))?;
            let record = self.store.with_row(index, &row)?;
            self.undo.push((index, self.store.replace(index, record)));
        }
        for &index in &round.doomed {
            let record = self.store.records[index as usize].removed();
            self.undo.push((index, self.store.replace(index, record)));
        }
        Ok(())
    }

    /// Exchanges the records replaced since `start` with their other versions.
    fn toggle(&mut self, start: usize) {
        for (index, other) in &mut self.undo[start..] {
            *other = self.store.replace(*index, *other);
        }
    }

    /// Those of `neighbours` with a finding that they did not have before the round since `start`.
    fn made_invalid(&mut self, neighbours: &BTreeSet<u32>, start: usize) -> Result<Vec<u32>> {
        let indexes: Vec<u32> = neighbours.iter().copied().collect();
        let after = Validator::new().run_on(self.store, &indexes);
        if after.is_empty() {
            return Ok(Vec::new());
        }
        let mut failing: Vec<u32> = after.iter().map(|(index, _)| *index).collect();
        failing.dedup();
        self.toggle(start);
        let before = Validator::new().run_on(self.store, &failing);
        self.toggle(start);
        let key = |(index, found): &(u32, Finding)| (*index, found.kind, found.rule.clone());
        let known: BTreeSet<_> = before.iter().map(key).collect();
        let mut invalid = Vec::new();
        for (index, found) in after.iter().filter(|found| !known.contains(&key(found))) {
            let rule = found.rule.as_deref().unwrap_or_default();
            self.permit_removal(*index, &format!("{rule}: {}", found.message))?;
            invalid.push(*index);
        }
        invalid.dedup();
        Ok(invalid)
    }
}

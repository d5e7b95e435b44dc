//! Narrows the source of a QUERY to the instances that references lead to.
//!
//! The operators give candidates: a set of instances that holds every match, or `?` where any
//! instance may be one.

use super::collection::SMALL;
use super::{Data, Val};
use crate::Instance;
use crate::dictionary::{AggregateKind, AttributeId};

impl<'m> Val<'m> {
    /// An array keeps a place for each member, and so cannot be narrowed.
    pub(super) fn is_worth_narrowing(&self) -> bool {
        self.len() > Some(SMALL) && self.kind() != Some(AggregateKind::Array)
    }

    /// The instances that `step` adds for each member; `?` if a member is no stored instance.
    fn follow(&self, step: impl Fn(Instance<'m>, &mut Vec<u32>)) -> Self {
        let Some(members) = self.members() else { return Self::UNSET };
        let mut found = Vec::new();
        let mut model = None;
        for member in members.filter(|member| !member.is_indeterminate()) {
            match member.as_instance() {
                Some(instance) if !instance.is_computed() => {
                    model = Some(instance.store);
                    step(instance, &mut found);
                }
                _ => return Self::UNSET,
            }
        }
        found.sort_unstable();
        found.dedup();
        let instance = |index: u32| Some(Self::from(Instance { store: model?, index }));
        Self::collect(AggregateKind::Set, found.into_iter().filter_map(instance).collect())
    }
}

#[doc(hidden)]
impl<'m> Val<'m> {
    /// The members themselves, as candidates.
    pub fn candidates(&self) -> Self {
        self.follow(|instance, found| found.push(instance.index))
    }

    /// The instances that refer to a member through `role`, a first declaration.
    pub fn users(&self, role: AttributeId) -> Self {
        self.follow(|it, found| found.extend(it.store.referrers_by(it.index, role)))
    }

    /// The instances that a member refers to through `role`, a first declaration.
    pub fn targets(&self, role: AttributeId) -> Self {
        self.follow(|it, found| found.extend(it.store.targets_by(it.index, role)))
    }

    /// Its members that are among `candidates`, in their order; or all, where that is quicker.
    pub fn among(&self, candidates: &dyn Fn() -> Self) -> Self {
        let Data::Collection(source) = &self.data else { return self.clone() };
        if !self.is_worth_narrowing() || !source.has_only_distinct_records() {
            return self.clone();
        }
        let candidates = candidates();
        let Some(candidates) = candidates.members() else { return self.clone() };
        let mut places: Vec<usize> = candidates.filter_map(|it| source.position(&it)).collect();
        places.sort_unstable();
        places.dedup();
        Self::collect(source.kind, places.into_iter().map(|at| self.member(at)).collect())
    }
}

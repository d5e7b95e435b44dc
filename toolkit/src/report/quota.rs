//! Keeps a limited number of items, so that a frequent kind does not crowd out a rare one.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug)]
pub(super) struct Quota<T> {
    room: usize,
    offered: usize,
    /// Each kind's first items, with their numbers in the order of arrival.
    kept: BTreeMap<String, Vec<(usize, T)>>,
    /// The kinds, by how many items they have.
    sizes: BTreeSet<(usize, String)>,
    /// How many items of each kind were not kept.
    pub left_out: BTreeMap<String, usize>,
}

impl<T> Quota<T> {
    pub fn new(room: usize) -> Self {
        let kept = BTreeMap::new();
        Self { room, offered: 0, kept, sizes: BTreeSet::new(), left_out: BTreeMap::new() }
    }

    /// Makes an item of `kind` if there is room, or if a kind with more items can give one up.
    /// Returns whether it was kept.
    pub fn offer(&mut self, kind: &str, make: impl FnOnce() -> T) -> bool {
        self.offered += 1;
        let size = self.kept.get(kind).map_or(0, Vec::len);
        if self.room > 0 {
            self.room -= 1;
        } else if !self.evict_from_larger_than(size + 1) {
            *self.left_out.entry(kind.to_owned()).or_default() += 1;
            return false;
        }
        self.kept.entry(kind.to_owned()).or_default().push((self.offered, make()));
        self.resize(kind, size, size + 1);
        true
    }

    fn evict_from_larger_than(&mut self, limit: usize) -> bool {
        let largest = self.sizes.last().filter(|(size, _)| *size > limit);
        let Some((size, kind)) = largest.cloned() else { return false };
        self.kept.get_mut(&kind).and_then(Vec::pop);
        self.resize(&kind, size, size - 1);
        *self.left_out.entry(kind).or_default() += 1;
        true
    }

    fn resize(&mut self, kind: &str, old: usize, new: usize) {
        self.sizes.remove(&(old, kind.to_owned()));
        self.sizes.insert((new, kind.to_owned()));
    }

    /// What was kept, in the order of arrival.
    pub fn into_items(self) -> Vec<T> {
        let mut numbered: Vec<(usize, T)> = self.kept.into_values().flatten().collect();
        numbered.sort_by_key(|(number, _)| *number);
        numbered.into_iter().map(|(_, item)| item).collect()
    }
}

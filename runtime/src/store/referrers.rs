//! References, followed backwards. Each index is built on first use, and kept current by edits.

use std::ops::Range;

use foldhash::HashMap;

use super::sources::Sources;
use super::{Record, Store};
use crate::dictionary::AttributeId;
use crate::parallel::{self, Blocks};

/// The role of a reference from an opaque record, or from past a record's last attribute.
const NO_ROLE: AttributeId = AttributeId(u16::MAX);

/// For each id, the records that refer to it, sorted by role and then by file order.
/// One that refers to it twice in one role is listed once.
#[derive(Clone)]
pub(super) struct Referrers {
    /// Where each record's part of `roles` and `sources` starts, as they were when built.
    starts: Vec<u32>,
    roles: Vec<AttributeId>,
    sources: Vec<u32>,
    /// All referrers of the records that an edit has reached since, in place of that part.
    edited: HashMap<u32, ByRole>,
    /// The referrers of ids that no record has yet.
    waiting: HashMap<u64, ByRole>,
    /// How often a record makes one reference, where that is more than once.
    repeats: HashMap<(u32, Reference), usize>,
}

type ByRole = Vec<(AttributeId, Sources)>;

/// The id that a record refers to, and the first declaration of the attribute that does.
pub(super) type Reference = (u64, AttributeId);

/// Target, role and source.
type Link = (u32, AttributeId, u32);

#[derive(Default)]
struct Links {
    resolved: Vec<Link>,
    dangling: Vec<(Reference, u32)>,
}

fn sources_in(all: &mut ByRole, role: AttributeId) -> &mut Sources {
    let at = all.partition_point(|(other, _)| *other < role);
    if all.get(at).is_none_or(|(other, _)| *other != role) {
        all.insert(at, (role, Sources::default()));
    }
    &mut all[at].1
}

/// Sorts by counting the links to each target, since most targets have one or two.
fn sorted(links: Vec<Link>, targets: usize) -> Vec<Link> {
    let mut next = vec![0_u32; targets + 1];
    for &(target, ..) in &links {
        next[target as usize + 1] += 1;
    }
    for target in 0..targets {
        next[target + 1] += next[target];
    }
    let mut sorted = vec![(0, NO_ROLE, 0); links.len()];
    for link in links {
        sorted[next[link.0 as usize] as usize] = link;
        next[link.0 as usize] += 1;
    }
    sorted.chunk_by_mut(|a, b| a.0 == b.0).for_each(<[Link]>::sort_unstable);
    sorted
}

impl Referrers {
    fn build(store: &Store, every_role: bool, jobs: usize) -> Self {
        let blocks = Blocks::new(store.records.len());
        let collect = |_| {
            let mut links = Links::default();
            while let Some(block) = blocks.take() {
                for source in block {
                    store.each_reference(source, ALL_SLOTS, every_role, &mut |(id, role)| {
                        match store.ids.get(id) {
                            Some(target) => links.resolved.push((target, role, source)),
                            None => links.dangling.push(((id, role), source)),
                        }
                    });
                }
            }
            links
        };
        let mut runs = match blocks.threads(jobs) {
            1 => vec![collect(0)],
            threads => parallel::on_workers(threads, collect),
        };
        let mut links = runs.pop().unwrap_or_default();
        for run in runs {
            links.resolved.extend(run.resolved);
            links.dangling.extend(run.dangling);
        }
        Self::from_links(links, &store.records)
    }

    fn from_links(Links { resolved, mut dangling }: Links, records: &[Record]) -> Self {
        let mut resolved = sorted(resolved, records.len());
        let mut repeats = HashMap::default();
        for alike in resolved.chunk_by(|a, b| a == b).filter(|alike| alike.len() > 1) {
            let (target, role, source) = alike[0];
            repeats.insert((source, (records[target as usize].id, role)), alike.len());
        }
        resolved.dedup();
        let mut starts = Vec::with_capacity(records.len() + 1);
        for (at, &(target, ..)) in resolved.iter().enumerate() {
            starts.resize(starts.len().max(target as usize + 1), at as u32);
        }
        starts.resize(records.len() + 1, resolved.len() as u32);
        dangling.sort_unstable();
        let mut waiting: HashMap<u64, ByRole> = HashMap::default();
        for alike in dangling.chunk_by(|a, b| a == b) {
            let ((id, role), source) = alike[0];
            repeats.extend((alike.len() > 1).then_some(((source, (id, role)), alike.len())));
            sources_in(waiting.entry(id).or_default(), role).insert(source);
        }
        Self {
            starts,
            roles: resolved.iter().map(|link| link.1).collect(),
            sources: resolved.iter().map(|link| link.2).collect(),
            edited: HashMap::default(),
            waiting,
            repeats,
        }
    }

    #[inline]
    fn as_built(&self, target: u32) -> Range<usize> {
        match self.starts.get(target as usize..).and_then(|rest| rest.first_chunk()) {
            Some(&[start, end]) => start as usize..end as usize,
            None => 0..0,
        }
    }

    #[inline]
    fn by_role(&self, target: u32, role: AttributeId) -> &[u32] {
        if let Some(edited) = self.edited.get(&target) {
            let found = edited.iter().find(|(other, _)| *other == role);
            return found.map_or(&[], |(_, sources)| sources.as_slice());
        }
        let part = self.as_built(target);
        let roles = &self.roles[part.clone()];
        let first = roles.partition_point(|&other| other < role);
        let end = roles.partition_point(|&other| other <= role);
        &self.sources[part][first..end]
    }

    fn all(&self, target: u32) -> impl Iterator<Item = (AttributeId, u32)> {
        let edited = self.edited.get(&target);
        let part = if edited.is_some() { 0..0 } else { self.as_built(target) };
        let as_edited = edited.into_iter().flatten().flat_map(|(role, sources)| {
            sources.as_slice().iter().map(move |&source| (*role, source))
        });
        part.map(|at| (self.roles[at], self.sources[at])).chain(as_edited)
    }

    /// The referrers of `id`, whose record is `target` if it has one, for changing.
    fn editable(&mut self, id: u64, target: Option<u32>) -> &mut ByRole {
        let Some(target) = target else { return self.waiting.entry(id).or_default() };
        let part = self.as_built(target);
        self.edited.entry(target).or_insert_with(|| {
            let mut all = ByRole::new();
            for at in part {
                sources_in(&mut all, self.roles[at]).insert(self.sources[at]);
            }
            all
        })
    }
}

/// Every position of a record.
pub(super) const ALL_SLOTS: Range<usize> = 0..usize::MAX;

impl Store {
    /// Visits the references at the positions `slots` of a record: all, or only those through
    /// attributes that the schema inverts.
    #[inline]
    fn each_reference(
        &self,
        source: u32,
        slots: Range<usize>,
        every_role: bool,
        visit: &mut impl FnMut(Reference),
    ) {
        if !every_role && let Some((record, layout)) = self.laid_out(source) {
            for &(at, role) in layout.inverted.iter().filter(|(at, _)| slots.contains(at)) {
                let segment = &self.segments[usize::from(record.segment)];
                let cell = segment.item_at(record.values, at as u32);
                segment.each_reference(cell, &mut |id| visit((id, role)));
            }
            return;
        }
        let (record, segment, shape) = self.parts_of(source);
        let cells = segment.items(record.values).iter().enumerate();
        for (at, &cell) in cells.take(slots.end).skip(slots.start) {
            let slot = shape.slots.get(at);
            if every_role || slot.is_some_and(|&slot| self.schema.attribute(slot).inverted) {
                let role = slot.map_or(NO_ROLE, |&slot| self.schema.origin(slot));
                segment.each_reference(cell, &mut |id| visit((id, role)));
            }
        }
    }

    /// What the indexes have to know of the positions `slots` of a record: sorted, with repeats.
    pub(super) fn indexed_references(&self, source: u32, slots: Range<usize>) -> Vec<Reference> {
        let mut found = Vec::new();
        let every_role = self.all_referrers.get().is_some();
        if every_role || self.inverted.get().is_some() {
            self.each_reference(source, slots, every_role, &mut |reference| found.push(reference));
        }
        found.sort_unstable();
        found
    }

    /// Tells the indexes that the positions `slots` of a record, which held `before`, have changed.
    pub(super) fn reindex(&mut self, source: u32, slots: Range<usize>, before: &[Reference]) {
        self.note_key(source);
        let after = self.indexed_references(source, slots);
        let mut all = [before, &after].concat();
        all.sort_unstable();
        all.dedup();
        for reference in all {
            let count = |sorted: &[Reference]| {
                sorted.partition_point(|it| *it <= reference)
                    - sorted.partition_point(|it| *it < reference)
            };
            if count(before) != count(&after) {
                self.recount(source, reference, |_| count(&after));
            }
        }
    }

    /// Tells the indexes how often a record now makes one reference, given how often it did.
    pub(super) fn recount(
        &mut self,
        source: u32,
        (id, role): Reference,
        now: impl Fn(usize) -> usize,
    ) {
        let target = self.ids.get(id);
        let is_inverted = role != NO_ROLE && self.schema.attribute(role).inverted;
        let inverted = self.inverted.get_mut().filter(|_| is_inverted);
        for index in [inverted, self.all_referrers.get_mut()].into_iter().flatten() {
            let repeats = index.repeats.remove(&(source, (id, role)));
            let sources = sources_in(index.editable(id, target), role);
            let was_listed = sources.as_slice().binary_search(&source).is_ok();
            let count = now(repeats.unwrap_or(usize::from(was_listed)));
            if count == 0 {
                sources.remove(source)
            } else {
                sources.insert(source)
            }
            index.repeats.extend((count > 1).then_some(((source, (id, role)), count)));
        }
    }

    /// How often `source`, which is among the referrers of `#id` through `role`, refers to it so.
    pub(crate) fn reference_count(&self, source: u32, id: u64, role: AttributeId) -> usize {
        let index = self.index(!self.schema.attribute(role).inverted);
        index.repeats.get(&(source, (id, role))).copied().unwrap_or(1)
    }

    /// Gives the new record `index` the references that were waiting for its `id`.
    pub(super) fn resolve_waiting(&mut self, id: u64, index: u32) {
        for all in [self.inverted.get_mut(), self.all_referrers.get_mut()].into_iter().flatten() {
            if let Some(waiting) = all.waiting.remove(&id) {
                all.edited.insert(index, waiting);
            }
        }
    }

    /// Builds the index of inverses on `jobs` threads, if it is not there yet.
    pub(crate) fn prepare_inverses(&self, jobs: usize) {
        self.inverted.get_or_init(|| Referrers::build(self, false, jobs));
    }

    #[inline]
    fn index(&self, every_role: bool) -> &Referrers {
        let index = if every_role { &self.all_referrers } else { &self.inverted };
        index.get_or_init(|| Referrers::build(self, every_role, 1))
    }

    /// False only if `target` has at most `count` referrers through attributes that the schema inverts.
    #[inline]
    pub(crate) fn has_more_inverses(&self, target: u32, count: usize) -> bool {
        let index = self.index(false);
        index.as_built(target).len() > count || index.edited.contains_key(&target)
    }

    /// The records that refer to `target` through `role`, a first declaration.
    #[inline]
    pub(crate) fn referrers_by(&self, target: u32, role: AttributeId) -> &[u32] {
        self.index(!self.schema.attribute(role).inverted).by_role(target, role)
    }

    /// Every record that refers to `target`, with its role where that is known.
    pub(crate) fn referrers(
        &self,
        target: u32,
    ) -> impl Iterator<Item = (Option<AttributeId>, u32)> {
        let links = self.index(true).all(target);
        links.map(|(role, source)| ((role != NO_ROLE).then_some(role), source))
    }

    /// The records that `source` refers to, with repeats.
    pub(crate) fn targets(&self, source: u32) -> Vec<u32> {
        self.targets_at(source, ALL_SLOTS)
    }

    /// As [`targets`](Self::targets), but only through `role`, a first declaration.
    pub(crate) fn targets_by(&self, source: u32, role: AttributeId) -> Vec<u32> {
        let slots = self.parts_of(source).2.slots;
        let at = slots.iter().position(|&slot| self.schema.origin(slot) == role);
        at.map_or(Vec::new(), |at| self.targets_at(source, at..at + 1))
    }

    fn targets_at(&self, source: u32, slots: Range<usize>) -> Vec<u32> {
        let mut targets = Vec::new();
        self.each_reference(source, slots, true, &mut |(id, _)| {
            targets.extend(self.instance(id).map(|target| target.index));
        });
        targets
    }
}

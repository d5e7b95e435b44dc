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

impl Links {
    fn of(store: &Store, sources: Range<u32>, every_role: bool) -> Self {
        let mut links = Self::default();
        for source in sources {
            store.each_reference(source, ALL_SLOTS, every_role, &mut |(id, role)| match store
                .ids
                .get(id)
            {
                Some(target) => links.resolved.push((target, role, source)),
                None => links.dangling.push(((id, role), source)),
            });
        }
        links
    }
}

fn sources_in(all: &mut ByRole, role: AttributeId) -> &mut Sources {
    let at = all.partition_point(|(other, _)| *other < role);
    if all.get(at).is_none_or(|(other, _)| *other != role) {
        all.insert(at, (role, Sources::default()));
    }
    &mut all[at].1
}

impl Referrers {
    fn build(store: &Store, every_role: bool, jobs: usize) -> Self {
        let blocks = Blocks::new(store.records.len());
        let collect = |_| {
            let mut found = Vec::new();
            while let Some(block) = blocks.take() {
                found.push((block.start, Links::of(store, block, every_role)));
            }
            found
        };
        let found = match blocks.threads(jobs) {
            1 => vec![collect(0)],
            threads => parallel::on_workers(threads, collect),
        };
        let mut runs: Vec<_> = found.into_iter().flatten().collect();
        runs.sort_unstable_by_key(|&(first_source, _)| first_source);
        let (resolved, dangling): (Vec<_>, Vec<_>) =
            runs.into_iter().map(|(_, links)| (links.resolved, links.dangling)).unzip();
        let mut index = Self::in_file_order(&resolved, store.records.len());
        index.sort_by_role(&store.records);
        index.add_waiting(dangling.concat());
        index
    }

    /// Puts `links`, which are in the order of their sources, with their targets.
    fn in_file_order(links: &[Vec<Link>], targets: usize) -> Self {
        let mut starts = vec![0_u32; targets + 1];
        links.iter().flatten().for_each(|link| starts[link.0 as usize] += 1);
        let mut count = 0;
        for start in &mut starts {
            count += *start;
            *start = count;
        }
        // Each entry is now the end of its part, which is filled from there back to its start.
        let (mut roles, mut sources) = (vec![NO_ROLE; count as usize], vec![0; count as usize]);
        links.iter().flatten().rev().for_each(|&(target, role, source)| {
            let at = &mut starts[target as usize];
            *at -= 1;
            (roles[*at as usize], sources[*at as usize]) = (role, source);
        });
        let (edited, waiting, repeats) = Default::default();
        Self { starts, roles, sources, edited, waiting, repeats }
    }

    /// Sorts each part, and takes its repeats out.
    fn sort_by_role(&mut self, records: &[Record]) {
        let Self { starts, roles, sources, repeats, .. } = self;
        let (mut part, mut written) = (Vec::new(), 0);
        for (target, record) in records.iter().enumerate() {
            let (start, end) = (starts[target] as usize, starts[target + 1] as usize);
            starts[target] = written as u32;
            let link = |at: usize| (roles[at], sources[at]);
            if written == start && (start + 1..end).all(|at| link(at - 1) < link(at)) {
                written = end;
                continue;
            }
            part.clear();
            part.extend((start..end).map(link));
            part.sort_unstable();
            for alike in part.chunk_by(|a, b| a == b) {
                let (role, source) = alike[0];
                if alike.len() > 1 {
                    repeats.insert((source, (record.id, role)), alike.len());
                }
                (roles[written], sources[written]) = (role, source);
                written += 1;
            }
        }
        starts[records.len()] = written as u32;
    }

    fn add_waiting(&mut self, mut dangling: Vec<(Reference, u32)>) {
        dangling.sort_unstable();
        for alike in dangling.chunk_by(|a, b| a == b) {
            let ((id, role), source) = alike[0];
            self.repeats.extend((alike.len() > 1).then_some(((source, (id, role)), alike.len())));
            sources_in(self.waiting.entry(id).or_default(), role).insert(source);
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
        if !self.edited.is_empty()
            && let Some(edited) = self.edited.get(&target)
        {
            let found = edited.iter().find(|(other, _)| *other == role);
            return found.map_or(&[], |(_, sources)| sources.as_slice());
        }
        let part = self.as_built(target);
        if part.is_empty() {
            return &[];
        }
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
    pub(crate) fn may_have_more_inverses(&self, target: u32, count: usize) -> bool {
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

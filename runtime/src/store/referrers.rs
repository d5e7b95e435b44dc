//! References, followed backwards. Each index is built on first use.

use super::Store;
use crate::dictionary::AttributeId;
use crate::parallel::{self, Blocks};

/// The role of a reference from an opaque record, or from past a record's last attribute.
const NO_ROLE: AttributeId = AttributeId(u16::MAX);

/// For each record, the records that refer to it, sorted by role and then by file order.
/// One that refers to it twice in one role is listed once.
pub(super) struct Referrers {
    starts: Vec<u32>,
    roles: Vec<AttributeId>,
    sources: Vec<u32>,
}

/// Target, role and source.
type Link = (u32, AttributeId, u32);

impl Referrers {
    fn build(store: &Store, every_role: bool, jobs: usize) -> Self {
        let blocks = Blocks::new(store.records.len());
        let collect = |_| {
            let mut links = Vec::new();
            while let Some(block) = blocks.take() {
                block.for_each(|source| links_from(store, source, every_role, &mut links));
            }
            links.sort_unstable();
            links.dedup();
            links
        };
        let runs: Vec<Vec<Link>> = match blocks.threads(jobs) {
            1 => vec![collect(0)],
            threads => parallel::on_workers(threads, collect),
        };
        // The stable sort merges runs that are already in order.
        let mut links = runs
            .into_iter()
            .reduce(|mut all, run| {
                all.extend(run);
                all
            })
            .unwrap_or_default();
        links.sort();
        let mut starts = Vec::with_capacity(store.records.len() + 1);
        for (at, &(target, ..)) in links.iter().enumerate() {
            starts.resize(starts.len().max(target as usize + 1), at as u32);
        }
        starts.resize(store.records.len() + 1, links.len() as u32);
        Self {
            starts,
            roles: links.iter().map(|link| link.1).collect(),
            sources: links.iter().map(|link| link.2).collect(),
        }
    }

    #[inline]
    fn to(&self, target: u32) -> (&[AttributeId], &[u32]) {
        match self.starts.get(target as usize..).and_then(|rest| rest.first_chunk()) {
            Some(&[start, end]) => (
                &self.roles[start as usize..end as usize],
                &self.sources[start as usize..end as usize],
            ),
            None => (&[], &[]),
        }
    }
}

fn links_from(store: &Store, source: u32, every_role: bool, links: &mut Vec<Link>) {
    let (record, segment, shape) = store.parts_of(source);
    let mut add = |cell, role| {
        segment.each_reference(cell, &mut |id| {
            links.extend(store.ids.get(id).map(|target| (target, role, source)))
        });
    };
    if every_role && record.shape.is_present() {
        for (at, &cell) in segment.items(record.values).iter().enumerate() {
            add(cell, shape.slots.get(at).map_or(NO_ROLE, |&slot| store.schema.origin(slot)));
        }
    } else {
        for (at, &slot) in shape.slots.iter().enumerate() {
            if store.schema.attribute(slot).inverted
                && let Some(&cell) = segment.items(record.values).get(at)
            {
                add(cell, store.schema.origin(slot));
            }
        }
    }
}

impl Store {
    /// Builds the index of inverses on `jobs` threads, if it is not there yet.
    pub(crate) fn prepare_inverses(&self, jobs: usize) {
        self.inverted.get_or_init(|| Referrers::build(self, false, jobs));
    }

    #[inline]
    fn index(&self, every_role: bool) -> &Referrers {
        let index = if every_role { &self.all_referrers } else { &self.inverted };
        index.get_or_init(|| Referrers::build(self, every_role, 1))
    }

    /// Whether anything refers to `target` through an attribute that the schema inverts.
    #[inline]
    pub(crate) fn has_inverses(&self, target: u32) -> bool {
        !self.index(false).to(target).0.is_empty()
    }

    /// The records that refer to `target` through `role`, a first declaration.
    /// Removed ones may be among them.
    #[inline]
    pub(crate) fn referrers_by(&self, target: u32, role: AttributeId) -> &[u32] {
        let (roles, sources) = self.index(!self.schema.attribute(role).inverted).to(target);
        &sources[roles.partition_point(|&other| other < role)
            ..roles.partition_point(|&other| other <= role)]
    }

    /// Every record that refers to `target`, with its role where that is known.
    pub(crate) fn referrers(
        &self,
        target: u32,
    ) -> impl Iterator<Item = (Option<AttributeId>, u32)> {
        let (roles, sources) = self.index(true).to(target);
        let links = roles
            .iter()
            .zip(sources)
            .filter(|&(_, &source)| self.records[source as usize].shape.is_present());
        links.map(|(&role, &source)| ((role != NO_ROLE).then_some(role), source))
    }
}

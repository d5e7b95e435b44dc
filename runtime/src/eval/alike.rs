//! Narrows a search for equal values to the members whose value has the same hash.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::HashMap;

use super::collection::Collection;
use super::{Context, Site, Val};
use crate::dictionary::AggregateKind;

/// A hash looks at no more than this many parts of a value.
const PARTS: usize = 1024;

/// The members of an aggregate, or their indexes, by the hash of a key. `None` if some key has no hash.
type Groups<'m> = Option<HashMap<u64, Val<'m>>>;

/// For each site, the aggregate that was searched there last, and its groups once it has been
/// searched twice.
pub(super) type Searched<'m> =
    RefCell<HashMap<usize, (Rc<Collection<'m>>, Option<Rc<Groups<'m>>>)>>;

type Key<'k, 'm> = &'k dyn Fn(&Val<'m>) -> Val<'m>;

impl<'m> Val<'m> {
    /// A hash on which two values agree if `=` is TRUE for them. The `parts` that it may look at
    /// are shared out evenly, so that equal values are seen equally deep in any order.
    fn value_hash(&self, cx: &Context<'m>, parts: usize) -> Option<u64> {
        let hasher = foldhash::quality::FixedState::default();
        let share = |count: usize| (parts - 1) / count.max(1);
        match (self.len().zip(self.members()), self.ancestors()) {
            _ if self.is_indeterminate() => Some(0),
            (Some((count, _)), _) if share(count) == 0 => Some(hasher.hash_one(count)),
            (Some((count, mut members)), _) => members.try_fold(1_u64, |sum, member| {
                Some(sum.wrapping_add(hasher.hash_one(member.value_hash(cx, share(count))?)))
            }),
            (None, []) => self.identity_hash(),
            (None, entities) => {
                let slots = || entities.iter().flat_map(|&it| cx.store.schema.own_slots(it));
                let (share, mut sum) = (share(slots().count()), 2_u64);
                for slot in slots().filter(|_| share > 0) {
                    let value = self.get(cx, slot);
                    // It is then equal to itself alone.
                    if value.is_indeterminate() && self.as_instance().is_some() {
                        return self.identity_hash();
                    }
                    sum = sum.wrapping_add(hasher.hash_one((slot, value.value_hash(cx, share)?)));
                }
                Some(sum)
            }
        }
    }

    /// What `pick` makes of the positions of the members whose `key` may equal `wanted`. `None`
    /// where all are to be tested.
    fn pick_alike(
        &self,
        cx: &Context<'m>,
        site: &'static Site,
        (key, wanted): (Key<'_, 'm>, &dyn Fn() -> Self),
        pick: &dyn Fn(&[usize]) -> Self,
    ) -> Option<Self> {
        if !self.is_worth_narrowing() || cx.tracing.get() || !cx.is_running() {
            return None;
        }
        let source = &cx.lookups.indexed(self)?;
        let last = cx.searched.borrow_mut().insert(site.key(), (Rc::clone(source), None));
        let (_, groups) = last.filter(|(last, _)| Rc::ptr_eq(last, source))?;
        let groups = groups.unwrap_or_else(|| Rc::new(cx.grouped(source, key, pick)));
        cx.searched.borrow_mut().insert(site.key(), (Rc::clone(source), Some(Rc::clone(&groups))));
        let groups = groups.as_ref().as_ref()?;
        let hash = cx.aside(|| wanted().value_hash(cx, PARTS))??;
        Some(groups.get(&hash).cloned().unwrap_or_else(|| pick(&[])))
    }
}

impl<'m> Context<'m> {
    fn grouped(
        &self,
        source: &Collection<'m>,
        key: Key<'_, 'm>,
        pick: &dyn Fn(&[usize]) -> Val<'m>,
    ) -> Groups<'m> {
        let mut groups: HashMap<u64, Vec<usize>> = HashMap::default();
        for (at, member) in source.members().iter().enumerate() {
            let hash = self.aside(|| key(member).value_hash(self, PARTS))??;
            groups.entry(hash).or_default().push(at);
        }
        Some(groups.into_iter().map(|(hash, positions)| (hash, pick(&positions))).collect())
    }
}

#[doc(hidden)]
impl<'m> Val<'m> {
    /// Its members whose `key` may equal `wanted`, in their order; or all, where that is quicker.
    pub fn alike(
        &self,
        cx: &Context<'m>,
        site: &'static Site,
        key: Key<'_, 'm>,
        wanted: &dyn Fn() -> Self,
    ) -> Self {
        let kind = self.kind().unwrap_or(AggregateKind::General);
        let members = |found: &[usize]| {
            Self::collect(kind, found.iter().map(|&at| self.member(at)).collect())
        };
        self.pick_alike(cx, site, (key, wanted), &members).unwrap_or_else(|| self.clone())
    }

    /// The indexes of what [`alike`](Self::alike) gives, as a loop from 1 to its size has them;
    /// or `?` for all.
    pub fn indexes_alike(
        &self,
        cx: &Context<'m>,
        site: &'static Site,
        key: Key<'_, 'm>,
        wanted: &dyn Fn() -> Self,
    ) -> Self {
        let indexes = |found: &[usize]| {
            Self::collect(
                AggregateKind::List,
                found.iter().map(|&at| Self::from(at as i64 + 1)).collect(),
            )
        };
        self.pick_alike(cx, site, (key, wanted), &indexes).unwrap_or_default()
    }
}

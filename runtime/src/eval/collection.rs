//! Aggregates that code builds, and membership in constant time.

use std::cell::{OnceCell, RefCell};
use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::HashMap;

use super::{Data, Logical, Val};
use crate::dictionary::AggregateKind;

/// Up to this many members are searched one by one.
pub(super) const SMALL: usize = 24;
/// So are this many, for a new member of a set.
const SCANNED: usize = 2 * SMALL;

#[derive(Clone)]
pub(crate) struct Collection<'m> {
    pub kind: AggregateKind,
    /// The index of the first member.
    pub low: i64,
    /// The declared bounds of a bag, list or set.
    pub bounds: (i64, Option<i64>),
    members: Vec<Val<'m>>,
    /// Has the [`mark`](Val::mark) of each member, and perhaps more.
    marks: u128,
    index: OnceCell<Box<Index>>,
}

#[derive(Clone, Default)]
struct Index {
    /// The first member with each hash.
    first: HashMap<u64, usize>,
    /// A member is indeterminate, or is one that hashes cannot find.
    has_unset: bool,
    has_unhashable: bool,
    /// How many members are instances that a model stores.
    records: usize,
}

impl Index {
    fn add(&mut self, at: usize, member: &Val<'_>) {
        self.records += usize::from(member.as_instance().is_some_and(|it| !it.is_computed()));
        match member.identity_hash() {
            _ if member.is_indeterminate() => self.has_unset = true,
            Some(hash) => drop(self.first.entry(hash).or_insert(at)),
            None => self.has_unhashable = true,
        }
    }
}

impl<'m> Collection<'m> {
    pub fn new(kind: AggregateKind, members: Vec<Val<'m>>) -> Self {
        Self { kind, low: 1, bounds: (0, None), members, marks: u128::MAX, index: OnceCell::new() }
    }

    #[inline]
    pub fn members(&self) -> &[Val<'m>] {
        &self.members
    }

    pub fn members_mut(&mut self) -> &mut Vec<Val<'m>> {
        self.index.take();
        self.marks = u128::MAX;
        &mut self.members
    }

    pub fn reserve(&mut self, more: usize) {
        self.members.reserve(more);
    }

    /// Adds `member` at the end, unless this is a set that has it.
    #[inline]
    pub fn add(&mut self, member: Val<'m>) {
        let (mark, marks) = (member.mark(), if self.members.is_empty() { 0 } else { self.marks });
        if self.kind == AggregateKind::Set && marks & mark != 0 && self.has(&member) {
            return;
        }
        self.marks = marks | mark;
        if let Some(index) = self.index.get_mut() {
            index.add(self.members.len(), &member);
        }
        self.members.push(member);
    }

    /// Whether `wanted IN self` is TRUE. Instances and strings are the usual members.
    #[inline(never)]
    fn has(&self, wanted: &Val<'m>) -> bool {
        let is_same = |member: &Val<'m>| match (&member.data, &wanted.data) {
            (Data::Instance(a), Data::Instance(b)) if a != b => false,
            (Data::Str(a), Data::Str(b)) if a.len() != b.len() => false,
            _ => member.same(wanted).is_true(),
        };
        match self.members.len() {
            ..=SCANNED => self.members.iter().any(is_same),
            _ => self.contains(wanted).is_true(),
        }
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let mut index = Index::default();
            index.first.reserve(self.members.len());
            self.members.iter().enumerate().for_each(|(at, member)| index.add(at, member));
            Box::new(index)
        })
    }

    /// Whether [`position`](Self::position) finds every member, and references can lead to each.
    pub fn has_only_distinct_records(&self) -> bool {
        let index = self.index();
        index.records == self.members.len() && index.first.len() == self.members.len()
    }

    /// Where the first member is that has the hash of `wanted`.
    pub fn position(&self, wanted: &Val<'m>) -> Option<usize> {
        self.index().first.get(&wanted.identity_hash()?).copied()
    }

    /// `wanted IN self`
    pub fn contains(&self, wanted: &Val<'m>) -> Logical {
        // Two instances compare much more quickly than two other values.
        let small = if wanted.as_instance().is_some() { SCANNED } else { SMALL };
        if self.members.len() > small
            && let Some(hash) = wanted.identity_hash()
        {
            let index = self.index();
            match index.first.get(&hash) {
                Some(&at) if self.members[at].same(wanted).is_true() => return Logical::True,
                None if !index.has_unhashable => {
                    return if index.has_unset { Logical::Unknown } else { Logical::False };
                }
                _ => {}
            }
        }
        any(self.members.iter().map(|member| member.same(wanted)))
    }
}

/// `OR` over `verdicts`.
pub(super) fn any(verdicts: impl Iterator<Item = Logical>) -> Logical {
    !all(verdicts.map(|verdict| !verdict))
}

/// `AND` over `verdicts`.
pub(super) fn all(mut verdicts: impl Iterator<Item = Logical>) -> Logical {
    verdicts
        .try_fold(Logical::True, |all, next| (!next.is_false()).then(|| all.lower(next)))
        .unwrap_or(Logical::False)
}

/// Indexed copies of the large stored aggregates that were searched last.
#[derive(Default)]
pub(super) struct Lookups<'m>(RefCell<Vec<(Place, Rc<Collection<'m>>)>>);

/// The address and length of stored members.
type Place = (usize, usize);

impl<'m> Lookups<'m> {
    pub fn indexed(&self, aggregate: &Val<'m>) -> Option<Rc<Collection<'m>>> {
        let place = match &aggregate.data {
            Data::Collection(collection) => return Some(Rc::clone(collection)),
            Data::Stored(list, _) if list.len() > SMALL => {
                (list.cells().as_ptr().addr(), list.len())
            }
            Data::Referrers(_, sources, _) if sources.len() > SMALL => {
                (sources.as_ptr().addr(), sources.len())
            }
            _ => return None,
        };
        let mut recent = self.0.borrow_mut();
        let known =
            recent.iter().position(|(known, _)| *known == place).map(|at| recent.remove(at).1);
        let collection = known.or_else(|| aggregate.to_collection().map(Rc::new))?;
        recent.truncate(7);
        recent.insert(0, (place, Rc::clone(&collection)));
        Some(collection)
    }
}

impl Val<'_> {
    /// Values that are `:=:` have a bit of this in common. Most other instances and strings have none.
    #[inline]
    fn mark(&self) -> u128 {
        let number = match (&self.data, self.as_str().map(str::as_bytes)) {
            (Data::Instance(instance), _) => instance.index as usize,
            (Data::Str(_) | Data::String(_), Some(text @ [first, .., last])) => {
                let middle = text[text.len() / 2];
                [*first, middle, *last]
                    .iter()
                    .fold(text.len(), |sum, &it| sum.wrapping_mul(37) ^ usize::from(it))
            }
            _ => return u128::MAX,
        };
        1 << (number % 128)
    }

    /// A hash on which values that are `:=:` agree; `None` where that cannot be promised.
    pub(crate) fn identity_hash(&self) -> Option<u64> {
        let hasher = foldhash::quality::FixedState::default();
        Some(match &self.data {
            Data::Unset | Data::Damaged | Data::TypeName(_) => return None,
            Data::Logical(logical) => hasher.hash_one((1_u8, logical)),
            Data::Integer(_) | Data::Real(_) => {
                hasher.hash_one((2_u8, (self.real().0? + 0.0).to_bits()))
            }
            Data::Item(item) => hasher.hash_one((3_u8, item)),
            Data::Str(_) | Data::String(_) => hasher.hash_one(self.as_str()),
            Data::Binary(bits) => hasher.hash_one(bits),
            Data::Instance(instance) => hasher.hash_one((4_u8, instance.index)),
            Data::Built(built) => hasher.hash_one((5_u8, Rc::as_ptr(built).addr())),
            Data::Stored(..) | Data::Referrers(..) | Data::Collection(_) => {
                let ordered = !self.is_unordered();
                let mix = |hash: u64, member: u64| {
                    if ordered {
                        hasher.hash_one((hash, member))
                    } else {
                        hash.wrapping_add(member)
                    }
                };
                self.members()?
                    .try_fold(6, |hash, member| Some(mix(hash, member.identity_hash()?)))?
            }
        })
    }
}

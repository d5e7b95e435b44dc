//! Reading aggregates, and converting between their kinds.

use std::rc::Rc;

use super::collection::{Collection, any};
use super::{Context, Data, Int, Logical, Val, effort};
use crate::Instance;
use crate::dictionary::{Aggregate, AggregateKind, Bound};

impl<'m> Val<'m> {
    /// The members, if it is an aggregate.
    #[inline]
    pub fn members(&self) -> Option<impl Iterator<Item = Self>> {
        Some((0..self.len()?).map(|at| self.member(at)))
    }

    #[inline]
    pub(crate) fn len(&self) -> Option<usize> {
        match &self.data {
            Data::Stored(list, _) => Some(list.len()),
            Data::Referrers(_, sources, _) => Some(sources.len()),
            Data::Collection(collection) => Some(collection.members().len()),
            _ => None,
        }
    }

    /// The member at `at`, counted from 0.
    pub(crate) fn member(&self, at: usize) -> Self {
        let member = match self.data {
            Data::Stored(list, declared) => list
                .cells()
                .get(at)
                .map(|&cell| Self::load(list.store, list.segment, cell, &declared.element)),
            Data::Referrers(store, sources, _) => {
                sources.get(at).map(|&index| Instance { store, index }.into())
            }
            Data::Collection(ref collection) => collection.members().get(at).cloned(),
            _ => None,
        };
        member.unwrap_or_default()
    }

    #[inline]
    fn declared(&self) -> Option<&'static Aggregate> {
        if let Data::Stored(_, declared) | Data::Referrers(_, _, declared) = self.data {
            Some(declared)
        } else {
            None
        }
    }

    #[inline]
    pub(super) fn kind(&self) -> Option<AggregateKind> {
        if let Data::Collection(collection) = &self.data {
            Some(collection.kind)
        } else {
            Some(self.declared()?.kind)
        }
    }

    pub(super) fn is_unordered(&self) -> bool {
        matches!(self.kind(), Some(AggregateKind::Set | AggregateKind::Bag))
    }

    /// The index of the first member.
    #[inline]
    pub(super) fn low(&self) -> i64 {
        match (&self.data, self.declared()) {
            (Data::Collection(collection), _) => collection.low,
            (_, Some(&Aggregate { kind: AggregateKind::Array, low: Bound::Fixed(low), .. })) => low,
            _ => 1,
        }
    }

    /// Where `index` points, counted from 0.
    #[inline]
    pub(super) fn offset(&self, index: Int) -> Option<usize> {
        usize::try_from(index.0?.checked_sub(self.low())?).ok()
    }

    pub(super) fn bounds(&self) -> Option<(i64, Option<i64>)> {
        match (&self.data, self.kind()?) {
            (_, AggregateKind::Array) => Some((self.low(), self.high_index().0)),
            (Data::Collection(collection), _) => Some(collection.bounds),
            _ => self
                .declared()
                .map(|declared| (declared.low.fixed().unwrap_or(0), declared.high.fixed())),
        }
    }

    pub(crate) fn collect(kind: AggregateKind, members: Vec<Self>) -> Self {
        effort::copied::<Self>(members.len());
        Self::of(Data::Collection(Rc::new(Collection::new(kind, members))))
    }

    pub(super) fn to_collection(&self) -> Option<Collection<'m>> {
        let mut collection = Collection::new(self.kind()?, self.members()?.collect());
        (collection.low, collection.bounds) = (self.low(), self.bounds()?);
        Some(collection)
    }

    /// The aggregate for changing in place. It is copied first if it is stored or shared.
    #[inline]
    pub(super) fn collection_mut(&mut self) -> Option<&mut Collection<'m>> {
        if self.declared().is_some() {
            self.copy_out_of_store()?;
        }
        if let Data::Collection(collection) = &mut self.data {
            if Rc::strong_count(collection) > 1 {
                effort::copied::<Self>(collection.members().len());
            }
            Some(Rc::make_mut(collection))
        } else {
            None
        }
    }

    #[inline(never)]
    fn copy_out_of_store(&mut self) -> Option<()> {
        effort::copied::<Self>(self.len()?);
        self.data = Data::Collection(Rc::new(self.to_collection()?));
        Some(())
    }
}

#[doc(hidden)]
impl<'m> Val<'m> {
    /// `[…]`
    #[inline]
    pub fn list<const N: usize>(members: [Self; N]) -> Self {
        Vec::from(members).into()
    }

    /// `[value : times, …]`
    pub fn repeated(cx: &Context<'m>, runs: Vec<(Self, Int)>) -> Self {
        let mut members = Vec::new();
        for (value, times) in runs {
            match times.0.and_then(|times| usize::try_from(times).ok()) {
                Some(times) if cx.allows(members.len() + times) && cx.spend(times as u64 / 16) => {
                    members.resize(members.len() + times, value)
                }
                _ => return Self::UNSET,
            }
        }
        members.into()
    }

    /// `SIZEOF`
    #[inline]
    pub fn size(&self) -> Int {
        Int::count(self.len())
    }

    /// `self[index]`, of an aggregate, string or binary.
    #[inline]
    pub fn at(&self, index: impl Into<Int>) -> Self {
        self.at_index(index.into())
    }

    fn at_index(&self, index: Int) -> Self {
        match self.kind() {
            Some(_) => self.offset(index).map_or(Self::UNSET, |at| self.member(at)),
            None => self.slice(index, index),
        }
    }

    pub fn low_index(&self) -> Int {
        Int(self.kind().map(|_| self.low()))
    }

    #[inline]
    pub fn high_index(&self) -> Int {
        self.size() - 1 + self.low()
    }

    pub fn low_bound(&self) -> Int {
        Int(self.bounds().map(|bounds| bounds.0))
    }

    pub fn high_bound(&self) -> Int {
        Int(self.bounds().and_then(|bounds| bounds.1))
    }

    /// `self IN aggregate`
    pub fn is_in(&self, cx: &Context<'m>, aggregate: &Self) -> Logical {
        match (cx.lookups.indexed(aggregate), aggregate.members()) {
            _ if self.is_indeterminate() => Logical::Unknown,
            _ if self.as_item().is_some() => aggregate.value_in(cx, self),
            (Some(collection), _) => collection.contains(self),
            (_, Some(members)) => any(members.map(|member| member.same(self))),
            _ => Logical::Unknown,
        }
    }

    /// `VALUE_IN(self, wanted)`
    pub fn value_in(&self, cx: &Context<'m>, wanted: &Self) -> Logical {
        let members = self.members().filter(|_| !wanted.is_indeterminate());
        members
            .map_or(Logical::Unknown, |members| any(members.map(|member| member.equal(cx, wanted))))
    }

    /// `QUERY`. In an array, the members that are not kept become `?`.
    #[inline]
    pub fn query(&self, cx: &Context<'m>, keep: impl Fn(&Self) -> bool) -> Self {
        self.filter(cx, &keep)
    }

    fn filter(&self, cx: &Context<'m>, keep: &dyn Fn(&Self) -> bool) -> Self {
        let keep = |member: &Self| member.exists() && cx.for_member(|| keep(member));
        match (self.kind(), self.members()) {
            (Some(AggregateKind::Array), _) => {
                self.clone().map_members(|member| if keep(&member) { member } else { Self::UNSET })
            }
            (Some(kind), Some(members)) => Self::collect(kind, members.filter(keep).collect()),
            _ => Self::UNSET,
        }
    }

    /// `SIZEOF(QUERY(…))`
    #[inline]
    pub fn count(&self, cx: &Context<'m>, keep: impl Fn(&Self) -> bool) -> Int {
        self.tally(cx, &keep)
    }

    fn tally(&self, cx: &Context<'m>, keep: &dyn Fn(&Self) -> bool) -> Int {
        Int::count(self.members().map(|members| {
            members.filter(|member| member.exists() && cx.for_member(|| keep(member))).count()
        }))
    }

    pub fn map_members(mut self, convert: impl Fn(Self) -> Self) -> Self {
        if let Some(collection) = self.collection_mut() {
            collection
                .members_mut()
                .iter_mut()
                .for_each(|member| *member = convert(std::mem::take(member)));
        }
        self
    }

    pub fn into_list(self) -> Self {
        self.into_kind(AggregateKind::List, 1)
    }

    pub fn into_bag(self) -> Self {
        self.into_kind(AggregateKind::Bag, 1)
    }

    pub fn into_set(self) -> Self {
        self.into_kind(AggregateKind::Set, 1)
    }

    /// Keeps its own low index if `low` is `?`.
    pub fn into_array(self, low: Int) -> Self {
        let low = low.0.unwrap_or(self.low());
        self.into_kind(AggregateKind::Array, low)
    }

    fn into_kind(mut self, kind: AggregateKind, low: i64) -> Self {
        if (self.kind(), self.low()) != (Some(kind), low)
            && let Some(collection) = self.collection_mut()
        {
            (collection.kind, collection.low, collection.bounds) = (kind, low, (0, None));
            if kind == AggregateKind::Set {
                std::mem::take(collection.members_mut())
                    .into_iter()
                    .for_each(|member| collection.add(member));
            }
        }
        self
    }
}

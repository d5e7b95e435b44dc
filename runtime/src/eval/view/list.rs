//! A value where a bag, list or set is declared.

use std::marker::PhantomData;

use super::{Source, View};
use crate::dictionary::{Aggregate, Type};
use crate::eval::{Data, Int, Real, Val};
use crate::store::cell::{Cell, Segment};

/// What a [`List`] can hold.
pub trait Member<'c, 'm>: Copy {
    /// The value of `view` as this type.
    fn of(view: View<'c, 'm>) -> Self;
    /// The member, for code that takes any value.
    fn into_val(self) -> Val<'m>;
}

impl<'c, 'm> Member<'c, 'm> for Real {
    #[inline(always)]
    fn of(view: View<'c, 'm>) -> Self {
        view.real()
    }

    fn into_val(self) -> Val<'m> {
        self.into()
    }
}

impl<'c, 'm> Member<'c, 'm> for Int {
    #[inline(always)]
    fn of(view: View<'c, 'm>) -> Self {
        view.int()
    }

    fn into_val(self) -> Val<'m> {
        self.into()
    }
}

/// Most often a list of the model. It may also be computed, `?`, or of a wrong type.
#[derive(Clone, Copy)]
pub struct List<'c, 'm, T>(View<'c, 'm>, PhantomData<T>);

/// The members of an aggregate, where they lie.
#[derive(Clone, Copy)]
enum Members<'c, 'm> {
    Cells(&'m Segment, &'m [Cell], &'static Type),
    Records(&'m [u32]),
    Vals(&'c [Val<'m>]),
}

impl<'c, 'm> Members<'c, 'm> {
    #[inline(always)]
    fn len(self) -> usize {
        match self {
            Self::Cells(_, cells, _) => cells.len(),
            Self::Records(records) => records.len(),
            Self::Vals(values) => values.len(),
        }
    }

    #[inline(always)]
    fn get(self, at: usize) -> Option<Source<'c, 'm>> {
        Some(match self {
            Self::Cells(segment, cells, ty) => Source::Cell(segment, *cells.get(at)?, ty),
            Self::Records(records) => Source::Record(*records.get(at)?),
            Self::Vals(values) => Source::Val(values.get(at)?),
        })
    }

    /// Those of a value that the model holds.
    #[inline]
    fn stored(value: &Val<'m>) -> Option<Self> {
        match value.data {
            Data::Stored(list, declared) => {
                Some(Self::Cells(list.segment, list.cells(), &declared.element))
            }
            Data::Referrers(_, records, _) => Some(Self::Records(records)),
            _ => None,
        }
    }
}

impl<'c, 'm> View<'c, 'm> {
    /// The members and the index of the first, if it is an aggregate. No attribute that is
    /// declared as an array gets a view, but a variable may be given one.
    #[inline(always)]
    fn members(self) -> Option<(Members<'c, 'm>, i64)> {
        match self.source {
            Source::Cell(segment, cell, Type::Aggregate(Aggregate { element, .. }))
                if cell.is_list() =>
            {
                Some((Members::Cells(segment, segment.items(cell), element), 1))
            }
            Source::Records(records) => Some((Members::Records(records), 1)),
            Source::Val(Val { data: Data::Collection(collection), .. }) => {
                Some((Members::Vals(collection.members()), collection.low))
            }
            Source::Val(value) => Some((Members::stored(value)?, value.low())),
            _ => self.loaded_members(),
        }
    }

    #[inline(never)]
    fn loaded_members(self) -> Option<(Members<'c, 'm>, i64)> {
        let value = self.val();
        Some((Members::stored(&value)?, value.low()))
    }

    /// What an index finds in a value that is no aggregate: a character or a bit, if anything.
    /// No type of member can tell that from any other wrong value.
    #[cold]
    fn character(self, index: Int) -> Self {
        let exists = self.val().at(index).exists();
        if exists { self.with(Source::Val(&Val::DAMAGED)) } else { self.unset() }
    }
}

impl<'c, 'm, T: Member<'c, 'm>> List<'c, 'm, T> {
    #[inline(always)]
    pub(super) fn of(view: View<'c, 'm>) -> Self {
        Self(view, PhantomData)
    }

    pub fn val(self) -> Val<'m> {
        self.0.val()
    }

    #[inline]
    pub fn exists(self) -> bool {
        self.0.exists()
    }

    /// `SIZEOF`
    #[inline]
    pub fn size(self) -> Int {
        Int::count(self.0.members().map(|(members, _)| members.len()))
    }

    #[inline]
    pub fn high_index(self) -> Int {
        let last =
            |(members, low): (Members<'_, '_>, i64)| low.checked_add(members.len() as i64 - 1);
        Int(self.0.members().and_then(last))
    }

    /// `self[index]`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(self, index: impl Into<Int>) -> T {
        let index = index.into();
        let Some((members, low)) = self.0.members() else { return T::of(self.0.character(index)) };
        let offset = index.0.and_then(|index| usize::try_from(index.checked_sub(low)?).ok());
        T::of(offset.and_then(|at| members.get(at)).map_or(self.0.unset(), |it| self.0.with(it)))
    }

    /// `SIZEOF(QUERY(…))`
    #[inline]
    pub fn count(self, keep: impl Fn(T) -> bool) -> Int {
        self.tally(&keep)
    }

    // A debug build has one copy for all conditions, and an optimised build one for each.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tally(self, keep: &dyn Fn(T) -> bool) -> Int {
        let Some((members, _)) = self.0.members() else { return Int::UNSET };
        let (mut at, mut kept) = (0, 0);
        while let Some(source) = members.get(at) {
            let member = self.0.with(source);
            kept += i64::from(member.exists() && member.cx.for_member(|| keep(T::of(member))));
            at += 1;
        }
        kept.into()
    }
}

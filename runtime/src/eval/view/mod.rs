//! Values by their static types: an [`Entity`], or a [`List`] of entities, reals or integers.
//!
//! A view is `Copy`, owns nothing, and reads the store's cells where they lie. It is total: in a
//! damaged file it may stand for anything, and each method then gives what the [`Val`] would.

mod entity;
mod list;

use super::{Context, Data, Int, Real, Val};
use crate::Instance;
use crate::dictionary::{Aggregate, Type};
use crate::store::cell::{Cell, Segment};
pub use entity::Entity;
pub use list::{List, Member};

/// Where the value of a view is.
#[derive(Clone, Copy)]
enum Source<'c, 'm> {
    /// An instance of the context's model.
    Record(u32),
    /// The members of an inverse attribute.
    Records(&'m [u32]),
    /// A stored value, with its declared type.
    Cell(&'m Segment, Cell, &'static Type),
    /// Anything else, such as a variable or a part of a constructed entity.
    Val(&'c Val<'m>),
}

/// A value of no known type, in its context.
#[derive(Clone, Copy)]
pub struct View<'c, 'm> {
    cx: &'c Context<'m>,
    source: Source<'c, 'm>,
}

impl<'c, 'm> View<'c, 'm> {
    #[inline(always)]
    fn with(self, source: Source<'c, 'm>) -> Self {
        Self { cx: self.cx, source }
    }

    #[inline(always)]
    fn unset(self) -> Self {
        self.with(Source::Val(&Val::UNSET))
    }

    #[inline(never)]
    fn val(self) -> Val<'m> {
        let store = self.cx.store;
        match self.source {
            Source::Record(index) => Instance { store, index }.into(),
            Source::Records(records) => Val::of(Data::Referrers(store, records, &Aggregate::SET)),
            Source::Cell(segment, cell, ty) => Val::load(store, segment, cell, ty),
            Source::Val(value) => value.clone(),
        }
    }

    #[inline(always)]
    fn exists(self) -> bool {
        match self.source {
            Source::Record(_) | Source::Records(_) => true,
            Source::Cell(_, cell, _) if cell.is_unset() => false,
            Source::Cell(_, cell, _) => cell.is_untyped_value() || self.val().exists(),
            Source::Val(value) => value.exists(),
        }
    }

    #[inline(always)]
    fn real(self) -> Real {
        match self.source {
            Source::Cell(_, cell, _) if let Some(real) = cell.as_real() => Real(Some(real)),
            Source::Val(value) => value.real(),
            _ => self.val().real(),
        }
    }

    #[inline(always)]
    fn int(self) -> Int {
        match self.source {
            Source::Cell(_, cell, _) if let Some(whole) = cell.as_small_integer() => whole.into(),
            Source::Val(value) => value.int(),
            _ => self.val().int(),
        }
    }
}

#[doc(hidden)]
impl<'m> Context<'m> {
    #[inline(always)]
    fn view<'c>(&'c self, value: &'c Val<'m>) -> View<'c, 'm> {
        View { cx: self, source: Source::Val(value) }
    }

    #[inline]
    pub fn entity<'c>(&'c self, value: &'c Val<'m>) -> Entity<'c, 'm> {
        Entity::of(self.view(value))
    }

    #[inline]
    pub fn list<'c, T: Member<'c, 'm>>(&'c self, value: &'c Val<'m>) -> List<'c, 'm, T> {
        List::of(self.view(value))
    }

    #[inline]
    pub fn entities<'c>(&'c self, value: &'c Val<'m>) -> List<'c, 'm, Entity<'c, 'm>> {
        self.list(value)
    }

    #[inline]
    pub fn reals<'c>(&'c self, value: &'c Val<'m>) -> List<'c, 'm, Real> {
        self.list(value)
    }

    #[inline]
    pub fn ints<'c>(&'c self, value: &'c Val<'m>) -> List<'c, 'm, Int> {
        self.list(value)
    }
}

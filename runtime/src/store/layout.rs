//! What is worked out once for each shape, so that a type test or an attribute costs one look-up.

use std::sync::OnceLock;

use super::cell::{Cell, Segment};
use super::shape::{Shape, ShapeId};
use super::{Record, Store};
use crate::dictionary::{AttributeId, EntityId, Schema, Type};

/// Real files have a few dozen complex shapes. Any past these go without a layout.
const COMPLEX_SHAPES: usize = 256;

/// A set of ids of one kind.
#[derive(Clone)]
pub(crate) struct IdSet(Box<[u64]>);

impl IdSet {
    /// `ids`, of which each is below `limit`.
    pub fn new(limit: usize, ids: impl IntoIterator<Item = u16>) -> Self {
        let mut words = vec![0; limit.div_ceil(64)];
        ids.into_iter().for_each(|id| words[usize::from(id / 64)] |= 1 << (id % 64));
        Self(words.into())
    }

    #[inline(always)]
    pub fn has(&self, id: u16) -> bool {
        self.0.get(usize::from(id / 64)).is_some_and(|word| word >> (id % 64) & 1 == 1)
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(mine, theirs)| mine & theirs != 0)
    }
}

/// Where the instances of one shape have an attribute.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    Absent,
    /// At this position of the record, with this declared type.
    Stored(u32, &'static Type),
    /// It is derived or inverse, or has bounds to compute. This declaration holds.
    Computed(AttributeId),
}

impl Place {
    /// Searches the dictionary for it.
    pub fn find(schema: &Schema, shape: Shape<'_>, id: AttributeId) -> Self {
        let Some(effective) = schema.effective(shape.ancestors, id) else { return Self::Absent };
        let attribute = schema.attribute(effective);
        match shape.slots.iter().position(|&slot| slot == effective) {
            Some(at) if attribute.is_explicit() && !attribute.ty.has_computed_bound() => {
                Self::Stored(at as u32, &attribute.ty)
            }
            _ => Self::Computed(effective),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Layout {
    /// Its entities with their supertypes.
    pub entities: IdSet,
    /// For each attribute of the schema, its position in `places`.
    by_attribute: Box<[u16]>,
    places: Vec<Place>,
    /// The positions that the schema inverts, each with its first declaration.
    pub inverted: Vec<(usize, AttributeId)>,
}

impl Layout {
    fn new(schema: &Schema, shape: Shape<'_>) -> Self {
        let mut by_attribute = vec![0; schema.attributes.len()];
        let mut places = vec![Place::Absent];
        for effective in schema.effective_attributes(shape.ancestors) {
            let origin = schema.origin(effective);
            for id in schema.attribute(origin).redeclarations.iter().chain([&origin]) {
                by_attribute[usize::from(id.0)] = places.len() as u16;
            }
            places.push(Place::find(schema, shape, effective));
        }
        let slots = shape.slots.iter().copied().enumerate();
        let inverted = slots.filter(|&(_, slot)| schema.attribute(slot).inverted);
        Self {
            entities: IdSet::new(schema.entities.len(), shape.ancestors.iter().map(|id| id.0)),
            by_attribute: by_attribute.into(),
            places,
            inverted: inverted.map(|(at, slot)| (at, schema.origin(slot))).collect(),
        }
    }

    #[inline(always)]
    pub fn is(&self, entity: EntityId) -> bool {
        self.entities.has(entity.0)
    }

    #[inline(always)]
    pub fn place(&self, id: AttributeId) -> Place {
        let at = self.by_attribute.get(usize::from(id.0)).copied().unwrap_or(0);
        self.places.get(usize::from(at)).copied().unwrap_or(Place::Absent)
    }
}

/// The layout of each shape, made on first use.
#[derive(Clone)]
pub(super) struct Layouts(Box<[OnceLock<Box<Layout>>]>);

impl Layouts {
    pub fn new(schema: &Schema) -> Self {
        let count = (schema.entities.len() + COMPLEX_SHAPES).min(ShapeId::OPAQUE.0.into());
        Self((0..count).map(|_| OnceLock::new()).collect())
    }
}

/// A record, ready for reading.
#[derive(Clone, Copy)]
pub(crate) struct Row<'m> {
    pub layout: &'m Layout,
    pub segment: &'m Segment,
    pub cells: &'m [Cell],
}

impl Row<'_> {
    /// `$` past the end of the record.
    #[inline(always)]
    pub fn cell(&self, at: u32) -> Cell {
        self.cells.get(at as usize).copied().unwrap_or(Cell::UNSET)
    }
}

impl Store {
    #[inline(always)]
    pub(crate) fn row(&self, index: u32) -> Option<Row<'_>> {
        let (record, layout) = self.laid_out(index)?;
        let segment = &self.segments[usize::from(record.segment)];
        Some(Row { layout, segment, cells: segment.items(record.values) })
    }

    /// The record at `index` with its layout. There is none for a constructed instance, for one
    /// that the schema cannot place, or past [`COMPLEX_SHAPES`].
    #[inline(always)]
    pub(crate) fn laid_out(&self, index: u32) -> Option<(&Record, &Layout)> {
        let record = self.records.get(index as usize)?;
        let slot = self.layouts.0.get(usize::from(record.shape.0))?;
        Some((record, slot.get().map_or_else(|| self.first_layout(record.shape), Box::as_ref)))
    }

    #[cold]
    #[inline(never)]
    fn first_layout(&self, id: ShapeId) -> &Layout {
        let new = || Box::new(Layout::new(self.schema, self.shape(id)));
        self.layouts.0[usize::from(id.0)].get_or_init(new)
    }
}

//! Results of derived and inverse attributes, kept so that a `Copy` handle can point at them.
//!
//! They are added through `&Store`, each once, and dropped at the next edit.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::cell::{Cell, Segment, Text};
use super::shape::{Complex, Shape, ShapeId};
use super::{Record, Store};
use crate::dictionary::{AttributeId, AttributeKind, ItemId, Type};
use crate::eval::{Data, Val};
use crate::{Binary, Value};

struct Entry {
    record: Record,
    segment: Segment,
    shape: Complex,
}

/// An append-only list: bucket `n` holds `2^n` entries. Indexes count down from `u32::MAX`.
#[derive(Default)]
pub(super) struct Computed {
    buckets: [OnceLock<Box<[OnceLock<Entry>]>>; 32],
    count: AtomicU32,
    by_attribute: Mutex<HashMap<(u32, AttributeId), u32>>,
}

impl Computed {
    fn place(&self, index: u32) -> &OnceLock<Entry> {
        let number = u32::MAX - index + 1;
        let bucket = number.ilog2();
        let entries = self.buckets[bucket as usize]
            .get_or_init(|| (0..1_u32 << bucket).map(|_| OnceLock::new()).collect());
        &entries[(number - (1 << bucket)) as usize]
    }

    fn push(&self, mut segment: Segment, cells: &[Cell], shape: Complex) -> u32 {
        let record = Record {
            id: 0,
            values: segment.list(cells),
            line: 0,
            segment: 0,
            shape: ShapeId::OPAQUE_COMPLEX,
        };
        let index = u32::MAX - self.count.fetch_add(1, Ordering::Relaxed);
        self.place(index).get_or_init(|| Entry { record, segment, shape });
        index
    }

    #[cold]
    pub fn parts_of(&self, index: u32) -> (&Record, &Segment, Shape<'_>) {
        let entry = self.place(index).get().expect("a handle is made only for a stored entry");
        (&entry.record, &entry.segment, entry.shape.shape())
    }

    pub fn clear(&mut self) {
        if *self.count.get_mut() > 0 {
            *self = Self::default();
        }
    }
}

impl Store {
    /// `value`, the attribute `attribute` of the record `index`, as a stored value.
    pub(crate) fn keep(&self, index: u32, attribute: AttributeId, value: &Val<'_>) -> Value<'_> {
        let mut kept = self.computed.by_attribute.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = *kept.entry((index, attribute)).or_insert_with(|| {
            let mut segment = Segment::default();
            let cell = self.freeze(value, &self.schema.attribute(attribute).ty, &mut segment);
            self.computed.push(segment, &[cell], Complex::default())
        });
        let (record, segment, _) = self.computed.parts_of(entry);
        Value::new(self, segment, segment.items(record.values)[0])
    }

    fn freeze(&self, value: &Val<'_>, ty: &Type, segment: &mut Segment) -> Cell {
        if let Some(tag) = value.tag.filter(|_| self.schema.as_select(ty).is_some()) {
            let inner = self.freeze(value, &Type::Defined(tag), segment);
            return segment.typed(tag, inner);
        }
        if let Some(text) = value.as_str() {
            return segment.add_text(Text::String, text);
        }
        if let Some(members) = value.members() {
            let element =
                self.schema.as_aggregate(ty).map_or(&Type::Generic, |aggregate| &aggregate.element);
            let cells: Vec<Cell> =
                members.map(|member| self.freeze(&member, element, segment)).collect();
            return segment.list(&cells);
        }
        match &value.data {
            Data::Logical(logical) => Cell::item(ItemId(*logical as u16)),
            Data::Integer(integer) => segment.integer(*integer),
            Data::Real(real) => Cell::real(*real),
            Data::Item(item) => Cell::item(*item),
            Data::Binary(bits) => segment.add_text(Text::Binary, &Binary(bits.to_vec()).to_hex()),
            Data::Instance(instance) if instance.is_computed() => Cell::computed(instance.index),
            Data::Instance(instance) => segment.reference(instance.id()),
            Data::Built(built) => {
                let mut parts = built.ancestors.to_vec();
                parts.sort_unstable();
                let (shape, mut own) = (Complex::new(self.schema, &parts), Segment::default());
                let cell = |&slot: &AttributeId| match (
                    self.schema.attribute(slot),
                    built.stored(self.schema.origin(slot)),
                ) {
                    (attribute, _) if !matches!(attribute.kind, AttributeKind::Explicit) => {
                        Cell::STAR
                    }
                    (attribute, Some(value)) => self.freeze(value, &attribute.ty, &mut own),
                    (_, None) => Cell::UNSET,
                };
                let cells: Vec<Cell> = shape.shape().slots.iter().map(cell).collect();
                Cell::computed(self.computed.push(own, &cells, shape))
            }
            _ => Cell::UNSET,
        }
    }
}

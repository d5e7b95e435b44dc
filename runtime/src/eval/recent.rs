//! The derived integers that were computed last, such as the dimension of a point. The instances
//! near one ask for them again and again.

use std::cell::{Cell, OnceCell};

use super::{Context, Int, Val};
use crate::Instance;
use crate::dictionary::AttributeId;

const SLOTS: usize = 2048;

#[derive(Clone, Copy)]
struct Entry {
    record: u32,
    attribute: AttributeId,
    /// How many calls deep its computation went.
    depth: u16,
    value: i64,
}

/// Each record and attribute has one slot, which it shares with others.
#[derive(Default)]
pub(super) struct Recent(OnceCell<Box<[Cell<Entry>; SLOTS]>>);

#[inline(always)]
fn slot(instance: Instance<'_>, attribute: AttributeId) -> usize {
    (instance.index as usize + usize::from(attribute.0) * 67) % SLOTS
}

impl<'m> Context<'m> {
    #[inline(always)]
    pub(super) fn recent_integer(&self, instance: Instance<'m>, id: AttributeId) -> Option<i64> {
        let entry = self.recent.0.get()?[slot(instance, id)].get();
        ((entry.record, entry.attribute) == (instance.index, id)).then(|| {
            self.reading(instance, id);
            self.reenter(entry.depth.into());
            entry.value
        })
    }

    /// Computes the attribute `id` by its declaration `effective`, and keeps it for
    /// [`recent_integer`](Self::recent_integer).
    #[inline(always)]
    pub(super) fn derive_integer(
        &self,
        instance: Instance<'m>,
        id: AttributeId,
        effective: AttributeId,
    ) -> Int {
        let compute = || Val::from(instance).get_effective(self, effective).int();
        let (result, depth) = self.measuring_depth(compute);
        // A user's own call is too short to repay the table.
        if let (Some(value), Ok(depth)) = (result.get(), u16::try_from(depth))
            && self.is_running()
            && self.is_trusted
        {
            let entry = Entry { record: instance.index, attribute: id, depth, value };
            self.recent.0.get_or_init(empty_slots)[slot(instance, id)].set(entry);
        }
        result
    }
}

#[cold]
fn empty_slots() -> Box<[Cell<Entry>; SLOTS]> {
    // A model has fewer records than this.
    let empty = Entry { record: u32::MAX, attribute: AttributeId(0), depth: 0, value: 0 };
    Box::new(std::array::repeat(Cell::new(empty)))
}

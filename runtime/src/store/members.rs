//! Adds and removes single references in a long list, without writing the list anew.

use super::Store;
use super::cell::{Cell, Raw, Run, Segment};
use crate::dictionary::AttributeId;
use crate::{ErrorKind, Instance, Result};

/// Where a list stands in a record.
#[derive(Clone, Copy)]
struct Place {
    record: u32,
    segment: u16,
    /// The offset of the list's own cell in the segment.
    cell: usize,
    members: Run,
}

impl Segment {
    /// The position of a reference to `id` among `members`. Lists are often in the order of their
    /// ids, and are otherwise often taken apart from one end.
    fn position_of(&self, id: u64, members: Run) -> Option<usize> {
        let cells = self.slice(members);
        let id_in = |&cell: &Cell| match self.decode(cell) {
            Raw::Reference(id) => Some(id),
            _ => None,
        };
        let from_both_ends = (0..cells.len().div_ceil(2)).flat_map(|at| [at, cells.len() - 1 - at]);
        let guess = cells.binary_search_by_key(&Some(id), id_in).ok();
        guess.into_iter().chain(from_both_ends).find(|&at| id_in(&cells[at]) == Some(id))
    }
}

#[doc(hidden)]
impl Store {
    /// Adds a reference to `#member` at the end of the list in `role`, a first declaration, of `#id`.
    pub fn add_member(&mut self, id: u64, role: AttributeId, member: u64) -> Result<()> {
        let mut place = self.place_of(id, role)?;
        let Run { mut start, len } = place.members;
        let segment = &mut self.segments[usize::from(place.segment)];
        let reference = segment.reference(member);
        // An empty list may lie anywhere, so the room after it need not be its own.
        let spare = if len == 0 { None } else { self.spare.remove(&(place.segment, start + len)) };
        let room = spare.unwrap_or_else(|| {
            let old = start as usize..(start + len) as usize;
            start = segment.cells.len() as u32;
            segment.cells.extend_from_within(old);
            segment.cells.resize(segment.cells.len() + len as usize + 1, Cell::UNSET);
            self.waste += len as usize * size_of::<Cell>();
            len + 1
        });
        self.check_room(place.segment)?;
        self.segments[usize::from(place.segment)].cells[(start + len) as usize] = reference;
        place.members = Run { start, len: len + 1 };
        if room > 1 {
            self.spare.insert((place.segment, start + len + 1), room - 1);
        }
        self.recount(place.record, (member, role), |count| count + 1);
        self.set_run(place);
        Ok(())
    }

    /// Takes every reference to `#member` out of that list, and returns how many members it has left.
    pub fn remove_member(&mut self, id: u64, role: AttributeId, member: u64) -> Result<usize> {
        let mut place = self.place_of(id, role)?;
        let is_listed = |it: Instance<'_>| {
            self.referrers_by(it.index, role).binary_search(&place.record).is_ok()
        };
        let count = match self.instance(member).map(is_listed) {
            Some(true) => self.reference_count(place.record, member, role),
            Some(false) => 0,
            None => usize::MAX,
        };
        for _ in 0..count {
            let segment = &mut self.segments[usize::from(place.segment)];
            let Some(at) = segment.position_of(member, place.members) else { break };
            let Run { start, len } = place.members;
            let cells = &mut segment.cells[start as usize..][..len as usize];
            // The shorter side closes the gap.
            if at <= cells.len() / 2 {
                cells.copy_within(..at, 1);
                place.members.start += 1;
            } else {
                cells.copy_within(at + 1.., at);
                let room = self.spare.remove(&(place.segment, start + len)).unwrap_or(0);
                self.spare.insert((place.segment, start + len - 1), room + 1);
            }
            place.members.len -= 1;
            self.recount(place.record, (member, role), |count| count.saturating_sub(1));
        }
        self.set_run(place);
        Ok(place.members.len as usize)
    }
}

impl Store {
    fn place_of(&self, id: u64, role: AttributeId) -> Result<Place> {
        let instance = self.existing(id)?;
        let (record, segment, shape) = self.parts_of(instance.index);
        let slot = shape.slots.iter().position(|&slot| self.schema.origin(slot) == role);
        let cell = slot.and_then(|slot| Some((slot, *segment.items(record.values).get(slot)?)));
        match cell.map(|(slot, cell)| (slot, segment.decode(cell))) {
            Some((slot, Raw::List(members))) => {
                let cell = segment.run(record.values).start as usize + slot;
                Ok(Place { record: instance.index, segment: record.segment, cell, members })
            }
            _ => Err(instance.error(ErrorKind::BadValue, role, "holds no list")),
        }
    }

    fn set_run(&mut self, place: Place) {
        let segment = &mut self.segments[usize::from(place.segment)];
        segment.cells[place.cell] = segment.list_at(place.members);
        self.computed.clear();
        self.reclaim();
    }
}

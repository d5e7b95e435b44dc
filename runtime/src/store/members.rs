//! Adds and removes single references in a long list, without writing the list anew.
//!
//! The list is changed where it lies, which is right because no two records share a list.

use foldhash::{HashMap, HashSet};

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

/// Up to this many members, a list is simply searched; past it, many are taken out in one pass.
const FEW: usize = 32;

/// What is known of the lists that have gained or lost members.
#[derive(Clone, Default)]
pub(super) struct EditedLists {
    /// How many free cells follow a list, by its segment and its end.
    spare: HashMap<(u16, u32), u32>,
    /// By record and role. Other edits may outdate these, so they serve only for a guess.
    ranks: HashMap<(u32, AttributeId), Ranks>,
}

/// A number for each member of a list, rising along it, so that a member can be found by bisection.
#[derive(Clone, Default)]
struct Ranks {
    by_id: HashMap<u64, usize>,
    next: usize,
}

impl Ranks {
    fn push(&mut self, id: u64) {
        self.by_id.insert(id, self.next);
        self.next += 1;
    }
}

impl Segment {
    fn id_in(&self, cell: Cell) -> Option<u64> {
        if let Raw::Reference(id) = self.decode(cell) { Some(id) } else { None }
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
        let spare = if len == 0 {
            None
        } else {
            self.edited_lists.spare.remove(&(place.segment, start + len))
        };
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
            self.edited_lists.spare.insert((place.segment, start + len + 1), room - 1);
        }
        if let Some(ranks) = self.edited_lists.ranks.get_mut(&(place.record, role)) {
            ranks.push(member);
        }
        self.recount(place.record, (member, role), |count| count + 1);
        self.set_run(place);
        Ok(())
    }

    /// Takes every reference to one of `members` out of that list, and returns how many it has left.
    pub fn remove_members(&mut self, id: u64, role: AttributeId, members: &[u64]) -> Result<usize> {
        let mut place = self.place_of(id, role)?;
        if members.len() > FEW {
            self.remove_in_one_pass(&mut place, role, &members.iter().copied().collect());
        } else {
            members.iter().for_each(|&member| self.remove_one(&mut place, role, member));
        }
        self.set_run(place);
        Ok(place.members.len as usize)
    }
}

impl Store {
    fn remove_in_one_pass(&mut self, place: &mut Place, role: AttributeId, gone: &HashSet<u64>) {
        let Run { start, len } = place.members;
        self.edited_lists.spare.remove(&(place.segment, start + len));
        place.members.len = 0;
        for at in start..start + len {
            let segment = &mut self.segments[usize::from(place.segment)];
            let cell = segment.cells[at as usize];
            match segment.id_in(cell).filter(|id| gone.contains(id)) {
                Some(id) => self.recount(place.record, (id, role), |_| 0),
                None => {
                    segment.cells[(start + place.members.len) as usize] = cell;
                    place.members.len += 1;
                }
            }
        }
    }

    /// Where a reference to `#member` stands in the list.
    fn position_of(&mut self, place: Place, role: AttributeId, member: u64) -> Option<usize> {
        let segment = &self.segments[usize::from(place.segment)];
        let cells = segment.slice(place.members);
        let is_it = |&cell: &Cell| segment.id_in(cell) == Some(member);
        if cells.len() <= FEW {
            return cells.iter().position(is_it);
        }
        let ranks = self.edited_lists.ranks.entry((place.record, role)).or_default();
        let rank = |&cell: &Cell| ranks.by_id.get(&segment.id_in(cell)?);
        let guess = cells.binary_search_by_key(&ranks.by_id.get(&member), rank).ok();
        guess.filter(|&at| is_it(&cells[at])).or_else(|| {
            *ranks = Ranks::default();
            cells.iter().filter_map(|&cell| segment.id_in(cell)).for_each(|id| ranks.push(id));
            cells.iter().position(is_it)
        })
    }

    fn remove_one(&mut self, place: &mut Place, role: AttributeId, member: u64) {
        let is_listed = |it: Instance<'_>| {
            self.referrers_by(it.index, role).binary_search(&place.record).is_ok()
        };
        let count = match self.instance(member).map(is_listed) {
            Some(true) => self.reference_count(place.record, member, role),
            Some(false) => 0,
            None => usize::MAX,
        };
        for _ in 0..count {
            let Some(at) = self.position_of(*place, role, member) else { break };
            let segment = &mut self.segments[usize::from(place.segment)];
            let Run { start, len } = place.members;
            let cells = &mut segment.cells[start as usize..][..len as usize];
            // The shorter side closes the gap.
            if at <= cells.len() / 2 {
                cells.copy_within(..at, 1);
                place.members.start += 1;
            } else {
                cells.copy_within(at + 1.., at);
                let room =
                    self.edited_lists.spare.remove(&(place.segment, start + len)).unwrap_or(0);
                self.edited_lists.spare.insert((place.segment, start + len - 1), room + 1);
            }
            place.members.len -= 1;
            self.recount(place.record, (member, role), |count| count.saturating_sub(1));
        }
    }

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

//! Adding, changing and removing instances. A call that fails changes nothing.

use super::cell::Cell;
use super::referrers::ALL_SLOTS;
use super::shape::{ShapeId, Shapes, ancestors_of};
use super::{Origin, Record, Store};
use crate::dictionary::{AttributeId, AttributeKind, EntityId};
use crate::{Error, ErrorKind, Instance, OwnedValue, Result};

impl Store {
    /// Adds an instance of the entity called `entity` and returns its id. `values` are its
    /// attributes in Part 21 order; only their number is checked against the schema.
    pub fn insert(&mut self, entity: &str, values: &[OwnedValue]) -> Result<u64> {
        let id = self.next_id()?;
        self.insert_at(id, entity, values)?;
        Ok(id)
    }

    /// As [`insert`](Self::insert), under an id that no instance has or had.
    pub fn insert_at(&mut self, id: u64, entity: &str, values: &[OwnedValue]) -> Result<()> {
        let known = self.entity_named(entity)?;
        let expected = self.schema.entity(known).slots.len();
        if values.len() != expected {
            return Err(Error::new(
                ErrorKind::BadValue,
                format!("{entity} has {expected} attributes, not {}", values.len()),
            ));
        }
        self.push_record(Origin { id, line: 0 }, ShapeId(known.0), values)
    }

    pub(crate) fn next_id(&self) -> Result<u64> {
        let none_left = || Error::new(ErrorKind::Limit, "no id is left above the highest");
        self.ids.highest.checked_add(1).ok_or_else(none_left)
    }

    pub(super) fn check_free(&self, id: u64) -> Result<()> {
        match self.ids.get(id) {
            Some(_) => Err(Error::new(ErrorKind::BadValue, format!("#{id} is taken"))),
            None => Ok(()),
        }
    }

    pub(crate) fn push_record(
        &mut self,
        origin: Origin,
        shape: ShapeId,
        values: &[OwnedValue],
    ) -> Result<()> {
        self.check_free(origin.id)?;
        let segment = self.open_segment();
        let cells = self.encode_all(segment, values)?;
        let values = self.segments[usize::from(segment)].list(&cells);
        self.append(Record { id: origin.id, values, line: origin.line, segment, shape });
        Ok(())
    }

    /// Adds a record whose id is free.
    pub(super) fn append(&mut self, record: Record) {
        let index = self.records.len() as u32;
        self.ids.insert(record.id, index);
        self.records.push(record);
        self.note_shape(index, ShapeId::REMOVED);
        self.resolve_waiting(record.id, index);
        self.reindex(index, ALL_SLOTS, &[]);
        self.computed.clear();
    }

    /// Puts `record` in the place of the one at `index`, which has the same id, and returns that.
    pub(crate) fn replace(&mut self, index: u32, record: Record) -> Record {
        let before = self.indexed_references(index, ALL_SLOTS);
        let old = std::mem::replace(&mut self.records[index as usize], record);
        self.absent += usize::from(!record.shape.is_present());
        self.absent -= usize::from(!old.shape.is_present());
        self.note_shape(index, old.shape);
        self.reindex(index, ALL_SLOTS, &before);
        self.computed.clear();
        old
    }

    /// Takes an id that no later instance is given, for one that others must refer to first.
    /// References to it dangle until [`insert_at`](Self::insert_at) fills it.
    pub fn reserve_id(&mut self) -> Result<u64> {
        self.ids.highest = self.next_id()?;
        Ok(self.ids.highest)
    }

    /// Sets an explicit attribute of `#id`. The value is not checked against the schema.
    pub fn set(&mut self, id: u64, attribute: &str, value: impl Into<OwnedValue>) -> Result<()> {
        let instance = self.existing(id)?;
        let attribute = instance.attribute_named(attribute)?;
        self.assign(instance.index, &[(attribute, value.into())])
    }

    pub(crate) fn assign(
        &mut self,
        index: u32,
        changes: &[(AttributeId, OwnedValue)],
    ) -> Result<()> {
        let instance = Instance { store: self, index };
        let slot = |&(attribute, ref value): &(AttributeId, OwnedValue)| {
            let effective = self.schema.effective(instance.shape().ancestors, attribute);
            let writable = effective.filter(|&id| {
                self.schema.attribute(id).is_explicit() || *value == OwnedValue::Derived
            });
            let at = instance.shape().slots.iter().position(|&slot| Some(slot) == writable);
            at.ok_or_else(|| {
                instance.error(ErrorKind::BadValue, attribute, "is computed, so it cannot be set")
            })
        };
        let slots = changes.iter().map(slot).collect::<Result<Vec<usize>>>()?;
        let record = self.records[index as usize];
        let cells = self.encode_all(record.segment, changes.iter().map(|(_, value)| value))?;
        for (slot, cell) in slots.into_iter().zip(cells) {
            self.write_slot(index, slot, cell);
        }
        self.computed.clear();
        self.reclaim();
        Ok(())
    }

    /// `cell` is of the record's own segment. A record that is too short is filled with `$`.
    fn write_slot(&mut self, index: u32, slot: usize, cell: Cell) {
        let before = self.indexed_references(index, slot..slot + 1);
        let record = &mut self.records[index as usize];
        let segment = &mut self.segments[usize::from(record.segment)];
        if slot >= segment.items(record.values).len() {
            let mut padded = segment.items(record.values).to_vec();
            padded.resize(slot + 1, Cell::UNSET);
            record.values = segment.list(&padded);
        }
        let place = segment.run(record.values).start as usize + slot;
        let old = std::mem::replace(&mut segment.cells[place], cell);
        self.waste += segment.size_of(old);
        self.reindex(index, slot..slot + 1, &before);
    }

    /// Makes the record also an instance of `entity`, whose row is `values`. The attributes that
    /// it already has keep their values.
    pub(crate) fn extend(
        &mut self,
        index: u32,
        entity: EntityId,
        values: &[OwnedValue],
    ) -> Result<()> {
        let schema = self.schema;
        let (&record, segment, shape) = self.parts_of(index);
        let mut known: Vec<(AttributeId, Cell)> =
            shape.slots.iter().copied().zip(segment.items(record.values).iter().copied()).collect();
        let mut parts = ancestors_of(schema, &[shape.ancestors, &[entity]].concat());
        parts.sort_unstable();
        let cells = self.encode_all(record.segment, values)?;
        known.extend(schema.entity(entity).slots.iter().copied().zip(cells));
        let shape =
            match parts.iter().find(|&&part| schema.entity(part).ancestors.len() == parts.len()) {
                Some(only_leaf) => ShapeId(only_leaf.0),
                None => self
                    .shapes
                    .intern(schema, &parts)
                    .ok_or_else(|| Error::new(ErrorKind::Limit, Shapes::LIMIT))?,
            };
        let cell = |&slot: &AttributeId| match schema.attribute(slot).kind {
            AttributeKind::Explicit => known
                .iter()
                .find(|(other, _)| schema.origin(*other) == schema.origin(slot))
                .map_or(Cell::UNSET, |found| found.1),
            _ => Cell::STAR,
        };
        let cells: Vec<Cell> = self.shape(shape).slots.iter().map(cell).collect();
        let values = self.segments[usize::from(record.segment)].list(&cells);
        self.replace(index, Record { values, shape, ..record });
        Ok(())
    }

    /// Removes the instances `ids`, unless one that stays refers to one of them.
    pub fn remove(&mut self, ids: &[u64]) -> Result<()> {
        let indexes = self.indexes_of(ids)?;
        for &index in &indexes {
            if let Some((_, source)) =
                self.referrers(index).find(|(_, source)| indexes.binary_search(source).is_err())
            {
                let source = Instance { store: self, index: source };
                let target = Instance { store: self, index };
                let message = format!("{source:?} still refers to {target:?}");
                return Err(Error::new(ErrorKind::StillReferenced, message).at_line(source.line()));
            }
        }
        for &index in &indexes {
            self.replace(index, self.records[index as usize].removed());
        }
        self.forget_problems(&indexes);
        Ok(())
    }

    /// The records of `ids`, sorted and each once.
    pub(crate) fn indexes_of(&self, ids: &[u64]) -> Result<Vec<u32>> {
        let index = |&id: &u64| Ok(self.existing(id)?.index);
        let mut indexes = ids.iter().map(index).collect::<Result<Vec<u32>>>()?;
        indexes.sort_unstable();
        indexes.dedup();
        Ok(indexes)
    }

    /// Drops the syntax findings of the removed records `indexes`, which are sorted. Where the file
    /// gave one's id to a second instance too, the id now stands for that one.
    pub(crate) fn forget_problems(&mut self, indexes: &[u32]) {
        let mut heirs = Vec::new();
        let mut freed = foldhash::HashSet::default();
        self.problems.retain(|problem| {
            let Some(id) = problem.id.filter(|_| !problem.lossy) else { return true };
            if self.ids.get(id).is_none_or(|first| indexes.binary_search(&first).is_err()) {
                return true;
            }
            match problem.record {
                Some(_) if !freed.insert(id) => return true,
                Some(second) => heirs.push((id, second)),
                None => {}
            }
            false
        });
        for (id, second) in heirs {
            self.ids.reassign(id, second);
        }
    }

    /// Accepts the loss of whatever could not be read, so that the rest can be written.
    pub fn discard_unreadable(&mut self) {
        self.problems.retain(|problem| !problem.lossy);
        (self.truncated, self.unreadable) = (false, 0);
        self.records
            .iter_mut()
            .filter(|record| record.shape == ShapeId::UNREADABLE)
            .for_each(|record| record.shape = ShapeId::REMOVED);
    }
}

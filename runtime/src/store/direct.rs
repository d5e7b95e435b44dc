//! Access by the dictionary's ids, for layers that look names up once and then read a great deal.

use foldhash::HashMap;

use super::sources::Sources;
use crate::dictionary::AttributeId;
use crate::parallel::{Blocks, on_workers};
use crate::{Error, ErrorKind, Instance, OwnedValue, Result, Store, Value};

/// The records by the string that one attribute has, or once had.
#[derive(Clone)]
pub(super) struct Keys {
    attribute: AttributeId,
    records: HashMap<Box<str>, Sources>,
}

#[doc(hidden)]
impl<'m> Instance<'m> {
    /// The store that it is in.
    #[inline]
    pub fn own_store(self) -> &'m Store {
        self.store
    }

    /// What its record holds for `attribute`, a first declaration; unset if it has no such attribute.
    #[inline]
    pub fn stored(self, attribute: AttributeId) -> Value<'m> {
        let (record, segment, shape) = self.store.parts_of(self.index);
        let schema = self.store.schema;
        let usual = usize::from(schema.attribute(attribute).slot);
        let position = match shape.slots.get(usual) {
            Some(&slot) if slot == attribute => Some(usual),
            _ => shape.slots.iter().position(|&slot| schema.origin(slot) == attribute),
        };
        match position.and_then(|at| segment.items(record.values).get(at)) {
            Some(&cell) => Value::new(self.store, segment, cell),
            None => Value::Unset,
        }
    }

    /// The instances that refer to it through `role`, a first declaration, in file order.
    #[inline]
    pub fn referrers_through(self, role: AttributeId) -> impl DoubleEndedIterator<Item = Self> {
        let sources = self.store.referrers_by(self.index, role);
        sources.iter().map(move |&index| Self { index, ..self })
    }

    /// As [`referrers`](Self::referrers), but lazily, in no order, and with repeats.
    pub fn each_referrer(self) -> impl Iterator<Item = Self> {
        self.store.referrers(self.index).map(move |(_, index)| Self { index, ..self })
    }

    /// Calls `visit` with each instance that it refers to, with repeats.
    #[inline]
    pub fn each_target(self, mut visit: impl FnMut(Self)) {
        let (record, segment, _) = self.store.parts_of(self.index);
        segment
            .each_reference(record.values, &mut |id| _ = self.store.instance(id).map(&mut visit));
    }

    /// Its place in a table with [`Store::positions`] entries.
    #[inline]
    pub fn position(self) -> usize {
        self.index as usize
    }

    fn key(self, attribute: AttributeId) -> Option<&'m str> {
        if !self.is(self.store.schema.attribute(attribute).owner) {
            return None;
        }
        match self.stored(attribute) {
            Value::String(text) => Some(text),
            _ => None,
        }
    }
}

impl Store {
    /// Whether its file ends before the model does.
    #[doc(hidden)]
    pub fn is_truncated(&self) -> bool {
        self.truncated
    }

    /// How many entries a table needs to have one for each instance.
    #[doc(hidden)]
    pub fn positions(&self) -> usize {
        self.records.len()
    }

    /// The instance at a [position](Instance::position), unless it has been removed.
    #[doc(hidden)]
    #[inline]
    pub fn at(&self, position: usize) -> Option<Instance<'_>> {
        let is_present = self.records.get(position)?.shape.is_present();
        is_present.then_some(Instance { store: self, index: position as u32 })
    }

    /// As [`set`](Self::set), for the instance at a [position](Instance::position).
    #[doc(hidden)]
    pub fn set_at(&mut self, position: usize, id: AttributeId, value: OwnedValue) -> Result<()> {
        let removed = || Error::new(ErrorKind::NotFound, "the instance has been removed");
        self.assign(self.at(position).ok_or_else(removed)?.index, &[(id, value)])
    }

    /// Runs `work` on up to `jobs` threads. Each gets instances that no other does.
    #[doc(hidden)]
    pub fn share_out<'m, T: Send>(
        &'m self,
        jobs: usize,
        work: impl Fn(&mut dyn Iterator<Item = Instance<'m>>) -> T + Sync,
    ) -> Vec<T> {
        let blocks = Blocks::new(self.records.len());
        on_workers(blocks.threads(jobs), |_stack| {
            let indexes = std::iter::from_fn(|| blocks.take()).flatten();
            let present = indexes.filter(|&index| self.records[index as usize].shape.is_present());
            work(&mut present.map(|index| Instance { store: self, index }))
        })
    }

    /// The first instance whose `attribute` is the string `key`. The first attribute that is asked
    /// for gets an index, which edits keep current.
    #[doc(hidden)]
    pub fn find_by_key(&self, attribute: AttributeId, key: &str) -> Option<Instance<'_>> {
        let has_key = |instance: &Instance<'_>| instance.key(attribute) == Some(key);
        let keys = self.keys.get_or_init(|| self.all_keys(attribute));
        if keys.attribute != attribute {
            return self.iter().find(has_key);
        }
        let indexes = keys.records.get(key)?.as_slice();
        indexes.iter().map(|&index| Instance { store: self, index }).find(has_key)
    }

    fn all_keys(&self, attribute: AttributeId) -> Keys {
        let mut records: HashMap<Box<str>, Sources> = HashMap::default();
        for instance in self.iter() {
            if let Some(key) = instance.key(attribute) {
                records.entry(key.into()).or_default().insert(instance.index);
            }
        }
        Keys { attribute, records }
    }

    /// Tells the index of keys that a record is new or has changed.
    pub(super) fn note_key(&mut self, index: u32) {
        let Some(keys) = self.keys.get() else { return };
        let key = Instance { store: self, index }.key(keys.attribute).map(Box::from);
        if let (Some(key), Some(keys)) = (key, self.keys.get_mut()) {
            keys.records.entry(key).or_default().insert(index);
        }
    }
}

//! From an instance's id to its record.

use foldhash::HashMap;

/// An array for ids that are small beside the number of instances, a map for the others.
#[derive(Clone, Default)]
pub(crate) struct IdIndex {
    /// The record's index plus one, or 0.
    dense: Vec<u32>,
    sparse: HashMap<u64, u32>,
    pub highest: u64,
}

impl IdIndex {
    #[inline(always)]
    pub fn get(&self, id: u64) -> Option<u32> {
        match usize::try_from(id).ok().and_then(|id| self.dense.get(id)) {
            Some(&entry) if entry != 0 => Some(entry - 1),
            _ if self.sparse.is_empty() => None,
            _ => self.get_sparse(id),
        }
    }

    #[inline(never)]
    fn get_sparse(&self, id: u64) -> Option<u32> {
        self.sparse.get(&id).copied()
    }

    /// Makes `id`, which is taken, stand for another record.
    pub fn reassign(&mut self, id: u64, index: u32) {
        match self.sparse.get_mut(&id) {
            Some(entry) => *entry = index,
            None => self.dense[id as usize] = index + 1,
        }
    }

    /// Adds `id` unless it is taken, in which case the record that has it is returned.
    #[inline]
    pub fn insert(&mut self, id: u64, index: u32) -> Option<u32> {
        if let Some(taken) = self.get(id) {
            return Some(taken);
        }
        self.highest = self.highest.max(id);
        if id > u64::from(index) * 12 + 4096 {
            return self.sparse.insert(id, index);
        }
        if self.dense.len() <= id as usize {
            self.dense.resize(id as usize + 1024, 0);
        }
        self.dense[id as usize] = index + 1;
        None
    }
}

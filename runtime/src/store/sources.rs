//! A sorted set of records, which is cheap to change near either end.

#[derive(Clone, Default)]
pub(super) struct Sources {
    records: Vec<u32>,
    /// The places before this one are free.
    start: usize,
}

impl Sources {
    pub fn from_sorted(records: Vec<u32>) -> Self {
        Self { records, start: 0 }
    }

    #[inline]
    pub fn as_slice(&self) -> &[u32] {
        &self.records[self.start..]
    }

    pub fn insert(&mut self, record: u32) {
        let Err(at) = self.as_slice().binary_search(&record) else { return };
        if at >= self.as_slice().len() / 2 {
            return self.records.insert(self.start + at, record);
        }
        if self.start == 0 {
            self.start = self.records.len();
            self.records.extend_from_within(..);
        }
        self.records.copy_within(self.start..self.start + at, self.start - 1);
        self.start -= 1;
        self.records[self.start + at] = record;
    }

    pub fn remove(&mut self, record: u32) {
        let Ok(at) = self.as_slice().binary_search(&record) else { return };
        if at >= self.as_slice().len() / 2 {
            self.records.remove(self.start + at);
        } else {
            self.records.copy_within(self.start..self.start + at, self.start + 1);
            self.start += 1;
        }
    }
}

#[test]
fn it_is_a_sorted_set() {
    let mut sources = Sources::default();
    let mut expected = std::collections::BTreeSet::new();
    for step in 0..2000_u32 {
        let record = step.wrapping_mul(2_654_435_761) % 97;
        if step % 3 == 0 {
            sources.remove(record);
            expected.remove(&record);
        } else {
            sources.insert(record);
            expected.insert(record);
        }
        assert!(sources.as_slice().iter().eq(&expected));
    }
}

//! Moves values from one segment to another: for copying, and to win back what edits left unused.

use super::Store;
use super::cell::{Cell, Raw, Segment};

/// What a reference points at.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Id(u64),
    /// A constructed instance, by its index.
    Computed(u32),
}

impl Segment {
    /// A copy in this segment of `cell`, which is of `from`. `new_id` says what each reference is to.
    pub(super) fn transplant(
        &mut self,
        from: &Self,
        cell: Cell,
        new_id: &mut dyn FnMut(Target) -> u64,
    ) -> Cell {
        match from.decode(cell) {
            Raw::Unset | Raw::Star | Raw::Real(_) | Raw::Item(_) => cell,
            Raw::Integer(integer) => self.integer(integer),
            Raw::Reference(id) => self.reference(new_id(Target::Id(id))),
            Raw::Computed(index) => self.reference(new_id(Target::Computed(index))),
            Raw::Text(kind, text) => self.add_text(kind, text),
            Raw::List(run) => {
                let copy = |&item: &Cell| self.transplant(from, item, new_id);
                let items: Vec<Cell> = from.slice(run).iter().map(copy).collect();
                self.list(&items)
            }
            Raw::Typed(ty, inner) => {
                let inner = self.transplant(from, inner, new_id);
                self.typed(ty, inner)
            }
            Raw::UnknownTyped(name, inner) => {
                let inner = self.transplant(from, inner, new_id);
                self.unknown_typed(name, inner)
            }
        }
    }

    /// As [`transplant`](Self::transplant), for a stored value that keeps its references.
    pub fn adopt(&mut self, from: &Self, cell: Cell) -> Cell {
        self.transplant(from, cell, &mut |target| match target {
            Target::Id(id) => id,
            Target::Computed(_) => unreachable!("a stored value refers to no constructed instance"),
        })
    }

    /// About how many bytes of the segment the content of `cell` takes.
    pub fn size_of(&self, cell: Cell) -> usize {
        let with_cell = |inner: Cell| size_of::<Cell>() + self.size_of(inner);
        match self.decode(cell) {
            Raw::Text(_, text) => text.len(),
            Raw::List(run) => self.slice(run).iter().copied().map(with_cell).sum(),
            Raw::Typed(_, inner) | Raw::UnknownTyped(_, inner) => with_cell(inner),
            _ => 0,
        }
    }
}

impl Store {
    /// Writes the segments anew once half of them is unused, so that a loop which keeps replacing a
    /// long list needs no more than twice the model's memory.
    pub(crate) fn reclaim(&mut self) {
        const TOLERATED: usize = 16 << 20;
        let size = |segment: &Segment| segment.cells.len() * size_of::<Cell>() + segment.text.len();
        if self.waste < TOLERATED || 2 * self.waste < self.segments.iter().map(size).sum() {
            return;
        }
        let mut fresh = vec![Segment::default(); self.segments.len()];
        let records = self.records.iter_mut().chain(&mut self.header);
        let rows = records.map(|record| (record.segment, &mut record.values));
        let parameters = self.sections.iter_mut().filter_map(|section| section.parameters.as_mut());
        for (segment, cell) in rows.chain(parameters.map(|(segment, list)| (*segment, list))) {
            let segment = usize::from(segment);
            *cell = fresh[segment].adopt(&self.segments[segment], *cell);
        }
        self.segments = fresh;
        self.edited_lists = Default::default();
        self.waste = 0;
    }
}

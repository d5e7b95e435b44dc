//! Fills a store from a format whose instances nest, and whose ids are known only at its end.

use super::cell::{Cell, Raw, Segment, Text};
use super::shape::{ShapeId, Shapes};
use super::{Binary, Builder, Logical, MAX_NESTING, Origin, Problem, Record, Store, is_keyword};
use crate::dictionary::{EntityId, ItemId, Schema, TypeId};
use crate::{Error, ErrorKind, Result};

/// A value in a [`StoreDraft`], which allocates nothing of its own.
#[derive(Clone, Copy)]
pub struct ValueDraft {
    cell: Cell,
    /// The lists and typed values around its innermost part.
    depth: u8,
}

impl ValueDraft {
    /// `$`
    pub const UNSET: Self = Self::flat(Cell::UNSET);
    /// `*`
    pub const DERIVED: Self = Self::flat(Cell::STAR);

    const fn flat(cell: Cell) -> Self {
        Self { cell, depth: 0 }
    }

    /// `None` unless `real` is finite.
    #[inline]
    pub fn real(real: f64) -> Option<Self> {
        real.is_finite().then(|| Self::flat(Cell::real(real)))
    }

    /// An enumeration item of the schema.
    pub fn item(item: ItemId) -> Self {
        Self::flat(Cell::item(item))
    }

    /// `.T.`, `.F.` or `.U.`
    pub fn logical(logical: Logical) -> Self {
        Self::item(ItemId(logical as u16))
    }
}

/// The place of an instance whose values are still to come.
#[derive(Clone, Copy)]
pub struct Reserved(usize);

/// A store whose instances and references have provisional ids.
pub struct StoreDraft {
    store: Store,
    /// It becomes the store's first segment.
    segment: Segment,
    scratch: Vec<Cell>,
    is_too_deep: bool,
}

impl StoreDraft {
    /// Without instances, and without a header.
    pub fn new(schema: &'static Schema) -> Self {
        Self {
            store: Store::bare(schema),
            segment: Segment::default(),
            scratch: Vec::new(),
            is_too_deep: false,
        }
    }

    /// An integer.
    #[inline]
    pub fn integer(&mut self, integer: i64) -> ValueDraft {
        ValueDraft::flat(self.segment.integer(integer))
    }

    /// A reference by provisional id.
    #[inline]
    pub fn reference(&mut self, id: u64) -> ValueDraft {
        ValueDraft::flat(self.segment.reference(id))
    }

    /// A string.
    #[inline]
    pub fn string(&mut self, text: &str) -> ValueDraft {
        ValueDraft::flat(self.segment.add_text(Text::String, text))
    }

    /// A binary.
    pub fn binary(&mut self, bits: &Binary) -> ValueDraft {
        ValueDraft::flat(self.segment.add_text(Text::Binary, &bits.to_hex()))
    }

    /// An enumeration item, which the schema may lack. `None` if Part 21 cannot hold the name.
    pub fn enumeration(&mut self, name: &str) -> Option<ValueDraft> {
        if let Some(item) = self.store.schema.find_item(name) {
            return Some(ValueDraft::item(item));
        }
        let upper = name.to_ascii_uppercase();
        is_keyword(name).then(|| ValueDraft::flat(self.segment.add_text(Text::UnknownItem, &upper)))
    }

    /// A token that is no value. `None` unless it would stay one token in Part 21.
    pub fn malformed(&mut self, token: &str) -> Option<ValueDraft> {
        super::syntax::is_lone_token(token)
            .then(|| ValueDraft::flat(self.segment.add_text(Text::Verbatim, token)))
    }

    /// An aggregate.
    #[inline]
    pub fn list(&mut self, members: &[ValueDraft]) -> ValueDraft {
        self.scratch.clear();
        self.scratch.extend(members.iter().map(|member| member.cell));
        let depth = members.iter().map(|member| member.depth).max().unwrap_or(0);
        let cell = self.segment.list(&self.scratch);
        self.around(cell, depth)
    }

    /// `TYPE(value)`
    pub fn typed(&mut self, ty: TypeId, value: ValueDraft) -> ValueDraft {
        let cell = self.segment.typed(ty, value.cell);
        self.around(cell, value.depth)
    }

    /// As [`typed`](Self::typed), by a name that the schema may lack. `None` if Part 21 cannot hold it.
    pub fn typed_by_name(&mut self, name: &str, value: ValueDraft) -> Option<ValueDraft> {
        if let Some(ty) = self.store.schema.find_type(name) {
            return Some(self.typed(ty, value));
        }
        let cell = is_keyword(name).then(|| self.segment.unknown_typed(name, value.cell))?;
        Some(self.around(cell, value.depth))
    }

    fn around(&mut self, cell: Cell, inner_depth: u8) -> ValueDraft {
        self.is_too_deep |= usize::from(inner_depth) >= MAX_NESTING;
        ValueDraft { cell, depth: inner_depth.saturating_add(1) }
    }

    /// Takes the next place in file order. An instance that is never filled counts as unreadable.
    #[inline]
    pub fn reserve(&mut self, origin: Origin) -> Reserved {
        let Origin { id, line } = origin;
        let values = Cell::EMPTY_LIST;
        let record = Record { id, values, line, segment: 0, shape: ShapeId::UNREADABLE };
        self.store.records.push(record);
        Reserved(self.store.records.len() - 1)
    }

    /// Makes it an instance of one entity, with `values` in the order of its `slots`.
    #[inline]
    pub fn fill(&mut self, place: Reserved, entity: EntityId, values: &[ValueDraft]) {
        let values = self.list(values);
        self.put(place, ShapeId(entity.0), values.cell);
    }

    /// Makes it a complex instance. `values` are the `own_slots` of each of `parts` in turn.
    pub fn fill_complex(
        &mut self,
        place: Reserved,
        parts: &[EntityId],
        values: &[ValueDraft],
    ) -> Result<()> {
        let too_many = || Error::new(ErrorKind::Limit, Shapes::LIMIT);
        let shape = self.store.shapes.intern(self.store.schema, parts).ok_or_else(too_many)?;
        assert_eq!(values.len(), self.store.shape(shape).slots.len(), "one value for each slot");
        let values = self.list(values);
        self.put(place, shape, values.cell);
        Ok(())
    }

    /// Makes it an instance of an entity that the schema lacks, if Part 21 can hold the name.
    pub fn fill_unknown(&mut self, place: Reserved, name: &str, values: &[ValueDraft]) -> bool {
        if !is_keyword(name) {
            return false;
        }
        let parts = [self.string(&name.to_ascii_uppercase()).cell, self.list(values).cell];
        let values = self.segment.list(&parts);
        self.put(place, ShapeId::OPAQUE, values);
        true
    }

    fn put(&mut self, place: Reserved, shape: ShapeId, values: Cell) {
        let record = &mut self.store.records[place.0];
        record.shape = shape;
        record.values = values;
    }

    /// As [`Builder::note`], by provisional id.
    pub fn note(&mut self, line: u32, id: Option<u64>, message: String) {
        self.store.problems.push(Problem { line, id, record: None, message, lossy: false });
    }

    /// As [`Builder::note_loss`], by provisional id.
    pub fn note_loss(&mut self, line: u32, id: Option<u64>, message: String) {
        self.store.problems.push(Problem { line, id, record: None, message, lossy: true });
    }

    /// The source ends early, so what is missing from it is no finding of its own.
    pub fn mark_truncated(&mut self) {
        self.store.truncated = true;
    }

    /// Fails once a limit of the store is passed.
    #[inline]
    pub fn check_limits(&self) -> Result<()> {
        let message = if self.is_too_deep {
            format!("a value is nested deeper than the limit of {MAX_NESTING}")
        } else if self.segment.is_overfull() || self.store.records.len() >= 1 << 31 {
            "the model is past the limit of 4 GiB of strings or two billion instances".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Limit, message))
    }

    /// Gives the store the header of `header`, and turns each provisional id into `final_id` of it.
    /// Without `final_id`, the provisional ids stay.
    pub fn finish(
        mut self,
        header: Store,
        final_id: Option<&dyn Fn(u64) -> u64>,
    ) -> Result<Builder> {
        if let Some(final_id) = final_id {
            self.check_limits()?;
            self.renumber(final_id);
        }
        self.check_limits()?;
        let mut store = self.store;
        store.segments.push(self.segment);
        store.segments.extend(header.segments);
        for record in header.header {
            store.header.push(Record { segment: record.segment + 1, line: 0, ..record });
        }
        index_ids(&mut store);
        Ok(Builder::new(store))
    }

    fn renumber(&mut self, final_id: &dyn Fn(u64) -> u64) {
        for record in &mut self.store.records {
            record.id = final_id(record.id);
            renumbered(&mut self.segment, record.values, final_id);
        }
        for problem in &mut self.store.problems {
            problem.id = problem.id.map(final_id);
        }
    }
}

/// The cell that takes the place of `cell`, if it needs another. Lists are changed where they lie.
fn renumbered(segment: &mut Segment, cell: Cell, final_id: &dyn Fn(u64) -> u64) -> Option<Cell> {
    match segment.decode(cell) {
        Raw::Reference(id) => Some(segment.reference(final_id(id))),
        Raw::List(run) => {
            for at in run.start as usize..run.start as usize + run.len as usize {
                if let Some(member) = renumbered(segment, segment.cells[at], final_id) {
                    segment.cells[at] = member;
                }
            }
            None
        }
        Raw::Typed(ty, inner) => {
            renumbered(segment, inner, final_id).map(|inner| segment.typed(ty, inner))
        }
        Raw::UnknownTyped(name, inner) => {
            let name = name.to_owned();
            renumbered(segment, inner, final_id).map(|inner| segment.unknown_typed(&name, inner))
        }
        _ => None,
    }
}

fn index_ids(store: &mut Store) {
    for (index, record) in (0..).zip(&store.records) {
        store.absent += usize::from(!record.shape.is_present());
        let Some(first) = store.ids.insert(record.id, index) else { continue };
        let first_line = store.records[first as usize].line;
        store.problems.push(Problem {
            line: record.line,
            id: Some(record.id),
            record: Some(index).filter(|_| record.shape.is_present()),
            message: format!(
                "its id is defined twice; references go to the first, on line {first_line}"
            ),
            lossy: false,
        });
    }
    store.unreadable = store.absent;
}

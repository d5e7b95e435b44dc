//! Values in eight bytes each.
//!
//! A real is its own bits. Part 21 has no NaN, so every other value hides in one: sixteen bits of
//! tag and forty-eight of payload. What does not fit lives in the cell's [`Segment`].

use crate::dictionary::{ItemId, TypeId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cell(u64);

const UNSET: u16 = 0xfff1;
const STAR: u16 = 0xfff2;
const INTEGER: u16 = 0xfff3;
const WIDE_INTEGER: u16 = 0xfff4;
const REFERENCE: u16 = 0xfff5;
const WIDE_REFERENCE: u16 = 0xfff6;
const ITEM: u16 = 0xfff7;
const LIST: u16 = 0xfff8;
const TYPED: u16 = 0xfff9;
const UNKNOWN_TYPED: u16 = 0xfffa;
const COMPUTED: u16 = 0xfffb;
const FIRST_TEXT: u16 = 0xfffc;

const PAYLOAD: u64 = (1 << 48) - 1;
/// A range this long keeps its start and length in a cell of its own.
const LONG: usize = 0xffff;

/// The values that are held as text.
#[derive(Clone, Copy)]
pub(crate) enum Text {
    String,
    /// The hex digits between the quotes.
    Binary,
    /// An enumeration item that the schema lacks.
    UnknownItem,
    /// A token that is no Part 21 value, kept as written.
    Verbatim,
}

/// A run of cells in a segment.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub start: u32,
    pub len: u32,
}

/// A cell, decoded.
#[derive(Clone, Copy)]
pub(crate) enum Raw<'s> {
    Unset,
    Star,
    Integer(i64),
    Real(f64),
    Reference(u64),
    /// An instance that a derived attribute constructed, by its index.
    Computed(u32),
    Item(ItemId),
    Text(Text, &'s str),
    List(Run),
    Typed(TypeId, Cell),
    UnknownTyped(&'s str, Cell),
}

impl Cell {
    pub const UNSET: Self = Self::new(UNSET, 0);
    pub const STAR: Self = Self::new(STAR, 0);

    pub const EMPTY_LIST: Self = Self::new(LIST, 0);

    const fn new(tag: u16, payload: u64) -> Self {
        Self((tag as u64) << 48 | payload)
    }

    /// `real` must be finite.
    pub fn real(real: f64) -> Self {
        debug_assert!(real.is_finite());
        Self(real.to_bits())
    }

    pub fn item(item: ItemId) -> Self {
        Self::new(ITEM, item.0.into())
    }

    pub fn computed(index: u32) -> Self {
        Self::new(COMPUTED, index.into())
    }

    #[inline]
    pub fn is_real(self) -> bool {
        self.tag() < UNSET
    }

    // These tell the usual values without their segment. `Segment::decode` tells all.

    #[inline(always)]
    pub fn is_unset(self) -> bool {
        self.0 == Self::UNSET.0
    }

    #[inline(always)]
    pub fn is_star(self) -> bool {
        self.0 == Self::STAR.0
    }

    /// Whether it is neither `$` nor `*`, nor a typed value, which may hold one of those.
    #[inline(always)]
    pub fn is_untyped_value(self) -> bool {
        !matches!(self.tag(), UNSET | STAR | TYPED)
    }

    #[inline(always)]
    pub fn is_list(self) -> bool {
        self.tag() == LIST
    }

    #[inline(always)]
    pub fn is_string(self) -> bool {
        self.tag() == FIRST_TEXT + Text::String as u16
    }

    #[inline(always)]
    pub fn as_real(self) -> Option<f64> {
        self.is_real().then_some(f64::from_bits(self.0))
    }

    #[inline(always)]
    pub fn as_small_integer(self) -> Option<i64> {
        (self.tag() == INTEGER).then_some((self.0 << 16) as i64 >> 16)
    }

    #[inline(always)]
    pub fn as_small_reference(self) -> Option<u64> {
        (self.tag() == REFERENCE).then_some(self.0 & PAYLOAD)
    }

    #[inline(always)]
    pub fn as_item(self) -> Option<ItemId> {
        (self.tag() == ITEM).then_some(ItemId(self.0 as u16))
    }

    #[inline]
    fn tag(self) -> u16 {
        (self.0 >> 48) as u16
    }
}

/// The values of a run of instances. Each thread of the reader fills its own, so none is copied
/// into a larger one.
#[derive(Clone, Default)]
pub(crate) struct Segment {
    pub cells: Vec<Cell>,
    pub text: String,
}

impl Segment {
    /// Offsets have 32 bits. What was added to a segment that is too full must not be used.
    pub fn is_overfull(&self) -> bool {
        self.cells.len().max(self.text.len()) > u32::MAX as usize
    }

    fn spill(&mut self, cell: Cell) -> u64 {
        self.cells.push(cell);
        self.cells.len() as u64 - 1
    }

    #[inline]
    fn range(&mut self, tag: u16, start: usize, len: usize) -> Cell {
        if len < LONG {
            return Cell::new(tag, (len as u64) << 32 | start as u64);
        }
        Cell::new(tag, (LONG as u64) << 32 | self.spill(Cell((len as u64) << 32 | start as u64)))
    }

    #[inline]
    pub fn integer(&mut self, integer: i64) -> Cell {
        if integer << 16 >> 16 == integer {
            return Cell::new(INTEGER, integer as u64 & PAYLOAD);
        }
        Cell::new(WIDE_INTEGER, self.spill(Cell(integer as u64)))
    }

    #[inline]
    pub fn reference(&mut self, id: u64) -> Cell {
        if id <= PAYLOAD {
            Cell::new(REFERENCE, id)
        } else {
            Cell::new(WIDE_REFERENCE, self.spill(Cell(id)))
        }
    }

    pub fn add_text(&mut self, kind: Text, text: &str) -> Cell {
        let start = self.text.len();
        self.text.push_str(text);
        self.text_since(kind, start)
    }

    /// The text that was pushed since `start`.
    #[inline]
    pub fn text_since(&mut self, kind: Text, start: usize) -> Cell {
        self.range(FIRST_TEXT + kind as u16, start, self.text.len() - start)
    }

    #[inline]
    pub fn list(&mut self, items: &[Cell]) -> Cell {
        let start = self.cells.len();
        self.cells.extend_from_slice(items);
        self.range(LIST, start, items.len())
    }

    /// A list of cells that are in this segment already.
    pub fn list_at(&mut self, run: Run) -> Cell {
        self.range(LIST, run.start as usize, run.len as usize)
    }

    pub fn typed(&mut self, ty: TypeId, value: Cell) -> Cell {
        Cell::new(TYPED, u64::from(ty.0) << 32 | self.spill(value))
    }

    pub fn unknown_typed(&mut self, name: &str, value: Cell) -> Cell {
        let name = self.add_text(Text::String, &name.to_ascii_uppercase());
        let at = self.spill(name);
        self.spill(value);
        Cell::new(UNKNOWN_TYPED, at)
    }

    /// Where a list or text lies.
    #[inline]
    pub fn run(&self, cell: Cell) -> Run {
        let (start, len) = (cell.0 as u32, (cell.0 >> 32) as u16);
        if usize::from(len) < LONG {
            return Run { start, len: len.into() };
        }
        let long = self.cells[start as usize].0;
        Run { start: long as u32, len: (long >> 32) as u32 }
    }

    #[inline]
    pub fn slice(&self, run: Run) -> &[Cell] {
        &self.cells[run.start as usize..][..run.len as usize]
    }

    /// The items of a list cell.
    #[inline]
    pub fn items(&self, list: Cell) -> &[Cell] {
        self.slice(self.run(list))
    }

    /// The item `at` of a list cell; `$` past its end.
    #[inline(always)]
    pub fn item_at(&self, list: Cell, at: u32) -> Cell {
        let run = self.run(list);
        if at < run.len { self.cells[run.start as usize + at as usize] } else { Cell::UNSET }
    }

    /// The content of a text cell.
    #[inline]
    pub fn str(&self, text: Cell) -> &str {
        let run = self.run(text);
        &self.text[run.start as usize..run.start as usize + run.len as usize]
    }

    #[inline(always)]
    pub fn decode(&self, cell: Cell) -> Raw<'_> {
        let spilled = |offset: usize| self.cells[cell.0 as u32 as usize + offset];
        match cell.tag() {
            ..UNSET => Raw::Real(f64::from_bits(cell.0)),
            UNSET => Raw::Unset,
            STAR => Raw::Star,
            INTEGER => Raw::Integer((cell.0 << 16) as i64 >> 16),
            WIDE_INTEGER => Raw::Integer(spilled(0).0 as i64),
            REFERENCE => Raw::Reference(cell.0 & PAYLOAD),
            WIDE_REFERENCE => Raw::Reference(spilled(0).0),
            ITEM => Raw::Item(ItemId(cell.0 as u16)),
            LIST => Raw::List(self.run(cell)),
            TYPED => Raw::Typed(TypeId((cell.0 >> 32) as u16), spilled(0)),
            UNKNOWN_TYPED => Raw::UnknownTyped(self.str(spilled(0)), spilled(1)),
            COMPUTED => Raw::Computed(cell.0 as u32),
            tag @ FIRST_TEXT.. => {
                let kind = [Text::String, Text::Binary, Text::UnknownItem, Text::Verbatim]
                    [usize::from(tag - FIRST_TEXT)];
                Raw::Text(kind, self.str(cell))
            }
        }
    }

    /// Calls `visit` with the id of each reference in `cell`, at any depth.
    #[inline(always)]
    pub fn each_reference(&self, cell: Cell, visit: &mut impl FnMut(u64)) {
        match cell.as_small_reference() {
            Some(id) => visit(id),
            None if cell.is_real() || cell.is_unset() || cell.is_string() => {}
            None => self.each_nested_reference(cell, visit),
        }
    }

    fn each_nested_reference(&self, cell: Cell, visit: &mut impl FnMut(u64)) {
        match self.decode(cell) {
            Raw::Reference(id) => visit(id),
            Raw::List(run) => {
                for &item in self.slice(run) {
                    self.each_reference(item, visit);
                }
            }
            Raw::Typed(_, inner) | Raw::UnknownTyped(_, inner) => self.each_reference(inner, visit),
            _ => {}
        }
    }
}

#[test]
fn wide_and_long_values_survive() {
    let mut segment = Segment::default();
    for integer in [0, -1, (1 << 47) - 1, 1 << 47, -(1 << 47), -(1 << 47) - 1, i64::MIN, i64::MAX] {
        let cell = segment.integer(integer);
        assert!(matches!(segment.decode(cell), Raw::Integer(back) if back == integer));
    }
    for id in [PAYLOAD, PAYLOAD + 1, u64::MAX] {
        let cell = segment.reference(id);
        assert!(matches!(segment.decode(cell), Raw::Reference(back) if back == id));
    }
    for len in [0, LONG - 1, LONG, LONG + 1] {
        let (list, text) = (
            segment.list(&vec![Cell::STAR; len]),
            segment.add_text(Text::String, &"x".repeat(len)),
        );
        assert_eq!((segment.items(list).len(), segment.str(text).len()), (len, len));
    }
    assert!(Cell::real(f64::MIN).is_real());
    assert_eq!(size_of::<super::Record>(), 24);
}

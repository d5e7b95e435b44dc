//! From owned values to cells, refusing what Part 21 cannot hold.

use super::cell::{Cell, Segment, Text};
use super::syntax::is_lone_token;
use super::{CONSTRUCTED, MAX_NESTING, Store, is_keyword};
use crate::dictionary::ItemId;
use crate::{Error, ErrorKind, OwnedValue, Result};

impl Store {
    pub(crate) fn open_segment(&mut self) -> u16 {
        let is_large = |last: &Segment| last.cells.len().max(last.text.len()) > 1 << 28;
        if self.segments.last().is_none_or(is_large) && self.segments.len() <= usize::from(u16::MAX)
        {
            self.segments.push(Segment::default());
        }
        (self.segments.len() - 1) as u16
    }

    pub(crate) fn encode_all<'v>(
        &mut self,
        segment: u16,
        values: impl IntoIterator<Item = &'v OwnedValue>,
    ) -> Result<Vec<Cell>> {
        let cells = values.into_iter().map(|value| self.encode(segment, value, 1)).collect();
        self.check_room(segment)?;
        cells
    }

    pub(crate) fn check_room(&self, segment: u16) -> Result<()> {
        if !self.segments[usize::from(segment)].is_overfull() {
            return Ok(());
        }
        let message =
            "edits have passed the limit of 4 GiB in one part of the model; save and reopen it";
        Err(Error::new(ErrorKind::Limit, message))
    }

    fn encode(&mut self, segment: u16, value: &OwnedValue, depth: usize) -> Result<Cell> {
        let bad = |message: String| Err(Error::new(ErrorKind::BadValue, message));
        let inner: &[OwnedValue] = match value {
            OwnedValue::List(items) => items,
            OwnedValue::Typed(_, inner) => std::slice::from_ref(inner),
            _ => &[],
        };
        if depth >= MAX_NESTING && matches!(value, OwnedValue::List(_) | OwnedValue::Typed(..)) {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("a value is nested deeper than the limit of {MAX_NESTING}"),
            ));
        }
        let inner = inner
            .iter()
            .map(|item| self.encode(segment, item, depth + 1))
            .collect::<Result<Vec<Cell>>>()?;
        let segment = &mut self.segments[usize::from(segment)];
        Ok(match value {
            OwnedValue::Unset => Cell::UNSET,
            OwnedValue::Derived => Cell::STAR,
            OwnedValue::Logical(logical) => Cell::item(ItemId(*logical as u16)),
            OwnedValue::Integer(integer) => segment.integer(*integer),
            OwnedValue::Real(real) if real.is_finite() => Cell::real(*real),
            OwnedValue::Real(real) => return bad(format!("Part 21 cannot hold the real {real}")),
            OwnedValue::String(text) => segment.add_text(Text::String, text),
            OwnedValue::Binary(bits) => segment.add_text(Text::Binary, &bits.to_hex()),
            OwnedValue::Enumeration(name) | OwnedValue::Typed(name, _) if !is_keyword(name) => {
                return bad(format!("{name:?} is not a name that Part 21 can hold"));
            }
            OwnedValue::Enumeration(name) => match self.schema.find_item(name) {
                Some(item) => Cell::item(item),
                None => segment.add_text(Text::UnknownItem, &name.to_ascii_uppercase()),
            },
            OwnedValue::Malformed(token) if is_lone_token(token) => {
                segment.add_text(Text::Verbatim, token)
            }
            OwnedValue::Malformed(token) => return bad(format!("Part 21 cannot hold {token:?}")),
            OwnedValue::Reference(CONSTRUCTED) if self.ids.get(CONSTRUCTED).is_none() => {
                let message = "an instance that a derived attribute or a function constructed is \
                    not in the model, so nothing can refer to it; add one with its attributes";
                return bad(message.to_owned());
            }
            OwnedValue::Reference(id) => segment.reference(*id),
            OwnedValue::List(_) => segment.list(&inner),
            OwnedValue::Typed(name, _) => match self.schema.find_type(name) {
                Some(ty) => segment.typed(ty, inner[0]),
                None => segment.unknown_typed(name, inner[0]),
            },
        })
    }
}

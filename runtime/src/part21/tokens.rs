//! The parser's lower half: layout, names and values.

use super::names::Namespace;
use super::parser::Parser;
use super::{MAX_NESTING, is_name_byte, string};
use crate::Binary;
use crate::dictionary::{ItemId, TypeId};
use crate::store::cell::{Cell, Text};

/// Why a record cannot be read.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    Expected(&'static str),
    OpenString,
    TooDeep,
    IdTooLarge,
}

pub(super) type Parsed<T> = Result<T, Fault>;

/// The number of line ends in `bytes`: LF, CRLF or CR alone.
pub(super) fn line_ends(bytes: &[u8]) -> u32 {
    memchr::memchr2_iter(b'\n', b'\r', bytes)
        .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'))
        .count() as u32
}

/// Bytes that the caller has seen to be ASCII.
fn ascii(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap_or_default()
}

impl<'a> Parser<'a> {
    /// The next byte, or 0 at the end.
    #[inline(always)]
    pub(super) fn byte(&self) -> u8 {
        self.bytes.get(self.at).copied().unwrap_or(0)
    }

    #[inline]
    pub(super) fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    /// Moves to `to`, counting the lines passed.
    pub(super) fn advance_to(&mut self, to: usize) {
        self.line = self.line.saturating_add(line_ends(&self.bytes[self.at..to]));
        self.at = to;
    }

    /// The next byte after any layout and comments.
    #[inline(always)]
    pub(super) fn peek(&mut self) -> u8 {
        match self.byte() {
            byte if byte > b' ' && byte != b'/' => byte,
            _ => self.skip_layout(),
        }
    }

    fn skip_layout(&mut self) -> u8 {
        loop {
            match self.rest() {
                [b'\r', b'\n', ..] | [b' ' | b'\t' | 0x0b | 0x0c, ..] => self.at += 1,
                [b'\n' | b'\r', ..] => {
                    (self.at, self.line) = (self.at + 1, self.line.saturating_add(1))
                }
                [b'/', b'*', comment @ ..] => match memchr::memmem::find(comment, b"*/") {
                    Some(length) => self.advance_to(self.at + length + 4),
                    None => {
                        self.open_comment = Some(self.line);
                        self.advance_to(self.bytes.len());
                    }
                },
                _ => return self.byte(),
            }
        }
    }

    #[inline(always)]
    pub(super) fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    #[inline]
    pub(super) fn expect(&mut self, byte: u8, what: &'static str) -> Parsed<()> {
        if self.eat(byte) { Ok(()) } else { Err(Fault::Expected(what)) }
    }

    #[inline]
    fn take_while(&mut self, keep: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().position(|&byte| !keep(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// A standard keyword, or a user-defined one with its `!`.
    #[inline]
    pub(super) fn keyword(&mut self) -> Parsed<&'a [u8]> {
        let first = self.peek();
        if !(first.is_ascii_alphabetic() || first == b'_' || first == b'!') {
            return Err(Fault::Expected("an entity name"));
        }
        let start = self.at;
        self.at += 1;
        self.take_while(is_name_byte);
        Ok(&self.bytes[start..self.at])
    }

    /// The digits here as a number, or `None` if there are none or too many.
    #[inline(always)]
    fn digits(&mut self) -> Option<u64> {
        let (start, mut number) = (self.at, 0_u64);
        while let digit @ b'0'..=b'9' = self.byte() {
            number = number.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            self.at += 1;
        }
        match self.at - start {
            1..20 => Some(number),
            _ => ascii(&self.bytes[start..self.at]).parse().ok(),
        }
    }

    /// `#digits`
    #[inline]
    pub(super) fn id(&mut self) -> Parsed<u64> {
        self.at += 1;
        let fault = if self.byte().is_ascii_digit() {
            Fault::IdTooLarge
        } else {
            Fault::Expected("digits after `#`")
        };
        self.digits().ok_or(fault)
    }

    /// Pushes the values between brackets onto the stack.
    #[inline]
    pub(super) fn push_values(&mut self, depth: usize) -> Parsed<()> {
        self.expect(b'(', "`(`")?;
        if depth > MAX_NESTING {
            return Err(Fault::TooDeep);
        }
        if self.eat(b')') {
            return Ok(());
        }
        loop {
            match self.peek() {
                b')' if depth > 1 => self.note("a list ends with a comma"),
                b',' | b')' => {
                    self.note("a value is missing before a comma or bracket; it was read as `$`");
                    self.stack.push(Cell::UNSET);
                }
                first => {
                    let cell = self.value(first, depth)?;
                    self.stack.push(cell);
                }
            }
            if !self.eat(b',') {
                return self.expect(b')', "`,` or `)`");
            }
        }
    }

    /// Moves the stack's cells above `base` into a list.
    #[inline]
    pub(super) fn pop_list(&mut self, base: usize) -> Cell {
        let list = self.segment.list(&self.stack[base..]);
        self.stack.truncate(base);
        list
    }

    pub(super) fn list(&mut self, depth: usize) -> Parsed<Cell> {
        let base = self.stack.len();
        self.push_values(depth)?;
        Ok(self.pop_list(base))
    }

    #[inline(always)]
    fn value(&mut self, first: u8, depth: usize) -> Parsed<Cell> {
        let start = self.at;
        let cell = match first {
            b'$' | b'*' => {
                self.at += 1;
                return Ok(if first == b'$' { Cell::UNSET } else { Cell::STAR });
            }
            b'(' => return self.list(depth + 1),
            b'\'' => return self.string(),
            b'"' => return self.binary(),
            b'#' => self.id().ok().map(|id| self.segment.reference(id)),
            b'0'..=b'9' | b'-' | b'+' => self.number(),
            b'.' => self.item(),
            _ => match self.keyword() {
                Ok(name) if self.byte() == b'(' || self.opens_bracket() => {
                    return self.typed(name, depth + 1);
                }
                _ => None,
            },
        };
        match (cell, self.byte()) {
            (Some(cell), b',' | b')' | ..=b' ' | b'/' | b';') => Ok(cell),
            _ => self.verbatim(start),
        }
    }

    /// Whether `(` follows the layout here; if not, the layout is left unread.
    fn opens_bracket(&mut self) -> bool {
        let before = (self.at, self.line);
        let opens = self.peek() == b'(';
        if !opens {
            (self.at, self.line) = before;
        }
        opens
    }

    #[cold]
    fn verbatim(&mut self, start: usize) -> Parsed<Cell> {
        self.at = start;
        let token =
            ascii(self.take_while(|byte| byte.is_ascii_graphic() && !b",()';=\"/".contains(&byte)));
        if token.is_empty() || self.at == self.bytes.len() {
            return Err(Fault::Expected("a value"));
        }
        let shown = &token[..token.len().min(40)];
        let is_number =
            token.trim_start_matches(['#', '+', '-']).bytes().all(|byte| byte.is_ascii_digit())
                && token.len() > 18;
        self.note(&match is_number || token.parse::<f64>().is_ok_and(f64::is_infinite) {
            true => format!("`{shown}` is past the limit of 64 bits; it was kept as written"),
            false => format!("`{shown}` is not a Part 21 value; it was kept as written"),
        });
        Ok(self.segment.add_text(Text::Verbatim, token))
    }

    #[inline]
    fn number(&mut self) -> Option<Cell> {
        let (start, negative) = (self.at, self.byte() == b'-');
        self.at += usize::from(!self.byte().is_ascii_digit());
        let has_digits = self.byte().is_ascii_digit();
        let magnitude = self.digits();
        let point = self.byte();
        if !matches!(point, b'.' | b'E' | b'e') {
            let integer = if negative {
                0_i64.checked_sub_unsigned(magnitude?)
            } else {
                i64::try_from(magnitude?).ok()
            };
            return Some(self.segment.integer(integer?));
        }
        let (real, length) = fast_float2::parse_partial::<f64, _>(&self.bytes[start..]).ok()?;
        self.at = start + length;
        if !(has_digits && point == b'.') && real.is_finite() {
            self.note("a real lacks its decimal point, or the digit before it");
        }
        real.is_finite().then(|| Cell::real(real))
    }

    #[inline]
    fn item(&mut self) -> Option<Cell> {
        let start = self.at;
        self.at += 1;
        let name = self.take_while(is_name_byte);
        if name.is_empty() || self.byte() != b'.' {
            self.at = start;
            let (real, length) = fast_float2::parse_partial::<f64, _>(self.rest())
                .ok()
                .filter(|(real, _)| real.is_finite())?;
            self.at += length;
            self.note("a real lacks its decimal point, or the digit before it");
            return Some(Cell::real(real));
        }
        self.at += 1;
        let schema = self.schema;
        Some(match self.names.find(Namespace::Item, name, || Some(schema.find_item(name)?.0)) {
            Some(item) => Cell::item(ItemId(item)),
            None => self.segment.add_text(Text::UnknownItem, &ascii(name).to_ascii_uppercase()),
        })
    }

    fn typed(&mut self, name: &'a [u8], depth: usize) -> Parsed<Cell> {
        let base = self.stack.len();
        self.push_values(depth)?;
        let inner = match self.stack[base..] {
            [only] => only,
            [] => {
                self.note("a typed value holds no value; it was read as `$`");
                Cell::UNSET
            }
            _ => {
                return Err(Fault::Expected(
                    "one value, not several, in the typed value before this",
                ));
            }
        };
        self.stack.truncate(base);
        let schema = self.schema;
        Ok(match self.names.find(Namespace::Type, name, || Some(schema.find_type(name)?.0)) {
            Some(ty) => self.segment.typed(TypeId(ty), inner),
            None => self.segment.unknown_typed(ascii(name), inner),
        })
    }

    pub(super) fn name_cell(&mut self, name: &[u8]) -> Cell {
        self.segment.add_text(Text::String, &ascii(name).to_ascii_uppercase())
    }

    #[inline]
    fn string(&mut self) -> Parsed<Cell> {
        self.at += 1;
        let (start, text_start) = (self.at, self.segment.text.len());
        let plain = self.take_while(string::is_plain);
        if matches!(self.rest(), [b'\'', next, ..] if *next != b'\'') {
            self.at += 1;
            self.segment.text.push_str(ascii(plain));
        } else {
            self.at = start;
            let length = string::closing_quote(self.rest());
            let (content, line) = (&self.rest()[..length.unwrap_or(self.rest().len())], self.line);
            self.advance_to(start + content.len());
            if self.line != line || length.is_none() {
                self.suspect_string.get_or_insert((start, line));
            }
            length.ok_or(Fault::OpenString)?;
            self.at += 1;
            if let Some(cause) = string::decode(content, &mut self.segment.text) {
                self.note(cause);
            }
        }
        Ok(self.segment.text_since(Text::String, text_start))
    }

    fn binary(&mut self) -> Parsed<Cell> {
        let start = self.at;
        self.at += 1;
        let content = self.take_while(|byte| {
            matches!(byte, b' '..=b'~' | b'\n' | b'\r') && !b"\";".contains(&byte)
        });
        self.line = self.line.saturating_add(line_ends(content));
        if self.byte() != b'"' {
            return Err(Fault::Expected("`\"` to close a binary"));
        }
        self.at += 1;
        let hex = ascii(content).replace(['\n', '\r'], "").to_ascii_uppercase();
        if Binary::bit_count(&hex).is_some() {
            return Ok(self.segment.add_text(Text::Binary, &hex));
        }
        self.note(
            "a binary must be a digit from 0 to 3 and then hex digits; text goes in single quotes",
        );
        Ok(self.segment.add_text(
            Text::Verbatim,
            &ascii(&self.bytes[start..self.at]).replace(['\n', '\r'], ""),
        ))
    }
}

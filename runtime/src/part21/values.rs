//! The parser's middle part: from tokens to cells.

use super::encoding::{self, Decoding, Sample};
use super::names::{NameCache, Namespace};
use super::piece::Request;
use super::tokens::{Fault, Numeral, Parsed, Tokens, ascii};
use super::{scan, string};
use crate::Binary;
use crate::dictionary::{ItemId, TypeId};
use crate::store::MAX_NESTING;
use crate::store::cell::{Cell, Segment, Text};
use crate::store::syntax::{is_in_binary, is_too_large, nan_payload_length, verbatim_length};

const MAX_NOTES: usize = 8;

/// A break of Part 21 in a record that can be read all the same.
pub(super) struct Note {
    pub line: u32,
    pub message: String,
    pub lossy: bool,
}

pub(super) struct Values<'a> {
    request: Request<'a>,
    pub tokens: Tokens<'a>,
    /// The text if all of it is UTF-8, which spares checking each string.
    checked: &'a str,
    pub segment: Segment,
    pub stack: Vec<Cell>,
    pub names: NameCache<'a>,
    pub samples: Vec<Sample>,
    /// Those of the record being read.
    pub notes: Vec<Note>,
    /// The offset at which the record's first line ends.
    pub first_line_end: usize,
    /// The offset of the record's first string that runs over a line end.
    pub suspect_string: Option<usize>,
}

impl<'a> Values<'a> {
    pub fn new(request: Request<'a>, segment: Segment) -> Self {
        Self {
            request,
            tokens: Tokens { bytes: &request.text.bytes, at: 0, open_comment: None },
            checked: std::str::from_utf8(&request.text.bytes).unwrap_or_default(),
            segment,
            stack: Vec::new(),
            names: NameCache::new(),
            samples: Vec::new(),
            notes: Vec::new(),
            first_line_end: 0,
            suspect_string: None,
        }
    }

    /// Notes a fault of what was just read. A record has each cause once, and a few at most.
    #[cold]
    pub fn note(&mut self, message: &str) {
        if self.notes.len() < MAX_NOTES {
            self.add_note(message, false);
        }
    }

    fn add_note(&mut self, message: &str, lossy: bool) {
        if self.notes.iter().all(|note| note.message != message) {
            let line = self.request.text.line_before(self.tokens.at);
            self.notes.push(Note { line, message: message.to_owned(), lossy });
        }
    }

    /// Pushes the values between brackets onto the stack.
    pub fn push_values(&mut self, depth: usize) -> Parsed<()> {
        self.tokens.expect(b'(', "`(`")?;
        if depth > MAX_NESTING {
            return Err(Fault::TooDeep);
        }
        if self.tokens.peek() == b')' {
            self.tokens.at += 1;
            return Ok(());
        }
        loop {
            self.push_value(depth)?;
            match self.tokens.byte() {
                b',' => self.tokens.at += 1,
                b')' => {
                    self.tokens.at += 1;
                    return Ok(());
                }
                _ if self.tokens.eat(b',') => {}
                _ => return self.tokens.expect(b')', "`,` or `)`"),
            }
        }
    }

    /// Moves the stack's cells above `base` into a list.
    #[inline(always)]
    pub fn pop_list(&mut self, base: usize) -> Cell {
        let list = self.segment.list(&self.stack[base..]);
        self.stack.truncate(base);
        list
    }

    #[inline(always)]
    pub fn list(&mut self, depth: usize) -> Parsed<Cell> {
        let base = self.stack.len();
        self.push_values(depth)?;
        Ok(self.pop_list(base))
    }

    #[inline(always)]
    fn push_value(&mut self, depth: usize) -> Parsed<()> {
        let first = self.tokens.peek();
        let start = self.tokens.at;
        let cell = match first {
            b'$' | b'*' => {
                self.tokens.at += 1;
                if first == b'$' { Cell::UNSET } else { Cell::STAR }
            }
            b'#' => {
                let cell = self.tokens.id().ok().map(|id| self.segment.reference(id));
                self.or_verbatim(cell, start)?
            }
            b'0'..=b'9' | b'-' | b'+' => {
                let cell = self.number();
                self.or_verbatim(cell, start)?
            }
            b'.' => {
                let cell = self.item();
                self.or_verbatim(cell, start)?
            }
            b'(' => self.list(depth + 1)?,
            b'\'' => self.string()?,
            b'"' => self.binary()?,
            b')' if depth > 1 => {
                self.note("a list ends with a comma");
                return Ok(());
            }
            b',' | b')' => {
                self.note("a value is missing before a comma or bracket; it was read as `$`");
                Cell::UNSET
            }
            _ => self.typed(depth + 1)?,
        };
        self.stack.push(cell);
        Ok(())
    }

    /// `cell`, if it took the whole of the token at `start`.
    #[inline(always)]
    fn or_verbatim(&mut self, cell: Option<Cell>, start: usize) -> Parsed<Cell> {
        match cell {
            Some(cell) if self.tokens.is_at_delimiter() => Ok(cell),
            _ => self.verbatim(start),
        }
    }

    #[cold]
    fn verbatim(&mut self, start: usize) -> Parsed<Cell> {
        self.tokens.at = start;
        let token = ascii(self.tokens.take(verbatim_length(self.tokens.rest())));
        if token.is_empty() || self.tokens.is_at_end() {
            return Err(Fault::Expected("a value"));
        }
        let shown = &token[..token.len().min(40)];
        let cause = match is_too_large(token) {
            true => "is past the limit of 64 bits",
            false => "is not a Part 21 value",
        };
        self.note(&format!("`{shown}` {cause}; it was kept as written"));
        Ok(self.segment.add_text(Text::Verbatim, token))
    }

    #[inline(always)]
    fn number(&mut self) -> Option<Cell> {
        Some(match self.tokens.number()? {
            Numeral::Integer(integer) => self.segment.integer(integer),
            Numeral::Real(real) => Cell::real(real),
            Numeral::IrregularReal(real) => {
                self.note("a real lacks its decimal point, or the digit before it");
                Cell::real(real)
            }
        })
    }

    #[inline(never)]
    fn item(&mut self) -> Option<Cell> {
        let Some(name) = self.tokens.item() else { return self.number() };
        let schema = self.request.dialect.schema;
        Some(match self.names.find(Namespace::Item, name, || Some(schema.find_item(name)?.0)) {
            Some(item) => Cell::item(ItemId(item)),
            None => self.segment.add_text(Text::UnknownItem, &ascii(name).to_ascii_uppercase()),
        })
    }

    /// `NAME(value)`, or else a word that is no value.
    #[inline(never)]
    fn typed(&mut self, depth: usize) -> Parsed<Cell> {
        let start = self.tokens.at;
        let Some(name) = self.tokens.keyword().ok().filter(|_| self.tokens.opens_bracket()) else {
            return self.verbatim(start);
        };
        let schema = self.request.dialect.schema;
        let ty = self.names.find(Namespace::Type, name, || Some(schema.find_type(name)?.0));
        if ty.is_none() && nan_payload_length(name, self.tokens.rest()) > 0 {
            return self.verbatim(start);
        }
        let inner = self.only_value(depth)?;
        Ok(match ty {
            Some(ty) => self.segment.typed(TypeId(ty), inner),
            None => self.segment.unknown_typed(ascii(name), inner),
        })
    }

    fn only_value(&mut self, depth: usize) -> Parsed<Cell> {
        let base = self.stack.len();
        self.push_values(depth)?;
        let inner = match self.stack[base..] {
            [only] => only,
            [] => {
                self.note("a typed value holds no value; it was read as `$`");
                Cell::UNSET
            }
            _ => {
                let wanted = "one value, not several, in the typed value before this";
                return Err(Fault::Expected(wanted));
            }
        };
        self.stack.truncate(base);
        Ok(inner)
    }

    #[inline(never)]
    fn string(&mut self) -> Parsed<Cell> {
        self.tokens.at += 1;
        let start = self.tokens.at;
        let text_start = self.segment.text.len();
        let rest = self.tokens.rest();
        let (plain, after) = rest.split_at(scan::plain_length(rest));
        if matches!(after, [b'\'', next, ..] if *next != b'\'') {
            self.tokens.at += plain.len() + 1;
            let checked = self.checked.get(start..start + plain.len());
            self.segment.text.push_str(checked.unwrap_or_else(|| ascii(plain)));
        } else {
            self.escaped_string()?;
        }
        if self.tokens.at > self.first_line_end {
            self.suspect_if_on_two_lines(start);
        }
        Ok(self.segment.text_since(Text::String, text_start))
    }

    fn suspect_if_on_two_lines(&mut self, start: usize) {
        let text = self.request.text;
        if self.suspect_string.is_none()
            && text.line_before(start) != text.line_before(self.tokens.at)
        {
            self.suspect_string = Some(start);
        }
    }

    /// Appends the text of a string that has an escape, a quote or raw bytes in it.
    fn escaped_string(&mut self) -> Parsed<()> {
        let Some(extent) = string::extent(self.tokens.rest(), self.request.is_last) else {
            self.suspect_string.get_or_insert(self.tokens.at);
            self.tokens.at = self.tokens.bytes.len();
            return Err(Fault::OpenString);
        };
        let content = self.tokens.take(extent.length);
        self.tokens.at += 1;
        let (text, decoding) = encoding::decode(content, self.request.dialect.encoding);
        self.note_decoding(content, &decoding);
        if let Some(cause) = string::decode(&text, extent.reading, &mut self.segment.text) {
            self.note(cause);
        }
        Ok(())
    }

    fn note_decoding(&mut self, content: &[u8], decoding: &Decoding) {
        match decoding {
            Decoding::Utf8 => {}
            Decoding::Given(encoding) => self.note(&format!(
                "a string holds raw bytes in {encoding}; Part 21 allows only UTF-8 and escapes"
            )),
            Decoding::Lossy(encoding) => {
                self.add_note(&format!("a string holds raw bytes that are not {encoding}"), true);
            }
            Decoding::Assumed => {
                self.note(encoding::ASSUMED);
                if self.samples.len() < encoding::MAX_SAMPLES
                    && encoding::is_odd_as_western(content)
                {
                    let line = self.request.text.line_before(self.tokens.at);
                    self.samples.push(Sample { line, bytes: content.to_vec() });
                }
            }
        }
    }

    #[inline(never)]
    fn binary(&mut self) -> Parsed<Cell> {
        let start = self.tokens.at;
        self.tokens.at += 1;
        let content = ascii(self.tokens.take_while(is_in_binary));
        if self.tokens.byte() != b'"' {
            return Err(Fault::Expected("`\"` to close a binary"));
        }
        self.tokens.at += 1;
        let hex = content.replace("\\N\\", "").replace("\\F\\", "").to_ascii_uppercase();
        if Binary::bit_count(&hex).is_some() {
            return Ok(self.segment.add_text(Text::Binary, &hex));
        }
        self.note(
            "a binary must be a digit from 0 to 3 and then hex digits; text goes in single quotes",
        );
        Ok(self.segment.add_text(Text::Verbatim, ascii(&self.tokens.bytes[start..self.tokens.at])))
    }
}

//! Parses one piece of a file: sections, records, and the way on after a broken record.

use super::names::{NameCache, Namespace};
use super::tokens::{Fault, Parsed};
use super::{sniff, split};
use crate::Result;
use crate::dictionary::{EntityId, Schema};
use crate::store::cell::{Cell, Segment};
use crate::store::shape::{ShapeId, Shapes};
use crate::store::{Problem, Record, Section};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Place {
    #[default]
    BetweenSections,
    Header,
    Data,
    End,
}

/// What one piece held. Lines count from the piece's first, which is 1.
#[derive(Default)]
pub(super) struct Piece {
    pub segment: Segment,
    pub records: Vec<Record>,
    pub header: Vec<Record>,
    pub sections: Vec<Section>,
    pub problems: Vec<Problem>,
    pub shapes: Shapes,
    pub line_ends: u32,
    pub place: Place,
    /// The piece ends inside a record or a comment.
    pub cut_short: bool,
    pub truncated: bool,
}

pub(super) struct Parser<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub line: u32,
    pub schema: &'static Schema,
    pub segment: &'a mut Segment,
    pub stack: Vec<Cell>,
    pub names: NameCache<'a>,
    /// The line of a comment that never closes.
    pub open_comment: Option<u32>,
    /// The offset and line of the record's first string that runs over a line end.
    pub suspect_string: Option<(usize, u32)>,
    /// Recovery never goes back before this offset, which keeps it linear.
    no_rewind_before: usize,
    /// The record being read, and how many problems there were before it.
    current: (Option<u64>, usize),
    piece: Piece,
}

/// Parses a piece, with `scratch` as the room to grow in.
pub(super) fn parse(
    schema: &'static Schema,
    bytes: &[u8],
    is_first: bool,
    is_last: bool,
    scratch: &mut Segment,
) -> Result<Piece> {
    scratch.cells.clear();
    scratch.text.clear();
    let mut parser = Parser {
        bytes,
        at: 0,
        line: 1,
        schema,
        segment: scratch,
        stack: Vec::new(),
        names: NameCache::new(),
        open_comment: None,
        suspect_string: None,
        no_rewind_before: 0,
        current: (None, 0),
        piece: Piece {
            place: if is_first { Place::BetweenSections } else { Place::Data },
            ..Piece::default()
        },
    };
    parser.piece.records.reserve(bytes.len().min(split::PIECE) / 48);
    if is_first {
        parser.opening()?;
    }
    parser.body();
    parser.piece.cut_short |= parser.open_comment.is_some();
    if is_last {
        parser.closing();
    }
    let (line_ends, piece) = (parser.line - 1, parser.piece);
    let segment =
        if bytes.len() > 4 * split::PIECE { std::mem::take(scratch) } else { scratch.clone() };
    Ok(Piece { segment, line_ends, ..piece })
}

impl<'a> Parser<'a> {
    /// Notes a break of Part 21 that loses nothing. A record has each cause once, and a few at most.
    #[cold]
    pub(super) fn note(&mut self, message: &str) {
        let noted = &self.piece.problems[self.current.1..];
        if noted.len() < 8 && noted.iter().all(|problem| problem.message != message) {
            self.problem(self.line, message.to_owned(), false);
        }
    }

    fn problem(&mut self, line: u32, message: String, lossy: bool) {
        let in_header = self.piece.place == Place::Header && !lossy;
        let message = if in_header { format!("in the header, {message}") } else { message };
        self.piece.problems.push(Problem {
            record: None,
            line,
            id: self.current.0,
            message,
            lossy,
        });
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let (found, after) = self.rest().split_at_checked(word.len()).unwrap_or_default();
        let matches = found.eq_ignore_ascii_case(word.as_bytes())
            && !after.first().is_some_and(|&next| super::is_name_byte(next));
        self.at += if matches { word.len() } else { 0 };
        matches
    }

    fn semicolon(&mut self) {
        let line = self.line;
        if !self.eat(b';') && self.at < self.bytes.len() {
            self.problem(line, "a `;` is missing".to_owned(), false);
        }
    }

    fn opening(&mut self) -> Result<()> {
        while self.rest().starts_with(b"\xef\xbb\xbf") {
            self.at += 3;
        }
        self.peek();
        let start = self.at;
        if self.eat_word("ISO-10303-21") {
            self.semicolon();
        } else if self.eat_word("HEADER;")
            || self.eat_word("DATA;")
            || split::begins_instance(self.rest())
        {
            self.at = start;
            self.note("the file does not begin with `ISO-10303-21;`");
        } else {
            return Err(sniff::not_part21(self.rest()));
        }
        Ok(())
    }

    fn body(&mut self) {
        loop {
            let first = self.peek();
            if self.at == self.bytes.len() {
                return;
            }
            self.current = (None, self.piece.problems.len());
            self.suspect_string = None;
            let (start, line) = (self.at, self.line);
            let outcome = match (first, self.piece.place) {
                (_, Place::End) => return self.after_end(),
                (b'#', _) => self.instance(),
                _ => self.structure(),
            };
            if let Err(fault) = outcome {
                self.recover(fault, start, line);
            }
        }
    }

    fn after_end(&mut self) {
        if self.rest().iter().any(|&byte| byte > b' ') {
            self.problem(self.line, "text follows `END-ISO-10303-21;`".to_owned(), true);
        }
    }

    fn closing(&mut self) {
        self.current.0 = None;
        if self.piece.place == Place::End {
            return;
        }
        let has_data = !(self.piece.sections.is_empty() && self.piece.records.is_empty());
        self.piece.truncated = self.piece.place != Place::BetweenSections || !has_data;
        if let Some(line) = self.open_comment {
            self.problem(line, "a comment opens here and is never closed".to_owned(), true);
        } else if !self.piece.cut_short {
            self.problem(
                self.line,
                "the file ends without `END-ISO-10303-21;`; it may be truncated".to_owned(),
                false,
            );
        }
    }

    /// A section mark or a header entity.
    fn structure(&mut self) -> Parsed<()> {
        let before = self.piece.place;
        self.piece.place = if self.eat_word("ENDSEC") {
            Place::BetweenSections
        } else if self.eat_word("HEADER") {
            Place::Header
        } else if self.eat_word("DATA") {
            let parameters =
                (self.peek() == b'(').then(|| self.list(1)).transpose()?.map(|list| (0, list));
            self.piece
                .sections
                .push(Section { first_record: self.piece.records.len(), parameters });
            Place::Data
        } else if self.eat_word("END-ISO-10303-21") {
            Place::End
        } else if before == Place::BetweenSections
            && ["ANCHOR", "REFERENCE", "SIGNATURE"].iter().any(|word| self.eat_word(word))
        {
            self.problem(
                self.line,
                "ANCHOR, REFERENCE and SIGNATURE sections are not read".to_owned(),
                true,
            );
            let length = memchr::memmem::find(self.rest(), b"ENDSEC")
                .map_or(self.rest().len(), |at| at + "ENDSEC".len());
            self.advance_to(self.at + length);
            before
        } else if before == Place::Data {
            return Err(Fault::Expected("an instance such as `#1=NAME(…);`"));
        } else {
            return self.header_entity();
        };
        if before != Place::BetweenSections && self.piece.place != Place::BetweenSections {
            self.note("`ENDSEC;` is missing before this line");
        }
        self.semicolon();
        Ok(())
    }

    fn header_entity(&mut self) -> Parsed<()> {
        let (line, name) = (self.line, self.keyword()?);
        let parts = [self.name_cell(name), self.list(1)?];
        let values = self.segment.list(&parts);
        self.piece.header.push(Record { id: 0, values, line, segment: 0, shape: ShapeId::OPAQUE });
        if self.piece.place != Place::Header {
            self.note("`HEADER;` is missing before this line");
            self.piece.place = Place::Header;
        }
        self.semicolon();
        Ok(())
    }

    #[inline]
    fn instance(&mut self) -> Parsed<()> {
        if self.piece.place != Place::Data {
            self.piece.place = Place::Data;
            self.note("`DATA;` is missing before this line");
            self.current.1 = self.piece.problems.len();
        }
        let (line, id) = (self.line, self.id()?);
        self.expect(b'=', "`=` after the id")?;
        self.current.0 = Some(id);
        let (shape, values) = if self.eat(b'(') { self.complex()? } else { self.simple()? };
        let end_line = self.line;
        if !self.eat(b';') {
            let ends_section =
                self.rest().get(..6).is_some_and(|word| word.eq_ignore_ascii_case(b"ENDSEC"));
            if !(split::begins_instance(self.rest()) || ends_section || self.at == self.bytes.len())
            {
                return Err(Fault::Expected("`;`"));
            }
            if self.at < self.bytes.len() {
                self.problem(end_line, "a `;` is missing".to_owned(), false);
            }
        }
        self.piece.records.push(Record { id, values, line, segment: 0, shape });
        Ok(())
    }

    #[inline]
    fn entity(&mut self, name: &'a [u8]) -> Option<EntityId> {
        let schema = self.schema;
        self.names.find(Namespace::Entity, name, || Some(schema.find_entity(name)?.0)).map(EntityId)
    }

    #[inline]
    fn simple(&mut self) -> Parsed<(ShapeId, Cell)> {
        let name = self.keyword()?;
        let values = self.list(1)?;
        Ok(match self.entity(name) {
            Some(entity) => (ShapeId(entity.0), values),
            None => {
                let parts = [self.name_cell(name), values];
                (ShapeId::OPAQUE, self.segment.list(&parts))
            }
        })
    }

    /// An external mapping, after its `(`.
    fn complex(&mut self) -> Parsed<(ShapeId, Cell)> {
        let mut parts = Vec::new();
        while parts.is_empty() || !self.eat(b')') {
            let (name, start) = (self.keyword()?, self.stack.len());
            self.push_values(1)?;
            parts.push((name, start..self.stack.len()));
        }
        let schema = self.schema;
        let mut entities = Vec::new();
        for (name, values) in &parts {
            match self.entity(name).filter(|entity| {
                schema.own_slots(*entity).count() == values.len() && !entities.contains(entity)
            }) {
                Some(entity) => entities.push(entity),
                None => break,
            }
        }
        if entities.len() == parts.len()
            && let Some(shape) = self.piece.shapes.intern(schema, &entities)
        {
            if !entities.is_sorted() {
                self.note("the parts of a complex instance are not in alphabetical order");
            }
            return Ok((shape, self.pop_list(0)));
        }
        let cells: Vec<[Cell; 2]> = parts
            .into_iter()
            .map(|(name, values)| [self.name_cell(name), self.segment.list(&self.stack[values])])
            .collect();
        self.stack.clear();
        Ok((ShapeId::OPAQUE_COMPLEX, self.segment.list(cells.as_flattened())))
    }

    /// Reports a broken record, and moves to the next one.
    #[cold]
    fn recover(&mut self, fault: Fault, start: usize, line: u32) {
        self.stack.clear();
        self.piece.problems.truncate(self.current.1);
        let (fault_line, found, reached) = (self.line, self.byte(), self.at);
        self.piece.cut_short |= reached == self.bytes.len();
        // A string that ran over a line end has probably lost its quote, and swallowed good records.
        let rewind = self.suspect_string.filter(|&(offset, _)| offset >= self.no_rewind_before);
        if let Some(position) = rewind {
            ((self.at, self.line), self.no_rewind_before) = (position, reached);
        }
        self.advance_to(self.next_record(self.at.max(start + 1)));
        self.piece.cut_short |= self.at == self.bytes.len();
        let (line_of_fault, message) = match (fault, rewind) {
            _ if reached == self.bytes.len() && self.at == reached => {
                (line, "the file ends in the middle of this record; it is truncated".to_owned())
            }
            (_, Some((_, string_line))) if self.at < reached => {
                (string_line, "a string is not closed on this line".to_owned())
            }
            (Fault::OpenString, _) => (line, "a string is never closed".to_owned()),
            (Fault::TooDeep, _) => (
                fault_line,
                format!("values are nested deeper than the limit of {}", super::MAX_NESTING),
            ),
            (Fault::IdTooLarge, _) => (fault_line, "an id is past the limit of 64 bits".to_owned()),
            (Fault::Expected(_), _) if self.bytes[..reached].ends_with(b"'") => {
                (fault_line, "text follows the end of a string; a quote is missing, or an apostrophe is not doubled".to_owned())
            }
            (Fault::Expected(what), _) => (
                fault_line,
                format!(
                    "expected {what}, found `{}`",
                    found.escape_ascii().to_string().replace("\\'", "'")
                ),
            ),
        };
        if self.open_comment.is_none() {
            self.problem(line_of_fault, message, true);
        }
        let (segment, shape) = (0, ShapeId::UNREADABLE);
        if let Some(id) = self.current.0 {
            self.piece.records.push(Record {
                id,
                values: self.segment.list(&[]),
                line,
                segment,
                shape,
            });
        } else if self.piece.place == Place::Header {
            self.piece.header.push(Record {
                id: 0,
                values: self.segment.list(&[]),
                line,
                segment,
                shape,
            });
        }
    }

    /// The first offset from `from` where a record or section mark seems to begin.
    fn next_record(&self, from: usize) -> usize {
        let in_data = self.piece.place == Place::Data;
        let begins = |&at: &usize| {
            let rest = &self.bytes[at..];
            let starts = |word: &&str| {
                rest.get(..word.len())
                    .is_some_and(|found| found.eq_ignore_ascii_case(word.as_bytes()))
            };
            let words: &[&str] = if in_data {
                &["ENDSEC", "END-ISO"]
            } else {
                &["ENDSEC", "END-ISO", "DATA", "HEADER", "FILE_"]
            };
            let before = || self.bytes[..at].iter().rfind(|&&byte| byte != b' ' && byte != b'\t');
            (split::begins_instance(rest) || words.iter().any(starts))
                && matches!(before(), Some(b';' | b'\n' | b'\r' | b'/'))
        };
        (from..self.bytes.len()).find(begins).unwrap_or(self.bytes.len())
    }
}

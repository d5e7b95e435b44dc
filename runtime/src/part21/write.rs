//! Writes a store as Part 21, one instance to a line.

use std::io::{self, Write};
use std::path::Path;

use super::string;
use crate::dictionary::Schema;
use crate::files::{Disk, Files};
use crate::store::Record;
use crate::store::cell::{Cell, Raw, Segment, Text};
use crate::store::shape::ShapeId;
use crate::{Error, ErrorKind, Instance, OwnedValue, Result, Store};

const FLUSH_AT: usize = 128 << 10;

impl Store {
    /// Writes the model to `path`, which keeps its old content unless all goes well.
    ///
    /// Ids, order and values are kept; comments and layout are not. If part of the file could not
    /// be read, this fails until [`discard_unreadable`](Self::discard_unreadable) is called.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.check_complete()?;
        Disk.replace(path.as_ref(), &mut |file| self.write_unchecked(file))
            .map_err(|error| Error::from(error).in_file(path.as_ref()))
    }

    /// Writes what [`save`](Self::save) does to `output`.
    pub fn write(&self, mut output: impl Write) -> Result<()> {
        self.check_complete()?;
        Ok(self.write_unchecked(&mut output)?)
    }

    /// Fails, naming the line and the cause, if part of the file could not be read, or was
    /// probably read by the [wrong encoding](Self::likely_encoding).
    pub fn check_complete(&self) -> Result<()> {
        self.check_encoding()?;
        let Some(lost) = self.problems.iter().find(|problem| problem.lossy) else { return Ok(()) };
        let message =
            format!("line {} could not be read, and would be lost: {}", lost.line, lost.message);
        Err(Error::new(ErrorKind::WouldLoseData, message).at_line(lost.line))
    }

    fn write_unchecked(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut writer = Writer { schema: self.schema, out: Vec::with_capacity(2 * FLUSH_AT) };
        writer.text("ISO-10303-21;\nHEADER;\n");
        for record in self.header.iter().filter(|record| record.shape.is_present()) {
            writer.record(self, record);
        }
        let mut sections = self.sections.iter().peekable();
        if sections.peek().is_none_or(|first| first.first_record > 0) {
            writer.text("ENDSEC;\nDATA;\n");
        }
        for index in 0..=self.records.len() {
            while let Some(section) = sections.next_if(|section| section.first_record == index) {
                writer.text("ENDSEC;\nDATA");
                if let Some((segment, list)) = section.parameters {
                    writer.value(&self.segments[usize::from(segment)], list);
                }
                writer.text(";\n");
            }
            if let Some(record) = self.records.get(index).filter(|record| record.shape.is_present())
            {
                writer.instance(self, record);
            }
            if writer.out.len() >= FLUSH_AT {
                output.write_all(&writer.out)?;
                writer.out.clear();
            }
        }
        writer.text("ENDSEC;\nEND-ISO-10303-21;\n");
        output.write_all(&writer.out)?;
        output.flush()
    }
}

impl Instance<'_> {
    /// Its line in a Part 21 file, without the semicolon.
    #[doc(hidden)]
    pub fn to_part21(self) -> String {
        let mut writer = Writer { schema: self.store.schema, out: Vec::new() };
        if let Some(record) = self.store.records.get(self.index as usize) {
            writer.instance(self.store, record);
        }
        String::from_utf8_lossy(&writer.out).trim_end_matches([';', '\n']).to_owned()
    }
}

impl OwnedValue {
    /// How it is written in a Part 21 file of `schema`.
    #[doc(hidden)]
    pub fn to_part21(&self, schema: &'static Schema) -> Result<String> {
        let mut store = Store::bare(schema);
        let segment = store.open_segment();
        let cells = store.encode_all(segment, [self])?;
        let mut writer = Writer { schema, out: Vec::new() };
        writer.value(&store.segments[usize::from(segment)], cells[0]);
        Ok(String::from_utf8_lossy(&writer.out).into_owned())
    }
}

struct Writer {
    schema: &'static Schema,
    out: Vec<u8>,
}

impl Writer {
    #[inline]
    fn text(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    fn name(&mut self, name: &str) {
        self.out.extend(name.bytes().map(|byte| byte.to_ascii_uppercase()));
    }

    fn reference(&mut self, id: u64) {
        self.out.push(b'#');
        self.text(itoa::Buffer::new().format(id));
    }

    fn instance(&mut self, store: &Store, record: &Record) {
        self.reference(record.id);
        self.out.push(b'=');
        self.record(store, record);
    }

    fn record(&mut self, store: &Store, record: &Record) {
        let (segment, shape) =
            (&store.segments[usize::from(record.segment)], store.shape(record.shape));
        let mut cells = segment.items(record.values);
        let is_complex = record.shape == ShapeId::OPAQUE_COMPLEX || !shape.parts.is_empty();
        self.text(if is_complex { "(" } else { "" });
        match (shape.parts, shape.ancestors.last()) {
            ([], Some(&entity)) => {
                self.name(self.schema.entity(entity).name);
                self.list(segment, cells);
            }
            ([], None) => cells.chunks(2).for_each(|part| {
                self.text(segment.str(part[0]));
                self.value(segment, part[1]);
            }),
            (parts, _) => parts.iter().for_each(|&part| {
                let own;
                (own, cells) = cells.split_at(self.schema.own_slots(part).count());
                self.name(self.schema.entity(part).name);
                self.list(segment, own);
            }),
        }
        self.text(if is_complex { ");\n" } else { ";\n" });
    }

    fn list(&mut self, segment: &Segment, cells: &[Cell]) {
        self.out.push(b'(');
        for (at, &cell) in cells.iter().enumerate() {
            if at > 0 {
                self.out.push(b',');
            }
            self.value(segment, cell);
        }
        self.out.push(b')');
    }

    fn between(&mut self, mark: u8, text: &str) {
        self.out.push(mark);
        self.text(text);
        self.out.push(mark);
    }

    fn value(&mut self, segment: &Segment, cell: Cell) {
        match segment.decode(cell) {
            Raw::Unset | Raw::Computed(_) => self.out.push(b'$'),
            Raw::Star => self.out.push(b'*'),
            Raw::Integer(integer) => self.text(itoa::Buffer::new().format(integer)),
            Raw::Real(real) => self.real(real),
            Raw::Reference(id) => self.reference(id),
            Raw::Item(item) => self.between(b'.', self.schema.item(item)),
            Raw::Text(Text::String, text) => string::encode(text, &mut self.out),
            Raw::Text(Text::Binary, hex) => self.between(b'"', hex),
            Raw::Text(Text::UnknownItem, name) => self.between(b'.', name),
            Raw::Text(Text::Verbatim, token) => self.text(token),
            Raw::List(run) => self.list(segment, segment.slice(run)),
            Raw::Typed(ty, inner) => {
                self.name(self.schema.defined(ty).name);
                self.list(segment, &[inner]);
            }
            Raw::UnknownTyped(name, inner) => {
                self.text(name);
                self.list(segment, &[inner]);
            }
        }
    }

    /// The shortest digits that read back to the same bits, always with a decimal point.
    fn real(&mut self, real: f64) {
        let mut buffer = ryu::Buffer::new();
        let text = buffer.format_finite(real);
        match text.bytes().rposition(|byte| byte == b'e') {
            None => self.text(if text.ends_with(".0") { &text[..text.len() - 1] } else { text }),
            Some(at) => {
                self.text(&text[..at]);
                self.text(if text.contains('.') { "E" } else { ".E" });
                self.text(&text[at + 1..]);
            }
        }
    }
}

//! Reads a model in one pass. It is led by the dictionary, and takes every form that a
//! configuration could ask for, so it needs none.

mod aggregate;
mod as_written;
mod element;
mod events;
mod finish;
mod ids;
mod instance;
mod links;
mod machine;
mod names;
mod prolog;
mod source;
mod text;
mod value;

use std::io::Read;

use encoding_rs::{Encoding, UTF_8};
use express_runtime::text::marked_encoding;
use express_runtime::{Error, ErrorKind, Result, Schema, Store};

use crate::escape::quoted;
pub(crate) use events::{Events, Tag, Token};
use machine::Machine;
pub(crate) use source::Source;

/// Gives the name for FILE_SCHEMA that a namespace, or else the root's name, stands for.
/// A namespace of the form `urn:iso10303-28:schema/Name` is known without one.
pub type SchemaNamer = fn(&str) -> Option<String>;

/// Reads XML by a schema, whatever the file's namespace names.
///
/// A damaged file is read as far as it can be; [`Store::validate`] tells what was wrong with it.
#[derive(Clone, Copy, Debug)]
pub struct Reader {
    schema: &'static Schema,
    namer: SchemaNamer,
    encoding: Option<&'static Encoding>,
}

impl Reader {
    /// A reader for `schema`.
    pub fn new(schema: &'static Schema) -> Self {
        Self { schema, namer: |_| None, encoding: None }
    }

    /// Has `namer` tell the model's FILE_SCHEMA from its namespace.
    pub fn schema_namer(self, namer: SchemaNamer) -> Self {
        Self { namer, ..self }
    }

    /// Reads by this encoding, such as `shift_jis`, whatever the XML declaration says.
    pub fn encoding(self, label: &str) -> Result<Self> {
        let unknown =
            || Error::new(ErrorKind::NotFound, format!("{} is no encoding", quoted(label)));
        let encoding = Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(unknown)?;
        Ok(Self { encoding: Some(encoding), ..self })
    }

    /// Reads a file's content, without holding it in memory. `input` needs no buffer.
    pub fn read(&self, input: impl Read) -> Result<Store> {
        Ok(self.read_named(input)?.0)
    }

    /// The model, and the schemas that the file names.
    pub(crate) fn read_named(&self, mut input: impl Read) -> Result<(Store, Vec<String>)> {
        let source = Source::with_encoding(&mut input as &mut dyn Read, self.encoding)?;
        let mut machine = Machine::new(self.schema, self.namer);
        machine.run(Events::new(source), false)?;
        machine.finish()
    }
}

/// The schemas that a file names, as [`express_runtime::file_schemas`] gives them for Part 21.
/// Only the start is read.
pub fn file_schemas(mut input: impl Read, namer: SchemaNamer) -> Result<Vec<String>> {
    prolog_of(&mut input, namer)?.schema_names(false)
}

/// As [`file_schemas`], with the object identifiers of the Part 21 header that the file keeps.
#[doc(hidden)]
pub fn schema_identifiers(input: &mut dyn Read, namer: SchemaNamer) -> Result<Vec<String>> {
    let prolog = prolog_of(input, namer)?;
    let names = prolog.schema_names(false)?;
    let kept = prolog.header.to_store(&names)?.schema_identifiers();
    // The namespace names the schema, which the header may spell in another way.
    let identifier = kept.iter().find_map(|text| Some(&text[text.find('{')?..]));
    let whole = |name: String| identifier.map_or(name.clone(), |it| format!("{name} {it}"));
    Ok(names.into_iter().map(whole).collect())
}

/// Whether XML begins as a model does, and not as a configuration or a view that only names a schema.
#[doc(hidden)]
pub fn is_model(input: &mut dyn Read, namer: SchemaNamer) -> bool {
    prolog_of(input, namer).is_ok_and(|prolog| prolog.is_of_a_model())
}

fn prolog_of(input: &mut dyn Read, namer: SchemaNamer) -> Result<prolog::Prolog> {
    let mut machine = Machine::new(&Schema::EMPTY, namer);
    machine.run(Events::new(Source::new(input)?), true)?;
    Ok(machine.prolog)
}

/// Whether a file that begins with `start` is XML, and not a web page. 1,024 bytes are enough.
///
/// ```
/// assert!(express_xml::is_xml(b"\xef\xbb\xbf\n<?xml version=\"1.0\"?>"));
/// assert!(!express_xml::is_xml(b"ISO-10303-21;"));
/// ```
pub fn is_xml(start: &[u8]) -> bool {
    let start = &start[..start.len().min(1024)];
    let (encoding, mark) = marked_encoding(start).unwrap_or((UTF_8, 0));
    let text = encoding.decode_without_bom_handling(&start[mark..]).0.to_ascii_lowercase();
    let text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    text.starts_with('<') && !text.starts_with("<html") && !text.starts_with("<!doctype html")
}

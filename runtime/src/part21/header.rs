//! The three header entities that every file has.

use super::time_stamp;
use crate::dictionary::{Aggregate, Bound, Schema, Type, Width};
use crate::store::Record;
use crate::store::cell::{Cell, Segment, Text};
use crate::store::shape::ShapeId;
use crate::{Error, ErrorKind, List, OwnedValue, Result, Store, Value};

const TEXT: Type = Type::String(Width::AtMost(&Bound::Fixed(256)));
const TEXTS: Type =
    Type::Aggregate(&Aggregate { low: Bound::Fixed(1), element: TEXT, ..Aggregate::LIST });
const NAME: Type = Type::String(Width::AtMost(&Bound::Fixed(1024)));
const NAMES: Type = Type::Aggregate(&Aggregate {
    low: Bound::Fixed(1),
    unique: true,
    element: NAME,
    ..Aggregate::LIST
});

/// Each entity with its attributes, in the order that Part 21 asks for.
pub(crate) static ENTITIES: [(&str, &[(&str, Type)]); 3] = [
    ("FILE_DESCRIPTION", &[("description", TEXTS), ("implementation_level", TEXT)]),
    (
        "FILE_NAME",
        &[
            ("name", TEXT),
            ("time_stamp", TEXT),
            ("author", TEXTS),
            ("organization", TEXTS),
            ("preprocessor_version", TEXT),
            ("originating_system", TEXT),
            ("authorization", TEXT),
        ],
    ),
    ("FILE_SCHEMA", &[("schema_identifiers", NAMES)]),
];

/// The standard's entities that a header may have after those three.
const OPTIONAL_ENTITIES: [&str; 4] =
    ["SCHEMA_POPULATION", "FILE_POPULATION", "SECTION_LANGUAGE", "SECTION_CONTEXT"];

/// Each version of Part 21 with its conformance classes. Files of the first edition give one digit.
const IMPLEMENTATION_LEVELS: [&str; 11] =
    ["1", "2", "1;1", "1;2", "2;1", "2;2", "3;1", "3;2", "4;1", "4;2", "4;3"];

/// Whether `name` is a standard or user-defined header entity.
pub(crate) fn is_entity(name: &str) -> bool {
    name.starts_with('!')
        || ENTITIES.iter().any(|(required, _)| *required == name)
        || OPTIONAL_ENTITIES.contains(&name)
}

/// The form that Part 21 asks of a header attribute, if `text` lacks it.
pub(crate) fn missed_form(attribute: &str, text: &str) -> Option<&'static str> {
    match attribute {
        "implementation_level" if !IMPLEMENTATION_LEVELS.contains(&text) => {
            Some("a version of Part 21 and a conformance class, such as '2;1'")
        }
        "time_stamp" if !text.is_empty() && !time_stamp::is_valid(text) => {
            Some("an ISO 8601 date and time, such as '2024-02-29T13:05:00+01:00'")
        }
        _ => None,
    }
}

/// The name in a text of FILE_SCHEMA, without the object identifier that may follow it.
pub fn schema_name_in(text: &str) -> Option<&str> {
    text.split(|c: char| c == '{' || c.is_whitespace()).find(|word| !word.is_empty())
}

/// The name in each of `texts`.
pub fn names_in(texts: &[String]) -> Vec<String> {
    texts.iter().filter_map(|text| schema_name_in(text)).map(str::to_owned).collect()
}

/// The entity and position of a header attribute.
fn locate(attribute: &str) -> Result<(usize, usize)> {
    let position = |entity: usize| {
        Some((
            entity,
            ENTITIES[entity].1.iter().position(|(name, _)| name.eq_ignore_ascii_case(attribute))?,
        ))
    };
    let missing =
        || Error::new(ErrorKind::NotFound, format!("the header has no attribute {attribute}"));
    (0..ENTITIES.len()).find_map(position).ok_or_else(missing)
}

impl Store {
    /// An empty model, with a valid header that names `schema` and the present time.
    pub fn new(schema: &'static Schema) -> Self {
        Self::new_at(schema, crate::clock::now())
    }

    /// As [`new`](Self::new), at a time since 1970.
    #[doc(hidden)]
    pub fn new_at(schema: &'static Schema, time: std::time::Duration) -> Self {
        let mut store = Self::bare(schema);
        let writer = concat!("expressc ", env!("CARGO_PKG_VERSION"));
        let name = schema.name.to_ascii_uppercase();
        for (attribute, value) in [
            ("implementation_level", "2;1".into()),
            ("time_stamp", time_stamp::in_utc(time.as_secs()).into()),
            ("preprocessor_version", writer.into()),
            ("schema_identifiers", OwnedValue::from(vec![name])),
        ] {
            store.set_header(attribute, value).expect("these attributes exist, and take text");
        }
        store
    }

    /// A header attribute: `description`, `implementation_level`, `name`, `time_stamp`, `author`,
    /// `organization`, `preprocessor_version`, `originating_system`, `authorization` or
    /// `schema_identifiers`.
    pub fn header(&self, attribute: &str) -> Result<Value<'_>> {
        let (entity, position) = locate(attribute)?;
        let found = self.header_entities().find(|(name, ..)| *name == ENTITIES[entity].0);
        Ok(found.and_then(|(_, values, _)| values.get(position)).unwrap_or(Value::Unset))
    }

    /// Sets one of the attributes that [`header`](Self::header) lists.
    pub fn set_header(&mut self, attribute: &str, value: impl Into<OwnedValue>) -> Result<()> {
        let (entity, position) = locate(attribute)?;
        let (name, attributes) = ENTITIES[entity];
        let existing = self
            .header
            .iter()
            .position(|record| self.header_entity(record).is_some_and(|found| found.0 == name));
        let old = existing.map(|at| self.header[at]);
        let segment = old.map_or_else(|| self.open_segment(), |record| record.segment);
        let mut cells: Vec<Cell> = old
            .and_then(|record| self.header_entity(&record))
            .map_or(Vec::new(), |found| found.1.cells().to_vec());
        let blank = |(_, ty): &(&str, Type)| {
            if matches!(ty, Type::String(_)) { "".into() } else { OwnedValue::from(vec![""]) }
        };
        let blanks: Vec<OwnedValue> = attributes.iter().skip(cells.len()).map(blank).collect();
        cells.extend(self.encode_all(segment, &blanks)?);
        cells[position] = self.encode_all(segment, [&value.into()])?[0];
        let room: &mut Segment = &mut self.segments[usize::from(segment)];
        let parts = [room.add_text(Text::String, name), room.list(&cells)];
        let record = Record {
            id: 0,
            values: room.list(&parts),
            line: old.map_or(0, |old| old.line),
            segment,
            shape: ShapeId::OPAQUE,
        };
        match existing {
            Some(at) => self.header[at] = record,
            None => self.header.insert(entity.min(self.header.len()), record),
        }
        Ok(())
    }

    /// The schema names in FILE_SCHEMA, without object identifiers.
    pub fn file_schemas(&self) -> Vec<String> {
        names_in(&self.schema_identifiers())
    }

    /// The texts in FILE_SCHEMA, each a name and perhaps an object identifier.
    #[doc(hidden)]
    pub fn schema_identifiers(&self) -> Vec<String> {
        let text = |value: Value<'_>| match value {
            Value::String(text) if schema_name_in(text).is_some() => Some(text.to_owned()),
            _ => None,
        };
        match self.header("schema_identifiers") {
            Ok(Value::List(texts)) => texts.iter().filter_map(text).collect(),
            other => other.ok().and_then(text).into_iter().collect(),
        }
    }

    fn header_entity(&self, record: &Record) -> Option<(&str, List<'_>, u32)> {
        let segment = &self.segments[usize::from(record.segment)];
        let &[name, values] = segment.items(record.values) else { return None };
        let values = List { store: self, segment, run: segment.run(values) };
        Some((segment.str(name), values, record.line))
    }

    /// The name, values and line of each readable header entity.
    pub(crate) fn header_entities(&self) -> impl Iterator<Item = (&str, List<'_>, u32)> {
        self.header.iter().filter_map(|record| self.header_entity(record))
    }
}

//! The instances of one file, exactly as it gave them, right or wrong.

mod builder;
pub(crate) mod cell;
pub(crate) mod census;
pub(crate) mod computed;
mod copy;
mod direct;
pub(crate) mod draft;
mod edit;
mod encode;
pub mod export;
mod extents;
pub(crate) mod graph;
mod ids;
mod instance;
pub(crate) mod layout;
mod logical;
mod members;
mod referrers;
pub(crate) mod shape;
mod sources;
pub(crate) mod syntax;
mod transplant;
mod value;

use std::fmt;
use std::sync::OnceLock;

use crate::dictionary::{EntityId, Schema};
use crate::{Error, ErrorKind, Result};
pub use builder::{Builder, Origin};
use cell::{Cell, Segment};
pub use copy::Copies;
pub use instance::Instance;
pub use logical::Logical;
use shape::{Shape, ShapeId, Shapes};
pub(crate) use syntax::{MAX_NESTING, is_keyword, is_name_byte};
pub use value::{Binary, List, Number, OwnedValue, Typed, Value};

/// What a reference to a constructed instance has for an id. No edit accepts it.
const CONSTRUCTED: u64 = u64::MAX;

/// One instance.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    pub id: u64,
    /// A list: the attribute values, or for an opaque shape each part's name and then its values.
    pub values: Cell,
    /// 0 for an instance that no file gave.
    pub line: u32,
    pub segment: u16,
    pub shape: ShapeId,
}

impl Record {
    /// What stays in its place once it is removed: no entity and no value.
    pub fn removed(self) -> Self {
        Self { values: Cell::EMPTY_LIST, shape: ShapeId::REMOVED, ..self }
    }
}

/// Where a file breaks Part 21.
#[derive(Clone)]
pub(crate) struct Problem {
    pub line: u32,
    pub id: Option<u64>,
    /// The record, where its id would lead to another.
    pub record: Option<u32>,
    pub message: String,
    /// Some of the file's content is not in the store.
    pub lossy: bool,
}

/// The start of a DATA section.
#[derive(Clone, Copy)]
pub(crate) struct Section {
    pub first_record: usize,
    /// Its segment and list of parameters, if it has any.
    pub parameters: Option<(u16, Cell)>,
}

/// A model, accessed by names and ids. [`Model`](crate::Model) adds the generated types to it.
///
/// It holds whatever the file said, unknown entities and wrong values included, and writes it back.
#[derive(Clone)]
pub struct Store {
    pub(crate) schema: &'static Schema,
    pub(crate) segments: Vec<Segment>,
    pub(crate) records: Vec<Record>,
    /// Opaque records, one for each header entity.
    pub(crate) header: Vec<Record>,
    pub(crate) sections: Vec<Section>,
    pub(crate) problems: Vec<Problem>,
    pub(crate) truncated: bool,
    /// The line of the first string that was probably misread, and its likely encoding.
    pub(crate) doubt: Option<(u32, &'static encoding_rs::Encoding)>,
    pub(crate) ids: ids::IdIndex,
    pub(crate) shapes: Shapes,
    layouts: layout::Layouts,
    /// Records that are removed or unreadable.
    pub(crate) absent: usize,
    pub(crate) unreadable: usize,
    /// About how many bytes of the segments edits have left unused.
    pub(crate) waste: usize,
    edited_lists: members::EditedLists,
    /// References through the attributes that the schema inverts, and through all attributes.
    inverted: OnceLock<referrers::Referrers>,
    all_referrers: OnceLock<referrers::Referrers>,
    keys: OnceLock<direct::Keys>,
    extents: OnceLock<extents::Extents>,
    pub(crate) computed: computed::Computed,
}

impl Store {
    pub(crate) fn bare(schema: &'static Schema) -> Self {
        Self {
            schema,
            segments: Vec::new(),
            records: Vec::new(),
            header: Vec::new(),
            sections: Vec::new(),
            problems: Vec::new(),
            truncated: false,
            doubt: None,
            ids: Default::default(),
            shapes: Shapes::default(),
            layouts: layout::Layouts::new(schema),
            absent: 0,
            unreadable: 0,
            waste: 0,
            edited_lists: Default::default(),
            inverted: OnceLock::new(),
            all_referrers: OnceLock::new(),
            keys: OnceLock::new(),
            extents: OnceLock::new(),
            computed: Default::default(),
        }
    }

    /// The schema it is read by.
    pub fn schema(&self) -> &'static Schema {
        self.schema
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.records.len() - self.absent
    }

    /// Whether it has no instance.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The instance `#id`. Of two with one id, the first.
    #[inline]
    pub fn instance(&self, id: u64) -> Option<Instance<'_>> {
        let index = self.ids.get(id)?;
        self.records[index as usize].shape.is_present().then_some(Instance { store: self, index })
    }

    /// Every instance, in file order.
    pub fn iter(&self) -> impl Iterator<Item = Instance<'_>> {
        let present = (0..).zip(&self.records).filter(|(_, record)| record.shape.is_present());
        present.map(|(index, _)| Instance { store: self, index })
    }

    /// The instances of the entity called `entity` and of its subtypes, in file order.
    pub fn instances_of(
        &self,
        entity: &str,
    ) -> Result<impl Iterator<Item = Instance<'_>> + use<'_>> {
        Ok(self.population(self.entity_named(entity)?))
    }

    pub(crate) fn population(&self, entity: EntityId) -> impl Iterator<Item = Instance<'_>> {
        let members = (0..)
            .zip(&self.records)
            .filter(move |(_, record)| self.shape(record.shape).ancestors.contains(&entity));
        members.map(|(index, _)| Instance { store: self, index })
    }

    pub(crate) fn entity_named(&self, name: &str) -> Result<EntityId> {
        let missing = || {
            Error::new(ErrorKind::NotFound, format!("{} has no entity {name}", self.schema.name))
        };
        self.schema.find_entity(name).ok_or_else(missing)
    }

    pub(crate) fn existing(&self, id: u64) -> Result<Instance<'_>> {
        self.instance(id)
            .ok_or_else(|| Error::new(ErrorKind::NotFound, format!("there is no instance #{id}")))
    }

    #[inline]
    pub(crate) fn shape(&self, id: ShapeId) -> Shape<'_> {
        self.shapes.get(self.schema, id)
    }

    #[inline]
    pub(crate) fn parts_of(&self, index: u32) -> (&Record, &Segment, Shape<'_>) {
        match self.records.get(index as usize) {
            Some(record) => {
                (record, &self.segments[usize::from(record.segment)], self.shape(record.shape))
            }
            None => self.computed.parts_of(index),
        }
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Store")
            .field("schema", &self.schema.name)
            .field("instances", &self.len())
            .finish()
    }
}

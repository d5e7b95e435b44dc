//! A handle on one instance, whatever its entity.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use crate::dictionary::{AttributeId, EntityId, LOGICAL_ITEMS};
use crate::store::Record;
use crate::store::cell::{Cell, Segment};
use crate::store::layout::Place;
use crate::store::shape::Shape;
use crate::{Error, ErrorKind, List, Result, Store, Value};

/// One instance of a [`Store`]. Every generated view dereferences to this.
///
/// Two handles are equal when they are the same instance.
#[derive(Clone, Copy)]
pub struct Instance<'m> {
    pub(crate) store: &'m Store,
    pub(crate) index: u32,
}

impl<'m> Instance<'m> {
    /// The number after `#`; 0 for an instance that a derived attribute constructed.
    #[inline]
    pub fn id(self) -> u64 {
        self.store.parts_of(self.index).0.id
    }

    /// The line it starts on, if it was read from a file.
    pub fn line(self) -> Option<u32> {
        Some(self.store.parts_of(self.index).0.line).filter(|&line| line != 0)
    }

    /// Its entity's name. The most specific entities of a complex instance are joined by `+`.
    pub fn entity_name(self) -> Cow<'m, str> {
        let (schema, shape) = (self.store.schema, self.shape());
        match (shape.parts, shape.ancestors.last()) {
            ([], Some(&entity)) => schema.entity(entity).name.into(),
            ([], None) => {
                self.opaque_parts().map(|(name, _)| name).collect::<Vec<_>>().join("+").into()
            }
            _ => schema.entity_names(&shape.leaves(schema), "+").into(),
        }
    }

    /// Whether it is of the entity called `entity`, or of a subtype.
    pub fn is_a(self, entity: &str) -> bool {
        self.store.schema.find_entity(entity).is_some_and(|entity| self.is(entity))
    }

    /// The values in its record, in order, each with its attribute's name. A value has no name if
    /// the entity is unknown, or the record too long. A name that two supertypes use is qualified.
    pub fn attributes(self) -> impl Iterator<Item = (Option<Cow<'static, str>>, Value<'m>)> {
        let (schema, slots) = (self.store.schema, self.shape().slots);
        self.values().enumerate().map(move |(at, value)| {
            let Some(&slot) = slots.get(at) else { return (None, value) };
            let name = schema.attribute(slot).name;
            let clashes = slots.iter().any(|&other| {
                other != slot && schema.attribute(other).name.eq_ignore_ascii_case(name)
            });
            (
                Some(if clashes { schema.attribute_path(slot).into() } else { name.into() }),
                self.as_declared(slot, value),
            )
        })
    }

    /// The values in its record, in order.
    pub fn values(self) -> impl Iterator<Item = Value<'m>> {
        let (record, segment, shape) = self.store.parts_of(self.index);
        let known = (!shape.ancestors.is_empty()).then(|| List {
            store: self.store,
            segment,
            run: segment.run(record.values),
        });
        known
            .into_iter()
            .chain(self.opaque_parts().map(|(_, values)| values))
            .flat_map(|list| list.iter())
    }

    /// The instances that refer to this one through any attribute, in file order.
    pub fn referrers(self) -> Vec<Instance<'m>> {
        let mut sources: Vec<u32> =
            self.store.referrers(self.index).map(|(_, source)| source).collect();
        sources.sort_unstable();
        sources.dedup();
        sources.into_iter().map(|index| Instance { index, ..self }).collect()
    }

    #[doc(hidden)]
    #[inline]
    pub fn is(self, entity: EntityId) -> bool {
        match self.store.laid_out(self.index) {
            Some((_, layout)) => layout.is(entity),
            None => self.is_by_search(entity),
        }
    }

    #[cold]
    fn is_by_search(self, entity: EntityId) -> bool {
        self.shape().ancestors.contains(&entity)
    }

    /// Where it has the attribute `id`, with its record and the segment of that.
    #[inline(always)]
    pub(crate) fn place(self, id: AttributeId) -> (Place, &'m Record, &'m Segment) {
        match self.store.laid_out(self.index) {
            Some((record, layout)) => {
                (layout.place(id), record, &self.store.segments[usize::from(record.segment)])
            }
            None => self.place_by_search(id),
        }
    }

    #[cold]
    fn place_by_search(self, id: AttributeId) -> (Place, &'m Record, &'m Segment) {
        let (record, segment, shape) = self.store.parts_of(self.index);
        (Place::find(self.store.schema, shape, id), record, segment)
    }

    /// Its entities with their supertypes, and the attribute at each position of its record.
    #[doc(hidden)]
    pub fn layout(self) -> (&'m [EntityId], &'m [AttributeId]) {
        (self.shape().ancestors, self.shape().slots)
    }

    #[inline]
    pub(crate) fn shape(self) -> Shape<'m> {
        self.store.parts_of(self.index).2
    }

    /// The id by which an edit can refer to it.
    pub(crate) fn reference(self) -> u64 {
        if self.is_computed() { super::CONSTRUCTED } else { self.id() }
    }

    /// Whether a derived attribute or a function constructed it.
    #[doc(hidden)]
    pub fn is_computed(self) -> bool {
        self.index as usize >= self.store.records.len()
    }

    /// The name and values of each part of an instance that the schema cannot place.
    pub(crate) fn opaque_parts(self) -> impl Iterator<Item = (&'m str, List<'m>)> {
        let (record, segment, shape) = self.store.parts_of(self.index);
        let cells = if shape.ancestors.is_empty() { segment.items(record.values) } else { &[] };
        cells.chunks(2).map(move |part| {
            (segment.str(part[0]), List { store: self.store, segment, run: segment.run(part[1]) })
        })
    }

    pub(crate) fn attribute_named(self, name: &str) -> Result<AttributeId> {
        let missing =
            || Error::new(ErrorKind::NotFound, format!("{self:?} has no attribute {name}"));
        self.store.schema.find_attribute(self.shape().ancestors, name).ok_or_else(missing)
    }

    /// The cell of an explicit attribute, given by its effective declaration.
    pub(crate) fn cell(self, effective: AttributeId) -> (&'m Segment, Cell) {
        let (record, segment, shape) = self.store.parts_of(self.index);
        let at = shape.slots.iter().position(|&slot| slot == effective);
        (
            segment,
            at.and_then(|at| segment.items(record.values).get(at).copied()).unwrap_or(Cell::UNSET),
        )
    }

    /// `.T.`, `.F.` and `.U.` are items where an enumeration is declared.
    pub(crate) fn as_declared(self, attribute: AttributeId, value: Value<'m>) -> Value<'m> {
        let schema = self.store.schema;
        match value {
            Value::Logical(logical) if schema.is_enumeration(&schema.attribute(attribute).ty) => {
                Value::Enumeration(LOGICAL_ITEMS[logical as usize])
            }
            _ => value,
        }
    }

    pub(crate) fn error(
        self,
        kind: ErrorKind,
        attribute: AttributeId,
        what: impl fmt::Display,
    ) -> Error {
        let name = self.store.schema.attribute(attribute).name;
        self.fault(kind, format_args!("{name} {what}"))
    }

    /// An error about this instance, with its line.
    #[doc(hidden)]
    pub fn fault(self, kind: ErrorKind, what: impl fmt::Display) -> Error {
        let line = self.line().map(|line| format!("line {line}: ")).unwrap_or_default();
        Error::new(kind, format!("{line}{self:?}: {what}")).at_line(self.line())
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.is_computed() {
            true => write!(f, "a computed {}", self.entity_name()),
            false => write!(f, "#{} {}", self.id(), self.entity_name()),
        }
    }
}

impl PartialEq for Instance<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && std::ptr::eq(self.store, other.store)
    }
}

impl Eq for Instance<'_> {}

impl Hash for Instance<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl PartialOrd for Instance<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// In file order, model by model.
impl Ord for Instance<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let place = |instance: &Self| (std::ptr::from_ref(instance.store), instance.index);
        place(self).cmp(&place(other))
    }
}

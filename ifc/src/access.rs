//! Reading attributes of any version, with an error for whatever is damaged.

use std::fmt::Display;

use express_runtime::dictionary::Type;
use express_runtime::{Error, ErrorKind, Instance, List, Result, Schema, Store, Value};

use crate::names::{Attribute, Entity};

/// How deep wholes, placements, units and complex properties may stand inside one another.
pub const MAX_DEPTH: usize = 100;

/// An attribute that this version or this entity lacks reads as unset.
pub trait Access<'m>: Copy {
    fn instance(self) -> Instance<'m>;

    #[inline]
    fn schema(self) -> &'static Schema {
        self.instance().own_store().schema()
    }

    /// Its own entity. `None` if the schema lacks that.
    #[cfg(any(feature = "agreements", feature = "concepts"))]
    #[inline]
    fn entity_id(self) -> Option<express_runtime::dictionary::EntityId> {
        self.instance().layout().0.last().copied()
    }

    #[inline]
    fn is_of(self, entity: &Entity) -> bool {
        entity.find(self.schema()).is_some_and(|entity| self.instance().is(entity))
    }

    fn is_of_any(self, entities: &[&Entity]) -> bool {
        entities.iter().any(|entity| self.is_of(entity))
    }

    /// Whether it is of the entity that `attribute` is wanted of.
    #[inline]
    fn has(self, attribute: &Attribute) -> bool {
        attribute.find(self.schema()).is_some_and(|(entity, _)| self.instance().is(entity))
    }

    #[inline]
    fn raw(self, attribute: &Attribute) -> Value<'m> {
        match attribute.find(self.schema()) {
            Some((_, id)) => self.instance().stored(id),
            None => Value::Unset,
        }
    }

    /// A string or an enumeration item.
    #[inline]
    fn text(self, attribute: &Attribute) -> Option<&'m str> {
        match self.raw(attribute) {
            Value::String(text) | Value::Enumeration(text) => Some(text),
            _ => None,
        }
    }

    /// As [`text`](Self::text), for the attribute called `name`, whichever entity declares it.
    fn text_named(self, name: &str) -> Option<&'m str> {
        let (schema, instance) = (self.schema(), self.instance());
        let slot = instance.layout().1.iter().find(|&&slot| schema.attribute(slot).name == name)?;
        match instance.stored(schema.origin(*slot)) {
            Value::String(text) | Value::Enumeration(text) => Some(text),
            _ => None,
        }
    }

    fn number(self, attribute: &Attribute) -> Result<f64> {
        let value = self.raw(attribute);
        as_f64(value).ok_or_else(|| self.damaged(attribute, value))
    }

    /// The instance in a mandatory attribute.
    #[inline]
    fn one(self, attribute: &Attribute) -> Result<Instance<'m>> {
        self.checked(attribute, self.raw(attribute))
    }

    #[inline]
    fn optional(self, attribute: &Attribute) -> Result<Option<Instance<'m>>> {
        match self.raw(attribute) {
            Value::Unset => Ok(None),
            value => self.checked(attribute, value).map(Some),
        }
    }

    /// The instances in an attribute that holds none, one or many.
    fn many(self, attribute: &Attribute) -> Result<Vec<Instance<'m>>> {
        let mut found = Vec::new();
        self.collect(attribute, &mut found)?;
        Ok(found)
    }

    /// Adds to `found` what [`many`](Self::many) returns.
    fn collect(self, attribute: &Attribute, found: &mut Vec<Instance<'m>>) -> Result<()> {
        match untyped(self.raw(attribute)) {
            Value::Unset => {}
            Value::List(list) => {
                found.reserve(list.len());
                for member in list.iter() {
                    found.push(self.checked(attribute, member)?);
                }
            }
            value => found.push(self.checked(attribute, value)?),
        }
        Ok(())
    }

    /// As [`many`](Self::many), but a damaged member costs only itself, and goes into `faults`.
    #[inline]
    fn each_sound(
        self,
        attribute: &Attribute,
        faults: &mut Vec<Error>,
        mut visit: impl FnMut(Instance<'m>),
    ) {
        let mut check = |value| noting(self.checked(attribute, value), faults).map(&mut visit);
        match untyped(self.raw(attribute)) {
            Value::Unset => {}
            Value::List(list) => list.iter().for_each(|member| _ = check(member)),
            value => _ = check(value),
        }
    }

    /// The members of an aggregate, which are not checked.
    #[inline]
    fn list(self, attribute: &Attribute) -> Result<List<'m>> {
        match self.raw(attribute) {
            Value::List(list) => Ok(list),
            other => Err(self.damaged(attribute, other)),
        }
    }

    /// The instances that refer to this one through `attribute`.
    #[inline]
    fn users(self, attribute: &Attribute) -> impl DoubleEndedIterator<Item = Instance<'m>> {
        let instance = self.instance();
        attribute.find(self.schema()).into_iter().flat_map(move |(entity, role)| {
            instance.referrers_through(role).filter(move |user| user.is(entity))
        })
    }

    #[inline]
    fn checked(self, attribute: &Attribute, value: Value<'m>) -> Result<Instance<'m>> {
        match value {
            Value::Instance(target) if fits(attribute, target) => Ok(target),
            _ => Err(self.damaged(attribute, value)),
        }
    }

    #[cold]
    fn damaged(self, attribute: &Attribute, value: Value<'_>) -> Error {
        let name = attribute.name;
        self.bad(match value {
            Value::Dangling(id) => format!("{name} refers to #{id}, which does not exist"),
            Value::Unset => format!("{name} is unset"),
            _ => format!("{name} cannot hold {value}"),
        })
    }

    fn bad(self, what: impl Display) -> Error {
        self.instance().fault(ErrorKind::BadValue, what)
    }

    /// The error for following `what` from here more than [`MAX_DEPTH`] times.
    fn too_deep(self, what: &str) -> Error {
        self.bad(format_args!("its {what} form a cycle, or are more than {MAX_DEPTH} deep"))
    }
}

impl<'m> Access<'m> for Instance<'m> {
    #[inline]
    fn instance(self) -> Self {
        self
    }
}

/// The value of `result`, or else `None`, with its error added to `faults`.
#[inline]
pub fn noting<T>(result: Result<T>, faults: &mut Vec<Error>) -> Option<T> {
    result.map_err(|error| faults.push(error)).ok()
}

/// What `read` gives, unless it notes a fault.
pub fn strictly<T>(read: impl FnOnce(&mut Vec<Error>) -> T) -> Result<T> {
    let mut faults = Vec::new();
    let value = read(&mut faults);
    faults.into_iter().next().map_or(Ok(value), Err)
}

/// Whether `target` may stand in `attribute`, or among its members.
#[inline]
pub fn fits(attribute: &Attribute, target: Instance<'_>) -> bool {
    let schema = target.schema();
    let Some((_, id)) = attribute.find(schema) else { return false };
    let declared = &schema.attribute(id).ty;
    match schema.as_aggregate(declared).map_or(declared, |aggregate| &aggregate.element) {
        Type::Entity(entity) => target.is(*entity),
        other => schema
            .as_select(other)
            .is_some_and(|select| select.entity_member(target.layout().0).is_some()),
    }
}

/// The value inside `TYPE(value)`; any other as it is.
#[inline]
pub fn untyped(value: Value<'_>) -> Value<'_> {
    match value {
        Value::Typed(typed) => typed.value(),
        other => other,
    }
}

pub fn as_f64(value: Value<'_>) -> Option<f64> {
    match untyped(value) {
        Value::Real(real) => Some(real),
        Value::Integer(integer) => Some(integer as f64),
        _ => None,
    }
}

/// The instances that `instance` refers to, with repeats. The error is for a dangling reference.
pub fn targets(instance: Instance<'_>) -> (Vec<Instance<'_>>, Result<()>) {
    let mut found = Vec::new();
    let mut soundness = Ok(());
    let mut open: Vec<Value<'_>> = instance.values().collect();
    while let Some(value) = open.pop() {
        match value {
            Value::Instance(target) => found.push(target),
            Value::List(list) => open.extend(list.iter()),
            Value::Typed(typed) => open.push(typed.value()),
            Value::Dangling(id) => {
                soundness = Err(instance.bad(format!("it refers to #{id}, which does not exist")));
            }
            _ => {}
        }
    }
    (found, soundness)
}

pub fn existing(store: &Store, id: u64) -> Result<Instance<'_>> {
    let missing = || Error::new(ErrorKind::NotFound, format!("there is no instance #{id}"));
    store.instance(id).ok_or_else(missing)
}

/// The first instance of `entity` in file order.
pub fn first_of<'m>(store: &'m Store, entity: &Entity) -> Option<Instance<'m>> {
    store.instances_of(entity.name).ok()?.next()
}

pub fn bad_value(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::BadValue, message)
}

//! A value that names its type, such as `IfcLabel('x')`.
//!
//! In a model it is a part of a record, and has no identity. Scripts still change it in place, as
//! in `property.NominalValue.wrappedValue = 3`. So it remembers the places where it was read or
//! assigned. It follows each, and a change goes to each, until that attribute is assigned anew.

use std::borrow::Cow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use express_toolkit::runtime::dictionary::{AttributeId, Type, TypeId};
use express_toolkit::runtime::{OwnedValue, Store};
use pyo3::prelude::*;

use crate::assign::{Assignment, ensure_targets_exist, find_reference};
use crate::error::{Error, Result};
use crate::file::File;
use crate::read::Reader;
use crate::{Dictionary, Object, lock};

/// The name of its one attribute.
pub const WRAPPED: &str = "wrappedValue";

/// How often any value has been changed in place. Until that grows, no value needs a second look.
static CHANGES: AtomicU64 = AtomicU64::new(0);

/// Where a value stands in a model.
#[derive(Clone, Copy)]
pub struct Place {
    /// The position of the instance.
    pub position: usize,
    /// The position of the attribute.
    pub slot: usize,
    /// How many typed values of the attribute come before it.
    pub number: usize,
}

struct Home {
    file: Py<File>,
    place: Place,
    /// How often the attribute had been assigned when the value was there.
    assignments: u64,
}

impl Home {
    fn is_current(&self) -> bool {
        self.file.get().assignments(self.place.position, self.place.slot) == self.assignments
    }
}

pub struct TypedValue {
    pub schema: Dictionary,
    /// `None` if a file has named a type that the schema lacks.
    pub id: Option<TypeId>,
    pub name: Cow<'static, str>,
    state: Mutex<State>,
}

struct State {
    inner: OwnedValue,
    /// What [`CHANGES`] was when `inner` was last known to be right.
    changes: u64,
    homes: Vec<Home>,
}

impl TypedValue {
    pub fn new(schema: Dictionary, name: &str, inner: OwnedValue) -> Self {
        let id = schema.find_type(name);
        let name = id.map_or_else(|| name.to_owned().into(), |id| schema.defined(id).name.into());
        let state = State { inner, changes: CHANGES.load(Ordering::Acquire), homes: Vec::new() };
        Self { schema, id, name, state: Mutex::new(state) }
    }

    pub fn ty(&self) -> Type {
        self.id.map_or(Type::Generic, Type::Defined)
    }

    /// The value with its type's name.
    pub fn whole(&self) -> OwnedValue {
        OwnedValue::Typed(self.name.to_string(), Box::new(self.inner()))
    }

    /// Another object for the same place may have changed it.
    fn inner(&self) -> OwnedValue {
        let (mut state, changes) = (lock(&self.state), CHANGES.load(Ordering::Acquire));
        if std::mem::replace(&mut state.changes, changes) != changes {
            let stored = state.homes.iter().filter(|home| home.is_current()).find_map(|home| {
                let (_, mut value) = attribute_at(home.file.get().snapshot().store(), home.place)?;
                find(&mut value, &mut { home.place.number }, &self.name).cloned()
            });
            if let Some(stored) = stored {
                state.inner = stored;
            }
        }
        state.inner.clone()
    }

    pub fn note_place(&self, file: &Bound<'_, File>, place: Place) {
        let assignments = file.get().assignments(place.position, place.slot);
        lock(&self.state).homes.push(Home { file: file.clone().unbind(), place, assignments });
    }

    pub fn get<'py>(&self, file: &Bound<'py, File>) -> Result<Object<'py>> {
        Reader::new(file, &self.ty()).owned(&self.inner())
    }

    /// What `object` would be inside it.
    pub fn converted(&self, file: &Bound<'_, File>, object: &Object<'_>) -> Result<OwnedValue> {
        Assignment::new(file, &|| format!("{}.{WRAPPED}", self.name)).value(object, &self.ty())
    }

    pub fn set(&self, file: &Bound<'_, File>, object: &Object<'_>) -> Result<()> {
        let inner = self.converted(file, object)?;
        let mut state = lock(&self.state);
        let homes: Vec<&Home> = state.homes.iter().filter(|home| home.is_current()).collect();
        let is_abroad = homes.iter().any(|home| !home.file.is(file));
        if is_abroad && find_reference(&inner, &|_| true).is_some() {
            let message = format!("this {} stands in another file than those instances", self.name);
            return Err(Error::wrong_value(message));
        }
        for home in homes {
            home.file.get().edit(|store| replace(store, home.place, &self.name, &inner))?;
        }
        state.inner = inner;
        CHANGES.fetch_add(1, Ordering::Release);
        Ok(())
    }
}

/// The whole attribute that `place` is in, unless its instance has been removed.
fn attribute_at(store: &Store, place: Place) -> Option<(AttributeId, OwnedValue)> {
    let owner = store.at(place.position)?;
    let id = *owner.layout().1.get(place.slot)?;
    Some((id, owner.stored(store.schema().origin(id)).to_owned_value()))
}

fn replace(store: &mut Store, place: Place, name: &str, inner: &OwnedValue) -> Result<()> {
    let Some((id, mut value)) = attribute_at(store, place) else { return Ok(()) };
    let Some(found) = find(&mut value, &mut { place.number }, name) else { return Ok(()) };
    *found = inner.clone();
    ensure_targets_exist(store, inner)?;
    Ok(store.set_at(place.position, id, value)?)
}

/// What is inside the typed value that comes after `others` of them, if it is of the type `name`.
fn find<'v>(
    value: &'v mut OwnedValue,
    others: &mut usize,
    name: &str,
) -> Option<&'v mut OwnedValue> {
    match value {
        OwnedValue::List(members) => members.iter_mut().find_map(|it| find(it, others, name)),
        OwnedValue::Typed(..) => {
            let is_here = *others == 0;
            *others = others.wrapping_sub(1);
            inside(value, name).filter(|_| is_here)
        }
        _ => None,
    }
}

/// A type that renames a select puts a further keyword around a value.
fn inside<'v>(value: &'v mut OwnedValue, name: &str) -> Option<&'v mut OwnedValue> {
    let OwnedValue::Typed(keyword, inner) = value else { return None };
    if keyword.eq_ignore_ascii_case(name) { Some(inner) } else { inside(inner, name) }
}

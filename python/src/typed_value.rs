//! A value that names its type, such as `IfcLabel('x')`.
//!
//! In a model it is a part of a record, and has no identity. Scripts still change it in place, as
//! in `property.NominalValue.wrappedValue = 3`. So it remembers the places where it was read or
//! assigned, and a change goes to each of them that still has the old value.

use std::borrow::Cow;
use std::sync::Mutex;

use express_toolkit::runtime::dictionary::{Type, TypeId};
use express_toolkit::runtime::{OwnedValue, Store};
use pyo3::prelude::*;

use crate::assign::{Assignment, ensure_targets_exist};
use crate::error::Result;
use crate::file::File;
use crate::read::Reader;
use crate::{Dictionary, Object, lock};

/// The name of its one attribute.
pub const WRAPPED: &str = "wrappedValue";

/// Where a value stands in a model.
#[derive(Clone, Copy)]
pub struct Place {
    /// The position of the instance.
    pub position: usize,
    /// The position of the attribute.
    pub slot: usize,
    /// How many values of the attribute, other than aggregates, come before it.
    pub leaf: usize,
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
    places: Vec<(Py<File>, Place)>,
}

impl TypedValue {
    pub fn new(schema: Dictionary, name: &str, inner: OwnedValue) -> Self {
        let id = schema.find_type(name);
        let name = id.map_or_else(|| name.to_owned().into(), |id| schema.defined(id).name.into());
        Self { schema, id, name, state: Mutex::new(State { inner, places: Vec::new() }) }
    }

    pub fn ty(&self) -> Type {
        self.id.map_or(Type::Generic, Type::Defined)
    }

    /// The value with its type's name.
    pub fn whole(&self) -> OwnedValue {
        self.around(lock(&self.state).inner.clone())
    }

    fn around(&self, inner: OwnedValue) -> OwnedValue {
        OwnedValue::Typed(self.name.to_string(), Box::new(inner))
    }

    pub fn note_place(&self, file: &Bound<'_, File>, place: Place) {
        lock(&self.state).places.push((file.clone().unbind(), place));
    }

    pub fn get<'py>(&self, file: &Bound<'py, File>) -> Result<Object<'py>> {
        let inner = lock(&self.state).inner.clone();
        Reader::new(file, &self.ty()).owned(&inner)
    }

    pub fn set(&self, file: &Bound<'_, File>, object: &Object<'_>) -> Result<()> {
        let inner = Assignment::new(file, &|| self.name.to_string()).value(object, &self.ty())?;
        let mut state = lock(&self.state);
        let (old, new) = (self.around(state.inner.clone()), self.around(inner.clone()));
        for (home, place) in &state.places {
            home.get().edit(|store| replace(store, *place, &old, &new))?;
        }
        state.inner = inner;
        Ok(())
    }
}

/// Puts `new` at `place`, if `old` is there.
fn replace(store: &mut Store, place: Place, old: &OwnedValue, new: &OwnedValue) -> Result<()> {
    let Some(owner) = store.at(place.position) else { return Ok(()) };
    let Some(&id) = owner.layout().1.get(place.slot) else { return Ok(()) };
    let mut value = owner.stored(store.schema().origin(id)).to_owned_value();
    let Some(found) = find(&mut value, &mut { place.leaf }, old) else { return Ok(()) };
    *found = new.clone();
    ensure_targets_exist(store, new)?;
    Ok(store.set_at(place.position, id, value)?)
}

/// `wanted`, if it is in the leaf of `value` that comes after `leaves_before` others.
fn find<'v>(
    value: &'v mut OwnedValue,
    leaves_before: &mut usize,
    wanted: &OwnedValue,
) -> Option<&'v mut OwnedValue> {
    if let OwnedValue::List(members) = value {
        return members.iter_mut().find_map(|member| find(member, leaves_before, wanted));
    }
    let is_here = *leaves_before == 0;
    *leaves_before = leaves_before.wrapping_sub(1);
    is_here.then_some(value).and_then(|leaf| under_keywords(leaf, wanted))
}

/// A type that renames a select puts a further keyword around a value.
fn under_keywords<'v>(leaf: &'v mut OwnedValue, wanted: &OwnedValue) -> Option<&'v mut OwnedValue> {
    if leaf == wanted {
        return Some(leaf);
    }
    let OwnedValue::Typed(_, inner) = leaf else { return None };
    under_keywords(inner, wanted)
}

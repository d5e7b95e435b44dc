//! A model's values, as Python's.

use express_toolkit::Model;
use express_toolkit::runtime::dictionary::{AttributeId, AttributeKind, LOGICAL_ITEMS, Type};
use express_toolkit::runtime::support::Leaf;
use express_toolkit::runtime::{Binary, Copies, Instance, Logical, OwnedValue, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::Object;
use crate::error::Result;
use crate::file::File;
use crate::instance::Handle;
use crate::members::levels;
use crate::typed_value::{Place, TypedValue};

/// The third value of a LOGICAL.
pub const UNKNOWN: &str = "UNKNOWN";

/// An instance of `file`. One that a derived attribute constructed would not outlast the next
/// edit, so it is copied into a file of its own.
pub fn instance<'py>(file: &Bound<'py, File>, instance: Instance<'_>) -> Result<Object<'py>> {
    if !instance.is_computed() {
        return Ok(Handle::of_instance(file, instance).into_bound_py_any(file.py())?);
    }
    let mut model = Model::new("a derived value", file.get().snapshot().schema());
    let id = model.store_mut().copy_bottom_up(instance, &mut Copies::new())?;
    let own = File::wrap(file.py(), model)?;
    Ok(Handle::of_id(&own, own.get().snapshot().store(), id)?.into_bound_py_any(file.py())?)
}

/// What the record of `owner` has at a position.
pub fn slot<'py>(file: &Bound<'py, File>, owner: Instance<'_>, slot: usize) -> Result<Object<'py>> {
    let schema = file.get().dictionary;
    let (value, ty) = match owner.layout().1.get(slot) {
        Some(&id) => (owner.stored(schema.origin(id)), schema.stored_type(id)),
        None => (owner.values().nth(slot).unwrap_or(Value::Unset), &Type::Generic),
    };
    let place = Some(Place { position: owner.position(), slot, number: 0 });
    Reader { place, ..Reader::new(file, ty) }.value(value)
}

/// An attribute of any kind, given as [`Members::find`](crate::members::Members::find) finds it.
pub fn attribute<'py>(
    file: &Bound<'py, File>,
    owner: Instance<'_>,
    (id, position): (AttributeId, Option<usize>),
) -> Result<Object<'py>> {
    let schema = file.get().dictionary;
    match (schema.attribute(id).kind, position) {
        (AttributeKind::Explicit, Some(position)) => slot(file, owner, position),
        (AttributeKind::Inverse(entity, role), _) => {
            let referrers = owner.referrers_through(role).filter(|it| it.is(entity));
            let mut referrers: Vec<_> = referrers.collect();
            referrers.sort_by_key(|it| (it.layout().0.last(), it.id()));
            let handles = referrers.into_iter().map(|it| Handle::of_instance(file, it));
            Ok(PyTuple::new(file.py(), handles)?.into_any())
        }
        _ => {
            let value = owner.get(&schema.attribute_path(id))?;
            Reader { makes_lists: true, ..Reader::new(file, &schema.attribute(id).ty) }.value(value)
        }
    }
}

/// Reads one attribute's value.
pub struct Reader<'a, 'py> {
    file: &'a Bound<'py, File>,
    ty: &'a Type,
    /// Where the next typed value stands, if it stands in a record.
    place: Option<Place>,
    /// Whether an aggregate becomes a list, and not a tuple.
    makes_lists: bool,
}

impl<'a, 'py> Reader<'a, 'py> {
    pub fn new(file: &'a Bound<'py, File>, ty: &'a Type) -> Self {
        Self { file, ty, place: None, makes_lists: false }
    }

    pub fn leaf(file: &'a Bound<'py, File>, leaf: Leaf<'_>) -> Result<Object<'py>> {
        let place = Place { position: leaf.owner.position(), slot: leaf.slot, number: leaf.number };
        Self { place: Some(place), ..Self::new(file, &Type::Generic) }.value(leaf.value)
    }

    pub fn value(&mut self, value: Value<'_>) -> Result<Object<'py>> {
        let Value::List(list) = value else {
            let object = self.single(value);
            if let (Value::Typed(_), Some(place)) = (value, &mut self.place) {
                place.number += 1;
            }
            return object;
        };
        let mut members = Vec::with_capacity(list.len());
        for member in list.iter().filter(|it| !matches!(it, Value::Dangling(_))) {
            members.push(self.value(member)?);
        }
        self.aggregate(members)
    }

    /// As [`value`](Self::value), for one that stands in no record.
    pub fn owned(&mut self, value: &OwnedValue) -> Result<Object<'py>> {
        match value {
            OwnedValue::List(members) => {
                let members = members.iter().map(|it| self.owned(it)).collect::<Result<_>>()?;
                self.aggregate(members)
            }
            OwnedValue::Typed(name, inner) => self.typed(name, OwnedValue::clone(inner)),
            OwnedValue::Reference(id) => {
                let model = self.file.get().snapshot();
                self.single(model.store().instance(*id).map_or(Value::Unset, Value::Instance))
            }
            OwnedValue::Logical(logical) => self.single(Value::Logical(*logical)),
            OwnedValue::Integer(integer) => self.single(Value::Integer(*integer)),
            OwnedValue::Real(real) => self.single(Value::Real(*real)),
            OwnedValue::Binary(bits) => self.single(Value::Binary(&bits.to_hex())),
            OwnedValue::String(text) | OwnedValue::Enumeration(text) => {
                self.single(Value::String(text))
            }
            _ => self.single(Value::Unset),
        }
    }

    fn aggregate(&self, members: Vec<Object<'py>>) -> Result<Object<'py>> {
        Ok(match self.makes_lists {
            true => PyList::new(self.file.py(), members)?.into_any(),
            false => PyTuple::new(self.file.py(), members)?.into_any(),
        })
    }

    fn single(&self, value: Value<'_>) -> Result<Object<'py>> {
        let py = self.file.py();
        Ok(match value {
            Value::Instance(target) => return instance(self.file, target),
            Value::Typed(typed) => return self.typed(typed.name(), typed.value().to_owned_value()),
            Value::Integer(integer) => integer.into_bound_py_any(py),
            Value::Real(real) => real.into_bound_py_any(py),
            Value::String(text) | Value::Enumeration(text) | Value::Malformed(text) => {
                text.into_bound_py_any(py)
            }
            Value::Binary(hex) => Binary::from_hex(hex).map(bit_string).into_bound_py_any(py),
            Value::Logical(item) if self.holds_items() => {
                LOGICAL_ITEMS[item as usize].into_bound_py_any(py)
            }
            Value::Logical(Logical::Unknown) => UNKNOWN.into_bound_py_any(py),
            Value::Logical(logical) => (logical == Logical::True).into_bound_py_any(py),
            _ => Ok(py.None().into_bound(py)),
        }?)
    }

    /// An enumeration may have the items T, F and U, which a file writes as it writes a LOGICAL.
    fn holds_items(&self) -> bool {
        let schema = self.file.get().dictionary;
        levels(schema, self.ty).any(|ty| schema.is_enumeration(ty))
    }

    fn typed(&self, name: &str, inner: OwnedValue) -> Result<Object<'py>> {
        let schema = self.file.get().dictionary;
        let renames_select = schema.find_type(name).is_some_and(|id| schema.renames_select(id));
        match inner {
            OwnedValue::Typed(name, inner) if renames_select => self.typed(&name, *inner),
            inner => {
                let value = TypedValue::new(schema, name, inner);
                self.place.inspect(|&place| value.note_place(self.file, place));
                Ok(Handle::of_value(self.file, value).into_bound_py_any(self.file.py())?)
            }
        }
    }
}

fn bit_string(bits: Binary) -> String {
    bits.0.into_iter().map(|bit| if bit { '1' } else { '0' }).collect()
}

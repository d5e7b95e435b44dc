//! `create_entity`.

use express_toolkit::runtime::OwnedValue;
use express_toolkit::runtime::dictionary::{EntityId, Type, TypeId};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyTuple};

use crate::Object;
use crate::assign::{self, ensure_targets_exist};
use crate::error::{Error, Result};
use crate::file::File;
use crate::instance::Handle;
use crate::members::Members;
use crate::schema::Declaration;
use crate::typed_value::{TypedValue, WRAPPED};

type Keywords<'py> = Vec<(String, Object<'py>)>;

pub fn create<'py>(
    file: &Bound<'py, File>,
    declaration: Declaration,
    args: &Bound<'py, PyTuple>,
    kwargs: Option<&Bound<'py, PyDict>>,
) -> Result<Handle> {
    let keywords = kwargs.into_iter().flatten().map(|(name, value)| (name.to_string(), value));
    match declaration {
        Declaration::Entity(id) => instance(file, id, args, keywords.collect()),
        Declaration::Type(id) => typed_value(file, id, args, keywords.collect()),
    }
}

/// An argument for each of `count` attributes, with `None` for those that are not given.
fn padded<'py>(name: &str, args: &Bound<'py, PyTuple>, count: usize) -> Result<Vec<Object<'py>>> {
    if args.len() > count {
        let attributes = express_toolkit::internal::count(count, "attribute");
        return Err(Error::wrong_value(format!("{name} has {attributes}, not {}", args.len())));
    }
    let mut objects: Vec<_> = args.iter().collect();
    objects.resize(count, args.py().None().into_bound(args.py()));
    Ok(objects)
}

fn instance<'py>(
    file: &Bound<'py, File>,
    entity: EntityId,
    args: &Bound<'py, PyTuple>,
    keywords: Keywords<'py>,
) -> Result<Handle> {
    let schema = file.get().dictionary;
    let (name, members) = (schema.entity(entity).name, Members::of_entity(schema, entity));
    let mut objects = padded(name, args, members.slots.len())?;
    let mut wanted_id = None;
    for (keyword, object) in keywords {
        match members.find(&keyword) {
            // In STEP, an attribute `id` is a string.
            _ if keyword == "id" && object.is_instance_of::<PyInt>() => {
                wanted_id = u64::try_from(object.extract::<i64>()?).ok();
            }
            Some((_, Some(slot))) => objects[slot] = object,
            Some((id, None)) => return Err(assign::computed(&schema.attribute_path(id))),
            None => return Err(members.missing(name, &keyword)),
        }
    }
    let converted = members.slots.iter().zip(&objects);
    let converted = converted.map(|(&id, object)| assign::attribute(file, id, object));
    let (values, typed_values): (Vec<_>, Vec<_>) = converted.collect::<Result<_>>()?;
    let (handle, position) = file.get().edit(|store| {
        values.iter().try_for_each(|value| ensure_targets_exist(store, value))?;
        let position = store.positions();
        let id = match wanted_id {
            Some(id) => store.insert_at(id, name, &values).map(|()| id)?,
            None => store.insert(name, &values)?,
        };
        Ok((Handle::of_id(file, store, id)?, position))
    })?;
    for (slot, values) in typed_values.iter().enumerate() {
        values.note_places(file, position, slot);
    }
    Ok(handle)
}

fn typed_value<'py>(
    file: &Bound<'py, File>,
    id: TypeId,
    args: &Bound<'py, PyTuple>,
    keywords: Keywords<'py>,
) -> Result<Handle> {
    let schema = file.get().dictionary;
    let name = schema.defined(id).name;
    if schema.as_select(&Type::Defined(id)).is_some() {
        return Err(Error::wrong_value(format!("{name} is a select; make one of its members")));
    }
    let mut object = padded(name, args, 1)?.remove(0);
    for (keyword, given) in keywords {
        if keyword != WRAPPED {
            return Err(Error::no_attribute(format!("{name} has no attribute {keyword:?}")));
        }
        object = given;
    }
    let inner = TypedValue::new(schema, name, OwnedValue::Unset).converted(file, &object)?;
    Ok(Handle::of_value(file, TypedValue::new(schema, name, inner)))
}

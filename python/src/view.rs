//! What an instance and a typed value have in common: a name, and a row of attributes.

use std::borrow::Cow;

use express_toolkit::runtime::Instance;
use express_toolkit::runtime::dictionary::Type;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::error::{Error, Result};
use crate::file::File;
use crate::members::Members;
use crate::typed_value::{TypedValue, WRAPPED};
use crate::{Object, read};

/// What a [`Handle`](crate::instance::Handle) stands for, during one call.
#[derive(Clone, Copy)]
pub enum View<'a> {
    Instance(Instance<'a>),
    Value(&'a TypedValue),
}

impl<'a> View<'a> {
    /// The name of its entity or its type.
    pub fn name(self) -> Cow<'a, str> {
        match self {
            Self::Instance(instance) => instance.entity_name(),
            Self::Value(value) => Cow::Borrowed(&value.name),
        }
    }

    pub fn is_a(self, name: &str) -> bool {
        match self {
            Self::Instance(instance) => instance.is_a(name),
            Self::Value(TypedValue { schema, id, .. }) => {
                let mut chain = id.iter().flat_map(|&id| schema.type_chain(id));
                chain.any(|id| schema.defined(id).name.eq_ignore_ascii_case(name))
            }
        }
    }

    /// The length of its row. An instance of an unknown entity has values, though without names.
    pub fn len(self) -> usize {
        match self {
            Self::Instance(it) if it.layout().0.is_empty() => it.values().count(),
            Self::Instance(instance) => instance.layout().1.len(),
            Self::Value(_) => 1,
        }
    }

    pub fn slot_names(self) -> Vec<Cow<'static, str>> {
        match self {
            Self::Instance(instance) => Members::of(instance).slot_names().collect(),
            Self::Value(_) => vec![WRAPPED.into()],
        }
    }

    /// The type at a position of its row; `None` where a subtype derives the attribute.
    pub fn slot_type(self, slot: usize) -> Option<Type> {
        match self {
            Self::Instance(instance) => {
                let Members { schema, slots, .. } = Members::of(instance);
                let Some(&id) = slots.get(slot) else { return Some(Type::Generic) };
                schema.attribute(id).is_explicit().then(|| *schema.stored_type(id))
            }
            Self::Value(value) => Some(value.ty()),
        }
    }

    /// The position in its row that `key`, an index or a name, stands for.
    pub fn slot_of(self, key: &Object<'_>) -> Result<usize> {
        if let Ok(name) = key.cast::<PyString>() {
            return self.slot_named(name.to_str()?);
        }
        let (index, length) = (key.extract::<i64>()?, self.len());
        usize::try_from(index).ok().filter(|&slot| slot < length).ok_or_else(|| {
            let attributes = express_toolkit::internal::count(length, "attribute");
            let message = format!("{} has {attributes}, and none at {index}", self.name());
            PyIndexError::new_err(message).into()
        })
    }

    fn slot_named(self, name: &str) -> Result<usize> {
        match self {
            Self::Instance(instance) => match Members::of(instance).find(name) {
                Some((_, Some(slot))) => Ok(slot),
                Some(_) => Err(crate::assign::computed(&format!("{}.{name}", self.name()))),
                None => Err(self.missing(name)),
            },
            Self::Value(_) if name == WRAPPED => Ok(0),
            Self::Value(_) => Err(self.missing(name)),
        }
    }

    pub fn slot<'py>(self, file: &Bound<'py, File>, slot: usize) -> Result<Object<'py>> {
        match self {
            Self::Instance(instance) => read::slot(file, instance, slot),
            Self::Value(value) => value.get(file),
        }
    }

    /// Its explicit, derived or inverse attribute of this name.
    pub fn attribute<'py>(self, file: &Bound<'py, File>, name: &str) -> Result<Object<'py>> {
        let Self::Instance(instance) = self else { return self.slot(file, self.slot_named(name)?) };
        let found = Members::of(instance).find(name).ok_or_else(|| self.missing(name))?;
        read::attribute(file, instance, found)
    }

    fn missing(self, name: &str) -> Error {
        match self {
            Self::Instance(it) => Members::of(it).missing(&format!("{it:?}"), name),
            Self::Value(it) => {
                Error::no_attribute(format!("{} has no attribute {name:?}", it.name))
            }
        }
    }
}

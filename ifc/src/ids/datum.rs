//! A model's value, in the form in which an IDS compares it.

use std::fmt;

use express_runtime::dictionary::{ItemId, Type, Underlying};
use express_runtime::{Schema, Value};

use super::wording::quoted;
use crate::{Measure, Units};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Datum<'m> {
    /// A string, or an item of an enumeration.
    Text(&'m str),
    Integer(i64),
    /// In SI units.
    Real(f64),
    Boolean(bool),
    /// An empty string or list, or UNKNOWN. It is set, and yet counts as no value.
    Blank,
    /// A list, a reference or the like, which equals nothing.
    Opaque,
}

/// What the values of a type can be compared with.
#[derive(Clone, Copy)]
pub(super) enum Sort {
    Text,
    Items(&'static [ItemId]),
    Integer,
    Real,
    Boolean,
    Opaque,
}

impl Sort {
    pub fn of(schema: &Schema, ty: &Type) -> Self {
        match ty {
            Type::String(_) | Type::Binary(_) => Self::Text,
            Type::Integer => Self::Integer,
            Type::Real | Type::Number => Self::Real,
            Type::Boolean | Type::Logical => Self::Boolean,
            Type::Defined(id) => match schema.base(*id) {
                Underlying::Concrete(concrete) => Self::of(schema, concrete),
                Underlying::Enumeration(items) => Self::Items(items),
                _ => Self::Opaque,
            },
            _ => Self::Opaque,
        }
    }

    /// That of the defined type called `name`.
    pub fn named(schema: &Schema, name: &str) -> Option<Self> {
        Some(Self::of(schema, &Type::Defined(schema.find_type(name)?)))
    }
}

impl<'m> Datum<'m> {
    /// `value` as the file has it, in whatever unit. `None` if it is unset.
    pub fn stored(value: Value<'m>) -> Option<Self> {
        Some(match value {
            Value::Unset | Value::Derived | Value::Dangling(_) => return None,
            Value::String("") => Self::Blank,
            Value::String(text) | Value::Enumeration(text) | Value::Binary(text) => {
                Self::Text(text)
            }
            Value::Integer(integer) => Self::Integer(integer),
            Value::Real(real) => Self::Real(real),
            Value::Logical(express_runtime::Logical::Unknown) => Self::Blank,
            Value::Logical(known) => Self::Boolean(known.is_true()),
            Value::List(list) if list.is_empty() => Self::Blank,
            _ => Self::Opaque,
        })
    }

    /// A number without a unit is taken as it is, and so are decibels.
    pub fn in_si(measure: &Measure<'m>, units: &Units<'m>, schema: &Schema) -> Option<Self> {
        let stored = Self::stored(measure.value())?;
        let is_real = || matches!(Sort::named(schema, measure.type_name()), Some(Sort::Real));
        let number = match stored {
            Self::Real(real) => real,
            Self::Integer(integer) if is_real() => integer as f64,
            other => return Some(other),
        };
        let is_in_decibels = measure.type_name().starts_with("IfcSound");
        Some(Self::Real(match units.to_si(measure) {
            Ok(Some(si)) if si != number && !is_in_decibels => without_noise(si),
            _ => number,
        }))
    }
}

/// Bounds have no tolerance, so 350 mm must become 0.35 m, and not 0.35000000000000003.
fn without_noise(converted: f64) -> f64 {
    format!("{converted:.14e}").parse().unwrap_or(converted)
}

impl fmt::Display for Datum<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(&quoted(text)),
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Real(real) => write!(f, "{real:?}"),
            Self::Boolean(boolean) => write!(f, "{boolean}"),
            Self::Blank => f.write_str("empty"),
            Self::Opaque => f.write_str("no simple value"),
        }
    }
}

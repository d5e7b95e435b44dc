//! A value to give a property or quantity.

use express_runtime::dictionary::{Type, Underlying};
use express_runtime::{Logical, OwnedValue, Result, Schema, Store};

use super::{PropertyKind, QuantityKind};
use crate::Units;
use crate::access::{MAX_DEPTH, bad_value, existing, fits};
use crate::edit::draft::InstanceDraft;
use crate::names::Attribute;

/// What [`Edit::set_property`](crate::Edit::set_property) takes.
///
/// A string becomes an `IfcLabel`, and a `bool`, `i64` or `f64` an `IfcBoolean`, `IfcInteger` or
/// `IfcReal`. Each [`OwnedValue`] here names its type, as those of [`typed`](Self::typed) do.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum NewValue {
    /// One value, or [`OwnedValue::Unset`].
    Single(OwnedValue),
    /// The chosen items of an enumeration.
    Enumerated(Vec<OwnedValue>),
    /// The lower bound, the upper bound and the set point. Each may be unset.
    Bounded(Box<[OwnedValue; 3]>),
    /// A list of values.
    List(Vec<OwnedValue>),
    /// Each defining value with its defined value.
    Table(Vec<(OwnedValue, OwnedValue)>),
    /// The id of an instance, such as a time series.
    Reference(u64),
    /// What the parts are for, and each with its name. They are all properties or all quantities.
    Complex(String, Vec<(String, NewValue)>),
    /// A length, area or other quantity.
    Quantity(QuantityKind, f64),
    /// A value in the unit with this id, and not in the project's. For a table, the defined values.
    InUnit(Box<NewValue>, u64),
}

impl NewValue {
    /// `IFCPOWERMEASURE(3.5)`, from `("IfcPowerMeasure", 3.5)`.
    pub fn typed(type_name: &str, value: impl Into<OwnedValue>) -> OwnedValue {
        OwnedValue::Typed(type_name.to_owned(), Box::new(value.into()))
    }

    /// A single value of this type.
    pub fn measure(type_name: &str, value: impl Into<OwnedValue>) -> Self {
        Self::Single(Self::typed(type_name, value))
    }

    /// The kind of property that holds it.
    pub fn kind(&self) -> PropertyKind {
        match self {
            Self::Single(_) => PropertyKind::Single,
            Self::Enumerated(_) => PropertyKind::Enumerated,
            Self::Bounded(_) => PropertyKind::Bounded,
            Self::List(_) => PropertyKind::List,
            Self::Table(_) => PropertyKind::Table,
            Self::Reference(_) => PropertyKind::Reference,
            Self::Complex(_, parts) => match parts.first() {
                Some((_, part)) if part.kind().is_quantity() => PropertyKind::ComplexQuantity,
                _ => PropertyKind::Complex,
            },
            Self::Quantity(kind, _) => PropertyKind::Quantity(*kind),
            Self::InUnit(value, _) => value.kind(),
        }
    }

    /// The same value, naming the one of `units` that is for its type.
    pub(crate) fn in_units(self, units: &Units<'_>) -> Self {
        fn type_name(value: &OwnedValue) -> Option<&str> {
            if let OwnedValue::Typed(name, _) = value { Some(name) } else { None }
        }
        let name = match self {
            Self::Complex(usage, parts) => {
                let parts = parts.into_iter().map(|(name, part)| (name, part.in_units(units)));
                return Self::Complex(usage, parts.collect());
            }
            Self::Single(ref value) => type_name(value),
            Self::Bounded(ref bounds) => bounds.iter().find_map(type_name),
            Self::List(ref values) => values.iter().find_map(type_name),
            Self::Table(ref rows) => rows.iter().find_map(|(_, defined)| type_name(defined)),
            Self::Quantity(kind, _) => Some(kind.measure_type()),
            Self::Enumerated(_) | Self::Reference(_) | Self::InUnit(..) => None,
        };
        match name.and_then(|name| units.for_type(name)) {
            Some(unit) => Self::InUnit(Box::new(self), unit.id()),
            None => self,
        }
    }

    /// The property that would hold it, checked against the model's schema.
    pub(crate) fn draft(&self, store: &Store, name: &str, depth: usize) -> Result<InstanceDraft> {
        let schema = store.schema();
        if depth > MAX_DEPTH {
            return Err(bad_value(format!("the value is more than {MAX_DEPTH} deep")));
        }
        let draft = InstanceDraft::new(self.kind().entity_name()).with("Name", name);
        Ok(match self {
            Self::Single(value) => draft.with("NominalValue", optional(schema, value)?),
            Self::Enumerated(items) => draft.with("EnumerationValues", list(schema, items)?),
            Self::Bounded(bounds) => draft
                .with("LowerBoundValue", optional(schema, &bounds[0])?)
                .with("UpperBoundValue", optional(schema, &bounds[1])?)
                .with("SetPointValue", optional(schema, &bounds[2])?),
            Self::List(values) => draft.with("ListValues", list(schema, values)?),
            Self::Table(rows) => draft
                .with("DefiningValues", list(schema, rows.iter().map(|row| &row.0))?)
                .with("DefinedValues", list(schema, rows.iter().map(|row| &row.1))?),
            Self::Reference(id) => {
                let role = attribute!(IfcPropertyReferenceValue.PropertyReference);
                draft.with(role.name, reference(store, role, *id)?)
            }
            Self::Complex(usage, parts) => self.complex(draft, store, usage, parts, depth)?,
            Self::Quantity(kind, number) => {
                draft.with(kind.value_attribute().name, quantity(schema, *kind, *number)?)
            }
            Self::InUnit(value, unit) => {
                let role = match value.kind() {
                    PropertyKind::Table => attribute!(IfcPropertyTableValue.DefinedUnit),
                    PropertyKind::Quantity(_) => attribute!(IfcPhysicalSimpleQuantity.Unit),
                    _ => attribute!(IfcPropertySingleValue.Unit),
                };
                value.draft(store, name, depth + 1)?.with(role.name, reference(store, role, *unit)?)
            }
        })
    }

    fn complex(
        &self,
        draft: InstanceDraft,
        store: &Store,
        usage: &str,
        parts: &[(String, Self)],
        depth: usize,
    ) -> Result<InstanceDraft> {
        let is_quantity = self.kind().is_quantity();
        let mut drafts = Vec::new();
        for (name, part) in parts {
            if part.kind().is_quantity() != is_quantity {
                return Err(bad_value("a complex value cannot mix properties and quantities"));
            }
            drafts.push(part.draft(store, name, depth + 1)?);
        }
        Ok(match is_quantity {
            true => draft.with("Discrimination", usage).with_all("HasQuantities", drafts),
            false => draft.with("UsageName", usage).with_all("HasProperties", drafts),
        })
    }
}

fn reference(store: &Store, role: &Attribute, id: u64) -> Result<OwnedValue> {
    match existing(store, id)? {
        target if fits(role, target) => Ok(OwnedValue::Reference(id)),
        target => Err(bad_value(format!("{} cannot hold {target:?}", role.name))),
    }
}

fn optional(schema: &Schema, value: &OwnedValue) -> Result<OwnedValue> {
    match value {
        OwnedValue::Unset => Ok(OwnedValue::Unset),
        _ => measure(schema, value),
    }
}

/// IFC has no empty list of values, so that is unset.
fn list<'v>(schema: &Schema, all: impl IntoIterator<Item = &'v OwnedValue>) -> Result<OwnedValue> {
    let all = all.into_iter().map(|value| measure(schema, value)).collect::<Result<Vec<_>>>()?;
    Ok(if all.is_empty() { OwnedValue::Unset } else { OwnedValue::List(all) })
}

/// `value`, if it is an `IfcValue`.
fn measure(schema: &Schema, value: &OwnedValue) -> Result<OwnedValue> {
    let OwnedValue::Typed(name, inner) = value else {
        return Err(bad_value(format!("{value:?} does not name its type; see `NewValue::typed`")));
    };
    let values = schema.find_type("IfcValue").and_then(|id| schema.as_select(&Type::Defined(id)));
    let is_value = |id: &_| values.is_some_and(|select| select.type_member(schema, *id).is_some());
    if schema.find_type(name).filter(is_value).is_none() {
        return Err(bad_value(format!("{name:?} is no IfcValue of {}", schema.name())));
    }
    Ok(NewValue::typed(name, as_type(schema, name, inner)?))
}

fn quantity(schema: &Schema, kind: QuantityKind, number: f64) -> Result<OwnedValue> {
    if number < 0.0 && kind != QuantityKind::Number {
        return Err(bad_value(format!("a quantity cannot be negative, as {number} is")));
    }
    let is_whole = kind == QuantityKind::Count && (number as i64) as f64 == number;
    let value = if is_whole { OwnedValue::Integer(number as i64) } else { number.into() };
    as_type(schema, kind.measure_type(), &value)
}

/// `value` in the form that the type called `name` stands on.
fn as_type(schema: &Schema, name: &str, value: &OwnedValue) -> Result<OwnedValue> {
    let base = schema.find_type(name).map(|id| schema.base(id));
    let is_right = match (base, value) {
        (Some(Underlying::Concrete(base)), _) => match (base, value) {
            (Type::Real, OwnedValue::Integer(whole)) => return Ok((*whole as f64).into()),
            (Type::Real | Type::Number, OwnedValue::Real(real)) => real.is_finite(),
            (Type::Boolean, OwnedValue::Logical(logical)) => *logical != Logical::Unknown,
            (Type::Integer | Type::Number, OwnedValue::Integer(_))
            | (Type::Logical, OwnedValue::Logical(_))
            | (Type::String(_), OwnedValue::String(_))
            | (Type::Binary(_), OwnedValue::Binary(_))
            | (Type::Aggregate(_), OwnedValue::List(_)) => true,
            _ => false,
        },
        _ => false,
    };
    match is_right {
        true => Ok(value.clone()),
        false => Err(bad_value(format!("{name} cannot hold {value:?}"))),
    }
}

impl From<&str> for NewValue {
    fn from(text: &str) -> Self {
        Self::measure("IfcLabel", text)
    }
}

impl From<String> for NewValue {
    fn from(text: String) -> Self {
        Self::measure("IfcLabel", text)
    }
}

impl From<bool> for NewValue {
    fn from(truth: bool) -> Self {
        Self::measure("IfcBoolean", OwnedValue::Logical(truth.into()))
    }
}

impl From<i64> for NewValue {
    fn from(integer: i64) -> Self {
        Self::measure("IfcInteger", integer)
    }
}

impl From<f64> for NewValue {
    fn from(real: f64) -> Self {
        Self::measure("IfcReal", real)
    }
}

//! Between the fields of a typed set and the values of properties.
#![allow(missing_docs, reason = "internal to the generator and this crate")]

use std::fmt;

use express_runtime::dictionary::{Type, Underlying};
use express_runtime::support::{FromValue, ToValue};
use express_runtime::{Instance, OwnedValue, Result, Value};

use super::Bounded;
use crate::access::{Access, as_f64};
use crate::units::{Scale, library_unit};
use crate::{Measure, NewValue, Property, PropertyKind, PropertySet, PropertyValue, Units};

/// What a template says of one property.
#[derive(Clone, Copy)]
pub struct Spec {
    pub name: &'static str,
    pub kind: PropertyKind,
    /// The type of its values, and for a table of its defined values too. A select, whose values
    /// name their own types, has none. For a complex property, its usage.
    pub types: &'static [&'static str],
}

impl Spec {
    fn type_name(&self, column: usize) -> &'static str {
        self.types.get(column).copied().unwrap_or_default()
    }
}

pub trait Field {
    fn load(
        &mut self,
        spec: &Spec,
        property: Instance<'_>,
        value: &PropertyValue<'_>,
    ) -> Result<()>;

    /// `None` if the field is empty.
    fn store(&self, spec: &Spec) -> Option<NewValue>;
}

/// A type that one value of a property has.
pub trait Item: ToValue + for<'m> FromValue<'m> {}

impl<T: ToValue + for<'m> FromValue<'m>> Item for T {}

fn wrong_kind(spec: &Spec, property: Instance<'_>) -> express_runtime::Error {
    property.bad(format!("its template asks for an {}", spec.kind.entity_name()))
}

/// Whether a value of the type `given` means the same as one of the type `wanted`: one type stands
/// on the other, or both are text.
fn is_compatible(property: Instance<'_>, given: &str, wanted: &str) -> bool {
    let schema = property.schema();
    let Some((given, wanted)) = schema.find_type(given).zip(schema.find_type(wanted)) else {
        return false;
    };
    let is_text = |id| matches!(schema.base(id), Underlying::Concrete(Type::String(_)));
    schema.type_chain(given).any(|id| id == wanted)
        || schema.type_chain(wanted).any(|id| id == given)
        || (is_text(given) && is_text(wanted))
}

/// The value of `measure` as it would be in the project's unit, or in SI if that assigns none.
fn in_project_unit<'m>(property: Instance<'m>, measure: &Measure<'m>) -> Result<Value<'m>> {
    let of_library = || library_unit(measure.library?, measure.type_name());
    let (Some(own), Some(number)) = (measure.own_unit().or_else(of_library), measure.as_f64())
    else {
        return Ok(measure.value());
    };
    let usual = Units::of(property.own_store())?.for_type(measure.type_name());
    // Where only a library assigns a unit, numbers are read and written in that.
    if usual.is_none() && measure.own_unit().is_none() {
        return Ok(measure.value());
    }
    let to = usual.map_or(Ok(Some(Scale { factor: 1.0, offset: 0.0 })), Scale::of)?;
    let from = Scale::of(own)?;
    match from.zip(to) {
        _ if usual == Some(own) => Ok(measure.value()),
        Some((from, to)) if from == to => Ok(measure.value()),
        Some((from, to)) => {
            Ok(Value::Real((number * from.factor + from.offset - to.offset) / to.factor))
        }
        None if usual.is_none() => Ok(measure.value()),
        None => Err(property.bad("its unit cannot be converted to the project's")),
    }
}

/// The value to make a field of the type called `wanted` from.
fn prepared<'m>(property: Instance<'m>, measure: &Measure<'m>, wanted: &str) -> Result<Value<'m>> {
    let given = measure.type_name();
    if wanted.is_empty() {
        Ok(measure.stored)
    } else if given == wanted || is_compatible(property, given, wanted) {
        in_project_unit(property, measure)
    } else {
        Err(property.bad(format!("its value is an {given}, but its template asks for an {wanted}")))
    }
}

fn converted<T: Item>(property: Instance<'_>, value: Value<'_>) -> Result<T> {
    T::from_value(value).ok_or_else(|| property.bad(format!("its template does not allow {value}")))
}

fn item<'m, T: Item>(property: Instance<'m>, measure: &Measure<'m>, wanted: &str) -> Result<T> {
    converted(property, prepared(property, measure, wanted)?)
}

fn typed(type_name: &str, item: &dyn ToValue) -> OwnedValue {
    match type_name {
        "" => item.to_value(),
        _ => NewValue::typed(type_name, item.to_value()),
    }
}

fn store_one(spec: &Spec, item: &dyn ToValue) -> NewValue {
    match (spec.kind, item.to_value()) {
        (PropertyKind::Reference, OwnedValue::Reference(id)) => NewValue::Reference(id),
        (PropertyKind::Quantity(kind), OwnedValue::Real(real)) => NewValue::Quantity(kind, real),
        (PropertyKind::Quantity(kind), OwnedValue::Integer(count)) => {
            NewValue::Quantity(kind, count as f64)
        }
        _ => NewValue::Single(typed(spec.type_name(0), item)),
    }
}

/// The value of a single property, a reference or a quantity.
fn load_one<'m>(
    spec: &Spec,
    property: Instance<'m>,
    value: &PropertyValue<'m>,
) -> Result<Option<Value<'m>>> {
    match (spec.kind, value) {
        (_, PropertyValue::Single(None)) => Ok(None),
        (PropertyKind::Reference, PropertyValue::Reference(target)) => {
            Ok(target.map(Value::Instance))
        }
        (PropertyKind::Single, PropertyValue::Single(Some(measure))) => {
            prepared(property, measure, spec.type_name(0)).map(Some)
        }
        (PropertyKind::Quantity(kind), PropertyValue::Quantity(measure)) => {
            let number = prepared(property, measure, kind.measure_type())?;
            // A count is an INTEGER in IFC4X3, and is often written as `3.` all the same.
            let whole = as_f64(number).filter(|it| it.fract() == 0.0 && it.abs() < 1e15);
            Ok(Some(whole.map_or(number, |whole| Value::Integer(whole as i64))))
        }
        _ => Err(wrong_kind(spec, property)),
    }
}

impl<T: Item> Field for Option<T> {
    fn load(
        &mut self,
        spec: &Spec,
        property: Instance<'_>,
        value: &PropertyValue<'_>,
    ) -> Result<()> {
        *self = load_one(spec, property, value)?.map(|it| converted(property, it)).transpose()?;
        Ok(())
    }

    fn store(&self, spec: &Spec) -> Option<NewValue> {
        self.as_ref().map(|item| store_one(spec, item))
    }
}

impl<T: Item> Field for Vec<T> {
    /// Exporters often write one item of an enumeration as a single value.
    fn load(
        &mut self,
        spec: &Spec,
        property: Instance<'_>,
        value: &PropertyValue<'_>,
    ) -> Result<()> {
        let measures = match value {
            PropertyValue::Enumerated(all) | PropertyValue::List(all) => all.as_slice(),
            PropertyValue::Single(one) => one.as_slice(),
            _ => return Err(wrong_kind(spec, property)),
        };
        let items = measures.iter().map(|measure| item(property, measure, spec.type_name(0)));
        *self = items.collect::<Result<_>>()?;
        Ok(())
    }

    fn store(&self, spec: &Spec) -> Option<NewValue> {
        let all = self.iter().map(|item| typed(spec.type_name(0), item)).collect();
        match spec.kind {
            _ if self.is_empty() => None,
            PropertyKind::Enumerated => Some(NewValue::Enumerated(all)),
            _ => Some(NewValue::List(all)),
        }
    }
}

impl<T: Item> Field for Bounded<T> {
    fn load(
        &mut self,
        spec: &Spec,
        property: Instance<'_>,
        value: &PropertyValue<'_>,
    ) -> Result<()> {
        let PropertyValue::Bounded(bounds) = value else { return Err(wrong_kind(spec, property)) };
        let fields = [&mut self.lower, &mut self.upper, &mut self.set_point];
        for (field, bound) in fields.into_iter().zip(bounds.iter()) {
            *field = bound.map(|it| item(property, &it, spec.type_name(0))).transpose()?;
        }
        Ok(())
    }

    fn store(&self, spec: &Spec) -> Option<NewValue> {
        let bound = |field: &Option<T>| match field {
            Some(item) => typed(spec.type_name(0), item),
            None => OwnedValue::Unset,
        };
        let bounds = [&self.lower, &self.upper, &self.set_point].map(bound);
        let is_given = bounds.iter().any(|bound| *bound != OwnedValue::Unset);
        is_given.then(|| NewValue::Bounded(Box::new(bounds)))
    }
}

impl<A: Item, B: Item> Field for super::Table<A, B> {
    fn load(
        &mut self,
        spec: &Spec,
        property: Instance<'_>,
        value: &PropertyValue<'_>,
    ) -> Result<()> {
        let PropertyValue::Table(rows) = value else { return Err(wrong_kind(spec, property)) };
        for (defining, defined) in rows {
            let defining = item(property, defining, spec.type_name(0))?;
            self.rows.push((defining, item(property, defined, spec.type_name(1))?));
        }
        Ok(())
    }

    fn store(&self, spec: &Spec) -> Option<NewValue> {
        let row = |(a, b): &(A, B)| (typed(spec.type_name(0), a), typed(spec.type_name(1), b));
        (!self.rows.is_empty()).then(|| NewValue::Table(self.rows.iter().map(row).collect()))
    }
}

pub fn load_set(set: &PropertySet<'_>, specs: &[Spec], fields: Vec<&mut dyn Field>) -> Result<()> {
    for (spec, field) in specs.iter().zip(fields) {
        if let Some(property) = set.get(spec.name) {
            field.load(spec, property.instance(), &property.value()?)?;
        }
    }
    Ok(())
}

/// The `load` of a complex property's struct.
pub fn load_parts(
    spec: &Spec,
    property: Instance<'_>,
    value: &PropertyValue<'_>,
    specs: &[Spec],
    fields: Vec<&mut dyn Field>,
) -> Result<()> {
    let PropertyValue::Complex(parts) = value else { return Err(wrong_kind(spec, property)) };
    for (spec, field) in specs.iter().zip(fields) {
        let is_wanted = |(part, _): &&(Property<'_>, _)| part.name() == spec.name;
        if let Some((part, value)) = parts.iter().rfind(is_wanted) {
            field.load(spec, part.instance(), value)?;
        }
    }
    Ok(())
}

/// The `store` of a complex property's struct.
pub fn store_parts(spec: &Spec, specs: &[Spec], fields: Vec<&dyn Field>) -> Option<NewValue> {
    let given = |(name, value): (&str, Option<NewValue>)| Some((name.to_owned(), value?));
    let parts: Vec<_> = values(specs, fields).into_iter().filter_map(given).collect();
    (!parts.is_empty()).then(|| NewValue::Complex(spec.type_name(0).to_owned(), parts))
}

pub fn values(specs: &[Spec], fields: Vec<&dyn Field>) -> Vec<(&'static str, Option<NewValue>)> {
    specs.iter().zip(fields).map(|(spec, field)| (spec.name, field.store(spec))).collect()
}

/// Shows the fields that are not empty.
pub fn debug(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    specs: &[Spec],
    fields: Vec<&dyn Field>,
) -> fmt::Result {
    let mut shown = f.debug_struct(name);
    for (name, value) in values(specs, fields) {
        if let Some(value) = value {
            shown.field(name, &value);
        }
    }
    shown.finish()
}

/// The item whose text is `value`, or else is that in another letter case.
pub fn find_item<T: Copy>(items: &[(T, &str)], value: Value<'_>) -> Option<T> {
    let Value::String(text) = value else { return None };
    let exact = items.iter().find(|(_, known)| *known == text);
    let near = || items.iter().find(|(_, known)| known.eq_ignore_ascii_case(text.trim()));
    exact.or_else(near).map(|(item, _)| *item)
}

//! An instance and its properties as JSON.

use std::borrow::Cow;
use std::collections::BTreeMap;

use express_ifc::facts::{Values, all_values, shown_names};
use express_ifc::{Measure, Property, PropertyValue, Units};
use express_runtime::{Error, Instance, List, Logical, Result, Value};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

#[derive(Serialize)]
pub(super) struct InstanceJson<'m> {
    id: u64,
    r#type: Cow<'m, str>,
    #[serde(serialize_with = "attributes_as_object")]
    attributes: Instance<'m>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    properties: Sets<'m>,
}

impl<'m> InstanceJson<'m> {
    pub fn new(instance: Instance<'m>, properties: Sets<'m>) -> Self {
        Self { id: instance.id(), r#type: instance.entity_name(), attributes: instance, properties }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum ValueJson<'m> {
    Null,
    Boolean(bool),
    Integer(i64),
    Real(f64),
    Text(Cow<'m, str>),
    List(#[serde(serialize_with = "members_as_array")] List<'m>),
    Derived { derived: bool },
    Binary { binary: &'m str },
    Reference { r#ref: u64 },
    Typed { r#type: &'m str, value: Box<Self> },
    Malformed { malformed: &'m str },
}

impl<'m> From<Value<'m>> for ValueJson<'m> {
    fn from(value: Value<'m>) -> Self {
        match value {
            Value::Unset => Self::Null,
            Value::Derived => Self::Derived { derived: true },
            Value::Logical(Logical::Unknown) => Self::Text("UNKNOWN".into()),
            Value::Logical(known) => Self::Boolean(known.is_true()),
            Value::Integer(integer) => Self::Integer(integer),
            Value::Real(real) => Self::Real(real),
            Value::String(text) | Value::Enumeration(text) => Self::Text(text.into()),
            Value::Binary(binary) => Self::Binary { binary },
            Value::Instance(instance) => Self::Reference { r#ref: instance.id() },
            Value::Dangling(id) => Self::Reference { r#ref: id },
            Value::List(list) => Self::List(list),
            Value::Typed(typed) => {
                Self::Typed { r#type: typed.name(), value: Box::new(typed.value().into()) }
            }
            Value::Malformed(malformed) => Self::Malformed { malformed },
            other => Self::Text(other.to_string().into()),
        }
    }
}

/// A value that no attribute names stands under its position.
fn attributes_as_object<S: Serializer>(instance: &Instance<'_>, out: S) -> Result<S::Ok, S::Error> {
    let mut object = out.serialize_map(None)?;
    for (position, (name, value)) in (1_usize..).zip(instance.attributes()) {
        let key = name.unwrap_or_else(|| position.to_string().into());
        object.serialize_entry(&key, &ValueJson::from(value))?;
    }
    object.end()
}

fn members_as_array<S: Serializer>(list: &List<'_>, out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(list.iter().map(ValueJson::from))
}

type Sets<'m> = BTreeMap<&'m str, Properties<'m>>;
type Properties<'m> = BTreeMap<Cow<'m, str>, PropertyJson<'m>>;

#[derive(Serialize)]
pub(super) struct PropertyJson<'m> {
    kind: &'static str,
    #[serde(flatten)]
    content: Content<'m>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Content<'m> {
    One(MeasureJson<'m>),
    Plain { value: ValueJson<'m> },
    Many { values: Vec<MeasureJson<'m>> },
    Bounds { lower: Bound<'m>, upper: Bound<'m>, set_point: Bound<'m> },
    Rows { rows: Vec<[MeasureJson<'m>; 2]> },
    Parts { properties: Properties<'m> },
}

type Bound<'m> = Option<Box<MeasureJson<'m>>>;

#[derive(Serialize)]
pub(super) struct MeasureJson<'m> {
    value: ValueJson<'m>,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub r#type: &'m str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub si: Option<f64>,
}

/// What is damaged is left out, and its error is added to `faults`.
pub(super) fn sets<'m>(
    units: &Units<'m>,
    instance: Instance<'m>,
    faults: &mut Vec<Error>,
) -> Sets<'m> {
    let sets = all_values(instance, faults).into_iter();
    sets.map(|(name, values)| (name, properties(units, &values, faults))).collect()
}

/// Of several properties with one name, the last has that key, and the others `Name (#id)`.
fn properties<'m>(
    units: &Units<'m>,
    values: &Values<'m>,
    faults: &mut Vec<Error>,
) -> Properties<'m> {
    let mut properties = Properties::new();
    let mut namesakes = Vec::new();
    for (name, (property, value)) in shown_names(values).into_iter().zip(values).rev() {
        match property_json(units, property, value, faults) {
            Ok(json) if properties.contains_key(&name) => namesakes.push((property, json)),
            Ok(json) => _ = properties.insert(name, json),
            Err(error) => faults.push(error),
        }
    }
    for (property, json) in namesakes {
        let mut key = property.name().to_owned();
        while properties.contains_key(key.as_str()) {
            key += &format!(" (#{})", property.instance().id());
        }
        properties.insert(key.into(), json);
    }
    properties
}

fn property_json<'m>(
    units: &Units<'m>,
    property: &Property<'m>,
    value: &PropertyValue<'m>,
    faults: &mut Vec<Error>,
) -> Result<PropertyJson<'m>> {
    let bound = |bound: &Option<Measure<'m>>| {
        bound.map(|it| measure_json(units, &it).map(Box::new)).transpose()
    };
    let content = match value {
        PropertyValue::Single(Some(one)) | PropertyValue::Quantity(one) => {
            Content::One(measure_json(units, one)?)
        }
        PropertyValue::Enumerated(all) | PropertyValue::List(all) => Content::Many {
            values: all.iter().map(|it| measure_json(units, it)).collect::<Result<_>>()?,
        },
        PropertyValue::Bounded(bounds) => Content::Bounds {
            lower: bound(&bounds[0])?,
            upper: bound(&bounds[1])?,
            set_point: bound(&bounds[2])?,
        },
        PropertyValue::Table(rows) => {
            let rows = rows
                .iter()
                .map(|(from, to)| Ok([measure_json(units, from)?, measure_json(units, to)?]));
            Content::Rows { rows: rows.collect::<Result<_>>()? }
        }
        PropertyValue::Reference(Some(target)) => {
            Content::Plain { value: Value::Instance(*target).into() }
        }
        PropertyValue::Complex(parts) => {
            Content::Parts { properties: properties(units, parts, faults) }
        }
        _ => Content::Plain { value: Value::Unset.into() },
    };
    Ok(PropertyJson { kind: property.kind().as_str(), content })
}

pub(super) fn measure_json<'m>(
    units: &Units<'m>,
    measure: &Measure<'m>,
) -> Result<MeasureJson<'m>> {
    let unit = units.unit_of(measure);
    Ok(MeasureJson {
        value: measure.value().into(),
        r#type: measure.type_name(),
        unit: unit.map(Units::name).transpose()?,
        si: units.to_si(measure)?.filter(|si| unit.is_some() && si.is_finite()),
    })
}

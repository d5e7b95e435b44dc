//! The value of a property or quantity.

use std::fmt;

use express_runtime::dictionary::{AttributeId, Type};
use express_runtime::{Error, Instance, Logical, Result, Value};

use super::{Property, PropertyKind, QuantityKind};
use crate::access::{Access, MAX_DEPTH, as_f64, noting, strictly, untyped};
use crate::names::Attribute;

/// How many properties a complex one may hold at all depths together.
const MAX_PARTS: usize = 100_000;

/// One value, with its type and its own unit. [`Units`](crate::Units) converts it to SI.
#[derive(Clone, Copy, Debug)]
pub struct Measure<'m> {
    /// As the model has it, with or without the name of its type.
    pub(crate) stored: Value<'m>,
    /// The type of a value that does not name it.
    declared: &'static str,
    unit: Option<Instance<'m>>,
    /// The project library whose units hold for it, in place of the project's.
    pub(crate) library: Option<Instance<'m>>,
}

impl<'m> Measure<'m> {
    #[inline]
    pub(crate) fn new(
        stored: Value<'m>,
        declared: &'static str,
        unit: Option<Instance<'m>>,
    ) -> Self {
        Self { stored, declared, unit, library: None }
    }

    /// The number, string or other value.
    #[inline]
    pub fn value(&self) -> Value<'m> {
        untyped(self.stored)
    }

    /// Such as `IfcLengthMeasure`.
    pub fn type_name(&self) -> &'m str {
        match self.stored {
            Value::Typed(typed) => typed.name(),
            _ => self.declared,
        }
    }

    /// The unit that the property names, if it does not leave that to the project.
    pub fn own_unit(&self) -> Option<Instance<'m>> {
        self.unit
    }

    /// The value, if it is a number.
    pub fn as_f64(&self) -> Option<f64> {
        as_f64(self.stored)
    }

    /// The value, if it is a string or an enumeration item.
    pub fn as_str(&self) -> Option<&'m str> {
        match self.value() {
            Value::String(text) | Value::Enumeration(text) => Some(text),
            _ => None,
        }
    }

    /// The value, if it is TRUE or FALSE.
    pub fn as_bool(&self) -> Option<bool> {
        match self.value() {
            Value::Logical(known) if known != Logical::Unknown => Some(known.is_true()),
            _ => None,
        }
    }
}

/// What a [`Property`] holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum PropertyValue<'m> {
    /// One value, which may be left out.
    Single(Option<Measure<'m>>),
    /// The chosen items of an enumeration.
    Enumerated(Vec<Measure<'m>>),
    /// The lower bound, the upper bound and the set point.
    Bounded(Box<[Option<Measure<'m>>; 3]>),
    /// A list of values.
    List(Vec<Measure<'m>>),
    /// Each defining value with its defined value.
    Table(Vec<(Measure<'m>, Measure<'m>)>),
    /// An instance, such as a time series.
    Reference(Option<Instance<'m>>),
    /// The parts of a complex property or quantity, each with its value.
    Complex(Vec<(Property<'m>, PropertyValue<'m>)>),
    /// A length, area or other quantity.
    Quantity(Measure<'m>),
}

impl<'m> PropertyValue<'m> {
    /// The value of a single property or of a quantity, or the only one that is chosen or listed.
    pub fn single(&self) -> Option<Measure<'m>> {
        match self {
            Self::Single(measure) => *measure,
            Self::Quantity(measure) => Some(*measure),
            Self::Enumerated(all) | Self::List(all) if all.len() == 1 => Some(all[0]),
            _ => None,
        }
    }

    /// Its own measures, without those of a complex value's parts.
    fn measures_mut(&mut self) -> Vec<&mut Measure<'m>> {
        match self {
            Self::Single(measure) => measure.iter_mut().collect(),
            Self::Quantity(measure) => vec![measure],
            Self::Enumerated(all) | Self::List(all) => all.iter_mut().collect(),
            Self::Bounded(bounds) => bounds.iter_mut().flatten().collect(),
            Self::Table(rows) => rows.iter_mut().flat_map(|(from, to)| [from, to]).collect(),
            Self::Reference(_) | Self::Complex(_) => Vec::new(),
        }
    }

    /// Its measures, column by column: a table has two columns, and any other value one.
    #[doc(hidden)]
    pub fn columns(&self) -> Vec<Vec<Measure<'m>>> {
        match self {
            Self::Table(rows) => {
                <[_; 2]>::from(rows.iter().copied().unzip::<_, _, Vec<_>, Vec<_>>()).into()
            }
            _ => vec![self.clone().measures_mut().into_iter().map(|it| *it).collect()],
        }
    }
}

impl<'m> Property<'m> {
    /// Its kind. An attribute of a predefined set counts as single.
    pub fn kind(&self) -> PropertyKind {
        PropertyKind::of(self.instance).unwrap_or(PropertyKind::Single)
    }

    /// What it holds. The error is for a damaged value, or a complex property inside itself.
    /// A list or a complex value goes without the members that are damaged.
    #[inline]
    pub fn value(&self) -> Result<PropertyValue<'m>> {
        self.value_noting(&mut Vec::new())
    }

    /// The errors of damaged parts go into `faults`.
    #[inline]
    pub(super) fn value_noting(&self, faults: &mut Vec<Error>) -> Result<PropertyValue<'m>> {
        self.value_at(0, &mut Descent { parts: 0, faults })
    }

    #[inline]
    fn value_at(&self, depth: usize, descent: &mut Descent<'_>) -> Result<PropertyValue<'m>> {
        if self.library.is_none() {
            return self.stored_value(depth, descent);
        }
        let mut value = self.stored_value(depth, descent)?;
        value.measures_mut().into_iter().for_each(|measure| measure.library = self.library);
        Ok(value)
    }

    #[inline]
    fn stored_value(&self, depth: usize, descent: &mut Descent<'_>) -> Result<PropertyValue<'m>> {
        let property = self.instance;
        if let Some(attribute) = self.attribute {
            return of_attribute(property, attribute);
        }
        match self.kind() {
            PropertyKind::Single => single(property),
            PropertyKind::Quantity(kind) => quantity(property, kind),
            PropertyKind::Enumerated => enumerated(property, descent.faults),
            PropertyKind::Bounded => bounded(property),
            PropertyKind::List => list(property, descent.faults),
            PropertyKind::Table => table(property),
            PropertyKind::Reference => reference(property),
            PropertyKind::Complex => {
                complex(self, attribute!(IfcComplexProperty.HasProperties), depth, descent)
            }
            PropertyKind::ComplexQuantity => {
                let members = attribute!(IfcPhysicalComplexQuantity.HasQuantities);
                complex(self, members, depth, descent)
            }
        }
    }
}

fn of_attribute(set: Instance<'_>, attribute: AttributeId) -> Result<PropertyValue<'_>> {
    let schema = set.schema();
    let declared = match schema.attribute(attribute).ty {
        Type::Defined(id) => schema.defined(id).name,
        _ => "",
    };
    match set.stored(attribute) {
        Value::Instance(target) => Ok(PropertyValue::Reference(Some(target))),
        Value::Dangling(id) => {
            let name = schema.attribute(attribute).name;
            Err(set.bad(format!("{name} refers to #{id}, which does not exist")))
        }
        stored => Ok(PropertyValue::Single(Some(Measure::new(stored, declared, None)))),
    }
}

#[inline]
fn measure<'m>(
    property: Instance<'m>,
    attribute: &Attribute,
    unit: Option<Instance<'m>>,
) -> Result<Option<Measure<'m>>> {
    match property.raw(attribute) {
        Value::Unset => Ok(None),
        stored @ Value::Typed(_) => Ok(Some(Measure::new(stored, "", unit))),
        other => Err(property.damaged(attribute, other)),
    }
}

/// A damaged member is left out, and its error is added to `faults`.
fn measures<'m>(
    property: Instance<'m>,
    attribute: &Attribute,
    unit: Option<Instance<'m>>,
    faults: &mut Vec<Error>,
) -> Result<Vec<Measure<'m>>> {
    let member = |stored: Value<'m>| match stored {
        Value::Typed(_) => Ok(Measure::new(stored, "", unit)),
        other => Err(property.bad(format!("{} cannot have the member {other}", attribute.name))),
    };
    match property.raw(attribute) {
        Value::Unset => Ok(Vec::new()),
        Value::List(list) => Ok(list.iter().filter_map(|it| noting(member(it), faults)).collect()),
        other => Err(property.damaged(attribute, other)),
    }
}

#[inline]
fn single(property: Instance<'_>) -> Result<PropertyValue<'_>> {
    let unit = property.optional(attribute!(IfcPropertySingleValue.Unit))?;
    let value = measure(property, attribute!(IfcPropertySingleValue.NominalValue), unit)?;
    Ok(PropertyValue::Single(value))
}

#[inline]
fn quantity(quantity: Instance<'_>, kind: QuantityKind) -> Result<PropertyValue<'_>> {
    let unit = quantity.optional(attribute!(IfcPhysicalSimpleQuantity.Unit))?;
    match quantity.raw(kind.value_attribute()) {
        stored @ (Value::Real(_) | Value::Integer(_)) => {
            Ok(PropertyValue::Quantity(Measure::new(stored, kind.measure_type(), unit)))
        }
        other => Err(quantity.damaged(kind.value_attribute(), other)),
    }
}

fn enumerated<'m>(property: Instance<'m>, faults: &mut Vec<Error>) -> Result<PropertyValue<'m>> {
    let enumeration =
        property.optional(attribute!(IfcPropertyEnumeratedValue.EnumerationReference));
    let unit = enumeration.and_then(|it| {
        it.map_or(Ok(None), |it| it.optional(attribute!(IfcPropertyEnumeration.Unit)))
    });
    let chosen = attribute!(IfcPropertyEnumeratedValue.EnumerationValues);
    let items = measures(property, chosen, *unit.as_ref().unwrap_or(&None), faults)?;
    match unit {
        // A number means nothing without its unit, but a text does.
        Err(error) if items.iter().any(|item| item.as_f64().is_some()) => return Err(error),
        unit => noting(unit, faults),
    };
    Ok(PropertyValue::Enumerated(items))
}

fn bounded(property: Instance<'_>) -> Result<PropertyValue<'_>> {
    let unit = property.optional(attribute!(IfcPropertyBoundedValue.Unit))?;
    Ok(PropertyValue::Bounded(Box::new([
        measure(property, attribute!(IfcPropertyBoundedValue.LowerBoundValue), unit)?,
        measure(property, attribute!(IfcPropertyBoundedValue.UpperBoundValue), unit)?,
        measure(property, attribute!(IfcPropertyBoundedValue.SetPointValue), unit)?,
    ])))
}

fn list<'m>(property: Instance<'m>, faults: &mut Vec<Error>) -> Result<PropertyValue<'m>> {
    let unit = property.optional(attribute!(IfcPropertyListValue.Unit))?;
    Ok(PropertyValue::List(measures(
        property,
        attribute!(IfcPropertyListValue.ListValues),
        unit,
        faults,
    )?))
}

fn table(property: Instance<'_>) -> Result<PropertyValue<'_>> {
    let unit = property.optional(attribute!(IfcPropertyTableValue.DefiningUnit))?;
    // Without one of its members, a column would pair the others wrongly.
    let column = |values, unit| strictly(|faults| measures(property, values, unit, faults))?;
    let defining = column(attribute!(IfcPropertyTableValue.DefiningValues), unit)?;
    let unit = property.optional(attribute!(IfcPropertyTableValue.DefinedUnit))?;
    let defined = column(attribute!(IfcPropertyTableValue.DefinedValues), unit)?;
    if defining.len() != defined.len() {
        return Err(property.bad("its two columns differ in length"));
    }
    Ok(PropertyValue::Table(defining.into_iter().zip(defined).collect()))
}

fn reference(property: Instance<'_>) -> Result<PropertyValue<'_>> {
    let target = property.optional(attribute!(IfcPropertyReferenceValue.PropertyReference))?;
    Ok(PropertyValue::Reference(target))
}

/// What is gathered on the way through a complex property.
struct Descent<'f> {
    parts: usize,
    faults: &'f mut Vec<Error>,
}

fn complex<'m>(
    whole: &Property<'m>,
    members: &Attribute,
    depth: usize,
    descent: &mut Descent<'_>,
) -> Result<PropertyValue<'m>> {
    let property = whole.instance;
    if depth == MAX_DEPTH {
        return Err(property.too_deep("parts"));
    }
    descent.parts += property.list(members).map_or(0, |parts| parts.len());
    if descent.parts > MAX_PARTS {
        return Err(property.bad(format!("it has more parts than the limit of {MAX_PARTS}")));
    }
    let mut values = Vec::new();
    for part in Property::all_in(property, members, descent.faults) {
        let part = Property { library: whole.library, ..part };
        let value = part.value_at(depth + 1, descent);
        // A complex part fails only at a limit, which holds for the whole.
        let value = match part.kind() {
            PropertyKind::Complex | PropertyKind::ComplexQuantity => Some(value?),
            _ => noting(value, descent.faults),
        };
        values.extend(value.map(|value| (part, value)));
    }
    Ok(PropertyValue::Complex(values))
}

/// A string whole and without quotes, and any other value as messages show it.
impl fmt::Display for Measure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_str() {
            Some(text) => f.write_str(text),
            None => self.value().fmt(f),
        }
    }
}

impl<'m> PropertyValue<'m> {
    /// As `Display`, with what `show` gives in the place of each measure.
    #[doc(hidden)]
    pub fn text_with(&self, show: &dyn Fn(&Measure<'m>) -> String) -> String {
        let optional = |measure: &Option<Measure<'m>>| measure.as_ref().map_or(String::new(), show);
        let parts: Vec<String> = match self {
            Self::Single(measure) => vec![optional(measure)],
            Self::Quantity(measure) => vec![show(measure)],
            Self::Enumerated(all) | Self::List(all) => all.iter().map(show).collect(),
            Self::Bounded(bounds) => {
                let [lower, upper, set_point] = &**bounds;
                let range = format!("{}..{}", optional(lower), optional(upper));
                [range]
                    .into_iter()
                    .chain(set_point.map(|at| format!("set to {}", show(&at))))
                    .collect()
            }
            Self::Table(rows) => {
                rows.iter().map(|(from, to)| format!("{}: {}", show(from), show(to))).collect()
            }
            Self::Reference(target) => target.iter().map(|it| format!("{it:?}")).collect(),
            Self::Complex(parts) => parts
                .iter()
                .map(|(part, value)| format!("{} = ({})", part.name, value.text_with(show)))
                .collect(),
        };
        parts.join(", ")
    }
}

/// One line for a person to read.
impl fmt::Display for PropertyValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text_with(&Measure::to_string))
    }
}

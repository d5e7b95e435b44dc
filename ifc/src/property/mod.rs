//! Property and quantity sets, by name.

mod gather;
mod kind;
mod new_value;
mod value;
pub(crate) mod write;

use std::borrow::Cow;

use express_runtime::dictionary::AttributeId;
use express_runtime::{Error, Instance, Result, Value};

pub use gather::{Values, all_values, shown_names};
pub(crate) use gather::{own_definitions, sets};
pub use kind::{PropertyKind, QuantityKind};
pub use new_value::NewValue;
pub use value::{Measure, PropertyValue};

use crate::access::{Access, noting};
use crate::names::Attribute;

pub(crate) static TYPE_SETS: &Attribute = attribute!(IfcTypeObject.HasPropertySets);

/// Where the sets of materials and profiles name their owners. The first is of IFC2X3.
pub(crate) static RESOURCE_OWNERS: [&Attribute; 3] = [
    attribute!(IfcExtendedMaterialProperties.Material),
    attribute!(IfcMaterialProperties.Material),
    attribute!(IfcProfileProperties.ProfileDefinition),
];

/// Where each entity of set lists its members.
static MEMBERS: [&Attribute; 4] = [
    attribute!(IfcPropertySet.HasProperties),
    attribute!(IfcElementQuantity.Quantities),
    attribute!(IfcExtendedProperties.Properties),
    attribute!(IfcExtendedMaterialProperties.ExtendedProperties),
];

/// The values that an instance has under one name of a set.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PropertySet<'m> {
    /// Such as `Pset_WallCommon`. It is empty for a set without a name. IFC2X3's material and profile
    /// properties can have none, and go by that of their entity.
    pub name: &'m str,
    /// The set in the model; of several with this name the last, and the occurrence's own before its type's.
    pub instance: Instance<'m>,
    /// Its properties or quantities, in the model's order. Several may have one name.
    pub properties: Vec<Property<'m>>,
}

/// A property, a quantity, or an attribute of a predefined set such as `IfcDoorLiningProperties`.
#[derive(Clone, Copy, Debug)]
pub struct Property<'m> {
    name: &'m str,
    instance: Instance<'m>,
    /// The attribute, if `instance` is a predefined set.
    attribute: Option<AttributeId>,
    /// The project library that declares its set or its owner, and whose units hold for it.
    library: Option<Instance<'m>>,
}

impl<'m> PropertySet<'m> {
    /// The property or quantity called `name`; of several, the last.
    pub fn get(&self, name: &str) -> Option<Property<'m>> {
        self.properties.iter().rfind(|property| property.name == name).copied()
    }

    /// Whether it is an `IfcElementQuantity`.
    pub fn is_quantity_set(&self) -> bool {
        self.instance.is_of(entity!(IfcElementQuantity))
    }

    /// One set of the model. A damaged member is left out, and its error is added to `faults`.
    pub(crate) fn read(definition: Instance<'m>, faults: &mut Vec<Error>) -> Self {
        let properties = match members_attribute(definition) {
            Some(members) => Property::all_in(definition, members, faults),
            None => attributes_as_properties(definition),
        };
        Self { name: set_name(definition), instance: definition, properties }
    }
}

impl<'m> Property<'m> {
    pub(crate) fn new(name: &'m str, instance: Instance<'m>) -> Self {
        Self { name, instance, attribute: None, library: None }
    }

    /// Such as `IsExternal`.
    #[inline]
    pub fn name(&self) -> &'m str {
        self.name
    }

    /// The instance that holds the value.
    pub fn instance(&self) -> Instance<'m> {
        self.instance
    }

    /// The sound properties or quantities that `owner` lists in `members`.
    fn all_in(owner: Instance<'m>, members: &Attribute, faults: &mut Vec<Error>) -> Vec<Self> {
        let Some(list) = noting(owner.list(members), faults) else { return Vec::new() };
        let read = |member| -> Result<Self> {
            let instance = owner.checked(members, member)?;
            let name = property_name(instance).ok_or_else(|| instance.bad("it has no Name"))?;
            Ok(Self::new(name, instance))
        };
        let mut properties = Vec::with_capacity(list.len());
        properties.extend(list.iter().filter_map(|member| noting(read(member), faults)));
        // One that is listed twice counts once. A list in rising order, as most are, has none.
        if !properties.is_sorted_by(|a, b| a.instance < b.instance) {
            let mut seen =
                foldhash::HashSet::with_capacity_and_hasher(properties.len(), Default::default());
            properties.retain(|property| seen.insert(property.instance.id()));
        }
        properties
    }
}

#[inline]
pub(crate) fn property_name(property: Instance<'_>) -> Option<&str> {
    let of_property = attribute!(IfcProperty.Name);
    match property.has(of_property) {
        true => property.text(of_property),
        false => property.text(attribute!(IfcPhysicalQuantity.Name)),
    }
}

/// `None` for a predefined set.
pub(crate) fn members_attribute(definition: Instance<'_>) -> Option<&'static Attribute> {
    MEMBERS.iter().copied().find(|members| definition.has(members))
}

pub(crate) fn set_name(definition: Instance<'_>) -> &str {
    let names = [
        attribute!(IfcRoot.Name),
        attribute!(IfcExtendedProperties.Name),
        attribute!(IfcExtendedMaterialProperties.Name),
    ];
    names.iter().find_map(|name| definition.text(name)).unwrap_or_else(|| {
        match definition.entity_name() {
            Cow::Borrowed(entity) if !names.iter().any(|name| definition.has(name)) => entity,
            _ => "",
        }
    })
}

/// The attributes that a predefined set has a value for, but for those of `IfcRoot` and its owner.
fn attributes_as_properties(definition: Instance<'_>) -> Vec<Property<'_>> {
    let schema = definition.schema();
    let root = entity!(IfcRoot).find(schema);
    let owners = RESOURCE_OWNERS.map(|role| role.find(schema).map(|(_, id)| id));
    let mut properties = Vec::new();
    for (&slot, value) in definition.layout().1.iter().zip(definition.values()) {
        let declared = schema.attribute(slot);
        let is_of_a_value = Some(declared.owner) != root && !owners.contains(&Some(slot));
        if is_of_a_value && !matches!(value, Value::Unset) {
            let attribute = Some(schema.origin(slot));
            properties.push(Property { attribute, ..Property::new(declared.name, definition) });
        }
    }
    properties
}

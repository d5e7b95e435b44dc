//! Keeps values that the target has no attribute for as properties of their owner, in a set that
//! is named after the source's schema.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use express_diff::migrate::support::{Leftover, MigrationDraft};
use express_runtime::dictionary::{Select, Type};
use express_runtime::{Instance, Logical, OwnedValue, Schema, Value};

use super::dates::Moment;
use super::roots::references;
use super::sets::{self, property_sets};
use super::{Result, all, one, related, text};

/// How an instance of the target takes properties.
#[derive(Clone, Copy)]
enum Holder {
    /// Through an IfcRelDefinesByProperties.
    Object,
    /// In its HasPropertySets.
    Type,
    /// It is a set of properties, in this attribute.
    Set(&'static str),
    /// Through an instance of this entity, which names it in this attribute.
    Resource(&'static str, &'static str),
}

fn holder(instance: Instance<'_>, schema: &Schema) -> Option<Holder> {
    let has_resource_sets = schema.find_entity("IfcExtendedProperties").is_some();
    Some(match instance {
        _ if instance.is_a("IfcObject") || instance.is_a("IfcContext") => Holder::Object,
        _ if instance.is_a("IfcTypeObject") => Holder::Type,
        _ if instance.is_a("IfcPropertySet") => Holder::Set("HasProperties"),
        _ if instance.is_a("IfcExtendedProperties") => Holder::Set("Properties"),
        _ if instance.is_a("IfcMaterialDefinition") => {
            Holder::Resource("IfcMaterialProperties", "Material")
        }
        _ if instance.is_a("IfcMaterial") => {
            Holder::Resource("IfcExtendedMaterialProperties", "Material")
        }
        _ if instance.is_a("IfcProfileDef") && has_resource_sets => {
            Holder::Resource("IfcProfileProperties", "ProfileDefinition")
        }
        _ => return None,
    })
}

/// A property to add: its entity, and the attribute that takes its value.
struct Property {
    entity: &'static str,
    attribute: &'static str,
    value: OwnedValue,
}

fn select_named(schema: &Schema, name: &str) -> Option<&'static Select> {
    schema.as_select(&Type::Defined(schema.find_type(name)?))
}

/// The name of `ty`, or of a type under it, that the target's IfcValue lists.
fn measure(draft: &MigrationDraft<'_>, ty: &Type) -> Option<&'static str> {
    let Type::Defined(id) = *ty else { return None };
    let source = draft.source().schema();
    let target = draft.model().schema();
    let values = select_named(target, "IfcValue")?;
    let mut names = source.type_chain(id).map(|id| source.defined(id).name);
    names.find(|name| target.find_type(name).is_some_and(|id| values.types.contains(&id)))
}

/// `value` as an IfcValue of the target.
pub(super) fn ifc_value(
    draft: &MigrationDraft<'_>,
    value: Value<'_>,
    declared: &Type,
) -> Option<OwnedValue> {
    let typed =
        |name: &str, value: OwnedValue| Some(OwnedValue::Typed(name.to_owned(), Box::new(value)));
    let name = match (value, measure(draft, declared)) {
        (Value::Typed(inner), _) => {
            let ty = draft.source().schema().find_type(inner.name())?;
            return ifc_value(draft, inner.value(), &Type::Defined(ty));
        }
        (Value::Instance(instance), _) => {
            let moment = Moment::of(instance)?;
            return typed(moment.type_name(), moment.text_as(moment.type_name())?.into());
        }
        (Value::Enumeration(item), _) => return typed("IfcLabel", item.into()),
        (Value::String(text), _) if text.len() > 255 => "IfcText",
        (Value::Real(_), Some("IfcCountMeasure")) => "IfcNumericMeasure",
        (Value::String(_) | Value::Integer(_) | Value::Real(_) | Value::Logical(_), Some(name)) => {
            name
        }
        (Value::Malformed(token), name) => {
            return typed(name.unwrap_or("IfcReal"), OwnedValue::Malformed(token.to_owned()));
        }
        (Value::String(_), None) => "IfcLabel",
        (Value::Integer(_), None) => "IfcInteger",
        (Value::Real(_), None) => "IfcReal",
        (Value::Logical(Logical::Unknown), None) => "IfcLogical",
        (Value::Logical(_), None) => "IfcBoolean",
        _ => return None,
    };
    typed(name, value.to_owned_value())
}

fn property(draft: &MigrationDraft<'_>, leftover: &Leftover<'_>) -> Option<Property> {
    if let Some(value) = ifc_value(draft, leftover.value, leftover.declared) {
        return Some(Property {
            entity: "IfcPropertySingleValue",
            attribute: "NominalValue",
            value,
        });
    }
    match leftover.value {
        Value::List(list) if !list.is_empty() => {
            let element = &draft.source().schema().as_aggregate(leftover.declared)?.element;
            let members = list.iter().map(|member| ifc_value(draft, member, element));
            let value = OwnedValue::List(members.collect::<Option<_>>()?);
            Some(Property { entity: "IfcPropertyListValue", attribute: "ListValues", value })
        }
        Value::Instance(instance) => {
            let carried = draft.model().instance(instance.id())?;
            let allowed = select_named(draft.model().schema(), "IfcObjectReferenceSelect")?;
            allowed.entity_member(carried.layout().0)?;
            let value = OwnedValue::Reference(instance.id());
            Some(Property {
                entity: "IfcPropertyReferenceValue",
                attribute: "PropertyReference",
                value,
            })
        }
        _ => None,
    }
}

/// `wanted`, or that with the first number that makes it differ from all that is `taken`.
fn free_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let mut name = wanted.to_owned();
    let mut number = taken.len();
    while !taken.insert(name.clone()) {
        number += 1;
        name = format!("{wanted} ({number})");
    }
    name
}

fn names(instances: Vec<Instance<'_>>) -> HashSet<String> {
    instances.into_iter().filter_map(|it| text(it, "Name")).map(str::to_owned).collect()
}

/// What one instance is to hold.
struct Stash<'s> {
    holder: Holder,
    /// The names of its property sets or, if it is one, of its properties.
    taken: HashSet<String>,
    properties: Vec<(Leftover<'s>, Property)>,
}

impl Stash<'_> {
    fn new(owner: Instance<'_>, holder: Holder) -> Self {
        let taken = match holder {
            Holder::Object => names(property_sets(owner)),
            Holder::Type => names(related(owner, "HasPropertySets")),
            Holder::Set(attribute) => names(related(owner, attribute)),
            Holder::Resource(..) => HashSet::new(),
        };
        Self { holder, taken, properties: Vec::new() }
    }
}

/// An object or type that became something more general has its old entity's name to keep.
pub(super) fn leave_entity_names(draft: &mut MigrationDraft<'_>) {
    let target = draft.model().schema();
    for owner in all(draft.source(), "IfcObjectDefinition") {
        let Some(carried) = draft.model().instance(owner.id()) else { continue };
        let Cow::Borrowed(name) = owner.entity_name() else { continue };
        let is_style = carried.is_a("IfcDoorStyle") || carried.is_a("IfcWindowStyle");
        if carried.entity_name() != name && !is_style && holder(carried, target).is_some() {
            draft.leave(Leftover {
                owner,
                attribute: "Entity",
                value: Value::String(name),
                declared: &Type::Generic,
                destination: None,
                cause: format!("{} has no {name}", target.name()),
            });
        }
    }
}

pub(super) fn stash(draft: &mut MigrationDraft<'_>) -> Result {
    let mut stashes: BTreeMap<u64, Stash<'_>> = BTreeMap::new();
    for leftover in draft.take_leftovers() {
        let model = draft.model();
        if let Some(owner) = model.instance(leftover.owner.id())
            && let Some(holder) = holder(owner, model.schema())
            && let Some(property) = property(draft, &leftover)
        {
            let stash = stashes.entry(owner.id()).or_insert_with(|| Stash::new(owner, holder));
            stash.properties.push((leftover, property));
        } else {
            draft.leave(leftover);
        }
    }
    for (owner, stash) in stashes {
        write(draft, owner, stash)?;
    }
    Ok(())
}

/// Removes the material and profile properties of IFC2X3 in which no value is set. A set may not be empty.
pub(super) fn remove_empty_sets(draft: &mut MigrationDraft<'_>) -> Result {
    let mut ids = Vec::new();
    // Each entity, with the number of attributes that only say whose set it is.
    for (entity, naming) in [("IfcMaterialProperties", 1), ("IfcProfileProperties", 2)] {
        for set in all(draft.source(), entity) {
            let is_empty = set.values().skip(naming).all(|value| matches!(value, Value::Unset));
            if is_empty
                && draft.model().instance(set.id()).is_some_and(|it| it.referrers().is_empty())
            {
                let of_profile =
                    one(set, "ProfileDefinition").and_then(|it| text(it, "ProfileName"));
                if text(set, "ProfileName").is_some_and(|name| Some(name) != of_profile) {
                    draft.lost(set, "ProfileName", "it is all that the set holds");
                }
                ids.push(set.id());
            }
        }
    }
    draft.remove(&ids, "is left out: it has no value")
}

fn write<'s>(draft: &mut MigrationDraft<'s>, owner: u64, mut stash: Stash<'s>) -> Result {
    let schema = draft.source().schema().name();
    let is_set = matches!(stash.holder, Holder::Set(_));
    let went = if is_set {
        "becomes a property".to_owned()
    } else {
        format!("goes into the property set {schema}")
    };
    let reason = format!("holds values that only {schema} has attributes for");
    let mut property_names = if is_set { std::mem::take(&mut stash.taken) } else { HashSet::new() };
    let mut ids = Vec::new();
    for (leftover, property) in stash.properties {
        let name = free_name(leftover.attribute, &mut property_names);
        let values = [("Name", name.into()), (property.attribute, property.value)];
        ids.push(draft.add(property.entity, &values, &reason)?);
        draft.placed(&leftover, &went);
    }
    let name = OwnedValue::String(free_name(schema, &mut stash.taken));
    match stash.holder {
        Holder::Set(attribute) => {
            if draft.get(owner, "Name").is_none() {
                draft.set(owner, "Name", name)?;
                draft.invented(owner, "Name", &format!("is set to '{schema}'"));
            }
            draft.adapted(owner, attribute, "gains the values that have no attribute");
            sets::append(draft, owner, attribute, ids)
        }
        Holder::Resource(entity, attribute) => {
            let values = [
                ("Name", name),
                (attribute, OwnedValue::Reference(owner)),
                ("Properties", references(ids.clone())),
                ("ExtendedProperties", references(ids)),
            ];
            draft.add(entity, &values, &reason).map(drop)
        }
        Holder::Type | Holder::Object => sets::add(draft, owner, name, ids, &reason),
    }
}

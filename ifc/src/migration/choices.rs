//! Instances whose new entity depends on more than their old one.

use express_diff::migrate::support::{Choice, Fallback};
use express_runtime::dictionary::Entity;
use express_runtime::{Instance, Schema, Store};

use super::{all, one, related};

/// Types of IFC2X3 whose occurrences are not named after them.
const OCCURRENCES: [(&str, &str); 1] = [("IfcElectricHeaterType", "IfcSpaceHeater")];

/// The target's entity for the occurrences of `ty`: IfcPump for an IfcPumpType.
fn occurrence_of(ty: Instance<'_>, target: &Schema) -> Option<&'static Entity> {
    let type_name = ty.entity_name();
    let listed = OCCURRENCES.iter().find(|(name, _)| *name == type_name).map(|entry| entry.1);
    let name = listed.or(type_name.strip_suffix("Type"))?;
    Some(target.entity(target.find_entity(name)?)).filter(|entity| !entity.is_abstract)
}

/// In IFC2X3, a flow element or a piece of furniture is generic, and its type says what it is.
pub(super) fn by_type(source: &Store, target: &Schema) -> Vec<Choice> {
    let mut choices = Vec::new();
    for relation in all(source, "IfcRelDefinesByType") {
        let ty = one(relation, "RelatingType");
        let Some(entity) = ty.and_then(|ty| occurrence_of(ty, target)) else { continue };
        for object in related(relation, "RelatedObjects") {
            let is_generic =
                object.is_a("IfcDistributionElement") || object.is_a("IfcFurnishingElement");
            let own = target.find_entity(&*object.entity_name());
            let is_above = own.is_some_and(|own| {
                entity.ancestors.contains(&own) && target.entity(own).name != entity.name
            });
            if is_generic && is_above {
                choices.push(Choice {
                    id: object.id(),
                    entity: entity.name,
                    reason: "its type says so",
                });
            }
        }
    }
    choices
}

/// A date was an instance to refer to, and is now a value.
pub(super) fn date_properties(source: &Store) -> Vec<Choice> {
    let is_date = |value: Instance<'_>| {
        ["IfcCalendarDate", "IfcDateAndTime", "IfcLocalTime"]
            .iter()
            .any(|entity| value.is_a(entity))
    };
    let properties = all(source, "IfcPropertyReferenceValue");
    let of_dates = properties.filter(|&it| one(it, "PropertyReference").is_some_and(is_date));
    let (entity, reason) = ("IfcPropertySingleValue", "a date is now a value");
    of_dates.map(|property| Choice { id: property.id(), entity, reason }).collect()
}

/// IFC4X3 lets a storey refer to an opening, but not contain it. A relationship that also lists
/// other elements is split later, as a repair.
pub(super) fn contained_features(source: &Store) -> Vec<Choice> {
    let lists_only_features = |relation: &Instance<'_>| {
        let elements = related(*relation, "RelatedElements");
        !elements.is_empty() && elements.iter().all(|element| element.is_a("IfcFeatureElement"))
    };
    let relations = all(source, "IfcRelContainedInSpatialStructure").filter(lists_only_features);
    let entity = "IfcRelReferencedInSpatialStructure";
    let reason = "a feature may no longer be contained";
    relations.map(|relation| Choice { id: relation.id(), entity, reason }).collect()
}

/// Entities, each with one that asks for no value of its own. The first that fits counts.
const STAND_INS: [(&str, &str); 5] = [
    ("IfcElement", "IfcBuildingElementProxy"),
    ("IfcElementType", "IfcBuildingElementProxyType"),
    ("IfcProduct", "IfcProxy"),
    ("IfcGroup", "IfcGroup"),
    ("IfcSimpleProperty", "IfcPropertySingleValue"),
];

/// What becomes of an instance that lacks a mandatory value.
pub(super) fn stand_in(incomplete: Instance<'_>) -> Fallback {
    match STAND_INS.iter().find(|(entity, _)| incomplete.is_a(entity)) {
        Some((_, stand_in)) => Fallback::Become(stand_in),
        None => Fallback::Lose,
    }
}

//! Instances whose new entity depends on more than their old one.

use express_diff::migrate::support::{Choice, Fallback};
use express_runtime::{Instance, Store};

use super::{all, one, related};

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

//! Mends what breaks a rule that is new in the target, where the model says how.

use std::collections::{BTreeSet, HashSet};

use express_diff::migrate::support::MigrationDraft;
use express_runtime::{Finding, Instance, OwnedValue, Value};

use super::kinds::label_attribute;
use super::{Result, one, related, roots, sets, text};

pub(super) fn repair(draft: &mut MigrationDraft<'_>, new: &[Finding]) -> Result {
    let mut owners = BTreeSet::new();
    let mut namesakes = BTreeSet::new();
    let mut containments = BTreeSet::new();
    // Inverses are read before the first edit.
    let broken: Vec<(&str, u64)> =
        new.iter().filter_map(|finding| Some((finding.rule.as_deref()?, finding.id?))).collect();
    for &(rule, id) in &broken {
        let Some(instance) = draft.model().instance(id) else { continue };
        match rule {
            "IfcObject.UniquePropertySetNames" | "IfcTypeObject.UniquePropertySetNames" => {
                owners.insert(id);
            }
            "IfcElementQuantity.UniqueQuantityNames" => {
                namesakes.extend(later_namesakes(&related(instance, "Quantities")));
            }
            "IfcFeatureElement.NotContained" => {
                containments
                    .extend(related(instance, "ContainedInStructure").iter().map(|it| it.id()));
            }
            _ => {}
        }
    }
    super::namesakes::make_names_unique(draft, owners.into_iter())?;
    for id in namesakes {
        make_name_unique(draft, id)?;
    }
    for id in containments {
        move_features_out(draft, id)?;
    }
    for (rule, id) in broken {
        match rule.split_once('.').map_or(rule, |(_, label)| label) {
            "CorrectPredefinedType" | "HasObjectType" => name_the_kind(draft, id, rule)?,
            "HasRepresentationIdentifier" => identify_representation(draft, id)?,
            "PropertyDefinitionOf" | "DefinesType" => sets::unshare(draft, id)?,
            "North2D" => flatten_north(draft, id)?,
            _ => {}
        }
    }
    Ok(())
}

/// Those that have the name of an earlier one.
fn later_namesakes(instances: &[Instance<'_>]) -> Vec<u64> {
    let mut names = HashSet::new();
    let mut later = Vec::new();
    for &instance in instances {
        if text(instance, "Name").is_some_and(|name| !names.insert(name)) {
            later.push(instance.id());
        }
    }
    later
}

pub(super) fn make_name_unique(draft: &mut MigrationDraft<'_>, id: u64) -> Result {
    let Some(Value::String(name)) = draft.get(id, "Name") else { return Ok(()) };
    let name = format!("{name} ({id})");
    draft.set(id, "Name", name)?;
    draft.adapted(id, "Name", "ends in the instance's id, because names must now be unique");
    Ok(())
}

/// Moves the features that a containment lists to a relationship that only refers to them.
fn move_features_out(draft: &mut MigrationDraft<'_>, id: u64) -> Result {
    let Some(relation) = draft.model().instance(id) else { return Ok(()) };
    let Some(structure) = one(relation, "RelatingStructure").map(Instance::id) else {
        return Ok(());
    };
    let Ok(Value::List(listed)) = relation.get("RelatedElements") else { return Ok(()) };
    let is_feature =
        |value: &Value<'_>| matches!(value, Value::Instance(it) if it.is_a("IfcFeatureElement"));
    let owned = |wanted: bool| {
        let those = listed.iter().filter(|value| is_feature(value) == wanted);
        OwnedValue::List(those.map(Value::to_owned_value).collect())
    };
    let features = owned(true);
    let others = owned(false);
    let values = vec![
        ("RelatedElements", features),
        ("RelatingStructure", OwnedValue::Reference(structure)),
    ];
    let reason = "a feature may no longer be contained";
    roots::add(draft, id, "IfcRelReferencedInSpatialStructure", values, reason)?;
    draft.set(id, "RelatedElements", others)?;
    let reason = "its features move to an IfcRelReferencedInSpatialStructure";
    draft.adapted(id, "RelatedElements", reason);
    Ok(())
}

/// A USERDEFINED kind must now have a name.
fn name_the_kind(draft: &mut MigrationDraft<'_>, id: u64, rule: &str) -> Result {
    let Some(instance) = draft.model().instance(id) else { return Ok(()) };
    let Some(label) = label_attribute(instance).filter(|label| text(instance, label).is_none())
    else {
        return Ok(());
    };
    let name = text(instance, "Name").map(str::to_owned);
    let given = if name.is_some() { "its Name" } else { "'USERDEFINED'" };
    draft.set(id, label, name.unwrap_or_else(|| "USERDEFINED".to_owned()))?;
    draft.invented(id, label, &format!("is set to {given}, for {rule}"));
    Ok(())
}

/// A representation takes the identifier of its context, or the usual one for its type.
fn identify_representation(draft: &mut MigrationDraft<'_>, id: u64) -> Result {
    let Some(representation) = draft.model().instance(id) else { return Ok(()) };
    let context = one(representation, "ContextOfItems");
    let subcontext = context.filter(|context| context.is_a("IfcGeometricRepresentationSubContext"));
    let usual = match text(representation, "RepresentationType") {
        Some("BoundingBox") => "Box",
        Some("Curve2D" | "Curve3D") => "Axis",
        Some("Annotation2D" | "GeometricCurveSet" | "GeometricSet") => "Annotation",
        _ => "Body",
    };
    let identifier =
        subcontext.and_then(|it| text(it, "ContextIdentifier")).unwrap_or(usual).to_owned();
    let shown = Value::String(&identifier);
    let reason =
        format!("is set to {shown}, for IfcShapeRepresentation.HasRepresentationIdentifier");
    draft.set(id, "RepresentationIdentifier", identifier)?;
    draft.invented(id, "RepresentationIdentifier", &reason);
    Ok(())
}

/// North is now a direction in the plane.
fn flatten_north(draft: &mut MigrationDraft<'_>, id: u64) -> Result {
    let Some(context) = draft.model().instance(id) else { return Ok(()) };
    // A subcontext derives it from its parent.
    if context.is_a("IfcGeometricRepresentationSubContext") {
        return Ok(());
    }
    let ratios = one(context, "TrueNorth").and_then(|north| north.get("DirectionRatios").ok());
    let Some(Value::List(ratios)) = ratios else { return Ok(()) };
    let [Value::Real(x), Value::Real(y), Value::Real(0.0)] = ratios.iter().collect::<Vec<_>>()[..]
    else {
        return Ok(());
    };
    let values = [("DirectionRatios", vec![x, y].into())];
    let north = draft.add("IfcDirection", &values, "true north, in two dimensions")?;
    draft.set(id, "TrueNorth", OwnedValue::Reference(north))?;
    draft.adapted(id, "TrueNorth", "is the same direction in two dimensions");
    Ok(())
}

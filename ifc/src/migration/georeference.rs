//! Where a model lies on the map: entities since IFC4, and two property sets in IFC2X3.
//!
//! The sets have a property for each attribute. buildingSMART's guide to georeferencing puts them
//! on the site, and IfcOpenShell on the project. Both are read, and the project's are written.

use express_diff::migrate::support::MigrationDraft;
use express_runtime::dictionary::{Type, Underlying};
use express_runtime::{Instance, OwnedValue, Store, Value};

use super::{Result, all, one, sets, stash, text};
use crate::{Element, Measure, NewValue, PropertySet, Units};

const CONVERSION: &str = "ePSet_MapConversion";
const CRS: &str = "ePSet_ProjectedCRS";

/// The ids of the project and of the first site.
fn holders(model: &Store) -> [Option<u64>; 2] {
    ["IfcProject", "IfcSite"].map(|entity| Some(all(model, entity).next()?.id()))
}

/// Programs differ in the letter case of `name`.
fn stated<'m>(model: &'m Store, holders: [Option<u64>; 2], name: &str) -> Option<PropertySet<'m>> {
    let holders = holders.into_iter().filter_map(|id| model.instance(id?));
    let mut sets = holders.flat_map(|holder| holder.property_sets().unwrap_or_default());
    sets.find(|set| set.name.eq_ignore_ascii_case(name))
}

fn measure<'m>(set: &PropertySet<'m>, name: &str) -> Option<Measure<'m>> {
    set.get(name)?.value().ok()?.single()
}

/// The name and value of each property that stands for an attribute of `instance`.
/// `None` if a value is too damaged to be one.
fn properties(
    draft: &MigrationDraft<'_>,
    instance: Instance<'_>,
) -> Option<Vec<(&'static str, OwnedValue)>> {
    let mut properties = Vec::new();
    for (attribute, value) in super::attributes(instance).zip(instance.values()) {
        let value = match value {
            Value::Unset => continue,
            _ if attribute.name.ends_with("CRS") => continue,
            Value::Instance(unit) => NewValue::typed("IfcIdentifier", Units::name(unit).ok()?),
            _ => stash::ifc_value(draft, value, &attribute.ty)?,
        };
        properties.push((attribute.name, value));
    }
    Some(properties).filter(|properties| !properties.is_empty())
}

fn agrees(set: &PropertySet<'_>, properties: &[(&str, OwnedValue)]) -> bool {
    properties.iter().all(|(name, value)| {
        let (Some(stated), OwnedValue::Typed(_, value)) = (measure(set, name), value) else {
            return false;
        };
        match &**value {
            OwnedValue::String(text) => {
                stated.as_str().is_some_and(|it| it.eq_ignore_ascii_case(text))
            }
            OwnedValue::Real(real) => stated.as_f64() == Some(*real),
            _ => false,
        }
    })
}

/// A conversion that differs from an earlier one, or from sets that the source has, is lost.
pub(super) fn write_as_sets(draft: &mut MigrationDraft<'_>) -> Result {
    let holders = holders(draft.model());
    let Some(project) = holders[0] else { return Ok(()) };
    for conversion in all(draft.source(), "IfcMapConversion") {
        let is_of_model =
            one(conversion, "SourceCRS").is_some_and(|it| it.is_a("IfcRepresentationContext"));
        let Some(crs) =
            one(conversion, "TargetCRS").filter(|it| is_of_model && it.is_a("IfcProjectedCRS"))
        else {
            continue;
        };
        let [Some(of_conversion), Some(of_crs)] = [conversion, crs].map(|it| properties(draft, it))
        else {
            continue;
        };
        let mut wanted = vec![(CONVERSION, of_conversion), (CRS, of_crs)];
        let there = |name| stated(draft.model(), holders, name);
        if wanted.iter().any(|(name, values)| there(name).is_some_and(|set| !agrees(&set, values)))
        {
            continue;
        }
        wanted.retain(|(name, _)| there(name).is_none());
        let reason = "holds the georeferencing";
        for (name, properties) in wanted {
            let mut ids = Vec::new();
            for (name, value) in properties {
                let values = [("Name", name.into()), ("NominalValue", value)];
                ids.push(draft.add("IfcPropertySingleValue", &values, reason)?);
            }
            sets::add(draft, project, name.into(), ids, reason)?;
        }
        draft.absorbed(conversion);
    }
    Ok(())
}

/// The numbers and texts for an instance of `entity`; `None` unless `set` has all that it needs.
fn attributes(
    draft: &MigrationDraft<'_>,
    entity: &str,
    set: &PropertySet<'_>,
) -> Option<Vec<(&'static str, OwnedValue)>> {
    let schema = draft.model().schema();
    let mut values = Vec::new();
    for &slot in schema.entity(schema.find_entity(entity)?).slots {
        let attribute = schema.attribute(slot);
        let Type::Defined(ty) = attribute.ty else { continue };
        let stated = measure(set, attribute.name);
        let value = match schema.base(ty) {
            Underlying::Concrete(Type::Real) => {
                stated.and_then(|it| it.as_f64()).map(OwnedValue::Real)
            }
            Underlying::Concrete(Type::String(_)) => {
                stated.and_then(|it| it.as_str()).map(OwnedValue::from)
            }
            _ => continue,
        };
        if value.is_none() && (stated.is_some() || !attribute.optional) {
            return None;
        }
        values.extend(value.map(|value| (attribute.name, value)));
    }
    Some(values).filter(|values| !values.is_empty())
}

const REASON: &str = "says what the georeferencing sets of IFC2X3 say";

/// A unit of length with this name: one that the model has, or else a new metre.
fn unit_named(draft: &mut MigrationDraft<'_>, name: &str) -> Result<Option<u64>> {
    let has_name =
        |unit: &Instance<'_>| Units::name(*unit).is_ok_and(|it| it.eq_ignore_ascii_case(name));
    let lengths =
        all(draft.model(), "IfcNamedUnit").filter(|&it| text(it, "UnitType") == Some("LENGTHUNIT"));
    let known = lengths.filter(has_name).map(Instance::id).next();
    if known.is_some() || !["m", "metre", "meter"].contains(&&*name.to_lowercase()) {
        return Ok(known);
    }
    let values = [("UnitType", "LENGTHUNIT"), ("Name", "METRE")];
    let values = values.map(|(name, item)| (name, OwnedValue::Enumeration(item.to_owned())));
    draft.add("IfcSIUnit", &values, REASON).map(Some)
}

/// The sets stay as they are.
pub(super) fn write_as_entities(draft: &mut MigrationDraft<'_>) -> Result {
    let source = draft.source();
    let holders = holders(source);
    let Some(conversion) = stated(source, holders, CONVERSION) else { return Ok(()) };
    let crs = stated(source, holders, CRS);
    if !crs.map_or(Ok(false), |crs| add_entities(draft, &conversion, &crs))? {
        let reason = "stay only properties: no IfcMapConversion of the target can say the same";
        draft.adapted(conversion.instance.id(), "HasProperties", reason);
    }
    Ok(())
}

/// Adds nothing, and returns false, unless the sets say all that the entities need.
fn add_entities(
    draft: &mut MigrationDraft<'_>,
    conversion: &PropertySet<'_>,
    crs: &PropertySet<'_>,
) -> Result<bool> {
    let source = draft.source();
    let contexts = all(source, "IfcGeometricRepresentationContext");
    let main = contexts.filter(|it| !it.is_a("IfcGeometricRepresentationSubContext"));
    let context = main.min_by_key(|&it| text(it, "ContextType") != Some("Model"));
    let entity = if conversion.get("FactorX").is_some() {
        "IfcMapConversionScaled"
    } else {
        "IfcMapConversion"
    };
    let (Some(context), Some(mut conversion_values), Some(mut crs_values)) =
        (context, attributes(draft, entity, conversion), attributes(draft, "IfcProjectedCRS", crs))
    else {
        return Ok(false);
    };
    if let Some(name) = measure(crs, "MapUnit").and_then(|it| it.as_str()) {
        let Some(unit) = unit_named(draft, name)? else { return Ok(false) };
        crs_values.push(("MapUnit", OwnedValue::Reference(unit)));
    }
    let crs = draft.add("IfcProjectedCRS", &crs_values, REASON)?;
    let ends = [("SourceCRS", context.id()), ("TargetCRS", crs)];
    conversion_values.extend(ends.map(|(name, id)| (name, OwnedValue::Reference(id))));
    draft.add(entity, &conversion_values, REASON).map(|_| true)
}

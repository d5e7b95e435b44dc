//! The scale of a project's units.

use express_runtime::dictionary::Underlying;
use express_runtime::{Result, Schema, Store};

use crate::access::bad_value;
use crate::units::{Scale, Units};

/// The enumerations that say what a unit is for.
const UNIT_TYPES: [&str; 2] = ["IfcUnitEnum", "IfcDerivedUnitEnum"];

fn is_unit_type(schema: &Schema, name: &str) -> bool {
    UNIT_TYPES.iter().filter_map(|it| schema.find_type(it)).any(|id| {
        let Underlying::Enumeration(items) = schema.base(id) else { return false };
        items.iter().any(|&item| schema.item(item) == name)
    })
}

/// The project's unit for `unit_type`, such as `LENGTHUNIT`, in the units of SI that have no
/// prefix: metres, seconds, and so grams. `None` if the project has no such unit.
pub fn unit_scale(model: &Store, unit_type: &str) -> Result<Option<f64>> {
    if !is_unit_type(model.schema(), unit_type) {
        return Err(bad_value(format!("{unit_type:?} is no type of unit in this schema")));
    }
    let projects = entity!(IfcProject).find(model.schema());
    let projects = projects.map(|it| model.instances_by_entity(it, true)).unwrap_or_default();
    let units = projects.first().map(|&it| Units::assigned_by(it, &mut Vec::new()));
    let assigned = units.unwrap_or_default().assigned;
    let Some(&(_, unit)) = assigned.iter().find(|(kind, _)| *kind == unit_type) else {
        return Ok(None);
    };
    Ok(Some(Scale::in_grams(unit)?.map_or(1.0, |scale| scale.factor)))
}

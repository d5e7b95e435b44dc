//! IFC2X3 has no project library, so the values that were in a library's units must name them.

use std::collections::BTreeMap;

use express_diff::migrate::support::MigrationDraft;
use express_runtime::{Instance, OwnedValue};

use super::{Result, all, carried, is_unset, related};
use crate::units::{Scale, library_of, library_unit};
use crate::{Property, Units};

/// The attributes that lead from a definition to its sets, and on to their properties.
const DOWNWARDS: [&str; 6] = [
    "HasPropertySets",
    "IsDefinedBy",
    "RelatingPropertyDefinition",
    "HasProperties",
    "Quantities",
    "HasQuantities",
];

/// The sets and properties under `starts`, each with the library whose units hold for it, if any.
fn below<'m>(
    starts: impl Iterator<Item = Instance<'m>>,
) -> BTreeMap<Instance<'m>, Option<Instance<'m>>> {
    let mut open: Vec<_> = starts.map(|start| (start, None)).collect();
    let mut found = BTreeMap::new();
    while let Some((instance, above)) = open.pop() {
        let library = library_of(instance).or(above);
        if found.insert(instance, library).is_none() {
            let parts = DOWNWARDS.iter().flat_map(|attribute| related(instance, attribute));
            open.extend(parts.map(|part| (part, library)));
        }
    }
    found
}

pub(super) fn name_units(draft: &mut MigrationDraft<'_>) -> Result {
    let source = draft.source();
    if all(source, "IfcProjectLibrary").next().is_none() {
        return Ok(());
    }
    let inside = below(all(source, "IfcRoot").filter(|&it| library_of(it).is_some()));
    let outside = below(all(source, "IfcObjectDefinition").filter(|&it| library_of(it).is_none()));
    let of_project = Units::sound(source, &mut Vec::new());
    let scale = |unit| Scale::of(unit).ok().flatten();
    for (property, library) in inside {
        let (Some(library), Ok(value)) = (library, Property::new("", property).value()) else {
            continue;
        };
        let columns = value.columns();
        let names: &[&str] =
            if columns.len() == 2 { &["DefiningUnit", "DefinedUnit"] } else { &["Unit"] };
        for (&name, column) in names.iter().zip(columns) {
            let Some(measure) = column.first().filter(|it| it.own_unit().is_none()) else {
                continue;
            };
            let Some(unit) = library_unit(library, measure.type_name()) else { continue };
            let usual = of_project.for_type(measure.type_name());
            if usual.and_then(scale).is_some_and(|usual| scale(unit) == Some(usual)) {
                continue;
            }
            let is_shared = outside.get(&property) == Some(&None);
            if !is_shared
                && is_unset(draft, property.id(), name)
                && !carried(draft, [unit]).is_empty()
            {
                draft.set(property.id(), name, OwnedValue::Reference(unit.id()))?;
                draft.adapted(property.id(), name, "is that of the library that declared it");
            } else {
                draft.lost(
                    property,
                    name,
                    "it was that of a library, which the property cannot name",
                );
            }
        }
    }
    Ok(())
}

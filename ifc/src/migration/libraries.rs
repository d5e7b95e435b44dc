//! IFC2X3 has no project library, so the values that were in a library's units must name them.

use express_diff::migrate::support::MigrationDraft;
use express_runtime::OwnedValue;

use super::{Result, all, is_unset, related};
use crate::Property;
use crate::units::{library_of, library_unit};

/// The attributes that lead from a definition to its sets, and on to their properties.
const DOWNWARDS: [&str; 6] = [
    "HasPropertySets",
    "IsDefinedBy",
    "RelatingPropertyDefinition",
    "HasProperties",
    "Quantities",
    "HasQuantities",
];

pub(super) fn name_units(draft: &mut MigrationDraft<'_>) -> Result {
    let declared =
        all(draft.source(), "IfcRelDeclares").flat_map(|it| related(it, "RelatedDefinitions"));
    let mut open: Vec<_> = declared.filter_map(|it| Some((it, library_of(it)?))).collect();
    let mut seen = foldhash::HashSet::default();
    while let Some((instance, library)) = open.pop() {
        if !seen.insert(instance) {
            continue;
        }
        let below = DOWNWARDS.iter().flat_map(|attribute| related(instance, attribute));
        open.extend(below.map(|it| (it, library_of(it).unwrap_or(library))));
        let Ok(value) = Property::new("", instance).value() else { continue };
        let columns = value.columns();
        let attributes: &[&str] =
            if columns.len() == 2 { &["DefiningUnit", "DefinedUnit"] } else { &["Unit"] };
        for (&attribute, column) in attributes.iter().zip(columns) {
            let unit =
                column.first().and_then(|measure| library_unit(library, measure.type_name()));
            if let Some(unit) = unit.and_then(|unit| Some(draft.model().instance(unit.id())?.id()))
                && is_unset(draft, instance.id(), attribute)
            {
                draft.set(instance.id(), attribute, OwnedValue::Reference(unit))?;
                draft.adapted(instance.id(), attribute, "is that of the library that declared it");
            }
        }
    }
    Ok(())
}

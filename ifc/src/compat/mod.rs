//! Answers in the form that IfcOpenShell's helpers give them, for scripts that were written for it.
//!
//! [`Element`](crate::Element) is stricter: it has an error for a damaged or ambiguous relationship.
//! Here what is damaged is passed over, and of several relationships the one with the lowest id counts.

mod copy;
mod sets;
mod structure;
mod units;

use express_runtime::Schema;

pub use crate::frame::placement_matrix;
pub use copy::add;
pub use sets::{Answer, SetQuery};
pub use structure::{
    aggregate, container, decomposition, material, materials, predefined_type, type_of,
};
pub use units::unit_scale;

/// The schema of a new model, where a script names none.
pub const USUAL_SCHEMA: &str = "IFC4";

/// A schema's name without its addendum and corrigendum: `IFC4X3` for `IFC4X3_ADD2`.
pub fn release_name(schema: &Schema) -> &'static str {
    match schema.name().split_once('_') {
        Some((release, _)) if version(schema).is_some() => release,
        _ => schema.name(),
    }
}

/// The numbers of a release, its minor release, its addendum and its corrigendum.
pub fn version(schema: &Schema) -> Option<[u32; 4]> {
    version_in(schema.name())
}

/// As [`version`], from the schema's name.
pub fn version_in(name: &str) -> Option<[u32; 4]> {
    let mut words = name.strip_prefix("IFC")?.split('_');
    let release = words.next()?;
    let (major, minor) = release.split_once('X').unwrap_or((release, "0"));
    let after = |mark| words.clone().find_map(|word| word.strip_prefix(mark)?.parse().ok());
    let [addendum, corrigendum] = ["ADD", "TC"].map(|mark| after(mark).unwrap_or(0));
    Some([major.parse().ok()?, minor.parse().ok()?, addendum, corrigendum])
}

/// The name of the schema that has this [`version`].
pub fn schema_of_version([major, minor, addendum, corrigendum]: [u32; 4]) -> String {
    let parts = [("X", minor), ("_ADD", addendum), ("_TC", corrigendum)];
    let parts = parts.iter().filter(|(_, number)| *number > 0);
    parts.fold(format!("IFC{major}"), |name, (mark, number)| format!("{name}{mark}{number}"))
}

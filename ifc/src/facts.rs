//! What the toolkit has to know of IFC, so that IFC's names stand only in this crate.

use express_runtime::{Finding, Instance, Schema};

use crate::access::Access;
pub use crate::global_id::is_global_id;
pub use crate::property::{Values, all_values, shown_names};

/// The lock's name for the concept templates that the documentation pages refer to.
pub const PINNED_CONCEPT_TEMPLATES: &str = "ifc4-concepts";

/// The name by which a file of rules refers to whichever version of IFC the model has.
pub const ANY_VERSION: &str = "IFC";

/// Whether `schema` is a version of IFC.
pub fn is_ifc(schema: &Schema) -> bool {
    schema.find_entity("IfcPropertySet").is_some()
}

/// The GlobalId of `instance` as the file has it, even if it encodes no UUID.
pub fn global_id_text(instance: Instance<'_>) -> Option<&str> {
    instance.text(attribute!(IfcRoot.GlobalId))
}

/// The GlobalId and the Name of the instance that `finding` is about. One that it lacks is empty.
pub fn global_id_and_name(finding: &Finding) -> [&str; 2] {
    ["GlobalId", "Name"].map(|wanted| {
        let mut identity = finding.identity.iter();
        identity.find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map_or("", |(_, value)| value)
    })
}

/// Whether `name` begins as the names in IFC's schemas do, in any letter case.
pub fn looks_like_declaration(name: &str) -> bool {
    name.to_ascii_lowercase().starts_with("ifc")
}

/// Whether `name` begins as the names of the standard sets do, in any letter case.
pub fn looks_like_standard_set(name: &str) -> bool {
    ["pset_", "qto_"].iter().any(|prefix| name.to_ascii_lowercase().starts_with(prefix))
}

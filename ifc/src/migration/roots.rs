//! Adds instances of IfcRoot.

use express_diff::migrate::support::MigrationDraft;
use express_runtime::{OwnedValue, Value};
use sha2::{Digest, Sha256};

use super::{Result, attributes};
use crate::access::existing;
use crate::{GlobalId, GlobalIds};

/// The same `seed` gives the same GlobalId, so a migration can be repeated.
fn global_id(seed: &str) -> String {
    let hash = Sha256::digest(seed);
    let bytes = std::array::from_fn(|at| hash[at]);
    GlobalId::from(uuid::Builder::from_custom_bytes(bytes).into_uuid()).to_string()
}

/// Adds an instance of `entity` on behalf of `#owner`, with that one's OwnerHistory.
pub(super) fn add(
    draft: &mut MigrationDraft<'_>,
    owner: u64,
    entity: &str,
    mut values: Vec<(&str, OwnedValue)>,
    reason: &str,
) -> Result<u64> {
    let owner_id = draft.get(owner, "GlobalId").unwrap_or(Value::Unset);
    let mut seed = format!("{owner_id} {owner} {entity} {}", draft.model().len());
    // After a removal the model has a length that it had before.
    while draft.model().by_global_id(&global_id(&seed)).is_some() {
        seed.push('+');
    }
    values.push(("GlobalId", global_id(&seed).into()));
    if let Some(history) = draft.get(owner, "OwnerHistory") {
        values.push(("OwnerHistory", history.to_owned_value()));
    }
    draft.add(entity, &values, reason)
}

/// As [`add`], with the Name and Description of `#original` too.
pub(super) fn add_like(
    draft: &mut MigrationDraft<'_>,
    original: u64,
    entity: &str,
    mut values: Vec<(&str, OwnedValue)>,
    reason: &str,
) -> Result<u64> {
    for name in ["Name", "Description"] {
        values.extend(draft.get(original, name).map(|value| (name, value.to_owned_value())));
    }
    add(draft, original, entity, values, reason)
}

/// Adds a copy of `#original` with a GlobalId of its own, and with `values` in the place of its own.
pub(super) fn copy(
    draft: &mut MigrationDraft<'_>,
    original: u64,
    mut values: Vec<(&str, OwnedValue)>,
    reason: &str,
) -> Result<u64> {
    let instance = existing(draft.model(), original)?;
    let own = attributes(instance).zip(instance.values()).filter(|(it, _)| it.name != "GlobalId");
    values.extend(own.map(|(attribute, value)| (attribute.name, value.to_owned_value())));
    let entity = instance.entity_name().into_owned();
    add(draft, original, &entity, values, reason)
}

pub(super) fn references(ids: impl IntoIterator<Item = u64>) -> OwnedValue {
    OwnedValue::List(ids.into_iter().map(OwnedValue::Reference).collect())
}

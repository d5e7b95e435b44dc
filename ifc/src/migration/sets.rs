//! Property sets that must be given in another way: grouped, overridden or shared.

use std::collections::HashSet;

use express_diff::migrate::support::{Leftover, MigrationDraft};
use express_runtime::{Instance, OwnedValue, Value};

use super::roots::{self, references};
use super::{Result, carried, ids_in, instances_in, one, related, text};
use crate::access::{Access, untyped};
use crate::relation::DEFINES;

const SET: &str = "RelatingPropertyDefinition";

/// The property sets of an object or a type, in the order of their ids.
pub(super) fn property_sets(owner: Instance<'_>) -> Vec<Instance<'_>> {
    let mut sets = related(owner, "HasPropertySets");
    sets.extend(related(owner, "IsDefinedBy").into_iter().flat_map(|it| related(it, SET)));
    sets.retain(|set| set.is_a("IfcPropertySet"));
    sets.sort_by_key(|set| set.id());
    sets.dedup();
    sets
}

/// Adds a property set for `#owner`, an object or a type.
pub(super) fn add(
    draft: &mut MigrationDraft<'_>,
    owner: u64,
    name: OwnedValue,
    properties: Vec<u64>,
    reason: &str,
) -> Result {
    let values = vec![("Name", name), ("HasProperties", references(properties))];
    let set = roots::add(draft, owner, "IfcPropertySet", values, reason)?;
    give(draft, &[owner], set, reason)
}

/// Gives a new set to `owners`, of which there is at least one.
pub(super) fn give(
    draft: &mut MigrationDraft<'_>,
    owners: &[u64],
    set: u64,
    reason: &str,
) -> Result {
    let is_type = |id: &u64| draft.model().instance(*id).is_some_and(|it| it.is_a("IfcTypeObject"));
    let (types, objects): (Vec<u64>, Vec<u64>) = owners.iter().copied().partition(is_type);
    for ty in types {
        append(draft, ty, "HasPropertySets", vec![set])?;
        draft.adapted(ty, "HasPropertySets", &format!("gains a set that {reason}"));
    }
    if !objects.is_empty() {
        let values =
            vec![("RelatedObjects", references(objects)), (SET, OwnedValue::Reference(set))];
        roots::add(draft, owners[0], "IfcRelDefinesByProperties", values, reason)?;
    }
    Ok(())
}

/// Adds references to an aggregate of `#id`.
pub(super) fn append(
    draft: &mut MigrationDraft<'_>,
    id: u64,
    attribute: &str,
    ids: Vec<u64>,
) -> Result {
    let mut members = match draft.get(id, attribute).map(Value::to_owned_value) {
        Some(OwnedValue::List(members)) => members,
        _ => Vec::new(),
    };
    members.extend(ids.into_iter().map(OwnedValue::Reference));
    draft.set(id, attribute, OwnedValue::List(members))
}

/// Takes `#object` out of a relationship, and returns how many are left. With none, that is removed.
pub(super) fn leave_relationship(
    draft: &mut MigrationDraft<'_>,
    id: u64,
    object: u64,
) -> Result<usize> {
    let left = draft.remove_member(id, "RelatedObjects", object)?;
    if left == 0 {
        draft.remove(&[id], "is left out: it has nothing left to relate")?;
    }
    Ok(left)
}

pub(super) fn take_away(
    draft: &mut MigrationDraft<'_>,
    owner: u64,
    set: u64,
    reason: &str,
) -> Result {
    let [Some(instance), Some(definition)] = [owner, set].map(|id| draft.model().instance(id))
    else {
        return Ok(());
    };
    if instance.is_a("IfcTypeObject") {
        draft.adapted(owner, "HasPropertySets", reason);
        return draft.remove_member(owner, "HasPropertySets", set).map(drop);
    }
    // An owner may have very many relationships, and so may a set, though that is rare.
    let mut relations: Vec<_> = definition.users(DEFINES.parent).take(2).collect();
    if relations.len() > 1 {
        relations =
            instance.users(DEFINES.children).filter(|&it| ids_in(it, SET) == [set]).collect();
    }
    let lengths =
        relations.iter().filter_map(|it| Some((it.id(), it.list(DEFINES.children).ok()?.len())));
    for (relation, before) in lengths.collect::<Vec<_>>() {
        if leave_relationship(draft, relation, owner)? < before {
            draft.adapted(relation, "RelatedObjects", reason);
        }
    }
    Ok(())
}

/// IFC2X3 lets only one relationship give a set, and only one type have it. The others get copies.
pub(super) fn unshare(draft: &mut MigrationDraft<'_>, id: u64) -> Result {
    let Some(set) = draft.model().instance(id) else { return Ok(()) };
    let (relations, types) = (ids_in(set, "PropertyDefinitionOf"), ids_in(set, "DefinesType"));
    let reason = "is a copy, since IFC2X3 does not share it";
    for &relation in relations.iter().skip(1) {
        let copy = roots::copy(draft, id, Vec::new(), reason)?;
        draft.set(relation, SET, OwnedValue::Reference(copy))?;
        draft.adapted(relation, SET, reason);
    }
    for &ty in types.iter().skip(1) {
        let copy = roots::copy(draft, id, Vec::new(), reason)?;
        give(draft, &[ty], copy, reason)?;
        draft.remove_member(ty, "HasPropertySets", id)?;
    }
    Ok(())
}

/// IFC2X3 needs a relationship for each of the sets that a later version gives as a group.
pub(super) fn ungroup<'s>(
    draft: &mut MigrationDraft<'s>,
    leftover: &Leftover<'s>,
) -> Result<Option<String>> {
    let id = leftover.owner.id();
    let sets = carried(draft, instances_in(leftover.value));
    let objects = draft.get(id, "RelatedObjects").map(Value::to_owned_value);
    let (Some((&first, others)), Some(objects)) = (sets.split_first(), objects) else {
        return Ok(None);
    };
    if matches!(untyped(leftover.value), Value::List(group) if group.len() > sets.len()) {
        draft.lost(leftover.owner, SET, "a member: it is no set that the result has");
    }
    draft.set(id, SET, OwnedValue::Reference(first))?;
    for &set in others {
        let values = vec![("RelatedObjects", objects.clone()), (SET, OwnedValue::Reference(set))];
        roots::add_like(
            draft,
            id,
            "IfcRelDefinesByProperties",
            values,
            "gives one set of a group",
        )?;
    }
    Ok(Some(
        "gives the first set of its group; the others get relationships of their own".to_owned(),
    ))
}

/// Only IFC2X3 lets one object override properties of a shared set. It gets a set of its own.
pub(super) fn apply_overrides(
    draft: &mut MigrationDraft<'_>,
    leftover: &Leftover<'_>,
) -> Result<Option<String>> {
    let id = leftover.owner.id();
    let Some(shared) = one(leftover.owner, SET).filter(|it| it.is_a("IfcPropertySet")) else {
        return Ok(None);
    };
    let overriding = instances_in(leftover.value);
    let names: HashSet<_> = overriding.iter().map(|&it| text(it, "Name")).collect();
    let mut properties = related(shared, "HasProperties");
    properties.retain(|&it| !names.contains(&text(it, "Name")));
    let properties = carried(draft, [properties, overriding].concat());
    if properties.is_empty() || draft.model().instance(shared.id()).is_none() {
        return Ok(None);
    }
    let values = vec![("HasProperties", references(properties))];
    let reason = "has the values that overrode those of a shared set";
    let own = roots::copy(draft, shared.id(), values, reason)?;
    draft.set(id, SET, OwnedValue::Reference(own))?;
    draft.adapted(id, SET, "is a set of the object's own");
    for object in ids_in(leftover.owner, "RelatedObjects") {
        take_away(draft, object, shared.id(), "loses an object that has a set of its own")?;
    }
    Ok(Some("go into a set of the object's own".to_owned()))
}

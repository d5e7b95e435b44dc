//! Changing the values of one owner, and of no other that shares its sets or their properties.

use express_runtime::{Instance, OwnedValue, Result, Store, Value};
use foldhash::HashSet;

use super::gather::{apply_overrides, own_definitions};
use super::{NewValue, PropertySet, RESOURCE_OWNERS, TYPE_SETS};
use super::{members_attribute, set_name};
use crate::access::{Access, existing, fits, strictly, targets};
use crate::edit::draft::{InstanceDraft, references};
use crate::edit::relate::{add_relationship, discard, drop_members, ids};
use crate::names::Attribute;
use crate::relation::DEFINES;
use crate::{Element, GlobalId};

/// A property's name with its new value, or with `None` to remove it.
pub type Change<'c> = (&'c str, Option<NewValue>);

/// One of the owner's own sets, as it is before the change.
struct Existing {
    id: u64,
    members: &'static Attribute,
    /// The properties that no change names, and the others.
    kept: Vec<u64>,
    dropped: Vec<u64>,
    is_shared: bool,
}

pub fn change(store: &mut Store, owner: u64, set: &str, changes: &[Change<'_>]) -> Result<()> {
    let instance = existing(store, owner)?;
    let given = || changes.iter().filter_map(|(name, value)| Some((*name, value.as_ref()?)));
    let is_quantity = given().next().map(|(_, value)| value.kind().is_quantity());
    let mut drafts = Vec::new();
    for (name, value) in given() {
        let in_place = |error| instance.bad(format!("{set}.{name}: {error}"));
        let draft = value.draft(store, name, 0).map_err(in_place)?;
        draft.check(store.schema()).map_err(in_place)?;
        drafts.push(draft);
    }
    let mut sets = own_sets(instance, set, changes, is_quantity)?;
    let is_there = |(name, _): &Change<'_>| matches!(instance.property(set, name), Ok(Some(_)));
    let has_effect = is_quantity.is_some() || changes.iter().any(is_there);
    if has_effect && settle_overrides(store, owner, set)? {
        sets = own_sets(existing(store, owner)?, set, changes, is_quantity)?;
    }
    // Of several sets with one name, the last takes the new values.
    let Some(last) = sets.pop() else {
        return match is_quantity {
            Some(is_quantity) => add_set(store, owner, set, is_quantity, drafts),
            None => Ok(()),
        };
    };
    let added = drafts.iter().map(|draft| draft.insert(store)).collect::<Result<Vec<u64>>>()?;
    for earlier in sets {
        update(store, owner, earlier, &[])?;
    }
    update(store, owner, last, &added)
}

fn own_sets(
    owner: Instance<'_>,
    name: &str,
    changes: &[Change<'_>],
    is_quantity: Option<bool>,
) -> Result<Vec<Existing>> {
    let changed: HashSet<&str> = changes.iter().map(|(name, _)| *name).collect();
    let definitions = strictly(|faults| own_definitions(owner, faults))?;
    let mut definitions: Vec<Instance<'_>> = definitions.iter().map(|it| it.set).collect();
    let mut seen = HashSet::default();
    definitions.retain(|definition| set_name(*definition) == name && seen.insert(*definition));
    let mut sets = Vec::new();
    for definition in definitions {
        let Some(members) = members_attribute(definition) else {
            return Err(definition.bad("a predefined set is changed through its attributes"));
        };
        let set = strictly(|faults| PropertySet::read(definition, faults))?;
        if is_quantity.is_some_and(|is_quantity| is_quantity != set.is_quantity_set()) {
            return Err(definition.bad("a set cannot mix properties and quantities"));
        }
        let mut kept = Vec::new();
        let mut dropped = Vec::new();
        for property in &set.properties {
            let list = if changed.contains(property.name) { &mut dropped } else { &mut kept };
            list.push(property.instance.id());
        }
        let is_shared = has_other_owner(definition, owner)?;
        sets.push(Existing { id: definition.id(), members, kept, dropped, is_shared });
    }
    Ok(sets)
}

/// Where IFC2X3's overrides stand over the owner's set called `name`, gives the owner a plain set
/// of the values that hold, since the overrides would hide a change. Returns whether there were any.
fn settle_overrides(store: &mut Store, owner: u64, name: &str) -> Result<bool> {
    let mut settled = Vec::new();
    for definition in own_definitions(existing(store, owner)?, &mut Vec::new()) {
        let (set, overrides) = (definition.set, definition.overrides());
        let Some(relationship) = overrides.filter(|_| set_name(set) == name) else { continue };
        let Some(members) = members_attribute(set) else { continue };
        let mut holding = strictly(|faults| PropertySet::read(set, faults))?.properties;
        strictly(|faults| apply_overrides(&mut holding, relationship, faults))?;
        let holding = holding.iter().map(|property| property.instance.id());
        let own = InstanceDraft::like(set).with("GlobalId", GlobalId::random());
        settled.push((set.id(), own.with(members.name, references(holding))));
    }
    for (old, own) in &settled {
        let own = own.insert(store)?;
        take_away(store, owner, *old)?;
        give(store, owner, own)?;
        discard_unused(store, vec![*old])?;
    }
    Ok(!settled.is_empty())
}

fn has_other_owner(set: Instance<'_>, owner: Instance<'_>) -> Result<bool> {
    for relationship in set.users(DEFINES.parent) {
        let is_owner = |member| matches!(member, Value::Instance(it) if it == owner);
        if !relationship.list(DEFINES.children)?.iter().all(is_owner) {
            return Ok(true);
        }
    }
    Ok(set.users(TYPE_SETS).any(|type_object| type_object != owner))
}

fn update(store: &mut Store, owner: u64, set: Existing, added: &[u64]) -> Result<()> {
    if set.dropped.is_empty() && added.is_empty() {
        return Ok(());
    }
    let members = [&set.kept, added].concat();
    if members.is_empty() {
        take_away(store, owner, set.id)?;
        return discard_unused(store, vec![set.id]);
    }
    if !set.is_shared {
        store.set(set.id, set.members.name, references(members))?;
        return discard_unused(store, set.dropped);
    }
    let own = InstanceDraft::like(existing(store, set.id)?)
        .with("GlobalId", GlobalId::random())
        .with(set.members.name, references(members));
    let own = own.insert(store)?;
    take_away(store, owner, set.id)?;
    give(store, owner, own)
}

fn add_set(
    store: &mut Store,
    owner: u64,
    name: &str,
    is_quantity: bool,
    members: Vec<InstanceDraft>,
) -> Result<()> {
    let instance = existing(store, owner)?;
    let role = RESOURCE_OWNERS.iter().find(|role| fits(role, instance));
    if let Some(role) = role.filter(|_| !is_quantity) {
        let is_old_form = role.entity == RESOURCE_OWNERS[0].entity;
        let list = if is_old_form { "ExtendedProperties" } else { "Properties" };
        let set =
            InstanceDraft::new(role.entity).with("Name", name).with_reference(role.name, owner);
        return set.with_all(list, members).insert(store).map(drop);
    }
    if !instance.has(TYPE_SETS) && !fits(DEFINES.children, instance) {
        return Err(instance.bad(format!("it cannot have the set {name}")));
    }
    let set = if is_quantity {
        let method =
            if name.starts_with("Qto_") { "BaseQuantities".into() } else { OwnedValue::Unset };
        InstanceDraft::root(store, "IfcElementQuantity", Some(owner))?
            .with("MethodOfMeasurement", method)
            .with_all("Quantities", members)
    } else {
        InstanceDraft::root(store, "IfcPropertySet", Some(owner))?
            .with_all("HasProperties", members)
    };
    let set = set.with("Name", name).insert(store)?;
    give(store, owner, set)
}

fn give(store: &mut Store, owner: u64, set: u64) -> Result<()> {
    let instance = existing(store, owner)?;
    if !instance.has(TYPE_SETS) {
        return add_relationship(store, &DEFINES, set, &[owner]);
    }
    let mut sets = ids(instance.many(TYPE_SETS)?);
    sets.push(set);
    store.set(owner, TYPE_SETS.name, references(sets))
}

/// One relationship may give several sets, and the owner keeps the others.
fn take_away(store: &mut Store, owner: u64, set: u64) -> Result<()> {
    let instance = existing(store, owner)?;
    let mut own = ids(instance.many(TYPE_SETS)?);
    let mut relationships = Vec::new();
    for relationship in instance.users(DEFINES.children) {
        let given = ids(relationship.many(DEFINES.parent)?);
        if given.contains(&set) {
            relationships.push((relationship.id(), given));
        }
    }
    if own.contains(&set) {
        own.retain(|&id| id != set);
        let own = if own.is_empty() { OwnedValue::Unset } else { references(own) };
        store.set(owner, TYPE_SETS.name, own)?;
    }
    for (relationship, given) in relationships {
        drop_members(store, relationship, DEFINES.children, &[owner])?;
        for other in given.into_iter().filter(|&other| other != set) {
            give(store, owner, other)?;
        }
    }
    Ok(())
}

/// Removes the sets and properties among `open` that have no owner left, and then their parts.
fn discard_unused(store: &mut Store, mut open: Vec<u64>) -> Result<()> {
    let parts =
        [entity!(IfcProperty), entity!(IfcPhysicalQuantity), entity!(IfcPropertyEnumeration)];
    while let Some(id) = open.pop() {
        let Some(instance) = store.instance(id) else { continue };
        let is_used = match members_attribute(instance) {
            Some(_) => {
                instance.users(DEFINES.parent).chain(instance.users(TYPE_SETS)).next().is_some()
            }
            None => instance.each_referrer().next().is_some(),
        };
        if !is_used {
            let own = targets(instance).0.into_iter().filter(|target| target.is_of_any(&parts));
            open.extend(own.map(Instance::id));
            discard(store, id)?;
        }
    }
    Ok(())
}

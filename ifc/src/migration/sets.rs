//! Property sets that must be given in another way: grouped, overridden, or under one name twice.

use std::collections::{BTreeMap, HashMap, HashSet};

use express_diff::migrate::support::{Leftover, MigrationDraft};
use express_runtime::{Instance, OwnedValue, Value};

use super::roots::{self, references};
use super::{Result, carried, ids_in, instances_in, one, related, text};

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

/// Adds a property set for `owners`, which are objects or types, and returns its id.
pub(super) fn add(
    draft: &mut MigrationDraft<'_>,
    owners: &[u64],
    name: OwnedValue,
    properties: Vec<u64>,
    reason: &str,
) -> Result<u64> {
    let values = vec![("Name", name), ("HasProperties", references(properties))];
    let set = roots::add(draft, owners[0], "IfcPropertySet", values, reason)?;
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
    Ok(set)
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

/// Takes `#object` out of a relationship, and removes that if it relates nothing else.
pub(super) fn leave_relationship(draft: &mut MigrationDraft<'_>, id: u64, object: u64) -> Result {
    match draft.remove_member(id, "RelatedObjects", object)? {
        0 => draft.remove(&[id], "is left out: it has nothing left to relate"),
        _ => Ok(()),
    }
}

fn take_away(draft: &mut MigrationDraft<'_>, owner: u64, set: u64, reason: &str) -> Result {
    let Some(instance) = draft.model().instance(owner) else { return Ok(()) };
    let gives_it = |relation: &Instance<'_>| ids_in(*relation, SET) == [set];
    let relations = related(instance, "IsDefinedBy").into_iter().filter(gives_it);
    let relations: Vec<u64> = relations.map(Instance::id).collect();
    if ids_in(instance, "HasPropertySets").contains(&set) {
        draft.remove_member(owner, "HasPropertySets", set)?;
        draft.adapted(owner, "HasPropertySets", reason);
    }
    for relation in relations {
        draft.adapted(relation, "RelatedObjects", reason);
        leave_relationship(draft, relation, owner)?;
    }
    Ok(())
}

/// IFC2X3 needs a relationship for each of the sets that a later version gives as a group.
pub(super) fn ungroup(
    draft: &mut MigrationDraft<'_>,
    leftover: &Leftover<'_>,
) -> Result<Option<String>> {
    let id = leftover.owner.id();
    let sets = carried(draft, instances_in(leftover.value));
    let objects = draft.get(id, "RelatedObjects").map(Value::to_owned_value);
    let (Some((&first, others)), Some(objects)) = (sets.split_first(), objects) else {
        return Ok(None);
    };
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
    let own = roots::add_like(draft, shared.id(), "IfcPropertySet", values, reason)?;
    draft.set(id, SET, OwnedValue::Reference(own))?;
    draft.adapted(id, SET, "is a set of the object's own");
    for object in ids_in(leftover.owner, "RelatedObjects") {
        take_away(draft, object, shared.id(), "loses an object that has a set of its own")?;
    }
    Ok(Some("go into a set of the object's own".to_owned()))
}

/// Gives each of `owners` only one set of each name. Sets that agree are joined, and so keep their
/// name. Others that share such a set, and have no namesake of it, keep it as it is.
pub(super) fn make_names_unique(
    draft: &mut MigrationDraft<'_>,
    owners: impl Iterator<Item = u64>,
) -> Result {
    let mut groups: BTreeMap<Vec<u64>, Vec<u64>> = BTreeMap::new();
    for owner in owners.filter_map(|id| draft.model().instance(id)) {
        let mut by_name: HashMap<&str, Vec<u64>> = HashMap::new();
        for set in property_sets(owner) {
            text(set, "Name")
                .into_iter()
                .for_each(|name| by_name.entry(name).or_default().push(set.id()));
        }
        for namesakes in by_name.into_values().filter(|sets| sets.len() > 1) {
            groups.entry(namesakes).or_default().push(owner.id());
        }
    }
    groups.iter().try_for_each(|(namesakes, owners)| resolve(draft, namesakes, owners))
}

/// What is to become of several sets of one name.
#[derive(Default)]
struct Resolution {
    /// The properties that the first set gains.
    gained: Vec<u64>,
    joined: Vec<u64>,
    /// The sets that give a property another value than an earlier one does.
    renamed: Vec<u64>,
}

fn resolution<'m>(namesakes: impl Iterator<Item = Instance<'m>>) -> Resolution {
    let content = |it: Instance<'m>| {
        (it.entity_name(), it.values().map(Value::to_owned_value).collect::<Vec<_>>())
    };
    let mut resolution = Resolution::default();
    let mut known: HashMap<Option<&str>, Instance<'_>> = HashMap::new();
    for (at, set) in namesakes.enumerate() {
        let properties = related(set, "HasProperties");
        let differs = |&it: &Instance<'m>| {
            known.get(&text(it, "Name")).is_some_and(|&known| content(known) != content(it))
        };
        if properties.iter().any(differs) {
            resolution.renamed.push(set.id());
            continue;
        }
        let new = properties.into_iter().filter(|&it| known.insert(text(it, "Name"), it).is_none());
        let new: Vec<u64> = new.map(Instance::id).collect();
        if at > 0 {
            resolution.gained.extend(new);
            resolution.joined.push(set.id());
        }
    }
    resolution
}

fn resolve(draft: &mut MigrationDraft<'_>, namesakes: &[u64], owners: &[u64]) -> Result {
    let Resolution { gained, joined, renamed } =
        resolution(namesakes.iter().filter_map(|&id| draft.model().instance(id)));
    if !gained.is_empty() {
        let set = unshared(draft, namesakes[0], owners)?;
        append(draft, set, "HasProperties", gained)?;
        draft.adapted(set, "HasProperties", "gains those of another set of the same name");
    }
    for set in joined {
        for &owner in owners {
            take_away(draft, owner, set, "changes, since two sets of one name are joined")?;
        }
        if draft.model().instance(set).is_some_and(|it| it.each_referrer().next().is_none()) {
            draft.remove(&[set], "is joined to another set of the same name")?;
        }
    }
    for set in renamed {
        let own = unshared(draft, set, owners)?;
        super::repairs::make_name_unique(draft, own)?;
    }
    Ok(())
}

/// `#set` if only `owners` have it, and otherwise a copy that takes its place for them.
fn unshared(draft: &mut MigrationDraft<'_>, set: u64, owners: &[u64]) -> Result<u64> {
    let Some(instance) = draft.model().instance(set) else { return Ok(set) };
    let objects = |relation: Instance<'_>| match relation.get("RelatedObjects") {
        Ok(Value::List(objects)) => objects.len(),
        _ => 0,
    };
    let of_objects: usize = related(instance, "DefinesOccurrence").into_iter().map(objects).sum();
    if of_objects + related(instance, "DefinesType").len() <= owners.len() {
        return Ok(set);
    }
    let name = text(instance, "Name").unwrap_or_default().into();
    let properties = ids_in(instance, "HasProperties");
    let copy = add(draft, owners, name, properties, "is a copy of a shared set, to be changed")?;
    for &owner in owners {
        take_away(draft, owner, set, "changes, since a copy takes the place of a shared set")?;
    }
    Ok(copy)
}

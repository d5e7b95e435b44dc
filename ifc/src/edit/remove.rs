//! Removing an element with all that is its own.

use express_runtime::support::find_unused;
use express_runtime::{IfInvalid, Instance, Result, Store, Value};
use foldhash::HashSet;

use super::ownership::{LAYER_ITEMS, attachments, is_of_library};
use super::placement::{Move, PLACEMENT};
use crate::access::{Access, existing, targets};
use crate::frame::RELATIVE_TO;
use crate::relation::{self, ADHERES, AGGREGATES, CONNECTS_PORT, CONTAINS, NESTS, PROJECTS, VOIDS};

pub fn element(store: &mut Store, id: u64) -> Result<Vec<u64>> {
    let root = existing(store, id)?;
    if !root.is_of(entity!(IfcObjectDefinition)) {
        return Err(root.bad("it is no object or type; `remove_deep` removes other instances"));
    }
    let owned = [&CONTAINS, &AGGREGATES, &NESTS, &VOIDS, &PROJECTS, &ADHERES, &CONNECTS_PORT];
    let members = relation::subtree(root, &owned)?;
    let moves = moves_of_survivors(&members)?;
    let members: Vec<u64> = members.into_iter().map(Instance::id).collect();
    let mut removed = Vec::new();
    for change in moves {
        removed.extend(change.apply(store)?);
    }
    let members: HashSet<_> = members.iter().filter_map(|&id| store.instance(id)).collect();
    let mut doomed = members.clone();
    doomed.extend(emptied_relationships(&members));
    doomed.extend(only_used_by(&doomed));
    let doomed: Vec<u64> = doomed.into_iter().map(Instance::id).collect();
    removed.extend(store.remove_deep_except(&doomed, IfInvalid::Remove, |_| true)?);
    removed.sort_unstable();
    Ok(removed)
}

/// A door is placed relative to its opening, and must not move when that is removed.
fn moves_of_survivors(members: &[Instance<'_>]) -> Result<Vec<Move>> {
    let is_member: HashSet<_> = members.iter().copied().collect();
    let mut leaving = HashSet::default();
    for member in members {
        if let Value::Instance(placement) = member.raw(PLACEMENT)
            && placement.has(RELATIVE_TO)
            && placement.users(PLACEMENT).all(|product| is_member.contains(&product))
        {
            leaving.insert(placement);
        }
    }
    let inner = leaving.iter().flat_map(|placement| placement.users(RELATIVE_TO));
    let mut staying: Vec<_> = inner.filter(|inner| !leaving.contains(inner)).collect();
    staying.sort_unstable();
    staying.into_iter().map(|placement| Move::past(placement, &leaving)).collect()
}

/// The relationships in which a mandatory attribute holds nothing but `members`.
fn emptied_relationships<'m>(members: &HashSet<Instance<'m>>) -> HashSet<Instance<'m>> {
    let is_member = |value| matches!(value, Value::Instance(it) if members.contains(&it));
    let is_lost = |value: Value<'m>| match value {
        Value::List(list) => !list.is_empty() && list.iter().all(is_member),
        other => is_member(other),
    };
    let mut relationships: HashSet<_> = members.iter().flat_map(|it| it.each_referrer()).collect();
    relationships.retain(|relationship| {
        let is_mandatory = |slot| !relationship.schema().attribute(slot).optional;
        let mut attributes = relationship.layout().1.iter().zip(relationship.values());
        relationship.is_of(entity!(IfcRelationship))
            && attributes.any(|(&slot, value)| is_mandatory(slot) && is_lost(value))
    });
    relationships
}

/// What `instance` keeps in the model.
fn dependents(instance: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    targets(instance).0.into_iter().chain(attachments(instance))
}

/// Whether `user` only says something about `used`, and so is no reason to keep it.
fn only_describes(user: Instance<'_>, used: Instance<'_>) -> bool {
    let of_sets = [entity!(IfcRelDefinesByTemplate), entity!(IfcRelAssociates)];
    user.has(LAYER_ITEMS)
        || (used.is_of(entity!(IfcPropertySetDefinition)) && user.is_of_any(&of_sets))
}

/// What `doomed` needs at any depth, and nothing else does.
fn only_used_by<'m>(doomed: &HashSet<Instance<'m>>) -> HashSet<Instance<'m>> {
    let may_go = |instance: Instance<'m>| {
        !doomed.contains(&instance)
            && !is_of_library(instance)
            && !instance.is_of(entity!(IfcRelationship))
    };
    let users = |used: Instance<'m>| {
        used.each_referrer()
            .filter(move |user| !doomed.contains(user) && !only_describes(*user, used))
    };
    find_unused(doomed.iter().copied(), dependents, may_go, users)
}

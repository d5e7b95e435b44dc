//! Giving elements another parent in a relationship.

use std::collections::BTreeMap;

use express_runtime::{IfInvalid, Instance, OwnedValue, Result, Store, Value};
use foldhash::HashSet;

use super::draft::{InstanceDraft, references};
use crate::access::{Access, existing, fits};
use crate::names::Attribute;
use crate::relation::{self, AGGREGATES, CONNECTS_PORT, CONTAINS, NESTS, Relation, TREE};

pub fn ids(instances: Vec<Instance<'_>>) -> Vec<u64> {
    instances.into_iter().map(Instance::id).collect()
}

fn holds_many(store: &Store, attribute: &Attribute) -> bool {
    let schema = store.schema();
    let declared = attribute.find(schema).map(|(_, id)| &schema.attribute(id).ty);
    declared.is_some_and(|declared| schema.as_aggregate(declared).is_some())
}

/// Makes `parent` the only one that each of `children` has in `relation`; `None` leaves them none.
pub fn set_parent(
    store: &mut Store,
    relation: &'static Relation,
    children: &[u64],
    parent: Option<u64>,
) -> Result<()> {
    let mut moving = HashSet::default();
    let children: Vec<u64> = children.iter().copied().filter(|&id| moving.insert(id)).collect();
    let parent = parent.map(|id| existing(store, id)).transpose()?;
    let mut leaving = BTreeMap::new();
    for &child in &children {
        let instance = existing(store, child)?;
        check_end(relation.children, instance)?;
        for left in relations_to_leave(relation, parent.is_some()) {
            for old in instance.users(left.children) {
                check_members(old, left.children)?;
                leaving.entry(old.id()).or_insert((left.children, Vec::new())).1.push(child);
            }
        }
    }
    if let Some(parent) = parent {
        check_parent(relation, parent, &moving)?;
    }
    let parent = parent.map(Instance::id);
    for (relationship, (members, gone)) in leaving {
        drop_members(store, relationship, members, &gone)?;
    }
    match parent {
        Some(parent) if !children.is_empty() => join(store, relation, parent, &children),
        _ => Ok(()),
    }
}

/// A part is where its whole is, so an element has a container or a whole, and never both.
fn relations_to_leave(relation: &'static Relation, has_new_parent: bool) -> Vec<&'static Relation> {
    for rivals in [[&CONTAINS, &AGGREGATES], [&NESTS, &CONNECTS_PORT]] {
        if has_new_parent && rivals.iter().any(|&rival| std::ptr::eq(rival, relation)) {
            return rivals.to_vec();
        }
    }
    vec![relation]
}

fn check_end(end: &Attribute, instance: Instance<'_>) -> Result<()> {
    match fits(end, instance) {
        true => Ok(()),
        false => Err(instance.bad(format!("{}.{} cannot hold it", end.entity, end.name))),
    }
}

/// Only the form is checked. To read each member would make one call for each quadratic.
fn check_members(relationship: Instance<'_>, members: &Attribute) -> Result<()> {
    match holds_many(relationship.own_store(), members) {
        true => relationship.list(members).map(drop),
        false => relationship.one(members).map(drop),
    }
}

fn check_parent(relation: &Relation, parent: Instance<'_>, children: &HashSet<u64>) -> Result<()> {
    check_end(relation.parent, parent)?;
    if let Some(joined) = parent.users(relation.parent).next_back() {
        check_members(joined, relation.children)?;
    }
    if !TREE.iter().any(|&other| std::ptr::eq(other, relation)) {
        return Ok(());
    }
    let mut above = relation::ancestors(parent)?.into_iter().chain([parent]);
    match above.find(|ancestor| children.contains(&ancestor.id())) {
        Some(child) => Err(child.bad(format!("under {parent:?} it would be a part of itself"))),
        None => Ok(()),
    }
}

/// Adds `children` to a relationship that `parent` has, as a type may have only one.
fn join(store: &mut Store, relation: &Relation, parent: u64, children: &[u64]) -> Result<()> {
    if !holds_many(store, relation.children) {
        for &child in children {
            add_relationship(store, relation, parent, &[child])?;
        }
        return Ok(());
    }
    // Ports are nested apart from an element's other nested objects.
    let is_port = |it: Instance<'_>| it.is_of(entity!(IfcPort));
    let child = existing(store, children[0])?;
    let suits = |relationship: &Instance<'_>| match relationship
        .list(relation.children)
        .map(|members| members.get(0))
    {
        Ok(Some(Value::Instance(first))) => is_port(first) == is_port(child),
        other => other.is_ok(),
    };
    let joined = existing(store, parent)?.users(relation.parent).rfind(suits).map(Instance::id);
    let Some(joined) = joined else { return add_relationship(store, relation, parent, children) };
    let role = relation.children.role(store.schema())?;
    children.iter().try_for_each(|&child| store.add_member(joined, role, child))
}

/// `children` is not empty.
pub fn add_relationship(
    store: &mut Store,
    relation: &Relation,
    parent: u64,
    children: &[u64],
) -> Result<()> {
    let related = match holds_many(store, relation.children) {
        true => references(children.iter().copied()),
        false => OwnedValue::Reference(children[0]),
    };
    let draft = InstanceDraft::root(store, relation.parent.entity, Some(children[0]))?
        .with_reference(relation.parent.name, parent)
        .with(relation.children.name, related);
    draft.insert(store).map(drop)
}

/// Takes `gone` out of a relationship that lists them, and removes that if it has no member left.
pub fn drop_members(
    store: &mut Store,
    relationship: u64,
    members: &Attribute,
    gone: &[u64],
) -> Result<()> {
    let role = members.role(store.schema())?;
    let has_others =
        holds_many(store, members) && store.remove_members(relationship, role, gone)? > 0;
    if has_others { Ok(()) } else { discard(store, relationship) }
}

/// Removes one instance, and takes it out of whatever refers to it.
pub fn discard(store: &mut Store, id: u64) -> Result<()> {
    let is_used = existing(store, id)?.each_referrer().next().is_some();
    match is_used {
        true => store.remove_deep_except(&[id], IfInvalid::Remove, |_| true).map(drop),
        false => store.remove(&[id]),
    }
}

/// IFC2X3 connects a port to its element, and later versions nest it.
pub fn port_relation(store: &Store) -> &'static Relation {
    match attribute!(IfcObjectDefinition.IsNestedBy).find(store.schema()) {
        Some(_) => &NESTS,
        None => &CONNECTS_PORT,
    }
}

//! What an entity gains and loses with other supertypes.

use express_runtime::Schema;
use express_runtime::dictionary::{Attribute, AttributeKind, Entity, EntityId, Type};

use super::Comparison;
use super::matching::same_names;
use crate::Change;
use crate::Verdict::{Maybe, No, Yes};

fn names(schema: &Schema, ids: &[EntityId]) -> Vec<&'static str> {
    ids.iter().map(|&id| schema.entity(id).name).collect()
}

fn listed(schema: &Schema, ids: &[EntityId]) -> String {
    if ids.is_empty() { "none".to_owned() } else { schema.entity_names(ids, ", ") }
}

/// The attributes that `supertypes` declare, and that the entity lacks in the other schema.
fn only_through(
    schema: &Schema,
    supertypes: &[EntityId],
    other: &Schema,
    other_entity: &Entity,
) -> Vec<&'static Attribute> {
    let ids = supertypes.iter().flat_map(|&id| schema.entity(id).attributes);
    let attributes = ids.map(|&id| schema.attribute(id));
    attributes
        .filter(|it| other.find_attribute(other_entity.ancestors, it.name).is_none())
        .collect()
}

/// The names in the entity's row that it has in the other schema too.
fn common_row(
    schema: &Schema,
    entity: &Entity,
    other: &Schema,
    other_entity: &Entity,
) -> Vec<&'static str> {
    let row = entity.slots.iter().map(|&id| schema.attribute(id).name);
    row.filter(|name| other.find_attribute(other_entity.ancestors, name).is_some()).collect()
}

/// "; gains a, b", or nothing.
fn clause(verb: &str, attributes: &[&Attribute]) -> String {
    let names: Vec<&str> = attributes.iter().map(|attribute| attribute.name).collect();
    if names.is_empty() { String::new() } else { format!("; {verb} {}", names.join(", ")) }
}

fn can_hold(schema: &Schema, mut ty: &Type, entity: EntityId) -> bool {
    while let Some(aggregate) = schema.as_aggregate(ty) {
        ty = &aggregate.element;
    }
    matches!(ty, Type::Entity(id) if *id == entity)
        || schema.as_select(ty).is_some_and(|select| select.entities.contains(&entity))
}

fn is_explicit(attribute: &Attribute) -> bool {
    matches!(attribute.kind, AttributeKind::Explicit)
}

/// Whether some attribute or select is declared to hold `entity`.
fn is_referred_to(schema: &Schema, entity: EntityId) -> bool {
    let mut explicit = schema.attributes.iter().filter(|attribute| is_explicit(attribute));
    explicit.any(|attribute| can_hold(schema, &attribute.ty, entity))
}

impl Comparison {
    pub(super) fn supertypes(&mut self, old: &Entity, new: &Entity) {
        if same_names(&names(self.old, old.supertypes), &names(self.new, new.supertypes)) {
            return;
        }
        let lost = self.lost_ancestors(old, new);
        let gained = self.gained_ancestors(old, new);
        let losses = only_through(self.old, &lost, self.new, new);
        let gains = only_through(self.new, &gained, self.old, old);
        let old_row = common_row(self.old, old, self.new, new);
        let new_row = common_row(self.new, new, self.old, old);
        let changes_row = losses.iter().chain(&gains).any(|attribute| is_explicit(attribute))
            || !same_names(&old_row, &new_row);
        let files = if changes_row || self.strands_references(&lost) {
            Yes
        } else if self.gains_rules(new) || self.changes_type_tests(&lost, &gained) {
            Maybe
        } else {
            No
        };
        let before = listed(self.old, old.supertypes);
        let after = listed(self.new, new.supertypes);
        let attributes = clause("gains", &gains) + &clause("loses", &losses);
        let change = Change::new("supertype-changed", new.name)
            .files(files)
            .rust(changes_row || self.loses_a_name(old, new))
            .says(format!("{before} -> {after}{attributes}"))
            .part_of(self.rename_between(&before, &after));
        self.report(change);
    }

    fn lost_ancestors(&self, old: &Entity, new: &Entity) -> Vec<EntityId> {
        let stays = |id: EntityId| self.successor(id).is_some_and(|id| new.ancestors.contains(&id));
        old.ancestors.iter().copied().filter(|&id| !stays(id)).collect()
    }

    fn gained_ancestors(&self, old: &Entity, new: &Entity) -> Vec<EntityId> {
        let known: Vec<EntityId> =
            old.ancestors.iter().filter_map(|&id| self.successor(id)).collect();
        new.ancestors.iter().copied().filter(|id| !known.contains(id)).collect()
    }

    /// Whether an attribute that held the entity through a lost supertype no longer does.
    fn strands_references(&self, lost: &[EntityId]) -> bool {
        lost.iter().any(|&id| self.successor(id).is_some() && is_referred_to(self.old, id))
    }

    /// Whether a supertype that the old schema lacks brings a rule.
    fn gains_rules(&self, new: &Entity) -> bool {
        let ancestors = new.ancestors.iter().map(|&id| self.new.entity(id));
        ancestors
            .filter(|ancestor| self.old.find_entity(ancestor.name).is_none())
            .any(|ancestor| !ancestor.unique_rules.is_empty() || self.has_new_rule(ancestor))
    }

    /// Whether an added entity has a rule that it did not have under its old name.
    fn has_new_rule(&self, added: &Entity) -> bool {
        let predecessor = self.old_name(added.name).and_then(|name| self.old.find_entity(name));
        let known = predecessor.map(|id| self.old.entity(id).rules).unwrap_or_default();
        added.rules.iter().any(|rule| known.iter().all(|old| old.body.0 != rule.body.0))
    }

    /// Rules elsewhere may test for a supertype that both schemas have.
    fn changes_type_tests(&self, lost: &[EntityId], gained: &[EntityId]) -> bool {
        lost.iter().any(|&id| self.successor(id).is_some())
            || names(self.new, gained).iter().any(|name| self.old.find_entity(name).is_some())
    }

    fn loses_a_name(&self, old: &Entity, new: &Entity) -> bool {
        let stays = |name| self.new.find_entity(name).is_some_and(|id| new.ancestors.contains(&id));
        !names(self.old, old.ancestors).into_iter().all(stays)
    }
}

//! Entities: their existence, supertypes, constraints and UNIQUE rules.

use express_runtime::Schema;
use express_runtime::dictionary::{AttributeKind, Constraint, Entity, EntityId, Type, UniqueRule};

use super::{Comparison, descendants, match_by_name, same_names};
use crate::Verdict::{Maybe, No, Yes};

/// The subtypes that the entity's ONEOFs list.
fn one_of_members(schema: &Schema, entity: &Entity) -> Vec<&'static str> {
    fn collect(constraint: &Constraint, found: &mut Vec<EntityId>) {
        match constraint {
            Constraint::OneOf(_) => {
                constraint.each_entity(&mut |id| found.extend((!found.contains(&id)).then_some(id)))
            }
            Constraint::And(terms) | Constraint::AndOr(terms) => {
                terms.iter().for_each(|term| collect(term, found))
            }
            _ => {}
        }
    }
    let mut found = Vec::new();
    entity.constraints.iter().for_each(|constraint| collect(constraint, &mut found));
    found.into_iter().map(|id| schema.entity(id).name).collect()
}

/// The constraints without the `ignored` members of ONEOFs, as text in which order does not show.
/// ANDOR is what holds anyway, so it and the plain names under it are left out.
fn canonical(
    schema: &Schema,
    constraints: &[Constraint],
    ignored: &[&str],
    is_top: bool,
) -> Vec<String> {
    let mut terms = Vec::new();
    for constraint in constraints {
        let group = |keyword: &str, inner: Vec<String>| {
            (!inner.is_empty()).then(|| format!("{keyword}({})", inner.join(",")))
        };
        match constraint {
            Constraint::Entity(id) if is_top || ignored.contains(&schema.entity(*id).name) => {}
            Constraint::Entity(id) => terms.push(schema.entity(*id).name.to_ascii_lowercase()),
            Constraint::AndOr(inner) if is_top => {
                terms.extend(canonical(schema, inner, ignored, true))
            }
            Constraint::AndOr(inner) => {
                terms.extend(group("andor", canonical(schema, inner, &[], false)))
            }
            Constraint::And(inner) => {
                terms.extend(group("and", canonical(schema, inner, &[], false)))
            }
            Constraint::OneOf(inner) => {
                terms.extend(group("oneof", canonical(schema, inner, ignored, false)))
            }
            Constraint::TotalOver(listed) => {
                let listed: Vec<Constraint> =
                    listed.iter().map(|&id| Constraint::Entity(id)).collect();
                terms.extend(group("total", canonical(schema, &listed, &[], false)));
            }
        }
    }
    terms.sort();
    terms
}

/// Whether an instance of `entity` can be complex, and so name its supertypes in a file.
fn can_be_complex(schema: &Schema, entity: EntityId) -> bool {
    let is_exclusive = |entity: &Entity| match entity.constraints {
        _ if entity.subtypes.len() < 2 => true,
        [Constraint::OneOf(terms)] => {
            terms.len() == entity.subtypes.len()
                && terms.iter().all(|term| matches!(term, Constraint::Entity(_)))
        }
        _ => false,
    };
    !schema
        .entity(entity)
        .ancestors
        .iter()
        .chain(&descendants(schema, entity))
        .all(|&id| is_exclusive(schema.entity(id)))
}

/// Whether some attribute or select is declared to hold `entity`.
fn is_referred_to(schema: &Schema, entity: EntityId) -> bool {
    let names = |mut ty: &Type| {
        while let Some(aggregate) = schema.as_aggregate(ty) {
            ty = &aggregate.element;
        }
        matches!(ty, Type::Entity(id) if *id == entity)
            || schema.as_select(ty).is_some_and(|select| select.entities.contains(&entity))
    };
    schema
        .attributes
        .iter()
        .any(|attribute| matches!(attribute.kind, AttributeKind::Explicit) && names(&attribute.ty))
}

impl Comparison {
    pub(super) fn entities(&mut self) {
        let named = |schema: &'static Schema| {
            (0..).zip(schema.entities).map(|(id, entity)| (entity.name, EntityId(id)))
        };
        let matched = match_by_name(named(self.old), named(self.new));
        for id in matched.removed {
            let entity = self.old.entity(id);
            self.one_sided(
                "entity-removed",
                entity.name,
                !entity.is_abstract || can_be_complex(self.old, id),
            );
        }
        matched
            .added
            .into_iter()
            .for_each(|id| self.one_sided("entity-added", self.new.entity(id).name, No));
        for (old_id, new_id) in matched.kept {
            let (old, new) = (self.old.entity(old_id), self.new.entity(new_id));
            match (old.is_abstract, new.is_abstract) {
                (false, true) => _ = self.report("abstract-added", new.name, Yes, Yes),
                (true, false) => drop(self.report(
                    "abstract-removed",
                    new.name,
                    No,
                    !one_of_members(self.old, old).is_empty(),
                )),
                _ => {}
            }
            self.supertypes(old, new);
            self.constraints(old, new);
            self.attributes(old_id, new_id);
            self.unique_rules(old, new);
            self.rules(new.name, old.rules, new.rules);
        }
    }

    fn supertypes(&mut self, old: &Entity, new: &Entity) {
        let (old_schema, new_schema) = (self.old, self.new);
        let names = |schema: &'static Schema, ids: &'static [EntityId]| {
            ids.iter().map(|&id| schema.entity(id).name)
        };
        if same_names(names(old_schema, old.supertypes), names(new_schema, new.supertypes)) {
            return;
        }
        let lost: Vec<EntityId> = old
            .ancestors
            .iter()
            .copied()
            .filter(|&id| self.successor(id).is_none_or(|id| !new.ancestors.contains(&id)))
            .collect();
        let gained: Vec<EntityId> = new
            .ancestors
            .iter()
            .copied()
            .filter(|&id| old.ancestors.iter().all(|&old| self.successor(old) != Some(id)))
            .collect();
        // The attributes that come or go with these supertypes, and are not found elsewhere.
        let only_through = |schema: &'static Schema,
                            ids: &[EntityId],
                            other: &Schema,
                            other_entity: &Entity|
         -> Vec<_> {
            let declared = ids
                .iter()
                .flat_map(|&id| schema.entity(id).attributes)
                .map(|&id| schema.attribute(id));
            declared
                .filter(|attribute| {
                    other.find_attribute(other_entity.ancestors, attribute.name).is_none()
                })
                .collect()
        };
        let (losses, gains) = (
            only_through(old_schema, &lost, new_schema, new),
            only_through(new_schema, &gained, old_schema, old),
        );
        let common_row = |schema: &'static Schema,
                          entity: &Entity,
                          other: &'static Schema,
                          ancestors: &'static [EntityId]| {
            entity
                .slots
                .iter()
                .map(move |&id| schema.attribute(id).name)
                .filter(move |name| other.find_attribute(ancestors, name).is_some())
        };
        let changes_row = losses
            .iter()
            .chain(&gains)
            .any(|attribute| matches!(attribute.kind, AttributeKind::Explicit))
            || !same_names(
                common_row(old_schema, old, new_schema, new.ancestors),
                common_row(new_schema, new, old_schema, old.ancestors),
            );
        let strands_references =
            lost.iter().any(|&id| self.successor(id).is_some() && is_referred_to(old_schema, id));
        let prints =
            |entity: &Entity| entity.rules.iter().map(|rule| rule.body.0).collect::<Vec<u64>>();
        let gains_rules = new
            .ancestors
            .iter()
            .map(|&id| new_schema.entity(id))
            .filter(|ancestor| old_schema.find_entity(ancestor.name).is_none())
            .any(|ancestor| {
                let predecessor = self
                    .renames
                    .iter()
                    .find(|rename| rename.1 == ancestor.name)
                    .and_then(|rename| old_schema.find_entity(rename.0));
                let known = predecessor.map(|id| prints(old_schema.entity(id))).unwrap_or_default();
                !ancestor.unique_rules.is_empty()
                    || prints(ancestor).iter().any(|print| !known.contains(print))
            });
        // Rules elsewhere may test for a supertype that both schemas have.
        let changes_type_tests = lost.iter().any(|&id| self.successor(id).is_some())
            || gained
                .iter()
                .any(|&id| old_schema.find_entity(new_schema.entity(id).name).is_some());
        let files = if changes_row || strands_references {
            Yes
        } else if gains_rules || changes_type_tests {
            Maybe
        } else {
            No
        };
        let loses_name = names(old_schema, old.ancestors)
            .any(|name| new_schema.find_entity(name).is_none_or(|id| !new.ancestors.contains(&id)));
        let list = |schema: &Schema, ids: &[EntityId]| {
            if ids.is_empty() { "none".to_owned() } else { schema.entity_names(ids, ", ") }
        };
        let mut message =
            format!("{} -> {}", list(old_schema, old.supertypes), list(new_schema, new.supertypes));
        for (verb, attributes) in [("gains", &gains), ("loses", &losses)]
            .into_iter()
            .filter(|(_, attributes)| !attributes.is_empty())
        {
            message += &format!(
                "; {verb} {}",
                attributes.iter().map(|attribute| attribute.name).collect::<Vec<_>>().join(", ")
            );
        }
        self.report("supertype-changed", new.name, files, loses_name || changes_row).says(message);
    }

    fn constraints(&mut self, old: &Entity, new: &Entity) {
        let named = |schema: &Schema, entity: &Entity| {
            one_of_members(schema, entity).into_iter().map(|name| (name, name))
        };
        let members = match_by_name(named(self.old, old), named(self.new, new));
        let had_enum = !members.removed.is_empty() || !members.kept.is_empty();
        for name in &members.removed {
            self.report("oneof-member-removed", format!("{}.{name}", new.name), No, Yes);
        }
        for name in &members.added {
            // A subtype that was there before could be combined with the others.
            let was_free = self.old.find_entity(name).is_some_and(|id| old.subtypes.contains(&id))
                && old.subtypes.len() > 1;
            self.report("oneof-member-added", format!("{}.{name}", new.name), was_free, had_enum);
        }
        let (before, after) = (
            canonical(self.old, old.constraints, &members.removed, true),
            canonical(self.new, new.constraints, &members.added, true),
        );
        if before != after {
            let text = |schema: &Schema, entity: &Entity| match entity.constraints {
                [] => "none".to_owned(),
                all => all
                    .iter()
                    .map(|constraint| schema.constraint_text(constraint))
                    .collect::<Vec<_>>()
                    .join("; "),
            };
            let message = format!("{} -> {}", text(self.old, old), text(self.new, new));
            let files = if after.iter().all(|term| before.contains(term)) { No } else { Maybe };
            let touches_enum =
                before.iter().any(|term| term.contains("oneof") && !after.contains(term));
            self.report(
                "constraint-changed",
                new.name,
                files,
                if touches_enum { Maybe } else { No },
            )
            .says(message);
        }
    }

    fn unique_rules(&mut self, old: &Entity, new: &Entity) {
        let named = |entity: &Entity| entity.unique_rules.iter().map(|rule| (rule.label, rule));
        let names = |schema: &Schema, rule: &UniqueRule| {
            rule.attributes.iter().map(|&id| schema.attribute(id).name).collect::<Vec<_>>()
        };
        // Being unique in some attributes implies being unique in more.
        let implies = |few: &[&str], many: &[&str]| {
            few.iter().all(|name| many.iter().any(|other| other.eq_ignore_ascii_case(name)))
        };
        let (old_schema, matched) = (self.old, match_by_name(named(old), named(new)));
        let is_stricter = |wanted: &[&str]| {
            !old.unique_rules.iter().any(|rule| implies(&names(old_schema, rule), wanted))
        };
        let path = |rule: &UniqueRule| format!("{}.{}", new.name, rule.label);
        for rule in matched.removed {
            self.report("unique-removed", path(rule), No, No)
                .says(names(old_schema, rule).join(", "));
        }
        for rule in matched.added {
            let after = names(self.new, rule);
            self.report("unique-added", path(rule), is_stricter(&after), No).says(after.join(", "));
        }
        for (old_rule, rule) in matched.kept {
            let (before, after) = (names(old_schema, old_rule), names(self.new, rule));
            if !(implies(&before, &after) && implies(&after, &before)) {
                self.report("unique-changed", path(rule), is_stricter(&after), No).says(format!(
                    "{} -> {}",
                    before.join(", "),
                    after.join(", ")
                ));
            }
        }
    }
}

//! Explicit, derived and inverse attributes of an entity that both schemas have.

use express_runtime::Schema;
use express_runtime::dictionary::{Attribute, AttributeId, AttributeKind, Bound, EntityId, Type};

use super::widening::{meaning, outline};
use super::{Comparison, descendants, match_by_name, same_names};
use crate::Verdict::{Maybe, No, Yes};

fn declared(schema: &Schema, attribute: &Attribute) -> String {
    let role = if let AttributeKind::Inverse(_, role) = attribute.kind {
        format!(" FOR {}", schema.attribute(role).name)
    } else {
        String::new()
    };
    format!(
        "{}{}{role}",
        if attribute.optional { "OPTIONAL " } else { "" },
        schema.type_text(&attribute.ty)
    )
}

/// The declaration that holds for `entity` of what `other_schema` calls `attribute`.
fn counterpart(
    schema: &Schema,
    entity: EntityId,
    other_schema: &Schema,
    attribute: AttributeId,
) -> Option<AttributeId> {
    let ancestors = schema.entity(entity).ancestors;
    let named = |id: AttributeId| schema.find_attribute(ancestors, other_schema.attribute(id).name);
    let first = other_schema.origin(attribute);
    let qualified = schema
        .find_attribute(ancestors, &other_schema.attribute_path(first))
        .filter(|_| first != attribute);
    schema.effective(ancestors, qualified.or_else(|| named(attribute)).or_else(|| named(first))?)
}

fn position(schema: &Schema, entity: EntityId, attribute: AttributeId) -> Option<usize> {
    schema
        .entity(entity)
        .slots
        .iter()
        .position(|&slot| schema.origin(slot) == schema.origin(attribute))
}

/// Letter case is no change, unless both names mark their words with capitals and the words
/// differ: `ModelorDraughting` and `ModelOrDraughting` give different accessors.
fn is_renamed(old: &str, new: &str) -> bool {
    let marks_words = |name: &str| {
        let begins_words = name
            .as_bytes()
            .windows(2)
            .any(|pair| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase());
        begins_words && name.starts_with(char::is_uppercase)
    };
    !old.eq_ignore_ascii_case(new) || (old != new && marks_words(old) && marks_words(new))
}

fn has_bounds(inverse: &Attribute) -> (bool, bool) {
    match inverse.ty {
        Type::Aggregate(set) => {
            (!matches!(set.low, Bound::Fixed(..=0)), !matches!(set.high, Bound::Open))
        }
        _ => (true, true),
    }
}

impl Comparison {
    pub(super) fn attributes(&mut self, old_id: EntityId, new_id: EntityId) {
        let (old, new) = (self.old, self.new);
        let named = |schema: &'static Schema, id: EntityId| {
            schema.entity(id).attributes.iter().map(|&id| (schema.attribute(id).name, id))
        };
        let mut matched = match_by_name(named(old, old_id), named(new, new_id));
        matched.added.sort();
        self.order(new_id, &matched.kept);
        // What an entity stops or starts declaring, it may still inherit.
        matched.removed.retain(|&id| {
            counterpart(new, new_id, old, id).map(|found| matched.kept.push((id, found))).is_none()
        });
        matched.added.retain(|&id| {
            let found = counterpart(old, old_id, new, id)
                .filter(|&found| matched.kept.iter().all(|pair| pair.0 != found));
            matched.kept.extend(found.map(|found| (found, id)));
            matched.kept.iter().all(|pair| pair.1 != id)
        });
        for id in matched.removed {
            let place = |schema: &Schema, entity: EntityId, id: AttributeId| {
                schema.own_slots(entity).position(|own| own == id)
            };
            let takes_its_place = |&other: &AttributeId| {
                place(old, old_id, id).is_some_and(|at| Some(at) == place(new, new_id, other))
                    && self.breaks_values(&old.attribute(id).ty, &new.attribute(other).ty) != Yes
            };
            match matched.added.iter().position(takes_its_place) {
                Some(at) => matched.kept.push((id, matched.added.remove(at))),
                None => self.removed(old_id, id),
            }
        }
        matched.added.into_iter().for_each(|id| self.added(new_id, id));
        matched
            .kept
            .into_iter()
            .for_each(|(before, after)| self.kept((old_id, before), (new_id, after)));
    }

    /// Whether some entity at or under `entity` has the attribute `name` in one schema and not in
    /// the other, abstract ones apart.
    fn reaches_rows(own: &Schema, entity: EntityId, other: &Schema, name: &str) -> bool {
        let instantiable = descendants(own, entity)
            .into_iter()
            .map(|id| own.entity(id))
            .filter(|entity| !entity.is_abstract);
        instantiable
            .filter_map(|entity| other.find_entity(entity.name))
            .any(|id| other.find_attribute(other.entity(id).ancestors, name).is_none())
    }

    fn removed(&mut self, entity: EntityId, id: AttributeId) {
        let (old, attribute) = (self.old, self.old.attribute(id));
        let (kind, files) = match attribute.kind {
            AttributeKind::Explicit => {
                ("attribute-removed", Self::reaches_rows(old, entity, self.new, attribute.name))
            }
            AttributeKind::Derived(_) => ("derived-removed", false),
            AttributeKind::Inverse(..) => ("inverse-removed", false),
        };
        self.report(kind, old.attribute_path(id), files, Yes).says(declared(old, attribute));
    }

    fn added(&mut self, entity: EntityId, id: AttributeId) {
        let (new, attribute) = (self.new, self.new.attribute(id));
        let (path, text) = (new.attribute_path(id), declared(new, attribute));
        match attribute.kind {
            AttributeKind::Explicit => {
                let files = Self::reaches_rows(new, entity, self.old, attribute.name);
                self.report("attribute-added", path, files, Yes)
                    .says(format!("{text}, at position {}", attribute.slot + 1))
            }
            AttributeKind::Derived(_) => self.report("derived-added", path, No, No).says(text),
            AttributeKind::Inverse(referrer, _) => {
                let ((needs_one, has_limit), was_possible) = (
                    has_bounds(attribute),
                    self.old.find_entity(new.entity(referrer).name).is_some(),
                );
                let files = (needs_one || (has_limit && was_possible))
                    && Self::reaches_rows(new, entity, self.old, attribute.name);
                self.report("inverse-added", path, files, No).says(text)
            }
        };
    }

    /// Reports the attributes whose place among the others changed.
    fn order(&mut self, entity: EntityId, kept: &[(AttributeId, AttributeId)]) {
        let (old, new) = (self.old, self.new);
        let is_slot = |schema: &Schema, id: AttributeId| {
            schema.own_slots(schema.attribute(id).owner).any(|own| own == id)
        };
        let before: Vec<_> = kept
            .iter()
            .copied()
            .filter(|&(old_id, new_id)| is_slot(old, old_id) && is_slot(new, new_id))
            .collect();
        let mut after = before.clone();
        after.sort_by_key(|&(_, id)| new.attribute(id).slot);
        let mandatory = |pairs: &[(AttributeId, AttributeId)]| -> Vec<_> {
            pairs
                .iter()
                .map(|pair| new.attribute(pair.1))
                .filter(|attribute| !attribute.optional)
                .collect()
        };
        let (old_arguments, new_arguments) = (mandatory(&before), mandatory(&after));
        let changes_constructor = old_arguments
            .iter()
            .zip(new_arguments)
            .any(|(a, b)| outline(new, &a.ty, false) != outline(new, &b.ty, false));
        for (&(old_id, new_id), _) in
            before.iter().zip(&after).filter(|(before, after)| before != after)
        {
            let message = format!(
                "position {} -> {}",
                old.attribute(old_id).slot + 1,
                new.attribute(new_id).slot + 1
            );
            self.report(
                "attribute-position-changed",
                format!("{}.{}", new.entity(entity).name, new.attribute(new_id).name),
                Yes,
                changes_constructor,
            )
            .says(message);
        }
    }

    fn kept(
        &mut self,
        (old_entity, old_id): (EntityId, AttributeId),
        (new_entity, new_id): (EntityId, AttributeId),
    ) {
        let (old, new) = (self.old, self.new);
        let (before, after) = (old.attribute(old_id), new.attribute(new_id));
        let path = format!("{}.{}", new.entity(new_entity).name, before.name);
        if is_renamed(before.name, after.name) {
            self.report("attribute-renamed", &path, No, Yes)
                .says(format!("now {}", after.name))
                .likely_rename = Some(new.attribute_path(new_id));
        }
        let (from, to) =
            (old.attribute(old.origin(old_id)).owner, new.attribute(new.origin(new_id)).owner);
        if (from == old_entity) != (to == new_entity) {
            let places = position(old, old_entity, old_id)
                .zip(position(new, new_entity, new_id))
                .filter(|(before, after)| before != after);
            let shift = places
                .map(|(before, after)| format!("; position {} -> {}", before + 1, after + 1))
                .unwrap_or_default();
            let message =
                format!("declared by {} -> {}{shift}", old.entity(from).name, new.entity(to).name);
            // A derived attribute's function is named after its declarer; a mandatory one is an argument of `new`.
            let mandatory = |schema: &'static Schema, entity: EntityId| {
                schema
                    .entity(entity)
                    .slots
                    .iter()
                    .map(|&id| schema.attribute(id))
                    .filter(|slot| !slot.optional)
                    .map(|slot| slot.name)
            };
            let rust = match before.kind {
                AttributeKind::Derived(_) => (from == old_entity).into(),
                AttributeKind::Explicit
                    if !before.optional
                        && !same_names(mandatory(old, old_entity), mandatory(new, new_entity)) =>
                {
                    Maybe
                }
                _ => No,
            };
            self.report("attribute-moved", &path, places.is_some(), rust).says(message);
        }
        let (message, rust) = (
            format!("{} -> {}", declared(old, before), declared(new, after)),
            self.changes_rust_type(&before.ty, &after.ty),
        );
        let is_retyped = meaning(old, &before.ty) != meaning(new, &after.ty);
        match (before.kind, after.kind) {
            (AttributeKind::Explicit, AttributeKind::Explicit) => {
                if is_retyped {
                    let kind = if outline(old, &before.ty, true) == outline(new, &after.ty, true) {
                        "attribute-bounds-changed"
                    } else {
                        "attribute-type-changed"
                    };
                    let (files, message) = (
                        self.breaks_values(&before.ty, &after.ty),
                        format!("{} -> {}", old.type_text(&before.ty), new.type_text(&after.ty)),
                    );
                    self.report(kind, &path, files, rust).says(message);
                }
                if before.optional != after.optional {
                    self.report(
                        if after.optional {
                            "attribute-made-optional"
                        } else {
                            "attribute-made-mandatory"
                        },
                        &path,
                        before.optional,
                        Yes,
                    );
                }
            }
            (AttributeKind::Explicit, AttributeKind::Derived(_)) => {
                _ = self.report("attribute-made-derived", path, Yes, Yes)
            }
            (AttributeKind::Derived(_), AttributeKind::Explicit) => {
                _ = self.report("attribute-made-explicit", path, Yes, Yes)
            }
            (AttributeKind::Derived(old_formula), AttributeKind::Derived(new_formula)) => {
                match (old_formula.body.0 != new_formula.body.0, is_retyped) {
                    (true, true) => drop(
                        self.report("derived-changed", path, Maybe, rust)
                            .says(message + ", and its expression changed"),
                    ),
                    (true, false) => drop(
                        self.report("derived-changed", path, Maybe, No)
                            .says("its expression changed"),
                    ),
                    (false, true) => {
                        _ = self.report("derived-changed", path, No, rust).says(message)
                    }
                    (false, false) => {}
                }
            }
            (AttributeKind::Inverse(_, old_role), AttributeKind::Inverse(_, new_role)) => {
                let same_role =
                    old.attribute(old_role).name.eq_ignore_ascii_case(new.attribute(new_role).name);
                let files = match (before.ty, after.ty) {
                    _ if has_bounds(after) == (false, false) => No,
                    (Type::Aggregate(_), Type::Aggregate(_)) if same_role && !rust => {
                        self.breaks_values(&before.ty, &after.ty)
                    }
                    _ => Maybe,
                };
                if is_retyped || !same_role {
                    self.report("inverse-changed", path, files, rust).says(message);
                }
            }
            _ => {
                self.removed(old_entity, old_id);
                self.added(new_entity, new_id);
                let is_explicit =
                    |attribute: &Attribute| matches!(attribute.kind, AttributeKind::Explicit);
                let count = self.changes.len();
                self.changes[count - 2].breaks_files = is_explicit(before).into();
                self.changes[count - 1].breaks_files = if is_explicit(after) { Yes } else { Maybe };
            }
        }
    }
}

//! Whether the schema allows a combination of entities.

use crate::dictionary::{Constraint, EntityId, Schema};
use crate::store::shape::Shape;

/// Each broken constraint, with the entity that states it.
pub(super) fn faults(schema: &Schema, shape: Shape<'_>) -> Vec<(EntityId, String)> {
    let present = shape.ancestors;
    let mut faults = Vec::new();
    for &id in present {
        let entity = schema.entity(id);
        if !shape.parts.is_empty() && !shape.parts.contains(&id) {
            faults.push((
                id,
                format!("the complex instance lacks a part for its supertype {}", entity.name),
            ));
        }
        if entity.is_abstract && !entity.subtypes.iter().any(|subtype| present.contains(subtype)) {
            faults.push((id, format!("{} is abstract; use one of its subtypes", entity.name)));
        }
        for constraint in entity.constraints {
            let chosen = among(constraint, present);
            if !allows(constraint, &chosen) {
                let chosen = if chosen.is_empty() {
                    "none of them".to_owned()
                } else {
                    schema.entity_names(&chosen, " with ")
                };
                let text = schema.constraint_text(constraint);
                let text = if text.len() > 120 { "its supertype constraint" } else { &text };
                faults.push((id, format!("{} does not allow {chosen}, by {text}", entity.name)));
            }
        }
    }
    if !shape.parts.is_empty()
        && let Some(apart) = unrelated(schema, present)
    {
        let cause = "has no supertype or subtype in common with the instance's other parts";
        faults.push((apart, format!("{} {cause}", schema.entity(apart).name)));
    }
    faults
}

/// The entities of `present` that `constraint` names.
fn among(constraint: &Constraint, present: &[EntityId]) -> Vec<EntityId> {
    let mut named = Vec::new();
    constraint.each_entity(&mut |entity| {
        if present.contains(&entity) && !named.contains(&entity) {
            named.push(entity);
        }
    });
    named
}

/// Whether `chosen`, all of which it names, is a combination that `constraint` allows.
fn allows(constraint: &Constraint, chosen: &[EntityId]) -> bool {
    let share = |term: &Constraint| among(term, chosen);
    match constraint {
        Constraint::TotalOver(_) => !chosen.is_empty(),
        _ if chosen.is_empty() => true,
        Constraint::Entity(_) => true,
        Constraint::OneOf(terms) => {
            terms.iter().any(|term| share(term).len() == chosen.len() && allows(term, chosen))
        }
        Constraint::And(terms) => {
            terms.iter().all(|term| !share(term).is_empty() && allows(term, &share(term)))
        }
        Constraint::AndOr(terms) => terms.iter().all(|term| allows(term, &share(term))),
    }
}

/// An entity that inheritance does not connect with the first.
fn unrelated(schema: &Schema, present: &[EntityId]) -> Option<EntityId> {
    let related = |a: EntityId, b: EntityId| {
        schema.entity(a).supertypes.contains(&b) || schema.entity(b).supertypes.contains(&a)
    };
    let (mut open, mut apart) = (vec![*present.first()?], present[1..].to_vec());
    while let Some(reached) = open.pop() {
        open.extend(apart.extract_if(.., |&mut other| related(reached, other)));
    }
    apart.first().copied()
}

//! What becomes of the instances of one entity, or of one combination of entities.

use express_runtime::Schema;
use express_runtime::dictionary::{AttributeId, EntityId};

use super::mapping::{EntityRule, Guide};
use super::row::Row;

/// The entities of an instance with their supertypes, and the attributes in its record.
#[derive(Clone, Copy)]
pub(super) struct Layout<'s> {
    pub ancestors: &'s [EntityId],
    pub slots: &'s [AttributeId],
}

pub(super) enum Plan {
    /// It becomes an instance of the target.
    Carried(Row),
    /// A reference to it stands for the value of this attribute.
    Replaced(AttributeId),
    /// Its content goes to the instances that refer to it.
    Absorbed(String),
    Lost(String),
    /// The source's own schema lacks its entity, so it is copied as it is.
    Unknown,
}

/// What one entity of the source leads to.
enum Heir<'g> {
    /// With a word on why, if the name differs.
    Entity(EntityId, Option<String>),
    Ruled(&'g EntityRule),
    None,
}

/// The entities that are no supertype of another.
fn leaves(schema: &Schema, entities: &[EntityId]) -> Vec<EntityId> {
    let is_above =
        |id: EntityId, other: EntityId| other != id && schema.entity(other).ancestors.contains(&id);
    let is_leaf = |&id: &EntityId| !entities.iter().any(|&other| is_above(id, other));
    let mut leaves: Vec<EntityId> = entities.iter().copied().filter(is_leaf).collect();
    leaves.sort_unstable();
    leaves.dedup();
    leaves
}

/// The entity itself, then its supertypes, the nearest first.
fn upwards(schema: &Schema, entity: EntityId) -> Vec<EntityId> {
    let mut found = vec![entity];
    let mut next = 0;
    while let Some(&id) = found.get(next) {
        for supertype in schema.entity(id).supertypes {
            if !found.contains(supertype) {
                found.push(*supertype);
            }
        }
        next += 1;
    }
    found
}

fn heir(guide: &Guide, entity: EntityId) -> Heir<'_> {
    let own = guide.source.entity(entity);
    for ancestor in upwards(guide.source, entity) {
        let becomes = |new: EntityId, why: &str| {
            Heir::Entity(new, Some(format!("becomes {}{why}", guide.target.entity(new).name)))
        };
        match guide.entities.get(&ancestor) {
            Some(EntityRule::Becomes(new)) => return becomes(*new, ", as the mapping says"),
            Some(rule) => return Heir::Ruled(rule),
            None => {}
        }
        let Some(new) = guide.successors.entity(ancestor) else { continue };
        let successor = guide.target.entity(new);
        // An instance of an abstract entity is a fault of the source, and stays one.
        if successor.is_abstract && !(ancestor == entity && own.is_abstract) {
            continue;
        }
        return if ancestor != entity {
            becomes(new, ", its nearest supertype that can have instances")
        } else if successor.name.eq_ignore_ascii_case(own.name) {
            Heir::Entity(new, None)
        } else {
            becomes(new, ", which is probably its new name")
        };
    }
    Heir::None
}

fn why_lost(guide: &Guide, entity: EntityId) -> String {
    let name = guide.source.entity(entity).name;
    let target = guide.target.name;
    match guide.successors.entity(entity) {
        Some(_) => format!("{name} is abstract in {target}, and no supertype can take its place"),
        None => format!("{target} has no {name}, and no supertype that can take its place"),
    }
}

impl Plan {
    pub fn new(guide: &Guide, layout: Layout<'_>) -> Self {
        if layout.ancestors.is_empty() {
            return Self::Unknown;
        }
        let mut heirs = Vec::new();
        let mut changes = Vec::new();
        let mut losses = Vec::new();
        for leaf in leaves(guide.source, layout.ancestors) {
            match heir(guide, leaf) {
                Heir::Entity(new, change) => {
                    heirs.push(new);
                    changes.extend(change);
                }
                Heir::Ruled(EntityRule::ReplacedBy(attribute)) => {
                    return Self::Replaced(*attribute);
                }
                Heir::Ruled(EntityRule::Absorbed(reason)) => return Self::Absorbed(reason.clone()),
                Heir::Ruled(EntityRule::Dropped(reason)) => losses.push(reason.clone()),
                Heir::Ruled(EntityRule::Becomes(_)) | Heir::None => {
                    losses.push(why_lost(guide, leaf))
                }
            }
        }
        if heirs.is_empty() {
            return Self::Lost(losses.join("; "));
        }
        let row = Row::new(guide, layout, &leaves(guide.target, &heirs));
        Self::Carried(Row { changes, lost_parts: losses, ..row })
    }

    /// For instances that an adapter gave the entity `new`.
    pub fn chosen(guide: &Guide, layout: Layout<'_>, new: EntityId, reason: &str) -> Self {
        let change = format!("becomes {}: {reason}", guide.target.entity(new).name);
        Self::Carried(Row { changes: vec![change], ..Row::new(guide, layout, &[new]) })
    }
}

//! Guesses which removed declaration became which added one.

use express_runtime::Schema;
use express_runtime::dictionary::{DefinedType, Entity, Underlying};

/// A declaration that only one side has.
struct Candidate {
    name: &'static str,
    /// Its subtypes, attributes, items or members, in lower case.
    content: Vec<String>,
    /// Its supertypes, or the kind of type it is.
    place: String,
}

fn entity(schema: &Schema, entity: &Entity) -> Candidate {
    let subtypes = entity.subtypes.iter().map(|&id| schema.entity(id).name);
    let content = subtypes
        .chain(entity.attributes.iter().map(|&id| schema.attribute(id).name))
        .map(str::to_ascii_lowercase)
        .collect();
    Candidate {
        name: entity.name,
        content,
        place: schema.entity_names(entity.supertypes, ",").to_ascii_lowercase(),
    }
}

fn defined(schema: &Schema, ty: &DefinedType) -> Candidate {
    let (place, content) = match ty.underlying {
        Underlying::Concrete(under) => (schema.type_text(&under), Vec::new()),
        Underlying::Enumeration(items) => (
            "enumeration".to_owned(),
            items.iter().map(|&item| schema.item(item).to_ascii_lowercase()).collect(),
        ),
        Underlying::Select(select) => (
            "select".to_owned(),
            select
                .members
                .iter()
                .map(|member| schema.type_text(member).to_ascii_lowercase())
                .collect(),
        ),
    };
    Candidate { name: ty.name, content, place: place.to_ascii_lowercase() }
}

/// How alike two candidates are, if they are alike enough. The more content they share, the less
/// their names need to.
fn score(old: &Candidate, new: &Candidate) -> Option<f64> {
    if old.place != new.place {
        return None;
    }
    let shared = old.content.iter().filter(|part| new.content.contains(part)).count();
    let overlap = match old.content.len().max(new.content.len()) {
        0 => 1.0,
        larger => shared as f64 / larger as f64,
    };
    if overlap < 0.5 {
        return None;
    }
    let likeness = strsim::normalized_levenshtein(
        &old.name.to_ascii_lowercase(),
        &new.name.to_ascii_lowercase(),
    );
    (likeness >= 0.75 || (shared >= 3 && (overlap == 1.0 || likeness >= 0.6)))
        .then_some(overlap + likeness)
}

fn pair_up(
    removed: &[Candidate],
    added: &[Candidate],
    renames: &mut Vec<(&'static str, &'static str)>,
) {
    let mut scored: Vec<_> = removed
        .iter()
        .flat_map(|old| added.iter().filter_map(|new| Some((score(old, new)?, old.name, new.name))))
        .collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, old, new) in scored {
        if renames.iter().all(|taken| taken.0 != old && taken.1 != new) {
            renames.push((old, new));
        }
    }
}

pub(super) fn find(
    old: &'static Schema,
    new: &'static Schema,
) -> Vec<(&'static str, &'static str)> {
    let entities = |own: &Schema, other: &Schema| -> Vec<Candidate> {
        own.entities
            .iter()
            .filter(|found| other.find_entity(found.name).is_none())
            .map(|found| entity(own, found))
            .collect()
    };
    let types = |own: &Schema, other: &Schema| -> Vec<Candidate> {
        own.types
            .iter()
            .filter(|found| other.find_type(found.name).is_none())
            .map(|found| defined(own, found))
            .collect()
    };
    let mut renames = Vec::new();
    pair_up(&entities(old, new), &entities(new, old), &mut renames);
    pair_up(&types(old, new), &types(new, old), &mut renames);
    renames
}

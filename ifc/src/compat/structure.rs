//! Types, containers, parts and materials.

use express_runtime::{Instance, Result};

use crate::access::{Access, MAX_DEPTH};
use crate::material::{self, MEMBERS, SETS};
use crate::relation::{
    ADHERES, AGGREGATES, CONTAINS, FILLS, MATERIAL, NESTS, Relation, TYPES, VOIDS,
};

/// The relations that a container is found through, the one that counts first.
static TREE: [&Relation; 6] = [&CONTAINS, &AGGREGATES, &NESTS, &FILLS, &VOIDS, &ADHERES];

/// The attributes in which a type says what the user defined.
const USER_DEFINED_TYPES: [&str; 3] = ["ElementType", "ProcessType", "ResourceType"];

fn first_parent<'m>(relation: &Relation, child: Instance<'m>) -> Option<Instance<'m>> {
    let with_parent = |it: Instance<'m>| Some((it.id(), it.one(relation.parent).ok()?));
    child.users(relation.children).filter_map(with_parent).min().map(|(_, parent)| parent)
}

/// The type of an occurrence. A type is its own.
pub fn type_of(element: Instance<'_>) -> Option<Instance<'_>> {
    match element.is_of(entity!(IfcTypeObject)) {
        true => Some(element),
        false => first_parent(&TYPES, element),
    }
}

/// What aggregates `element`.
pub fn aggregate(element: Instance<'_>) -> Option<Instance<'_>> {
    first_parent(&AGGREGATES, element)
}

/// The predefined type of its type, or else its own. What the user defined stands for USERDEFINED.
pub fn predefined_type(element: Instance<'_>) -> Option<&str> {
    fn stated<'m>(instance: Instance<'m>, user_defined: &[&str]) -> Option<&'m str> {
        let item = instance.text_named("PredefinedType").filter(|&it| it != "USERDEFINED");
        item.or_else(|| user_defined.iter().find_map(|name| instance.text_named(name)))
    }
    let of_type = type_of(element).and_then(|it| stated(it, &USER_DEFINED_TYPES));
    let of_type = of_type.filter(|&it| !it.is_empty() && it != "NOTDEFINED");
    of_type.or_else(|| stated(element, &["ObjectType"]))
}

/// The spatial element that contains `element`, or unless it must be direct, a thing that it is part of.
///
/// With an `entity`, it is the nearest one of that entity among the container and its wholes.
pub fn container<'m>(
    element: Instance<'m>,
    must_be_direct: bool,
    entity: Option<&str>,
) -> Result<Option<Instance<'m>>> {
    let is_wanted = |it: &Instance<'m>| entity.is_none_or(|entity| it.is_a(entity));
    let own = |it| first_parent(&CONTAINS, it);
    if must_be_direct {
        return Ok(own(element).filter(is_wanted));
    }
    let parent = |it| TREE.iter().find_map(|relation| first_parent(relation, it));
    match climb(element, parent, own)? {
        Some(nearest) => climb(nearest, aggregate, |it| Some(it).filter(is_wanted)),
        None => Ok(None),
    }
}

/// The first thing that `find` gives, for `start` or for what `parent` leads to from there.
fn climb<'m>(
    start: Instance<'m>,
    parent: impl Fn(Instance<'m>) -> Option<Instance<'m>>,
    find: impl Fn(Instance<'m>) -> Option<Instance<'m>>,
) -> Result<Option<Instance<'m>>> {
    for (depth, step) in std::iter::successors(Some(start), |&it| parent(it)).enumerate() {
        if depth > MAX_DEPTH {
            return Err(start.too_deep("wholes"));
        }
        if let found @ Some(_) = find(step) {
            return Ok(found);
        }
    }
    Ok(None)
}

/// What `element` contains, aggregates, nests or has as an opening or a filling, each once.
pub fn decomposition(element: Instance<'_>, at_any_depth: bool) -> Vec<Instance<'_>> {
    let mut found = Vec::new();
    let mut seen = foldhash::HashSet::default();
    let mut open = vec![element];
    while let Some(parent) = open.pop() {
        for relation in TREE {
            for relationship in parent.users(relation.parent) {
                relationship.each_sound(relation.children, &mut Vec::new(), |child| {
                    if seen.insert(child) {
                        found.push(child);
                        open.extend(at_any_depth.then_some(child));
                    }
                });
            }
        }
    }
    found
}

/// The material, set, list or usage of `element`, or if it `inherits`, else that of its type.
pub fn material(element: Instance<'_>, skips_usage: bool, inherits: bool) -> Option<Instance<'_>> {
    let of_type = || first_parent(&MATERIAL, type_of(element).filter(|_| inherits)?);
    let assigned = first_parent(&MATERIAL, element).or_else(of_type)?;
    if skips_usage { material::definition(assigned).ok() } else { Some(assigned) }
}

/// The material of each layer, profile or constituent of `element`. A layer of air may have none.
pub fn materials(element: Instance<'_>, inherits: bool) -> Vec<Option<Instance<'_>>> {
    let Some(definition) = material(element, true, inherits) else { return Vec::new() };
    let mut parts = Vec::new();
    match SETS.iter().find(|members| definition.has(members)) {
        Some(members) => definition.each_sound(members, &mut Vec::new(), |it| parts.push(it)),
        None => parts.push(definition),
    }
    parts.into_iter().map(material_of).collect()
}

fn material_of(part: Instance<'_>) -> Option<Instance<'_>> {
    match MEMBERS.iter().find(|material| part.has(material)) {
        Some(material) => part.one(material).ok(),
        None => Some(part),
    }
}

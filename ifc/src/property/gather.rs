//! Finds the sets of an instance, and puts its own values over those of its type.

use std::borrow::Cow;

use express_runtime::{Error, Instance, Value};
use foldhash::{HashMap, HashSet};

use super::{Property, PropertySet, PropertyValue, RESOURCE_OWNERS, TYPE_SETS, set_name};
use crate::access::{Access, noting};
use crate::names::Attribute;
use crate::relation::{DEFINES, TYPES};
use crate::units::{declaring_library, library_of};

/// IFC2X3's properties that take the place of their namesakes in a shared set, for one object.
static OVERRIDES: &Attribute = attribute!(IfcRelOverridesProperties.OverridingProperties);

/// Where values come from. Those of a later layer hide their namesakes in an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Layer {
    Type,
    Own,
}

/// A set that an instance has itself.
pub(crate) struct Definition<'m> {
    pub set: Instance<'m>,
    /// The relationship that gives it, if one does.
    pub relationship: Option<Instance<'m>>,
}

impl<'m> Definition<'m> {
    /// The relationship that gives it, if that overrides some of its properties.
    pub fn overrides(&self) -> Option<Instance<'m>> {
        self.relationship.filter(|it| it.has(OVERRIDES))
    }
}

/// The sound ones among the sets that `owner` has itself.
pub(crate) fn own_definitions<'m>(
    owner: Instance<'m>,
    faults: &mut Vec<Error>,
) -> Vec<Definition<'m>> {
    let plain = |set| Definition { set, relationship: None };
    if !owner.is_of(entity!(IfcRoot)) {
        let mut sets: Vec<_> = RESOURCE_OWNERS.iter().flat_map(|role| owner.users(role)).collect();
        sets.sort_unstable();
        sets.dedup();
        return sets.into_iter().map(plain).collect();
    }
    let mut found = Vec::with_capacity(16);
    if owner.has(TYPE_SETS) {
        owner.each_sound(TYPE_SETS, faults, |set| found.push(plain(set)));
    }
    for relationship in owner.users(DEFINES.children) {
        if let unset @ Value::Unset = relationship.raw(DEFINES.parent) {
            faults.push(relationship.damaged(DEFINES.parent, unset));
        }
        relationship.each_sound(DEFINES.parent, faults, |set| {
            found.push(Definition { set, relationship: Some(relationship) });
        });
    }
    found
}

/// The sets of `owner` over those of its type: all, or `only` the one with that name.
///
/// What is damaged is left out, and its error is added to `faults`.
pub(crate) fn sets<'m>(
    owner: Instance<'m>,
    only: Option<&str>,
    faults: &mut Vec<Error>,
) -> Vec<PropertySet<'m>> {
    let type_object = noting(TYPES.parent_of(owner), faults).flatten();
    let mut layered = Vec::with_capacity(16);
    for (layer, holder) in [(Layer::Type, type_object), (Layer::Own, Some(owner))] {
        let Some(holder) = holder else { continue };
        let of_holder = library_of(holder);
        let mut definitions = own_definitions(holder, faults);
        definitions.retain(|it| only.is_none_or(|name| name == set_name(it.set)));
        let overrides: Vec<_> =
            definitions.iter().filter_map(|it| Some((it.set, it.overrides()?))).collect();
        for Definition { set, .. } in definitions {
            let mut read = PropertySet::read(set, faults);
            if let Some(library) = declaring_library(set).or(of_holder) {
                read.properties.iter_mut().for_each(|property| property.library = Some(library));
            }
            for &(_, relationship) in overrides.iter().filter(|(base, _)| *base == set) {
                apply_overrides(&mut read.properties, relationship, faults);
            }
            layered.push((layer, read));
        }
    }
    layered.sort_by_key(|(layer, set)| (set.name, *layer));
    let mut merged = Vec::with_capacity(layered.len());
    for namesakes in layered.chunk_by_mut(|a, b| a.1.name == b.1.name) {
        let properties = match namesakes {
            [(_, only)] => std::mem::take(&mut only.properties),
            _ => joined(namesakes),
        };
        merged.extend(namesakes.last().map(|(_, last)| PropertySet { properties, ..*last }));
    }
    merged
}

/// Puts the properties of an IfcRelOverridesProperties in the place of their namesakes.
pub(super) fn apply_overrides<'m>(
    properties: &mut Vec<Property<'m>>,
    relationship: Instance<'m>,
    faults: &mut Vec<Error>,
) {
    let overriding = Property::all_in(relationship, OVERRIDES, faults);
    let names: HashSet<&str> = overriding.iter().map(Property::name).collect();
    properties.retain(|property| !names.contains(property.name));
    properties.extend(overriding);
}

/// The properties of several sets of one name, which stand in the order of their layers.
fn joined<'m>(sets: &[(Layer, PropertySet<'m>)]) -> Vec<Property<'m>> {
    // Sets without a name are not known to be about one thing, so those of a type stay in sight.
    let is_unnamed = sets.iter().all(|(_, set)| set.name.is_empty());
    let all = || {
        sets.iter().flat_map(|(layer, set)| {
            let layer = if is_unnamed { Layer::Own } else { *layer };
            set.properties.iter().map(move |property| (layer, *property))
        })
    };
    // By a property's name: where and in which layer it first occurs, and the last layer that has it.
    let mut names: HashMap<&str, (usize, Layer, Layer)> = HashMap::default();
    for (at, (layer, property)) in all().enumerate() {
        names.entry(property.name).or_insert((at, layer, layer)).2 = layer;
    }
    let mut seen = HashSet::default();
    let mut shown = Vec::new();
    for (at, (layer, property)) in all().enumerate() {
        let (first, first_layer, last_layer) = names[property.name];
        if layer == last_layer && seen.insert((property.instance, property.attribute)) {
            // A value that hides another takes its place.
            shown.push((if first_layer < layer { first } else { at }, property));
        }
    }
    shown.sort_by_key(|(place, _)| *place);
    shown.into_iter().map(|(_, property)| property).collect()
}

/// Properties, each with what it holds.
pub type Values<'m> = Vec<(Property<'m>, PropertyValue<'m>)>;

/// The name and the sound values of each set of `owner`. The errors of the others go into `faults`.
pub fn all_values<'m>(owner: Instance<'m>, faults: &mut Vec<Error>) -> Vec<(&'m str, Values<'m>)> {
    let mut all = Vec::new();
    for set in sets(owner, None, faults) {
        let read = |property: Property<'m>| {
            let value = property.value_noting(faults);
            Some((property, noting(value, faults)?))
        };
        all.push((set.name, set.properties.into_iter().filter_map(read).collect()));
    }
    all
}

/// The name of each of `values` in a table or a map. Where there are several predefined sets of one
/// entity, as for the leaves of a door, the names of all but the last end in their set's id.
pub fn shown_names<'m>(values: &Values<'m>) -> Vec<Cow<'m, str>> {
    let predefined = values.iter().filter(|(property, _)| property.attribute.is_some());
    let last: HashMap<_, _> =
        predefined.map(|(it, _)| (it.instance.entity_name(), it.instance)).collect();
    let name = |property: &Property<'m>| match last.get(&property.instance.entity_name()) {
        Some(&last) if last != property.instance => {
            format!("{} (#{})", property.name, property.instance.id()).into()
        }
        _ => property.name.into(),
    };
    values.iter().map(|(property, _)| name(property)).collect()
}

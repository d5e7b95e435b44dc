//! Property and quantity sets, as maps of plain values.

use std::borrow::Cow;

use express_runtime::{Instance, Result, Value};

use super::type_of;
use crate::access::{Access, MAX_DEPTH, untyped};
use crate::names::Attribute;
use crate::property::{PropertySet, TYPE_SETS, members_attribute, own_definitions, property_name};

/// How many members the complex properties under one property may have in all. They can share
/// members, so a small file could otherwise ask for an answer of any size.
const MOST_NESTED: usize = 1_000_000;

static LISTS: [&Attribute; 2] = [
    attribute!(IfcPropertyEnumeratedValue.EnumerationValues),
    attribute!(IfcPropertyListValue.ListValues),
];

static COMPLEX_MEMBERS: [&Attribute; 2] = [
    attribute!(IfcComplexProperty.HasProperties),
    attribute!(IfcPhysicalComplexQuantity.HasQuantities),
];

/// The position of a simple quantity's value, which has another name in each kind of quantity.
const QUANTITY_SLOT: usize = 3;

/// A result, for a language with lists and maps of any values.
#[derive(Clone, Debug)]
pub enum Answer<'m> {
    /// An instance's id.
    Id(u64),
    /// The name of an entity or a type.
    Name(Cow<'m, str>),
    /// A value.
    Value(Value<'m>),
    /// The attribute at this position of an instance.
    Attribute(Instance<'m>, usize),
    /// A list.
    List(Vec<Answer<'m>>),
    /// A map. Of two entries with one key, the first gives the place and the last the value.
    Map(Entries<'m>),
}

type Entries<'m> = Vec<(Option<&'m str>, Answer<'m>)>;

const NOTHING: Answer<'static> = Answer::Value(Value::Unset);

/// Which sets are wanted, and in what form.
#[derive(Clone, Copy, Debug)]
pub struct SetQuery {
    /// Whether property sets are wanted.
    pub wants_properties: bool,
    /// Whether quantity sets are wanted.
    pub wants_quantities: bool,
    /// Whether an occurrence has the sets of its type, under its own.
    pub inherits: bool,
    /// Whether each value comes in a map, with the id and the entity of its property.
    pub is_verbose: bool,
}

impl SetQuery {
    /// A map from each set's name to a map of its values and its `id`.
    pub fn sets(self, owner: Instance<'_>) -> Result<Answer<'_>> {
        let mut sets: Vec<(Option<&str>, Entries<'_>)> = Vec::new();
        let mut places = foldhash::HashMap::default();
        for set in self.holders(owner).flat_map(|holder| self.own_sets(holder)) {
            let name = set.text_named("Name");
            let place = *places.entry(name).or_insert(sets.len());
            if place == sets.len() {
                sets.push((name, Vec::new()));
            }
            self.add_entries(set, &mut sets[place].1)?;
        }
        Ok(Answer::Map(sets.into_iter().map(|(name, it)| (name, Answer::Map(it))).collect()))
    }

    /// The map of one set. Where an instance has two of that name, the first counts.
    pub fn set<'m>(self, owner: Instance<'m>, name: Option<&str>) -> Result<Answer<'m>> {
        let mut entries = Vec::new();
        for set in self.holders(owner).filter_map(|holder| self.own_set(holder, name)) {
            self.add_entries(set, &mut entries)?;
        }
        Ok(if entries.is_empty() { NOTHING } else { Answer::Map(entries) })
    }

    /// One value of that set. Where the occurrence has no value for it, its type's counts.
    pub fn value<'m>(
        self,
        owner: Instance<'m>,
        set: Option<&str>,
        name: &str,
    ) -> Result<Answer<'m>> {
        for set in self.holders(owner).rev().filter_map(|holder| self.own_set(holder, set)) {
            let found = match members_attribute(set) {
                Some(members) => named_members(set, members)
                    .into_iter()
                    .find(|(own, _)| *own == Some(name))
                    .map(|(_, property)| self.property(property, 0, &mut 0))
                    .transpose()?,
                None => predefined(set).find(|(own, _)| *own == Some(name)).map(|(_, it)| it),
            };
            if let Some(found) = found.filter(|it| !matches!(it, Answer::Value(Value::Unset))) {
                return Ok(found);
            }
        }
        Ok(NOTHING)
    }

    /// The type of `owner`, if that counts, and then `owner`.
    fn holders(self, owner: Instance<'_>) -> impl DoubleEndedIterator<Item = Instance<'_>> {
        let type_object = type_of(owner).filter(|&it| self.inherits && it != owner);
        type_object.into_iter().chain([owner])
    }

    fn own_sets(self, holder: Instance<'_>) -> Vec<Instance<'_>> {
        let mut sets = Vec::new();
        if holder.has(TYPE_SETS) {
            holder.each_sound(TYPE_SETS, &mut Vec::new(), |set| sets.push(set));
        } else {
            let mut definitions = own_definitions(holder, &mut Vec::new());
            definitions.sort_by_key(|it| it.relationship.unwrap_or(it.set).id());
            sets.extend(definitions.iter().map(|it| it.set));
        }
        // IFC2X3 has properties of materials and profiles that are neither named nor in a list.
        sets.retain(|&set| set.is_of(entity!(IfcRoot)) || members_attribute(set).is_some());
        sets.retain(|set| match set.is_of(entity!(IfcElementQuantity)) {
            true => self.wants_quantities,
            // In IFC2X3, a predefined set is of neither kind.
            false if !is_of_properties(*set) => self.wants_properties && self.wants_quantities,
            false => self.wants_properties,
        });
        sets
    }

    fn own_set<'m>(self, holder: Instance<'m>, name: Option<&str>) -> Option<Instance<'m>> {
        self.own_sets(holder).into_iter().find(|set| set.text_named("Name") == name)
    }

    fn add_entries<'m>(self, set: Instance<'m>, entries: &mut Entries<'m>) -> Result<()> {
        match members_attribute(set) {
            Some(members) => {
                for (name, property) in named_members(set, members) {
                    entries.push((name, self.property(property, 0, &mut 0)?));
                }
            }
            None => entries.extend(predefined(set)),
        }
        entries.push((Some("id"), Answer::Id(set.id())));
        Ok(())
    }

    /// It stands in `depth` complex properties, of whose members `nested` have been read.
    fn property<'m>(
        self,
        property: Instance<'m>,
        depth: usize,
        nested: &mut usize,
    ) -> Result<Answer<'m>> {
        let value = match COMPLEX_MEMBERS.iter().find(|members| property.has(members)) {
            Some(members) => self.complex(property, members, depth, nested)?,
            None => simple(property),
        };
        if !self.is_verbose {
            return Ok(value);
        }
        let mut entries = identity(property, "class");
        entries.push((Some("value"), value));
        let nominal = attribute!(IfcPropertySingleValue.NominalValue);
        if property.has(nominal) {
            let type_name = match property.raw(nominal) {
                Value::Typed(typed) => Answer::Name(typed.name().into()),
                _ => NOTHING,
            };
            entries.push((Some("value_type"), type_name));
        }
        Ok(Answer::Map(entries))
    }

    fn complex<'m>(
        self,
        property: Instance<'m>,
        members: &Attribute,
        depth: usize,
        nested: &mut usize,
    ) -> Result<Answer<'m>> {
        let inner = named_members(property, members);
        *nested += inner.len();
        if depth == MAX_DEPTH {
            return Err(property.too_deep("properties"));
        } else if *nested > MOST_NESTED {
            return Err(property.bad(format_args!("over {MOST_NESTED} properties are nested here")));
        }
        let read = |(name, member)| Ok((name, self.property(member, depth + 1, nested)?));
        let inner = inner.into_iter().map(read).collect::<Result<_>>()?;
        let mut entries = described(property, |name, value| {
            name != "Name" && name != members.name && !matches!(value, Value::Unset)
        });
        entries.push((Some("properties"), Answer::Map(inner)));
        Ok(Answer::Map(entries))
    }
}

fn is_of_properties(set: Instance<'_>) -> bool {
    members_attribute(set).is_some() || set.is_of(entity!(IfcPreDefinedPropertySet))
}

fn named_members<'m>(
    owner: Instance<'m>,
    members: &Attribute,
) -> Vec<(Option<&'m str>, Instance<'m>)> {
    let mut found = Vec::new();
    owner.each_sound(members, &mut Vec::new(), |it| found.push((property_name(it), it)));
    found
}

/// The values of a predefined set, which are its attributes.
fn predefined(set: Instance<'_>) -> impl Iterator<Item = (Option<&str>, Answer<'_>)> {
    let properties = PropertySet::read(set, &mut Vec::new()).properties.into_iter();
    properties
        .filter_map(move |it| Some((Some(it.name()), Answer::Value(set.get(it.name()).ok()?))))
}

/// The value of a property or a quantity that has no others in it.
fn simple(property: Instance<'_>) -> Answer<'_> {
    let plain = |value| Answer::Value(untyped(value));
    let singles = [
        attribute!(IfcPropertySingleValue.NominalValue),
        attribute!(IfcPropertyReferenceValue.PropertyReference),
    ];
    if let Some(single) = singles.iter().find(|it| property.has(it)) {
        plain(property.raw(single))
    } else if property.is_of(entity!(IfcPhysicalSimpleQuantity)) {
        property.values().nth(QUANTITY_SLOT).map_or(NOTHING, plain)
    } else if let Some(list) = LISTS.iter().find(|it| property.has(it)) {
        let list = property.list(list).ok().filter(|list| !list.is_empty());
        list.map_or(NOTHING, |list| Answer::List(list.iter().map(plain).collect()))
    } else {
        Answer::Map(described(property, |name, _| name != "Unit"))
    }
}

/// The id of `instance`, and its entity under `key`.
fn identity<'m>(instance: Instance<'m>, key: &'m str) -> Entries<'m> {
    vec![(Some("id"), Answer::Id(instance.id())), (Some(key), Answer::Name(instance.entity_name()))]
}

/// The id and the entity of `instance`, with those attributes that are wanted.
fn described<'m>(
    instance: Instance<'m>,
    is_wanted: impl Fn(&str, Value<'m>) -> bool,
) -> Entries<'m> {
    let mut entries = identity(instance, "type");
    for (at, &slot) in instance.layout().1.iter().enumerate() {
        let name = instance.schema().attribute(slot).name;
        if is_wanted(name, instance.stored(instance.schema().origin(slot))) {
            entries.push((Some(name), Answer::Attribute(instance, at)));
        }
    }
    entries
}

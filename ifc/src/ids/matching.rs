//! Decides whether an instance matches a facet.

use express_runtime::dictionary::{EntityId, Type};

use super::constraint::Constraint;
use super::datum::Datum;
use super::entities::Entities;
use super::subject::{Class, Subject};
use super::{Cardinality, EntityFacet, Facet, PropertyFacet};
use crate::access::Access;
use crate::names::Entity;
use crate::{Measure, Property, PropertySet, PropertyValue};

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Match {
    Yes,
    /// The instance lacks what the facet is about.
    Absent,
    No,
}

impl Match {
    fn yes_if(matches: bool) -> Self {
        if matches { Self::Yes } else { Self::No }
    }
}

/// How many must match, where a facet names several attributes, sets or properties.
#[derive(Clone, Copy)]
pub(super) enum Quantifier {
    Each,
    Any,
}

impl Quantifier {
    /// The worst of `matches`, or the best.
    fn of(self, matches: impl Iterator<Item = Match>) -> Match {
        match self {
            Self::Each => matches.max(),
            Self::Any => matches.min(),
        }
        .unwrap_or(Match::Absent)
    }
}

impl Cardinality {
    pub fn accepts(self, found: Match) -> bool {
        match self {
            Self::Required => found == Match::Yes,
            Self::Optional => found != Match::No,
            Self::Prohibited => found != Match::Yes,
        }
    }

    /// One prohibited thing is enough to fail.
    pub fn quantifier(self) -> Quantifier {
        if self == Self::Prohibited { Quantifier::Any } else { Quantifier::Each }
    }
}

/// Whether there is no constraint, or it allows one of `texts`.
fn allows_any(constraint: Option<&Constraint>, texts: &[&str]) -> bool {
    constraint.is_none_or(|constraint| texts.iter().any(|text| constraint.allows_text(text)))
}

/// Whether `datum` is a value, and meets the constraint if there is one.
fn allows(constraint: Option<&Constraint>, datum: Datum<'_>) -> bool {
    constraint.map_or(datum != Datum::Blank, |constraint| constraint.allows(datum))
}

impl Facet {
    /// Whether any instance of exactly `id` can match it.
    pub fn may_match(&self, entities: &Entities, id: EntityId) -> bool {
        let schema = entities.schema;
        let is = |entity: &Entity| {
            entity.find(schema).is_some_and(|it| schema.entity(id).ancestors.contains(&it))
        };
        let is_object = is(entity!(IfcObjectDefinition));
        let is_material = is(entity!(IfcMaterial)) || is(entity!(IfcMaterialDefinition));
        match self {
            Self::Entity(entity) => entities.may_be(id, &entity.name),
            Self::Attribute { name, .. } => entities.slots(id, name).next().is_some(),
            Self::Material { .. } | Self::PartOf { .. } => is_object,
            Self::Property(_) => is_object || is_material || is(entity!(IfcProfileDef)),
            Self::Classification { .. } => {
                let resources = schema.find_type("IfcResourceObjectSelect");
                let select = resources.and_then(|it| schema.as_select(&Type::Defined(it)));
                let member = select.and_then(|it| it.entity_member(schema.entity(id).ancestors));
                is(entity!(IfcRoot)) || is_material || member.is_some()
            }
        }
    }

    pub fn test(&self, subject: &Subject<'_, '_>, quantifier: Quantifier) -> Match {
        match self {
            Self::Entity(entity) => Match::yes_if(entity.matches(subject)),
            Self::Attribute { name, value } => {
                let data = || attributes(name, subject).map(|(_, datum)| datum);
                let values = data().filter(|&datum| datum != Datum::Blank);
                match quantifier.of(values.map(|it| Match::yes_if(allows(value.as_ref(), it)))) {
                    Match::Absent if data().next().is_some() => Match::No,
                    found => found,
                }
            }
            Self::Classification { system, value } => {
                let matches = |class: &Class<'_>| {
                    allows_any(system.as_ref(), class.system.as_slice())
                        && allows_any(value.as_ref(), &class.codes)
                };
                Quantifier::Any.of(subject.classes().iter().map(matches).map(Match::yes_if))
            }
            Self::Property(property) => property.test(subject, quantifier),
            Self::Material { value } => match subject.materials() {
                Some(names) => Match::yes_if(allows_any(value.as_ref(), names)),
                None => Match::Absent,
            },
            Self::PartOf { whole, link } => Quantifier::Any
                .of(subject.wholes(*link).iter().map(|it| Match::yes_if(whole.matches(it)))),
        }
    }
}

/// The names and values of the attributes that are set, and whose names `name` allows.
pub(super) fn attributes<'m>(
    name: &Constraint,
    subject: &Subject<'_, 'm>,
) -> impl Iterator<Item = (&'static str, Datum<'m>)> {
    let entities = &subject.context.entities;
    let slots = subject.instance.entity_id().into_iter().flat_map(|id| entities.slots(id, name));
    slots.filter_map(|slot| Some((entities.schema.attribute(slot).name, subject.attribute(slot)?)))
}

impl EntityFacet {
    pub fn matches(&self, subject: &Subject<'_, '_>) -> bool {
        let has_type = |wanted| allows_any(Some(wanted), subject.predefined_types());
        subject.entity_names().any(|name| self.name.allows_text(name))
            && self.predefined_type.as_ref().is_none_or(has_type)
    }
}

impl PropertyFacet {
    fn test(&self, subject: &Subject<'_, '_>, quantifier: Quantifier) -> Match {
        let in_set = |set| quantifier.of(self.properties(set).map(|it| self.test_one(it, subject)));
        quantifier.of(self.sets(subject).map(in_set))
    }

    pub fn sets<'s, 'm>(
        &self,
        subject: &'s Subject<'_, 'm>,
    ) -> impl Iterator<Item = &'s PropertySet<'m>> {
        subject.sets().iter().filter(|set| self.set.allows_text(set.name))
    }

    pub fn properties<'s, 'm>(
        &self,
        set: &'s PropertySet<'m>,
    ) -> impl Iterator<Item = &'s Property<'m>> {
        set.properties.iter().filter(|property| self.name.allows_text(property.name()))
    }

    /// Of a list, a range, a table or an enumeration, one value must fit.
    pub fn test_one<'m>(&self, property: &Property<'m>, subject: &Subject<'_, 'm>) -> Match {
        let fits = |measure: &Measure<'m>| {
            let datum = match self.value {
                Some(_) => subject.context.in_si(measure),
                None => Datum::stored(measure.value()),
            };
            let has_type = |wanted: &String| wanted.eq_ignore_ascii_case(measure.type_name());
            let is_allowed = datum.is_some_and(|it| allows(self.value.as_ref(), it));
            Match::yes_if(is_allowed && self.data_type.as_ref().is_none_or(has_type))
        };
        match property.value() {
            Err(_) | Ok(PropertyValue::Reference(_) | PropertyValue::Complex(_)) => Match::No,
            Ok(value) => match value.single() {
                Some(only) => fits(&only),
                None => Quantifier::Any.of(value.columns().iter().flatten().map(fits)),
            },
        }
    }
}

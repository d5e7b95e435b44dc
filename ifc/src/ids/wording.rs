//! Says in words what a facet requires, and what an instance has.

use std::fmt;

use super::constraint::{Comparison, Constraint, Limit};
use super::matching::{Match, attributes};
use super::subject::{Class, Subject};
use super::{Cardinality, EntityFacet, Facet, Link, PropertyFacet};
use crate::{Measure, Property, PropertyValue};

/// In characters.
const LONGEST_TEXT: usize = 100;
const MOST_LISTED: usize = 8;

pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// The first few of `items`, as in "a, b or c" for the `conjunction` "or".
pub(super) fn listed(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(MOST_LISTED).collect();
    if let more @ 1.. = items.count() {
        shown.push(format!("{more} more"));
    }
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} {conjunction} {last}", shown.join(", ")),
        only => only.unwrap_or_default(),
    }
}

/// `text`, unless it is empty.
fn or_else(text: String, otherwise: impl FnOnce() -> String) -> String {
    if text.is_empty() { otherwise() } else { text }
}

/// `words` and then `part`, or nothing.
fn after(words: &str, part: Option<impl fmt::Display>) -> String {
    part.map(|part| format!("{words}{part}")).unwrap_or_default()
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exactly => "exactly",
            Self::AtLeast => "at least",
            Self::AtMost => "at most",
            Self::MoreThan => "more than",
            Self::LessThan => "less than",
        })
    }
}

/// It follows "must be".
impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = Vec::new();
        if !self.options.is_empty() {
            parts.push(listed(self.options.iter().map(|it| quoted(&it.text)), "or"));
        }
        if !self.patterns.is_empty() {
            let patterns = self.patterns.iter().map(|it| quoted(&it.source));
            parts.push(format!("of the form {}", listed(patterns, "or")));
        }
        parts.extend(self.limits.iter().map(|limit| match limit {
            Limit::Bound(comparison, bound) => format!("{comparison} {}", bound.text),
            Limit::Length(comparison, length) => format!("{comparison} {length} characters long"),
            Limit::TotalDigits(most) => format!("of at most {most} digits"),
            Limit::FractionDigits(most) => format!("of at most {most} digits after the point"),
        }));
        f.write_str(&or_else(listed(parts, "and"), || "anything".to_owned()))
    }
}

impl fmt::Display for EntityFacet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let predefined = after(" with the predefined type ", self.predefined_type.as_ref());
        write!(f, "{}{predefined}", self.name)
    }
}

/// "the set `A`", or "each set that is called `A` or `B`".
fn called(noun: &str, name: &Constraint) -> String {
    match name.only() {
        Some(only) => format!("the {noun} {}", quoted(only)),
        None => format!("each {noun} whose name is {name}"),
    }
}

impl Facet {
    /// What it requires, as a sentence. Baselines know a requirement by it, so keep its words.
    pub fn demand(&self, cardinality: Cardinality) -> String {
        let be = |value: &Option<Constraint>| match value {
            Some(value) => format!("be {value}"),
            None => "have a value".to_owned(),
        };
        let (thing, predicate) = match self {
            Self::Entity(entity) => ("the entity".to_owned(), format!("be {entity}")),
            Self::Attribute { name, value } => (called("attribute", name), be(value)),
            Self::Classification { system, value } => {
                let [value, system] = [(" ", value), (" in the system ", system)]
                    .map(|(words, part)| after(words, part.as_ref()));
                (
                    "the classification".to_owned(),
                    format!("be{}", or_else(value + &system, || " set".to_owned())),
                )
            }
            Self::Property(PropertyFacet { set, name, data_type, value, .. }) => (
                format!("{} in {}", called("property", name), called("set", set)),
                be(value) + &after(" of the type ", data_type.as_ref()),
            ),
            Self::Material { value: None } => ("the material".to_owned(), "be set".to_owned()),
            Self::Material { value } => ("the material".to_owned(), be(value)),
            Self::PartOf { whole, link } => {
                let name = Link::NAMED.iter().find(|(it, _)| it == link).map(|(_, name)| name);
                (
                    "the instance".to_owned(),
                    format!("be part of {whole}{}", after(" through ", name)),
                )
            }
        };
        match cardinality {
            Cardinality::Required => format!("{thing} must {predicate}"),
            Cardinality::Optional => format!("{thing}, if there is one, must {predicate}"),
            Cardinality::Prohibited => format!("{thing} must not {predicate}"),
        }
    }

    /// What `subject` has, which goes against [`demand`](Self::demand). It follows "but".
    pub fn found(&self, cardinality: Cardinality, subject: &Subject<'_, '_>) -> String {
        let none = || "there is none".to_owned();
        let it_is = |list: String| if list.is_empty() { none() } else { format!("it is {list}") };
        match self {
            Self::Entity(_) => it_is(entity(subject)),
            Self::Attribute { name, .. } => {
                let values = attributes(name, subject).map(|(own, datum)| match name.only() {
                    Some(_) => format!("it is {datum}"),
                    None => format!("{own} is {datum}"),
                });
                or_else(listed(values, "and"), || "it is not set".to_owned())
            }
            Self::Classification { .. } => {
                it_is(listed(subject.classes().iter().map(class), "and"))
            }
            Self::Property(property) => property.found(cardinality, subject),
            Self::Material { .. } => match subject.materials() {
                Some([]) => "it has no name".to_owned(),
                names => it_is(listed(names.into_iter().flatten().map(|it| quoted(it)), "and")),
            },
            Self::PartOf { link, .. } => {
                let wholes = subject.wholes(*link).iter();
                let wholes = wholes.map(|it| format!("#{} {}", it.instance.id(), entity(it)));
                format!("it is part of {}", or_else(listed(wholes, "and"), || "nothing".to_owned()))
            }
        }
    }
}

fn entity(subject: &Subject<'_, '_>) -> String {
    let name = subject.entity_names().last().unwrap_or_default();
    let predefined = subject.predefined_types().last().map(|it| quoted(it));
    quoted(name) + &after(" with the predefined type ", predefined)
}

fn class(class: &Class<'_>) -> String {
    let code = class.codes.first().map_or_else(|| "without a code".to_owned(), |it| quoted(it));
    match class.system {
        Some(system) => format!("{code} in the system {}", quoted(system)),
        None => format!("{code} in no system"),
    }
}

impl PropertyFacet {
    fn found<'m>(&self, cardinality: Cardinality, subject: &Subject<'_, 'm>) -> String {
        let is_plain = self.set.only().is_some() && self.name.only().is_some();
        let mut faults = Vec::new();
        for set in self.sets(subject) {
            if self.properties(set).next().is_none() && !cardinality.accepts(Match::Absent) {
                faults.push(format!("the set {} lacks it", quoted(set.name)));
            }
            for property in self.properties(set) {
                if !cardinality.accepts(self.test_one(property, subject)) {
                    let path = || quoted(&format!("{}.{}", set.name, property.name()));
                    let name = if is_plain { "it".to_owned() } else { path() };
                    faults.push(format!("{name} is {}", value(property, subject)));
                }
            }
        }
        or_else(listed(faults, "and"), || "there is no such set".to_owned())
    }
}

fn value<'m>(property: &Property<'m>, subject: &Subject<'_, 'm>) -> String {
    let shown = |measure: &Measure<'m>| {
        let datum = subject.context.in_si(measure)?;
        Some(format!("{datum} of the type {}", measure.type_name().to_ascii_uppercase()))
    };
    match property.value() {
        Err(error) => format!("damaged ({error})"),
        Ok(PropertyValue::Reference(_)) => "a reference, which IDS cannot check".to_owned(),
        Ok(PropertyValue::Complex(_)) => "a complex property, which IDS cannot check".to_owned(),
        Ok(value) => {
            let values = listed(value.columns().iter().flatten().filter_map(shown), "and");
            or_else(values, || "not set".to_owned())
        }
    }
}

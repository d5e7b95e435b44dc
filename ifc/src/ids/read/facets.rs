//! Reads the six facets.

use express_runtime::suggest::did_you_mean;

use super::{DRAFT_CARDINALITY, Reader};
use crate::ids::constraint::Constraint;
use crate::ids::wording::quoted;
use crate::ids::{EntityFacet, Facet, Link, PropertyFacet};
use crate::markup::Element;

const FACETS: [&str; 6] =
    ["entity", "attribute", "classification", "property", "material", "partOf"];

impl Reader {
    pub(super) fn facet(&mut self, parent: &Element, element: &Element) -> Option<Facet> {
        let kind = FACETS.into_iter().find(|name| element.is(name));
        let own: &[&str] = match kind {
            Some("property") => &["dataType", "measure"],
            Some("partOf") => &["relation", "entity"],
            _ => &[],
        };
        let common = ["cardinality", "instructions", "uri"];
        self.expect_attributes(element, &[own, &common, &DRAFT_CARDINALITY].concat());
        Some(match kind {
            Some("entity") => Facet::Entity(self.entity(element)?),
            Some("attribute") => {
                self.expect_children(element, &["name", "value"]);
                let value = self.optional(element, "value");
                Facet::Attribute { name: self.required(element, "name")?, value }
            }
            Some("classification") => {
                self.expect_children(element, &["system", "value"]);
                let system = self.optional(element, "system");
                if system.is_none() {
                    self.warn(element, "the classification has no `system`, so any will do");
                }
                Facet::Classification { system, value: self.optional(element, "value") }
            }
            Some("property") => Facet::Property(self.property(element)?),
            Some("material") => {
                self.expect_children(element, &["value"]);
                Facet::Material { value: self.optional(element, "value") }
            }
            Some(_) => Facet::PartOf { link: self.link(element)?, whole: self.whole(element)? },
            None => {
                self.unknown_child(parent, element, &FACETS);
                return None;
            }
        })
    }

    fn entity(&mut self, element: &Element) -> Option<EntityFacet> {
        self.expect_children(element, &["name", "predefinedType"]);
        let predefined_type = self.optional(element, "predefinedType");
        let name = self.required(element, "name")?;
        let is_amiss =
            |text: &str| text.contains(|it: char| it.is_lowercase() || it.is_whitespace());
        for option in name.options.iter().filter(|it| is_amiss(&it.text)) {
            let message = format!("{} matches nothing", quoted(&option.text));
            self.warn(element, message).help =
                Some("an entity's name must be in upper case, with no space".to_owned());
        }
        Some(EntityFacet { name, predefined_type })
    }

    fn property(&mut self, element: &Element) -> Option<PropertyFacet> {
        let is_draft = element.child("baseName").is_none() && element.child("name").is_some();
        if is_draft {
            self.warn(element, "`name` is a draft's word for `baseName`");
        }
        let name = if is_draft { "name" } else { "baseName" };
        self.expect_children(element, &["propertySet", name, "value"]);
        if element.get("measure").is_some() {
            self.warn(element, "`measure` is a draft's word for `dataType`");
        }
        let written = element.get("dataType").or(element.get("measure"));
        let data_type = written.map(str::to_ascii_uppercase);
        if written != data_type.as_deref() {
            self.warn(element, "a `dataType` should be in upper case");
        }
        let (set, name) = (self.required(element, "propertySet"), self.required(element, name));
        let value = self.optional(element, "value");
        Some(PropertyFacet { offset: element.offset, set: set?, name: name?, data_type, value })
    }

    fn link(&mut self, element: &Element) -> Option<Link> {
        let Some(written) = element.get("relation") else { return Some(Link::Any) };
        let has_word =
            |name: &str, word: &str| name.split(' ').any(|it| it.eq_ignore_ascii_case(word));
        let is_meant = |name: &str| written.split_whitespace().all(|word| has_word(name, word));
        let Some((link, name)) = Link::NAMED.into_iter().find(|(_, name)| is_meant(name)) else {
            let message = format!("IDS has no relation {}", quoted(written));
            self.error(element, message).help = did_you_mean(written, Link::NAMED.map(|it| it.1));
            return None;
        };
        if name != written {
            self.warn(element, format!("the relation is taken as `{name}`"));
        }
        Some(link)
    }

    /// The entity in a `partOf`. Drafts gave its name alone, or let it be any.
    fn whole(&mut self, element: &Element) -> Option<EntityFacet> {
        self.expect_children(element, &["entity"]);
        let name = match (element.child("entity"), element.get("entity")) {
            (Some(entity), _) if entity.child("name").is_some() => return self.entity(entity),
            (Some(_), _) => self.required(element, "entity")?,
            (None, Some(name)) => Constraint::simple(element.offset, &name.to_ascii_uppercase()),
            (None, None) => Constraint::default(),
        };
        self.warn(element, "since IDS 1.0, a `partOf` has an `entity` with a `name`");
        Some(EntityFacet { name, predefined_type: None })
    }
}

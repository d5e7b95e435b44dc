//! The page of an entity.

use std::collections::HashSet;

use express_codegen::describe::summary;
use express_runtime::dictionary::{AttributeId, AttributeKind, Entity, EntityId};
use maud::{Markup, html};

use crate::Site;
use crate::frame::File;
use crate::prose::member_anchor;

impl Site<'_> {
    pub fn entity(&self, id: EntityId) -> File {
        let entity = self.schema.entity(id);
        let name = entity.name;
        let constraints = entity.constraints.iter().map(|it| self.schema.constraint_text(it));
        let inheritance = html! {
            (self.diagram(id))
            // The diagram cannot show which subtypes exclude one another, or must go together.
            @for constraint in constraints {
                details { summary { "Which subtypes can be combined" } p { code.express { (self.express(&constraint)) } } }
            }
        };
        let sections = vec![
            ("Inheritance", inheritance),
            ("Attributes", self.attributes(id)),
            ("Rules", self.entity_rules(entity)),
            ("Property sets", self.sets_of(entity, false)),
            ("Quantity sets", self.sets_of(entity, true)),
            ("Concepts", self.concepts_of(entity)),
            ("Used by", self.used_by(name)),
            ("EXPRESS", self.declaration_text(name)),
            ("XSD", self.xsd(name)),
            ("Rust and Python", self.names_in_code(name)),
            ("Changes", self.changes(name)),
        ];
        self.page(name, if entity.is_abstract { "abstract " } else { "" }, sections)
    }

    /// The attributes of each supertype from the top, and then its own. One that it redeclares is
    /// among its own, and keeps its position.
    fn attributes(&self, id: EntityId) -> Markup {
        let (schema, entity) = (self.schema, self.schema.entity(id));
        let effective: HashSet<AttributeId> =
            schema.effective_attributes(entity.ancestors).collect();
        let groups = entity.ancestors.iter().map(|&owner| {
            let declared = schema.entity(owner).attributes.iter().copied();
            (owner, declared.filter(|it| effective.contains(it)).collect::<Vec<_>>())
        });
        let is_described =
            effective.iter().any(|&it| !self.descriptions.of_attribute(schema, it).is_empty());
        html! {
            @if !effective.is_empty() {
                table.rows {
                    thead { tr { th { "#" } th { "Attribute" } th { "Type" } th { @if is_described { "Description" } } } }
                    @for (owner, attributes) in groups.filter(|(_, it)| !it.is_empty()) {
                        tbody {
                            tr.owner { th colspan="4" { (self.addresses.link(schema.entity(owner).name)) } }
                            @for attribute in attributes { (self.attribute(entity, attribute, owner == id)) }
                        }
                    }
                }
            }
        }
    }

    /// An inherited one has only the first paragraph of its description.
    fn attribute(&self, entity: &Entity, id: AttributeId, is_own: bool) -> Markup {
        let (schema, attribute) = (self.schema, self.schema.attribute(id));
        let position = entity.slots.iter().position(|&slot| slot == id);
        let optional = if attribute.optional { "OPTIONAL " } else { "" };
        let description = self.descriptions.of_attribute(schema, id);
        html! {
            tr id=[is_own.then(|| member_anchor(attribute.name))] {
                td.number { @if let Some(at) = position { (at + 1) } }
                td.name { (attribute.name) }
                td {
                    code.express { (self.express(&format!("{optional}{}", schema.type_text(&attribute.ty)))) }
                    @match attribute.kind {
                        AttributeKind::Explicit => {}
                        AttributeKind::Derived(_) => small { "derived" @if position.is_some() { ", and written as *" } },
                        AttributeKind::Inverse(_, role) => small { "inverse of " (self.attribute_link(role)) },
                    }
                }
                td.words { (self.prose(if is_own { description } else { summary(description) })) }
            }
        }
    }

    /// `Entity.Attribute`, as a link to its row.
    pub fn attribute_link(&self, id: AttributeId) -> Markup {
        let attribute = self.schema.attribute(id);
        let owner = self.schema.entity(attribute.owner).name;
        html!(a href=[self.member_address(owner, attribute.name)] { (owner) "." wbr; (attribute.name) })
    }

    /// Its own rules in full, and the labels of those that it inherits.
    fn entity_rules(&self, entity: &Entity) -> Markup {
        let schema = self.schema;
        let above = entity
            .ancestors
            .iter()
            .map(|&id| schema.entity(id))
            .filter(|it| it.name != entity.name);
        let labels = |it: &Entity| -> Vec<&str> {
            it.unique_rules
                .iter()
                .map(|rule| rule.label)
                .chain(it.rules.iter().map(|rule| rule.label))
                .collect()
        };
        html! {
            @for rule in entity.unique_rules {
                @let names: Vec<&str> = rule.attributes.iter().map(|&id| schema.attribute(id).name).collect();
                (self.rule(entity.name, rule.label, html!(b { "UNIQUE " } (names.join(", ")))))
            }
            (self.where_rules(entity.name, entity.rules))
            @for owner in above.filter(|it| !labels(it).is_empty()) {
                p.kind { "From " (self.addresses.link(owner.name)) ": " (labels(owner).join(", ")) }
            }
        }
    }
}

//! Property and quantity sets: their pages, and the list of those that apply to an entity.

use express_codegen::describe::Key;
use express_ifc::templates::{PropertyTemplate, SetTemplate};
use express_runtime::dictionary::{Entity, EntityId};
use maud::{Markup, html};

use crate::Site;
use crate::frame::File;
use crate::prose::member_anchor;

impl Site<'_> {
    pub fn sets_of(&self, entity: &Entity, of_quantities: bool) -> Markup {
        let applies = |(set, targets): &&(&SetTemplate, Vec<EntityId>)| {
            set.is_quantity_set == of_quantities
                && targets.iter().any(|it| entity.ancestors.contains(it))
        };
        let sets: Vec<_> = self.sets.iter().filter(applies).map(|&(set, _)| set).collect();
        html! {
            @if !sets.is_empty() {
                table.rows { @for set in sets { tr {
                    td.name {
                        (self.addresses.link(&set.name))
                        @let only = set.predefined_types(self.schema, entity.name);
                        @if !only.is_empty() { small { "for " (only.join(", ")) } }
                    }
                    td.words.kind { (self.own_member_names(&set.name).join(", ")) }
                } } }
            }
        }
    }

    pub fn set(&self, set: &SetTemplate) -> File {
        let applies_to = html! {
            @if !set.applies_to.is_empty() {
                ul.names { @for target in set.applies_to.iter().map(ToString::to_string) {
                    @let (entity, item) = target.split_at(target.find('/').unwrap_or(target.len()));
                    li { (self.addresses.link(entity)) (item) }
                } }
            }
        };
        let properties = html! {
            table.rows { @for property in &set.properties { (self.property(set, property, "")) } }
        };
        let heading = if set.is_quantity_set { "Quantities" } else { "Properties" };
        self.page(&set.name, "", vec![("Applies to", applies_to), (heading, properties)])
    }

    /// Its row, and those of its parts. `path` has the properties around it.
    fn property(&self, set: &SetTemplate, property: &PropertyTemplate, path: &str) -> Markup {
        let name = format!("{path}{}", property.name);
        let types = property.value_type.iter().chain(&property.defined_type).map(String::as_str);
        html! {
            tr id=(member_anchor(&name)) {
                td.name { (name) }
                td { (self.addresses.links(types)) small { (property.kind.as_str()) } }
                td.words {
                    (self.prose(self.descriptions.get(&Key::member(&set.name, &name))))
                    (property.items.join(", "))
                }
            }
            @for part in &property.parts { (self.property(set, part, &format!("{name}."))) }
        }
    }
}

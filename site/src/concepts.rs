//! The concepts that apply to an entity, from a model view and from its description.

use express_codegen::describe::Key;
use express_ifc::concepts::{Concept, Concepts};
use express_runtime::dictionary::Entity;
use maud::{Markup, html};

use crate::Site;

impl Site<'_> {
    /// Its own in full, and the names of those that it inherits.
    pub fn concepts_of(&self, entity: &Entity) -> Markup {
        let listed = self.concepts.as_ref().map(|it| it.of_entity(entity.name)).unwrap_or_default();
        let in_view = |owner: &'static str| {
            let is_its =
                move |it: &&Concept| it.entity().is_some_and(|it| it.eq_ignore_ascii_case(owner));
            listed.iter().copied().filter(is_its)
        };
        let names = |owner: &'static str| {
            let mut names: Vec<&str> =
                self.descriptions.concepts_of(owner).iter().map(String::as_str).collect();
            for concept in in_view(owner) {
                if !names.contains(&concept.name()) {
                    names.push(concept.name());
                }
            }
            names
        };
        let above = entity.ancestors.iter().map(|&id| self.schema.entity(id).name);
        html! {
            @for name in names(entity.name) {
                h3 { (name) }
                (self.prose(self.descriptions.get(&Key::concept(entity.name, name))))
                @for (concepts, concept) in self.concepts.iter().cycle().zip(in_view(entity.name)) {
                    @if concept.name() == name { (self.demands(concepts, concept)) }
                }
            }
            @for owner in above.filter(|&owner| owner != entity.name) {
                @let names = names(owner);
                @if !names.is_empty() { p.kind { "From " (self.addresses.link(owner)) ": " (names.join(", ")) } }
            }
        }
    }

    fn demands(&self, concepts: &Concepts, concept: &Concept) -> Markup {
        let exchanges = self.sources.view.map(|view| view.exchanges()).unwrap_or_default();
        let requirements = exchanges.iter().filter_map(|exchange| {
            Some(format!("{} for {}", concept.requirement(Some(exchange))?.name(), exchange.name()))
        });
        let conditions =
            concepts.applicability_of(concept).into_iter().map(|it| format!("only if {it}"));
        let lines: Vec<String> =
            requirements.chain(conditions).chain(concepts.rules_of(concept)).collect();
        html!(@if !lines.is_empty() { pre.wrapped { (lines.join("\n")) } })
    }
}

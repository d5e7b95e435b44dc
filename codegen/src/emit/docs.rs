//! Doc comments. Names from the schema stand in code spans, so they stay text.

use std::collections::HashMap;
use std::fmt::Display;

use express_runtime::dictionary as d;
use proc_macro2::TokenStream;

use super::{Emitter, Form};
use crate::describe::{Key, rustdoc};
use crate::model::*;
pub(super) use crate::rust::docs as lines;

impl Emitter<'_> {
    pub(super) fn doc_root(&self) -> &'static str {
        if self.form == Form::Crate { "crate" } else { "super::super" }
    }

    /// A link, reading `text`, to a method of the view of `entity`.
    fn method_link(&self, text: &str, entity: EntityId, method: impl Display) -> String {
        format!("[`{text}`]({}::{}::{method}())", self.doc_root(), self.names.entity(entity))
    }

    /// A link to an entity's view, or its name if it has none.
    pub(super) fn entity_link(&self, id: EntityId) -> String {
        match self.selection.entities.contains(&id) {
            true => format!("[`{0}`](struct@{1}::{0})", self.names.entity(id), self.doc_root()),
            false => format!("`{}`", self.model[id].name),
        }
    }

    fn entity_links(&self, entities: &[EntityId], separator: &str) -> String {
        entities.iter().map(|&id| self.entity_link(id)).collect::<Vec<_>>().join(separator)
    }

    /// A paragraph that links to the official page, if there is one.
    pub(super) fn official(&self, name: &str) -> String {
        let Some(link) = self.dictionary.link_to(name) else { return String::new() };
        format!("\n\n[Official page]({})", rustdoc::web_address(&link))
    }

    pub(super) fn declared_type(&self, id: AttributeId) -> String {
        let attribute = self.dictionary.attribute(id);
        let optional = if attribute.optional { "OPTIONAL " } else { "" };
        format!("{optional}{}", self.dictionary.type_text(&attribute.ty))
    }

    pub(super) fn entity_docs(&self, id: EntityId) -> TokenStream {
        let entity = &self.model[id];
        let (kind, usage) =
            if entity.is_abstract { ("abstract ", "edits") } else { ("", "creates") };
        let data =
            format!("[`data::{0}`](struct@{1}::data::{0})", self.names.entity(id), self.doc_root());
        let mut text = self.description(&Key::declaration(&entity.name));
        text += &format!("The {kind}entity `{}`. {data} {usage} one.", entity.name);
        if !entity.subtypes.is_empty() {
            text += &format!("\n\nSubtypes:\n{}.", self.entity_links(&entity.subtypes, ",\n"));
        }
        let links = self.accessor_links(id);
        if !entity.slots.is_empty() {
            text += "\n\nThe attributes of its record:\n";
        }
        // Markdown does the counting.
        for &slot in &entity.slots {
            let derived = if self.model[slot].is_explicit() { "" } else { ", derived" };
            let link = links.get(&slot).map_or("", String::as_str);
            text += &format!("\n1. {link}: `{}`{derived}", self.declared_type(slot));
        }
        text += "\n\nFrom the top, its entities, with their other attributes and their rules:\n";
        for &ancestor in &entity.ancestors {
            text += &self.ancestor_line(id, ancestor, &links);
        }
        for (label, _) in &entity.unique_rules {
            text += &self.rule_paragraph(&entity.name, label);
        }
        lines(&(text + &self.official(&entity.name)))
    }

    /// A link to the accessor of each attribute of an entity, on whichever view has it.
    fn accessor_links(&self, id: EntityId) -> HashMap<AttributeId, String> {
        let mut links = HashMap::new();
        let parent = |&view: &EntityId| self.model[view].supertypes.first().copied();
        for view in std::iter::successors(Some(id), parent) {
            for (attribute, method) in self.own_accessors(view) {
                let link = || self.method_link(&self.model[attribute].name, view, method);
                links.entry(attribute).or_insert_with(link);
            }
        }
        links
    }

    fn ancestor_line(
        &self,
        id: EntityId,
        ancestor: EntityId,
        links: &HashMap<AttributeId, String>,
    ) -> String {
        let entity = &self.model[id];
        let owner = &self.model[ancestor];
        let is_listed =
            |it: &&AttributeId| entity.effective.contains(it) && !entity.slots.contains(it);
        let attributes = owner.attributes.iter().filter(is_listed);
        let attributes: Vec<String> = attributes.filter_map(|it| links.get(it).cloned()).collect();
        let mut rules: Vec<String> =
            owner.unique_rules.iter().map(|(label, _)| format!("`{label}`")).collect();
        for method in self.rule_methods(ancestor).into_iter().filter(|it| it.owner == ancestor) {
            let label = &owner.rules[method.position].label;
            rules.push(self.method_link(label, ancestor, method.name));
        }
        let mut line = format!("\n- {}.", self.entity_link(ancestor));
        for (heading, members) in [("Attributes", attributes), ("Rules", rules)] {
            if !members.is_empty() {
                line += &format!(" {heading}: {}.", members.join(", "));
            }
        }
        line
    }

    pub(super) fn type_docs(&self, id: TypeId) -> TokenStream {
        let ty = self.dictionary.defined(id);
        let text = match &ty.underlying {
            d::Underlying::Concrete(under) => {
                format!("The type `{}`: `{}`.", ty.name, self.dictionary.type_text(under))
            }
            d::Underlying::Enumeration(_) => format!("The enumeration `{}`.", ty.name),
            d::Underlying::Select(_) => {
                format!("The select `{}`, with the members of any select in it.", ty.name)
            }
        };
        let chain = self.dictionary.type_chain(id).map(|id| self.dictionary.defined(id));
        let rules = chain
            .flat_map(|ty| ty.rules.iter().map(|rule| format!("`{}.{}`", ty.name, rule.label)));
        let mut text =
            self.description(&Key::declaration(ty.name)) + &text + &rule_list(rules.collect());
        text.extend(ty.rules.iter().map(|rule| self.rule_paragraph(ty.name, rule.label)));
        lines(&(text + &self.official(ty.name)))
    }
}

fn rule_list(rules: Vec<String>) -> String {
    if rules.is_empty() { String::new() } else { format!("\n\nRules:\n{}.", rules.join(",\n")) }
}

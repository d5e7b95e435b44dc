//! The schema's descriptions in doc comments, and the entities that they mark as deprecated.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use crate::describe::{Block, Key, rustdoc, summary};
use crate::model::{AttributeId, EntityId, FunctionId, TypeId};

impl Emitter<'_> {
    fn opening(&self, blocks: &[Block]) -> String {
        let target = |key: &Key| {
            let name = key.owner()?;
            let entity =
                self.model.find_entity(name).filter(|id| self.selection.entities.contains(id));
            let ty = self.dictionary.find_type(name).filter(|id| self.selection.types.contains(id));
            let name = entity.map(|id| self.names.entity(id)).or(ty.map(|id| self.names.ty(id)))?;
            Some(format!("type@{}::{name}", self.doc_root()))
        };
        rustdoc::opening(blocks, &target)
    }

    pub(super) fn description(&self, key: &Key) -> String {
        self.opening(self.compiled.descriptions().get(key))
    }

    /// For an item that stands in no declaration's file, and so has no fixed way to the root.
    pub(super) fn description_without_links(&self, key: &Key) -> String {
        rustdoc::opening(self.compiled.descriptions().get(key), &|_| None)
    }

    pub(super) fn entity_summary(&self, id: EntityId) -> String {
        let whole = self.compiled.descriptions().get(&Key::declaration(&self.model[id].name));
        self.opening(summary(whole))
    }

    pub(super) fn attribute_description(&self, id: AttributeId) -> String {
        self.opening(self.compiled.descriptions().of_attribute(self.dictionary, id))
    }

    pub(super) fn member_description(&self, owner: TypeId, name: &str) -> String {
        let descriptions = self.compiled.descriptions();
        self.opening(descriptions.of_member(self.dictionary, &self.model[owner].name, name))
    }

    /// Its own, and then those of its parameters.
    pub(super) fn function_description(&self, id: FunctionId) -> String {
        let name = &self.model[id].name;
        let mut text = self.description(&Key::declaration(name));
        for parameter in self.model[id].parameters.iter().map(|&it| &self.model[it].name) {
            let own = self.description(&Key::member(name, parameter));
            text.extend(
                (!own.is_empty()).then(|| format!("The parameter `{parameter}`:\n\n{own}")),
            );
        }
        text
    }

    /// A further paragraph of an item's docs, for a rule that has no method to carry its description.
    pub(super) fn rule_paragraph(&self, owner: &str, label: &str) -> String {
        match self.description(&Key::rule(owner, label)).trim_end() {
            "" => String::new(),
            text => format!("\n\nThe rule `{label}`:\n\n{text}"),
        }
    }

    pub(super) fn deprecation(&self, id: EntityId) -> Option<TokenStream> {
        // rustdoc reads the note as Markdown.
        let note = self.compiled.descriptions().deprecation(&self.model[id].name)?;
        let note = note.replace(['[', '<'], "(").replace([']', '>'], ")").replace('`', "'");
        Some(quote!(#[deprecated(note = #note)]))
    }

    /// The crate's own code names every entity.
    pub(super) fn allow_deprecated(&self) -> Option<TokenStream> {
        let allow =
            || quote!(#[allow(deprecated, reason = "only a user of the crate is to be warned")]);
        self.compiled.descriptions().has_deprecations().then(allow)
    }
}

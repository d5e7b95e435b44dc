//! The owned struct of each entity.

use proc_macro2::TokenStream;
use quote::quote;

use super::file::File;
use super::names::{self, ident};
use super::types::Holding;
use super::{Emitter, docs, text};
use crate::model::*;

impl Emitter<'_> {
    pub(super) fn data(&self) -> Vec<File> {
        let entities = self.selection.entities.iter().map(|&id| {
            let file = File::new(self.names.entity_module(id));
            file.export("pub", &self.names.entity(id)).items(self.owned_struct(id))
        });
        let holders = self.selection.types.iter().filter(|id| self.borrowing.contains(id));
        entities.chain(holders.map(|&id| self.defined_type(id, Holding::Refs))).collect()
    }

    /// Re-exports the types that are the same for reading and for writing.
    pub(super) fn shared_types(&self) -> String {
        let shared = self.selection.types.iter().filter(|id| !self.borrowing.contains(id));
        let names = shared.map(|&id| self.names.ty(id).to_string());
        "#[doc(no_inline)]\n".to_owned() + &text::one_to_a_line("pub use super::{", names, "};")
    }

    fn owned_struct(&self, id: EntityId) -> TokenStream {
        let (model, entity, name) = (self.model, &self.model[id], self.names.entity(id));
        let mut attributes = names::attributes(model, id);
        attributes.retain(|&(attribute, _)| model[attribute].is_explicit());
        let field_names: Vec<_> = attributes.iter().map(|(_, name)| ident(name)).collect();
        let mut fields = Vec::new();
        let mut parameters = Vec::new();
        let mut given = Vec::new();
        let mut unset = Vec::new();
        for (&(attribute, _), field) in attributes.iter().zip(&field_names) {
            let path = self.dictionary.attribute_path(attribute);
            let docs = docs::lines(&format!("{}`{path}`", self.attribute_description(attribute)));
            let ty = self.attribute_type(attribute, Holding::Refs);
            fields.push(quote!(#docs pub #field: #ty));
            if model[attribute].optional {
                unset.push(field);
            } else {
                parameters.push(quote!(#field: #ty));
                given.push(field);
            }
        }
        let groups = field_names.chunks(express_runtime::support::GROUP);
        let usage = if entity.is_abstract { "edit" } else { "add or edit" };
        let (summary, view) = (self.entity_summary(id), self.entity_link(id));
        let docs = docs::lines(&format!("{summary}The attributes of {view}, to {usage}."));
        let deprecation = self.deprecation(id);
        let constructor = (!entity.is_abstract).then(|| {
            quote! {
                impl #name {
                    #[doc = " Takes the mandatory attributes, and leaves the OPTIONAL ones unset. `new!` converts them."]
                    #[inline]
                    pub fn new(#(#parameters),*) -> Self {
                        runtime::filled!(given [#(#given),*], unset [#(#unset),*])
                    }
                }

                impl runtime::Instantiable for #name {}
            }
        });
        let above = entity.ancestors.iter().filter(|&&ancestor| ancestor != id);
        let supertypes: Vec<_> = above.map(|&ancestor| self.names.entity(ancestor)).collect();
        quote! {
            #docs
            #deprecation
            #[derive(Clone)]
            pub struct #name {
                #(#fields,)*
            }

            #constructor

            runtime::entity!(#name, supertypes [#(#supertypes),*], fields #([#(#groups),*])*);
        }
    }
}

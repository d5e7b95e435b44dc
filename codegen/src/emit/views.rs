//! The view of each entity, with its accessors and its ONEOF enums.

use std::cmp::Reverse;

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{self, ident};
use super::types::Holding;
use super::{Emitter, Item, docs};
use crate::model::*;

impl<'c> Emitter<'c> {
    pub(super) fn views(&self) -> Vec<Item<'c>> {
        self.selection
            .entities
            .iter()
            .map(|&id| (self.model[id].name.as_str(), self.view(id)))
            .collect()
    }

    fn view(&self, id: EntityId) -> TokenStream {
        let (name, docs, first_supertype) =
            (self.names.entity(id), self.entity_docs(id), self.model[id].supertypes.first());
        let parent =
            first_supertype.map_or(ident("Instance"), |&supertype| self.names.entity(supertype));
        // What the first supertype's view has is reached through `Deref`.
        let inherited = first_supertype
            .map(|&supertype| names::attributes(self.model, supertype))
            .unwrap_or_default();
        let own = names::attributes(self.model, id)
            .into_iter()
            .filter(|attribute| !inherited.contains(attribute));
        let (methods, enums): (Vec<_>, Vec<_>) = self
            .model
            .one_ofs(id)
            .into_iter()
            .enumerate()
            .map(|(at, listed)| self.one_of(id, at, listed))
            .unzip();
        let methods: Vec<TokenStream> = own
            .filter_map(|(attribute, name)| self.accessor(id, attribute, &name))
            .chain(methods)
            .collect();
        let methods = (!methods.is_empty()).then(|| quote!(impl<'m> #name<'m> { #(#methods)* }));
        quote! {
            #docs
            pub struct #name<'m>(#parent<'m>);

            runtime::view!(#name, #parent, data::#name);

            #methods
            #(#enums)*
        }
    }

    fn accessor(&self, entity: EntityId, id: AttributeId, name: &str) -> Option<TokenStream> {
        let (attribute, name, constant) = (&self.model[id], ident(name), self.names.attribute(id));
        let ty = self.attribute_type(id, Holding::Views);
        let declared = format!("`{}`: `{}`", attribute.name, self.declared_type(id));
        let (text, ty, read) = match attribute.kind {
            AttributeKind::Explicit => {
                let position =
                    self.model[entity].slots.iter().position(|&slot| slot == id).unwrap_or(0) + 1;
                (format!("{declared}, at position {position}."), quote!(Result<#ty>), quote!(read))
            }
            AttributeKind::Derived(_) => (
                format!("{declared}, derived. It is `None` where it evaluates to `?`."),
                quote!(Result<Option<#ty>>),
                quote!(read),
            ),
            AttributeKind::Inverse(referrer, _) if !self.selection.entities.contains(&referrer) => {
                return None;
            }
            AttributeKind::Inverse(_, role) => {
                let text = format!(
                    "{declared}, the inverse of `{}`.",
                    self.dictionary.attribute_path(role)
                );
                if matches!(attribute.ty, Ty::Aggregate(_)) {
                    (text, ty, quote!(read_inverse))
                } else {
                    (text, quote!(Result<#ty>), quote!(read))
                }
            }
        };
        let docs = docs::lines(&text);
        Some(quote! {
            #docs
            #[inline]
            pub fn #name(self) -> #ty {
                runtime::View::as_instance(self).#read(a::#constant)
            }
        })
    }

    /// The method and the enum of an entity's ONEOF number `at`.
    fn one_of(
        &self,
        id: EntityId,
        at: usize,
        mut listed: Vec<EntityId>,
    ) -> (TokenStream, TokenStream) {
        let (entity, own) = (&self.model[id], self.names.entity(id));
        let name = ident(&self.names.subtype_enums[usize::from(id.0)][at]);
        let method =
            ident(&if at == 0 { "subtype".to_owned() } else { format!("subtype_{}", at + 1) });
        listed.retain(|subtype| self.selection.entities.contains(subtype));
        if listed.is_empty() {
            return Default::default();
        }
        let variants = listed.iter().chain((!entity.is_abstract).then_some(&id)).map(|&variant| {
            let text = if variant == id {
                "None of the listed subtypes.".to_owned()
            } else {
                format!("`{}`, or a subtype of it.", self.model[variant].name)
            };
            let (docs, variant) = (docs::lines(&text), self.names.entity(variant));
            quote!(#docs #variant(#variant<'m>))
        });
        let enum_docs = docs::lines(&format!("A ONEOF of {}.", self.entity_link(id)));
        let declaration = quote! {
            #enum_docs
            #[derive(Clone, Copy, Debug)]
            pub enum #name<'m> {
                #(#variants,)*
            }
        };
        // Where one listed entity is under another, the more specific is tried first.
        listed.sort_by_key(|&subtype| Reverse(self.model[subtype].ancestors.len()));
        let subtypes: Vec<_> = listed.iter().map(|&subtype| self.names.entity(subtype)).collect();
        let (text, ty, arms, other) = if entity.is_abstract {
            let arms = quote!(#(Some(e::#subtypes) => Some(#name::#subtypes(runtime::View::wrap(instance))),)*);
            (
                "Which subtype it is; `None` if it is none of those listed, as in a damaged file.",
                quote!(Option<#name<'m>>),
                arms,
                quote!(None),
            )
        } else {
            let arms =
                quote!(#(Some(e::#subtypes) => #name::#subtypes(runtime::View::wrap(instance)),)*);
            ("Which subtype it is.", quote!(#name<'m>), arms, quote!(#name::#own(self)))
        };
        let docs = docs::lines(text);
        let method = quote! {
            #docs
            #[inline]
            pub fn #method(self) -> #ty {
                let instance = runtime::View::as_instance(self);
                match instance.first_of(&[#(e::#subtypes),*]) {
                    #arms
                    _ => #other,
                }
            }
        };
        (method, declaration)
    }
}

//! The view of each entity, with its accessors and its ONEOF enums.

use std::cmp::Reverse;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::file::File;
use super::names::{self, ident};
use super::types::Holding;
use super::{Emitter, docs};
use crate::describe::Key;
use crate::model::*;

/// A WHERE rule as a method of a view.
pub(super) struct RuleMethod {
    pub owner: EntityId,
    pub position: usize,
    pub name: Ident,
}

impl Emitter<'_> {
    pub(super) fn views(&self) -> Vec<File> {
        self.selection.entities.iter().map(|&id| self.view(id)).collect()
    }

    /// The attributes that the view has a method for. The others are reached through `Deref`.
    pub(super) fn own_accessors(&self, id: EntityId) -> Vec<(AttributeId, String)> {
        let parent = self.model[id].supertypes.first();
        let inherited =
            parent.map(|&parent| names::attributes(self.model, parent)).unwrap_or_default();
        let mut own = names::attributes(self.model, id);
        own.retain(|named| !inherited.contains(named) || names::TRAIT_METHODS.contains(&&*named.1));
        own.retain(|&(attribute, _)| match self.model[attribute].kind {
            AttributeKind::Inverse(referrer, _) => self.selection.entities.contains(&referrer),
            _ => true,
        });
        own
    }

    /// The entity's own rules, then those of its supertypes that `Deref` does not reach.
    pub(super) fn rule_methods(&self, id: EntityId) -> Vec<RuleMethod> {
        let model = self.model;
        let parent = model[id].supertypes.first();
        let is_reached = |owner: EntityId| parent.is_some_and(|&parent| model.is_a(parent, owner));
        let mut rules = Vec::new();
        for &owner in model[id].ancestors.iter().rev().filter(|&&owner| !is_reached(owner)) {
            rules.extend((0..model[owner].rules.len()).map(|position| (owner, position)));
        }
        let labels = rules.iter().map(|&(owner, at)| model[owner].rules[at].label.as_str());
        let named = rules.iter().zip(names::rule_methods(model, id, labels));
        named.map(|(&(owner, position), name)| RuleMethod { owner, position, name }).collect()
    }

    fn view(&self, id: EntityId) -> File {
        let name = self.names.entity(id);
        let (docs, deprecation) = (self.entity_docs(id), self.deprecation(id));
        let parent = self.model[id].supertypes.first();
        let parent = parent.map_or(ident("Instance"), |&supertype| self.names.entity(supertype));
        let mut file = File::new(self.names.entity_module(id)).export("pub", &name);
        let accessors = self.own_accessors(id).into_iter();
        let mut methods: TokenStream =
            accessors.map(|(it, name)| self.accessor(it, &name)).collect();
        let mut enums = TokenStream::new();
        for (at, mut listed) in self.model.one_ofs(id).into_iter().enumerate() {
            listed.retain(|subtype| self.selection.entities.contains(subtype));
            if !listed.is_empty() {
                let name = ident(&self.names.subtype_enums[usize::from(id.0)][at]);
                file = file.export("pub", &name);
                enums.extend(self.subtype_enum(id, &name, &listed));
                methods.extend(self.subtype_method(id, at, &name, listed));
            }
        }
        methods.extend(self.rule_methods(id).iter().map(|rule| self.rule_method(rule)));
        let methods = (!methods.is_empty()).then(|| quote!(impl<'m> #name<'m> { #methods }));
        file.items(quote! {
            #docs
            #deprecation
            pub struct #name<'m>(#parent<'m>);

            runtime::view!(#name, #parent, data::#name);

            #methods
            #enums
        })
    }

    fn rule_method(&self, RuleMethod { owner, position, name }: &RuleMethod) -> TokenStream {
        let Entity { name: owner_name, rules, .. } = &self.model[*owner];
        let label = &rules[*position].label;
        let description = self.description(&Key::rule(owner_name, label));
        let docs = docs::lines(&format!("{description}The verdict of `{owner_name}.{label}`."));
        let function = &names::members(rules.iter().map(|rule| rule.label.as_str()))[*position];
        let module = self.names.entity_module(*owner);
        let gate = self.rules_gate();
        quote! {
            #docs
            #gate
            #[inline]
            pub fn #name(self) -> Result<Logical> {
                runtime::View::as_instance(self).verdict(rules::#module::#function)
            }
        }
    }

    fn accessor(&self, id: AttributeId, name: &str) -> TokenStream {
        let (attribute, name, constant) = (&self.model[id], ident(name), self.names.attribute(id));
        let ty = self.attribute_type(id, Holding::Views);
        let declared = format!("`{}`: `{}`", attribute.name, self.declared_type(id));
        let (text, ty, read) = match attribute.kind {
            AttributeKind::Explicit => (declared, quote!(Result<#ty>), quote!(read)),
            AttributeKind::Derived(_) => (
                format!("{declared}, derived. It is `None` where it evaluates to `?`."),
                quote!(Result<Option<#ty>>),
                quote!(read),
            ),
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
        let docs = docs::lines(&(self.attribute_description(id) + &text));
        quote! {
            #docs
            #[inline]
            pub fn #name(self) -> #ty {
                runtime::View::as_instance(self).#read(a::#constant)
            }
        }
    }

    fn subtype_enum(&self, id: EntityId, name: &Ident, listed: &[EntityId]) -> TokenStream {
        let entity = &self.model[id];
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
        quote! {
            #enum_docs
            #[derive(Clone, Copy, Debug)]
            pub enum #name<'m> {
                #(#variants,)*
            }
        }
    }

    /// The method for an entity's ONEOF number `at`, whose enum is `name`.
    fn subtype_method(
        &self,
        id: EntityId,
        at: usize,
        name: &Ident,
        mut listed: Vec<EntityId>,
    ) -> TokenStream {
        let own = self.names.entity(id);
        let method =
            ident(&if at == 0 { "subtype".to_owned() } else { format!("subtype_{}", at + 1) });
        // Where one listed entity is under another, the more specific is tried first.
        listed.sort_by_key(|&subtype| Reverse(self.model[subtype].ancestors.len()));
        let subtypes: Vec<_> = listed.iter().map(|&subtype| self.names.entity(subtype)).collect();
        let (text, ty, arms, other) = if self.model[id].is_abstract {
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
        quote! {
            #docs
            #[inline]
            pub fn #method(self) -> #ty {
                let instance = runtime::View::as_instance(self);
                match instance.first_of(&[#(e::#subtypes),*]) {
                    #arms
                    _ => #other,
                }
            }
        }
    }
}

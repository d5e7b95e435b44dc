//! Newtypes, enumerations and selects.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::file::File;
use super::{Emitter, docs, names};
use crate::model::*;

/// How a type holds entities.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holding {
    Views,
    Refs,
    /// As `Views`, and a value of any type is borrowed too.
    Values,
}

/// The types that hold an entity at any depth.
pub(super) fn borrowing(model: &Model) -> HashSet<TypeId> {
    fn holds(ty: &Ty, known: &HashSet<TypeId>) -> bool {
        match ty {
            Ty::Entity(_) => true,
            Ty::Defined(id) => known.contains(id),
            Ty::Aggregate(aggregate) => holds(&aggregate.element, known),
            _ => false,
        }
    }
    let mut known = HashSet::new();
    loop {
        let before = known.len();
        for id in model.type_ids() {
            let borrows = match &model[id].underlying {
                Underlying::Concrete(under) => holds(under, &known),
                Underlying::Select(select) => {
                    select.members.iter().any(|member| holds(member, &known))
                }
                Underlying::Enumeration(_) => false,
            };
            known.extend(borrows.then_some(id));
        }
        if known.len() == before {
            return known;
        }
    }
}

impl Emitter<'_> {
    pub(super) fn rust_type(&self, ty: &Ty, holding: Holding) -> TokenStream {
        match ty {
            Ty::Boolean => quote!(bool),
            Ty::Logical => quote!(Logical),
            Ty::Integer => quote!(i64),
            Ty::Real => quote!(f64),
            Ty::Number => quote!(Number),
            Ty::String(_) => quote!(String),
            Ty::Binary(_) => quote!(Binary),
            Ty::Labelled(_) | Ty::Any if holding == Holding::Values => quote!(runtime::Value<'m>),
            Ty::Labelled(_) | Ty::Any => quote!(runtime::OwnedValue),
            Ty::Entity(id) => {
                let name = self.names.entity(*id);
                if holding != Holding::Refs { quote!(#name<'m>) } else { quote!(Ref<#name>) }
            }
            Ty::Defined(id) => {
                let (name, lifetime) = (self.names.ty(*id), self.lifetime(*id, holding));
                quote!(#name #lifetime)
            }
            Ty::Aggregate(aggregate) => {
                let element = self.rust_type(&aggregate.element, holding);
                if aggregate.optional {
                    quote!(Vec<Option<#element>>)
                } else {
                    quote!(Vec<#element>)
                }
            }
        }
    }

    pub(super) fn attribute_type(&self, id: AttributeId, holding: Holding) -> TokenStream {
        let ty = self.rust_type(&self.model[id].ty, holding);
        if self.model[id].optional { quote!(Option<#ty>) } else { ty }
    }

    fn lifetime(&self, id: TypeId, holding: Holding) -> Option<TokenStream> {
        (holding != Holding::Refs && self.borrowing.contains(&id)).then(|| quote!(<'m>))
    }

    pub(super) fn defined_types(&self) -> Vec<File> {
        self.selection.types.iter().map(|&id| self.defined_type(id, Holding::Views)).collect()
    }

    pub(super) fn defined_type(&self, id: TypeId, holding: Holding) -> File {
        let (docs, ty) = (self.type_docs(id), &self.model[id]);
        let tokens = match &ty.underlying {
            Underlying::Concrete(under) => self.newtype(id, self.model.base(under), holding),
            Underlying::Enumeration(items) => self.enumeration(id, items),
            Underlying::Select(select) => self.select(id, select, holding),
        };
        File::new(self.names.type_module(id))
            .export("pub", &self.names.ty(id))
            .items(quote!(#docs #tokens))
    }

    fn is_copy(&self, ty: &Ty) -> bool {
        match (self.model.base(ty), self.model.as_select(ty)) {
            (Ty::String(_) | Ty::Binary(_) | Ty::Aggregate(_) | Ty::Labelled(_) | Ty::Any, _) => {
                false
            }
            (_, Some(select)) => {
                select.types.iter().all(|&member| self.is_copy(&Ty::Defined(member)))
            }
            _ => true,
        }
    }

    fn newtype(&self, id: TypeId, base: &Ty, holding: Holding) -> TokenStream {
        let (name, lifetime, inner) =
            (self.names.ty(id), self.lifetime(id, holding), self.rust_type(base, holding));
        let copy = self.is_copy(base).then(|| quote!(Copy,));
        let (more, kind) = match base {
            Ty::String(_) => (quote!(Eq, Hash), quote!(text, #name)),
            Ty::Integer | Ty::Real => (quote!(PartialOrd), quote!(owned, #name, #inner)),
            _ if lifetime.is_some() => (quote!(), quote!(borrowed, #name)),
            _ => (quote!(), quote!(owned, #name, #inner)),
        };
        quote! {
            #[derive(Clone, #copy Debug, PartialEq, #more)]
            pub struct #name #lifetime(pub #inner);

            runtime::newtype!(#kind);
        }
    }

    fn enumeration(&self, id: TypeId, items: &[ItemId]) -> TokenStream {
        let name = self.names.ty(id);
        let texts: Vec<&String> = items.iter().map(|&item| &self.model[item]).collect();
        let variants = names::variants(self.model, items);
        let docs = texts
            .iter()
            .map(|it| docs::lines(&format!("{}`{it}`", self.member_description(id, it))));
        quote! {
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub enum #name {
                #(#docs #variants,)*
            }

            impl runtime::Enumeration for #name {
                const ITEMS: &'static [(Self, &'static str)] = &[#((Self::#variants, #texts)),*];
            }

            runtime::enumeration!(#name);
        }
    }

    fn select(&self, id: TypeId, select: &Select, holding: Holding) -> TokenStream {
        let (name, lifetime) = (self.names.ty(id), self.lifetime(id, holding));
        let entities: Vec<Ident> =
            select.entities.iter().map(|&entity| self.names.entity(entity)).collect();
        let types: Vec<Ident> = select.types.iter().map(|&ty| self.names.ty(ty)).collect();
        let of_entities = select.entities.iter().map(|&entity| Ty::Entity(entity));
        let members = of_entities.chain(select.types.iter().map(|&ty| Ty::Defined(ty)));
        let variants = members.zip(entities.iter().chain(&types)).map(|(member, variant)| {
            let own = self.model.describe(&member);
            let description = self.member_description(id, &own);
            let docs = docs::lines(&format!("{description}`{own}`"));
            let ty = self.rust_type(&member, holding);
            quote!(#docs #variant(#ty))
        });
        let copy = self.is_copy(&Ty::Defined(id)).then(|| quote!(Copy,));
        let methods = match lifetime {
            Some(_) => {
                let (holding, plain): (Vec<TypeId>, Vec<TypeId>) =
                    select.types.iter().partition(|ty| self.borrowing.contains(ty));
                let plain = plain.into_iter().map(|ty| self.names.ty(ty));
                let holding = holding.into_iter().map(|ty| self.names.ty(ty));
                quote!(views #name, entities [#(#entities),*], types [#(#plain),*], holding [#(#holding),*])
            }
            None => {
                let tops = self.top_members(select);
                quote!(owned #name, entities [#(#entities),*], types [#(#types),*], tops [#(#tops),*])
            }
        };
        quote! {
            #[derive(Clone, #copy Debug, PartialEq)]
            pub enum #name #lifetime {
                #(#variants,)*
            }

            runtime::select!(#methods);
        }
    }

    /// One way in for each entity: a member under another member would make `select()` ambiguous.
    fn top_members(&self, select: &Select) -> Vec<Ident> {
        let is_top = |&&entity: &&EntityId| {
            let mut above = self.model[entity].ancestors.iter().filter(|&&other| other != entity);
            !above.any(|other| select.entities.binary_search(other).is_ok())
        };
        select.entities.iter().filter(is_top).map(|&entity| self.names.entity(entity)).collect()
    }
}

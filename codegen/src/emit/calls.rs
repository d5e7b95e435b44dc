//! Each function and constant, with its declared types.

use proc_macro2::TokenStream;
use quote::quote;

use super::file::File;
use super::names::{Scope, ident, snake};
use super::types::Holding;
use super::{Emitter, docs};
use crate::ir::Storage;
use crate::model::*;

impl Emitter<'_> {
    pub(super) fn calls(&self) -> Vec<File> {
        let functions = self.selection.functions.iter().filter(|&&id| self.is_callable(id));
        let file = |&id: &FunctionId| {
            let file = File::new(self.names.function_module(id));
            file.export("pub", &self.names.function(id)).items(self.typed_call(id))
        };
        functions.map(file).collect()
    }

    /// Whether it is public, has a result, and names only types that are generated.
    fn is_callable(&self, id: FunctionId) -> bool {
        let function = &self.model[id];
        let parameters = function.parameters.iter().map(|&parameter| &self.model[parameter].ty);
        let is_generated = |ty: &Ty| match innermost(ty) {
            Ty::Entity(entity) => self.selection.entities.contains(entity),
            Ty::Defined(defined) => self.selection.types.contains(defined),
            _ => true,
        };
        !function.is_nested
            && function.result.is_some()
            && parameters.chain(&function.result).all(is_generated)
    }

    fn typed_call(&self, id: FunctionId) -> TokenStream {
        let function = &self.model[id];
        let mut scope = Scope::new(&["arguments", "cx", "model"]);
        let mut names = Vec::new();
        let mut parameters = Vec::new();
        let mut arguments = Vec::new();
        let mut passed = Vec::new();
        for &parameter in &function.parameters {
            let Variable { name, ty, .. } = &self.model[parameter];
            let name = ident(&scope.claim(&snake(name)));
            let declared = self.rust_type(ty, Holding::Values);
            let holds_views = match innermost(ty) {
                Ty::Defined(defined) => self.borrowing.contains(defined),
                other => matches!(other, Ty::Entity(_) | Ty::Labelled(_) | Ty::Any),
            };
            let way = if holds_views { quote!(holding) } else { quote!(plain) };
            parameters.push(quote!(#name: impl ::core::convert::Into<Option<#declared>>));
            arguments.push(quote!(runtime::support::Argument::#way::<#declared>(#name)));
            passed.push(match self.model.storage(ty) {
                Storage::Logical => quote!(#name.as_logical()),
                Storage::Int => quote!(#name.int()),
                Storage::Real => quote!(#name.real()),
                Storage::Val => quote!(#name),
            });
            names.push(name);
        }
        let name = self.names.function(id);
        let result = function.result.as_ref().unwrap_or(&Ty::Any);
        let into_val = (self.model.storage(result) != Storage::Val).then(|| quote!(.into()));
        let call = quote!(functions::#name(cx, #(#passed),*) #into_val);
        let result = self.rust_type(result, Holding::Values);
        let (description, link) = (self.function_description(id), self.official(&function.name));
        let docs = docs::lines(&format!("{description}`{}`{link}", function.name));
        quote! {
            #docs
            #[inline]
            pub fn #name<'m>(model: &'m Model, #(#parameters),*) -> Result<Option<#result>> {
                let arguments = [#(#arguments),*];
                runtime::support::call(model, f::#name, arguments, |cx, [#(#names),*]| #call)
            }
        }
    }
}

fn innermost(ty: &Ty) -> &Ty {
    if let Ty::Aggregate(aggregate) = ty { innermost(&aggregate.element) } else { ty }
}

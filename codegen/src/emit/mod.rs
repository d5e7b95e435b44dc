//! Prints the [`Model`] as Rust. Each submodule renders one kind of item; none resolves anything.

mod calls;
mod code;
mod data;
mod described;
mod dictionary;
mod docs;
mod file;
mod module;
pub(crate) mod names;
mod root;
mod selection;
mod tables;
mod text;
mod types;
mod views;

use std::collections::HashSet;

use express_runtime::Schema;
use proc_macro2::TokenStream;
use quote::quote;

use crate::Compiled;
use crate::model::{FunctionId, Model, TypeId};
pub(crate) use module::Module;
use names::Names;
use selection::Selection;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// A library crate, with the rules behind a feature.
    Crate,
    /// The content of a module in someone else's crate.
    Module,
}

struct Emitter<'c> {
    compiled: &'c Compiled,
    model: &'c Model,
    dictionary: &'static Schema,
    form: Form,
    names: Names,
    selection: Selection,
    /// The types that hold entities, and so have a borrowed and an owned form.
    borrowing: HashSet<TypeId>,
}

pub(crate) fn generate(compiled: &Compiled, form: Form) -> Module {
    let model = compiled.code();
    let (names, selection) = (Names::new(model), Selection::new(model, &compiled.roots));
    Emitter {
        compiled,
        model,
        dictionary: compiled.dictionary(),
        form,
        names,
        selection,
        borrowing: types::borrowing(model),
    }
    .root()
}

impl Emitter<'_> {
    /// The root module, from a file two levels under it.
    fn root_path(&self) -> TokenStream {
        if self.form == Form::Crate { quote!(crate) } else { quote!(super::super) }
    }

    /// The schema's own functions, without those that the optimiser adds.
    fn declared_functions(&self) -> impl Iterator<Item = FunctionId> + use<> {
        self.compiled.model.function_ids()
    }

    /// `#[cfg]` for what the `rules` feature controls.
    fn rules_gate(&self) -> TokenStream {
        if self.form == Form::Crate { quote!(#[cfg(feature = "rules")]) } else { quote!() }
    }
}

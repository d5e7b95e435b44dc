//! Prints the [`Model`] as Rust. Each submodule renders one kind of item; none resolves anything.

mod code;
mod data;
mod dictionary;
mod docs;
mod module;
mod names;
mod root;
mod selection;
mod types;
mod views;

use std::collections::{BTreeSet, HashSet};

use express_runtime::Schema;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::Compiled;
use crate::model::{Model, TypeId};
pub(crate) use module::Module;
use names::{Names, ident};
use selection::Selection;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// A library crate, with the rules behind a feature.
    Crate,
    /// The content of a module in someone else's crate.
    Module,
    /// As `Module`, with only the dictionary and the rules.
    Validator,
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

/// A declaration's name, by which it is put into a file, and its items.
type Item<'c> = (&'c str, TokenStream);

pub(crate) fn generate(compiled: &Compiled, form: Form) -> Module {
    let model = &compiled.model;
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

/// What the files of one module may name without a path.
struct Imports<'i> {
    /// Each `use` prefix with the names it offers.
    groups: Vec<(TokenStream, HashSet<&'i str>)>,
    /// Imported whether or not it is named.
    always: TokenStream,
}

impl Emitter<'_> {
    /// The root module, from a file two levels under it.
    fn root_path(&self) -> TokenStream {
        if self.form == Form::Crate { quote!(crate) } else { quote!(super::super) }
    }

    /// `#[cfg]` for what the `rules` feature controls.
    fn rules_gate(&self) -> TokenStream {
        if self.form == Form::Crate { quote!(#[cfg(feature = "rules")]) } else { quote!() }
    }

    /// A module whose `items` are spread over files, and re-exported after `body`.
    fn spread(
        &self,
        head: TokenStream,
        name: &str,
        body: TokenStream,
        items: Vec<Item<'_>>,
        imports: &Imports<'_>,
    ) -> Module {
        let format = |(name, tokens): Item<'_>| {
            let mut mentions = Mentions::default();
            mentions.collect(tokens.clone());
            let text = module::format(tokens);
            (names::snake(name), text.lines().count(), (text, mentions))
        };
        let mut items: Vec<_> =
            items.into_iter().filter(|(_, tokens)| !tokens.is_empty()).map(format).collect();
        items.sort_by(|a, b| a.0.cmp(&b.0));
        let mut groups = Vec::new();
        module::group(items, 0, &mut groups);
        groups.sort_by(|a, b| a.0.cmp(&b.0));
        let mut taken = self.names.modules();
        let file = |(prefix, items): (String, Vec<(String, Mentions)>)| {
            // The suffix keeps a file apart from the modules that it declares.
            let stem = prefix[..prefix.len().min(60)].trim_end_matches('_');
            let stem = if stem.is_empty() { "all" } else { stem };
            let mut names = std::iter::once(format!("{stem}_"))
                .chain((2_usize..).map(|number| format!("{stem}_{number}_")));
            let name =
                names.find(|name| taken.insert(name.clone())).expect("the numbers do not run out");
            let mut used: BTreeSet<&str> =
                items.iter().flat_map(|(_, names)| &names.used).map(String::as_str).collect();
            items
                .iter()
                .flat_map(|(_, names)| &names.declared)
                .for_each(|name| _ = used.remove(name.as_str()));
            let uses = imports.render(&used);
            let texts = std::iter::once(module::format(uses))
                .chain(items.into_iter().map(|(text, _)| text));
            Module::new(
                quote!(),
                &name,
                texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n"),
                Vec::new(),
            )
        };
        let files: Vec<Module> = groups.into_iter().map(file).collect();
        let file_names = files.iter().map(|file| ident(&file.name));
        Module::new(head, name, module::format(quote!(#(pub use #file_names::*;)* #body)), files)
    }
}

impl Imports<'_> {
    fn render(&self, used: &BTreeSet<&str>) -> TokenStream {
        let group = |(prefix, offered): &(TokenStream, HashSet<&str>)| {
            let names: Vec<_> = used
                .iter()
                .filter(|name| offered.contains(**name))
                .map(|name| ident(name))
                .collect();
            if names.is_empty() { quote!() } else { quote!(use #prefix::{#(#names),*};) }
        };
        std::iter::once(self.always.clone()).chain(self.groups.iter().map(group)).collect()
    }
}

/// The names that some items start a path with, and the types that they declare.
#[derive(Default)]
struct Mentions {
    used: BTreeSet<String>,
    declared: Vec<String>,
}

impl Mentions {
    fn collect(&mut self, tokens: TokenStream) {
        let mut previous = String::new();
        for token in tokens {
            previous = match (token, previous.as_str()) {
                (TokenTree::Punct(mark), ":") if mark.as_char() == ':' => "::".to_owned(),
                (TokenTree::Punct(mark), _) => mark.to_string(),
                (TokenTree::Group(group), _) => {
                    self.collect(group.stream());
                    String::new()
                }
                (TokenTree::Ident(name), before) => {
                    match before {
                        "struct" | "enum" => self.declared.push(name.to_string()),
                        "::" | "." => {}
                        _ => _ = self.used.insert(name.to_string()),
                    }
                    name.to_string()
                }
                (TokenTree::Literal(_), _) => String::new(),
            };
        }
    }
}

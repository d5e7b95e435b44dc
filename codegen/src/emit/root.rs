//! The root module: what it exports, and the modules under it.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::file::Imports;
use super::module::Module;
use super::names::ident;
use super::{Emitter, Form, docs};
use crate::describe::Key;
use crate::rust::{Style, format};

fn offered<'n>(names: &[&'n str]) -> HashSet<&'n str> {
    names.iter().copied().collect()
}

/// Lints on names and sizes, which the schema chooses.
fn schema_shaped() -> TokenStream {
    quote! {
        #[allow(
            dead_code, unused_imports, clippy::enum_variant_names, clippy::large_enum_variant, clippy::len_without_is_empty,
            clippy::needless_lifetimes, clippy::new_ret_no_self, clippy::new_without_default, clippy::self_named_constructors, clippy::should_implement_trait,
            clippy::too_many_arguments, clippy::type_complexity, clippy::upper_case_acronyms, clippy::wrong_self_convention,
            reason = "the schema chooses these names and sizes"
        )]
    }
}

/// Lints on logic, which follows the schema's statement for statement.
fn schema_logic() -> TokenStream {
    quote! {
        #[allow(
            dead_code, unreachable_code, unused_assignments, unused_imports, unused_mut, unused_variables,
            clippy::approx_constant, clippy::blocks_in_conditions, clippy::assign_op_pattern, clippy::collapsible_else_if, clippy::collapsible_if,
            clippy::collapsible_match, clippy::disallowed_names, clippy::eq_op, clippy::if_same_then_else, clippy::ifs_same_cond,
            clippy::manual_swap, clippy::module_inception, clippy::needless_late_init, clippy::needless_lifetimes,
            clippy::needless_return, clippy::never_loop, clippy::nonminimal_bool, clippy::only_used_in_recursion,
            clippy::overly_complex_bool_expr, clippy::self_assignment, clippy::single_match, clippy::too_many_arguments,
            reason = "this code follows the schema's own"
        )]
    }
}

impl Emitter<'_> {
    pub(super) fn root(&self) -> Module {
        let mut children = vec![self.ids(), self.dictionary_module()];
        children.extend(self.code_modules());
        children.extend(self.typed_modules());
        let exports = self.exports();
        let body = quote!(pub use dictionary::SCHEMA; #exports);
        let docs = if self.form == Form::Crate {
            "#![doc = include_str!(\"../README.md\")]\n"
        } else {
            ""
        };
        let mut root = Module::new(quote!(), "root", format(body, Style::Declarations), children);
        root.docs = docs.to_owned();
        root
    }

    fn exports(&self) -> TokenStream {
        let (open_docs, open) = self.compiled.options.open_function();
        let name = &self.model.name;
        let description = self.description_without_links(&Key::Schema);
        let [schema_doc, model_doc] = [
            format!("{description}The schema `{name}`, as a type."),
            format!("A model of `{name}`."),
        ]
        .map(|text| docs::lines(&text));
        let alias = (self.form == Form::Module).then(|| {
            quote!(
                mod root {
                    pub(super) use super::*;
                }
            )
        });
        // These are newer than some schemas' crates, so a declaration of such a name comes first.
        let declared = self.names.declared();
        let editing = ["Copies", "IfInvalid"].into_iter().filter(|name| !declared.contains(name));
        let editing = editing.map(ident);
        quote! {
            #[allow(unused_imports, reason = "a module may be empty, or private")]
            pub use {
                entities::*, types::*, express_runtime as runtime,
                express_runtime::{Binary, Enumeration, Error, Instance, Logical, Number, Ref, Result, View},
                express_runtime::{#(#editing,)* IntoField as _, new},
            };

            #schema_doc
            #[derive(Debug)]
            pub enum ThisSchema {}

            impl runtime::Generated for ThisSchema {
                #[inline]
                fn schema() -> &'static runtime::Schema {
                    &SCHEMA
                }
            }

            #model_doc
            pub type Model = runtime::Model<ThisSchema>;

            #[doc = " Reads a Part 21 file. A damaged one is read as far as it can be; one for another schema is refused."]
            #open_docs
            #[allow(dead_code, reason = "a program may only write")]
            pub fn open(path: impl std::convert::AsRef<std::path::Path>) -> Result<Model> {
                #open
            }

            #alias
        }
    }

    /// For the modules of types, where the schema's own names come from `declared_in`.
    fn typed_imports(&self, declared_in: TokenStream) -> Imports<'_> {
        let root = self.root_path();
        let gate = self.rules_gate();
        let runtime = ["Binary", "Instance", "Logical", "Number", "Ref", "Result", "runtime"];
        let root_alias = match self.form {
            Form::Crate => quote!(
                use crate as root;
            ),
            _ => quote!(use #root::root;),
        };
        Imports {
            groups: vec![
                (quote!(express_runtime), offered(&runtime)),
                (quote!(#root::ids), offered(&["a", "e", "f", "t"])),
                (root.clone(), offered(&["Model", "data"])),
                (declared_in, self.names.declared()),
            ],
            needed_by: vec![
                ("root", root_alias),
                ("functions", quote!(#gate use #root::functions;)),
                ("rules", quote!(#gate use #root::rules;)),
            ],
        }
    }

    fn typed_modules(&self) -> [Module; 4] {
        let (shaped, deprecated) = (schema_shaped(), self.allow_deprecated());
        let allow = quote!(#shaped #deprecated);
        let gate = self.rules_gate();
        let views = self.typed_imports(self.root_path());
        let structs = self.typed_imports(quote!(super));
        let data_docs = docs::lines(
            "Owned structs, for creating and editing instances.\n\nEach entity has a struct here under the name of its view. So has each type that holds\nentities, with a `Ref` for each view; the other types are the same as in the parent module.",
        );
        let call_docs = docs::lines(
            "The functions and constants, with their declared types.\n\nAn argument or a result of `None` is `?`. An error says that the code could not finish.",
        );
        let rule_links = (self.form == Form::Crate).then(
            || quote!(#[cfg_attr(not(feature = "rules"), allow(rustdoc::broken_intra_doc_links))]),
        );
        [
            views.module(quote!(#allow #rule_links), "entities", self.views(), String::new()),
            views.module(quote!(#allow), "types", self.defined_types(), String::new()),
            structs.module(quote!(#data_docs #allow pub), "data", self.data(), self.shared_types()),
            views.module(quote!(#call_docs #gate #allow pub), "call", self.calls(), String::new()),
        ]
    }

    fn code_modules(&self) -> [Module; 3] {
        let root = self.root_path();
        let allow = schema_logic();
        let gate = self.rules_gate();
        let operators = ["Ancestry", "Context", "Int", "Logical", "Real", "Step", "Val"];
        let imports = Imports {
            groups: vec![
                (quote!(express_runtime::eval), offered(&operators)),
                (quote!(express_runtime), offered(&["and", "or", "site"])),
                (root.clone(), offered(&["SCHEMA", "functions"])),
                (quote!(#root::ids), offered(&["a", "e", "f", "item", "t"])),
            ],
            needed_by: Vec::new(),
        };
        let module = |name: &str, what: &str, files| {
            let docs = format!("{what}\n\nCall them inside `model.evaluate(|cx| …)`.");
            let docs = docs::lines(&docs);
            imports.module(quote!(#docs #gate #allow pub), name, files, String::new())
        };
        let rules = "The WHERE rules, in a module for each entity, type and global rule. An entity's\nare methods of its view too, which is simpler.";
        let derived = "The DERIVE expressions, in a module for each entity.";
        let functions = "The functions, procedures and constants, on values of any type. `call` has them\nwith their declared types.";
        [
            module("rules", rules, self.rules()),
            module("derived", derived, self.derived()),
            module("functions", functions, self.functions()),
        ]
    }
}

//! The root module: what it exports, and the modules under it.

use std::collections::HashSet;

use express_parser::with_deep_stack;
use proc_macro2::TokenStream;
use quote::quote;

use super::module::{Module, format};
use super::{Emitter, Form, Imports, docs};

fn offered<'n>(names: &[&'n str]) -> HashSet<&'n str> {
    names.iter().copied().collect()
}

/// Lints on names and sizes, which the schema chooses.
fn schema_shaped() -> TokenStream {
    quote! {
        #[allow(
            dead_code, unused_imports, clippy::enum_variant_names, clippy::large_enum_variant, clippy::len_without_is_empty,
            clippy::new_ret_no_self, clippy::new_without_default, clippy::self_named_constructors, clippy::should_implement_trait,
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
            clippy::approx_constant, clippy::assign_op_pattern, clippy::collapsible_else_if, clippy::collapsible_if,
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
        let has_types = self.form != Form::Validator;
        // Formatting takes most of the time, and these two halves of it are about equal.
        let children = std::thread::scope(|scope| {
            let typed = scope.spawn(|| with_deep_stack(|| has_types.then(|| self.typed_modules())));
            let mut children = vec![self.ids(), self.dictionary_module()];
            children.extend(self.code_modules());
            children.extend(
                typed
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                    .into_iter()
                    .flatten(),
            );
            children
        });
        let exports = has_types.then(|| self.exports());
        let body = quote!(pub use dictionary::SCHEMA; #exports);
        let docs = if self.form == Form::Crate {
            "#![doc = include_str!(\"../README.md\")]\n"
        } else {
            ""
        };
        Module { docs: docs.to_owned(), ..Module::new(quote!(), "root", format(body), children) }
    }

    fn exports(&self) -> TokenStream {
        let name = &self.model.name;
        let [schema_doc, model_doc] =
            [format!("The schema `{name}`, as a type."), format!("A model of `{name}`.")]
                .map(|text| docs::lines(&text));
        let alias = (self.form == Form::Module).then(|| {
            quote!(
                mod root {
                    pub(super) use super::*;
                }
            )
        });
        quote! {
            #[allow(unused_imports, reason = "a module may be empty, or private")]
            pub use {
                entities::*, types::*, express_runtime as runtime,
                express_runtime::{Binary, Enumeration, Error, Instance, Logical, Number, Ref, Result, View},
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
            #[allow(dead_code, reason = "a program may only write")]
            pub fn open(path: impl std::convert::AsRef<std::path::Path>) -> Result<Model> {
                Model::open(path)
            }

            #alias
        }
    }

    fn typed_modules(&self) -> [Module; 3] {
        let (root, allow) = (self.root_path(), schema_shaped());
        let imports = |declared_in: TokenStream, always: TokenStream| Imports {
            groups: vec![
                (
                    quote!(express_runtime),
                    offered(&["Binary", "Instance", "Logical", "Number", "Ref", "Result"]),
                ),
                (quote!(#root::ids), offered(&["a", "e", "t"])),
                (declared_in, self.names.declared()),
            ],
            always: quote!(use express_runtime as runtime; #always),
        };
        let views = imports(root.clone(), quote!(use #root::data;));
        let root_alias = if self.form == Form::Crate {
            quote!(
                use crate as root;
            )
        } else {
            quote!(use #root::root;)
        };
        let data_docs = docs::lines(
            "Owned structs, for creating and editing instances.\n\nEach entity has a struct here under the name of its view. So has each type that holds\nentities, with a `Ref` for each view; the other types are the same as in the parent module.",
        );
        [
            self.spread(quote!(#allow), "entities", quote!(), self.views(), &views),
            self.spread(quote!(#allow), "types", quote!(), self.defined_types(), &views),
            self.spread(
                quote!(#data_docs #allow pub),
                "data",
                self.shared_types(),
                self.data(),
                &imports(quote!(super), root_alias),
            ),
        ]
    }

    fn code_modules(&self) -> [Module; 3] {
        let (root, allow, gate) = (self.root_path(), schema_logic(), self.rules_gate());
        let imports = Imports {
            groups: vec![
                (
                    quote!(express_runtime::eval),
                    offered(&["Context", "Int", "Logical", "Real", "Step", "Val"]),
                ),
                (root.clone(), offered(&["functions"])),
                (quote!(#root::ids), offered(&["a", "e", "f", "item", "t"])),
            ],
            always: quote!(),
        };
        let module = |name: &str, what: &str, items| {
            let docs =
                docs::lines(&format!("{what}\n\nCall them inside `model.evaluate(|cx| …)`."));
            self.spread(quote!(#docs #gate #allow pub), name, quote!(), items, &imports)
        };
        [
            module(
                "rules",
                "The WHERE rules, in a module for each entity, type and global rule.",
                self.rules(),
            ),
            module(
                "derived",
                "The DERIVE expressions, in a module for each entity.",
                self.derived(),
            ),
            module("functions", "The functions, procedures and constants.", self.functions()),
        ]
    }
}

//! Short names for the attributes that the code in one file reads.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::quote;

use crate::emit::Emitter;
use crate::emit::file::File;
use crate::emit::names::ident;

/// The one name in capitals that these files import otherwise.
const TAKEN: &str = "SCHEMA";

/// `tokens`, with each `a::Name` replaced by what `replace` gives for the name, if anything.
fn replaced(tokens: TokenStream, replace: &mut dyn FnMut(String) -> Option<Ident>) -> TokenStream {
    use TokenTree::{Ident as Name, Punct};
    let mut done: Vec<TokenTree> = Vec::new();
    for token in tokens {
        let token = match (token, done.as_slice()) {
            (TokenTree::Group(group), _) => {
                Group::new(group.delimiter(), replaced(group.stream(), replace)).into()
            }
            (Name(name), [.., Name(module), Punct(first), Punct(second)])
                if module == "a"
                    && [first.as_char(), second.as_char()] == [':', ':']
                    && let Some(alias) = replace(name.to_string()) =>
            {
                done.truncate(done.len() - 3);
                alias.into()
            }
            (other, _) => other,
        };
        done.push(token);
    }
    done.into_iter().collect()
}

impl Emitter<'_> {
    /// Adds `functions` with their docs. An attribute gets its own name there, without its
    /// entity's, unless they read another of that name.
    pub(super) fn with_functions(&self, file: File, functions: Vec<(String, TokenStream)>) -> File {
        let mut by_alias: BTreeMap<&str, BTreeSet<String>> = BTreeMap::new();
        for (_, function) in &functions {
            replaced(function.clone(), &mut |name| {
                by_alias.entry(self.names.alias_of(&name)).or_default().insert(name);
                None
            });
        }
        by_alias.retain(|&alias, names| names.len() == 1 && alias != TAKEN);
        let imports = by_alias.iter().flat_map(|(alias, names)| {
            let alias = ident(alias);
            names.first().map(|name| ident(name)).map(|name| quote!(use a::#name as #alias;))
        });
        let file = if by_alias.is_empty() { file } else { file.items(imports.collect()) };
        let mut alias = |name: String| {
            Some(self.names.alias_of(&name)).filter(|it| by_alias.contains_key(it)).map(ident)
        };
        let add = |file: File, (docs, code): (String, _)| {
            file.function(&docs, replaced(code, &mut alias))
        };
        functions.into_iter().fold(file, add)
    }
}

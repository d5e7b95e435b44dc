//! The file of one declaration, with the imports that it needs.

use std::collections::{BTreeSet, HashSet};

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::module::{Module, paragraphs};
use super::names::ident;
use crate::rust::{self, Style};

/// What one of the generated modules has for one declaration.
pub(super) struct File {
    module: Ident,
    /// The doc comment of a module that is public. Any other is private, and has `exports`.
    docs: Option<String>,
    /// The `use` items by which its parent offers what it declares.
    exports: String,
    parts: Vec<String>,
    mentions: Mentions,
}

impl File {
    pub fn new(module: Ident) -> Self {
        let (exports, parts, mentions) = Default::default();
        Self { module, docs: None, exports, parts, mentions }
    }

    /// Makes it a public module.
    pub fn public(self, docs: String) -> Self {
        Self { docs: Some(docs), ..self }
    }

    /// Has its parent offer `name`, with this visibility.
    pub fn export(mut self, visibility: &str, name: &Ident) -> Self {
        self.exports += &format!("{visibility} use self::{}::{name};\n", self.module);
        self
    }

    fn with(mut self, items: TokenStream, style: Style) -> Self {
        self.mentions.collect(items.clone());
        self.parts.push(rust::format(items, style));
        self
    }

    pub fn items(self, items: TokenStream) -> Self {
        self.with(items, Style::Declarations)
    }

    /// Adds constants whose values are struct literals.
    pub fn constants(self, constants: TokenStream) -> Self {
        self.with(constants, Style::Data)
    }

    pub fn function(self, docs: &str, function: TokenStream) -> Self {
        let docs = rust::docs(docs);
        self.with(quote!(#docs #function), Style::Code)
    }

    fn into_module(mut self, imports: &Imports<'_>, parent: &str) -> Module {
        for own in &self.mentions.declared {
            self.mentions.used.remove(own);
        }
        self.parts
            .insert(0, rust::format(imports.render(&self.mentions.used), Style::Declarations));
        let allow = (self.module == parent).then(|| quote!(#[allow(clippy::module_inception)]));
        let head = if self.docs.is_some() { quote!(#allow pub) } else { quote!(#allow) };
        let mut module =
            Module::new(head, &self.module.to_string(), paragraphs(self.parts), Vec::new());
        for line in self.docs.iter().flat_map(|docs| docs.lines()) {
            module.docs += format!("//! {line}").trim_end();
            module.docs.push('\n');
        }
        module
    }
}

/// What the files of one module may name without a path.
pub(super) struct Imports<'i> {
    /// Each `use` prefix with the names it offers.
    pub groups: Vec<(TokenStream, HashSet<&'i str>)>,
    /// Items that are imported if the name before them is used.
    pub needed_by: Vec<(&'static str, TokenStream)>,
}

/// How a name is imported. `runtime` stands for the crate that is offering it.
fn imported(name: &str) -> TokenStream {
    if name == "runtime" { quote!(self as runtime) } else { ident(name).into_token_stream() }
}

impl Imports<'_> {
    fn render(&self, used: &BTreeSet<String>) -> TokenStream {
        let mut imports = TokenStream::new();
        for (prefix, offered) in &self.groups {
            let wanted = used.iter().filter(|name| offered.contains(name.as_str()));
            let names: Vec<TokenStream> = wanted.map(|name| imported(name)).collect();
            match &names[..] {
                [] => {}
                [only] if !only.to_string().starts_with("self ") => {
                    imports.extend(quote!(use #prefix::#only;))
                }
                _ => imports.extend(quote!(use #prefix::{#(#names),*};)),
            }
        }
        for (_, items) in self.needed_by.iter().filter(|(name, _)| used.contains(*name)) {
            imports.extend(items.clone());
        }
        imports
    }

    /// The module `name`, with a child for each of `files` that has anything in it, and then `body`.
    pub fn module(
        &self,
        head: TokenStream,
        name: &str,
        mut files: Vec<File>,
        body: String,
    ) -> Module {
        files.retain(|file| !file.parts.is_empty());
        files.sort_by_cached_key(|file| file.module.to_string());
        let exports = files.iter().map(|file| file.exports.as_str()).collect();
        let children = files.into_iter().map(|file| file.into_module(self, name)).collect();
        Module::new(head, name, paragraphs([exports, body]), children)
    }
}

/// What a macro of the runtime expects to be in scope.
fn needed_by_macro(name: &str) -> &'static [&'static str] {
    match name {
        "entity" => &["e", "root"],
        "enumeration" => &["root", "t"],
        "select" => &["e", "root", "t"],
        _ => &[],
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
                        "::" => {
                            let by_macro = needed_by_macro(&name.to_string());
                            self.used.extend(by_macro.iter().map(|&name| name.to_owned()));
                        }
                        "." => {}
                        _ => _ = self.used.insert(name.to_string()),
                    }
                    name.to_string()
                }
                (TokenTree::Literal(_), _) => String::new(),
            };
        }
    }
}

//! The tree of generated modules, and its text as many files or as one.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::names::ident;

/// A file holds about this many lines, unless one declaration is longer.
const LINES_PER_FILE: usize = 1200;

pub(crate) struct Module {
    pub(super) name: String,
    /// Its declaration up to the name: docs, attributes, visibility and `mod`.
    pub(super) head: String,
    /// Inner docs, which only a crate's root file has.
    pub(super) docs: String,
    pub(super) body: String,
    pub(super) children: Vec<Module>,
}

impl Module {
    /// `head` is what stands before `mod`.
    pub(super) fn new(head: TokenStream, name: &str, body: String, children: Vec<Self>) -> Self {
        let name_token = ident(name);
        let head =
            format(quote!(#head mod #name_token;)).trim_end().trim_end_matches(';').to_owned();
        Self { name: name.to_owned(), head, docs: String::new(), body, children }
    }

    /// Each file's path and content, with this module as `folder/file`.
    pub fn into_files(self, folder: &str, file: &str) -> BTreeMap<String, String> {
        let declarations: Vec<String> =
            self.children.iter().map(|child| format!("{};\n", child.head)).collect();
        let separator = if declarations.iter().any(|declaration| declaration.lines().count() > 1) {
            "\n"
        } else {
            ""
        };
        let parts = [self.docs, declarations.join(separator), self.body];
        let text = parts
            .iter()
            .filter(|part| !part.is_empty())
            .map(String::as_str)
            .collect::<Vec<_>>()
            .join("\n");
        let mut files = BTreeMap::from([(format!("{folder}/{file}"), text)]);
        for child in self.children {
            let (own_folder, own_file) =
                (format!("{folder}/{}", child.name), format!("{}.rs", child.name));
            files.extend(if child.children.is_empty() {
                child.into_files(folder, &own_file)
            } else {
                child.into_files(&own_folder, "mod.rs")
            });
        }
        files
    }

    /// The module's content, with its children inline.
    pub fn into_text(self) -> String {
        let children = self.children.into_iter().map(|child| {
            [child.head.clone(), " {\n".to_owned(), child.into_text(), "}\n\n".to_owned()].concat()
        });
        children.chain([self.body]).collect()
    }
}

/// Formats items, with a blank line between them and between the members of a block.
pub(super) fn format(tokens: TokenStream) -> String {
    let file: syn::File = syn::parse2(tokens)
        .unwrap_or_else(|error| panic!("the generator wrote invalid Rust: {error}"));
    let (mut out, mut previous) = (String::new(), "");
    let text = prettyplease::unparse(&file);
    for line in text.lines() {
        let indent = line.len() - line.trim_start().len();
        let ends_item = previous.len() == indent + 1 && previous.ends_with('}')
            || (indent == 0 && previous.ends_with(';'));
        let begins_item = ["///", "#[", "pub ", "impl", "fn ", "const ", "runtime::"]
            .iter()
            .any(|start| line.trim_start().starts_with(start));
        let both_short = previous.ends_with(';')
            && !previous.starts_with([' ', '}', ')'])
            && line.ends_with(';')
            && !previous.starts_with("pub struct");
        let after_imports = previous.trim_start().starts_with("use ")
            && previous.ends_with(';')
            && !line.trim_start().starts_with("use ");
        if (ends_item && begins_item && indent <= 4 && !both_short) || after_imports {
            out.push('\n');
        }
        out.extend([line, "\n"]);
        previous = line;
    }
    out
}

/// Groups declarations, sorted by name, into files named by the prefix they share. A schema
/// update then moves few of them from one file to another.
pub(super) fn group<T>(
    mut items: Vec<(String, usize, T)>,
    depth: usize,
    out: &mut Vec<(String, Vec<T>)>,
) {
    let lines = |items: &[(String, usize, T)]| items.iter().map(|item| item.1).sum::<usize>();
    let Some(prefix) = items.first().map(|first| first.0[..depth.min(first.0.len())].to_owned())
    else {
        return;
    };
    let mut own = Vec::new();
    let mut runs: BTreeMap<Option<u8>, Vec<(String, usize, T)>> = BTreeMap::new();
    if lines(&items) <= LINES_PER_FILE || items.len() == 1 {
        own = items;
    } else {
        items.drain(..).for_each(|item| {
            runs.entry(item.0.as_bytes().get(depth).copied()).or_default().push(item)
        });
    }
    for (next, run) in runs {
        if next.is_none()
            || (lines(&run) <= LINES_PER_FILE / 4 && lines(&own) + lines(&run) <= LINES_PER_FILE)
        {
            own.extend(run);
        } else {
            group(run, depth + 1, out);
        }
    }
    if !own.is_empty() {
        out.push((prefix, own.into_iter().map(|item| item.2).collect()));
    }
}

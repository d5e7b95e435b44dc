//! The pieces of text that are no whole item.

use proc_macro2::TokenStream;
use quote::quote;

use crate::rust::{Style, format};

/// `open`, each entry on a line of its own, and `close`. A new entry then changes no other line.
pub(super) fn one_to_a_line(
    open: &str,
    entries: impl IntoIterator<Item = String>,
    close: &str,
) -> String {
    let indent = &open[..open.len() - open.trim_start().len()];
    let lines: String =
        entries.into_iter().map(|entry| format!("{indent}    {entry},\n")).collect();
    format!("{open}\n{lines}{indent}{close}\n")
}

/// What stands before a module's name: `head`, which is its docs, attributes and visibility, and `mod`.
pub(super) fn module_head(head: TokenStream) -> String {
    if head.is_empty() {
        return "mod ".to_owned();
    }
    format(quote!(#head mod name;), Style::Declarations)
        .trim_end()
        .trim_end_matches("name;")
        .to_owned()
}

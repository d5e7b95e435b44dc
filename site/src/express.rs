//! EXPRESS in colours, with a link from each name to its page.

use express_codegen::describe::printable;
use express_parser::{Piece, pieces};
use maud::{Markup, html};

use crate::Site;

impl Site<'_> {
    pub fn express(&self, text: &str) -> Markup {
        let (text, mut parts) = (&printable(text), Vec::new());
        let mut done = 0;
        for (span, piece) in pieces(text) {
            let (before, own, after) =
                (&text[..span.start], &text[span.start..span.end], &text[span.end..]);
            let shown = match piece {
                Piece::Keyword => html!(b { (own) }),
                Piece::Remark => html!(i { (own) }),
                Piece::String => self.string(own),
                Piece::Name if names_a_member(before, after) => html!((own)),
                Piece::Name => self.addresses.link(own),
            };
            parts.push(html!((&text[done..span.start])(shown)));
            done = span.end;
        }
        html!(@for part in parts { (part) } (&text[done..]))
    }

    /// TYPEOF and USEDIN name a declaration in a string, after the schema.
    fn string(&self, text: &str) -> Markup {
        let named = text.trim_matches('\'').split('.').nth(1);
        match named.and_then(|name| self.addresses.find(name)) {
            Some(address) => html!(a.string href=(address.file) { (text) }),
            None => html!(span.string { (text) }),
        }
    }

    /// The declaration as it was written.
    pub fn declaration_text(&self, name: &str) -> Markup {
        html! {
            @if let Some(text) = self.sources.compiled.text_of(name) {
                pre.express { (self.express(&outdented(text))) }
            }
        }
    }
}

/// An attribute, a label or a variable may have the name of a declaration.
fn names_a_member(before: &str, after: &str) -> bool {
    let (before, after) = (before.trim_end(), after.trim_start());
    before.ends_with('.') || before.ends_with("FOR") || after.starts_with(':')
}

/// A declaration's first line has lost its margin, so the others lose as much as its last has.
fn outdented(text: &str) -> String {
    let last = text.rsplit('\n').next().unwrap_or_default();
    let margin = &last[..last.len() - last.trim_start().len()];
    let lines = text.lines().map(|line| line.strip_prefix(margin).unwrap_or(line).trim_end());
    lines.collect::<Vec<_>>().join("\n")
}

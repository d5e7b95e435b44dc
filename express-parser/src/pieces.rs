//! Cuts EXPRESS into the pieces that a page shows in colours of their own.

use crate::ast::Span;
use crate::scan::scan;

/// What a piece of text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    /// A reserved word.
    Keyword,
    /// An identifier.
    Name,
    /// A string, with its quotes.
    String,
    /// A remark, with its marks.
    Remark,
}

/// The words, strings and remarks of `text`, in their order.
pub fn pieces(text: &str) -> Vec<(Span, Piece)> {
    let scanned = scan(text);
    let words = scanned.tokens.iter().filter_map(|token| match token.text {
        "(" | ")" | ";" => None,
        "" => Some((token.span, Piece::Name)),
        _ => Some((token.span, Piece::Keyword)),
    });
    let strings = scanned.strings.iter().map(|&span| (span, Piece::String));
    let remarks = scanned.remarks.iter().map(|&span| (span, Piece::Remark));
    let mut all: Vec<_> = words.chain(strings).chain(remarks).collect();
    all.sort_unstable_by_key(|&(span, _)| span);
    all
}

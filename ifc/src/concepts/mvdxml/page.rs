//! Finds the XML in a page.

use std::borrow::Cow;

const OPENING: &str = "<ConceptRoot";
const CLOSING: &str = "</ConceptRoot>";

/// A page as its reader sees it, with its line numbers: HTML has its XML escaped.
pub fn as_displayed(page: &str) -> Cow<'_, str> {
    if page.contains(OPENING) || !page.contains("&lt;") {
        return page.into();
    }
    let mut text = String::new();
    for (at, piece) in page.split('<').enumerate() {
        let (tag, content) = piece.split_once('>').filter(|_| at > 0).unwrap_or(("", piece));
        text.extend(tag.matches('\n'));
        text.push_str(content);
    }
    html_escape::decode_html_entities(&text).replace('\u{a0}', " ").into()
}

/// The text of each `ConceptRoot` in a page, with the line that it starts on.
pub fn concept_roots(page: &str) -> Vec<(usize, &str)> {
    let mut roots = Vec::new();
    let mut line = 1;
    let mut rest = page;
    while let Some(start) = rest.find(OPENING) {
        line += rest[..start].matches('\n').count();
        rest = &rest[start..];
        let mut length = OPENING.len();
        // Prose may mention the element, which then has no attributes.
        if rest[length..].starts_with(char::is_whitespace) {
            length = rest.find(CLOSING).map_or(rest.len(), |end| end + CLOSING.len());
            roots.push((line, &rest[..length]));
        }
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    roots
}

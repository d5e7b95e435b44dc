//! Decodes a file, and finds the XML in a page.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// Decodes UTF-8 or UTF-16, or else what the file declares, or else Windows-1252.
/// Every line of the result ends in `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let encoding = match express_runtime::text::marked_encoding(bytes) {
        Some((encoding, _)) => encoding,
        None if std::str::from_utf8(bytes).is_ok() => UTF_8,
        None => declared_encoding(bytes).unwrap_or(WINDOWS_1252),
    };
    encoding.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n")
}

/// The encoding in the XML declaration, unless it is one that the bytes were found not to be in.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = start.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    let declared = Encoding::for_label(label.as_bytes())?;
    (declared != UTF_8 && declared.is_ascii_compatible()).then_some(declared)
}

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

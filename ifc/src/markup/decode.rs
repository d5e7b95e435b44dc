//! Decodes an XML file.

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

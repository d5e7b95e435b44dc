//! Part 21's string encodings.

use encoding_rs::{Encoding, WINDOWS_1252};

/// The index of the quote that ends the string whose content starts `bytes`.
pub(super) fn closing_quote(bytes: &[u8]) -> Option<usize> {
    let ends_value =
        |at: usize| matches!(bytes[at..].trim_ascii_start().first(), Some(b',' | b')'));
    let mut at = 0;
    loop {
        at += memchr::memchr(b'\'', &bytes[at..])?;
        let doubled = bytes.get(at + 1) == Some(&b'\'');
        // `\S\'` is one character, whose apostrophe some writers double.
        let shifted = bytes[..at].ends_with(b"\\S\\") && !bytes[..at].ends_with(b"\\\\S\\");
        match (shifted, doubled) {
            (true, true) if ends_value(at + 2) => return Some(at + 1),
            (_, true) => at += 2,
            (true, false) if !ends_value(at + 1) => at += 1,
            _ => return Some(at),
        }
    }
}

/// Appends the decoded `content` to `out`. What cannot be decoded is kept as written, and the
/// first cause is returned.
pub(super) fn decode(content: &[u8], out: &mut String) -> Option<&'static str> {
    let mut fault = None;
    let text = match std::str::from_utf8(content) {
        Ok(text) => text.into(),
        Err(_) => {
            fault =
                Some("a string holds raw bytes that are not UTF-8; they were read as Windows-1252");
            WINDOWS_1252.decode_without_bom_handling(content).0
        }
    };
    // A line end is layout wherever it stands, even inside an escape.
    let text =
        if text.contains(['\n', '\r']) { text.replace(['\n', '\r'], "").into() } else { text };
    if text.contains(|c: char| c.is_ascii_control()) {
        fault = fault.or(Some("a string holds a raw control character"));
    }
    let (mut rest, mut page) = (&*text, None);
    while let Some(at) = rest.find(['\\', '\'']) {
        out.push_str(&rest[..at]);
        rest = &rest[at..];
        let length = if rest.starts_with('\'') {
            out.push('\'');
            if rest.starts_with("''") { 2 } else { 1 }
        } else {
            let (length, cause) = escape(rest, &mut page, out);
            fault = fault.or(cause);
            length
        };
        rest = &rest[length..];
    }
    out.push_str(rest);
    fault
}

/// Decodes the escape that starts `text`; returns its length and what is wrong with it.
fn escape(
    text: &str,
    page: &mut Option<&'static Encoding>,
    out: &mut String,
) -> (usize, Option<&'static str>) {
    let hex = |byte: &u8| byte.is_ascii_hexdigit();
    match text.as_bytes() {
        [_, b'\\', ..] => {
            out.push('\\');
            return (2, None);
        }
        [_, b'S', b'\\', low @ b' '..=b'~', after @ ..] => {
            match page {
                Some(page) => out.push_str(&page.decode_without_bom_handling(&[low + 128]).0),
                None => out.push(char::from(low + 128)),
            }
            return (4 + usize::from(*low == b'\'' && after.starts_with(b"'")), None);
        }
        [_, b'P', part @ b'A'..=b'I', b'\\', ..] => {
            *page = Encoding::for_label(format!("iso-8859-{}", part - b'A' + 1).as_bytes());
            return (4, None);
        }
        [_, b'N' | b'F', b'\\', ..] => return (3, None),
        [_, b'X' | b'x', b'\\', high, low, ..] if hex(high) && hex(low) => {
            out.extend(u8::from_str_radix(&text[3..5], 16).map(char::from));
            return (5, None);
        }
        [_, b'X' | b'x', width @ (b'2' | b'4'), b'\\', after @ ..] => {
            let digits = after.iter().take_while(|byte| hex(byte)).count();
            let closed = after
                .get(digits..digits + 4)
                .is_some_and(|end| end.eq_ignore_ascii_case(b"\\X0\\"));
            if closed && let Some(decoded) = code_points(&text[4..4 + digits], *width == b'2') {
                out.push_str(&decoded);
                return (
                    digits + 8,
                    (digits == 0).then_some(
                        "a string holds a \\X2\\ or \\X4\\ escape with no character in it",
                    ),
                );
            }
            out.push('\\');
            return (
                1,
                Some(
                    "a string holds a \\X2\\ or \\X4\\ escape that is malformed or not closed by \\X0\\",
                ),
            );
        }
        _ => {}
    }
    out.push('\\');
    (1, Some("a string holds a backslash that begins no escape; it should be doubled"))
}

fn code_points(digits: &str, utf16: bool) -> Option<String> {
    let width = if utf16 { 4 } else { 8 };
    let units = (0..digits.len())
        .step_by(width)
        .map(|at| u32::from_str_radix(digits.get(at..at + width)?, 16).ok());
    match utf16 {
        true => {
            String::from_utf16(&units.map(|unit| Some(unit? as u16)).collect::<Option<Vec<u16>>>()?)
                .ok()
        }
        false => units.map(|unit| char::from_u32(unit?)).collect(),
    }
}

/// Whether a byte stands for itself in a string.
#[inline]
pub(super) fn is_plain(byte: u8) -> bool {
    matches!(byte, b' '..=b'~') && byte != b'\'' && byte != b'\\'
}

/// Appends `text`, in quotes and in ASCII, to `out`.
pub(super) fn encode(text: &str, out: &mut Vec<u8>) {
    out.push(b'\'');
    if text.bytes().all(is_plain) {
        out.extend_from_slice(text.as_bytes());
    } else {
        let mut open = 0;
        for c in text.chars() {
            let width = if matches!(c, ' '..='~') { 0 } else { 2 * c.len_utf16() };
            if width != open {
                out.extend_from_slice(if open == 0 { b"" } else { b"\\X0\\" });
                out.extend_from_slice([&b""[..], b"\\X2\\", b"\\X4\\"][width / 2]);
                open = width;
            }
            match c {
                '\'' | '\\' => out.extend([c as u8; 2]),
                ' '..='~' => out.push(c as u8),
                _ => out.extend(
                    (0..width * 2)
                        .rev()
                        .map(|nibble| b"0123456789ABCDEF"[(c as usize >> (nibble * 4)) & 15]),
                ),
            }
        }
        out.extend_from_slice(if open == 0 { b"" } else { b"\\X0\\" });
    }
    out.push(b'\'');
}

//! Keeps the control characters in a file's name or content from reaching a terminal.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// `path` as a message may show it.
pub fn shown(path: &Path) -> String {
    line(&path.to_string_lossy()).into_owned()
}

/// `text` with `?` for each control character, line breaks included.
pub fn line(text: &str) -> Cow<'_, str> {
    masked(text, char::is_control)
}

/// `text` with `?` for each control character other than a line feed or tab.
pub fn lines(text: &str) -> Cow<'_, str> {
    masked(text, |letter| letter.is_control() && letter != '\n' && letter != '\t')
}

fn masked(text: &str, is_hidden: fn(char) -> bool) -> Cow<'_, str> {
    if text.contains(is_hidden) { text.replace(is_hidden, "?").into() } else { text.into() }
}

/// Writes `value` as one line of JSON.
pub fn write_json(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut Serializer::with_formatter(&mut *out, EscapeControls))?;
    out.write_all(b"\n")
}

/// JSON has to escape only the characters below a space, but a terminal obeys U+007F to U+009F too.
struct EscapeControls;

impl Formatter for EscapeControls {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        if fragment.bytes().all(|byte| byte < 0x7f) {
            return out.write_all(fragment.as_bytes());
        }
        for letter in fragment.chars() {
            if letter.is_control() {
                write!(out, "\\u{:04x}", u32::from(letter))?;
            } else {
                out.write_all(letter.encode_utf8(&mut [0; 4]).as_bytes())?;
            }
        }
        Ok(())
    }
}

//! A named text, decoded from however it was saved.

use std::borrow::Cow;
use std::io;
use std::path::Path;

use encoding_rs::{UTF_8, WINDOWS_1252};
use express_runtime::files::{Disk, Files};

use crate::ast::Span;
use crate::{Diagnostic, MAX_SOURCE_BYTES, Severity, markup, page};

/// A schema file or documentation page.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<usize>,
    pub(crate) is_page: bool,
}

impl Source {
    /// Wraps `text`. `name` appears in messages; its extension helps to tell a page from a schema.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let name = name.into();
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let extension = Path::new(&name).extension().unwrap_or_default().to_ascii_lowercase();
        let extension = extension.to_string_lossy();
        let is_page = page::is_page(&extension, &text);
        let text = if is_page { markup::strip(&extension, &text) } else { text };
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        Self { name, text, line_starts, is_page }
    }

    /// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and otherwise Windows-1252.
    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Self {
        Self::new(name, &Self::decode(bytes))
    }

    /// The text in `bytes`, as [`from_bytes`](Self::from_bytes) takes it.
    #[doc(hidden)]
    pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
        let encoding = match express_runtime::text::marked_encoding(bytes) {
            Some((encoding, _)) => encoding,
            None if std::str::from_utf8(bytes).is_ok() => UTF_8,
            None => WINDOWS_1252,
        };
        encoding.decode(bytes).0
    }

    /// Reads and decodes a file.
    pub fn read(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::read_from(&Disk, path.as_ref())
    }

    /// As [`read`](Self::read), from any file system.
    #[doc(hidden)]
    pub fn read_from(files: &dyn Files, path: &Path) -> io::Result<Self> {
        let bytes = files.read(path, MAX_SOURCE_BYTES as u64 >> 20)?;
        Ok(Self::from_bytes(path.display().to_string(), &bytes))
    }

    /// The name given to it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that spans point into: line ends are `\n`, and a page has lost its markup but
    /// kept its line numbers.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number of the line that `position` is on.
    pub(crate) fn line_of(&self, position: usize) -> usize {
        self.line_starts.partition_point(|&line_start| line_start <= position)
    }

    pub(crate) fn line_start(&self, position: usize) -> usize {
        self.line_starts[self.line_of(position) - 1]
    }

    /// What stands before `position` on its line.
    pub(crate) fn line_up_to(&self, position: usize) -> &str {
        &self.text[self.line_start(position)..position]
    }

    /// A diagnostic that points at `span`.
    pub fn diagnostic(
        &self,
        severity: Severity,
        id: &'static str,
        span: Span,
        message: String,
    ) -> Diagnostic {
        const CONTEXT: usize = 100;
        let start = self.text.floor_char_boundary(span.start);
        let line = self.line_of(start);
        let line_start = self.line_starts[line - 1];
        let line_end = self.line_starts.get(line).map_or(self.text.len(), |next| next - 1);
        let from = self.text.floor_char_boundary(start.saturating_sub(CONTEXT).max(line_start));
        let to = self.text.floor_char_boundary((start + CONTEXT).min(line_end));
        let end = self.text.floor_char_boundary(span.end.clamp(start, to));
        let width = |from: usize, to: usize| self.text[from..to].chars().count();
        Diagnostic {
            severity,
            id,
            message,
            help: None,
            file: self.name.clone(),
            line,
            column: width(line_start, start) + 1,
            excerpt: self.text[from..to].replace(char::is_control, " "),
            underline: (width(from, start), width(start, end).max(1)),
        }
    }
}

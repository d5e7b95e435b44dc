//! An error or warning that points into a source.

use std::fmt;

/// Whether a diagnostic stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The schema cannot be used.
    Error,
    /// The schema can be used, but probably does not say what its author meant.
    Warning,
}

/// A located message. `Display` shows it with its source line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// A stable name for this kind of mistake, such as `unknown-name`.
    pub id: &'static str,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The source's name.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    pub(crate) excerpt: String,
    /// Offset and length in the excerpt, in characters.
    pub(crate) underline: (usize, usize),
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { id, message, file, line, column, excerpt, underline: (offset, length), .. } =
            self;
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        let gutter = " ".repeat(line.to_string().len());
        writeln!(f, "{severity}[{id}]: {message}")?;
        writeln!(f, "{gutter}--> {file}:{line}:{column}")?;
        writeln!(f, "{line} | {}", excerpt.trim_end())?;
        write!(f, "{gutter} | {}{}", " ".repeat(*offset), "^".repeat(*length))?;
        match &self.help {
            Some(help) => write!(f, "\n{gutter} = help: {help}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Diagnostic {}

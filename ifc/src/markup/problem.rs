//! What is wrong with a file of requirements, and where.

use std::fmt;
use std::sync::Arc;

/// A fault in a model view, with its file and line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Problem {
    place: Place,
    message: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub file: Arc<str>,
    pub line: Option<usize>,
}

impl Place {
    pub fn problem(&self, message: impl AsRef<str>) -> Problem {
        Problem { place: self.clone(), message: printable(message.as_ref()) }
    }
}

impl Problem {
    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.place.file
    }

    /// The line, unless the fault is the whole file's.
    pub fn line(&self) -> Option<usize> {
        self.place.line
    }

    /// The cause, without the file and line.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line() {
            Some(line) => write!(f, "{}:{line}: {}", self.file(), self.message),
            None => write!(f, "{}: {}", self.file(), self.message),
        }
    }
}

impl std::error::Error for Problem {}

/// `text` on one line, with nothing that a terminal would act on, and cut if it is very long.
pub(crate) fn printable(text: &str) -> String {
    const LONGEST: usize = 600;
    let mut shown = String::new();
    let words = text.split(|c: char| c.is_control()).map(str::trim).filter(|part| !part.is_empty());
    for part in words {
        if !shown.is_empty() {
            shown.push(' ');
        }
        shown.push_str(part);
    }
    if let Some((end, _)) = shown.char_indices().nth(LONGEST) {
        shown.truncate(end);
        shown.push('…');
    }
    shown
}

//! Why a call failed.

use std::path::Path;
use std::{fmt, io};

/// The result of this crate's fallible calls.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The input is not a Part 21 file.
    NotPart21,
    /// The file names another schema.
    WrongSchema,
    /// A stated limit was passed.
    Limit,
    /// No instance, entity, attribute or rule has that id or name.
    NotFound,
    /// A value is not what the schema or Part 21 asks for.
    BadValue,
    /// Other instances still refer to the one to be removed.
    StillReferenced,
    /// Writing would drop a part of the file that could not be read.
    WouldLoseData,
    /// Compiled code could not finish, or was left out of the build.
    Unevaluated,
    /// An edit would leave another instance invalid.
    WouldInvalidate,
}

/// A failure, with a message that names its place and cause.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    line: Option<u32>,
    source: Option<io::Error>,
}

impl Error {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), line: None, source: None }))
    }

    /// Notes the line that the message speaks of.
    #[doc(hidden)]
    pub fn at_line(mut self, line: impl Into<Option<u32>>) -> Self {
        self.0.line = line.into();
        self
    }

    #[doc(hidden)]
    pub fn in_file(mut self, path: &Path) -> Self {
        let name = path.display().to_string().replace(char::is_control, "?");
        self.0.message = format!("{name}: {self}");
        self
    }

    /// The class of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line of the file at which the cause stands, if it has one.
    pub fn line(&self) -> Option<u32> {
        self.0.line
    }
}

impl From<io::Error> for Error {
    /// An error of ours that had to pass through [`io::Read`] comes out as it went in.
    fn from(source: io::Error) -> Self {
        source.downcast::<Self>().unwrap_or_else(|source| {
            let mut error = Self::new(ErrorKind::Io, source.to_string());
            error.0.source = Some(source);
            error
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.0.source.as_ref()?)
    }
}

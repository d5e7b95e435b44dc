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
}

/// A failure, with a message that names its place and cause.
pub struct Error(Box<(ErrorKind, String)>);

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new((kind, message.into())))
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self::new(self.kind(), format!("{}: {self}", path.display()))
    }

    /// The class of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(ErrorKind::Io, error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.1)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {}

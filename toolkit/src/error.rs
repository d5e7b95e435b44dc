//! Why a call failed, and how a check ended.

use std::path::Path;
use std::{fmt, io};

use express_diff::count;
use express_parser::{Diagnostic, Severity};

use crate::terminal::shown;

/// Returns an [`Error`] of the kind [`ErrorKind::Other`], with a message as `format!` makes it.
macro_rules! fail {
    ($($message:tt)*) => {
        return Err($crate::Error::other(format!($($message)*)))
    };
}

/// The result of this crate's fallible calls.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure, with a message that names its file, line and cause as far as they are known.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    diagnostics: Vec<Diagnostic>,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io(io::ErrorKind),
    /// A schema has errors, which are in [`Error::diagnostics`].
    FaultySchema,
    /// A schema, or a file that belongs to one, is unknown or not at hand.
    MissingSchema,
    /// The input is no model in any format that can be read.
    NotAModel,
    /// Writing would drop a part of the model's file that could not be read.
    WouldLoseData,
    /// Anything else, such as an unknown name or a limit. A later release may be more exact.
    Other,
}

/// How a check ended. The worst of several is the greatest, and the number is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// Nothing is wrong.
    Fine = 0,
    /// The input has faults.
    Faults = 1,
    /// The check could not be made, or not completely.
    CouldNotRun = 2,
}

impl Outcome {
    /// [`Faults`](Self::Faults) or [`Fine`](Self::Fine).
    pub fn faults_if(has_faults: bool) -> Self {
        if has_faults { Self::Faults } else { Self::Fine }
    }
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string(), diagnostics: Vec::new() }
    }

    pub(crate) fn other(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Other, message)
    }

    /// Puts `context` before the message.
    pub(crate) fn within(self, context: impl fmt::Display) -> Self {
        Self { message: format!("{context}: {}", self.message), ..self }
    }

    /// Both messages, with the kind of the one whose outcome is worse.
    pub(crate) fn and(self, other: Self) -> Self {
        let kind = if other.outcome() > self.outcome() { other.kind } else { self.kind };
        let message = format!("{self}\n{other}");
        Self { kind, message, diagnostics: [self.diagnostics, other.diagnostics].concat() }
    }

    /// For `map_err`: puts the file's name before the message.
    pub(crate) fn in_file<E: Into<Self>>(path: &Path) -> impl FnOnce(E) -> Self {
        move |error| error.into().within(shown(path))
    }

    /// The class of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The errors and warnings of a faulty schema. The message has only the errors.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether the fault is the input's, or the work could not be done for another reason.
    pub fn outcome(&self) -> Outcome {
        use ErrorKind::{FaultySchema, NotAModel, WouldLoseData};
        match self.kind {
            FaultySchema | NotAModel | WouldLoseData => Outcome::Faults,
            _ => Outcome::CouldNotRun,
        }
    }

    fn of_schema(diagnostics: Vec<Diagnostic>) -> Self {
        let errors: Vec<_> =
            diagnostics.iter().filter(|it| it.severity == Severity::Error).collect();
        let warnings = diagnostics.len() - errors.len();
        let mut message: String = errors.iter().map(|error| format!("{error}\n\n")).collect();
        message += &format!("{}, {}", count(errors.len(), "error"), count(warnings, "warning"));
        if warnings > 0 {
            message += "; `expressc check` shows the warnings";
        }
        Self { kind: ErrorKind::FaultySchema, message, diagnostics }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// As `Display`, so that `unwrap` and a `main` that returns it show the message.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), error)
    }
}

impl From<express_runtime::Error> for Error {
    fn from(error: express_runtime::Error) -> Self {
        let cause = std::error::Error::source(&error).and_then(|it| it.downcast_ref::<io::Error>());
        let kind = match error.kind() {
            express_runtime::ErrorKind::NotPart21 => ErrorKind::NotAModel,
            express_runtime::ErrorKind::WouldLoseData => ErrorKind::WouldLoseData,
            _ => cause.map_or(ErrorKind::Other, |cause| ErrorKind::Io(cause.kind())),
        };
        Self::new(kind, error)
    }
}

impl From<express_codegen::Error> for Error {
    fn from(error: express_codegen::Error) -> Self {
        match error {
            express_codegen::Error::Schema(diagnostics) => Self::of_schema(diagnostics),
            express_codegen::Error::Io(path, cause) => Self::in_file(&path)(cause),
            other => Self::other(other),
        }
    }
}

impl From<express_diff::migrate::Error> for Error {
    fn from(error: express_diff::migrate::Error) -> Self {
        Self::other(error)
    }
}

//! Failures, as the exceptions of `expressc.errors`. Making one runs no Python code.

use std::convert::Infallible;
use std::io;

use express_toolkit::{ErrorKind, runtime};
use pyo3::PyErr;

mod exception {
    pyo3::import_exception!(expressc.errors, Error);
    pyo3::import_exception!(expressc.errors, NoAttributeError);
    pyo3::import_exception!(expressc.errors, NotFoundError);
    pyo3::import_exception!(expressc.errors, SchemaError);
    pyo3::import_exception!(expressc.errors, WrongValueError);
}

pub type Result<T> = std::result::Result<T, Error>;

/// An exception that `?` can make from the toolkit's errors too.
pub struct Error(PyErr);

impl Error {
    pub fn other(message: String) -> Self {
        Self(exception::Error::new_err(message))
    }

    pub fn no_attribute(message: String) -> Self {
        Self(exception::NoAttributeError::new_err(message))
    }

    pub fn not_found(message: String) -> Self {
        Self(exception::NotFoundError::new_err(message))
    }

    pub fn wrong_value(message: String) -> Self {
        Self(exception::WrongValueError::new_err(message))
    }
}

/// The toolkit's messages name flags. Here `--base ifc4` is the argument `base="ifc4"`.
pub fn with_keywords(message: &str) -> String {
    let spans = message.split('`').enumerate().map(|(at, span)| {
        let Some(flag) = span.strip_prefix("--").filter(|_| at % 2 == 1) else {
            return span.to_owned();
        };
        match flag.split_once(' ') {
            Some((name, value)) => format!("{}={value:?}", name.replace('-', "_")),
            None => flag.replace('-', "_"),
        }
    });
    spans.collect::<Vec<_>>().join("`")
}

impl From<express_toolkit::Error> for Error {
    fn from(error: express_toolkit::Error) -> Self {
        let message = with_keywords(&error.to_string());
        match error.kind() {
            ErrorKind::Io(kind) => Self(io::Error::new(kind, message).into()),
            ErrorKind::FaultySchema | ErrorKind::MissingSchema => {
                Self(exception::SchemaError::new_err(message))
            }
            _ => Self::other(message),
        }
    }
}

impl From<runtime::Error> for Error {
    fn from(error: runtime::Error) -> Self {
        match error.kind() {
            runtime::ErrorKind::NotFound => Self::not_found(error.to_string()),
            runtime::ErrorKind::BadValue => Self::wrong_value(error.to_string()),
            _ => Self::other(error.to_string()),
        }
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Infallible> for Error {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}

//! Why an evaluation did not finish.

use std::fmt;

use crate::ErrorKind;

/// Calls of recursive functions and of derived attributes may nest this deep.
pub(super) const MAX_DEPTH: u32 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    Depth,
    Stack,
    Steps,
    Size,
    NotCompiled,
    Skipped(&'static str),
    /// A shortcut met a value that it does not hold for, so the plain code must run.
    NoShortcut,
    /// The caller ran code of this schema on a model of another.
    OtherSchema(&'static str),
    /// The caller gave an instance of another model.
    OtherModel,
    /// The caller gave a SELF that is not of the entity or type so called.
    OtherSelf(&'static str),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Depth | Self::Stack => write!(
                f,
                "the references it follows form a cycle, or a chain past the limit of {MAX_DEPTH} calls"
            ),
            Self::Steps => f.write_str("it passed the limit on steps, and may never end"),
            Self::Size => f.write_str("it built a value past the limit on size"),
            Self::NotCompiled => f.write_str("its code is not in this build"),
            Self::Skipped(name) => write!(f, "{name} was left out when the schema was compiled"),
            Self::NoShortcut => f.write_str("a shortcut does not hold for its values"),
            Self::OtherSchema(name) => write!(f, "the code is of {name}, and the model is not"),
            Self::OtherModel => f.write_str("it was given an instance of another model"),
            Self::OtherSelf(name) => write!(f, "it is about {name}, and was given something else"),
        }
    }
}

impl Stop {
    pub fn kind(self) -> ErrorKind {
        match self {
            Self::OtherSchema(_) => ErrorKind::WrongSchema,
            Self::OtherModel | Self::OtherSelf(_) => ErrorKind::BadValue,
            _ => ErrorKind::Unevaluated,
        }
    }
}

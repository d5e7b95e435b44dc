//! The commands other than `validate`.

pub mod check;
pub mod concepts;
pub mod convert;
pub mod diff;
pub mod dump;
pub mod generate;
pub mod migrate;
pub mod rewrite;
pub mod show;
pub mod xsd;

use std::fmt::Display;
use std::io::{self, Write};

pub use express_diff::count;
pub use express_runtime::suggest::hint as suggestion;

/// Writes a result to standard output.
pub fn print(text: &str) -> io::Result<()> {
    io::stdout().write_all(crate::terminal::lines(text).as_bytes())
}

/// Writes a line to standard error, which may be closed.
pub fn tell(message: impl Display) {
    let message = message.to_string();
    let _nowhere_to_report = writeln!(io::stderr(), "{}", crate::terminal::lines(&message));
}

/// An error with its causes. One that the message before it ends with is not said again.
pub fn describe(error: &anyhow::Error) -> String {
    let mut text = error.to_string();
    for cause in error.chain().skip(1).map(ToString::to_string) {
        if !text.ends_with(&cause) {
            text += &format!(": {cause}");
        }
    }
    text
}

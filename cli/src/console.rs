//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use express_toolkit::internal::lines;
use express_toolkit::{Error, ErrorKind, Format, Model, Printer, Report, Result};

/// Writes a result to standard output.
pub fn print(text: impl Display) -> Result<()> {
    Ok(io::stdout().write_all(lines(&text.to_string()).as_bytes())?)
}

/// Whether standard output is to have colours.
pub fn has_colour() -> bool {
    AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

/// Writes a line to standard error, which may be closed.
pub fn tell(message: impl Display) {
    let _nowhere_to_report = writeln!(io::stderr(), "{}", lines(&message.to_string()));
}

pub fn tell_error(error: &Error) {
    match error.kind() {
        ErrorKind::FaultySchema => tell(error),
        _ => tell(format_args!("error: {error}")),
    }
}

/// Says so if `model` was read by another schema than it names.
pub fn tell_note(model: &Model) {
    model.note().inspect(|note| tell(format_args!("note: {note}")));
}

/// As [`tell_note`], for a command with several inputs.
pub fn tell_note_with_name(model: &Model) {
    model.note().inspect(|note| tell(format_args!("note: {}: {note}", model.name())));
}

/// Writes `report` to `out`, and its errors and what the format lacks to standard error.
pub fn print_report(report: &Report, format: Format, out: impl Write) -> Result<()> {
    let mut printer = Printer::new(format, out).without_errors();
    report.files().iter().try_for_each(|file| printer.add(file))?;
    printer.finish()?.inspect(|notice| tell(notice));
    report.files().iter().flat_map(|file| &file.error).for_each(tell_error);
    Ok(())
}

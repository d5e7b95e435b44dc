//! Writes reports in a chosen format.

use std::io::{BufWriter, Write};

use super::bcf::Bcf;
use super::html::Html;
use super::sarif::Sarif;
use super::text::Text;
use super::{FileReport, csv, json};
use crate::{Notice, Result};

/// The form in which a report is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For people.
    Text,
    /// For programs: one line of JSON for each file.
    Json,
    /// For code scanning: SARIF 2.1.0, with at most 25,000 results.
    Sarif,
    /// For people: one page, which needs no other file.
    Html,
    /// For a spreadsheet: a row for each finding.
    Csv,
    /// For a designer's program: a zip archive in BCF 2.1, with a topic for each rule that a file breaks.
    Bcf,
}

/// Writes the reports of files as they come, so that they need not all be in memory.
#[derive(Debug)]
#[must_use = "the output is not complete before `finish`"]
pub struct Printer<W: Write> {
    format: Format,
    out: BufWriter<W>,
    text: Text,
    sarif: Sarif,
    html: Html,
    bcf: Bcf,
    /// What must come before the first row of CSV, until it is written.
    csv_heading: &'static str,
}

impl<W: Write> Printer<W> {
    /// A printer that writes to `out`, which needs no buffer.
    pub fn new(format: Format, out: W) -> Self {
        let (text, sarif, html, bcf) = Default::default();
        Self { format, out: BufWriter::new(out), text, sarif, html, bcf, csv_heading: csv::HEADING }
    }

    /// In text, lists every finding, and not only a few of each rule, and shows each rule whole.
    pub fn list_all(mut self, lists_all: bool) -> Self {
        self.text.lists_all = lists_all;
        self
    }

    /// In text, uses a terminal's colours.
    pub fn colour(mut self, has_colour: bool) -> Self {
        self.text.has_colour = has_colour;
        self
    }

    /// In text, leaves out each [`FileReport::error`], for a caller that shows them elsewhere.
    pub fn without_errors(mut self) -> Self {
        self.text.omits_errors = true;
        self
    }

    /// Takes the next file.
    pub fn add(&mut self, file: &FileReport) -> Result<()> {
        match self.format {
            Format::Text => self.text.add(&mut self.out, file)?,
            Format::Json => json::write_line(&mut self.out, file)?,
            Format::Sarif => self.sarif.add(file),
            Format::Html => self.html.add(file),
            Format::Csv => {
                self.out.write_all(std::mem::take(&mut self.csv_heading).as_bytes())?;
                csv::write_rows(&mut self.out, file)?;
            }
            Format::Bcf => self.bcf.add(file),
        }
        Ok(self.out.flush()?)
    }

    /// Writes what comes after the last file. It returns a warning if findings had to be left out.
    pub fn finish(mut self) -> Result<Option<Notice>> {
        let mut omissions = None;
        match self.format {
            Format::Text => self.text.finish(&mut self.out)?,
            Format::Json => {}
            Format::Sarif => omissions = self.sarif.write(&mut self.out)?,
            Format::Html => self.html.write(&mut self.out)?,
            Format::Csv => self.out.write_all(self.csv_heading.as_bytes())?,
            Format::Bcf => self.bcf.write(&mut self.out)?,
        }
        self.out.flush()?;
        Ok(omissions.map(|message| Notice { is_warning: true, message }))
    }
}

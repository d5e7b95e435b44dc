//! Writes rows that are safe to open in a spreadsheet.

use std::io::{self, Write};

#[derive(Clone)]
pub(crate) enum Cell {
    Number(String),
    Text(String),
}

impl Cell {
    pub fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }

    /// Text is always quoted, and gains a `'` wherever a spreadsheet could take it for a formula.
    fn encoded(&self) -> String {
        match self {
            Self::Number(number) => number.clone(),
            Self::Text(text) if text.is_empty() => String::new(),
            Self::Text(text) => {
                let text = text.replace(char::is_control, " ").replace('"', "\"\"");
                // Where the list separator is `;`, a spreadsheet begins a cell there, quotes or not.
                let pieces: Vec<String> = text.split(';').map(defused).collect();
                format!("\"{}\"", pieces.join(";"))
            }
        }
    }
}

fn defused(text: &str) -> String {
    let start = text.trim_start_matches(|it: char| it.is_whitespace() || it == '"');
    match start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
        true => format!("'{text}"),
        false => text.to_owned(),
    }
}

pub(crate) fn write_row(out: &mut impl Write, row: &[Cell]) -> io::Result<()> {
    let cells: Vec<String> = row.iter().map(Cell::encoded).collect();
    write!(out, "{}\r\n", cells.join(","))
}

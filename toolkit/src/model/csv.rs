//! An instance's properties as rows of a table.

use std::io::{self, Write};

use express_ifc::{Element, Property, PropertyValue, Units};
use express_runtime::{Instance, Result};

use super::json::{MeasureJson, measure_json};

/// A spreadsheet takes the file for UTF-8 only if it begins with this mark.
pub(super) const HEADING: &str =
    "\u{feff}Id,Entity,GlobalId,Name,Set,Property,Kind,Value,Type,Unit,SI\r\n";

pub(super) fn rows<'m>(units: &Units<'m>, instance: Instance<'m>) -> Result<Vec<Vec<Cell>>> {
    let mut rows = Vec::new();
    for set in instance.property_sets()? {
        let global_id = express_ifc::facts::global_id_text(instance).unwrap_or_default();
        let texts = [&instance.entity_name(), global_id, instance.label(), set.name];
        let mut start = vec![Cell::Number(instance.id().to_string())];
        start.extend(texts.map(Cell::text));
        for property in &set.properties {
            add_rows(units, &mut rows, &start, property.name(), property, &property.value()?)?;
        }
    }
    Ok(rows)
}

/// A complex property has a row for each part, named `Whole.Part`.
fn add_rows<'m>(
    units: &Units<'m>,
    rows: &mut Vec<Vec<Cell>>,
    start: &[Cell],
    path: &str,
    property: &Property<'m>,
    value: &PropertyValue<'m>,
) -> Result<()> {
    if let PropertyValue::Complex(parts) = value {
        for (part, value) in parts {
            add_rows(units, rows, start, &format!("{path}.{}", part.name()), part, value)?;
        }
        return Ok(());
    }
    let mut row = start.to_vec();
    row.extend([path, property.kind().as_str()].map(Cell::text));
    let single = value.single();
    row.push(match single.and_then(|it| it.as_f64()) {
        Some(_) => Cell::Number(value.to_string()),
        None => Cell::Text(value.to_string()),
    });
    match single {
        Some(measure) => {
            let MeasureJson { r#type, unit, si, .. } = measure_json(units, &measure)?;
            row.extend([r#type, &unit.unwrap_or_default()].map(Cell::text));
            row.push(Cell::Number(si.map(|si| format!("{si:?}")).unwrap_or_default()));
        }
        None => row.extend([""; 3].map(Cell::text)),
    }
    rows.push(row);
    Ok(())
}

#[derive(Clone)]
pub(super) enum Cell {
    Number(String),
    Text(String),
}

impl Cell {
    fn text(text: &str) -> Self {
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

pub(super) fn write_row(out: &mut impl Write, row: &[Cell]) -> io::Result<()> {
    let cells: Vec<String> = row.iter().map(Cell::encoded).collect();
    write!(out, "{}\r\n", cells.join(","))
}

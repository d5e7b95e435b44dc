//! An instance's properties as rows of a table.

use express_ifc::facts::{Values, all_values, global_id_text, shown_names};
use express_ifc::{Element, Measure, PropertyValue, Units};
use express_runtime::{Error, Instance, Result};

use super::json::{MeasureJson, measure_json};
use crate::csv::Cell;

/// A spreadsheet takes the file for UTF-8 only if it begins with this mark.
pub(super) const HEADING: &str =
    "\u{feff}Id,Entity,GlobalId,Name,Set,Property,Kind,Value,Type,Unit,SI\r\n";

/// What is damaged is left out, and its error is added to `faults`.
pub(super) fn rows<'m>(
    units: &Units<'m>,
    instance: Instance<'m>,
    faults: &mut Vec<Error>,
) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for (set, values) in all_values(instance, faults) {
        let global_id = global_id_text(instance).unwrap_or_default();
        let texts = [&instance.entity_name(), global_id, instance.label(), set];
        let mut start = vec![Cell::Number(instance.id().to_string())];
        start.extend(texts.map(Cell::text));
        for row in property_cells(units, "", &values) {
            match row {
                Ok(row) => rows.push([start.clone(), row].concat()),
                Err(error) => faults.push(error),
            }
        }
    }
    rows
}

/// The cells from `Property` on. A complex property has a row for each part, named `Whole.Part`.
fn property_cells<'m>(
    units: &Units<'m>,
    prefix: &str,
    values: &Values<'m>,
) -> Vec<Result<Vec<Cell>>> {
    let mut rows = Vec::new();
    for (name, (property, value)) in shown_names(values).into_iter().zip(values) {
        let path = format!("{prefix}{name}");
        if let PropertyValue::Complex(parts) = value {
            rows.extend(property_cells(units, &format!("{path}."), parts));
        } else {
            let names = [&path, property.kind().as_str()].map(Cell::text);
            rows.push(value_cells(units, value).map(|cells| [&names[..], &cells].concat()));
        }
    }
    rows
}

/// `Value`, `Type`, `Unit` and `SI`.
fn value_cells<'m>(units: &Units<'m>, value: &PropertyValue<'m>) -> Result<[Cell; 4]> {
    let mut columns = Vec::new();
    for column in value.columns() {
        columns.push(column.iter().map(|it| measure_json(units, it)).collect::<Result<Vec<_>>>()?);
    }
    let types = summary(&columns, |measure| measure.r#type);
    let unit_names = summary(&columns, |measure| measure.unit.as_deref().unwrap_or_default());
    let in_si = |measure: &Measure<'m>| match measure_json(units, measure) {
        Ok(MeasureJson { si: Some(si), .. }) => format!("{si:?}"),
        _ => measure.to_string(),
    };
    let mut measures = columns.iter().flatten();
    let has_si = measures.clone().any(|it| it.si.is_some())
        && measures.all(|it| it.si.is_some() || it.unit.is_none());
    let si = if has_si { value.text_with(&in_si) } else { String::new() };
    let is_number = value.single().and_then(|it| it.as_f64()).is_some();
    let cell = if is_number { Cell::Number } else { Cell::Text };
    Ok([cell(value.to_string()), Cell::Text(types), Cell::Text(unit_names), cell(si)])
}

/// What `pick` gives for a column, once if it is the same throughout. A table has `defining: defined`.
fn summary<'j, 'm>(
    columns: &'j [Vec<MeasureJson<'m>>],
    pick: fn(&'j MeasureJson<'m>) -> &'j str,
) -> String {
    let of_column = |column: &'j Vec<MeasureJson<'m>>| {
        let texts: Vec<&str> = column.iter().map(pick).collect();
        let is_alike = texts.iter().all(|text| *text == texts[0]);
        texts[..if is_alike { texts.len().min(1) } else { texts.len() }].join(", ")
    };
    let texts: Vec<String> = columns.iter().map(of_column).collect();
    if texts.iter().all(String::is_empty) { String::new() } else { texts.join(": ") }
}

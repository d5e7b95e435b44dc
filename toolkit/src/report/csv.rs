//! Findings for a spreadsheet: a row for each.

use std::io::{self, Write};

use express_ifc::facts::global_id_and_name;

use super::FileReport;
use crate::csv::{Cell, write_row};

/// A spreadsheet takes the file for UTF-8 only if it begins with this mark.
pub(super) const HEADING: &str =
    "\u{feff}File,Severity,Kind,Rule,Line,Id,Entity,GlobalId,Name,Message,Help\r\n";

pub(super) fn write_rows(out: &mut impl Write, report: &FileReport) -> io::Result<()> {
    let text = |text: &Option<String>| Cell::text(text.as_deref().unwrap_or_default());
    let number =
        |number: Option<u64>| Cell::Number(number.map(|it| it.to_string()).unwrap_or_default());
    for finding in report.findings.iter().chain(&report.failure()) {
        let [global_id, name] = global_id_and_name(finding).map(Cell::text);
        let row = [
            Cell::text(&report.file),
            Cell::text(if finding.is_warning { "warning" } else { "error" }),
            Cell::text(finding.kind.as_str()),
            text(&finding.rule),
            number(finding.line.map(u64::from)),
            number(finding.id),
            text(&finding.entity),
            global_id,
            name,
            Cell::text(&finding.message),
            text(&finding.help),
        ];
        write_row(out, &row)?;
    }
    Ok(())
}

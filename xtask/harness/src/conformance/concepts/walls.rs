//! The view of walls gives the table in its `expected.txt`.

use std::collections::BTreeMap;

use anyhow::Result;
use serde_json::Value;

use crate::conformance::{Run, text};

const MODEL: &str = "concepts/walls/mvdXML_ifc4_unit-test.ifc";
const VIEW: &str = "concepts/walls/mvdXMLUnitTestsforIFC4_2.mvdxml";

/// The wall in each column of the table.
const WALLS: [(char, u64); 7] =
    [('C', 666), ('D', 589), ('E', 278), ('F', 161), ('G', 435), ('H', 513), ('I', 354)];

/// The cells of a row, by their column.
type Row<'t> = BTreeMap<char, &'t str>;

/// A line is cells such as `C9:yes`, joined by ` | `.
fn row(line: &str) -> Row<'_> {
    let cells = line.split(" | ").filter_map(|cell| cell.split_once(':'));
    cells.filter_map(|(place, content)| Some((place.chars().next()?, content.trim()))).collect()
}

/// What the table says of a root called `concept : group : kind of wall`, if it has that row.
/// The inner `None` is for a wall that the root does not apply to.
fn expected(rows: &[Row<'_>], root: &str, column: char) -> Option<Option<bool>> {
    let mut below = rows.iter();
    let titles = root.rsplit(" : ");
    let path: Vec<&Row<'_>> = titles
        .map(|title| below.find(|row| row.get(&'A') == Some(&title)))
        .collect::<Option<_>>()?;
    let says_yes = |row: &Row<'_>| row.get(&column).is_some_and(|cell| cell.starts_with("yes"));
    Some(says_yes(path.first()?).then_some(says_yes(path.last()?)))
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    let table = run.read("concepts/walls/expected.txt")?;
    let rows: Vec<Row<'_>> = table.lines().map(row).collect();
    let lines = run.json_lines(&["concepts", MODEL, "--mvd", VIEW, "--format", "json"])?;
    let mut by_root: BTreeMap<&str, Vec<&Value>> = BTreeMap::new();
    for line in &lines {
        by_root.entry(text(&line["root"])).or_default().push(line);
    }
    let mut cells = 0;
    for (root, verdicts) in &by_root {
        for (column, id) in WALLS {
            let Some(wanted) = expected(&rows, root, column) else { continue };
            let found = verdicts.iter().find(|line| line["id"] == id).map(|line| &line["met"]);
            cells += 1;
            let is_right = found == wanted.map(Value::Bool).as_ref();
            check!(run, is_right, "walls: `{root}` on #{id} gave {found:?}, not {wanted:?}");
        }
    }
    // Of the view's 23 roots, the table lacks only the one for fire ratings.
    check!(run, cells == 22 * WALLS.len(), "walls: {cells} cells were compared");
    println!("concepts: {cells} cells of the table of walls");
    Ok(())
}

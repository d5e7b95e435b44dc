//! The built-in tables in `sets/`: a line for each set, and under it one for each property.
//!
//! A set's line has its name, sort, holder and entities. A property's begins with a tab for each
//! level, and has its name, kind, value type, defined type, group and items.

use std::iter::Peekable;
use std::str::Lines;

use super::{Applicable, Holder, PropertyTemplate, SetTemplate};
use crate::PropertyKind;

/// Each set's name and lines.
pub fn blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let blocks = text.split("\n\n").filter(|block| !block.starts_with('#'));
    blocks.filter_map(|block| Some((block.split_once('\t')?.0, block)))
}

pub fn print(set: &SetTemplate) -> String {
    let sort = if set.is_quantity_set { "quantities" } else { "properties" };
    let mut cells = vec![set.name.clone(), sort.to_owned(), set.holder.as_str().to_owned()];
    cells.extend(set.applies_to.iter().map(Applicable::to_string));
    let mut text = cells.join("\t") + "\n";
    print_properties(&set.properties, 1, &mut text);
    text + "\n"
}

fn print_properties(properties: &[PropertyTemplate], level: usize, text: &mut String) {
    for property in properties {
        let optional = [&property.value_type, &property.defined_type, &property.group];
        let mut cells = vec![property.name.as_str(), property.kind.as_str()];
        cells.extend(optional.map(|cell| cell.as_deref().unwrap_or_default()));
        cells.extend(property.items.iter().map(String::as_str));
        *text += &format!("{}{}\n", "\t".repeat(level), cells.join("\t").trim_end());
        print_properties(&property.parts, level + 1, text);
    }
}

/// A test reads every block of the committed tables.
pub fn parse(block: &str) -> SetTemplate {
    let mut lines = block.lines().peekable();
    let mut cells = lines.next().unwrap_or_default().split('\t');
    SetTemplate {
        name: cells.next().unwrap_or_default().to_owned(),
        is_quantity_set: cells.next() == Some("quantities"),
        holder: cells.next().and_then(Holder::named).expect("the table names a holder"),
        applies_to: cells.map(parse_applicable).collect(),
        properties: parse_properties(&mut lines, 1),
    }
}

fn parse_applicable(cell: &str) -> Applicable {
    match cell.split_once('/') {
        Some((entity, item)) => {
            Applicable { entity: entity.to_owned(), predefined_type: Some(item.to_owned()) }
        }
        None => Applicable { entity: cell.to_owned(), predefined_type: None },
    }
}

fn parse_properties(lines: &mut Peekable<Lines<'_>>, level: usize) -> Vec<PropertyTemplate> {
    let is_at_level = |line: &&str| line.bytes().take_while(|&byte| byte == b'\t').count() == level;
    let given = |cell: Option<&str>| cell.filter(|cell| !cell.is_empty()).map(str::to_owned);
    let mut properties = Vec::new();
    while let Some(line) = lines.next_if(is_at_level) {
        let mut cells = line[level..].split('\t');
        properties.push(PropertyTemplate {
            name: cells.next().unwrap_or_default().to_owned(),
            kind: cells.next().and_then(PropertyKind::named).expect("the table names a kind"),
            value_type: given(cells.next()),
            defined_type: given(cells.next()),
            group: given(cells.next()),
            items: cells.map(str::to_owned).collect(),
            parts: parse_properties(lines, level + 1),
        });
    }
    properties
}

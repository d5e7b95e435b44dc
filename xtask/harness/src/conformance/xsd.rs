//! Our XSD of IFC4 against the official one, and against the fragments on the pages.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use express_runtime::Schema;
use express_xml::{Binding, Config};
use quick_xml::events::{BytesStart, Event};

use super::Run;

/// The official configuration is of the release before this entity, so it lacks `Curve3D`.
const NOT_IN_OFFICIAL_CONFIG: [&str; 1] = ["complexType IfcSurfaceCurve"];

/// A start tag with its attributes in order, and without those that state a default.
fn canonical(tag: &BytesStart<'_>) -> Result<String> {
    let mut attributes = BTreeSet::new();
    for attribute in tag.attributes() {
        let attribute = attribute?;
        if !(attribute.key.0.ends_with("Occurs") && attribute.value == "1") {
            attributes.insert(format!(" {}={:?}", attribute.key.0, attribute.value));
        }
    }
    Ok(format!("<{}{}>", tag.name().0, attributes.into_iter().collect::<String>()))
}

/// Each top-level declaration by its kind and name, without layout and comments.
fn declarations(xsd: &str) -> Result<BTreeMap<String, String>> {
    let mut reader = quick_xml::Reader::from_str(xsd);
    reader.config_mut().expand_empty_elements = true;
    let mut declarations = Vec::new();
    let mut depth = 0;
    loop {
        let piece = match reader.read_event()? {
            Event::Start(tag) if tag.name().0 == "xs:schema" => continue,
            Event::Start(tag) => {
                if depth == 0 {
                    let name =
                        tag.try_get_attribute("name")?.context("a declaration has no name")?;
                    let key = format!("{} {}", tag.local_name().into_inner(), name.value);
                    declarations.push((key, String::new()));
                }
                depth += 1;
                canonical(&tag)?
            }
            Event::End(_) if depth > 0 => {
                depth -= 1;
                "</>".to_owned()
            }
            Event::Eof => return Ok(declarations.into_iter().collect()),
            _ => continue,
        };
        declarations.last_mut().context("a declaration is open")?.1.push_str(&piece);
    }
}

fn compare(run: &mut Run, label: &str, ours: &str, explained: &[&str]) -> Result<()> {
    let official = declarations(&run.read("xml/xsd/IFC4.xsd")?)?;
    let ours = declarations(ours)?;
    let names: BTreeSet<&String> = official.keys().chain(ours.keys()).collect();
    let mut equal = 0;
    for name in &names {
        let (official, ours) = (official.get(*name), ours.get(*name));
        equal += usize::from(official == ours);
        let is_right = (official == ours) != explained.contains(&name.as_str());
        check!(run, is_right, "XSD by {label}, {name}:\n  ours {ours:?}\n  official {official:?}");
    }
    println!("XSD by {label}: {equal} of {} declarations equal the official ones", names.len());
    Ok(())
}

fn pages(run: &mut Run, schema: &'static Schema) -> Result<()> {
    let binding = express_ifc::xml::binding(schema);
    let mut count = 0;
    for page in run.files(&["pages"])? {
        let text = run.read(&page)?;
        let is_xsd = |line: &&str| line.starts_with("<xs:") || line.starts_with("</xs:");
        let shown: Vec<&str> = text.lines().map(str::trim).filter(is_xsd).collect();
        let Some(name) = shown.first().and_then(|line| line.split('"').nth(1)) else { continue };
        let ours = binding.xsd_fragment(name).unwrap_or_default();
        let is_equal = ours.lines().map(str::trim).eq(shown.iter().copied());
        check!(run, is_equal, "{page} does not show our fragment:\n{ours}");
        count += 1;
    }
    check!(run, count > 0, "no page has a fragment of XSD");
    println!("XSD fragments: {count} pages");
    Ok(())
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    let schema = run.schema("ifc4")?;
    compare(run, "our configuration", &express_ifc::xml::binding(schema).xsd(), &[])?;
    let config = Config::parse(run.read("xml/xsd/IFC4_ADD2_config.xml")?.as_bytes())?;
    let configured = Binding::new(schema, config).xsd();
    compare(run, "the official configuration", &configured, &NOT_IN_OFFICIAL_CONFIG)?;
    pages(run, schema)
}

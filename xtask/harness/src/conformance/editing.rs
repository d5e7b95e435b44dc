//! Deep removal and deep copy on a real house, and the size of a regenerated crate's diff.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use express_codegen::{Compiler, Source};
use express_ifc::Edit;
use express_ifc4::{Copies, IfInvalid, IfcWall, IfcWindow, Model};
use express_runtime::View;
use express_runtime::files::{Disk, Files};

use super::{Run, reread};

/// The rules that `model` breaks once it is saved and read again, with the ids that break them.
fn saved_findings(model: &Model) -> Result<BTreeSet<(Option<String>, Option<u64>)>> {
    Ok(reread(model)?.validate().into_iter().map(|it| (it.rule, it.id)).collect())
}

fn house(run: &mut Run) -> Result<()> {
    let house = Model::open(run.data.join("models/AC20-FZK-Haus.ifc"))?;
    let known = saved_findings(&house)?;
    let mut edited = house.clone();
    for window in house.instances::<IfcWindow>() {
        let removed = edited.remove_deep(&[window.id()], IfInvalid::Remove)?;
        let is_sound = removed.len() > 1 && saved_findings(&edited)?.is_subset(&known);
        check!(run, is_sound, "removing {window:?} left a new finding");
    }
    for wall in house.instances::<IfcWall>() {
        let mut copy = Model::new();
        // The wall's rules need its material, and that refers to the wall: only the IFC layer knows.
        copy.copy_element_from(wall.as_instance(), &mut Copies::new())?;
        let mut findings = saved_findings(&copy)?;
        findings.retain(|(rule, _)| known.iter().all(|(other, _)| other != rule));
        check!(run, findings.is_empty(), "the copy of {wall:?} has {findings:?}");
    }
    Ok(())
}

/// How often each line stands in each file of the crate for the schema `text`.
fn generate(text: &str) -> Result<HashMap<(PathBuf, String), usize>> {
    let folder = tempfile::tempdir()?;
    let compiler = Compiler::new().source(Source::new("edited.exp", text));
    compiler.link("https://example.org/{name}").compile()?.write_crate("edited", folder.path())?;
    let mut lines = HashMap::new();
    for path in <dyn Files>::walk(&Disk, folder.path(), |_| true)? {
        for line in fs::read_to_string(&path)?.lines() {
            *lines.entry((path.strip_prefix(&folder)?.into(), line.into())).or_default() += 1;
        }
    }
    Ok(lines)
}

fn diff_sizes(run: &mut Run) -> Result<()> {
    let text = run.read("schemas/IFC4X3_ADD2.exp")?;
    let old = generate(&text)?;
    let function = old.iter().filter(|((file, _), _)| {
        file.ends_with("ifc_correct_dimensions.rs") && file.starts_with("src/functions")
    });
    let length: usize = function.map(|(_, count)| count).sum();
    let (before, after) = text
        .split_once("ENTITY IfcPump\r\n")
        .or(text.split_once("ENTITY IfcPump\n"))
        .context("no IfcPump")?;
    let with_attribute = after.replacen("WHERE", "Speed : OPTIONAL IfcReal; WHERE", 1);
    let new_entity =
        "ENTITY IfcBlower SUBTYPE OF (IfcFlowMovingDevice); Speed : OPTIONAL IfcReal; END_ENTITY;";
    let listed = before.replacen("(IfcCompressor", "(IfcBlower, IfcCompressor", 1);
    let mut sizes = vec![("IfcCorrectDimensions", length, 300)];
    for (what, edited, most) in [
        ("one more attribute", format!("{before}ENTITY IfcPump {with_attribute}"), 60),
        ("one more entity", format!("{listed}{new_entity} ENTITY IfcPump {after}"), 150),
    ] {
        let new = generate(&edited)?;
        let added =
            |(line, count): (_, &usize)| count.saturating_sub(old.get(line).map_or(0, |it| *it));
        sizes.push((what, new.iter().map(added).sum(), most));
    }
    for (what, lines, most) in sizes {
        println!("generated lines for {what}: {lines}");
        check!(run, (1..=most).contains(&lines), "{what} takes more than {most} lines");
    }
    Ok(())
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    overrides(run)?;
    house(run)?;
    diff_sizes(run)
}

/// Only IFC2X3 has overrides, which must not hide a value that is set later.
fn overrides(run: &mut Run) -> Result<()> {
    let source = "#10=IFCWALL(@,$,$,$,$,$,$);#11=IFCPROPERTYSET(@,'A',$,(#12,#13));
        #12=IFCPROPERTYSINGLEVALUE('a',$,IFCLABEL('general'),$);#13=IFCPROPERTYSINGLEVALUE('b',$,$,$);
        #14=IFCPROPERTYSINGLEVALUE('a',$,IFCLABEL('special'),$);#15=IFCPROPERTYSINGLEVALUE('b',$,IFCLABEL('own'),$);
        #16=IFCRELOVERRIDESPROPERTIES(@,$,$,(#10),#11,(#14,#15));";
    let mut model = super::migration::conventions::model(run.schema("ifc2x3")?, source)?;
    model.set_property(10, "A", "a", "new")?;
    let wall = model.instance(10).into_iter();
    let sets = wall.flat_map(|wall| express_ifc::facts::all_values(wall, &mut Vec::new()));
    let values: Vec<String> = sets.flat_map(|set| set.1).map(|(_, it)| it.to_string()).collect();
    check!(run, values == ["own", "new"] && model.validate().is_empty(), "overrides: {values:?}");
    Ok(())
}

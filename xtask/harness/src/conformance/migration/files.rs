//! Real files, and a sample of IFC2X3 with its expected result.

use anyhow::Result;
use express_diff::migrate::Migration;
use express_runtime::{OwnedValue, Reader, Schema, Store, Value};

use super::super::{Run, reread, written};
use super::{keeps_global_ids, migrate, reasons};

const IFC4: &Schema = &express_ifc4::SCHEMA;
const IFC4X3: &Schema = &express_ifc4x3::SCHEMA;

/// At least 95% of the valid IFC2X3 and IFC4 files reach IFC4X3 valid and whole.
pub(super) fn valid_files(run: &mut Run) -> Result<()> {
    let mut valid = 0;
    let mut whole = 0;
    for (file, _) in run.models(&["."])?.iter().filter(|it| matches!(it.1, "ifc2x3" | "ifc4")) {
        let source = run.open(file)?;
        if !source.validate().is_empty() {
            continue;
        }
        valid += 1;
        let Migration { model, report, .. } = migrate(&source, IFC4X3)?;
        if report.is_clean() {
            let result = reread(&model)?;
            let is_sound = result.validate().is_empty() && keeps_global_ids(&source, &result);
            check!(run, is_sound, "{file} is said to migrate cleanly, and does not");
            whole += 1;
        } else {
            println!("migrate {file}: {}", reasons(&report).join("; "));
        }
    }
    println!("migrate: {whole} of {valid} valid files reach IFC4X3 valid and whole");
    check!(run, valid > 0 && 100 * whole >= 95 * valid, "that is under 95%");
    Ok(())
}

/// `value`, with the styles of each assignment in the assignment's place.
fn unassigned(value: Value<'_>) -> Vec<OwnedValue> {
    match value {
        Value::Instance(assignment) if assignment.is_a("IfcPresentationStyleAssignment") => {
            match assignment.get("Styles") {
                Ok(Value::List(styles)) => styles.iter().map(Value::to_owned_value).collect(),
                _ => Vec::new(),
            }
        }
        Value::List(list) => vec![OwnedValue::List(list.iter().flat_map(unassigned).collect())],
        _ => vec![value.to_owned_value()],
    }
}

/// Ids, entities and values in file order. IFC4 has two ways to give an item its styles, and
/// IFC4X3 only the direct one, so both are written as that.
fn content(model: &Store) -> Vec<String> {
    let instances =
        model.iter().filter(|instance| !instance.is_a("IfcPresentationStyleAssignment"));
    instances
        .map(|instance| {
            format!("{instance:?} {:?}", instance.values().flat_map(unassigned).collect::<Vec<_>>())
        })
        .collect()
}

pub(super) fn houses(run: &mut Run) -> Result<()> {
    for house in ["models/AC20-FZK-Haus.ifc", "models/SampleHouse4.ifc"] {
        let source = run.open(house)?;
        let up = migrate(&source, IFC4X3)?;
        let down = migrate(&reread(&up.model)?, IFC4)?;
        for report in [&up.report, &down.report] {
            check!(run, report.is_clean(), "{house}: {report}");
        }
        let is_same = content(&reread(&down.model)?) == content(&source);
        check!(run, is_same, "{house} does not come back the same");
    }
    Ok(())
}

pub(super) fn duplex(run: &mut Run) -> Result<()> {
    let source = run.open("models/duplex.ifc")?;
    let Migration { model, report, .. } = migrate(&source, IFC4X3)?;
    check!(run, keeps_global_ids(&source, &model) && report.is_clean(), "duplex: {report}");
    Ok(())
}

fn keeps_objects(source: &Store, result: &Store) -> bool {
    let mut objects = source.iter().filter(|instance| instance.is_a("IfcObjectDefinition"));
    objects.all(|object| result.instance(object.id()).is_some())
}

fn data_lines(text: &str) -> Vec<&str> {
    text.lines().filter(|line| line.starts_with('#')).collect()
}

/// A model with one of each thing that IFC2X3 does otherwise.
pub(super) fn ifc2x3_sample(run: &mut Run, ifc2x3: &'static Schema) -> Result<()> {
    let folder =
        std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/data/migration");
    let source = Reader::new(ifc2x3).open(folder.join("office.ifc2x3.ifc"))?;
    let findings = source.validate();
    check!(run, findings.is_empty(), "the IFC2X3 sample has {findings:?}");
    for target in [IFC4, IFC4X3] {
        let up = migrate(&source, target)?;
        check!(run, up.report.is_clean(), "the IFC2X3 sample: {}", up.report);
        let down = migrate(&up.model, ifc2x3)?;
        check!(run, keeps_objects(&source, &down.model), "on its way back: {}", down.report);
        let dates = |model: &Store| model.iter().filter(|it| it.is_a("IfcDateAndTime")).count();
        check!(run, dates(&down.model) >= dates(&source), "the dates do not come back");
    }
    let expected = std::fs::read_to_string(folder.join("office.ifc4x3.ifc"))?;
    let result = written(&migrate(&source, IFC4X3)?.model)?;
    check!(run, data_lines(&result) == data_lines(&expected), "the IFC2X3 sample gives\n{result}");
    Ok(())
}

//! buildingSMART's agreements, an office's own rules, baselines and known slips, on real files.

use anyhow::Result;
use express_ifc::prelude::*;
use express_runtime::{Instance, Store, Value};
use express_toolkit::{Baseline, Checks, Finding, FindingKind, Input};

use super::agreement::LOCK;
use super::{Run, written};

pub(super) fn run(run: &mut Run) -> Result<()> {
    labelled(run)?;
    for (file, schema) in run.models(&["models", "step"])? {
        let model = run.open(&file)?;
        if schema == "ifc4" {
            office(run, &file, &model)?;
        }
        any_schema(run, &file, &model)?;
        baseline(run, &file, &model)?;
    }
    for entry in LOCK.pinned().filter(|entry| !entry.slips.is_empty()) {
        let schema = run.schema(&entry.name)?;
        let unknown = entry.slips.keys().find(|rule| !schema.has_rule(rule));
        check!(run, unknown.is_none(), "{} has no rule {unknown:?}", entry.name);
    }
    let report = run.schemas.open(run.data.join("models/as1-oc-214.stp"))?.validate(&Checks::new());
    let warnings: Vec<_> = report.findings().filter(|it| it.is_warning).map(rule).collect();
    check!(run, warnings == ["subtype_mandatory_founded_item"], "the slips are {warnings:?}");
    Ok(())
}

fn rule(finding: &Finding) -> &str {
    finding.rule.as_deref().unwrap_or_default()
}

fn findings(run: &Run, name: &str, text: &str, checks: &Checks) -> Result<Vec<Finding>> {
    let report = run.schemas.open(Input::bytes(name, text))?.validate(checks);
    report.files()[0].error.clone().map_or(Ok(()), Err)?;
    Ok(report.findings().cloned().collect())
}

/// A name is `label-code-…`, and the label speaks of that one rule.
fn labelled(run: &mut Run) -> Result<()> {
    let (files, checks) = (run.files(&["agreements/labelled"])?, Checks::new().agreements());
    for file in &files {
        let mut words = file.rsplit('/').next().unwrap_or_default().split('-');
        let should_fail = words.next() == Some("fail");
        let code = words.next().unwrap_or_default().to_ascii_uppercase();
        let report = run.schemas.open(run.data.join(file))?.validate(&checks);
        let own: Vec<&Finding> =
            report.findings().filter(|it| rule(it).starts_with(&code)).collect();
        let is_decided = report.findings().all(|it| it.kind != FindingKind::Unevaluated);
        check!(run, own.is_empty() != should_fail && is_decided, "{file}: {own:?}");
    }
    println!("agreements: {} labelled files", files.len());
    Ok(())
}

/// The office's rules against the IFC layer, on the model and on a copy whose storeys are zones.
fn office(run: &mut Run, file: &str, model: &Store) -> Result<()> {
    let checks = Checks::new().rules(run.schemas.rules(run.data.join("rules/office.exp"))?);
    let is_narrow =
        |door: &Instance<'_>| matches!(door.get("OverallWidth"), Ok(Value::Real(..0.9)));
    let is_loose = |wall: &Instance<'_>| {
        !wall.container().is_ok_and(|it| it.is_some_and(|it| it.is_a("IfcBuildingStorey")))
    };
    let text = written(model)?;
    for text in [text.replace("=IFCBUILDINGSTOREY(", "=IFCSPACE("), text] {
        let model = run.schemas.open(Input::bytes(file, text.as_str()))?.into_store();
        let doors = model.instances_of("IfcDoor")?.filter(is_narrow);
        let at_fault = doors.chain(model.instances_of("IfcWall")?.filter(is_loose));
        let expected: Vec<_> = at_fault.map(|it| Some(it.id())).collect();
        let found = findings(run, file, &text, &checks)?.into_iter();
        let named: Vec<_> =
            found.filter(|it| it.kind == FindingKind::Rule).map(|it| it.id).collect();
        check!(
            run,
            named == expected,
            "{file}: the office's rules name {named:?}, not {expected:?}"
        );
    }
    Ok(())
}

/// A rule that forbids an entity of the model names all its instances, whatever the schema.
fn any_schema(run: &mut Run, file: &str, model: &Store) -> Result<()> {
    let is_known = |it: &Instance<'_>| model.schema().find_entity(&*it.entity_name()).is_some();
    let (schema, Some(first)) = (model.schema().name(), model.iter().find(is_known)) else {
        return Ok(());
    };
    let entity = first.entity_name();
    let rules = format!(
        "SCHEMA own; REFERENCE FROM {schema};
         RULE none_at_all FOR ({entity}); WHERE SIZEOF({entity}) = 0; END_RULE; END_SCHEMA;"
    );
    let checks = Checks::new().rules(run.schemas.rules(Input::bytes("own.exp", rules))?);
    let found = findings(run, file, &written(model)?, &checks)?;
    let named = found.iter().filter(|it| it.kind == FindingKind::Rule).map(|it| it.id);
    let expected = model.instances_of(&entity)?.map(|it| Some(it.id()));
    check!(run, named.eq(expected), "{file}: a rule does not name each {entity}");
    Ok(())
}

/// `text` with its instances in the opposite order, and with other ids.
fn exported_again(text: &str) -> String {
    let mut is_in_string = false;
    let mut renumbered = String::new();
    for letter in text.chars() {
        is_in_string ^= letter == '\'';
        renumbered.push(letter);
        renumbered.extend((letter == '#' && !is_in_string).then_some('7'));
    }
    let mut lines: Vec<&str> = renumbered.lines().collect();
    for run in lines.chunk_by_mut(|a, b| a.starts_with('#') && b.starts_with('#')) {
        run.reverse();
    }
    lines.join("\n")
}

fn baseline(run: &mut Run, file: &str, model: &Store) -> Result<()> {
    let text = written(model)?;
    let mut baseline = Baseline::default();
    let first = run.schemas.open(Input::bytes(file, text.as_str()))?;
    baseline.add(&first.validate(&Checks::new().agreements().for_baseline()).files()[0])?;
    let (checks, again) = (Checks::new().agreements().baseline(baseline), exported_again(&text));
    let report = run.schemas.open(Input::bytes("again", again.as_str()))?.validate(&checks);
    let (new, counts) = (report.findings().next(), report.files()[0].baseline.unwrap_or_default());
    check!(run, new.is_none() && counts.gone == 0, "{file}, reordered: {counts:?}, {new:?}");

    // The fault is one more value for the first point.
    let point = again.lines().find(|line| line.contains("CARTESIAN") && line.ends_with("));"));
    let point = point.unwrap_or_default();
    let faulty = again.replacen(point, &point.replace("));", "),$);"), 1);
    let new = findings(run, "again", &faulty, &checks)?;
    check!(run, new.len() == 1, "{file}, with one more fault: {new:?}");
    Ok(())
}

//! The IFC layer on the labelled files, a reference page, the pinned templates and the real models.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use express_ifc::prelude::*;
use express_runtime::{Copies, Instance, Store};

use super::{Run, items, text};

pub(super) fn run(run: &mut Run) -> Result<()> {
    labelled(run)?;
    page(run)?;
    for file in run.files(&["models"])?.iter().filter(|file| file.ends_with(".ifc")) {
        edits(run, file, &run.open(file)?).with_context(|| file.clone())?;
    }
    Ok(())
}

/// The check of the labels that a finding belongs to.
fn check_of(rule: &str) -> &'static str {
    match rule {
        _ if rule.starts_with("Pset_") => "pse001",
        _ if rule.starts_with("Qto_") => "qty001",
        _ => "pse002",
    }
}

/// A name is `label-check-…`, and the label speaks of that one check.
fn labelled(run: &mut Run) -> Result<()> {
    let files = run.files(&["property-sets/labelled"])?;
    let mut arguments = vec!["validate", "--property-sets", "--format", "json"];
    arguments.extend(files.iter().map(String::as_str));
    let reports = run.json_lines(&arguments)?;
    check!(run, reports.len() == files.len(), "a labelled file has no report");
    for (file, report) in files.iter().zip(&reports) {
        let mut words = file.rsplit('/').next().unwrap_or_default().split('-');
        let should_fail = words.next() == Some("fail");
        let check = words.next().unwrap_or_default();
        let findings = items(&report["findings"]);
        let is_undecided = findings.iter().any(|found| found["kind"] == "unevaluated");
        let fails = findings
            .iter()
            .any(|found| found["kind"] == "template" && check_of(text(&found["rule"])) == check);
        check!(run, fails == should_fail && !is_undecided, "{file}: {findings:?}");
    }
    println!("property sets: {} labelled files", files.len());
    Ok(())
}

fn page(run: &mut Run) -> Result<()> {
    let sets_in = |page: &str| -> BTreeSet<String> {
        let names = page.lines().map(|line| line.trim_start_matches([' ', '•']));
        let is_set = |name: &&str| name.starts_with("Pset_") || name.starts_with("Qto_");
        names.filter(is_set).map(str::to_owned).collect()
    };
    let official = sets_in(&run.read("pages/IfcPump-4x3.txt")?);
    let ours = sets_in(&run.expressc(&["show", "ifc4x3", "IfcPump"])?.out);
    let apart: Vec<_> = ours.symmetric_difference(&official).collect();
    check!(run, !ours.is_empty() && apart.is_empty(), "the sets of IfcPump differ in {apart:?}");
    Ok(())
}

/// The rules that `model` breaks.
fn broken(model: &Store) -> BTreeSet<Option<String>> {
    model.validate().into_iter().map(|finding| finding.rule).collect()
}

fn values(element: Instance<'_>) -> Result<Vec<String>> {
    let mut all = Vec::new();
    for set in element.property_sets()? {
        for property in set.properties.iter().filter(|it| it.instance() != set.instance) {
            all.push(format!("{}.{} = {}", set.name, property.name(), property.value()?));
        }
    }
    all.sort();
    Ok(all)
}

/// No edit may break a rule that the model kept.
fn edits(run: &mut Run, file: &str, model: &Store) -> Result<()> {
    let known = broken(model);
    let check = |run: &mut Run, edit: &str, edited: &Store| {
        let now = broken(edited);
        let new: Vec<_> = now.difference(&known).collect();
        check!(run, new.is_empty(), "{file}: {edit} breaks {new:?}");
    };
    let mut fresh = Store::new(model.schema());
    fresh.start_project("New")?;
    check!(run, fresh.validate().is_empty(), "{file}: a new project: {:?}", fresh.validate());

    let mut target = Store::new(model.schema());
    let mut copies = Copies::new();
    for storey in model.instances_of("IfcBuildingStorey")? {
        target.copy_element_from(storey, &mut copies)?;
    }
    check(run, "copying the storeys", &target);
    let elements: Vec<Instance<'_>> = model.instances_of("IfcElement")?.collect();
    for &element in &elements {
        if let Some(copy) = copies.get(element.id()).and_then(|id| target.instance(id)) {
            let is_same = values(copy)? == values(element)?
                && copy.materials()?.len() == element.materials()?.len();
            check!(run, is_same, "{file}: the copy of {element:?} differs");
        }
    }

    let mut edited = model.clone();
    for element in elements.iter().step_by(3) {
        edited.set_property(element.id(), "Pset_WallCommon", "Reference", "R")?;
        edited.copy_element(element.id())?;
    }
    check(run, "setting and copying", &edited);
    for element in elements.iter().step_by(2) {
        if edited.instance(element.id()).is_some() {
            edited.remove_element(element.id())?;
        }
    }
    check(run, "removing", &edited);
    Ok(())
}

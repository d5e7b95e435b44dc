//! `migrate` on the IFC files of the data folder, and on generated instances.

pub(super) mod conventions;
mod every_entity;
mod files;
mod meaning;

use anyhow::Result;
use express_diff::migrate::{Migration, Outcome, Report};
use express_runtime::{Schema, Store, Value};

use super::Run;

/// IFC2X3, IFC4, IFC4X1, IFC4X2 and IFC4X3.
type Versions = [&'static Schema; 5];

pub(super) fn run(run: &mut Run) -> Result<()> {
    let names = ["ifc2x3", "ifc4", "ifc4x1", "ifc4x2", "ifc4x3"];
    let [a, b, c, d, e] = names.map(|name| run.schema(name));
    let versions: Versions = [a?, b?, c?, d?, e?];
    conventions::run(run)?;
    meaning::run(run, versions)?;
    files::valid_files(run)?;
    files::houses(run)?;
    files::duplex(run)?;
    files::ifc2x3_sample(run, versions[0])?;
    every_entity::mappings_fit(run, versions)?;
    every_entity::none_vanishes(run, versions)
}

fn migrate(source: &Store, target: &'static Schema) -> Result<Migration> {
    Ok(express_ifc::migration::migrator(source.schema(), target).run(source)?)
}

/// What is lost, and the new findings' rules with their causes.
fn reasons(report: &Report) -> Vec<String> {
    let losses =
        report.with(Outcome::Lost).map(|entry| format!("{}: {}", entry.entity, entry.reason));
    let findings = report
        .new_findings
        .iter()
        .map(|new| format!("{}: {}", new.finding.rule.as_deref().unwrap_or_default(), new.cause));
    let mut reasons: Vec<String> = losses.chain(findings).collect();
    reasons.sort();
    reasons.dedup();
    reasons
}

/// Whether each instance with a GlobalId is in `result`, under its id and with that GlobalId.
fn keeps_global_ids(source: &Store, result: &Store) -> bool {
    source.iter().filter(|instance| instance.is_a("IfcRoot")).all(|root| {
        let carried = result.instance(root.id()).and_then(|it| it.get("GlobalId").ok());
        carried.map(Value::to_owned_value) == root.get("GlobalId").ok().map(Value::to_owned_value)
    })
}

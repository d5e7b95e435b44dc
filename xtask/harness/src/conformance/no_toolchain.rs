//! Schemas that are not built in run with an empty PATH and an empty cache, and then from the cache.

use anyhow::{Context, Result};
use serde_json::Value;

use super::{Run, Said, items, text};

fn check(run: &mut Run, arguments: &[&str]) -> Result<()> {
    let cache = tempfile::tempdir()?;
    let mut command = run.command(&[&["validate", "--format", "json"], arguments].concat());
    command.env_clear().env("PATH", "").env("EXPRESS_OFFLINE", "1");
    command
        .env("EXPRESS_SCHEMA_DIR", run.data.join("schemas"))
        .env("EXPRESS_CACHE_DIR", cache.path());
    let mut validate = || -> Result<Value> {
        let said = Said::by(&mut command)?;
        said.out.parse().with_context(|| format!("{arguments:?}: {}", said.errors))
    };
    let report = validate()?;
    let findings = items(&report["findings"]);
    let unevaluated = findings.iter().find(|finding| text(&finding["kind"]) == "unevaluated");
    let instances = report["instances"].as_u64().unwrap_or(0);
    let is_decided = instances > 0 && unevaluated.is_none();
    check!(run, is_decided, "{arguments:?} gave {}", unevaluated.unwrap_or(&report));
    check!(run, validate()? == report, "{arguments:?} has other findings from the cache");
    Ok(())
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    let mut models = run.models(&["models", "step"])?;
    models.retain(|(_, schema)| crate::GENERATED.iter().all(|(built_in, _)| built_in != schema));
    models.iter().try_for_each(|(file, _)| check(run, &[file]))?;
    let count = models.len();
    let own_schema = concat!(env!("CARGO_MANIFEST_DIR"), "/../../schemas/example.exp");
    let own_model = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/plant.stp");
    check(run, &[own_model, "--schema", own_schema])?;
    println!("without a toolchain: {count} files by their headers, and the example schema");
    Ok(())
}

//! Small files that are untidy (`cases/`) or that tools get wrong (`faults/`), with their right results.

use std::collections::BTreeSet;

use anyhow::Result;
use serde_json::Value;

use super::{Run, items, json_lines, text};

pub(super) fn run(run: &mut Run) -> Result<()> {
    untidy(run)?;
    faults(run)
}

fn label(finding: &Value) -> &str {
    let is_of_rule = matches!(text(&finding["kind"]), "where" | "unique" | "global");
    text(&finding[if is_of_rule { "rule" } else { "kind" }])
}

/// `#1` must have the Name that the case gives. `model` is the arguments that name the model.
fn check_name(run: &mut Run, case: &Value, model: &[&str]) -> Result<()> {
    let dumped = run.json(&[&["dump", "--id", "1"], model].concat())?;
    check!(run, dumped["attributes"]["Name"] == case["name"], "{model:?}: dump gave {dumped}");
    Ok(())
}

fn untidy(run: &mut Run) -> Result<()> {
    let cases = json_lines(&run.read("cases/expected.jsonl")?)?;
    for case in &cases {
        let file = format!("cases/{}", text(&case["file"]));
        check_name(run, case, &[&file])?;
        if !case["findings"].is_null() {
            let report = run.json(&["validate", "--format", "json", &file])?;
            let found: BTreeSet<&str> = items(&report["findings"]).iter().map(label).collect();
            let expected = items(&case["findings"]).iter().map(text).collect();
            check!(run, found == expected, "{file}: validate gave {found:?}");
        }
    }
    println!("cases: {}", cases.len());
    Ok(())
}

fn faults(run: &mut Run) -> Result<()> {
    let cases = json_lines(&run.read("faults/expected.jsonl")?)?;
    for case in &cases {
        let file = format!("faults/{}", text(&case["file"]));
        let schema = case["schema"].as_str().map(|schema| format!("--schema=faults/{schema}"));
        let model: Vec<&str> = [file.as_str()].into_iter().chain(schema.as_deref()).collect();
        let report = run.json(&[&["validate", "--format", "json"], &model[..]].concat())?;
        let flagged: BTreeSet<_> =
            items(&report["findings"]).iter().map(|it| it["id"].as_u64()).collect();
        let is_right = flagged == serde_json::from_value(case["flagged"].clone())?;
        check!(run, report["schema"].is_string() && is_right, "{file}: validate gave {report}");
        if case["name"].is_string() {
            check_name(run, case, &model)?;
            let said = run.expressc(&[&["rewrite", "-o", "-"], &model[..]].concat())?;
            check!(run, said.status == Some(0), "{file}: rewrite said {}", said.errors);
        }
    }
    println!("faults: {}", cases.len());
    Ok(())
}

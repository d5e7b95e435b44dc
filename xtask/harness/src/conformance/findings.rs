//! Our findings against the peer's, and against the labels in file names.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use serde::Deserialize;
use serde_json::Value;

use super::{Run, items, json_lines, text};

const REASONS: &str = "xtask/harness/explained.toml";

/// The differences that have a reason in docs/conformance.md.
#[derive(Deserialize)]
struct Explained {
    reason: Vec<Reason>,
}

#[derive(Deserialize)]
struct Reason {
    name: String,
    /// Each is `file side rule ids…`.
    differences: Vec<String>,
}

/// File, side, rule and instance id.
type Difference = (String, String, String, String);

fn explained() -> Result<BTreeMap<Difference, String>> {
    // Read at run time, since the manual lies outside this package.
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/conformance.md");
    let manual = std::fs::read_to_string(path).context(path)?;
    let mut all = BTreeMap::new();
    for reason in toml::from_str::<Explained>(include_str!("../../explained.toml"))?.reason {
        let name = format!("`{}`", reason.name);
        anyhow::ensure!(manual.contains(&name), "docs/conformance.md lacks {name}");
        for line in &reason.differences {
            let words: Vec<&str> = line.split(' ').collect();
            let ([file, side, rule], ids) =
                words.split_first_chunk().with_context(|| format!("too short: {line}"))?;
            all.extend(ids.iter().map(|id| {
                ([file, side, rule, id].map(|word| word.to_string()).into(), reason.name.clone())
            }));
        }
    }
    Ok(all)
}

fn pairs(list: &Value) -> BTreeSet<(String, String)> {
    items(list).iter().map(|pair| (text(&pair[0]).to_owned(), pair[1].to_string())).collect()
}

fn of_kinds<'v>(report: &'v Value, kinds: &[&str]) -> impl Iterator<Item = &'v Value> {
    items(&report["findings"]).iter().filter(|finding| kinds.contains(&text(&finding["kind"])))
}

/// Side, rule and id of each difference in one file. The peer's `malformed` is a lower bound.
fn differences(
    report: &Value,
    peer: Option<&Value>,
    agreed: &mut usize,
) -> Vec<(&'static str, String, String)> {
    let name = text(&report["file"]).rsplit('/').next().unwrap_or_default();
    let pair = |finding: &Value| (text(&finding["rule"]).to_owned(), finding["id"].to_string());
    let ours: BTreeSet<(String, String)> =
        of_kinds(report, &["where", "global"]).map(pair).collect();
    let mut found: Vec<_> = of_kinds(report, &["unevaluated"])
        .map(pair)
        .map(|(rule, id)| ("unevaluated", rule, id))
        .collect();
    let is_labelled = text(&report["file"]).contains("labelled/");
    if is_labelled
        && ((name.starts_with("fail-") && items(&report["findings"]).is_empty())
            || (name.starts_with("pass-") && !ours.is_empty()))
    {
        found.push(("label", "-".to_owned(), "null".to_owned()));
    }
    let Some(peer) = peer else { return found };
    let (theirs, undecided) = (pairs(&peer["rules"]), pairs(&peer["peer_failed"]));
    *agreed += ours.intersection(&theirs).count();
    let only_ours = ours.difference(&theirs).filter(|pair| !undecided.contains(pair));
    found.extend(only_ours.cloned().map(|(rule, id)| ("ours", rule, id)));
    found.extend(theirs.difference(&ours).cloned().map(|(rule, id)| ("peer", rule, id)));
    let faulty: BTreeSet<String> = of_kinds(report, &["attribute", "inverse"])
        .map(|finding| finding["id"].to_string())
        .collect();
    let (both, missed): (Vec<String>, Vec<String>) =
        items(&peer["malformed"]).iter().map(Value::to_string).partition(|id| faulty.contains(id));
    *agreed += both.len();
    found.extend(missed.into_iter().map(|id| ("peer", "malformed".to_owned(), id)));
    found
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    let peer = json_lines(&run.read("expected/findings.jsonl")?)?;
    let mut files: BTreeSet<String> = run.files(&["conformance"])?.into_iter().collect();
    files.extend(peer.iter().map(|expected| text(&expected["file"]).to_owned()));
    let mut arguments = vec!["validate", "--format", "json"];
    arguments.extend(files.iter().map(String::as_str));
    let reports = run.json_lines(&arguments)?;
    check!(run, reports.len() == files.len(), "a file has no report");
    let (mut explained, mut agreed) = (explained()?, 0);
    let (mut by_schema, mut by_reason, mut by_kind) =
        (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
    for report in &reports {
        let file = text(&report["file"]);
        let name = file.rsplit('/').next().unwrap_or(file);
        let expected = peer.iter().find(|expected| expected["file"] == file);
        *by_schema.entry(text(&report["schema"])).or_insert(0) += 1;
        items(&report["findings"])
            .iter()
            .for_each(|finding| *by_kind.entry(text(&finding["kind"])).or_insert(0) += 1);
        let mut unexplained = Vec::new();
        for (side, rule, id) in differences(report, expected, &mut agreed) {
            match explained.remove(&(name.to_owned(), side.to_owned(), rule.clone(), id.clone())) {
                Some(reason) => *by_reason.entry(reason).or_insert(0) += 1,
                None => unexplained.push(format!("\n  {name} {side} {rule} {id}")),
            }
        }
        check!(run, unexplained.is_empty(), "{file}, not in {REASONS}:{}", unexplained.concat());
    }
    explained.retain(|(name, ..), _| files.iter().any(|file| file.ends_with(&format!("/{name}"))));
    check!(run, explained.is_empty(), "{REASONS} lists what is gone: {:?}", explained.keys());
    println!("files: {by_schema:?}\nour findings: {by_kind:?}");
    println!("findings that the peer has too: {agreed}\nexplained differences: {by_reason:?}");
    Ok(())
}

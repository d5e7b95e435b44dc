//! `expressc ids`, beside ifctester and beside validation.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use serde_json::Value;

use super::peers::answer;
use super::{AtLeast, Bench, Count, name, row};
use crate::workspace;

const MANY: usize = 800;

impl Bench<'_> {
    pub(super) fn ids(&mut self) -> Result<()> {
        let files = workspace::files(&self.data("ids/examples"))?.into_iter();
        let mut files: Vec<_> = files.chain(workspace::files(&self.data("ids/real"))?).collect();
        files.retain(|path| path.extension().is_some_and(|it| it == "ids"));
        let mut specifications = Vec::new();
        for file in &files {
            specifications.extend(specifications_in(&std::fs::read_to_string(file)?));
        }
        let [all, many] = ["all.ids", "many.ids"].map(|it| self.folder.join(it));
        std::fs::write(&all, document(&specifications, specifications.len()))?;
        std::fs::write(&many, document(&specifications, MANY))?;

        for model in self.models("models", |schema| schema.starts_with("IFC"))? {
            let theirs = self.peers.ifctester(&[&"check", &all, &model]);
            let times = self.race(self.against(&all, &model), theirs)?;
            self.speedup(&format!("IDS on {}: ifctester", name(&model)), times, 30.0);
            self.bcf(&all, &model)?;
        }
        let large = self.repeated(100)?;
        let commands = [self.against(&many, &large), self.ours("validate", &large, &[])];
        self.compare(&format!("{MANY} specifications / validate, 100 MB"), commands, 3.0)
    }

    fn against(&self, ids: &Path, model: &Path) -> Command {
        let mut command = self.ours("ids", model, &["--spec"]);
        command.arg(ids);
        command
    }

    /// A row for the topics in which ifctester's library finds just the GlobalIds that fail.
    fn bcf(&self, ids: &Path, model: &Path) -> Result<()> {
        let json = self.against(ids, model).args(["--format", "json"]).output()?.stdout;
        let report: Value = serde_json::from_slice(&json)?;
        let mut failing: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        for finding in report["findings"].as_array().into_iter().flatten() {
            let of_rule = failing.entry(finding["rule"].as_str().unwrap_or_default()).or_default();
            of_rule.extend(finding["identity"]["GlobalId"].as_str());
        }
        let archive = self.folder.join("report.bcf");
        self.against(ids, model).args(["--format", "bcf", "--output"]).arg(&archive).output()?;
        let right = self.peers.ifctester(&[&"bcf", &archive]).map(|mut reader| {
            let read: Value =
                answer(&mut reader).and_then(|it| it.parse().ok()).unwrap_or_default();
            let is_right = |(rule, ids): &(&&str, &BTreeSet<&str>)| {
                read[**rule] == ids.iter().copied().collect::<Value>()
            };
            failing.iter().filter(is_right).count() as f64
        });
        let what = format!("Topics on {} that ifctester reads right", name(model));
        row(&what, right, failing.len() as f64, Count, AtLeast(1.0));
        Ok(())
    }
}

/// The XML of each specification, if the file has the usual prefixes. ifctester refuses a `Label`.
fn specifications_in(text: &str) -> Vec<String> {
    let (start, end) = ("<ids:specification ", "</ids:specification>");
    let insides = text.split(start).skip(1).filter_map(|rest| Some(rest.split_once(end)?.0));
    insides.filter(|it| !it.contains(":Label")).map(|it| format!("{start}{it}{end}\n")).collect()
}

/// An IDS with `count` of the `specifications`, which are repeated as needed.
fn document(specifications: &[String], count: usize) -> String {
    let body: String = specifications.iter().cycle().take(count).map(String::as_str).collect();
    format!(
        r#"<ids:ids xmlns:ids="http://standards.buildingsmart.org/IDS" xmlns:xs="http://www.w3.org/2001/XMLSchema">
<ids:info><ids:title>Benchmark</ids:title></ids:info>
<ids:specifications>{body}</ids:specifications></ids:ids>"#
    )
}

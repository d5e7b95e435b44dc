//! The schemas that are not built in: IFC2X3 and STEP, against IFC4 and against their own size.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

use super::{AtMost, Bench, Seconds, inputs, measure, name, prism, row, size};

/// The smaller of two sizes of a STEP model is at least this, so that start-up hides no growth.
const SMALLER_BYTES: f64 = 4e6;
const SMALLER_FACES: u64 = 2_000;
const FINDINGS: u64 = 1_000;

/// A unit's name, and how many of them a model has.
type Per = (&'static str, fn(&Path) -> Result<f64>);

impl Bench<'_> {
    /// The seconds of one validation with an empty cache, which it leaves filled.
    fn first_use(&self, model: &Path) -> Result<f64> {
        if self.folder.join("cache").exists() {
            fs::remove_dir_all(self.folder.join("cache"))?;
        }
        Ok(measure::once(&mut self.ours("validate", model, &[]))?.seconds)
    }

    /// Compares the time for each `unit` of `model` with that of IFC4, both at 100 MB.
    fn against_ifc4(&self, model: &Path, (unit, count): Per, most: f64) -> Result<()> {
        let large = inputs::repeated(&[model.to_owned()], 100, &self.folder)?;
        let ifc4 = self.repeated(100)?;
        let [a, b] = self.measure([&large, &ifc4].map(|it| self.ours("validate", it, &[])))?;
        let what = format!("100 MB of {} / of IFC4, per {unit}", name(model));
        row(&what, a.seconds / count(&large)?, b.seconds / count(&ifc4)?, Seconds, AtMost(most));
        Ok(fs::remove_file(large)?)
    }

    /// Times what `write` makes at a scale of ten against what it makes at a scale of one.
    fn growth(&self, what: &str, write: &dyn Fn(&Path, u64) -> Result<()>) -> Result<()> {
        let [small, large] = [1, 10].map(|scale| self.folder.join(format!("growth-{scale}.stp")));
        write(&small, 1)?;
        write(&large, 10)?;
        self.first_use(&small)?;
        self.compare(what, [&large, &small].map(|model| self.ours("validate", model, &[])), 13.0)
    }

    /// The rule of each finding of a WHERE rule.
    fn broken_rules(&self, model: &Path) -> Result<Vec<String>> {
        let output = self.ours("validate", model, &["--format", "json"]).output()?;
        let report: Value = serde_json::from_slice(&output.stdout)?;
        let findings = report["findings"].as_array().context("no list of findings")?;
        let of_rules = findings.iter().filter(|finding| finding["kind"] == "where");
        Ok(of_rules.filter_map(|finding| Some(finding["rule"].as_str()?.to_owned())).collect())
    }

    /// Times as many copies of `model` as have 1,000 findings, with and without the broken rules.
    fn explaining(&self, model: &Path) -> Result<()> {
        let mut rules = self.broken_rules(model)?;
        if rules.is_empty() {
            return Ok(());
        }
        let copies = self.folder.join("findings.stp");
        inputs::copies(model, FINDINGS.div_ceil(rules.len() as u64), &copies)?;
        rules.sort();
        rules.dedup();
        let ignoring: Vec<&str> = rules.iter().flat_map(|rule| ["--ignore", rule]).collect();
        let commands = [&[][..], &ignoring].map(|flags| self.ours("validate", &copies, flags));
        let what =
            format!("{FINDINGS} findings in copies of {} / those rules ignored", name(model));
        self.compare(&what, commands, 2.0)
    }

    pub(super) fn interpreted_ifc(&mut self) -> Result<()> {
        for model in self.models("models", |schema| schema.starts_with("IFC2"))? {
            let first = self.first_use(&model)?;
            let theirs = self.peers.ifcopenshell("validate", &model, None);
            let (ours, theirs) = self.race(self.ours("validate", &model, &[]), theirs)?;
            let what = format!("Validate {}", name(&model));
            self.speedup(&format!("{what}: IfcOpenShell"), (ours, theirs), 100.0);
            self.speedup(&format!("{what} on first use: IfcOpenShell"), (first, theirs), 10.0);
            self.against_ifc4(&model, ("byte", size), 2.0)?;
        }
        Ok(())
    }

    pub(super) fn step(&self) -> Result<()> {
        for folder in ["models", "step"] {
            for model in self.models(folder, |schema| !schema.starts_with("IFC"))? {
                let count = (SMALLER_BYTES / size(&model)?).ceil() as u64;
                let what = format!("Copies of {}: {} / {count}", name(&model), 10 * count);
                self.growth(&what, &|path, scale| inputs::copies(&model, scale * count, path))?;
                let is_ap242 =
                    inputs::schema_of(&model).is_some_and(|name| name.starts_with("AP242"));
                let most = if is_ap242 { 8.0 } else { 5.0 };
                self.against_ifc4(&model, ("instance", inputs::instance_count), most)?;
                self.explaining(&model)?;
            }
        }
        let what = format!("One shape, by faces: {} / {SMALLER_FACES}", 10 * SMALLER_FACES);
        self.growth(&what, &|path, scale| Ok(prism::write(path, scale * SMALLER_FACES)?))
    }
}

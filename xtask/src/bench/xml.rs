//! XML against libxml2: reading, and what its validator says of our XSDs and files.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::Result;

use super::{AtLeast, AtMost, Bench, Bytes, Count, measure, row, size};
use crate::workspace;

/// This much Part 21 makes a little over 100 MB of XML.
const PART21_MEGABYTES: u64 = 40;

/// `None` where xmllint is not installed.
fn xmllint(options: &[&str], files: &[PathBuf]) -> Option<Output> {
    Command::new("xmllint").arg("--noout").args(options).args(files).output().ok()
}

/// The seconds that building the tree takes, without those for freeing it.
fn tree_seconds(model: &Path, runs: usize) -> Option<f64> {
    let mut seconds = Vec::new();
    for _ in 0..runs.max(1) {
        let said = xmllint(&["--timing"], &[model.to_owned()])?.stderr;
        let said = String::from_utf8_lossy(&said);
        let milliseconds = said.split_once("Parsing took ")?.1.split(' ').next()?;
        seconds.push(milliseconds.parse::<f64>().ok()? / 1e3);
    }
    seconds.sort_by(f64::total_cmp);
    Some(seconds[seconds.len() / 2])
}

impl Bench<'_> {
    pub(super) fn xml(&mut self) -> Result<()> {
        self.read_xml()?;
        self.load_xsds()?;
        self.official_xsd()
    }

    /// Runs `expressc VERB INPUT -o OUTPUT`, with the output in the benchmark's folder.
    fn produce(&self, verb: &str, input: &Path, output: &str) -> Result<PathBuf> {
        let output = self.folder.join(output);
        measure::once(self.ours(verb, input, &["-o"]).arg(&output))?;
        Ok(output)
    }

    fn read_xml(&mut self) -> Result<()> {
        let model =
            self.produce("convert", &self.repeated(PART21_MEGABYTES)?, "repeated.ifcxml")?;
        let mut ours = self.harness("time", &model);
        ours.arg(self.folder.join("written.ifc"));
        let [ours] = self.measure([measure::with_memory(ours)])?;
        let what = format!("Read {:.0} MB of XML: libxml2's tree", size(&model)? / 1e6);
        self.speedup(&what, (ours.read, tree_seconds(&model, self.options.runs)), 1.0);
        row("Peak memory reading it / file size", ours.memory, size(&model)?, Bytes, AtMost(1.0));
        Ok(())
    }

    fn load_xsds(&self) -> Result<()> {
        const XSD_DOES_NOT_LOAD: i32 = 5;
        let example = workspace::root().join("schemas/example.exp");
        let mut loaded = Some(0.0);
        for schema in ["ifc4x3".into(), "ap214".into(), example] {
            let xsd = self.produce("xsd", &schema, "own.xsd")?;
            // Any well-formed file will do, since only the XSD is on trial.
            let outcome =
                xmllint(&["--schema", &xsd.to_string_lossy()], std::slice::from_ref(&xsd));
            let loads =
                outcome.map(|it| it.status.code().is_some_and(|code| code != XSD_DOES_NOT_LOAD));
            loaded = loaded.zip(loads).map(|(count, loads)| count + f64::from(loads));
        }
        row("Our XSDs that libxml2 loads", loaded, 3.0, Count, AtLeast(1.0));
        Ok(())
    }

    fn official_xsd(&self) -> Result<()> {
        let mut models = Vec::new();
        for folder in ["models", "conformance", "property-sets", "concepts"] {
            models.extend(self.models(folder, |schema| schema == "IFC4")?);
        }
        fs::create_dir_all(self.folder.join("xml"))?;
        let mut written = Vec::new();
        for (number, model) in models.iter().enumerate() {
            if self.ours("validate", model, &[]).output()?.status.success() {
                written.push(self.produce("convert", model, &format!("xml/{number}.ifcxml"))?);
            }
        }
        let xsd = self.data("xml/xsd/IFC4.xsd");
        let outcome = xmllint(&["--schema", &xsd.to_string_lossy()], &written);
        let passed = outcome.map(|output| {
            let said = String::from_utf8_lossy(&output.stderr);
            said.lines().filter(|line| line.ends_with(" validates")).count() as f64
        });
        let what = "Valid IFC4 files whose XML passes the official XSD";
        row(what, passed, written.len() as f64, Count, AtLeast(0.9));
        Ok(())
    }
}

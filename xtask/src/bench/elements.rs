//! The IFC layer: reading every element beside IfcOpenShell, and the cost of `--property-sets`.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;

use super::{AtLeast, Bench, Count, name, row};

fn report(command: &mut Command) -> Result<Value> {
    let output = command.output()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed:\n{errors}");
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn elements(report: &Value) -> &[Value] {
    report["elements"].as_array().map_or(&[], Vec::as_slice)
}

impl Bench<'_> {
    pub(super) fn elements(&mut self) -> Result<()> {
        for model in self.models("models", |schema| schema.starts_with("IFC"))? {
            self.read_elements(&model)?;
            self.property_sets(&model)?;
        }
        self.property_sets(&self.repeated(100)?)
    }

    /// Each program times its own passes over a model that it has opened.
    fn read_elements(&mut self, model: &Path) -> Result<()> {
        let ours = report(&mut self.harness("elements", model))?;
        let mut theirs = self.peers.python("ifcopenshell_elements.py", &[&model]);
        let theirs = theirs.as_mut().map(report).transpose()?;

        let total = elements(&ours).len().max(theirs.as_ref().map_or(0, |it| elements(it).len()));
        let equal = theirs.as_ref().map(|theirs| {
            elements(&ours).iter().zip(elements(theirs)).filter(|(a, b)| a == b).count() as f64
        });
        let what = format!("Elements of {} as IfcOpenShell reads them", name(model));
        row(&what, equal, total as f64, Count, AtLeast(1.0));

        for (key, pass) in [("seconds", ""), ("first_seconds", ", first pass")] {
            let what = format!("Read the elements of {}{pass}: IfcOpenShell", name(model));
            let peer = theirs.as_ref().and_then(|theirs| theirs[key].as_f64());
            self.speedup(&what, (ours[key].as_f64().unwrap_or_default(), peer), 50.0);
        }
        Ok(())
    }

    fn property_sets(&self, model: &Path) -> Result<()> {
        let commands = [&["--property-sets"][..], &[]].map(|it| self.ours("validate", model, it));
        let what = format!("Validate {}: with --property-sets / without", name(model));
        self.compare(&what, commands, 1.3)
    }
}

//! The Python module beside IfcOpenShell: the same scripts, in the same interpreter.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{AtMost, Bench, Bytes, Sample, Seconds, name, row};
use crate::workspace;

impl Bench<'_> {
    pub(super) fn python(&mut self) -> Result<()> {
        let Some(mut pip) = self.peers.interpreter() else {
            row("The Python module", None, None, Seconds, AtMost(1.0));
            return Ok(());
        };
        pip.args(["-m", "pip", "install", "--quiet", "--upgrade", "--target"]);
        workspace::succeed(pip.arg(self.site()).arg(workspace::root()))?;

        let script = workspace::root().join("xtask/peers/either_module.py");
        let [ours, theirs] = self.with_each_module(&script, &["size".as_ref()])?;
        row("Installed size: us / IfcOpenShell", ours.read, theirs.read, Bytes, AtMost(0.2));
        let [ours, theirs] = self.with_each_module(&script, &["import".as_ref()])?;
        self.speedup("Python, import: IfcOpenShell", (ours.read, Some(theirs.read)), 5.0);
        let large = self.repeated(100)?;
        let [ours, theirs] = self.with_each_module(&script, &["open".as_ref(), &large])?;
        self.speedup("Python, open 100 MB: IfcOpenShell", (ours.read, Some(theirs.read)), 10.0);

        for model in self.models("models", |schema| schema.starts_with("IFC"))? {
            let [ours, theirs] = self.with_each_module(&script, &["loop".as_ref(), &model])?;
            let what = format!("Python, attributes of {}: IfcOpenShell", name(&model));
            self.speedup(&what, (ours.read, Some(theirs.read)), 3.0);
            let [ours, theirs] =
                self.with_each_module(&self.data("python/takeoff.py"), &[&model])?;
            let what = format!("Python, takeoff of {}: IfcOpenShell", name(&model));
            self.speedup(&what, (ours.seconds, Some(theirs.seconds)), 10.0);
        }
        Ok(())
    }

    /// Where our wheel is installed.
    fn site(&self) -> PathBuf {
        self.folder.join("python")
    }

    /// Runs a script, whose first argument is the module, with ours and with IfcOpenShell.
    fn with_each_module(&self, script: &Path, arguments: &[&Path]) -> Result<[Sample; 2]> {
        let command = |module| {
            let mut command = self.with_data(self.peers.interpreter()?);
            command.env("PYTHONPATH", self.site()).arg(script).arg(module).args(arguments);
            Some(command)
        };
        let samples = super::medians(["expressc", "ifcopenshell"].map(command), self.options.runs)?;
        Ok(samples.map(Option::unwrap_or_default))
    }
}

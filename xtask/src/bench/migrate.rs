//! `migrate` to IFC4X3: its speed beside IfcOpenShell's, its growth, and the shapes in its results.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::measure::once;
use super::{AtLeast, Bench, Count, name, row, size};

const HOUSES: [&str; 2] = ["models/AC20-FZK-Haus.ifc", "models/SampleHouse4.ifc"];
const OF_IFC2X3: &str = "models/duplex.ifc";
const SCRIPT: &str = "ifcopenshell_migrate.py";

impl Bench<'_> {
    pub(super) fn migrate(&mut self) -> Result<()> {
        for model in HOUSES.map(|house| self.data(house)) {
            let theirs = self.peers.python(SCRIPT, &[&"migrate", &model, &self.migrated()]);
            let times = self.race(self.migration(&model), theirs)?;
            self.speedup(&format!("Migrate {}: IfcOpenShell", name(&model)), times, 50.0);
        }
        for model in HOUSES.into_iter().chain([OF_IFC2X3]).map(|model| self.data(model)) {
            once(&mut self.migration(&model))?;
            let counts = self.shapes(&model)?.zip(self.shapes(&self.migrated())?);
            let (fewer, more) = counts.map(|(a, b)| (a.min(b), a.max(b))).unzip();
            let what = format!("Shapes of {} before and after: fewer / more", name(&model));
            row(&what, fewer, more, Count, AtLeast(1.0));
        }
        let [small, large] = [self.repeated(10)?, self.repeated(100)?];
        let times = size(&large)? / size(&small)?;
        let what = format!("Migrate 100 MB / 10 MB, {times:.1} times the bytes");
        self.compare(&what, [&large, &small].map(|it| self.migration(it)), (1.2 * times).round())
    }

    fn migrated(&self) -> PathBuf {
        self.folder.join("migrated.ifc")
    }

    fn migration(&self, model: &Path) -> Command {
        let mut command = self.ours("migrate", model, &["--to", "ifc4x3", "--allow-loss", "-o"]);
        command.arg(self.migrated());
        command
    }

    /// The shapes that IfcOpenShell builds, if it is there.
    fn shapes(&self, model: &Path) -> Result<Option<f64>> {
        let Some(mut command) = self.peers.python(SCRIPT, &[&"shapes", &model]) else {
            return Ok(None);
        };
        let said = String::from_utf8(command.output()?.stdout)?;
        said.trim().parse().map(Some).with_context(|| format!("{command:?} gave no count"))
    }
}

//! The schemas that are built in: validating, reading, writing, editing and generating.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::measure::{medians, with_memory};
use super::{AtLeast, AtMost, Bench, Bytes, Seconds, Unjudged, inputs, name, row, size};

const TURNS: usize = 20_000;

impl Bench<'_> {
    pub(super) fn validate(&mut self) -> Result<()> {
        for model in self.models("models", |schema| schema.starts_with("IFC4"))? {
            let empty = self.folder.join("empty.ifc");
            inputs::write_as(&empty, &inputs::schema_of(&model).unwrap_or_default(), &|_| Ok(()))?;
            let [theirs, start] =
                [&model, &empty].map(|it| self.peers.ifcopenshell("validate", it, None));
            let runs = medians(
                [Some(self.ours("validate", &model, &[])), theirs, start],
                self.options.runs,
            )?;
            let [ours, theirs, start] = runs.map(|sample| Some(sample?.seconds));
            let what = format!("Validate {}: IfcOpenShell", name(&model));
            self.speedup(&what, (ours.unwrap_or_default(), theirs), 600.0);
            let rest = theirs.zip(start).map(|(whole, start)| whole - start);
            row(&format!("{what} without its start-up / us"), rest, ours, Seconds, Unjudged);
        }
        let small = self.ours("validate", &inputs::ten_instances(&self.folder)?, &[]);
        let mut version = Command::new(&self.expressc);
        version.arg("--version");
        let runs = medians([Some(small), Some(version)], 30 * self.options.runs)?;
        let [small, version] = runs.map(|sample| Some(sample?.seconds));
        row("Start-up: ten instances / `--version`", small, version, Seconds, AtMost(3.0));
        Ok(())
    }

    pub(super) fn read_and_write(&mut self) -> Result<()> {
        let (model, output) = (self.repeated(100)?, self.folder.join("written.ifc"));
        let mut ours = self.harness("time", &model);
        ours.arg(&output);
        let shell = self.peers.ifcopenshell("time", &model, Some(&output));
        let commands = [Some(ours), shell, self.peers.ifc_lite(&model), self.peers.web_ifc(&model)];
        let [ours, shell, lite, web] = medians(commands, self.options.runs)?;
        let ours = ours.unwrap_or_default();
        for (name, peer, least) in
            [("IfcOpenShell", shell, 10.0), ("ifc-lite-core", lite, 1.0), ("web-ifc", web, 1.0)]
        {
            let times = (ours.read, peer.map(|it| it.read));
            self.speedup(&format!("Read 100 MB: {name}"), times, least);
        }
        self.speedup("Write 100 MB: IfcOpenShell", (ours.write, shell.map(|it| it.write)), 10.0);
        Ok(())
    }

    /// A loop that reads an inverse attribute and adds a relation. Each program reports it as `write`.
    pub(super) fn edit_loop(&mut self) -> Result<()> {
        let ours = |turns: usize| Some(self.harness("edit", turns.to_string()));
        let theirs = self.peers.ifcopenshell("edit", TURNS.to_string().as_ref(), None);
        let runs = medians([ours(TURNS), ours(10 * TURNS), theirs], self.options.runs)?;
        let [small, large, theirs] = runs.map(|sample| Some(sample?.write));
        let times = (small.unwrap_or_default(), theirs);
        self.speedup("Edit loop of 20,000 turns: IfcOpenShell", times, 20.0);
        row("Edit loop: 200,000 turns / 20,000", large, small, Seconds, AtMost(15.0));
        let [many, few] = self.measure(["20000", "2000"].map(|it| self.harness("relate", it)))?;
        let what = "Relate walls one at a time: 20,000 / 2,000";
        row(what, many.write, few.write, Seconds, AtMost(13.0));
        Ok(())
    }

    pub(super) fn scale(&self) -> Result<()> {
        let (small, large) = (self.repeated(100)?, self.repeated(1000)?);
        let on = |model, jobs| with_memory(self.ours("validate", model, &["--jobs", jobs]));
        let [one, two, tenfold, timed] = self.measure([
            on(&small, "1"),
            on(&small, "2"),
            on(&large, "2"),
            self.harness("time", &small),
        ])?;
        row("100 MB: read and validate / read", two.seconds, timed.read, Seconds, AtMost(1.8));
        let what = "Peak memory validating 100 MB / file size";
        row(what, two.memory, size(&small)?, Bytes, AtMost(1.5));
        row("Validate 1 GB / 100 MB: time", tenfold.seconds, two.seconds, Seconds, AtMost(12.0));
        row("Validate 1 GB / 100 MB: memory", tenfold.memory, two.memory, Bytes, AtMost(11.0));
        row("Validate 100 MB: one core / two", one.seconds, two.seconds, Seconds, AtLeast(1.7));
        Ok(())
    }

    pub(super) fn generate(&self) -> Result<()> {
        let (ifc, step) =
            (self.data("schemas/IFC4X3_ADD2.exp"), self.data("schemas/step/AP242.exp"));
        let mut ours = self.ours("generate", &ifc, &["--name", "timed", "-o"]);
        ours.arg(self.folder.join("timed"));
        let theirs =
            self.peers.ifcopenshell("validate", &inputs::ten_instances(&self.folder)?, None);
        let (ours, theirs) = self.race(ours, theirs)?;
        row("Generate IFC4X3 / the peer on ten instances", ours, theirs, Seconds, AtMost(1.0));
        let [a, b] =
            self.measure([&step, &ifc].map(|it| self.ours("check", it, &["--syntax-only"])))?;
        let (a, b) = (a.seconds / size(&step)?, b.seconds / size(&ifc)?);
        row("Parse AP242 / IFC4X3, per byte", a, b, Seconds, AtMost(1.5));
        Ok(())
    }

    /// Each run writes into an empty folder, since files that are there already are not written again.
    pub(super) fn sites(&self) -> Result<()> {
        let (folder, descriptions) =
            (self.folder.join("written"), self.data("descriptions/ifc4x3"));
        for (schema, descriptions) in [("ifc4x3", Some(descriptions)), ("ap242", None)] {
            let mut samples = [Vec::new(), Vec::new()];
            for _ in 0..self.options.runs.max(1) {
                let verbs = [("doc", &[][..]), ("generate", &["--name", "timed"])];
                for ((verb, flags), samples) in verbs.into_iter().zip(&mut samples) {
                    let mut command = self.ours(verb, schema.as_ref(), flags);
                    if let Some(descriptions) = &descriptions {
                        command.arg("--descriptions").arg(descriptions);
                    }
                    samples.push(super::measure::once(command.arg("-o").arg(&folder))?);
                    std::fs::remove_dir_all(&folder)?;
                }
            }
            let [site, code] =
                samples.map(|it| super::measure::median_of(&it).map(|it| it.seconds));
            row(&format!("The site of {schema} / its crate"), site, code, Seconds, AtMost(3.0));
        }
        Ok(())
    }

    /// Linear growth gives a ratio near 10, and quadratic growth one near 100.
    pub(super) fn hard_cases(&self) -> Result<()> {
        for (name, count, write) in inputs::HARD_CASES {
            let [small, large] = [1, 10].map(|times| self.folder.join(format!("hard-{times}.ifc")));
            inputs::write_model(&small, &|out| write(out, count))?;
            inputs::write_model(&large, &|out| write(out, 10 * count))?;
            let commands = [&large, &small].map(|model| self.ours("validate", model, &[]));
            self.compare(&format!("{name}: {} / {count}", 10 * count), commands, 15.0)?;
        }
        Ok(())
    }

    /// `--agreements`, beside plain validation.
    pub(super) fn agreements(&self) -> Result<()> {
        let (small, large) = (self.repeated(100)?, self.repeated(1000)?);
        let agreed = |model: &Path| self.ours("validate", model, &["--agreements"]);
        let mut models = self.models("models", |schema| schema.starts_with("IFC"))?;
        models.push(small.clone());
        for model in &models {
            let commands = [agreed(model), self.ours("validate", model, &[])];
            self.compare(&format!("`--agreements` / validate, {}", name(model)), commands, 3.0)?;
        }
        self.compare("`--agreements`: 1 GB / 100 MB", [agreed(&large), agreed(&small)], 13.0)
    }

    /// The Reference View on a large model, beside `validate`.
    pub(super) fn concepts(&self) -> Result<()> {
        let (small, large) = (self.repeated(100)?, self.repeated(1000)?);
        let view = format!("--mvd={}", self.data("concepts/ReferenceView_V1-2.mvdxml").display());
        let concepts = |model, format| self.ours("concepts", model, &[&view, "--format", format]);
        for format in ["text", "json"] {
            let commands = [concepts(&small, format), self.ours("validate", &small, &[])];
            self.compare(&format!("Reference View as {format} / validate, 100 MB"), commands, 3.0)?;
        }
        let commands = [concepts(&large, "text"), concepts(&small, "text")];
        self.compare("Reference View: 1 GB / 100 MB", commands, 12.0)
    }
}

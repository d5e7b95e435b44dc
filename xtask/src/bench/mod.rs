//! `cargo xtask bench`: expressc and its peers on the same files, in turn, in one run.

mod builds;
mod chart;
mod compiled;
mod elements;
mod ids;
mod inputs;
mod interpreted;
mod measure;
mod migrate;
mod peers;
mod prism;
mod python;
mod table;
mod xml;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use clap::ValueEnum;

use crate::workspace;
use measure::{Sample, medians};
use peers::Peers;
use table::Target::{AtLeast, AtMost, Unjudged};
use table::Unit::{Bytes, Count, Seconds};
use table::row;

#[derive(clap::Args)]
pub struct Options {
    /// The folder of test data, with `models` and `schemas`
    data: PathBuf,
    /// Runs of each program; the median is reported
    #[arg(long, default_value_t = 5)]
    runs: usize,
    /// Only these parts
    #[arg(long, value_enum, value_delimiter = ',')]
    only: Vec<Part>,
    /// Write a chart of the ratios to the peers, as SVG
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Validate,
    ReadWrite,
    Edit,
    Elements,
    Scale,
    Generate,
    Sites,
    Hard,
    Ifc2x3,
    Step,
    Migrate,
    Xml,
    Concepts,
    Agreements,
    Ids,
    Python,
    Build,
}

struct Bench<'b> {
    options: &'b Options,
    folder: PathBuf,
    expressc: PathBuf,
    peers: Peers,
    /// How many times faster than a peer.
    speedups: Vec<(String, f64)>,
}

fn size(path: &Path) -> Result<f64> {
    Ok(path.metadata()?.len() as f64)
}

fn name(model: &Path) -> String {
    model.file_stem().unwrap_or_default().display().to_string()
}

pub fn run(options: &Options) -> Result<()> {
    let folder = workspace::target().join("bench");
    std::fs::create_dir_all(&folder)?;
    let (expressc, peers) = (workspace::build_expressc("release")?, Peers::find(&folder));
    println!("{}\n\n{}", peers.versions.join("\n"), table::HEADING);
    let mut bench = Bench { options, expressc, peers, folder, speedups: Vec::new() };
    for part in if options.only.is_empty() { Part::value_variants() } else { &options.only } {
        match part {
            Part::Validate => bench.validate(),
            Part::ReadWrite => bench.read_and_write(),
            Part::Edit => bench.edit_loop(),
            Part::Elements => bench.elements(),
            Part::Scale => bench.scale(),
            Part::Generate => bench.generate(),
            Part::Sites => bench.sites(),
            Part::Hard => bench.hard_cases(),
            Part::Ifc2x3 => bench.interpreted_ifc(),
            Part::Step => bench.step(),
            Part::Migrate => bench.migrate(),
            Part::Xml => bench.xml(),
            Part::Concepts => bench.concepts(),
            Part::Agreements => bench.agreements(),
            Part::Ids => bench.ids(),
            Part::Python => bench.python(),
            Part::Build => builds::run(&bench.folder, options.runs),
        }?;
    }
    let draw = |path| std::fs::write(path, chart::svg(&bench.speedups));
    Ok(options.chart.iter().try_for_each(draw)?)
}

impl Bench<'_> {
    fn command(&self, program: &Path, verb: &str, path: impl AsRef<Path>) -> Command {
        let mut command = self.with_data(Command::new(program));
        command.arg(verb).arg(path.as_ref());
        command
    }

    /// A program of ours, with the data folder's schemas and the benchmark's own cache.
    fn with_data(&self, mut command: Command) -> Command {
        command.env("EXPRESS_OFFLINE", "1").env("EXPRESS_SCHEMA_DIR", self.data("schemas"));
        command.env("EXPRESS_CACHE_DIR", self.folder.join("cache"));
        command
    }

    fn ours(&self, verb: &str, path: &Path, flags: &[&str]) -> Command {
        let mut command = self.command(&self.expressc, verb, path);
        command.args(flags);
        command
    }

    /// A task of the harness, which times itself, so that starting a program does not count.
    fn harness(&self, task: &str, argument: impl AsRef<Path>) -> Command {
        self.command(&workspace::harness_beside(&self.expressc), task, argument)
    }

    fn data(&self, path: &str) -> PathBuf {
        self.options.data.join(path)
    }

    fn measure<const N: usize>(&self, commands: [Command; N]) -> Result<[Sample; N]> {
        Ok(medians(commands.map(Some), self.options.runs)?.map(Option::unwrap_or_default))
    }

    /// The seconds of our command, and of a peer's if that is there.
    fn race(&self, ours: Command, theirs: Option<Command>) -> Result<(f64, Option<f64>)> {
        let [ours, theirs] = medians([Some(ours), theirs], self.options.runs)?;
        Ok((ours.unwrap_or_default().seconds, theirs.map(|theirs| theirs.seconds)))
    }

    /// A row for the time of one command of ours over that of another.
    fn compare(&self, what: &str, commands: [Command; 2], most: f64) -> Result<()> {
        let [a, b] = self.measure(commands)?;
        row(what, a.seconds, b.seconds, Seconds, AtMost(most));
        Ok(())
    }

    fn speedup(&mut self, what: &str, (ours, theirs): (f64, Option<f64>), least: f64) {
        row(&format!("{what} / us"), theirs, ours, Seconds, AtLeast(least));
        self.speedups.extend(theirs.map(|theirs| (what.to_owned(), theirs / ours)));
    }

    /// The models in a folder of the data whose schema has a name that is `wanted`, sorted.
    fn models(&self, folder: &str, wanted: fn(&str) -> bool) -> Result<Vec<PathBuf>> {
        let mut models = workspace::files(&self.data(folder))?;
        models.retain(|path| inputs::schema_of(path).is_some_and(|name| wanted(&name)));
        Ok(models)
    }

    fn repeated(&self, megabytes: u64) -> Result<PathBuf> {
        let models = self.models("models", |schema| schema.starts_with("IFC4"))?;
        inputs::repeated(&models, megabytes, &self.folder)
    }
}

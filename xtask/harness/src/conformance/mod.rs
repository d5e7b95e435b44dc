//! `cargo xtask conformance`: expressc against third-party files and a peer's results.

/// Counts one check. What follows the condition is the message for a failure, as for `assert!`.
macro_rules! check {
    ($run:expr, $holds:expr, $($failure:tt)+) => {
        if $holds {
            $run.passed += 1;
        } else {
            $run.failed += 1;
            println!("FAILED: {}", format_args!($($failure)+));
        }
    };
}

mod agreement;
mod cases;
mod commands;
mod concepts;
mod coverage;
mod editing;
mod findings;
mod further_rules;
mod ids;
mod migration;
mod no_toolchain;
mod property_sets;
mod round_trips;
mod schemas;
mod sites;
mod xml;
mod xsd;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use express_runtime::files::{Disk, Files};
use express_runtime::{Schema, Store};
use express_toolkit::{Schemas, System};
use serde_json::Value;

struct Run {
    expressc: PathBuf,
    data: PathBuf,
    /// Those of the data folder.
    schemas: Schemas,
    passed: usize,
    failed: usize,
}

/// How a run of expressc ended.
struct Said {
    status: Option<i32>,
    out: String,
    errors: String,
}

impl Said {
    fn by(command: &mut Command) -> Result<Self> {
        let output = command.output().with_context(|| format!("could not run {command:?}"))?;
        let [out, errors] =
            [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).into());
        Ok(Self { status: output.status.code(), out, errors })
    }
}

impl Run {
    /// expressc in the data folder, with that folder's schemas and no download.
    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.expressc);
        command.args(arguments).current_dir(&self.data);
        command.env("EXPRESS_SCHEMA_DIR", self.data.join("schemas")).env("EXPRESS_OFFLINE", "1");
        command
    }

    fn expressc(&self, arguments: &[&str]) -> Result<Said> {
        Said::by(&mut self.command(arguments))
    }

    fn json_lines(&self, arguments: &[&str]) -> Result<Vec<Value>> {
        let Said { status, out, errors } = self.expressc(arguments)?;
        ensure!(matches!(status, Some(0 | 1)), "expressc {} failed:\n{errors}", arguments[0]);
        json_lines(&out)
    }

    /// For a command that prints one line.
    fn json(&self, arguments: &[&str]) -> Result<Value> {
        Ok(self.json_lines(arguments)?.pop().unwrap_or_default())
    }

    fn read(&self, path: &str) -> Result<String> {
        let path = self.data.join(path);
        std::fs::read_to_string(&path).with_context(|| path.display().to_string())
    }

    /// A model in any format, by the schema that its header names.
    fn open(&self, path: &str) -> Result<Store> {
        Ok(self.schemas.open(self.data.join(path))?.into_store())
    }

    fn schema(&self, name: &str) -> Result<&'static Schema> {
        Ok(self.schemas.get(name)?.dictionary())
    }

    /// The files under `folders`, relative to the data folder and sorted.
    fn files(&self, folders: &[&str]) -> Result<Vec<String>> {
        let mut files = Vec::new();
        for folder in folders.iter().map(|folder| self.data.join(folder)) {
            let paths = <dyn Files>::walk(&Disk, &folder, |_| true);
            for path in paths.with_context(|| folder.display().to_string())? {
                files.push(path.strip_prefix(&self.data)?.to_string_lossy().replace('\\', "/"));
            }
        }
        Ok(files)
    }

    /// The Part 21 files under `folders`, each with the lock's name for its schema.
    fn models(&self, folders: &[&str]) -> Result<Vec<(String, &'static str)>> {
        let schema_of = |file: &str| {
            let file = std::fs::File::open(self.data.join(file)).ok()?;
            let names = express_runtime::support::schema_identifiers(file);
            names.ok()?.iter().find_map(|name| agreement::LOCK.for_file_schema(name))
        };
        let mut models = Vec::new();
        for file in self.files(folders)? {
            let is_real =
                ["models/", "step/", "conformance/"].iter().any(|it| file.starts_with(it));
            match schema_of(&file) {
                Some(entry) => models.push((file, entry.name.as_str())),
                None if is_real && (file.ends_with(".ifc") || file.ends_with(".stp")) => {
                    anyhow::bail!("{file}: its header names no schema of the lock")
                }
                None => {}
            }
        }
        Ok(models)
    }
}

fn json_lines(text: &str) -> Result<Vec<Value>> {
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    Ok(lines.map(serde_json::from_str).collect::<Result<_, _>>()?)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// `model` as Part 21.
fn written(model: &Store) -> Result<String> {
    let mut bytes = Vec::new();
    model.write(&mut bytes)?;
    Ok(String::from_utf8(bytes)?)
}

/// The model as a program that opens its file sees it.
fn reread(model: &Store) -> Result<Store> {
    Ok(express_runtime::Reader::new(model.schema()).read(written(model)?.as_bytes())?)
}

pub fn run(expressc: &Path, data: &Path) -> Result<ExitCode> {
    let data = data.canonicalize().with_context(|| data.display().to_string())?;
    let schemas = Schemas::new(System).schema_folder(data.join("schemas")).offline(true);
    let mut run = Run { expressc: expressc.canonicalize()?, data, schemas, passed: 0, failed: 0 };
    findings::run(&mut run)?;
    cases::run(&mut run)?;
    commands::run(&mut run)?;
    concepts::run(&mut run)?;
    editing::run(&mut run)?;
    property_sets::run(&mut run)?;
    further_rules::run(&mut run)?;
    ids::run(&mut run)?;
    sites::run(&mut run)?;
    round_trips::run(&mut run)?;
    schemas::run(&mut run)?;
    xsd::run(&mut run)?;
    xml::run(&mut run)?;
    no_toolchain::run(&mut run)?;
    agreement::run(&mut run)?;
    migration::run(&mut run)?;
    coverage::run(&mut run)?;
    println!("conformance: {} passed, {} failed", run.passed, run.failed);
    Ok(if run.failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

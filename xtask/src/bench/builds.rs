//! What a generated crate costs to compile, beside `syn`.

use std::fs;
use std::path::Path;

use anyhow::Result;

use super::measure::{Sample, median_of, once, with_memory};
use super::{AtMost, Bytes, Seconds, row};
use crate::workspace;

/// Both are built as dependencies from a registry are: in debug mode, and not incrementally.
pub fn run(folder: &Path, runs: usize) -> Result<()> {
    let project = folder.join("builds");
    fs::create_dir_all(project.join("src"))?;
    fs::write(project.join("src/lib.rs"), "")?;
    let generated = workspace::root().join("generated/ifc4x3");
    let manifest = format!(
        "[package]\nname = 'builds'\nedition = '2024'\n[workspace]\n[features]\nrules = ['express-ifc4x3/rules']\n[dependencies]
express-ifc4x3 = {{ path = {:?}, default-features = false }}
syn = {{ version = '3', features = ['full', 'extra-traits', 'visit', 'visit-mut', 'fold'] }}\n",
        generated.to_string_lossy()
    );
    fs::write(project.join("Cargo.toml"), manifest)?;
    let cargo = |arguments: &[&str]| -> Result<Sample> {
        let mut command = workspace::cargo();
        command.args(arguments).arg("--quiet").current_dir(&project);
        command.env("CARGO_INCREMENTAL", "0").env("CARGO_TARGET_DIR", project.join("target"));
        once(&mut with_memory(command))
    };
    let cold = |package: &str, arguments: &[&str]| {
        cargo(&["clean", "--package", package]).and_then(|_| cargo(arguments))
    };
    cargo(&["build"])?;
    let mut samples: [Vec<Sample>; 3] = Default::default();
    for _ in 0..runs.max(1) {
        samples[0].push(cold("syn", &["build"])?);
        samples[1].push(cold("express-ifc4x3", &["build"])?);
        samples[2].push(cold("express-ifc4x3", &["build", "--features", "rules"])?);
    }
    let [syn, bare, full] = samples.map(|samples| median_of(&samples).unwrap_or_default());
    row("Debug build without rules / `syn`", bare.seconds, syn.seconds, Seconds, AtMost(3.0));
    row("Debug build with rules / `syn`", full.seconds, syn.seconds, Seconds, AtMost(4.0));
    let docs = cargo(&["doc", "--no-deps", "-pbuilds", "-pexpress-ifc4x3", "--features=rules"])?;
    row("Memory of that build / 2 GB", full.memory, 2e9, Bytes, AtMost(1.0));
    row("Memory of rustdoc / 2 GB", docs.memory, 2e9, Bytes, AtMost(1.0));
    Ok(fs::remove_dir_all(project.join("target/doc"))?)
}

//! `cargo xtask programs`: programs written against earlier releases must still compile and run.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::workspace;

#[derive(clap::Args)]
pub struct Options {
    /// The folder of test data, with `programs` and `models`
    data: PathBuf,
}

/// Makes a package of the programs, unchanged, and returns its folder and their names.
fn package(data: &Path) -> Result<(PathBuf, Vec<String>)> {
    let folder = workspace::target().join("programs");
    fs::create_dir_all(folder.join("src/bin"))?;
    let mut manifest =
        "[package]\nname = 'programs'\nedition = '2024'\n[workspace]\n[dependencies]\n".to_owned();
    for name in ["ifc4", "ifc4x3"] {
        let path = workspace::root().join("generated").join(name);
        manifest += &format!("express-{name}.path = {:?}\n", path.to_string_lossy());
    }
    manifest += "[profile.dev]\ndebug = false\nincremental = false\n";
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::copy(workspace::root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let programs = data.join("programs");
    let mut names = Vec::new();
    for path in workspace::files(&programs)? {
        if let Some(name) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".rs")) {
            fs::write(folder.join(format!("src/bin/{name}.rs")), fs::read(&path)?)?;
            names.push(name.to_owned());
        }
    }
    ensure!(!names.is_empty(), "{} holds no program", programs.display());
    Ok((folder, names))
}

pub fn run(options: &Options) -> Result<()> {
    let (folder, names) = package(&options.data)?;
    let models = std::path::absolute(options.data.join("models"))?;
    for name in &names {
        let mut command = workspace::cargo();
        command.args(["run", "--quiet", "--target-dir", "target", "--bin", name]).arg(&models);
        workspace::succeed(command.current_dir(&folder).stdout(std::process::Stdio::null()))?;
    }
    println!("programs: {} passed, 0 failed", names.len());
    Ok(())
}

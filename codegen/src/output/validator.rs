//! Builds a schema's validator with cargo, once.
//!
//! A build holds a lock, which the system drops if the process dies. The program gets its final
//! name by a rename, so a file of that name is always whole.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use sha2::{Digest, Sha256};

use super::manifest;
use super::sync::Changes;
use crate::emit::Form;
use crate::{Compiled, Error};

/// The runtime does the heavy work, and is built once for all schemas.
const MANIFEST: &str = r#"[package]
name = "validator"
version = "0.0.0"
edition = "2024"

[dependencies]
express-runtime = { path = "runtime" }

[workspace]

[profile.release]
opt-level = 0
incremental = false
strip = true

[profile.release.package.express-runtime]
opt-level = 3

[profile.release.package."*"]
opt-level = 3
"#;

const MAIN: &str = "mod schema;

fn main() -> std::process::ExitCode {
    express_runtime::support::wire::serve(&schema::SCHEMA)
}
";

/// `generator` tells one build of the calling program from another.
pub(crate) fn get(
    compiled: &Compiled,
    cache: &Path,
    generator: &str,
    announce: &dyn Fn(&str),
) -> Result<PathBuf, Error> {
    let hash =
        Sha256::digest(format!("{} {generator} {}", env!("CARGO_PKG_VERSION"), compiled.digest));
    let key: String = hash.iter().take(12).map(|byte| format!("{byte:02x}")).collect();
    let cache = std::path::absolute(cache).map_err(Error::io(cache))?;
    let program = cache.join(format!("{key}{}", std::env::consts::EXE_SUFFIX));
    if program.is_file() {
        return Ok(program);
    }
    fs::create_dir_all(&cache).map_err(Error::io(&cache))?;
    let lock = File::create(cache.join("lock")).map_err(Error::io(&cache))?;
    if lock.try_lock().is_err() {
        announce("waiting for another expressc to finish building a validator");
        lock.lock().map_err(Error::io(&cache))?;
    }
    if !program.is_file() {
        build(compiled, &cache.join("build"), &key, &program, announce)?;
    }
    Ok(program)
}

fn build(
    compiled: &Compiled,
    folder: &Path,
    key: &str,
    program: &Path,
    announce: &dyn Fn(&str),
) -> Result<(), Error> {
    let name = &compiled.model.name;
    let cargo = || Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    if !cargo().arg("--version").output().is_ok_and(|output| output.status.success()) {
        return Err(Error::Usage(format!(
            "the rules of {name} are compiled on first use, which needs cargo, and cargo was not found; install Rust {} or later from https://rustup.rs",
            env!("CARGO_PKG_RUST_VERSION")
        )));
    }
    announce(&format!("compiling the rules of {name} with cargo; this happens once"));
    // The program is named by its key, so nothing left by an interrupted build can pass for it.
    let binary = format!("validator-{key}");
    let mut files = manifest::runtime_copy("express-runtime");
    files.extend(compiled.generate(Form::Validator)?.into_files("src/schema", "mod.rs"));
    files.extend([
        ("Cargo.toml".to_owned(), MANIFEST.replace("\"validator\"", &format!("\"{binary}\""))),
        ("src/main.rs".to_owned(), MAIN.to_owned()),
    ]);
    Changes::plan(folder, files)?.apply()?;
    let mut command = cargo();
    command
        .args(["build", "--release", "--target-dir", "target"])
        .current_dir(folder)
        .env_remove("CARGO_BUILD_TARGET");
    // With no network, the runtime's few dependencies may still be in cargo's own cache.
    let fetches =
        cargo().args(["fetch", "--quiet"]).current_dir(folder).env("CARGO_NET_RETRY", "0").output();
    command.args((!fetches.is_ok_and(|output| output.status.success())).then_some("--offline"));
    if !command
        .stdin(Stdio::null())
        .stdout(std::io::stderr())
        .status()
        .map_err(Error::io(folder))?
        .success()
    {
        return Err(Error::Usage(format!(
            "cargo could not build the validator for {name} in {}; its messages are above",
            folder.display()
        )));
    }
    let built =
        folder.join("target/release").join(format!("{binary}{}", std::env::consts::EXE_SUFFIX));
    fs::rename(&built, program).map_err(Error::io(&built))
}

//! The checkout, and running cargo in it.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use express_runtime::files::{Disk, Files};

pub fn root() -> PathBuf {
    // Cargo sets this at run time too, and then it follows a checkout that has moved.
    let own = std::env::var_os("CARGO_MANIFEST_DIR")
        .map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    own.parent().map(Path::to_owned).unwrap_or_default()
}

pub fn target() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or(root().join("target"), |target| {
        std::path::absolute(&target).unwrap_or(target.into())
    })
}

/// Cargo, without the variables that it set for this program: build scripts watch them, so each
/// change between a direct and a nested run would rebuild their crates.
pub fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    for name in std::env::vars_os().filter_map(|(name, _)| name.into_string().ok()) {
        if name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_") {
            command.env_remove(name);
        }
    }
    command
}

/// `cargo run`, ready for the program's own arguments.
pub fn cargo_run(package: &str) -> Command {
    let mut command = cargo();
    command.args(["run", "--quiet", "--package", package, "--manifest-path"]);
    command.arg(root().join("Cargo.toml")).arg("--");
    command
}

/// Builds the harness beside it, in one run: apart, each would compile the generated crates with its
/// own features.
pub fn build_expressc(profile: &str) -> Result<PathBuf> {
    let arguments =
        ["build", "--profile", profile, "--package", "expressc", "--package", "harness"];
    succeed(cargo().args(arguments).current_dir(root()))?;
    Ok(target().join(profile).join(format!("expressc{}", std::env::consts::EXE_SUFFIX)))
}

pub fn exit_code(command: &mut Command) -> Result<ExitCode> {
    let status = command.status().with_context(|| format!("could not run {command:?}"))?;
    Ok(ExitCode::from(status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(2)))
}

pub fn succeed(command: &mut Command) -> Result<()> {
    let words: Vec<_> = [command.get_program()].into_iter().chain(command.get_args()).collect();
    let failure = format!("{words:?} failed");
    ensure!(exit_code(command)? == ExitCode::SUCCESS, failure);
    Ok(())
}

/// The harness that was built with `expressc`.
pub fn harness_beside(expressc: &Path) -> PathBuf {
    expressc.with_file_name(format!("harness{}", std::env::consts::EXE_SUFFIX))
}

/// The files under `folder`, at any depth, sorted.
pub fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    <dyn Files>::walk(&Disk, folder, |_| true).with_context(|| folder.display().to_string())
}

/// Writes a file whole or not at all.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    <dyn Files>::keep(&Disk, path, text.as_bytes()).with_context(|| path.display().to_string())
}

//! Run by `cargo xtask`, which itself must build without the generated crates.

mod conformance;
mod elements;
mod timing;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;
use express_runtime::Schema;

/// The committed crates, by their names in the lock.
static GENERATED: [(&str, &Schema); 3] = [
    ("ifc4", &express_ifc4::SCHEMA),
    ("ifc4x3", &express_ifc4x3::SCHEMA),
    ("example", &express_example::SCHEMA),
];

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Compare expressc with the expected results in a folder of test data
    Conformance {
        #[arg(hide = true)]
        expressc: PathBuf,
        /// The folder, with `expected/findings.jsonl` in it
        data: PathBuf,
    },
    /// Print the changes from a committed crate to a schema file
    Diff { name: String, file: PathBuf },
    /// Print the seconds that reading and writing a model take
    Time { model: PathBuf, output: Option<PathBuf> },
    /// Print the seconds that a loop of edits takes
    Edit { turns: usize },
    /// Print the seconds that it takes to relate walls one at a time
    Relate { walls: usize },
    /// Print what the IFC layer reads of each element, and the seconds that takes
    Elements { model: PathBuf },
}

fn main() -> Result<ExitCode> {
    match Task::parse() {
        Task::Conformance { expressc, data } => return conformance::run(&expressc, &data),
        Task::Diff { name, file } => {
            let (_, old) = GENERATED
                .iter()
                .find(|(known, _)| *known == name)
                .with_context(|| format!("the harness does not link a crate for {name}"))?;
            let new = express_codegen::Compiler::new().file(file).compile()?.dictionary();
            println!("{}", express_diff::Diff::new(old, new));
        }
        Task::Elements { model } => elements::run(&model)?,
        Task::Edit { turns } => timing::edit_loop(turns)?,
        Task::Relate { walls } => timing::relate(walls)?,
        Task::Time { model, output } => timing::run(&model, output.as_deref())?,
    }
    Ok(ExitCode::SUCCESS)
}

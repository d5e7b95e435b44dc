//! `cargo xtask`: the project's tasks.

mod bench;
mod programs;
mod regen;
mod regen_sets;
mod schemas;
mod workspace;

use std::ffi::OsString;
use std::process::{Command, ExitCode};

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Regenerate the crates in generated/ from the schemas in the lock
    Regen(regen::Options),
    /// Compare two schemas; takes the arguments of `expressc diff`
    #[command(disable_help_flag = true)]
    Diff {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Compare our findings with a peer's on a folder of test data, and measure rule coverage
    #[command(disable_help_flag = true)]
    Conformance {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Generate crates from third-party schemas and pages, and compile them with warnings denied
    Schemas(schemas::Options),
    /// Compile and run programs that were written against earlier releases
    Programs(programs::Options),
    /// Measure speed, memory and compile time beside the peers
    Bench(bench::Options),
}

fn run(task: Task) -> Result<ExitCode> {
    match task {
        Task::Schemas(options) => schemas::run(&options).map(|()| ExitCode::SUCCESS),
        Task::Programs(options) => programs::run(&options).map(|()| ExitCode::SUCCESS),
        Task::Bench(options) => bench::run(&options).map(|()| ExitCode::SUCCESS),
        Task::Regen(options) => regen::run(&options),
        Task::Diff { arguments } => {
            workspace::exit_code(workspace::cargo_run("expressc").arg("diff").args(arguments))
        }
        Task::Conformance { arguments } => {
            let expressc = workspace::build_expressc("quick")?;
            let mut harness = Command::new(workspace::harness_beside(&expressc));
            workspace::exit_code(harness.arg("conformance").arg(expressc).args(arguments))
        }
    }
}

fn main() -> ExitCode {
    run(Task::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}

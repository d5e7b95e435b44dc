//! `expressc`: arguments and printing. The work is in the libraries.

mod commands;
mod input;
mod property_sets;
mod schema;
mod terminal;
mod validate;
mod xml;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use express_runtime::ErrorKind;

const AFTER_HELP: &str = "\
A SCHEMA is a built-in name (ifc2x3, ifc4, ifc4x1, ifc4x2, ifc4x3, ap203, ap203e2, ap214, ap242),
a .exp file, or a documentation page.

Exit status: 0 fine, 1 the input has faults, 2 could not run.

Environment:
  EXPRESS_SCHEMA_DIR  a folder with official .exp files
  EXPRESS_CACHE_DIR   where downloaded and checked schemas are kept
  EXPRESS_OFFLINE     set to 1 to forbid downloading a schema";

/// The EXPRESS compiler: validates IFC and STEP files, generates Rust crates, and diffs schemas.
#[derive(Parser)]
#[command(name = "expressc", version, after_help = AFTER_HELP)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    /// Look under this folder for the schemas that a schema takes from
    #[arg(long, value_name = "DIR", global = true, display_order = 100)]
    include: Vec<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Check models against everything their schema states
    Validate(validate::Arguments),
    /// Check a model against the concepts of a model view (mvdXML) or a documentation page
    Concepts(commands::concepts::Arguments),
    /// Print a model's instances as JSON, one to a line
    Dump(commands::dump::Arguments),
    /// Read a model and write it back
    Rewrite(commands::rewrite::Arguments),
    /// Carry a model to another schema, and report what is kept, adapted and lost
    Migrate(commands::migrate::Arguments),
    /// Write a model as Part 21, as XML or in an archive
    Convert(commands::convert::Arguments),
    /// Find mistakes in schemas
    Check(commands::check::Arguments),
    /// Write a Rust crate for a schema
    Generate(commands::generate::Arguments),
    /// Write a Rust module for a file of IFC property set templates
    GenerateSets(property_sets::generate::Arguments),
    /// List what changed between two schemas, and what that breaks
    Diff(commands::diff::Arguments),
    /// Print what a reference page says of an entity, type, function or rule
    Show(commands::show::Arguments),
    /// Write the XSD of a schema, or of one declaration
    Xsd(commands::xsd::Arguments),
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

/// How a command ended; the worst of several is the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Fine,
    Faults,
    CouldNotRun,
}

impl Outcome {
    fn faults_if(has_faults: bool) -> Self {
        if has_faults { Self::Faults } else { Self::Fine }
    }

    /// Whether an error lies in the input, or kept the command from running.
    fn of(error: &anyhow::Error) -> Self {
        let in_model = error.downcast_ref::<express_runtime::Error>().is_some_and(|error| {
            matches!(error.kind(), ErrorKind::NotPart21 | ErrorKind::WouldLoseData)
        });
        let in_schema = matches!(error.downcast_ref(), Some(express_codegen::Error::Schema(_)));
        if in_model || in_schema { Self::Faults } else { Self::CouldNotRun }
    }
}

fn run(command: Command) -> anyhow::Result<Outcome> {
    match command {
        Command::Validate(arguments) => validate::run(&arguments),
        Command::Concepts(arguments) => commands::concepts::run(&arguments),
        Command::Dump(arguments) => commands::dump::run(&arguments),
        Command::Rewrite(arguments) => commands::rewrite::run(&arguments),
        Command::Migrate(arguments) => commands::migrate::run(&arguments),
        Command::Convert(arguments) => commands::convert::run(&arguments),
        Command::Check(arguments) => commands::check::run(&arguments),
        Command::Generate(arguments) => commands::generate::run(&arguments),
        Command::GenerateSets(arguments) => property_sets::generate::run(&arguments),
        Command::Diff(arguments) => commands::diff::run(&arguments),
        Command::Show(arguments) => commands::show::run(&arguments),
        Command::Xsd(arguments) => commands::xsd::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "expressc", &mut script);
            commands::print(&String::from_utf8_lossy(&script))?;
            Ok(Outcome::Fine)
        }
    }
}

fn main() -> ExitCode {
    let CommandLine { command, include } = CommandLine::parse();
    schema::include(include);
    let outcome = run(command).unwrap_or_else(|error| {
        match (error.downcast_ref::<io::Error>(), error.downcast_ref()) {
            // The reader has seen enough, as `head` has.
            (Some(error), _) if error.kind() == io::ErrorKind::BrokenPipe => {}
            (_, Some(express_codegen::Error::Schema(found))) => {
                commands::check::print_diagnostics(found)
            }
            _ => commands::tell(format_args!("error: {}", commands::describe(&error))),
        }
        Outcome::of(&error)
    });
    ExitCode::from(outcome as u8)
}

//! `expressc`: arguments and printing. The work is in `express-toolkit`.
//!
//! This is a library only so that the Python package can hold the command. It has no stable interface.

mod baselines;
mod commands;
mod console;
mod options;

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;

use clap::{CommandFactory, Parser};
use express_toolkit::{ErrorKind, Outcome, Result, Schemas};

use commands::{
    check, concepts, convert, diff, doc, dump, generate, generate_sets, ids, migrate, show,
    validate, xsd,
};

const AFTER_HELP: &str = "\
A SCHEMA is a built-in name (ifc2x3, ifc4, ifc4x1, ifc4x2, ifc4x3, ap203, ap203e2, ap214, ap242,
ap242e3, ap242e4), a .exp file, or a documentation page.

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
    /// Check models against an IDS (Information Delivery Specification), or check an IDS itself
    Ids(ids::Arguments),
    /// Check a model against the concepts of a model view (mvdXML) or a documentation page
    Concepts(concepts::Arguments),
    /// Print a model's instances as JSON, one to a line
    Dump(dump::Arguments),
    /// Read a model and write it back; the same as convert, but an unknown extension gets Part 21
    Rewrite(convert::Arguments),
    /// Carry a model to another schema, and report what is kept, adapted and lost
    Migrate(migrate::Arguments),
    /// Write a model as Part 21, as XML or in an archive
    Convert(convert::Arguments),
    /// Find mistakes in schemas
    Check(check::Arguments),
    /// Write a Rust crate, or Python types, for a schema
    Generate(generate::Arguments),
    /// Write a Rust module for a file of IFC property set templates
    GenerateSets(generate_sets::Arguments),
    /// List what changed between two schemas, and what that breaks
    Diff(diff::Arguments),
    /// Print what a reference page says of an entity, type, function or rule
    Show(show::Arguments),
    /// Write the reference pages of a schema, as a site that needs no server
    Doc(doc::Arguments),
    /// Write the XSD of a schema, or of one declaration
    Xsd(xsd::Arguments),
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

fn run(command: Command, schemas: &Schemas) -> Result<Outcome> {
    match command {
        Command::Validate(arguments) => arguments.run(schemas),
        Command::Ids(arguments) => arguments.run(schemas),
        Command::Concepts(arguments) => arguments.run(schemas),
        Command::Dump(arguments) => arguments.run(schemas),
        Command::Rewrite(arguments) => arguments.run(schemas),
        Command::Migrate(arguments) => arguments.run(schemas),
        Command::Convert(arguments) => arguments.with_known_extension()?.run(schemas),
        Command::Check(arguments) => arguments.run(schemas),
        Command::Generate(arguments) => arguments.run(schemas),
        Command::GenerateSets(arguments) => arguments.run(schemas),
        Command::Diff(arguments) => arguments.run(schemas),
        Command::Show(arguments) => arguments.run(schemas),
        Command::Doc(arguments) => arguments.run(schemas),
        Command::Xsd(arguments) => arguments.run(schemas),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "expressc", &mut script);
            console::print(String::from_utf8_lossy(&script))?;
            Ok(Outcome::Fine)
        }
    }
}

/// Runs the command line `arguments`, of which the first is the program, and returns the exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>, schemas: Schemas) -> u8 {
    let CommandLine { command, include } = CommandLine::parse_from(arguments);
    let schemas = schemas.on_notice(|notice| console::tell(notice));
    let schemas = include.into_iter().fold(schemas, Schemas::include);
    let outcome = run(command, &schemas).unwrap_or_else(|error| {
        // Whoever reads the output has seen enough, as `head` has.
        if error.kind() != ErrorKind::Io(io::ErrorKind::BrokenPipe) {
            console::tell_error(&error);
        }
        error.outcome()
    });
    outcome as u8
}

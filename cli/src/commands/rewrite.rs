//! `expressc rewrite`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use express_runtime::Schema;

use crate::Outcome;
use crate::input::{self, Input};
use crate::schema::{Choice, Loaded};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, or `-` for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Where to write it, which may be IN itself, or `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    choice: Choice,
    /// Write what is readable even though the rest is lost
    #[arg(long)]
    discard_unreadable: bool,
}

pub fn run(arguments: &Arguments) -> Result<Outcome> {
    ensure!(
        !input::is_archive_name(&arguments.output),
        "{}: rewrite writes plain Part 21, not an archive",
        arguments.output.display()
    );
    let chosen = Loaded::chosen(&arguments.choice, &[], false)?;
    // No value depends on the schema, so a file whose schema is not at hand is written all the same.
    let read = || {
        Input::open(&arguments.input)?
            .read(chosen.as_ref().map_or(&Schema::EMPTY, Loaded::dictionary), 0)
    };
    let name = arguments.input.display();
    let mut store = read().map_err(|error| input::naming(&arguments.input, error))?;
    if arguments.discard_unreadable {
        store.discard_unreadable();
    }
    store.check_complete().with_context(|| {
        format!("nothing was written (`--discard-unreadable` accepts the loss): {name}")
    })?;
    match arguments.output == Path::new("-") {
        true => store.write(std::io::stdout().lock())?,
        false => store.save(&arguments.output)?,
    }
    Ok(Outcome::Fine)
}

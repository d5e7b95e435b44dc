//! The program `expressc`.

use std::process::ExitCode;

use express_toolkit::Schemas;

fn main() -> ExitCode {
    expressc::main(std::env::args_os(), Schemas::standard()).into()
}

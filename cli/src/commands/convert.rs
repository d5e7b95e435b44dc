//! `expressc convert` and `expressc rewrite`

use std::path::PathBuf;

use express_toolkit::{ModelFormat, Outcome, Result, Schemas};

use crate::options::{Choice, Reading, XmlBinding, input, is_dash};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, in any format, or `-` for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Where to write it, which may be IN itself, or `-` for standard output; the extension picks the format: .ifc, .stp, .ifcxml, .xml, .ifczip or .stpz
    #[arg(short, long, alias = "out", value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    binding: XmlBinding,
    /// Write what is readable even though the rest is lost
    #[arg(long)]
    discard_unreadable: bool,
}

impl Arguments {
    /// Whoever asks for a conversion means a format, so a slip in the extension is an error.
    pub fn with_known_extension(self) -> Result<Self> {
        if !is_dash(&self.output) {
            ModelFormat::of(&self.output)?;
        }
        Ok(self)
    }

    pub fn run(self, schemas: &Schemas) -> Result<Outcome> {
        let output = self.binding.output(&self.output)?;
        let mut options = self.reading.options(schemas, self.choice.without_rules())?;
        options.discard_unreadable = self.discard_unreadable;
        schemas.convert(input(&self.input), &options, output)?;
        Ok(Outcome::Fine)
    }
}

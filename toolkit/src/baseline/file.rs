//! A baseline as a file: JSON, with one finding on each line, so that its changes can be reviewed.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use express_runtime::text::marked_encoding;
use serde::Deserialize;

use super::{Baseline, Recorded};
use crate::terminal::shown;
use crate::{Error, Input, Result, Schemas};

const FORMAT: &str = "expressc baseline";
const VERSION: u32 = 1;
/// About ten million findings.
const LIMIT_IN_MIB: u64 = 4096;

#[derive(Deserialize)]
struct Heading {
    format: String,
    version: u32,
}

#[derive(Deserialize)]
struct Body {
    models: Vec<Recorded>,
}

impl Schemas {
    /// Reads a baseline, for [`Checks::baseline`](crate::Checks::baseline).
    pub fn baseline(&self, input: impl Into<Input>) -> Result<Baseline> {
        let input = input.into();
        let path = input.name.clone();
        let bytes = input.read(self.files(), LIMIT_IN_MIB).map_err(Error::in_file(&path))?;
        let text = match marked_encoding(&bytes) {
            Some((encoding, _)) => encoding.decode(&bytes).0,
            None => String::from_utf8_lossy(&bytes),
        };
        let name = shown(&path);
        let unreadable =
            |cause| Error::other(format!("{name} is no baseline, or is damaged: {cause}"));
        let Heading { format, version } = serde_json::from_str(&text).map_err(unreadable)?;
        if format != FORMAT {
            fail!("{name} is no baseline; `--write-baseline` makes one");
        }
        if version != VERSION {
            fail!("{name} has format {version}, and this expressc reads format {VERSION}");
        }
        let Body { models } = serde_json::from_str(&text).map_err(unreadable)?;
        Ok(Baseline { models })
    }

    /// Writes a baseline to a file that keeps its old content unless all goes well.
    pub fn save_baseline(&self, path: impl AsRef<Path>, baseline: &Baseline) -> Result<()> {
        let saved = self.files().replace(path.as_ref(), &mut |out| baseline.write(out));
        saved.map_err(Error::in_file(path.as_ref()))
    }
}

impl Baseline {
    fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        let comma = |at: usize| if at == 0 { "" } else { "," };
        write!(out, r#"{{"format":"{FORMAT}","version":{VERSION},"models":["#)?;
        for (at, model) in self.models.iter().enumerate() {
            let file = serde_json::to_string(&model.file)?;
            write!(out, "{}\n{{\"file\":{file},\"findings\":[", comma(at))?;
            for (at, mark) in model.findings.iter().enumerate() {
                write!(out, "{}\n{}", comma(at), serde_json::to_string(mark)?)?;
            }
            write!(out, "\n]}}")?;
        }
        writeln!(out, "\n]}}")?;
        out.flush()
    }
}

//! A baseline as a file: JSON, with one finding on each line, so that its changes can be reviewed.

use std::borrow::Cow;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use express_runtime::text::marked_encoding;
use serde::Deserialize;

use super::{Baseline, Mark};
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

#[derive(Deserialize)]
struct Recorded {
    file: String,
    findings: Vec<Mark>,
}

fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    match marked_encoding(bytes) {
        Some((encoding, _)) => encoding.decode(bytes).0,
        None => String::from_utf8_lossy(bytes),
    }
}

impl Schemas {
    /// Reads a baseline, for [`Checks::baseline`](crate::Checks::baseline).
    pub fn baseline(&self, input: impl Into<Input>) -> Result<Baseline> {
        let (path, bytes) = self.read_up_to(input.into(), LIMIT_IN_MIB)?;
        let text = decoded(&bytes);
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
        let mut baseline = Baseline::default();
        models.into_iter().for_each(|model| baseline.insert(model.file, model.findings));
        Ok(baseline)
    }

    /// Writes a baseline to a file that keeps its old content unless all goes well. It refuses to
    /// replace anything but a baseline.
    pub fn save_baseline(&self, path: impl AsRef<Path>, baseline: &Baseline) -> Result<()> {
        let path = path.as_ref();
        if self.holds_something_else(path).map_err(Error::in_file(path))? {
            fail!("{} is no baseline, and so was not replaced by one", shown(path));
        }
        self.files().replace(path, &mut |out| baseline.write(out)).map_err(Error::in_file(path))
    }

    fn holds_something_else(&self, path: &Path) -> io::Result<bool> {
        let mut start = Vec::new();
        if self.files().is_file(path) {
            self.files().open(path)?.take(1024).read_to_end(&mut start)?;
        }
        let start = decoded(&start);
        Ok(!start.trim().is_empty() && !start.contains(&format!("\"{FORMAT}\"")))
    }
}

impl Baseline {
    fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        let comma = |at: usize| if at == 0 { "" } else { "," };
        write!(out, r#"{{"format":"{FORMAT}","version":{VERSION},"models":["#)?;
        for (at, (file, marks)) in self.iter().enumerate() {
            let file = serde_json::to_string(file)?;
            write!(out, "{}\n{{\"file\":{file},\"findings\":[", comma(at))?;
            for (at, mark) in marks.iter().enumerate() {
                write!(out, "{}\n{}", comma(at), serde_json::to_string(mark)?)?;
            }
            write!(out, "\n]}}")?;
        }
        writeln!(out, "\n]}}")?;
        out.flush()
    }
}

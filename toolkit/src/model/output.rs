//! Writes a model in any format.

use std::fmt;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use express_diff::count;
use express_runtime::Store;
use express_runtime::files::has_extension;
use express_runtime::support::export;
use express_xml::archive::PART21_EXTENSIONS;
use zip::write::SimpleFileOptions;

use super::Opened;
use crate::terminal::shown;
use crate::{Error, Input, Model, ReadOptions, Result, Schemas};

/// How many of the reader's faults a conversion warns of.
const FAULTS_SHOWN: usize = 10;

/// A format that a model can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// The text of ISO 10303-21: `.ifc`, `.stp`, `.step`, `.p21` or `.spf`.
    Part21,
    /// ISO 10303-28: `.ifcxml` or `.xml`.
    Xml,
    /// A zip archive with one `.ifc` file: `.ifczip`.
    IfcZip,
    /// A zip archive with one `.stp` file: `.stpz`.
    StepZip,
}

impl ModelFormat {
    /// The format that the extension of `path` stands for, in any letter case.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Ok(match path {
            _ if has_extension(path, PART21_EXTENSIONS) => Self::Part21,
            _ if has_extension(path, &["ifcxml", "xml"]) => Self::Xml,
            _ if has_extension(path, &["ifczip"]) => Self::IfcZip,
            _ if has_extension(path, &["stpz"]) => Self::StepZip,
            _ => fail!(
                "{}: end its name in .ifc, .stp, .ifcxml, .xml, .ifczip or .stpz, which picks the format",
                shown(path)
            ),
        })
    }
}

/// Where a model is to be written, and how.
pub struct Output<'w> {
    name: PathBuf,
    /// Without one, `name` is a file's.
    stream: Option<Box<dyn Write + 'w>>,
    format: ModelFormat,
    xml_config: Option<Input>,
}

impl<'w> Output<'w> {
    /// A file, which keeps its old content unless all goes well. Its extension picks the format.
    ///
    /// An unknown extension gets Part 21, except `.zip` and `.gz`, which are refused.
    pub fn file(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().to_owned();
        let format = match ModelFormat::of(&name) {
            Err(_) if !has_extension(&name, &["zip", "gz"]) => ModelFormat::Part21,
            known => known?,
        };
        Ok(Self::file_as(name, format))
    }

    /// As [`file`](Self::file), in `format` whatever the extension.
    pub fn file_as(path: impl AsRef<Path>, format: ModelFormat) -> Self {
        Self { name: path.as_ref().to_owned(), stream: None, format, xml_config: None }
    }

    /// A stream, such as standard output or a `&mut Vec<u8>`.
    pub fn stream(stream: impl Write + 'w, format: ModelFormat) -> Self {
        Self { name: "model".into(), stream: Some(Box::new(stream)), format, xml_config: None }
    }

    /// Writes the XML as a configuration file of ISO 10303-28 says. It fails for another format.
    pub fn xml_config(self, config: impl Into<Input>) -> Result<Self> {
        if self.format != ModelFormat::Xml {
            fail!("`--config` is for writing XML; reading needs none");
        }
        Ok(Self { xml_config: Some(config.into()), ..self })
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Output").field(&self.name).field(&self.format).finish()
    }
}

impl Model {
    /// Writes it to a file, as [`Output::file`] describes.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write(Output::file(path)?)
    }

    /// Writes it. If part of its file could not be read, nothing is written, unless it was
    /// opened with [`ReadOptions::discard_unreadable`].
    pub fn write(&self, output: Output<'_>) -> Result<()> {
        self.ensure_is_complete()?;
        let Output { name, stream, format, xml_config } = output;
        let schemas = &self.schema.schemas;
        let binding = (format == ModelFormat::Xml).then(|| self.schema.binding(xml_config));
        let binding = binding.transpose()?;
        let fill = |out: &mut dyn Write| -> Result<Vec<express_xml::Warning>> {
            match (&binding, format) {
                (Some(binding), _) => return Ok(binding.write(&self.store, out)?),
                (_, ModelFormat::IfcZip) => zip(&self.store, &name.with_extension("ifc"), out)?,
                (_, ModelFormat::StepZip) => zip(&self.store, &name.with_extension("stp"), out)?,
                _ => self.store.write(out)?,
            }
            Ok(Vec::new())
        };
        let warnings = match stream {
            Some(mut stream) => {
                fill(&mut stream).and_then(|warnings| Ok(stream.flush().map(|()| warnings)?))?
            }
            None => schemas.files().save(&name, fill).map_err(Error::in_file(&name))?,
        };
        warnings
            .iter()
            .for_each(|warning| schemas.warn(format_args!("{}: {warning}", shown(&name))));
        Ok(())
    }
}

impl Schemas {
    /// Reads a model and writes it, with a warning for each fault that the new file may not show.
    ///
    /// From Part 21 to Part 21 no value depends on the schema, so the schema need not be at hand.
    pub fn convert(
        &self,
        input: impl Into<Input>,
        options: &ReadOptions,
        output: Output<'_>,
    ) -> Result<()> {
        let choose = |opened: &Opened, names: &[String]| match output.format {
            format if format == ModelFormat::Xml || opened.is_xml() => self.for_header(names),
            _ => Ok(self.standing_alone(&express_runtime::Schema::EMPTY)),
        };
        let model = self.read(input.into(), options, choose)?;
        let name = model.name();
        model.note().inspect(|note| self.note(format_args!("{name}: {note}")));
        let faults = fault_lines(&model.store);
        let model = model.settled(options);
        model.ensure_is_complete()?;
        faults.iter().for_each(|fault| self.warn(format_args!("{name}: {fault}")));
        model.write(output)
    }
}

fn fault_lines(store: &Store) -> Vec<String> {
    let mut faults = export::faults(store);
    let shown = faults.by_ref().take(FAULTS_SHOWN);
    let mut lines: Vec<String> =
        shown.map(|(line, cause)| format!("line {line}: {cause}")).collect();
    let more = faults.count();
    if more > 0 {
        lines.push(format!("`expressc validate` lists {}", count(more, "further fault")));
    }
    lines
}

/// The archive is made in memory, since its sizes are written before its content.
fn zip(store: &Store, entry: &Path, out: &mut dyn Write) -> Result<()> {
    // Some readers lack zip64, so only a model that could pass 4 GiB gets it.
    const LARGE: usize = 10_000_000;
    let options = SimpleFileOptions::default()
        .compression_method(zip::CompressionMethod::Deflated)
        .large_file(store.len() > LARGE);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let entry = entry.file_name().unwrap_or_default().to_string_lossy();
    archive.start_file(entry, options).map_err(io::Error::from)?;
    store.write(&mut archive)?;
    Ok(out.write_all(archive.finish().map_err(io::Error::from)?.get_ref())?)
}

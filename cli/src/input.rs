//! A model to read: a file, standard input, or the one model in a zip archive.
//! The runtime unpacks gzip.

use std::fs;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::builder::{PathBufValueParser, TypedValueParser};
use express_runtime::{Encoding, Reader, Schema, ShortNames, Store};

use crate::{terminal, xml};

/// What is unzipped or piped in is held in memory, up to this size.
const MAX_IN_MEMORY: u64 = 2 << 30;
const MODEL_EXTENSIONS: [&str; 5] = ["ifc", "stp", "step", "p21", "spf"];
const XML_EXTENSIONS: [&str; 1] = ["ifcxml"];
const ARCHIVE_EXTENSIONS: [&str; 2] = ["ifczip", "stpz"];

pub enum Input {
    File(PathBuf),
    Bytes(Vec<u8>),
}

/// The options of every command that reads a model.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct ReadOptions {
    /// The encoding of raw bytes in strings, such as gbk, shift_jis or windows-1251 [default: UTF-8, or else windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// A table with an entity's name and its short name on each line
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(load_table))]
    short_names: Option<&'static ShortNames>,
}

impl ReadOptions {
    fn apply(self, mut reader: Reader) -> Reader {
        if let Some(encoding) = self.encoding {
            reader = reader.encoding(encoding);
        }
        if let Some(table) = self.short_names {
            reader = reader.short_names(table);
        }
        reader
    }
}

fn load_table(path: PathBuf) -> Result<&'static ShortNames> {
    const MAX_TABLE: u64 = 64 << 20;
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_TABLE + 1).read_to_end(&mut bytes)?;
    anyhow::ensure!(bytes.len() as u64 <= MAX_TABLE, "the table is past the limit of 64 MiB");
    Ok(Box::leak(Box::new(ShortNames::parse(bytes)?)))
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

pub fn is_archive_name(path: &Path) -> bool {
    has_extension(path, &ARCHIVE_EXTENSIONS) || has_extension(path, &["zip", "gz"])
}

pub fn is_xml_name(path: &Path) -> bool {
    has_extension(path, &["ifcxml", "xml"])
}

/// A `.gz` file is a model by the rest of its name, or else by its content.
fn is_model(path: &Path) -> bool {
    if !has_extension(path, &["gz"]) {
        let kinds = [&MODEL_EXTENSIONS[..], &XML_EXTENSIONS, &ARCHIVE_EXTENSIONS];
        return has_extension(path, &kinds.concat());
    }
    let is_part21 = |file: File| express_runtime::file_schemas(file).is_ok();
    has_extension(&path.with_extension(""), &MODEL_EXTENSIONS)
        || (path.is_file() && File::open(path).is_ok_and(is_part21))
}

/// The models under `folder`, sorted. Links to folders are not followed, and hidden names are skipped.
pub fn models_in(folder: &Path, found: &mut Vec<PathBuf>) -> Result<()> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries = entries.with_context(|| shown(folder))?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in
        entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
    {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            models_in(&path, found)?;
        } else if is_model(&path) {
            found.push(path);
        }
    }
    Ok(())
}

fn read_limited(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_IN_MEMORY + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_IN_MEMORY { Err(too_large()) } else { Ok(bytes) }
}

fn too_large() -> io::Error {
    io::Error::other(
        "the model is past the limit of 2 GiB for unzipped or piped input; pass it as a plain file",
    )
}

impl Input {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let input = Self::as_given(path)?;
        let mut content = input.content()?;
        let mut start = Vec::new();
        content.by_ref().take(4).read_to_end(&mut start)?;
        if express_xml::archive::is_zip(&start) {
            return Ok(Self::Bytes(express_xml::archive::unzip(content, |model| {
                Ok(read_limited(model)?)
            })?));
        }
        drop(content);
        Ok(input)
    }

    /// What cannot be read twice, such as a pipe, is taken into memory.
    fn as_given(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Bytes(read_limited(io::stdin())?));
        }
        let file = File::open(path)?;
        if file.metadata()?.is_file() {
            Ok(Self::File(path.to_owned()))
        } else {
            Ok(Self::Bytes(read_limited(file)?))
        }
    }

    fn content(&self) -> io::Result<Box<dyn Content + '_>> {
        Ok(match self {
            Self::File(path) => Box::new(io::BufReader::new(File::open(path)?)),
            Self::Bytes(bytes) => Box::new(Cursor::new(bytes)),
        })
    }

    pub fn is_xml(&self) -> io::Result<bool> {
        xml::is_xml(self.content()?)
    }

    pub fn file_schemas(&self) -> Result<Vec<String>> {
        if self.is_xml()? {
            return xml::file_schemas(self.content()?);
        }
        Ok(express_runtime::file_schemas(self.content()?)?)
    }

    pub fn read(&self, schema: &'static Schema, jobs: usize) -> Result<Store> {
        self.read_with(schema, jobs, ReadOptions::default())
    }

    pub fn read_with(
        &self,
        schema: &'static Schema,
        jobs: usize,
        options: ReadOptions,
    ) -> Result<Store> {
        if self.is_xml()? {
            return xml::read(self.content()?, schema, options.encoding);
        }
        let reader = options.apply(Reader::new(schema).jobs(jobs));
        Ok(match self {
            Self::File(path) => reader.open(path)?,
            Self::Bytes(bytes) => reader.read(bytes)?,
        })
    }
}

trait Content: Read + io::Seek {}
impl<T: Read + io::Seek> Content for T {}

/// `path` as a message may show it.
pub fn shown(path: &Path) -> String {
    terminal::line(&path.to_string_lossy()).into_owned()
}

/// `error`, with `path` in front unless it is there already.
pub fn naming(path: &Path, error: anyhow::Error) -> anyhow::Error {
    let name = shown(path);
    if error.to_string().starts_with(&format!("{name}: ")) { error } else { error.context(name) }
}

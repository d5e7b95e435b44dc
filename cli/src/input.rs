//! A model to read: a file, standard input, or the one model in a zip archive.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use anyhow::{Context, Result};
use express_runtime::{Reader, Schema, Store};

/// What is unzipped or piped in is held in memory, up to this size.
const MAX_IN_MEMORY: u64 = 2 << 30;
const MODEL_EXTENSIONS: [&str; 5] = ["ifc", "stp", "step", "p21", "spf"];
const ARCHIVE_EXTENSIONS: [&str; 2] = ["ifczip", "stpz"];

pub enum Input {
    File(PathBuf),
    Bytes(Vec<u8>),
}

/// A zip archive that does not hold one readable model.
#[derive(Debug)]
pub struct BadArchive(String);

impl fmt::Display for BadArchive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BadArchive {}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

pub fn is_archive_name(path: &Path) -> bool {
    has_extension(path, &ARCHIVE_EXTENSIONS) || has_extension(path, &["zip"])
}

/// The models under `folder`, sorted. Links to folders are not followed, and hidden names are skipped.
pub fn models_in(folder: &Path, found: &mut Vec<PathBuf>) -> Result<()> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries = entries.with_context(|| folder.display().to_string())?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in
        entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
    {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            models_in(&path, found)?;
        } else if has_extension(&path, &MODEL_EXTENSIONS)
            || has_extension(&path, &ARCHIVE_EXTENSIONS)
        {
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

fn unzip(archive: impl Read + io::Seek) -> Result<Vec<u8>> {
    let damaged =
        |error: &dyn fmt::Display| BadArchive(format!("the zip archive cannot be read: {error}"));
    let mut archive = zip::ZipArchive::new(archive).map_err(|error| damaged(&error))?;
    let is_model = |name: &str| {
        has_extension(Path::new(name), &MODEL_EXTENSIONS) && !name.starts_with("__MACOSX/")
    };
    let names = (0..archive.len()).filter_map(|index| {
        Some((index, archive.by_index_raw(index).ok()?.name().ok()?.to_string()))
    });
    let models: Vec<(usize, String)> = names.filter(|(_, name)| is_model(name)).collect();
    let [(index, _)] = models[..] else {
        let count = if models.is_empty() {
            "no Part 21 file (.ifc or .stp); ifcXML is not read".to_owned()
        } else {
            format!("{} models; unpack it first", models.len())
        };
        return Err(BadArchive(format!("the zip archive holds {count}")).into());
    };
    let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
    let size = entry.size();
    if size > MAX_IN_MEMORY {
        return Err(too_large().into());
    }
    // An entry that is longer than it says fails its checksum.
    Ok(read_limited(entry.take(size + 1)).map_err(|error| damaged(&error))?)
}

impl Input {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let bytes = if path == Path::new("-") {
            read_limited(io::stdin())?
        } else {
            let (mut file, mut start) = (File::open(path)?, [0; 4]);
            if file.metadata()?.is_file() {
                let is_archive =
                    file.read_exact(&mut start).is_ok() && start.starts_with(b"PK") && start[2] < 8;
                return Ok(if is_archive {
                    Self::Bytes(unzip(io::BufReader::new(file))?)
                } else {
                    Self::File(path.to_owned())
                });
            }
            read_limited(file)?
        };
        Ok(Self::Bytes(if bytes.starts_with(b"PK\x03\x04") {
            unzip(Cursor::new(bytes))?
        } else {
            bytes
        }))
    }

    pub fn file_schemas(&self) -> Result<Vec<String>> {
        Ok(match self {
            Self::File(path) => express_runtime::file_schemas(File::open(path)?)?,
            Self::Bytes(bytes) => express_runtime::file_schemas(bytes.as_slice())?,
        })
    }

    pub fn read(&self, schema: &'static Schema, jobs: usize) -> Result<Store> {
        let reader = Reader::new(schema).jobs(jobs);
        Ok(match self {
            Self::File(path) => reader.open(path)?,
            Self::Bytes(bytes) => reader.read(bytes)?,
        })
    }
}

/// `error`, with `path` in front unless it is there already.
pub fn naming(path: &Path, error: anyhow::Error) -> anyhow::Error {
    let name = path.display().to_string();
    if error.to_string().starts_with(&format!("{name}: ")) { error } else { error.context(name) }
}

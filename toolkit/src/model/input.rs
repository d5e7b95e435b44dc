//! A model to read: a file, bytes or a stream, plain or as the one model in a zip archive.
//! The runtime unpacks gzip.

use std::fmt;
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use express_ifc::xml::schema_name;
use express_runtime::files::{Content, FileKind, Files, read_up_to};
use express_runtime::{Encoding, Reader, ShortNames, Store};
use express_xml::archive;

use crate::{Dictionary, Result, Schema};

/// What is unzipped or piped in is held in memory, up to this size.
const MAX_IN_MEMORY: u64 = 2 << 30;

/// A model or another file to read. A path converts to one. The content tells the format, never the name.
pub struct Input {
    pub(crate) name: PathBuf,
    origin: Origin,
}

enum Origin {
    File,
    Bytes(Vec<u8>),
    Stream(Box<dyn Read + Send>),
}

/// How to read a model. The default suits nearly every file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The schema to read by, instead of the one that the header names.
    pub schema: Option<Schema>,
    /// The encoding of raw bytes in strings. By default it is UTF-8, or else Windows-1252.
    pub encoding: Option<Encoding>,
    /// A table from [`Schemas::short_names`](crate::Schemas::short_names).
    pub short_names: Option<&'static ShortNames>,
    /// Accepts the loss of what cannot be read, so that the rest can be written.
    pub discard_unreadable: bool,
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self { name: path.as_ref().to_owned(), origin: Origin::File }
    }
}

impl Input {
    /// The content of a file. Messages call it `name`.
    pub fn bytes(name: impl Into<PathBuf>, content: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), origin: Origin::Bytes(content.into()) }
    }

    /// A stream, which is taken into memory when it is read.
    pub fn stream(name: impl Into<PathBuf>, content: impl Read + Send + 'static) -> Self {
        Self { name: name.into(), origin: Origin::Stream(Box::new(content)) }
    }

    pub(crate) fn kind(&self, files: &dyn Files) -> Option<FileKind> {
        match &self.origin {
            Origin::File => files.kind(&self.name),
            Origin::Bytes(bytes) => Some(FileKind::File(bytes.len() as u64)),
            Origin::Stream(_) => Some(FileKind::Stream),
        }
    }

    /// The whole content, as it is.
    pub(crate) fn read(self, files: &dyn Files, limit_in_mib: u64) -> io::Result<Vec<u8>> {
        match self.origin {
            Origin::File => files.read(&self.name, limit_in_mib),
            Origin::Bytes(bytes) => read_up_to(bytes.as_slice(), limit_in_mib),
            Origin::Stream(stream) => read_up_to(stream, limit_in_mib),
        }
    }

    pub(crate) fn open(self, files: &dyn Files) -> Result<Opened> {
        let kind = self.kind(files);
        let mut opened = match (self.origin, kind) {
            (Origin::File, Some(FileKind::File(length))) => {
                Opened::new(files.open(&self.name)?, length)
            }
            (Origin::File, _) => Opened::in_memory(read_limited(files.open(&self.name)?)?),
            (Origin::Bytes(bytes), _) => Opened::in_memory(bytes),
            (Origin::Stream(stream), _) => Opened::in_memory(read_limited(stream)?),
        }?;
        if archive::is_zip(&opened.start) {
            let archive = BufReader::new(opened.rewound()?);
            let model = archive::unzip(archive, |it| read_limited(it).map_err(archive::damaged))?;
            return Opened::in_memory(model);
        }
        Ok(opened)
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.name).finish()
    }
}

fn read_limited(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_IN_MEMORY + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_IN_MEMORY {
        return Err(io::Error::other(
            "the model is past the limit of 2 GiB for unzipped or piped input; pass it as a plain file",
        ));
    }
    Ok(bytes)
}

/// Part 21 or XML that can be read more than once.
pub(crate) struct Opened {
    content: Box<dyn Content>,
    length: u64,
    /// Enough of it to tell the format.
    start: Vec<u8>,
}

impl Opened {
    fn new(mut content: Box<dyn Content>, length: u64) -> Result<Self> {
        let mut start = Vec::new();
        content.by_ref().take(1024).read_to_end(&mut start)?;
        Ok(Self { content, length, start })
    }

    fn in_memory(bytes: Vec<u8>) -> Result<Self> {
        let length = bytes.len() as u64;
        Self::new(Box::new(Cursor::new(bytes)), length)
    }

    fn rewound(&mut self) -> io::Result<&mut dyn Content> {
        self.content.rewind()?;
        Ok(&mut *self.content)
    }

    pub fn is_xml(&self) -> bool {
        express_xml::is_xml(&self.start)
    }

    /// The schemas that its header names.
    pub fn file_schemas(&mut self) -> Result<Vec<String>> {
        Ok(match self.is_xml() {
            true => express_xml::file_schemas(self.rewound()?, schema_name)?,
            false => express_runtime::file_schemas(self.rewound()?)?,
        })
    }

    /// Whether it begins as a model does.
    pub fn is_model(&mut self) -> bool {
        match self.is_xml() {
            true => self.rewound().is_ok_and(|it| express_xml::is_model(it, schema_name)),
            false => self.file_schemas().is_ok(),
        }
    }

    pub fn read(mut self, schema: Dictionary, jobs: usize, options: &ReadOptions) -> Result<Store> {
        if self.is_xml() {
            let mut reader = express_xml::Reader::new(schema).schema_namer(schema_name);
            if let Some(encoding) = options.encoding {
                reader = reader.encoding(&encoding.to_string())?;
            }
            return Ok(reader.read(self.rewound()?)?);
        }
        let mut reader = Reader::new(schema).jobs(jobs);
        reader = options.encoding.into_iter().fold(reader, Reader::encoding);
        reader = options.short_names.into_iter().fold(reader, Reader::short_names);
        let length = self.length;
        Ok(reader.read_seekable(self.rewound()?, length)?)
    }
}

//! A model to read: a file, bytes or a stream, plain or in a zip or gzip archive.

use std::fmt;
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use express_ifc::xml::schema_name;
use express_runtime::files::{Content, FileKind, Files, read_up_to};
use express_runtime::packed::{self, read_whole};
use express_runtime::{Encoding, Reader, ShortNames, Store};
use express_xml::archive;

use crate::{Dictionary, Result, Schema};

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
            (Origin::File, _) => Opened::in_memory(read_whole(files.open(&self.name)?)?),
            (Origin::Bytes(bytes), _) => Opened::in_memory(bytes),
            (Origin::Stream(stream), _) => Opened::in_memory(read_whole(stream)?),
        }?;
        if !opened.is_gzip && archive::is_zip(&opened.start) {
            let archive = BufReader::new(opened.rewound()?);
            let model = archive::unzip(archive, |it| read_whole(it).map_err(archive::damaged))?;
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

/// Part 21 or XML that can be read more than once.
pub(crate) struct Opened {
    content: Box<dyn Content>,
    length: u64,
    is_gzip: bool,
    /// Enough of it to tell the format, with gzip unpacked.
    start: Vec<u8>,
}

impl Opened {
    fn new(mut content: Box<dyn Content>, length: u64) -> Result<Self> {
        let mut start = Vec::new();
        content.by_ref().take(1024).read_to_end(&mut start)?;
        let is_gzip = packed::is_gzip(&start);
        let mut opened = Self { content, length, is_gzip, start };
        if is_gzip {
            let start = read_whole(opened.unpacked()?.take(1024))?;
            opened.start = start;
        }
        Ok(opened)
    }

    fn in_memory(bytes: Vec<u8>) -> Result<Self> {
        let length = bytes.len() as u64;
        Self::new(Box::new(Cursor::new(bytes)), length)
    }

    fn rewound(&mut self) -> io::Result<&mut dyn Content> {
        self.content.rewind()?;
        Ok(&mut *self.content)
    }

    /// For XML. The reader of Part 21 unpacks gzip itself, since it may have to start again.
    fn unpacked(&mut self) -> io::Result<Box<dyn Read + '_>> {
        let is_gzip = self.is_gzip;
        let content = self.rewound()?;
        Ok(if is_gzip { Box::new(packed::unpacked(content)) } else { Box::new(content) })
    }

    pub fn is_xml(&self) -> bool {
        express_xml::is_xml(&self.start)
    }

    /// The schemas that its header names, with their object identifiers.
    pub fn file_schemas(&mut self) -> Result<Vec<String>> {
        Ok(match self.is_xml() {
            true => express_xml::schema_identifiers(&mut self.unpacked()?, schema_name)?,
            false => express_runtime::support::schema_identifiers(self.rewound()?)?,
        })
    }

    /// Whether it begins as a model does.
    pub fn is_model(&mut self) -> bool {
        match self.is_xml() {
            true => self.unpacked().is_ok_and(|mut it| express_xml::is_model(&mut it, schema_name)),
            false => self.file_schemas().is_ok(),
        }
    }

    pub fn read(mut self, schema: Dictionary, jobs: usize, options: &ReadOptions) -> Result<Store> {
        if self.is_xml() {
            let mut reader = express_xml::Reader::new(schema).schema_namer(schema_name);
            if let Some(encoding) = options.encoding {
                reader = reader.encoding(&encoding.to_string())?;
            }
            if self.is_gzip {
                packed::check_size(&mut *self.content, self.length)?;
            }
            return Ok(reader.read(self.unpacked()?)?);
        }
        let mut reader = Reader::new(schema).jobs(jobs);
        reader = options.encoding.into_iter().fold(reader, Reader::encoding);
        reader = options.short_names.into_iter().fold(reader, Reader::short_names);
        let length = self.length;
        Ok(reader.read_seekable(self.rewound()?, length)?)
    }
}

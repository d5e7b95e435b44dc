//! Reads a file in pieces, on several threads.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::join::Joiner;
use super::lines::Unfolded;
use super::piece::{Dialect, Request};
use super::split::{PIECE, Splitter};
use super::{Encoding, ShortNames, parser, sniff};
use crate::dictionary::Schema;
use crate::files::Content;
use crate::store::cell::Segment;
use crate::{Result, Store, packed, parallel};

/// About how many times larger a model is than its gzip archive.
const GZIP_RATIO: u64 = 5;

/// Reads Part 21 files by a schema, whatever their headers name.
///
/// A damaged file is read as far as it can be; [`Store::validate`] tells what was wrong with it.
/// With the feature `gzip`, a gzip archive is known by its content and unpacked as it is read.
#[derive(Clone, Copy, Debug)]
pub struct Reader {
    dialect: Dialect,
    jobs: usize,
    piece: usize,
}

impl Reader {
    /// A reader that uses every core.
    pub fn new(schema: &'static Schema) -> Self {
        let dialect = Dialect { schema, encoding: None, short_names: None };
        Self { dialect, jobs: 0, piece: PIECE }
    }

    /// Uses at most `jobs` threads; 0 stands for every core.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Reads the raw bytes in strings by `encoding`, unless the file is UTF-16 or has a byte-order mark.
    ///
    /// Without it they are UTF-8 or else Windows-1252; see [`Store::likely_encoding`].
    ///
    /// ```
    /// use express_runtime::{Reader, Schema};
    ///
    /// let reader = Reader::new(&Schema::EMPTY).encoding("gbk".parse()?);
    /// let store = reader.read(b"ISO-10303-21;DATA;#1=PUMP('\xcb\xae\xb1\xc3');")?;
    /// let name = store.instance(1).unwrap().values().next().unwrap();
    /// assert_eq!(name.to_string(), "'水泵'");
    /// # Ok::<(), express_runtime::Error>(())
    /// ```
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.dialect.encoding = Some(encoding);
        self
    }

    /// Takes an entity name that the schema lacks for a short name, if `table` has it.
    pub fn short_names(mut self, table: &'static ShortNames) -> Self {
        self.dialect.short_names = Some(table);
        self
    }

    /// Cuts the input into pieces of about this many bytes. The result must not depend on it.
    #[doc(hidden)]
    pub fn piece_size(self, piece: usize) -> Self {
        Self { piece: piece.max(1), ..self }
    }

    /// Reads the file at `path`, without holding all of its text in memory.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Store> {
        let open = |path: &Path| {
            let mut file = File::open(path)?;
            match file.metadata()? {
                metadata if metadata.is_file() => self.read_seekable(&mut file, metadata.len()),
                _ => self.read(&packed::read_whole(file)?),
            }
        };
        open(path.as_ref()).map_err(|error| error.in_file(path.as_ref()))
    }

    /// Reads the content of a file.
    pub fn read(&self, bytes: &[u8]) -> Result<Store> {
        self.read_seekable(&mut Cursor::new(bytes), bytes.len() as u64)
    }

    /// Reads a file of `length` bytes that is open already.
    #[doc(hidden)]
    pub fn read_seekable(mut self, input: &mut dyn Content, length: u64) -> Result<Store> {
        let is_gzip = packed::is_gzip(&read_all(input.take(2))?);
        if is_gzip {
            packed::check_size(input, length)?;
        }
        let mut source = Source { input, is_gzip };
        let start = read_all(source.restart()?.take(4))?;
        let wide_encoding = sniff::wide_encoding(&start);
        if wide_encoding.is_some() || start.starts_with(sniff::UTF8_MARK) {
            self.dialect.encoding = None;
        }
        if let Some(encoding) = wide_encoding {
            let text = encoding.decode(&read_all(source.restart()?)?).0.into_owned();
            return match sniff::wide_encoding(text.as_bytes()) {
                Some(_) => Err(sniff::not_part21(&[0])),
                None => self.read(text.as_bytes()),
            };
        }
        let length = if is_gzip { length.saturating_mul(GZIP_RATIO) } else { length };
        let pieces = usize::try_from(length).unwrap_or(usize::MAX) / self.piece;
        let threads = if pieces < 2 { 1 } else { parallel::thread_count(self.jobs).min(pieces) };
        if threads > 1
            && let Some(store) = self.read_side_by_side(source.restart()?, threads)?
        {
            return Ok(store);
        }
        self.read_in_order(source.restart()?)
    }

    fn request<'a>(&self, text: &'a Unfolded, number: usize, is_last: bool) -> Request<'a> {
        let dialect = self.dialect;
        Request { dialect, text, is_first: number == 0, is_last, end: text.bytes.len() }
    }

    /// Takes one piece after another. Where a cut does not follow a whole instance, the text after
    /// the last such instance goes into the next piece.
    fn read_in_order(&self, input: Stream<'_>) -> Result<Store> {
        let mut splitter = Splitter::new(input, self.piece);
        let mut joiner = Joiner::new(self.dialect.schema);
        let mut text = Unfolded::default();
        let mut scratch = Segment::default();
        while !splitter.finished {
            let carried = text.bytes.len();
            splitter.append_next(&mut text.bytes)?;
            text.unfold_from(carried);
            let request = self.request(&text, joiner.count(), splitter.finished);
            let piece = parser::parse(request, &mut scratch)?;
            let end = piece.settled;
            if request.is_last || end == request.end {
                joiner.add(joiner.count(), piece)?;
                text.clear();
            } else if end > 0 {
                drop(piece);
                let piece = parser::parse(Request { end, ..request }, &mut scratch)?;
                joiner.add(joiner.count(), piece)?;
                text.drop_before(end);
            }
        }
        Ok(joiner.finish())
    }

    /// `None` if a cut turned out not to follow a whole instance.
    fn read_side_by_side(&self, input: Stream<'_>, threads: usize) -> Result<Option<Store>> {
        let splitter = Mutex::new(Splitter::new(input, self.piece));
        let joiner = Mutex::new(Joiner::new(self.dialect.schema));
        let outcomes = parallel::on_workers(threads, |_| {
            let outcome = self.take_pieces(&splitter, &joiner);
            lock(&splitter).finished = true;
            outcome
        });
        if outcomes.into_iter().collect::<Result<Vec<bool>>>()?.contains(&false) {
            return Ok(None);
        }
        Ok(Some(joiner.into_inner().unwrap_or_else(PoisonError::into_inner).finish()))
    }

    /// One thread's work. It returns whether all of its cuts were right.
    fn take_pieces(
        &self,
        splitter: &Mutex<Splitter<Stream<'_>>>,
        joiner: &Mutex<Joiner>,
    ) -> Result<bool> {
        let mut text = Unfolded::default();
        let mut scratch = Segment::default();
        loop {
            text.clear();
            let mut source = lock(splitter);
            let Some(number) = source.append_next(&mut text.bytes)? else { return Ok(true) };
            let is_last = source.finished;
            drop(source);
            text.unfold_from(0);
            let piece = parser::parse(self.request(&text, number, is_last), &mut scratch)?;
            if !is_last && piece.settled != text.bytes.len() {
                return Ok(false);
            }
            lock(joiner).add(number, piece)?;
        }
    }
}

type Stream<'a> = Box<dyn Read + Send + 'a>;

/// A file's text, which can be read more than once.
struct Source<'a> {
    input: &'a mut dyn Content,
    is_gzip: bool,
}

impl Source<'_> {
    fn restart(&mut self) -> Result<Stream<'_>> {
        self.input.rewind()?;
        let input = &mut *self.input;
        Ok(if self.is_gzip { Box::new(packed::unpacked(input)) } else { Box::new(input) })
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn read_all(mut input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The schema names in a file's FILE_SCHEMA, without object identifiers. Only the start is read.
pub fn file_schemas(input: impl Read) -> Result<Vec<String>> {
    Ok(super::header::names_in(&schema_identifiers(input)?))
}

/// As [`file_schemas`], with the object identifiers.
pub fn schema_identifiers(mut input: impl Read) -> Result<Vec<String>> {
    let start = read_all((&mut input).take(2))?;
    let mut whole = start.as_slice().chain(input);
    match packed::is_gzip(&start) {
        true => schemas_in_text(&mut packed::unpacked(whole)),
        false => schemas_in_text(&mut whole),
    }
}

fn schemas_in_text(input: &mut dyn Read) -> Result<Vec<String>> {
    const MAX_HEADER: usize = 64 << 20;
    let mut bytes = Vec::new();
    let mut wanted = 4096;
    loop {
        bytes.extend(read_all(input.take((wanted - bytes.len()) as u64))?);
        let is_all = bytes.len() < wanted || wanted >= MAX_HEADER;
        match Reader::new(&Schema::EMPTY).jobs(1).read(&bytes) {
            Ok(store) if is_all || !store.records.is_empty() => {
                return Ok(store.schema_identifiers());
            }
            // Only a long comment or blank stretch could still be followed by the opening.
            Err(error) if is_all || !(bytes.trim_ascii().is_empty() || bytes.contains(&b'*')) => {
                return Err(error);
            }
            _ => wanted *= 4,
        }
    }
}

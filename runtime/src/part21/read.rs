//! Reads a file on several threads and joins the pieces in order.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::parser::{self, Piece, Place};
use super::sniff;
use super::split::{PIECE, Splitter};
use crate::dictionary::Schema;
use crate::store::cell::Segment;
use crate::store::shape::{ShapeId, Shapes};
use crate::store::{Problem, Record, Section};
use crate::{Error, ErrorKind, Result, Store, parallel};

/// Reads Part 21 files by a schema, whatever their headers name.
///
/// A damaged file is read as far as it can be; [`Store::validate`] tells what was wrong with it.
#[derive(Clone, Copy, Debug)]
pub struct Reader {
    schema: &'static Schema,
    jobs: usize,
    piece: usize,
}

impl Reader {
    /// A reader that uses every core.
    pub fn new(schema: &'static Schema) -> Self {
        Self { schema, jobs: 0, piece: PIECE }
    }

    /// Uses at most `jobs` threads; 0 stands for every core.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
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
                _ => self.read(&read_all(file)?),
            }
        };
        open(path.as_ref()).map_err(|error| error.in_file(path.as_ref()))
    }

    /// Reads the content of a file.
    pub fn read(&self, bytes: &[u8]) -> Result<Store> {
        self.read_seekable(&mut Cursor::new(bytes), bytes.len() as u64)
    }

    fn read_seekable(&self, input: &mut dyn Input, length: u64) -> Result<Store> {
        let start = read_all(input.take(4))?;
        input.rewind()?;
        if let Some(encoding) = sniff::wide_encoding(&start) {
            let text = encoding.decode(&read_all(input)?).0.into_owned();
            return match sniff::wide_encoding(text.as_bytes()) {
                Some(_) => Err(sniff::not_part21(&[0])),
                None => self.read(text.as_bytes()),
            };
        }
        let pieces = usize::try_from(length).unwrap_or(usize::MAX) / self.piece;
        let threads = if pieces < 2 { 1 } else { parallel::thread_count(self.jobs).min(pieces) };
        if let Some(store) = self.read_pieces(Splitter::new(&mut *input, self.piece), threads)? {
            return Ok(store);
        }
        input.rewind()?;
        Ok(self
            .read_pieces(Splitter::new(input, usize::MAX), 1)?
            .expect("one piece has no cut to go wrong"))
    }

    /// `None` if a cut turned out not to lie between two instances.
    fn read_pieces(
        &self,
        splitter: Splitter<&mut dyn Input>,
        threads: usize,
    ) -> Result<Option<Store>> {
        let splitter = Mutex::new(splitter);
        let joiner = Mutex::new(Joiner {
            store: Store::bare(self.schema),
            waiting: BTreeMap::new(),
            lines: 0,
        });
        let work = |_| -> Result<bool> {
            let (mut bytes, mut scratch) = (Vec::new(), Segment::default());
            loop {
                let mut source = lock(&splitter);
                let Some(number) = source.next(&mut bytes)? else { return Ok(true) };
                let is_last = source.finished;
                drop(source);
                let outcome =
                    parser::parse(self.schema, &bytes, number == 0, is_last, &mut scratch)
                        .and_then(|piece| {
                            let is_sound =
                                is_last || (piece.place == Place::Data && !piece.cut_short);
                            if is_sound {
                                lock(&joiner).add(number, piece).map(|()| true)
                            } else {
                                Ok(false)
                            }
                        });
                if !matches!(outcome, Ok(true)) {
                    lock(&splitter).finished = true;
                    return outcome;
                }
            }
        };
        let outcomes =
            if threads == 1 { vec![work(0)] } else { parallel::on_workers(threads, work) };
        let all_sound = !outcomes.into_iter().collect::<Result<Vec<bool>>>()?.contains(&false);
        Ok(all_sound.then(|| joiner.into_inner().unwrap_or_else(PoisonError::into_inner).store))
    }
}

trait Input: Read + Seek + Send {}
impl<T: Read + Seek + Send> Input for T {}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn read_all(mut input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    Ok(bytes)
}

struct Joiner {
    store: Store,
    /// Pieces that were finished before an earlier one.
    waiting: BTreeMap<usize, Piece>,
    lines: u32,
}

impl Joiner {
    fn add(&mut self, number: usize, piece: Piece) -> Result<()> {
        self.waiting.insert(number, piece);
        while let Some(piece) = self.waiting.remove(&self.store.segments.len()) {
            self.join(piece)?;
        }
        Ok(())
    }

    fn join(&mut self, piece: Piece) -> Result<()> {
        let (store, lines) = (&mut self.store, self.lines);
        let schema = store.schema;
        let too_large = || {
            Error::new(
                ErrorKind::Limit,
                "the file is past the limit of 16 GiB or two billion instances",
            )
        };
        let segment = u16::try_from(store.segments.len())
            .ok()
            .filter(|_| store.records.len() < 1 << 31)
            .ok_or_else(too_large)?;
        let complex = (schema.entities.len()..piece.shapes.count(schema))
            .map(|local| {
                store.shapes.intern(schema, piece.shapes.get(schema, ShapeId(local as u16)).parts)
            })
            .collect::<Option<Vec<ShapeId>>>()
            .ok_or_else(|| Error::new(ErrorKind::Limit, Shapes::LIMIT))?;
        let place = |record: Record| {
            let shape = usize::from(record.shape.0)
                .checked_sub(schema.entities.len())
                .and_then(|at| complex.get(at));
            Record {
                line: record.line.saturating_add(lines),
                segment,
                shape: *shape.unwrap_or(&record.shape),
                ..record
            }
        };
        store.header.extend(piece.header.into_iter().map(place));
        store.sections.extend(piece.sections.into_iter().map(|section| Section {
            first_record: store.records.len() + section.first_record,
            parameters: section.parameters.map(|(_, list)| (segment, list)),
        }));
        store.problems.extend(
            piece
                .problems
                .into_iter()
                .map(|problem| Problem { line: problem.line.saturating_add(lines), ..problem }),
        );
        for record in piece.records.into_iter().map(place) {
            if let Some(first) = store.ids.insert(record.id, store.records.len() as u32) {
                let message = format!(
                    "#{} is defined twice; references go to the first, on line {}",
                    record.id, store.records[first as usize].line
                );
                store.problems.push(Problem {
                    record: Some(store.records.len() as u32).filter(|_| record.shape.is_present()),
                    line: record.line,
                    id: Some(record.id),
                    message,
                    lossy: false,
                });
            }
            store.absent += usize::from(!record.shape.is_present());
            store.records.push(record);
        }
        store.unreadable = store.absent;
        store.segments.push(piece.segment);
        store.truncated = piece.truncated;
        self.lines = lines.saturating_add(piece.line_ends);
        Ok(())
    }
}

/// The schema names in a file's FILE_SCHEMA, without object identifiers. Only the start is read.
pub fn file_schemas(mut input: impl Read) -> Result<Vec<String>> {
    const MAX_HEADER: usize = 64 << 20;
    let (mut bytes, mut wanted) = (Vec::new(), 4096);
    loop {
        (&mut input).take((wanted - bytes.len()) as u64).read_to_end(&mut bytes)?;
        let is_all = bytes.len() < wanted || wanted >= MAX_HEADER;
        match Reader::new(&Schema::EMPTY).jobs(1).read(&bytes) {
            Ok(store) if is_all || !store.records.is_empty() => return Ok(store.file_schemas()),
            // Only a long comment or blank stretch could still be followed by the opening.
            Err(error) if is_all || !(bytes.trim_ascii().is_empty() || bytes.contains(&b'*')) => {
                return Err(error);
            }
            _ => wanted *= 4,
        }
    }
}

//! Opens a model of either format, plain or zipped.

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::Path;

use express_runtime::files::Content;
use express_runtime::packed::{check_size, is_gzip, read_whole, unpacked};
use express_runtime::{Error, ErrorKind, Generated, Model, Result};

use crate::archive::{is_zip, unzip};
use crate::{Reader, SchemaNamer, is_xml};

/// Reads XML or Part 21, plain or as the one model in a zip archive. The content tells which.
/// With the runtime's feature `gzip`, either may also be in a gzip archive.
/// A damaged file is read as far as it can be; one for another schema is refused.
///
/// A generated crate's `open` calls this when it has the feature `xml`.
pub fn open<S: Generated>(path: impl AsRef<Path>, namer: SchemaNamer) -> Result<Model<S>> {
    let path = path.as_ref();
    let named = |cause: Error| cause.in_file(path);
    let mut file = File::open(path).map_err(|cause| named(cause.into()))?;
    let start = start_of(&mut file).map_err(named)?;
    let is_archive = is_zip(&start);
    let length = file.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
    match length {
        Some(_) if is_archive => unzip(BufReader::new(file), |model| read(model, namer)),
        Some(length) if is_gzip(&start) => read_gzip(&mut file, length, namer),
        Some(_) if !is_xml(&start) => return Model::open(path),
        None if is_archive => read_whole(start.as_slice().chain(file))
            .and_then(|archive| unzip(Cursor::new(archive), |model| read(model, namer))),
        None if is_gzip(&start) => read_whole(start.as_slice().chain(file))
            .and_then(|archive| read_gzip(&mut Cursor::new(&archive), archive.len() as u64, namer)),
        _ => read(start.as_slice().chain(file), namer),
    }
    .map_err(named)
}

fn read_gzip<S: Generated>(
    archive: &mut dyn Content,
    length: u64,
    namer: SchemaNamer,
) -> Result<Model<S>> {
    check_size(archive, length)?;
    archive.rewind()?;
    read(unpacked(archive), namer)
}

fn start_of(input: &mut impl Read) -> Result<Vec<u8>> {
    read_whole(input.take(1024))
}

fn read<S: Generated>(mut input: impl Read, namer: SchemaNamer) -> Result<Model<S>> {
    let start = start_of(&mut input)?;
    let whole = start.as_slice().chain(input);
    if !is_xml(&start) {
        return Model::from_bytes(&read_whole(whole)?);
    }
    let schema = S::schema();
    let (store, named) = Reader::new(schema).schema_namer(namer).read_named(whole)?;
    if !named.is_empty() && !named.iter().any(|name| schema.reads(name)) {
        let message = format!(
            "the file is for {}, not {}; `express_xml::Reader` and `Model::from_store` read it regardless",
            named.join(", ").escape_debug(),
            schema.name()
        );
        return Err(Error::new(ErrorKind::WrongSchema, message));
    }
    Model::from_store(store)
}

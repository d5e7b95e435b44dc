//! Opens a model of either format, plain or zipped.

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::Path;

use express_runtime::{Error, ErrorKind, Generated, Model, Result};

use crate::archive::{is_zip, unzip};
use crate::{Reader, SchemaNamer, is_xml};

/// Reads XML or Part 21, plain or as the one model in a zip archive. The content tells which.
/// A damaged file is read as far as it can be; one for another schema is refused.
///
/// A generated crate's `open` calls this when it has the feature `xml`.
pub fn open<S: Generated>(path: impl AsRef<Path>, namer: SchemaNamer) -> Result<Model<S>> {
    let path = path.as_ref();
    let named = |cause: Error| cause.in_file(path);
    let mut file = File::open(path).map_err(|cause| named(cause.into()))?;
    let start = start_of(&mut file).map_err(named)?;
    let is_archive = is_zip(&start);
    let is_file = file.metadata().is_ok_and(|metadata| metadata.is_file());
    match (is_archive, is_file) {
        (false, true) if !is_xml(&start) => Model::open(path),
        (false, _) => read(start.as_slice().chain(file), namer).map_err(named),
        (true, true) => unzip(BufReader::new(file), |model| read(model, namer)).map_err(named),
        (true, false) => read_all(start.as_slice().chain(file))
            .and_then(|archive| unzip(Cursor::new(archive), |model| read(model, namer)))
            .map_err(named),
    }
}

fn start_of(input: &mut impl Read) -> Result<Vec<u8>> {
    read_all(input.take(1024))
}

fn read_all(mut input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn read<S: Generated>(mut input: impl Read, namer: SchemaNamer) -> Result<Model<S>> {
    let start = start_of(&mut input)?;
    let whole = start.as_slice().chain(input);
    if !is_xml(&start) {
        return Model::from_bytes(&read_all(whole)?);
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

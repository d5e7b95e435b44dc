//! Finds the one model in a zip archive.

use std::fmt::Display;
use std::io::{Read, Seek};

use express_runtime::{Error, ErrorKind, Result};

/// The extensions of Part 21 files.
pub const PART21_EXTENSIONS: &[&str] = &["ifc", "stp", "step", "p21", "spf"];
/// From the surest sign of a model to the least: a `.xml` beside a model may be a manifest.
const MODEL_EXTENSIONS: [&[&str]; 3] = [PART21_EXTENSIONS, &["ifcxml"], &["xml"]];
/// The largest model in an archive.
const MAX_UNZIPPED: u64 = 2 << 30;

/// Whether `start`, the first bytes of a file, begins a zip archive, even an empty one.
pub fn is_zip(start: &[u8]) -> bool {
    matches!(start, [b'P', b'K', ..8, ..])
}

/// The indexes of the models among the entries of an archive, by their names.
fn models_among(entries: impl Iterator<Item = (usize, String)>) -> Vec<usize> {
    let mut by_rank = MODEL_EXTENSIONS.map(|_| Vec::new());
    for (index, name) in entries.filter(|(_, name)| !name.starts_with("__MACOSX/")) {
        let extension = name.rsplit_once('.').unwrap_or_default().1.to_ascii_lowercase();
        if let Some(rank) = MODEL_EXTENSIONS.iter().position(|known| known.contains(&&*extension)) {
            by_rank[rank].push(index);
        }
    }
    by_rank.into_iter().find(|models| !models.is_empty()).unwrap_or_default()
}

fn bad(cause: impl Display) -> Error {
    Error::new(ErrorKind::NotPart21, format!("the zip archive {cause}"))
}

/// The error for an archive that cannot be unpacked.
pub fn damaged(cause: impl Display) -> Error {
    bad(format_args!("cannot be read: {cause}"))
}

/// Gives `read` the content of the one model in `archive`, which is unpacked as it is read.
pub fn unzip<T>(
    archive: impl Read + Seek,
    read: impl FnOnce(&mut dyn Read) -> Result<T>,
) -> Result<T> {
    let mut archive = zip::ZipArchive::new(archive).map_err(damaged)?;
    let entries = (0..archive.len()).filter_map(|index| {
        Some((index, archive.by_index_raw(index).ok()?.name().ok()?.to_string()))
    });
    let index = match models_among(entries)[..] {
        [only] => only,
        [] => return Err(bad("holds no model (.ifc, .stp or .ifcxml)")),
        ref several => return Err(bad(format!("holds {} models; unpack it first", several.len()))),
    };
    let entry = archive.by_index(index).map_err(damaged)?;
    let size = entry.size();
    if size > MAX_UNZIPPED {
        let message =
            "the model is past the limit of 2 GiB for unzipped input; pass it as a plain file";
        return Err(Error::new(ErrorKind::Limit, message));
    }
    // An entry that is longer than it says fails its checksum.
    read(&mut entry.take(size + 1))
}

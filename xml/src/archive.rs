//! Finds the one model in a zip archive.

use std::fmt::Display;
use std::io::{Read, Seek};

use express_runtime::packed::{MAX_UNPACKED, too_large};
use express_runtime::{Error, ErrorKind, Result};

/// The extensions of Part 21 files.
pub const PART21_EXTENSIONS: &[&str] = &["ifc", "stp", "step", "p21", "spf"];
/// From the surest sign of a model to the least: a STEP file beside an IFC model is an attachment,
/// and a `.xml` may be a manifest.
const MODEL_EXTENSIONS: [&[&str]; 4] = [&["ifc"], &["ifcxml"], PART21_EXTENSIONS, &["xml"]];

/// Whether `start`, the first bytes of a file, begins a zip archive, even an empty one.
pub fn is_zip(start: &[u8]) -> bool {
    matches!(start, [b'P', b'K', ..8, ..])
}

/// How good a claim the entry called `name` has to be the model; the least wins.
///
/// The model lies in the main directory, and folders hold the documents that it links to. Where a
/// whole folder was zipped, that folder takes the main directory's place.
fn claim(name: &str) -> Option<(bool, usize, usize)> {
    let parts: Vec<&str> =
        name.split(['/', '\\']).filter(|part| !["", "."].contains(part)).collect();
    // macOS keeps a file's metadata in `._NAME`, beside it or under `__MACOSX`.
    if parts.last()?.starts_with("._") || parts.contains(&"__MACOSX") {
        return None;
    }
    let extension = name.rsplit_once('.')?.1.to_ascii_lowercase();
    let rank = MODEL_EXTENSIONS.iter().position(|known| known.contains(&&*extension))?;
    Some((extension == "xml", parts.len(), rank))
}

/// The indexes of the models among the entries of an archive, by their names.
fn models_among(entries: impl Iterator<Item = (usize, String)>) -> Vec<usize> {
    let claims: Vec<_> = entries.filter_map(|(index, name)| Some((claim(&name)?, index))).collect();
    let best = claims.iter().map(|(claim, _)| *claim).min();
    claims.into_iter().filter(|(claim, _)| Some(*claim) == best).map(|(_, index)| index).collect()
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
    if size > MAX_UNPACKED {
        return Err(too_large());
    }
    // An entry that is longer than it says fails its checksum.
    read(&mut entry.take(size + 1))
}

#[test]
fn the_model_is_the_one_in_the_main_directory() {
    for (names, models) in [
        ("docs/link.ifc house.ifc", vec![1]),
        ("docs\\link.ifc ./house.ifcXML", vec![1]),
        ("._house.ifc house.ifc __MACOSX/house.ifc", vec![1]),
        ("job/._house.ifc job/links/a.ifc job/house.ifc", vec![2]),
        ("manifest.xml job/house.ifc", vec![1]),
        ("part.stp house.ifcxml", vec![1]),
        ("a.ifc b.ifc docs/c.ifc", vec![0, 1]),
        ("._house.ifc house.ifc/", vec![]),
    ] {
        assert_eq!(
            models_among(names.split(' ').map(str::to_owned).enumerate()),
            models,
            "{names}"
        );
    }
}

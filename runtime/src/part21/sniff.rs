//! Tells what kind of file some bytes begin.

use encoding_rs::{Encoding, UTF_8};

use crate::{Error, ErrorKind};

pub(super) const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// The encoding of a text that is not a superset of ASCII.
pub(super) fn wide_encoding(start: &[u8]) -> Option<&'static Encoding> {
    crate::text::marked_encoding(start)
        .map(|(encoding, _)| encoding)
        .filter(|&found| found != UTF_8)
}

/// Why a file whose content begins with `start` cannot be read.
pub(super) fn not_part21(start: &[u8]) -> Error {
    let text = String::from_utf8_lossy(&start[..start.len().min(2048)]).to_ascii_lowercase();
    let kind = match start {
        [] => "the file is empty",
        [b'%', b'P', b'D', b'F', ..] => "this is a PDF document",
        [b'P', b'K', 3 | 5, 4 | 6, ..] => "this is a zip archive",
        [0x1f, 0x8b, ..] => "this is a gzip archive; unpack it first",
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "this is an application's own binary format; export it as Part 21"
        }
        [0, ..] => "this is binary data or UTF-32 text",
        _ if text.starts_with("<!doctype html") || text.starts_with("<html") => {
            "this is a web page, perhaps saved in place of a download"
        }
        [b'<', ..] => "this is XML; the feature `xml` reads it, plain or zipped",
        [b'{' | b'[', ..] => "this is JSON",
        _ if text.starts_with("version https://git-lfs") => {
            "this is a Git LFS pointer; run `git lfs pull`"
        }
        _ if text.starts_with("schema ") || text.starts_with("(*") => {
            "this is an EXPRESS schema, not a model"
        }
        _ => "it does not begin with `ISO-10303-21;`",
    };
    Error::new(ErrorKind::NotPart21, format!("not a Part 21 file: {kind}"))
}

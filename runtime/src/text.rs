//! What every reader of text needs, whatever its format.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// The encoding that a byte-order mark or the zero bytes of UTF-16 show, and the length of the mark.
pub fn marked_encoding(start: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(start).or(match start {
        [1..=127, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

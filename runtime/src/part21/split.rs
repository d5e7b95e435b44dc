//! Cuts a stream into pieces that each begin with an instance, to be parsed side by side.
//!
//! A cut is a guess: `;#1=` may stand inside a string or comment. The parser of the piece before
//! then ends inside that token, and the reader starts again with the file in one piece.

use std::io::Read;

use crate::{Error, ErrorKind, Result};

pub(super) const PIECE: usize = 256 << 10;
/// No piece, and so no instance, may be longer: offsets within it have 32 bits.
const MAX_PIECE: usize = 1 << 30;

pub(super) struct Splitter<R> {
    input: R,
    piece: usize,
    rest: Vec<u8>,
    /// The number of pieces handed out.
    count: usize,
    pub finished: bool,
}

impl<R: Read> Splitter<R> {
    pub fn new(input: R, piece: usize) -> Self {
        Self { input, piece, rest: Vec::new(), count: 0, finished: false }
    }

    /// Fills `buffer` with the next piece, and returns its number.
    pub fn next(&mut self, buffer: &mut Vec<u8>) -> Result<Option<usize>> {
        if self.finished {
            return Ok(None);
        }
        self.finished = true;
        buffer.clear();
        buffer.append(&mut self.rest);
        loop {
            let searched = buffer.len();
            let wanted = self.piece.min(MAX_PIECE + 1);
            buffer.reserve(wanted.min(PIECE));
            if (&mut self.input).take(wanted as u64).read_to_end(buffer)? < wanted {
                break;
            }
            if let Some(cut) = last_cut(buffer, searched) {
                self.rest.extend_from_slice(&buffer[cut..]);
                buffer.truncate(cut);
                self.finished = false;
                break;
            }
            if buffer.len() > MAX_PIECE {
                break;
            }
        }
        if buffer.len() > MAX_PIECE {
            return Err(Error::new(
                ErrorKind::Limit,
                "an instance is longer than the limit of 1 GiB, or a string or comment is never closed",
            ));
        }
        self.count += 1;
        Ok(Some(self.count - 1))
    }
}

fn last_cut(bytes: &[u8], from: usize) -> Option<usize> {
    let starts = memchr::memrchr_iter(b';', &bytes[from..])
        .map(|at| bytes.len() - bytes[from + at + 1..].trim_ascii_start().len());
    starts.into_iter().find(|&start| begins_instance(&bytes[start..]))
}

/// Whether `bytes` begin with `#digits =`.
pub(super) fn begins_instance(bytes: &[u8]) -> bool {
    let Some(id) = bytes.strip_prefix(b"#") else { return false };
    let digits = id.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits > 0 && id[digits..].trim_ascii_start().starts_with(b"=")
}

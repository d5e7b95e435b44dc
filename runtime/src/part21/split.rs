//! Cuts a stream into pieces that each end with an instance, to be parsed side by side.
//!
//! A cut is a guess: `;#1=` may stand inside a string or comment. The parser of the piece before
//! then ends inside that token, and the reader starts again, taking one piece after another.

use std::io::Read;

use super::tokens::begins_instance;
use crate::{Error, ErrorKind, Result};

pub(super) const PIECE: usize = 256 << 10;
/// No piece, and so no instance, may be longer: offsets within it have 32 bits.
const MAX_PIECE: usize = 1 << 30;

pub(super) struct Splitter<R> {
    input: R,
    piece: usize,
    /// What was read beyond the last cut.
    rest: Vec<u8>,
    /// The number of pieces handed out.
    count: usize,
    pub finished: bool,
}

impl<R: Read> Splitter<R> {
    pub fn new(input: R, piece: usize) -> Self {
        Self { input, piece, rest: Vec::new(), count: 0, finished: false }
    }

    /// Appends the next piece to `buffer`, and returns its number.
    ///
    /// What `buffer` holds is at least doubled, so that parsing it again and again stays linear.
    pub fn append_next(&mut self, buffer: &mut Vec<u8>) -> Result<Option<usize>> {
        if self.finished {
            return Ok(None);
        }
        self.finished = true;
        let step = self.piece.max(buffer.len());
        buffer.append(&mut self.rest);
        while buffer.len() <= MAX_PIECE {
            let searched = buffer.len();
            let wanted = step.min(MAX_PIECE + 1 - searched);
            buffer.reserve(wanted.min(PIECE));
            let mut block = (&mut self.input).take(wanted as u64);
            if block.read_to_end(buffer)? < wanted {
                break;
            }
            if let Some(cut) = last_cut(buffer, searched) {
                self.rest.extend_from_slice(&buffer[cut..]);
                buffer.truncate(cut);
                self.finished = false;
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

/// The offset after the last `;` from `from` on that an instance, a comment or a print directive follows.
fn last_cut(bytes: &[u8], from: usize) -> Option<usize> {
    let mut ends = memchr::memrchr_iter(b';', &bytes[from..]).map(|at| from + at + 1);
    ends.find(|&end| match bytes[end..].trim_ascii_start() {
        [b'/', b'*', ..] | [b'\\', b'N' | b'F', b'\\', ..] => true,
        after => begins_instance(after),
    })
}

//! Models that come packed or through a pipe, and the limit on their size.

use std::io::{self, Read};

use crate::files::{Content, read_within};
use crate::{Error, ErrorKind, Result};

/// The largest model in an archive or a pipe.
pub const MAX_UNPACKED: u64 = 2 << 30;
/// Deflate makes no data smaller than this many times.
const BEST_RATIO: u64 = 1032;

/// The error for a model past [`MAX_UNPACKED`].
pub fn too_large() -> Error {
    let message =
        "the model is past the limit of 2 GiB for unzipped or piped input; pass it as a plain file";
    Error::new(ErrorKind::Limit, message)
}

/// All of a model that can be read only once.
pub fn read_whole(input: impl Read) -> Result<Vec<u8>> {
    read_within(input, MAX_UNPACKED)?.ok_or_else(too_large)
}

/// Whether `start`, the first bytes of a file, begins a gzip archive that this build can unpack.
pub fn is_gzip(start: &[u8]) -> bool {
    cfg!(feature = "gzip") && start.starts_with(&[0x1f, 0x8b])
}

/// Fails if a gzip archive of `length` bytes unpacks to more than the limit.
///
/// An archive does not state its size, so one that could be too large is unpacked once for nothing.
/// A reader would have filled the memory before it came to the limit.
pub fn check_size(archive: &mut dyn Content, length: u64) -> Result<()> {
    if length > MAX_UNPACKED / BEST_RATIO {
        archive.rewind()?;
        io::copy(&mut unpacked(archive), &mut io::sink())?;
    }
    Ok(())
}

/// Without the feature, nothing counts as a gzip archive.
#[cfg(not(feature = "gzip"))]
pub fn unpacked<R: Read>(input: R) -> impl Read {
    input
}

#[cfg(feature = "gzip")]
pub use gzip::unpacked;

#[cfg(feature = "gzip")]
mod gzip {
    use std::io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    use std::io::{self, BufRead, BufReader, Read};

    use flate2::bufread::GzDecoder;

    use super::{MAX_UNPACKED, too_large};
    use crate::{Error, ErrorKind};

    /// The content of a gzip archive, which is unpacked as it is read.
    pub fn unpacked<R: Read>(input: R) -> impl Read {
        Unpacked::new(input, MAX_UNPACKED)
    }

    struct Unpacked<R> {
        /// `None` after the last member.
        member: Option<GzDecoder<BufReader<R>>>,
        /// How many more bytes may come.
        room: u64,
    }

    impl<R: Read> Unpacked<R> {
        fn new(input: R, room: u64) -> Self {
            Self { member: Some(GzDecoder::new(BufReader::with_capacity(32 << 10, input))), room }
        }
    }

    impl<R: Read> Read for Unpacked<R> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            while let Some(member) = &mut self.member {
                let length = member.read(buffer).map_err(damaged)?;
                if length > 0 || buffer.is_empty() {
                    let room = self.room.checked_sub(length as u64);
                    self.room = room.ok_or_else(|| io::Error::other(too_large()))?;
                    return Ok(length);
                }
                if let Some(mut rest) = self.member.take().map(GzDecoder::into_inner)
                    && skip_padding(&mut rest).map_err(damaged)?
                {
                    self.member = Some(GzDecoder::new(rest));
                }
            }
            Ok(0)
        }
    }

    /// Passes the zeros that fill up a block of a tape or disk, and says whether a member follows.
    fn skip_padding(input: &mut impl BufRead) -> io::Result<bool> {
        loop {
            let bytes = input.fill_buf()?;
            match bytes.iter().take_while(|&&byte| byte == 0).count() {
                0 if bytes.first().is_none_or(|&byte| byte == 0x1f) => return Ok(!bytes.is_empty()),
                0 => return Err(io::Error::new(InvalidData, "other data follows its end")),
                zeros => input.consume(zeros),
            }
        }
    }

    fn damaged(error: io::Error) -> io::Error {
        let message = match error.kind() {
            UnexpectedEof => "the gzip archive is truncated".to_owned(),
            InvalidData | InvalidInput => format!("the gzip archive cannot be read: {error}"),
            _ => return error,
        };
        io::Error::other(Error::new(ErrorKind::NotPart21, message))
    }

    #[test]
    fn the_limit_is_exact() {
        let read = |room| {
            let packed = flate2::read::GzEncoder::new(&[b' '; 100][..], Default::default());
            let copied = io::copy(&mut Unpacked::new(packed, room), &mut io::sink());
            copied.map_err(|error| Error::from(error).kind())
        };
        assert_eq!(read(100), Ok(100));
        assert_eq!(read(99), Err(ErrorKind::Limit));
    }
}

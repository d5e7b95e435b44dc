//! A file's bytes as UTF-8 with LF line ends, a piece at a time, and the line that has been reached.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, Encoding, UTF_8, WINDOWS_1252};
use express_runtime::text::marked_encoding;
use express_runtime::{Error, ErrorKind, Result};

use crate::escape::{error_at, quoted};

const PIECE: u64 = 64 << 10;
/// One tag, comment or stretch of text is held whole.
const LONGEST_TOKEN: usize = 1 << 30;

/// The encoding in the XML declaration. One that is readable as ASCII is not UTF-16, whatever it says.
fn declared_encoding(start: &[u8]) -> Result<&'static Encoding> {
    let start = String::from_utf8_lossy(&start[..start.len().min(1024)]);
    let label = || {
        let (declaration, _) = start.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
        declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
    };
    let Some(label) = label() else { return Ok(UTF_8) };
    let unknown = || {
        let message = format!("the encoding {} is not supported", quoted(label));
        error_at(1, ErrorKind::NotPart21, message)
    };
    let encoding = Encoding::for_label_no_replacement(label.as_bytes());
    encoding.map(Encoding::output_encoding).ok_or_else(unknown)
}

pub struct Source<R> {
    input: R,
    /// `None` for UTF-8.
    decoder: Option<Decoder>,
    /// Read, but not yet decoded.
    raw: Vec<u8>,
    has_ended: bool,
    text: Vec<u8>,
    consumed: usize,
    line: u32,
    /// Where in `text` that line ends, or the length of `text`.
    line_end: usize,
    token_length: usize,
    is_after_return: bool,
    /// Where bytes first broke the encoding, and what was done about it.
    pub misread: Option<(u32, String)>,
}

impl<R: Read> Source<R> {
    pub fn new(input: R) -> Result<Self> {
        Self::with_encoding(input, None)
    }

    /// `chosen` holds over the declaration, though not over a byte-order mark.
    pub fn with_encoding(mut input: R, chosen: Option<&'static Encoding>) -> Result<Self> {
        let mut raw = Vec::new();
        (&mut input).take(PIECE).read_to_end(&mut raw)?;
        if matches!(raw[..], [0, 0, ..] | [_, _, 0, 0, ..]) {
            let message = "this is binary data or UTF-32 text; save it as UTF-8".to_owned();
            return Err(Error::new(ErrorKind::NotPart21, message));
        }
        let (encoding, mark) = match marked_encoding(&raw) {
            Some(marked) => marked,
            None => (chosen.map_or_else(|| declared_encoding(&raw), Ok)?, 0),
        };
        raw.drain(..mark);
        Ok(Self {
            input,
            decoder: (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling()),
            raw,
            has_ended: false,
            text: Vec::new(),
            consumed: 0,
            line: 1,
            line_end: 0,
            token_length: 0,
            is_after_return: false,
            misread: None,
        })
    }

    /// The line on which the next token starts.
    #[inline]
    pub fn start_token(&mut self) -> u32 {
        self.token_length = 0;
        self.count_lines();
        self.line
    }

    #[inline]
    fn count_lines(&mut self) {
        while self.line_end < self.consumed {
            self.line = self.line.saturating_add(1);
            self.find_line_end(self.line_end + 1);
        }
    }

    #[inline]
    fn find_line_end(&mut self, from: usize) {
        let rest = &self.text[from..];
        self.line_end = from + memchr::memchr(b'\n', rest).unwrap_or(rest.len());
    }

    /// Passes over the white space that is at hand, which saves a token for each indentation.
    #[inline]
    pub fn skip_blanks(&mut self) {
        self.consumed = self.text.len() - self.text[self.consumed..].trim_ascii_start().len();
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        self.count_lines();
        self.token_length += self.text.len();
        if self.token_length > LONGEST_TOKEN {
            let message = "a tag or text is longer than the limit of 1 GiB";
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        self.text.clear();
        self.consumed = 0;
        while self.text.is_empty() && !self.has_ended {
            self.has_ended = (&mut self.input).take(PIECE).read_to_end(&mut self.raw)? == 0;
            self.decode();
            self.unify_line_ends();
        }
        self.find_line_end(0);
        Ok(())
    }

    fn decode(&mut self) {
        let Some(decoder) = &mut self.decoder else { return self.decode_utf8() };
        let room = decoder.max_utf8_buffer_length(self.raw.len()).unwrap_or(0);
        let mut text = String::with_capacity(room);
        let (_, _, had_errors) = decoder.decode_to_string(&self.raw, &mut text, self.has_ended);
        if had_errors {
            let message = format!("some bytes are not {}", decoder.encoding().name());
            let before = &text.as_bytes()[..text.find('\u{fffd}').unwrap_or(0)];
            self.misread.get_or_insert((self.line.saturating_add(line_ends(before)), message));
        }
        self.raw.clear();
        self.text = text.into_bytes();
    }

    /// Bytes that are not UTF-8 are taken for Windows-1252.
    fn decode_utf8(&mut self) {
        let mut rest = self.raw.as_slice();
        loop {
            let valid;
            (valid, rest) = rest.split_at(Encoding::utf8_valid_up_to(rest));
            self.text.extend_from_slice(valid);
            let may_go_on = rest.len() < 4 && !self.has_ended;
            if rest.is_empty() || may_go_on {
                break;
            }
            if self.misread.is_none() {
                let message = "the text is not UTF-8, and was read as Windows-1252; \
                    name its encoding in the XML declaration";
                let line = self.line.saturating_add(line_ends(&self.text));
                self.misread = Some((line, message.to_owned()));
            }
            let (letter, _) = WINDOWS_1252.decode_without_bom_handling(&rest[..1]);
            self.text.extend_from_slice(letter.as_bytes());
            rest = &rest[1..];
        }
        self.raw.drain(..self.raw.len() - rest.len());
    }

    /// XML reads CRLF and a lone CR as LF.
    fn unify_line_ends(&mut self) {
        let text = &mut self.text;
        let Some(&last) = text.last() else { return };
        let mut from = usize::from(self.is_after_return && text[0] == b'\n');
        let mut to = 0;
        while let Some(offset) = memchr::memchr(b'\r', &text[from..]) {
            text.copy_within(from..from + offset, to);
            from += offset + 1;
            from += usize::from(text.get(from) == Some(&b'\n'));
            text[to + offset] = b'\n';
            to += offset + 1;
        }
        text.drain(to..from);
        self.is_after_return = last == b'\r';
    }
}

fn line_ends(text: &[u8]) -> u32 {
    memchr::memchr_iter(b'\n', text).count() as u32
}

impl<R: Read> BufRead for Source<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.text.len() {
            self.refill()?;
        }
        Ok(&self.text[self.consumed..])
    }

    #[inline]
    fn consume(&mut self, amount: usize) {
        self.consumed += amount;
    }
}

impl<R: Read> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(buffer)?;
        self.consume(amount);
        Ok(amount)
    }
}

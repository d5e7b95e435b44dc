//! The parser's lowest part: layout, names and numbers, in a text with no line breaks.

use super::scan;

/// Why a record cannot be read.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    Expected(&'static str),
    OpenString,
    TooDeep,
    IdTooLarge,
}

pub(super) type Parsed<T> = Result<T, Fault>;

pub(super) enum Numeral {
    Integer(i64),
    Real(f64),
    /// `1E5` or `.5`
    IrregularReal(f64),
}

/// Fewer digits than this are below 2⁵³, and so exact in an `f64`.
const EXACT_DIGITS: usize = 16;
const POWERS_OF_TEN: [f64; EXACT_DIGITS] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// Bytes that the caller has seen to be ASCII.
pub(super) fn ascii(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap_or_default()
}

pub(super) fn starts_with_word(bytes: &[u8], word: &str) -> bool {
    bytes.get(..word.len()).is_some_and(|found| found.eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether `bytes` begin with `#digits =`. They may still have their line breaks.
pub(super) fn begins_instance(bytes: &[u8]) -> bool {
    let Some(id) = bytes.strip_prefix(b"#") else { return false };
    let length = id.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'\n' | b'\r')).count();
    let (digits, after) = id.split_at(length);
    digits.iter().any(u8::is_ascii_digit) && after.trim_ascii_start().starts_with(b"=")
}

/// A position in a text.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    /// The offset of a comment that never closes.
    pub open_comment: Option<usize>,
}

impl<'a> Tokens<'a> {
    /// The next byte, or 0 at the end.
    #[inline(always)]
    pub fn byte(&self) -> u8 {
        self.bytes.get(self.at).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    #[inline]
    pub fn is_at_end(&self) -> bool {
        self.at == self.bytes.len()
    }

    /// The next byte after any spaces, comments and print directives.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        loop {
            match self.byte() {
                b' ' => self.at += 1,
                ..b' ' | b'/' | b'\\' => return self.skip_layout(),
                byte => return byte,
            }
        }
    }

    #[cold]
    fn skip_layout(&mut self) -> u8 {
        loop {
            match self.rest() {
                [b' ' | b'\t' | 0x0b | 0x0c, ..] => self.at += 1,
                [b'\\', b'N' | b'F', b'\\', ..] => self.at += 3,
                [b'/', b'*', comment @ ..] => match memchr::memmem::find(comment, b"*/") {
                    Some(length) => self.at += length + 4,
                    None => {
                        self.open_comment = Some(self.at);
                        self.at = self.bytes.len();
                    }
                },
                _ => return self.byte(),
            }
        }
    }

    /// Passes `byte` if it is next after any layout.
    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        if self.byte() == byte || self.peek() == byte {
            self.at += 1;
            return true;
        }
        false
    }

    #[inline(always)]
    pub fn expect(&mut self, byte: u8, what: &'static str) -> Parsed<()> {
        if self.eat(byte) { Ok(()) } else { Err(Fault::Expected(what)) }
    }

    /// Whether `(` follows the layout here, which is left unread.
    #[inline]
    pub fn opens_bracket(&self) -> bool {
        let mut ahead = *self;
        ahead.eat(b'(')
    }

    /// Whether a value may end here.
    #[inline(always)]
    pub fn is_at_delimiter(&self) -> bool {
        match self.byte() {
            b',' | b')' | ..=b' ' | b'/' | b';' => true,
            _ => matches!(self.rest(), [b'\\', b'N' | b'F', b'\\', ..]),
        }
    }

    #[inline(always)]
    pub fn take(&mut self, length: usize) -> &'a [u8] {
        let taken = &self.rest()[..length];
        self.at += length;
        taken
    }

    pub fn take_while(&mut self, keep: impl Fn(u8) -> bool) -> &'a [u8] {
        self.take(self.rest().iter().take_while(|&&byte| keep(byte)).count())
    }

    /// A standard keyword, or a user-defined one with its `!`.
    #[inline(always)]
    pub fn keyword(&mut self) -> Parsed<&'a [u8]> {
        let first = self.peek();
        if !(first.is_ascii_alphabetic() || first == b'_' || first == b'!') {
            return Err(Fault::Expected("an entity name"));
        }
        Ok(self.take(1 + scan::name_length(&self.rest()[1..])))
    }

    /// The name in `.NAME.`, from its first dot.
    #[inline(always)]
    pub fn item(&mut self) -> Option<&'a [u8]> {
        let after_dot = &self.rest()[1..];
        let (name, after) = after_dot.split_at(scan::name_length(after_dot));
        if name.is_empty() || !after.starts_with(b".") {
            return None;
        }
        self.at += name.len() + 2;
        Some(name)
    }

    /// Passes the digits here, and appends them to `number`, which may wrap.
    #[inline(always)]
    fn append_digits(&mut self, mut number: u64) -> u64 {
        let mut at = self.at;
        while let Some(digit @ b'0'..=b'9') = self.bytes.get(at) {
            number = number.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            at += 1;
        }
        self.at = at;
        number
    }

    /// The digits here as a number, or `None` if there are none or too many.
    #[inline(always)]
    fn digits(&mut self) -> Option<u64> {
        let start = self.at;
        let number = self.append_digits(0);
        match self.at - start {
            1..20 => Some(number),
            _ => ascii(&self.bytes[start..self.at]).parse().ok(),
        }
    }

    /// `#digits`
    #[inline(always)]
    pub fn id(&mut self) -> Parsed<u64> {
        self.at += 1;
        let start = self.at;
        match self.digits() {
            Some(id) => Ok(id),
            None if self.at > start => Err(Fault::IdTooLarge),
            None => Err(Fault::Expected("digits after `#`")),
        }
    }

    /// An integer or a finite real, from its sign, first digit or point.
    #[inline(always)]
    pub fn number(&mut self) -> Option<Numeral> {
        let start = self.at;
        let is_negative = self.byte() == b'-';
        self.at += usize::from(matches!(self.byte(), b'-' | b'+'));
        let first_digit = self.at;
        let whole = self.digits();
        let whole_digits = self.at - first_digit;
        match self.byte() {
            b'.' if whole_digits > 0 => {
                let magnitude = whole.and_then(|whole| self.short_fraction(whole, whole_digits));
                match magnitude {
                    Some(magnitude) if is_negative => Some(Numeral::Real(-magnitude)),
                    Some(magnitude) => Some(Numeral::Real(magnitude)),
                    None => self.any_real(start).map(Numeral::Real),
                }
            }
            b'.' | b'E' | b'e' => self.any_real(start).map(Numeral::IrregularReal),
            _ if is_negative => 0_i64.checked_sub_unsigned(whole?).map(Numeral::Integer),
            _ => i64::try_from(whole?).ok().map(Numeral::Integer),
        }
    }

    /// The rest of a real from its point, if it has few digits and no exponent. Both sides of the
    /// division are then exact, so the quotient is rounded correctly.
    #[inline(always)]
    fn short_fraction(&mut self, whole: u64, whole_digits: usize) -> Option<f64> {
        self.at += 1;
        let start = self.at;
        if self.rest().first_chunk::<8>().is_some_and(scan::are_digits) {
            return None;
        }
        let mantissa = self.append_digits(whole);
        let places = self.at - start;
        if whole_digits + places >= EXACT_DIGITS || matches!(self.byte(), b'E' | b'e') {
            return None;
        }
        Some(mantissa as i64 as f64 / POWERS_OF_TEN[places])
    }

    fn any_real(&mut self, start: usize) -> Option<f64> {
        let (real, length) = fast_float2::parse_partial::<f64, _>(&self.bytes[start..]).ok()?;
        self.at = start + length;
        Some(real).filter(|real| real.is_finite())
    }
}

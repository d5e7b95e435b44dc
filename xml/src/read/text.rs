//! Values from text. Text that is no value of its type is kept as a string, for validation to report.

use express_runtime::dictionary::Type;
use express_runtime::support::{ValueDraft, is_too_large};
use express_runtime::{Binary, Logical};

use super::aggregate::Lengths;
use super::machine::{Machine, is_blank};
use crate::escape::quoted;
use crate::shape::{Levels, Shape, Simple, length_range};

/// A text, with what its element says of it.
#[derive(Clone, Copy)]
pub struct Textual<'t> {
    pub text: &'t str,
    pub line: u32,
    pub lengths: Lengths,
    pub extra_bits: u8,
}

impl<'t> Textual<'t> {
    #[inline]
    pub fn plain(text: &'t str, line: u32) -> Self {
        Self { text, line, lengths: Lengths::default(), extra_bits: 0 }
    }
}

/// The numbers that have a decimal comma, and where the first stands.
pub struct Commas {
    pub first: String,
    pub line: u32,
    pub id: Option<u64>,
    pub count: usize,
}

fn logical(word: &str) -> Option<Logical> {
    let is = |name: &str| word.eq_ignore_ascii_case(name);
    match word {
        _ if is("true") || is("1") => Some(Logical::True),
        _ if is("false") || is("0") => Some(Logical::False),
        _ => is("unknown").then_some(Logical::Unknown),
    }
}

/// Whole bytes less `extra_bits` at the end, or Part 21's form where the number of digits is odd.
fn binary(text: &str, extra_bits: u8) -> Option<Binary> {
    let digits: String = text.split_ascii_whitespace().collect();
    let mut bits =
        Binary::from_hex(&if digits.len() % 2 == 1 { digits } else { format!("0{digits}") })?;
    bits.0.truncate(bits.0.len().checked_sub(extra_bits.into())?);
    Some(bits)
}

/// `NaN`, `-INF`, `1.#QNAN` and `nan(ind)` are what C libraries print.
fn is_not_finite(word: &str) -> bool {
    let lower = word.trim_start_matches(['+', '-']).to_ascii_lowercase();
    let name = lower.split('(').next().unwrap_or_default();
    matches!(name, "nan" | "inf" | "infinity") || name.starts_with("1.#")
}

impl Machine {
    #[inline]
    pub(super) fn read_text(&mut self, textual: &Textual<'_>, ty: &Type) -> ValueDraft {
        match Shape::of(self.schema, ty) {
            Shape::Simple(simple) => self.simple(textual, simple),
            Shape::Aggregate(aggregate) => self.spaced(textual, Levels(aggregate)),
            _ if is_blank(textual.text) => ValueDraft::UNSET,
            _ => self.draft.string(textual.text),
        }
    }

    #[inline]
    pub(super) fn simple(&mut self, textual: &Textual<'_>, simple: Simple) -> ValueDraft {
        let word = textual.text.trim_ascii();
        let value = match simple {
            Simple::String => None,
            Simple::Binary => binary(word, textual.extra_bits).map(|bits| self.draft.binary(&bits)),
            _ if word.is_empty() => Some(ValueDraft::UNSET),
            Simple::Real => self.real(word, textual.line),
            Simple::Integer | Simple::Number => match word.parse() {
                Ok(integer) => Some(self.draft.integer(integer)),
                Err(_) if is_too_large(word) => self.past_the_limit(word, textual.line),
                Err(_) => self.real(word, textual.line),
            },
            Simple::Boolean | Simple::Logical => logical(word).map(ValueDraft::logical),
            Simple::Enumeration => self.draft.enumeration(word),
        };
        value.unwrap_or_else(|| self.draft.string(textual.text))
    }

    #[inline]
    fn real(&mut self, word: &str, line: u32) -> Option<ValueDraft> {
        fast_float2::parse(word)
            .ok()
            .and_then(ValueDraft::real)
            .or_else(|| self.odd_real(word, line))
    }

    #[cold]
    fn past_the_limit(&mut self, word: &str, line: u32) -> Option<ValueDraft> {
        // In Part 21 it would be a reference.
        let word = Some(word).filter(|word| !word.starts_with('#'))?;
        self.as_token(word, "is past the limit of 64 bits; it was kept as written", line)
    }

    fn as_token(&mut self, word: &str, fault: &str, line: u32) -> Option<ValueDraft> {
        let token = self.draft.malformed(word)?;
        self.note(line, format!("{} {fault}", quoted(word)));
        Some(token)
    }

    #[cold]
    fn odd_real(&mut self, word: &str, line: u32) -> Option<ValueDraft> {
        if is_not_finite(word) {
            return self.as_token(word, "is not a finite number", line);
        }
        if is_too_large(word) {
            return self.past_the_limit(word, line);
        }
        let real = ValueDraft::real(fast_float2::parse(word.replacen(',', ".", 1)).ok()?)?;
        let id = self.current_id();
        let first = || Commas { first: word.to_owned(), line, id, count: 0 };
        self.commas.get_or_insert_with(first).count += 1;
        Some(real)
    }

    /// An aggregate with spaces between its members. Some writers give an unset one as empty.
    fn spaced(&mut self, textual: &Textual<'_>, levels: Levels) -> ValueDraft {
        if is_blank(textual.text) {
            let may_be_empty = length_range(levels.0).0 == 0;
            return if may_be_empty { self.draft.list(&[]) } else { ValueDraft::UNSET };
        }
        let Some(simple) = Shape::of(self.schema, levels.item()).simple() else {
            return self.draft.string(textual.text);
        };
        let first = self.members.len();
        for word in textual.text.split_ascii_whitespace() {
            let member = self.simple(&Textual::plain(word, textual.line), simple);
            self.members.push(member);
        }
        let list = match levels.depth() {
            1 => self.draft.list(&self.members[first..]),
            _ => self.in_rows(first, levels, textual.lengths, textual.line),
        };
        self.members.truncate(first);
        list
    }
}

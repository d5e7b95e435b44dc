//! What a name or a value must be: a simple value, or a restriction of XML Schema.

use std::cmp::Ordering;

use super::datum::Datum;
use super::pattern::Pattern;

/// Two reals are equal if they differ by at most this, plus this share of the required one.
const TOLERANCE: f64 = 1e-6;

/// A value meets it if it is one of the options, matches one of the patterns, and keeps every
/// limit. An empty list asks for nothing.
#[derive(Debug, Default)]
pub(super) struct Constraint {
    pub offset: usize,
    pub options: Vec<Literal>,
    pub patterns: Vec<Pattern>,
    pub limits: Vec<Limit>,
    /// The positions of the options, in the order of their texts.
    sorted: Vec<usize>,
}

/// A value as an IDS writes it. The model's value decides how it is read.
#[derive(Debug)]
pub(super) struct Literal {
    pub offset: usize,
    pub text: String,
    pub integer: Option<i64>,
    pub real: Option<f64>,
    pub boolean: Option<bool>,
}

#[derive(Debug)]
pub(super) enum Limit {
    /// On a number, or on a date or time.
    Bound(Comparison, Literal),
    Length(Comparison, usize),
    TotalDigits(usize),
    FractionDigits(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Comparison {
    Exactly,
    AtLeast,
    AtMost,
    MoreThan,
    LessThan,
}

impl Comparison {
    fn allows(self, ordering: Ordering) -> bool {
        match self {
            Self::Exactly => ordering.is_eq(),
            Self::AtLeast => ordering.is_ge(),
            Self::AtMost => ordering.is_le(),
            Self::MoreThan => ordering.is_gt(),
            Self::LessThan => ordering.is_lt(),
        }
    }
}

impl Literal {
    pub fn new(offset: usize, text: &str) -> Self {
        let bare = text.trim();
        let boolean = match bare {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        };
        let real = bare.parse().ok().filter(|real: &f64| !real.is_nan());
        Self { offset, text: text.to_owned(), integer: bare.parse().ok(), real, boolean }
    }

    fn equals(&self, datum: Datum<'_>) -> bool {
        match datum {
            Datum::Text(text) => self.text == text,
            Datum::Integer(integer) => self.integer == Some(integer),
            Datum::Real(real) => self.real.is_some_and(|wanted| is_near(real, wanted)),
            Datum::Boolean(boolean) => self.boolean == Some(boolean),
            Datum::Blank | Datum::Opaque => false,
        }
    }

    /// How `datum` compares with this bound. Dates and times sort as their texts do.
    fn order_of(&self, datum: Datum<'_>) -> Option<Ordering> {
        match (datum, self.real) {
            (Datum::Integer(integer), Some(bound)) => (integer as f64).partial_cmp(&bound),
            (Datum::Real(real), Some(bound)) => real.partial_cmp(&bound),
            (Datum::Text(text), None) if is_date_or_time(text) => Some(text.cmp(&self.text)),
            _ => None,
        }
    }
}

/// Whether `text` begins as `2024-01-31` or `12:00:00` does.
pub(super) fn is_date_or_time(text: &str) -> bool {
    let fits = |(wanted, byte): (u8, u8)| byte == wanted || wanted == b'0' && byte.is_ascii_digit();
    let begins_as =
        |form: &str| text.len() >= form.len() && form.bytes().zip(text.bytes()).all(fits);
    begins_as("0000-00-00") || begins_as("00:00:00")
}

fn is_near(real: f64, wanted: f64) -> bool {
    // The ends of the range count, though the nearest f64 may lie just outside them.
    let rounding = 4.0 * f64::EPSILON * (wanted.abs() + TOLERANCE);
    wanted.is_finite() && (real - wanted).abs() <= (wanted.abs() + 1.0) * TOLERANCE + rounding
}

/// How many digits a number has before and after its point.
fn digits(datum: Datum<'_>) -> Option<(usize, usize)> {
    let text = match datum {
        Datum::Integer(integer) => integer.unsigned_abs().to_string(),
        Datum::Real(real) => real.abs().to_string(),
        _ => return None,
    };
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    Some((whole.trim_start_matches('0').len(), fraction.len()))
}

impl Limit {
    fn allows(&self, datum: Datum<'_>) -> bool {
        match (self, datum) {
            (Self::Bound(comparison, bound), _) => {
                bound.order_of(datum).is_some_and(|ordering| comparison.allows(ordering))
            }
            (Self::Length(comparison, length), Datum::Text(text)) => {
                comparison.allows(text.chars().count().cmp(length))
            }
            (Self::Length(..), _) => false,
            (Self::TotalDigits(most), _) => digits(datum).is_some_and(|it| it.0 + it.1 <= *most),
            (Self::FractionDigits(most), _) => digits(datum).is_some_and(|it| it.1 <= *most),
        }
    }
}

impl Constraint {
    pub fn new(
        offset: usize,
        options: Vec<Literal>,
        patterns: Vec<Pattern>,
        limits: Vec<Limit>,
    ) -> Self {
        let mut sorted: Vec<usize> = (0..options.len()).collect();
        sorted.sort_by_key(|&at| &options[at].text);
        Self { offset, options, patterns, limits, sorted }
    }

    pub fn simple(offset: usize, text: &str) -> Self {
        Self::new(offset, vec![Literal::new(offset, text)], Vec::new(), Vec::new())
    }

    /// The one text that meets it, if it is that simple.
    pub fn only(&self) -> Option<&str> {
        match (&self.options[..], &self.patterns[..], &self.limits[..]) {
            ([only], [], []) => Some(&only.text),
            _ => None,
        }
    }

    #[inline]
    pub fn allows_text(&self, text: &str) -> bool {
        self.only().map_or_else(|| self.allows(Datum::Text(text)), |only| only == text)
    }

    pub fn allows(&self, datum: Datum<'_>) -> bool {
        let matches = |pattern: &Pattern| matches!(datum, Datum::Text(it) if pattern.matches(it));
        !matches!(datum, Datum::Blank | Datum::Opaque)
            && (self.options.is_empty() || self.has_option(datum))
            && (self.patterns.is_empty() || self.patterns.iter().any(matches))
            && self.limits.iter().all(|limit| limit.allows(datum))
    }

    fn has_option(&self, datum: Datum<'_>) -> bool {
        match datum {
            Datum::Text(text) => {
                self.sorted.binary_search_by_key(&text, |&at| &self.options[at].text).is_ok()
            }
            _ => self.options.iter().any(|option| option.equals(datum)),
        }
    }
}

//! After a record that cannot be read: why not, and where to go on.

use super::lines::Unfolded;
use super::tokens::{Fault, begins_instance, starts_with_word};
use crate::store::MAX_NESTING;
use crate::store::syntax::is_verbatim_byte;

/// How a record failed. Positions are offsets.
pub(super) struct Failure {
    pub fault: Fault,
    pub record: usize,
    /// How far the parser came.
    pub reached: usize,
    /// A string that ran over a line end. It has probably lost its quote, and swallowed good records.
    pub suspect_string: Option<usize>,
    /// How far earlier failures came. Nothing before it is read again, which keeps recovery linear.
    pub floor: usize,
}

impl Failure {
    /// The first offset after the failure where a record or section mark seems to begin.
    pub fn next_record(&self, text: &Unfolded, in_data: bool) -> usize {
        let words: &[&str] = match in_data {
            true => &["ENDSEC", "END-ISO"],
            false => &["ENDSEC", "END-ISO", "DATA", "HEADER", "FILE_"],
        };
        let begins_record = |&at: &usize| {
            let rest = &text.bytes[at..];
            (begins_instance(rest) || words.iter().any(|word| starts_with_word(rest, word)))
                && follows_boundary(text, at)
        };
        let rewound = self.suspect_string.unwrap_or_else(|| self.last_word(text));
        let from = if rewound >= self.floor { rewound } else { self.reached };
        (from.max(self.record + 1)..text.bytes.len())
            .find(begins_record)
            .unwrap_or(text.bytes.len())
    }

    /// The start of the last word read. If the record's line was cut off, that word has run on into
    /// the next record.
    fn last_word(&self, text: &Unfolded) -> usize {
        let read = text.bytes[self.record..self.reached].trim_ascii_end();
        self.record + read.iter().rposition(|&byte| !is_verbatim_byte(byte)).map_or(0, |at| at + 1)
    }

    /// The line and the cause, given that reading goes on at `resumed`.
    pub fn describe(&self, text: &Unfolded, resumed: usize) -> (u32, String) {
        let record_line = text.line_at(self.record);
        if self.reached == text.bytes.len() && resumed == self.reached {
            let cause = "the file ends in the middle of this record; it is truncated";
            return (record_line, cause.to_owned());
        }
        if resumed < self.reached {
            return match self.suspect_string {
                Some(string) => {
                    (text.line_before(string), "a string is not closed on this line".to_owned())
                }
                None => (text.line_before(resumed), "the record breaks off here".to_owned()),
            };
        }
        let cause = match self.fault {
            Fault::OpenString => return (record_line, "a string is never closed".to_owned()),
            Fault::TooDeep => format!("values are nested deeper than the limit of {MAX_NESTING}"),
            Fault::IdTooLarge => "an id is past the limit of 64 bits".to_owned(),
            Fault::Expected(_) if text.bytes[..self.reached].ends_with(b"'") => {
                "text follows the end of a string; a quote is missing, or an apostrophe is not doubled"
                    .to_owned()
            }
            Fault::Expected(what) => {
                let found = text.bytes.get(self.reached).unwrap_or(&0).escape_ascii().to_string();
                format!("expected {what}, found `{}`", found.replace("\\'", "'"))
            }
        };
        (text.line_at(self.reached), cause)
    }
}

/// Whether only spaces lie between `at` and the start of its line, a `;` or the end of a comment.
fn follows_boundary(text: &Unfolded, at: usize) -> bool {
    let before = text.bytes[..at].trim_ascii_end();
    matches!(before.last(), Some(b';' | b'/')) || text.line_before(before.len()) != text.line_at(at)
}

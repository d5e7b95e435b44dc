//! Prepares text for the grammar, keeping every byte at its offset.

use crate::ast::Span;

/// The reserved words, less the names of built-in functions and procedures.
#[rustfmt::skip]
const RESERVED: [&str; 92] = [
    "ABSTRACT", "AGGREGATE", "ALIAS", "AND", "ANDOR", "ARRAY", "AS", "BAG", "BASED_ON", "BEGIN",
    "BINARY", "BOOLEAN", "BY", "CASE", "CONSTANT", "CONST_E", "DERIVE", "DIV", "ELSE", "END",
    "END_ALIAS", "END_CASE", "END_CONSTANT", "END_ENTITY", "END_FUNCTION", "END_IF", "END_LOCAL",
    "END_PROCEDURE", "END_REPEAT", "END_RULE", "END_SCHEMA", "END_SUBTYPE_CONSTRAINT", "END_TYPE",
    "ENTITY", "ENUMERATION", "ESCAPE", "EXTENSIBLE", "FALSE", "FIXED", "FOR", "FROM", "FUNCTION",
    "GENERIC", "GENERIC_ENTITY", "IF", "IN", "INTEGER", "INVERSE", "LIKE", "LIST", "LOCAL",
    "LOGICAL", "MOD", "NOT", "NUMBER", "OF", "ONEOF", "OPTIONAL", "OR", "OTHERWISE", "PI",
    "PROCEDURE", "QUERY", "REAL", "REFERENCE", "RENAMED", "REPEAT", "RETURN", "RULE", "SCHEMA",
    "SELECT", "SELF", "SET", "SKIP", "STRING", "SUBTYPE", "SUBTYPE_CONSTRAINT", "SUPERTYPE",
    "THEN", "TO", "TOTAL_OVER", "TRUE", "TYPE", "UNIQUE", "UNKNOWN", "UNTIL", "USE", "VAR",
    "WHERE", "WHILE", "WITH", "XOR",
];

/// A word, bracket or semicolon.
#[derive(Clone, Copy)]
pub(crate) struct Token {
    pub span: Span,
    /// The reserved word or the mark; empty for an identifier.
    pub text: &'static str,
    /// Whether `:` or `,` stands between the token before and this one.
    pub after_mark: bool,
}

pub(crate) struct Scanned {
    /// The text with remarks blanked, reserved words in upper case and identifiers in lower case.
    pub text: String,
    pub tokens: Vec<Token>,
    /// The remarks, with their marks.
    pub remarks: Vec<Span>,
    /// The strings, with their quotes.
    pub strings: Vec<Span>,
    /// Where a remark opens that never closes.
    pub open_remark: Option<usize>,
}

pub(crate) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub(crate) fn reserved(word: &[u8]) -> Option<&'static str> {
    let upper = || word.iter().map(u8::to_ascii_uppercase);
    RESERVED.binary_search_by(|known| known.bytes().cmp(upper())).ok().map(|at| RESERVED[at])
}

pub(crate) fn scan(text: &str) -> Scanned {
    let mut bytes = text.as_bytes().to_vec();
    let (mut tokens, mut open_remark, mut at) = (Vec::new(), None, 0);
    let (mut remarks, mut strings, mut after_mark) = (Vec::new(), Vec::new(), false);
    while at < bytes.len() {
        let start = at;
        let rest = &text.as_bytes()[at..];
        let length_while = |keep: fn(u8) -> bool| rest.iter().take_while(|&&b| keep(b)).count();
        let mut token = None;
        at += match rest {
            [b'(', b'*', ..] => {
                let length = remark_length(rest).unwrap_or_else(|| {
                    open_remark = Some(start);
                    rest.len()
                });
                remarks.push(Span { start, end: start + length });
                blank(&mut bytes[start..start + length])
            }
            [b'-', b'-', ..] => {
                let length = length_while(|byte| !matches!(byte, b'\n' | b'\x0c'));
                remarks.push(Span { start, end: start + length });
                blank(&mut bytes[start..start + length])
            }
            [quote @ (b'\'' | b'"'), inside @ ..] => {
                let length = string_length(*quote, inside);
                strings.push(Span { start, end: start + length });
                length
            }
            [b'0'..=b'9', ..] => number_length(rest),
            [first, ..] if first.is_ascii_alphabetic() => {
                let length = length_while(is_word_byte);
                let word = &mut bytes[start..start + length];
                let known = reserved(word);
                match known {
                    Some(_) => word.make_ascii_uppercase(),
                    None => word.make_ascii_lowercase(),
                }
                token = Some(known.unwrap_or(""));
                length
            }
            // A no-break space or a stray byte-order mark, as pasted text holds them.
            [0xc2, 0xa0, ..] => blank(&mut bytes[start..start + 2]),
            [0xef, 0xbb, 0xbf, ..] => blank(&mut bytes[start..start + 3]),
            [0x1a] => blank(&mut bytes[start..]),
            _ => {
                after_mark |= matches!(rest[0], b':' | b',');
                token = match rest[0] {
                    b'(' | b'[' | b'{' => Some("("),
                    b')' | b']' | b'}' => Some(")"),
                    b';' => Some(";"),
                    _ => None,
                };
                1
            }
        };
        if let Some(text) = token {
            tokens.push(Token { span: Span { start, end: at }, text, after_mark });
            after_mark = false;
        }
    }
    let text = String::from_utf8(bytes).expect("only whole characters are replaced");
    Scanned { text, tokens, remarks, strings, open_remark }
}

fn blank(bytes: &mut [u8]) -> usize {
    bytes.fill(b' ');
    bytes.len()
}

fn remark_length(text: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        match text.get(at..at + 2)? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" if depth == 1 => return Some(at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

/// A string may run over lines, but one that reaches a line starting with `END_` has lost its
/// closing quote: ending it there keeps the rest of the file readable.
fn string_length(quote: u8, inside: &[u8]) -> usize {
    let mut line_start = false;
    for (at, &byte) in inside.iter().enumerate() {
        if byte == quote {
            return at + 2;
        }
        if line_start && inside.get(at..at + 4).is_some_and(|w| w.eq_ignore_ascii_case(b"END_")) {
            return at + 1;
        }
        line_start = byte == b'\n' || (line_start && byte.is_ascii_whitespace());
    }
    inside.len() + 1
}

fn number_length(text: &[u8]) -> usize {
    let digits =
        |from: usize| from + text[from..].iter().take_while(|b| b.is_ascii_digit()).count();
    let whole = digits(0);
    if text.get(whole) != Some(&b'.') {
        return whole;
    }
    let fraction = digits(whole + 1);
    match &text[fraction..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(fraction + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(fraction + 2),
        _ => fraction,
    }
}

#[test]
fn reserved_words_are_sorted() {
    assert!(RESERVED.is_sorted());
}

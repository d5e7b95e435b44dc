//! What Part 21 can write, and therefore what a store may hold.

/// Lists and typed values may nest this deep, the record's own brackets included.
pub(crate) const MAX_NESTING: usize = 64;

#[inline]
pub(crate) fn is_name_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

/// Whether `name` can stand as an entity, type or item name.
pub(crate) fn is_keyword(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit()) && name.bytes().all(is_name_byte)
}

/// Whether a byte can be part of a token that is no Part 21 value.
pub(crate) fn is_verbatim_byte(byte: u8) -> bool {
    byte.is_ascii_graphic() && !b",()';=\"/".contains(&byte)
}

/// The length of the token that `bytes` begin with, where that is no Part 21 value.
///
/// It ends at a delimiter, but takes in the brackets of `-nan(ind)` and `NaN(0x7ff8)`, as C
/// libraries print them, and the point that some writers add to every real.
pub(crate) fn verbatim_length(bytes: &[u8]) -> usize {
    let is_plain = |byte: &&u8| is_verbatim_byte(**byte);
    let plain_from = |start: usize| start + bytes[start..].iter().take_while(is_plain).count();
    let (word, after) = bytes.split_at(plain_from(0));
    match nan_payload_length(word, after) {
        0 => word.len(),
        payload => plain_from(word.len() + payload),
    }
}

/// The length of the brackets that `after` begins with, if `word` is a name for NaN; otherwise 0.
pub(crate) fn nan_payload_length(word: &[u8], after: &[u8]) -> usize {
    let name = &word[word.iter().take_while(|byte| b"+-".contains(byte)).count()..];
    let names = ["nan", "qnan", "snan", "nanq", "nans"];
    let is_nan = names.iter().any(|nan| name.eq_ignore_ascii_case(nan.as_bytes()));
    let Some(payload) = after.strip_prefix(b"(").filter(|_| is_nan) else { return 0 };
    let length = payload.iter().take_while(|&&byte| is_name_byte(byte)).count();
    if payload[length..].starts_with(b")") { length + 2 } else { 0 }
}

/// Whether `token`, written as it is, would stay one value.
pub(crate) fn is_lone_token(token: &str) -> bool {
    match token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(content) => content.bytes().all(is_in_binary),
        None => !token.is_empty() && verbatim_length(token.as_bytes()) == token.len(),
    }
}

/// Whether `byte` can stand between the quotes of a binary, even of a malformed one.
pub(crate) fn is_in_binary(byte: u8) -> bool {
    matches!(byte, b' '..=b'~') && !b"\";".contains(&byte)
}

/// Whether the reason that `token` could not be read as a number or an id is its size.
pub fn is_too_large(token: &str) -> bool {
    let digits = token.trim_start_matches(['#', '+', '-']);
    if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return token.len() > 18;
    }
    !digits.starts_with(char::is_alphabetic) && token.parse::<f64>().is_ok_and(f64::is_infinite)
}

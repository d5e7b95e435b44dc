//! Finds EXPRESS declarations among the prose, tables and XML of a documentation page.

use crate::ast::Span;
use crate::scan::{self, is_word_byte};

const KINDS: [&str; 7] =
    ["ENTITY", "TYPE", "FUNCTION", "PROCEDURE", "RULE", "SUBTYPE_CONSTRAINT", "CONSTANT"];

/// A text is a page unless it is named or begins as a schema file does.
pub(crate) fn is_page(extension: &str, text: &str) -> bool {
    if matches!(extension, "exp" | "express") {
        return false;
    }
    let scanned = scan::scan(text);
    let opens_with_schema = scanned.text.trim_start().starts_with("SCHEMA");
    !(opens_with_schema && scanned.tokens.get(2).is_some_and(|token| token.text == ";"))
}

/// A keyword followed by a name, which may turn out to begin a block.
struct Head {
    start: usize,
    /// What follows the name is what the grammar wants there.
    well_formed: bool,
    /// It is in capitals and begins its line.
    prominent: bool,
}

/// The outermost `KIND … END_KIND;` blocks, in order.
pub(crate) fn blocks(text: &str) -> Vec<Span> {
    let mut heads: [Vec<Head>; KINDS.len()] = Default::default();
    let mut blocks: Vec<Span> = Vec::new();
    let mut unclosed: Vec<usize> = Vec::new();
    for (start, word) in words(text) {
        let rest = &text[start + word.len()..];
        let kind_of = |word: &str| KINDS.iter().position(|kind| kind.eq_ignore_ascii_case(word));
        let closes = word
            .get(..4)
            .filter(|end| end.eq_ignore_ascii_case("END_"))
            .and_then(|_| kind_of(&word[4..]));
        if let Some(kind) = kind_of(word) {
            let before = text[..start].trim_end_matches([' ', '\t']);
            let prominent =
                word == KINDS[kind] && (before.is_empty() || before.ends_with(['\n', '\x0c']));
            if let Some(well_formed) =
                reads_as_head(KINDS[kind], rest).filter(|&well| well || prominent)
            {
                heads[kind].push(Head { start, well_formed, prominent });
            }
        } else if let Some(kind) = closes {
            let after = rest.trim_start();
            let end = text.len() - after.strip_prefix(';').unwrap_or(rest).len();
            // An end with no beginning goes to the parser, so that a misspelt block is not passed over.
            let before = text[..start].trim_end_matches([' ', '\t']);
            if heads[kind].is_empty()
                && word.ends_with(KINDS[kind])
                && after.starts_with(';')
                && before.ends_with(['\n', '\x0c', ';'])
            {
                blocks.push(Span { start, end });
            }
            let Some(head) = opener(&mut heads[kind], KINDS[kind], after.starts_with(';')) else {
                continue;
            };
            blocks.truncate(blocks.partition_point(|block| block.start < head));
            if blocks.last().is_none_or(|last| last.end <= head) {
                blocks.push(Span { start: head, end });
            }
        }
    }
    // A block that was cut off is handed to the parser, which says what it lacks.
    let clear = heads.iter().flatten().filter(|head| head.well_formed && head.prominent);
    unclosed.extend(clear.map(|head| head.start));
    unclosed.sort_unstable();
    let mut cut = Vec::new();
    for (at, &start) in unclosed.iter().enumerate() {
        let next = blocks.partition_point(|block| block.start < start);
        if next == 0 || blocks[next - 1].end <= start {
            let end = blocks.get(next).map_or(text.len(), |block| block.start);
            cut.push(Span {
                start,
                end: unclosed.get(at + 1).map_or(end, |&later| later.min(end)),
            });
        }
    }
    blocks.append(&mut cut);
    blocks.sort();
    blocks
}

/// Takes the head that an `END_` keyword closes.
fn opener(heads: &mut Vec<Head>, kind: &str, has_semicolon: bool) -> Option<usize> {
    let malformed = heads.iter().rev().take_while(|head| !head.well_formed).count();
    // Older pages draw the inheritance chain as several bare `ENTITY name` lines under one end.
    if malformed > 1 && kind == "ENTITY" {
        heads.truncate(heads.len() - malformed);
        return None;
    }
    let head = heads.pop()?;
    (has_semicolon || head.prominent).then_some(head.start)
}

/// `None` unless a name follows; then whether the text goes on as a declaration of `kind` does.
fn reads_as_head(kind: &str, rest: &str) -> Option<bool> {
    let ahead = scan::scan(&rest[..rest.floor_char_boundary(400)]).text;
    let name = ahead.trim_start();
    if !name.starts_with(|first: char| first.is_ascii_lowercase()) {
        return None;
    }
    let next =
        name.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_').trim_start();
    let starts: &[&str] = match kind {
        "ENTITY" => &[";", "SUBTYPE", "SUPERTYPE", "ABSTRACT"],
        "TYPE" => &["="],
        "FUNCTION" => &["(", ":"],
        "PROCEDURE" => &["(", ";"],
        "CONSTANT" => &[":"],
        _ => &["FOR"],
    };
    Some(starts.iter().any(|start| next.starts_with(start)))
}

fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let runs = text.as_bytes().chunk_by(|&a, &b| is_word_byte(a) == is_word_byte(b));
    let placed = runs.scan(0, |at, run| Some((std::mem::replace(at, *at + run.len()), run)));
    placed
        .filter(|(_, run)| is_word_byte(run[0]))
        .map(|(start, run)| (start, &text[start..start + run.len()]))
}

//! The text of remarks, and which of them describe nothing.

use crate::scan::is_word_byte;

/// What a licence, or the stamp of a version control system, has in it.
#[rustfmt::skip]
const LEGAL_WORDS: [&str; 21] = [
    "©", "all rights reserved", "spdx-license-identifier", "licensed under", "licensed to",
    "released under", "distributed under", "licence:", "license:", "see licence", "see license",
    "mit license", "apache license", "bsd license", "public license", "creative commons",
    "public domain", "permission is hereby granted", "\"as is\"", "without warranty", "$id:",
];

/// What a remark may be in place of a description, where it stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubts {
    None,
    /// A banner, old code, or a note of work to do.
    Banner,
    BannerOrLicence,
}

/// The characters that people draw lines with.
const STROKES: [char; 8] = ['=', '-', '*', '#', '_', '~', '+', '/'];

/// The tag at the start of a remark, and what else is between its marks.
pub(super) fn split_tag(remark: &str) -> (Option<&str>, &str) {
    let inside = match remark.split_at(2) {
        ("--", rest) => rest.strip_prefix("- ").unwrap_or(rest),
        (_, rest) => rest.strip_suffix("*)").unwrap_or(rest),
    };
    let is_path = |tag: &str| {
        tag.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && tag.bytes().all(|byte| is_word_byte(byte) || b".:".contains(&byte))
    };
    let quoted = inside.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    quoted.filter(|(tag, _)| is_path(tag)).map_or((None, inside), |(tag, rest)| (Some(tag), rest))
}

fn lines<'t>(remarks: &[&'t str]) -> Vec<&'t str> {
    remarks.iter().flat_map(|it| split_tag(it).1.split('\n')).map(str::trim).collect()
}

fn joined<'t>(lines: impl Iterator<Item = &'t str>) -> String {
    lines.collect::<Vec<_>>().join("\n").trim().to_owned()
}

/// The text of a remark with a tag, and of those that go on with it.
pub(super) fn of_tagged(remarks: &[&str]) -> String {
    joined(lines(remarks).into_iter())
}

/// Whether it is only drawn, as `=====` is.
fn is_stroke(line: &str) -> bool {
    line.len() >= 2 && line.chars().all(|it| STROKES.contains(&it) || it == ' ')
}

/// Whether it begins as `=== Types ===` does.
fn has_strokes(line: &str) -> bool {
    STROKES.iter().any(|&stroke| line.len() - line.trim_start_matches(stroke).len() >= 3)
}

/// `line` without the strokes around it, which a space sets apart from the words.
fn without_frame<'t>(line: &'t str, strokes: &[char]) -> &'t str {
    let is_frame = |word: &str| word.chars().all(|it| strokes.contains(&it));
    let (first, rest) = line.split_once(' ').unwrap_or((line, ""));
    let line = if is_frame(first) && first != "-" { rest.trim_start() } else { line };
    line.rsplit_once(' ')
        .filter(|(_, last)| is_frame(last))
        .map_or(line, |(rest, _)| rest.trim_end())
}

fn ends_sentence(text: &str) -> bool {
    text.ends_with(['.', '!', '?', '。'])
}

pub(super) fn is_sentence(remarks: &[&str]) -> bool {
    of_untagged(remarks, Doubts::Banner).is_some_and(|text| ends_sentence(&text))
}

fn is_legal(remark: &str) -> bool {
    let text = remark.to_lowercase();
    let has_year_after = |mark| {
        text.split(mark)
            .skip(1)
            .any(|rest| rest.trim_start().starts_with(|it: char| it.is_ascii_digit()))
    };
    LEGAL_WORDS.iter().any(|words| text.contains(words))
        || ["copyright", "(c)"].into_iter().any(has_year_after)
        || text.lines().any(|line| {
            line.trim_start_matches(|it: char| !it.is_alphabetic()).starts_with("copyright")
        })
}

fn is_leftover(text: &str) -> bool {
    let code = text.split("--").next().unwrap_or_default().trim_end();
    let is_code =
        code.ends_with(';') && [" : ", ":=", "END_"].iter().any(|mark| code.contains(mark));
    is_code || ["TODO", "FIXME"].iter().any(|mark| text.starts_with(mark))
}

/// The text of remarks that count as one, unless `doubts` prove true.
pub(super) fn of_untagged(remarks: &[&str], doubts: Doubts) -> Option<String> {
    let is_kept = |it: &&str| doubts != Doubts::BannerOrLicence || !is_legal(it);
    let kept: Vec<&str> = remarks.iter().copied().filter(is_kept).collect();
    // A tail remark is only one line of what it says.
    if kept.len() < remarks.len() && remarks[0].starts_with("--") {
        return None;
    }
    let mut lines = lines(&kept);
    lines.drain(..lines.iter().take_while(|line| line.is_empty()).count());
    // A description may follow a banner at once.
    let banner = lines.iter().rposition(|line| is_stroke(line)).filter(|_| is_stroke(lines[0]));
    let banner = banner.filter(|&last| lines[last + 1..].iter().any(|line| !line.is_empty()));
    lines.drain(..banner.map_or(0, |last| last + 1));
    let is_framed = lines.first().is_some_and(|line| is_stroke(line) || has_strokes(line));
    let later = || lines.iter().skip(1).filter(|line| !line.is_empty());
    let has_margin = later().all(|line| line.starts_with('*'))
        && kept.iter().any(|it| it.starts_with("(**") || it.starts_with("(*") && it.contains('\n'));
    let words = lines.iter().filter(|line| !is_stroke(line));
    let strokes: &[char] = match (is_framed, has_margin) {
        (true, _) => &STROKES,
        (false, true) => &['*'],
        (false, false) => &[],
    };
    let text = joined(words.map(|line| without_frame(line, strokes)));
    let is_other =
        doubts != Doubts::None && (is_leftover(&text) || is_framed && !ends_sentence(&text));
    Some(text).filter(|text| !text.is_empty() && !is_other)
}

/// Whether they only repeat a declaration's `name`, or name such things as a schema.
pub(super) fn only_names(remarks: &[&str], name: &str) -> bool {
    let is_name = |word: &str| {
        word.contains(|it: char| it == '_' || it.is_ascii_digit())
            || word.eq_ignore_ascii_case(name)
            || crate::scan::reserved(word.as_bytes()).is_some()
    };
    lines(remarks).iter().flat_map(|line| line.split_whitespace()).all(is_name)
}

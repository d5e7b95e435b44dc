//! Two texts in two columns, with the words that differ marked.

use std::ops::Range;
use std::time::{Duration, Instant};

use serde::Serialize;
use similar::{Algorithm, DiffOp, DiffTag, capture_diff_slices_deadline};

/// The characters in a column of text.
const WIDTH: usize = 56;
/// Equal lines are shown this far from a difference.
const CONTEXT: usize = 2;
/// After this long, more is marked than differs.
const PATIENCE: Duration = Duration::from_secs(1);

/// A word, a string, a sign or a space.
#[derive(Clone, Serialize)]
pub(super) struct Token<'t> {
    text: &'t str,
    marked: bool,
}

type Line<'t> = Vec<Token<'t>>;

#[derive(Serialize)]
pub(super) struct Row<'t> {
    old: Line<'t>,
    new: Line<'t>,
}

#[derive(Serialize)]
pub(super) struct SideBySide<'t>(Vec<Row<'t>>);

fn tokens(mut line: &str) -> Line<'_> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    while let Some(first) = line.chars().next() {
        let length = match first {
            '\'' => line[1..].find('\'').map(|end| end + 2),
            _ if is_word(first) => line.find(|c| !is_word(c)),
            _ => Some(first.len_utf8()),
        };
        let (text, rest) = line.split_at(length.unwrap_or(line.len()));
        tokens.push(Token { text, marked: false });
        line = rest;
    }
    tokens
}

impl Token<'_> {
    fn is_space(&self) -> bool {
        self.text == " "
    }

    /// What it is compared by. Letter case counts only in a string, and there not in a type's
    /// name, whose schema does not count either.
    fn key(&self) -> String {
        let Some(string) = self.text.strip_prefix('\'') else {
            return self.text.to_ascii_lowercase();
        };
        match string.split_once('.') {
            Some((schema, name))
                if schema.starts_with(char::is_alphabetic) && !string.contains(' ') =>
            {
                format!("'.{}", name.to_ascii_lowercase())
            }
            _ => self.text.to_owned(),
        }
    }
}

fn edits(old: &[String], new: &[String]) -> Vec<DiffOp> {
    let deadline = express_runtime::clock::EXISTS.then(|| Instant::now() + PATIENCE);
    capture_diff_slices_deadline(Algorithm::Myers, old, new, deadline)
}

fn line_key(line: &Line<'_>) -> String {
    line.iter().filter(|token| !token.is_space()).map(|token| token.key() + " ").collect()
}

fn words<'l, 't>(lines: &'l mut [Line<'t>]) -> Vec<&'l mut Token<'t>> {
    lines.iter_mut().flatten().filter(|token| !token.is_space()).collect()
}

/// Marks the words that only one side has.
fn mark<'t>(old: &mut [Line<'t>], new: &mut [Line<'t>]) {
    let mut old = words(old);
    let mut new = words(new);
    let old_keys: Vec<String> = old.iter().map(|token| token.key()).collect();
    let new_keys: Vec<String> = new.iter().map(|token| token.key()).collect();
    for edit in edits(&old_keys, &new_keys).iter().filter(|edit| edit.tag() != DiffTag::Equal) {
        for token in old[edit.old_range()].iter_mut().chain(&mut new[edit.new_range()]) {
            token.marked = true;
        }
    }
}

/// The part of a run of `length` equal lines that is far from any difference.
fn hidden(length: usize, is_first: bool, is_last: bool) -> Range<usize> {
    let start = if is_first { 1 } else { CONTEXT };
    let end = length.saturating_sub(if is_last { 0 } else { CONTEXT });
    if end > start + 1 && !(is_first && is_last) { start..end } else { 0..0 }
}

impl<'t> SideBySide<'t> {
    pub fn new(old: &'t str, new: &'t str) -> Self {
        let mut old: Vec<Line<'t>> = old.lines().map(tokens).collect();
        let mut new: Vec<Line<'t>> = new.lines().map(tokens).collect();
        let old_keys: Vec<String> = old.iter().map(line_key).collect();
        let new_keys: Vec<String> = new.iter().map(line_key).collect();
        let edits = edits(&old_keys, &new_keys);
        let mut rows = Vec::new();
        for (at, edit) in edits.iter().enumerate() {
            let old = &mut old[edit.old_range()];
            let new = &mut new[edit.new_range()];
            let mut gap = 0..0;
            if edit.tag() == DiffTag::Equal {
                gap = hidden(old.len(), at == 0, at + 1 == edits.len());
            } else {
                mark(old, new);
            }
            for line in 0..old.len().max(new.len()) {
                let of = |lines: &[Line<'t>]| lines.get(line).cloned().unwrap_or_default();
                if !gap.contains(&line) {
                    rows.push(Row { old: of(old), new: of(new) });
                } else if line == gap.start {
                    rows.push(Row { old: tokens("..."), new: tokens("...") });
                }
            }
        }
        Self(rows)
    }

    /// As lines of text, with `^` under what differs.
    pub fn lines(&self) -> Vec<String> {
        let join = |old: &str, new: &str| format!("{old:<WIDTH$} | {new}").trim_end().to_owned();
        let blank = Wrapped::default();
        let mut lines = vec![join("old", "new")];
        for row in &self.0 {
            let old = wrap(&row.old);
            let new = wrap(&row.new);
            for at in 0..old.len().max(new.len()) {
                let old = old.get(at).unwrap_or(&blank);
                let new = new.get(at).unwrap_or(&blank);
                lines.push(join(&old.text, &new.text));
                if old.marks.contains('^') || new.marks.contains('^') {
                    lines.push(join(&old.marks, &new.marks));
                }
            }
        }
        lines
    }
}

/// One line of a column, and as many characters to stand under it.
#[derive(Default)]
struct Wrapped {
    text: String,
    marks: String,
}

fn wrap(line: &Line<'_>) -> Vec<Wrapped> {
    let mut lines = Vec::new();
    let mut open = Wrapped::default();
    for token in line {
        let length = token.text.chars().count();
        if open.marks.len() + length > WIDTH && length <= WIDTH {
            lines.push(std::mem::take(&mut open));
            if token.is_space() {
                continue;
            }
        }
        for character in token.text.chars() {
            if open.marks.len() == WIDTH {
                lines.push(std::mem::take(&mut open));
            }
            open.text.push(if character.is_control() { ' ' } else { character });
            open.marks.push(if token.marked { '^' } else { ' ' });
        }
    }
    lines.push(open);
    lines
}

#[test]
fn only_what_differs_is_marked() {
    let lines =
        SideBySide::new("'ONE.A' IN TYPEOF(x) AND y > 1", "'TWO.a' IN TYPEOF(X) AND y > 20");
    let lines = lines.lines();
    let marked = lines[1].chars().zip(lines[2].chars()).filter(|(_, mark)| *mark == '^');
    assert_eq!(marked.map(|(character, _)| character).collect::<String>(), "120");
}

#[test]
fn equal_lines_far_from_a_difference_are_left_out() {
    let lines = SideBySide::new("a\nb\nc\nd\ne\nf\ng", "a\nb\nc\nd\ne\nf\nh").lines();
    let left: Vec<&str> = lines.iter().map(|line| line[..WIDTH].trim()).collect();
    assert_eq!(left, ["old", "a", "...", "e", "f", "g", "^"]);
}

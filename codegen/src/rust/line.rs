//! One statement or heading as words, and the two ways to break it when it is too long.

use std::ops::Range;

const WIDTH: usize = 100;
pub(super) const INDENT: usize = 4;

/// Why a line may break before a word. At one depth of brackets, the earlier is preferred.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Break {
    Comma,
    Or,
    And,
    Sum,
    Method,
}

pub(super) struct Word {
    pub text: String,
    has_space_before: bool,
    /// The depth of brackets, and the reason.
    break_before: Option<(usize, Break)>,
}

/// The words of one statement, or of the head of a block.
#[derive(Default)]
pub(super) struct Line {
    pub words: Vec<Word>,
    pub depth: usize,
    /// The last word ends an operand, so `&`, `-` or `|` after it is a binary operator.
    pub after_operand: bool,
    /// No space follows the last word.
    is_glued: bool,
    in_parameters: bool,
}

impl Line {
    fn push(&mut self, text: &str, wants_space: bool, reason: Option<Break>) {
        // A line breaks after a bracket only where nothing close by would do.
        const FURTHER: usize = 3;
        let break_before = match self.words.as_slice() {
            _ if matches!(text, ")" | "]" | "}") => None,
            [.., context, _] if context.text == "cx" => reason.map(|reason| (self.depth, reason)),
            [.., last] if last.text == "," => Some((self.depth, Break::Comma)),
            [.., last] if last.text == "]" && text.starts_with(char::is_alphabetic) => {
                Some((self.depth, Break::Or))
            }
            [.., last] if last.text == "(" || last.text == "[" => {
                Some((self.depth + FURTHER, Break::Comma))
            }
            _ => reason.map(|reason| (self.depth, reason)),
        };
        let has_space_before = wants_space && !self.is_glued;
        self.words.push(Word { text: text.to_owned(), has_space_before, break_before });
        self.is_glued = false;
    }

    pub fn name(&mut self, name: &str) {
        self.push(name, true, None);
        let keywords = [
            "if", "in", "let", "match", "mut", "return", "while", "else", "for", "impl", "static",
            "use",
        ];
        self.after_operand = !keywords.contains(&name);
    }

    pub fn mark(&mut self, mark: &str) {
        let is_binary = self.after_operand;
        let follows_call = self.words.last().is_some_and(|word| word.text == ")");
        let reason = match mark {
            "." if follows_call => Some(Break::Method),
            "||" if is_binary => Some(Break::Or),
            "&&" => Some(Break::And),
            "+" | "-" if is_binary => Some(Break::Sum),
            _ => None,
        };
        let ends_macro_name = mark == "!" && is_binary;
        let closes_parameters = mark == "|" && self.in_parameters;
        self.in_parameters = mark == "|" && !is_binary || self.in_parameters && mark != "|";
        let is_tight =
            matches!(mark, "." | "," | ";" | ":" | "?" | "<" | ">") || (mark == "::" && is_binary);
        self.depth = self.depth + usize::from(mark == "<") - usize::from(mark == ">");
        self.push(mark, !is_tight && !closes_parameters && !ends_macro_name, reason);
        let is_prefix = !is_binary && matches!(mark, "&" | "!" | "-" | "|" | "'");
        self.is_glued = is_prefix || matches!(mark, "." | ".." | "::" | "<" | "'" | "#");
        self.after_operand = ends_macro_name || matches!(mark, "?" | ">");
    }

    pub fn open(&mut self, bracket: &str) {
        self.push(bracket, !self.after_operand, None);
        self.depth += 1;
        self.is_glued = true;
        self.after_operand = false;
    }

    pub fn close(&mut self, bracket: &str) {
        self.depth -= 1;
        self.push(bracket, false, None);
        self.after_operand = true;
    }
}

fn flat(words: &[Word]) -> String {
    let mut text = String::new();
    for word in words {
        if word.has_space_before && !text.is_empty() {
            text.push(' ');
        }
        text += &word.text;
    }
    text
}

pub(super) fn fits(words: &[Word], indent: usize) -> bool {
    let widths = words.iter().map(|word| word.text.len() + usize::from(word.has_space_before));
    widths.sum::<usize>() + indent <= WIDTH
}

/// Writes `words` from the column `indent`, and further lines from the column `hang`.
pub(super) fn fill(words: &[Word], indent: usize, hang: usize, out: &mut String) {
    let best = words[1..].iter().filter_map(|word| word.break_before).min();
    if best.is_none() || fits(words, indent) {
        *out += &format!("{:indent$}{}\n", "", flat(words));
        return;
    }
    let ends = (1..=words.len()).filter(|&at| at == words.len() || words[at].break_before == best);
    let mut ends = ends.peekable();
    let mut start = 0;
    while let Some(mut end) = ends.next() {
        let column = if start == 0 { indent } else { hang };
        while let Some(further) = ends.next_if(|&further| fits(&words[start..further], column)) {
            end = further;
        }
        let deeper = if start == 0 && end < words.len() { hang } else { column };
        fill(&words[start..end], column, (deeper + INDENT).min(WIDTH / 2), out);
        start = end;
    }
}

/// Each of `words`, with how many brackets are open after it.
fn with_depths(words: &[Word]) -> impl Iterator<Item = (&Word, isize)> {
    words.iter().scan(0, |depth, word| {
        match word.text.as_str() {
            "(" | "[" | "{" | "<" => *depth += 1,
            ")" | "]" | "}" | ">" => *depth -= 1,
            _ => {}
        }
        Some((word, *depth))
    })
}

/// What is inside the widest pair of brackets that no other encloses. Generics are never broken.
fn widest_brackets(words: &[Word]) -> Option<Range<usize>> {
    let (mut start, mut pairs) = (0, Vec::new());
    for (at, (word, depth)) in with_depths(words).enumerate() {
        match (word.text.as_str(), depth) {
            ("(" | "[" | "{", 1) => start = at + 1,
            (")" | "]" | "}", 0) if start < at => pairs.push(start..at),
            _ => {}
        }
    }
    pairs.into_iter().max_by_key(|inside| flat(&words[inside.clone()]).len())
}

/// The entries of a list, without their commas.
fn entries(list: &[Word]) -> Vec<&[Word]> {
    let (mut start, mut entries) = (0, Vec::new());
    for (at, (word, depth)) in with_depths(list).enumerate() {
        if word.text == "," && depth == 0 && list[at + 1].break_before.is_some() {
            entries.push(&list[start..at]);
            start = at + 1;
        }
    }
    entries.push(&list[start..]);
    entries
}

/// Writes `words` and then `end`, much as rustfmt would: what is in the widest brackets gets lines
/// of its own. A list of bare names fills them, and any other has one entry to a line.
pub(super) fn unfold(words: &[Word], end: &str, indent: usize, in_macro: bool, out: &mut String) {
    let has = |text: &str| words.iter().any(|word| word.text == text);
    let is_chain = words.iter().any(|word| word.break_before == Some((0, Break::Method)));
    // A macro without braces takes only names, which need no lines of their own.
    if is_chain || (end.is_empty() && !in_macro && has("!") && !has("{")) {
        return fill(words, indent, indent + INDENT, out);
    }
    // An attribute is broken inside its own brackets.
    let (before, after) = if words[0].text == "#" { (2, 1) } else { (0, 0) };
    let is_long = !fits(words, indent + end.len());
    let Some(inside) =
        is_long.then(|| widest_brackets(&words[before..words.len() - after])).flatten()
    else {
        return *out += &format!("{:indent$}{}{end}\n", "", flat(words));
    };
    let (head, rest) = words.split_at(before + inside.start);
    let (list, tail) = rest.split_at(inside.len());
    *out += &format!("{:indent$}{}\n", "", flat(head));
    // The brackets in a macro's input have no place for a comma at their end, but its braces do.
    let in_macro = in_macro || head.iter().any(|word| word.text == "!");
    let last_comma = if in_macro && tail[0].text != "}" { "" } else { "," };
    let entries = entries(list);
    if entries.iter().all(|entry| entry.len() == 1) {
        fill(list, indent + INDENT, indent + INDENT, out);
        out.insert_str(out.len() - 1, last_comma);
    } else {
        for (number, entry) in (1..).zip(&entries) {
            let comma = if number == entries.len() { last_comma } else { "," };
            unfold(entry, comma, indent + INDENT, in_macro, out);
        }
    }
    *out += &format!("{:indent$}{}{end}\n", "", flat(tail));
}

//! Finds the remark that speaks of a global rule, or of one of its clauses.

use std::collections::HashMap;

use crate::Source;
use crate::ast::{Algorithm, DomainRule, Span};
use crate::scan::scan;

/// The remarks of one source.
pub struct Remarks<'s> {
    text: &'s str,
    /// The text with its remarks blanked.
    code: String,
    untagged: Vec<Span>,
    /// The words of each remark like `(*"schema.rule" … *)`, by each ending of its tag in lower case.
    tagged: HashMap<String, String>,
}

impl<'s> Remarks<'s> {
    /// Those of `source`.
    pub fn of(source: &'s Source) -> Self {
        let (text, scanned) = (source.text(), scan(source.text()));
        let (mut untagged, mut tagged) = (Vec::new(), HashMap::new());
        for span in scanned.remarks {
            let Some((tag, rest)) = split_tag(inside(text, span)) else {
                untagged.push(span);
                continue;
            };
            let tag = tag.to_ascii_lowercase();
            for start in tag.match_indices('.').map(|(at, _)| at + 1).chain([0]) {
                tagged.insert(tag[start..].to_owned(), words([rest]));
            }
        }
        Self { text, code: scanned.text, untagged, tagged }
    }

    /// The remark that has the rule's name as its tag, or else the one above it, or else the one
    /// after its heading.
    pub fn of_rule(&self, rule: &Algorithm) -> Option<String> {
        let name = rule.name.span;
        let keyword = self.code[..name.start].rfind("RULE")?;
        self.with_tag(&rule.name.node)
            .or_else(|| self.above(keyword))
            .or_else(|| self.joined(self.after_statement(name.end)))
    }

    /// The remark that has the clause's label as its tag, or else the one above it, or else the one
    /// after its label or at the end of its last line.
    pub fn of_clause(&self, rule: &Algorithm, clause: &DomainRule) -> Option<String> {
        let label = clause.label.as_ref();
        let start = label.map_or(clause.condition.span, |label| label.span).start;
        let end = clause.condition.span.end;
        let following = self.after_statement(end);
        let on_its_line = following.partition_point(|it| self.is_one_line(end, it.start));
        label
            .and_then(|label| self.with_tag(&format!("{}.{label}", rule.name)))
            .or_else(|| self.above(start))
            .or_else(|| self.joined(self.between(start, clause.condition.span.start)))
            .or_else(|| self.joined(&following[..on_its_line]))
    }

    fn with_tag(&self, tag: &str) -> Option<String> {
        self.tagged.get(&tag.to_ascii_lowercase()).cloned()
    }

    /// The last remarks before `start`, back to a blank line. One that ends the line of an earlier
    /// statement belongs to that.
    fn above(&self, start: usize) -> Option<String> {
        let before = self.code[..start].trim_end();
        let mut remarks = self.between(before.len(), start);
        if before.ends_with(';') {
            let trailing = remarks.partition_point(|it| self.is_one_line(before.len(), it.start));
            remarks = &remarks[trailing..];
        }
        let line_breaks = |a: &Span, b: &Span| self.text[a.end..b.start].matches('\n').count();
        self.joined(remarks.chunk_by(|a, b| line_breaks(a, b) < 2).last()?)
    }

    /// The remarks between the first `;` from `position` on and the code that follows it.
    fn after_statement(&self, position: usize) -> &[Span] {
        let (_, rest) = self.code[position..].split_once(';').unwrap_or_default();
        self.between(self.code.len() - rest.len(), self.code.len() - rest.trim_start().len())
    }

    fn between(&self, start: usize, end: usize) -> &[Span] {
        let before = |position| self.untagged.partition_point(|it| it.start < position);
        &self.untagged[before(start)..before(end)]
    }

    fn is_one_line(&self, start: usize, end: usize) -> bool {
        !self.text[start..end].contains('\n')
    }

    fn joined(&self, remarks: &[Span]) -> Option<String> {
        Some(words(remarks.iter().map(|&span| inside(self.text, span)))).filter(|it| !it.is_empty())
    }
}

/// A remark without its marks.
fn inside(text: &str, span: Span) -> &str {
    let (mark, rest) = text[span.start..span.end].split_at(2);
    if mark == "--" {
        rest.trim_start_matches('-')
    } else {
        rest.strip_suffix("*)").unwrap_or(rest)
    }
}

/// The tag at the start of a remark (ISO 10303-11, 7.1.6.3), and what follows it.
fn split_tag(remark: &str) -> Option<(&str, &str)> {
    let (tag, rest) = remark.strip_prefix('"')?.split_once('"')?;
    tag.bytes().all(|byte| crate::scan::is_word_byte(byte) || byte == b'.').then_some((tag, rest))
}

/// The texts as one line, without the stars that people put around a remark.
fn words<'t>(texts: impl IntoIterator<Item = &'t str>) -> String {
    let lines = texts.into_iter().flat_map(str::lines);
    let lines = lines.map(|line| line.trim().trim_matches('*'));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

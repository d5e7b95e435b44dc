//! Finds what each remark speaks of, by where it stands or by its tag.

mod anchors;
mod words;

use crate::ast::{Ident, Span};
use crate::scan::Scanned;
use crate::{Parsed, Source};
use anchors::{Anchor, Anchors};

/// A remark that describes something. A banner, a licence and a remark in code are none.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Remark {
    /// Where it stands. Remarks on lines that follow one another count as one.
    pub span: Span,
    /// Its lines, without the marks, the tag and the margin.
    pub text: String,
    /// The path in quotes at its start (ISO 10303-11, 7.1.6.3).
    pub tag: Option<String>,
    /// What it describes. If it has a tag, this is the scope that it stands in.
    pub subject: Subject,
    /// Whether it stands after its subject.
    pub is_tail: bool,
}

/// A schema, a declaration, or a part of a declaration.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Subject {
    /// The schema, unless it stands outside any.
    pub schema: Option<Ident>,
    /// The innermost declaration.
    pub declaration: Option<Ident>,
    /// The part of that.
    pub member: Option<Member>,
}

/// A part of a declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Member {
    /// An attribute, an enumeration's item, a select's member, or a parameter.
    Named(String),
    /// The UNIQUE rule at this position.
    Unique(usize),
    /// The WHERE rule at this position.
    Where(usize),
}

/// What the scanner saw of the parts of a source that hold EXPRESS.
#[derive(Default)]
pub(crate) struct Outline {
    /// The text, with all but its code blanked.
    code: String,
    remarks: Vec<Span>,
    /// Each `;` outside brackets.
    semicolons: Vec<usize>,
    /// Each keyword that ends a declaration or a schema.
    closers: Vec<usize>,
}

impl Outline {
    /// Takes in the part that begins at `offset`.
    pub fn add(&mut self, scanned: &Scanned, offset: usize) {
        self.code.extend(std::iter::repeat_n(' ', offset.saturating_sub(self.code.len())));
        self.code += &scanned.text;
        let moved = |it: &Span| Span { start: offset + it.start, end: offset + it.end };
        self.remarks.extend(scanned.remarks.iter().map(moved));
        let mut depth = 0_usize;
        for token in &scanned.tokens {
            match token.text {
                "(" => depth += 1,
                ")" => depth = depth.saturating_sub(1),
                ";" if depth == 0 => self.semicolons.push(offset + token.span.start),
                "END_ENTITY"
                | "END_TYPE"
                | "END_FUNCTION"
                | "END_PROCEDURE"
                | "END_RULE"
                | "END_SUBTYPE_CONSTRAINT"
                | "END_SCHEMA" => {
                    self.closers.push(offset + token.span.start);
                }
                _ => {}
            }
        }
    }

    /// Gives `parsed`, which has no error, its remarks and the extents of its declarations.
    pub fn complete(&self, source: &Source, parsed: &mut Parsed) {
        let anchors = Anchors::new(self, parsed, !self.remarks.is_empty());
        let placer = Placer { source, outline: self, anchors: &anchors };
        let are_adjacent = |a: &Span, b: &Span| self.code[a.end..b.start].trim_ascii().is_empty();
        let remarks = self.remarks.chunk_by(are_adjacent).flat_map(|gap| placer.place(gap));
        (parsed.remarks, parsed.extents) = (remarks.collect(), anchors.extents());
    }

    /// Where the statement that holds `position` begins.
    fn statement_start(&self, position: usize) -> usize {
        let before = self.semicolons.partition_point(|&it| it < position);
        before.checked_sub(1).map_or(0, |at| self.semicolons[at] + 1)
    }
}

struct Placer<'p> {
    source: &'p Source,
    outline: &'p Outline,
    anchors: &'p Anchors<'p>,
}

impl Placer<'_> {
    fn text(&self, span: Span) -> &str {
        &self.source.text()[span.start..span.end]
    }

    fn lines_between(&self, start: usize, end: usize) -> usize {
        self.source.line_of(end) - self.source.line_of(start)
    }

    /// Whether `next` goes on with `last`: it has no tag, and begins right under it.
    fn continues(&self, last: Span, next: Span) -> bool {
        let column = |it: Span| self.source.line_up_to(it.start).chars().count();
        let starts_line = |it: Span| self.source.line_up_to(it.start).trim().is_empty();
        self.lines_between(last.end, next.start) == 1
            && words::split_tag(self.text(next)).0.is_none()
            && self.text(last)[..2] == self.text(next)[..2]
            && (words::split_tag(self.text(last)).0.is_none() || self.text(last).starts_with("--"))
            && (column(last) == column(next) || starts_line(last) && column(last) < column(next))
    }

    /// The descriptions among the remarks of a `gap` between two pieces of code.
    fn place(&self, gap: &[Span]) -> Vec<Remark> {
        let code = &self.outline.code;
        let last_code = code[..gap[0].start].trim_ascii_end().len().checked_sub(1);
        let next_code = code.len() - code[gap[gap.len() - 1].end..].trim_ascii_start().len();
        let runs: Vec<&[Span]> = gap.chunk_by(|&a, &b| self.continues(a, b)).collect();
        let is_tagged = |run: &[Span]| words::split_tag(self.text(run[0])).0.is_some();
        let last_untagged = runs.iter().rposition(|run| !is_tagged(run));
        let mut found = Vec::new();
        for (at, run) in runs.iter().enumerate() {
            let span = Span { start: run[0].start, end: run[run.len() - 1].end };
            let texts: Vec<&str> = run.iter().map(|&it| self.text(it)).collect();
            if let (Some(tag), _) = words::split_tag(texts[0]) {
                let subject = self.anchors.scope_at(span.start);
                let (text, tag) = (words::of_tagged(&texts), Some(tag.to_owned()));
                found.push(Remark { span, text, tag, subject, is_tail: false });
                continue;
            }
            let next = self.anchors.starting_at(next_code).filter(|_| Some(at) == last_untagged);
            let lines_after = self.lines_between(span.end, next_code);
            let lines_before = last_code.map(|it| self.lines_between(it, span.start));
            let is_tail = match lines_before {
                Some(0) => next.is_none() || lines_after > 0,
                Some(1) => next.is_none() || lines_after > 1,
                _ => false,
            };
            let described = match (last_code.filter(|_| is_tail), next) {
                (Some(last), _) => self.before(last, &texts, lines_before == Some(0)),
                (None, Some(next)) => self.after(next, &texts, lines_after > 1),
                (None, None) => Vec::new(),
            };
            // One that stands under `END_ENTITY;` may still be meant for what follows a blank line.
            let (described, is_tail) = match next {
                Some(next) if described.is_empty() && lines_before == Some(1) => {
                    (self.after(next, &texts, lines_after > 1), false)
                }
                _ => (described, is_tail),
            };
            for anchor in described {
                let text = words::of_untagged(&texts, self.anchors.is_at_top(anchor));
                let subject = anchor.subject();
                found.extend(text.map(|text| Remark { span, text, tag: None, subject, is_tail }));
            }
        }
        found
    }

    /// What a remark before `next` describes. Apart from a declaration, it may only head a section.
    fn after<'a>(
        &'a self,
        next: &'a Anchor<'a>,
        texts: &[&str],
        is_apart: bool,
    ) -> Vec<&'a Anchor<'a>> {
        if is_apart && next.may_have_heading && !words::is_sentence(texts) {
            return Vec::new();
        }
        self.anchors.sharing_with(next)
    }

    /// What a remark describes that follows the code at `last`.
    fn before(&self, last: usize, texts: &[&str], is_on_its_line: bool) -> Vec<&Anchor<'_>> {
        let statement = self.anchors.between(self.outline.statement_start(last), last);
        let line_start = self.source.line_start(last);
        let on_line = &statement[statement.partition_point(|it| it.start < line_start)..];
        if self.outline.semicolons.binary_search(&last).is_err() {
            return on_line.last().into_iter().collect();
        }
        if let Some(first) = on_line.first().or(statement.first()) {
            return self.anchors.sharing_with(first);
        }
        let closed = self.anchors.ending_at(last + 1).filter(|_| is_on_its_line);
        closed.filter(|it| !words::only_names(texts, it.name())).into_iter().collect()
    }
}

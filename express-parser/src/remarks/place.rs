//! Decides what a remark describes, from the code before it and after it.

use super::anchors::{Anchor, Anchors, Kind};
use super::words::{self, Doubts};
use super::{Member, Outline, Remark};
use crate::Source;
use crate::ast::Span;

pub(super) struct Placer<'p> {
    pub source: &'p Source,
    pub outline: &'p Outline,
    pub anchors: &'p Anchors<'p>,
}

/// Remarks that count as one, and what is around them.
struct Run<'p> {
    texts: Vec<&'p str>,
    /// The position of the last code before it, and how many lines above it that is.
    before: Option<(usize, usize)>,
    /// What begins after it, unless another remark comes first.
    next: Option<&'p Anchor<'p>>,
    /// How many lines below it the next code is.
    lines_after: usize,
}

impl<'p> Placer<'p> {
    fn text(&self, span: Span) -> &'p str {
        &self.source.text()[span.start..span.end]
    }

    fn tag(&self, remark: Span) -> Option<&'p str> {
        words::split_tag(self.text(remark)).0
    }

    fn lines_between(&self, start: usize, end: usize) -> usize {
        self.source.line_of(end) - self.source.line_of(start)
    }

    /// Whether `next` goes on with the remarks from `first` to `last`. Under a remark at the end of
    /// a line, it must be indented deeper than that line.
    fn continues(&self, first: Span, last: Span, next: Span) -> bool {
        let is_indented = || {
            let line = self.source.line_up_to(first.start);
            let margin = line.len() - line.trim_start().len();
            margin == line.len() || self.source.line_up_to(next.start).len() > margin
        };
        self.lines_between(last.end, next.start) == 1
            && self.tag(next).is_none()
            && (self.tag(first).is_none()
                || [first, next].iter().all(|&it| self.text(it).starts_with("--")))
            && is_indented()
    }

    /// The descriptions among the remarks of a `gap` between two pieces of code.
    pub fn place(&self, gap: &[Span]) -> Vec<Remark> {
        let code = &self.outline.code;
        let last_code = code[..gap[0].start].trim_ascii_end().len().checked_sub(1);
        let next_code = code.len() - code[gap[gap.len() - 1].end..].trim_ascii_start().len();
        let mut first = gap[0];
        let goes_on = |&last: &Span, &next: &Span| {
            let continues = self.continues(first, last, next);
            first = if continues { first } else { next };
            continues
        };
        let runs: Vec<&[Span]> = gap.chunk_by(goes_on).collect();
        let last_untagged = runs.iter().rposition(|run| self.tag(run[0]).is_none());
        let mut found = Vec::new();
        for (at, remarks) in runs.iter().enumerate() {
            let span = Span { start: remarks[0].start, end: remarks[remarks.len() - 1].end };
            let texts: Vec<&str> = remarks.iter().map(|&it| self.text(it)).collect();
            if let Some(tag) = self.tag(remarks[0]) {
                let subject = self.anchors.scope_at(span.start);
                let (text, tag) = (words::of_tagged(&texts), Some(tag.to_owned()));
                found.push(Remark { span, text, tag, subject, is_tail: false });
                continue;
            }
            let run = Run {
                texts,
                before: last_code.map(|it| (it, self.lines_between(it, span.start))),
                next: self.anchors.starting_at(next_code).filter(|_| Some(at) == last_untagged),
                lines_after: self.lines_between(span.end, next_code),
            };
            for anchor in
                self.described(&run).into_iter().flat_map(|it| self.anchors.sharing_with(it))
            {
                let (subject, is_tail) = (anchor.subject(), anchor.start < span.start);
                let text = words::of_untagged(&run.texts, self.doubts(anchor));
                found.extend(text.map(|text| Remark { span, text, tag: None, subject, is_tail }));
            }
        }
        found
    }

    fn doubts(&self, anchor: &Anchor<'_>) -> Doubts {
        match anchor.kind {
            // A finding needs its rule's words, whatever they look like.
            Kind::Rule => Doubts::None,
            _ if self.anchors.is_at_top(anchor) => Doubts::BannerOrLicence,
            _ => Doubts::Banner,
        }
    }

    fn described(&self, run: &Run<'p>) -> Option<&'p Anchor<'p>> {
        match (run.before, run.next) {
            (_, Some(next)) if run.lines_after == 0 => Some(next),
            (Some((last, 0)), _) => self.on_line_of(last, run),
            (_, Some(next)) if run.lines_after == 1 || next.kind == Kind::Rule => Some(next),
            _ => self.above(run).or_else(|| {
                // Apart from what follows, a few words may only head a section.
                run.next.filter(|it| it.kind == Kind::Schema || words::is_sentence(&run.texts))
            }),
        }
    }

    /// What a remark on lines of its own describes of the code above it: a rule whose heading that
    /// is, or if it is a sentence right under it, anything that is declared there.
    fn above(&self, run: &Run<'p>) -> Option<&'p Anchor<'p>> {
        let (last, lines) = run.before?;
        let first = self.statement_of(last).first()?;
        let is_heading = first.member.is_none();
        let is_meant = match first.kind {
            Kind::Rule => is_heading || self.outline.code[..=last].ends_with(':'),
            _ => lines == 1 && words::is_sentence(&run.texts),
        };
        is_meant.then_some(first)
    }

    /// What a remark describes at the end of the line whose code ends at `last`.
    fn on_line_of(&self, last: usize, run: &Run<'p>) -> Option<&'p Anchor<'p>> {
        let (statement, line_start) = (self.statement_of(last), self.source.line_start(last));
        let on_line = &statement[statement.partition_point(|it| it.start < line_start)..];
        if self.outline.semicolons.binary_search(&last).is_err() {
            let (latest, mark) = (on_line.last()?, self.outline.code.as_bytes()[last]);
            return match latest.member {
                Some(Member::Where(_)) => Some(latest).filter(|_| mark == b':'),
                _ if mark == b')' && latest.kind == Kind::Algorithm => statement.first(),
                _ => Some(latest),
            };
        }
        match on_line {
            [item] if item.kind == Kind::Type => Some(item),
            _ if !statement.is_empty() => statement.first(),
            // After `END_ENTITY;` people repeat its name, or say where it came from.
            _ => self.anchors.ending_at(last + 1).filter(|it| {
                let is_one_line = it.start >= line_start;
                words::is_sentence(&run.texts)
                    || is_one_line && !words::only_names(&run.texts, it.name())
            }),
        }
    }

    /// What begins in the statement that holds `position`, up to there.
    fn statement_of(&self, position: usize) -> &'p [Anchor<'p>] {
        self.anchors.between(self.outline.statement_start(position), position)
    }
}

//! Finds what each remark speaks of, by where it stands or by its tag.

mod anchors;
mod place;
mod words;

use crate::ast::{Ident, Span};
use crate::scan::Scanned;
use crate::{Parsed, Source};
use anchors::Anchors;
use place::Placer;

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

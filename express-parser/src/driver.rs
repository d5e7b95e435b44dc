//! Cuts a text into top-level items and parses each alone, so that one mistake hides no other.

use pest::Parser;

use crate::ast::{Schema, Span};
use crate::build::{Builder, Fault, Item};
use crate::grammar::{self, Grammar, Rule};
use crate::remarks::Outline;
use crate::scan::{self, Token};
use crate::{MAX_NESTING, Parsed, Severity, Source, page};

const MAX_ERRORS: usize = 500;

pub(crate) fn parse(source: &Source) -> Parsed {
    let (parsed, outline) = Default::default();
    let mut driver = Driver { source, parsed, outline, open_schema: None };
    if source.is_page {
        page::blocks(source.text()).into_iter().for_each(|block| driver.region(block));
    } else {
        driver.region(Span { start: 0, end: source.text().len() });
    }
    driver.close_unended_schema();
    let Parsed { schemas, fragments, errors, .. } = &driver.parsed;
    if schemas.is_empty() && fragments.is_empty() && errors.is_empty() {
        let cause = match source.text().trim_start() {
            "" => "the file is empty",
            text if text.starts_with("ISO-10303-21") => "this is a Part 21 model, not a schema",
            text if text.starts_with("%PDF") => "this is a PDF; save the page as text or HTML",
            _ => "it holds no SCHEMA, and no block such as `ENTITY … END_ENTITY;`",
        };
        driver.report(0, Fault::new(Span::default(), format!("no EXPRESS found: {cause}")));
    }
    if driver.parsed.errors.is_empty() {
        driver.outline.complete(source, &mut driver.parsed);
    }
    driver.parsed
}

struct Driver<'s> {
    source: &'s Source,
    parsed: Parsed,
    outline: Outline,
    open_schema: Option<Schema>,
}

impl Driver<'_> {
    fn region(&mut self, region: Span) {
        let written = &self.source.text()[region.start..region.end];
        let scanned = scan::scan(written);
        self.outline.add(&scanned, region.start);
        let (mut at, mut tokens) = (0, scanned.tokens.as_slice());
        while self.parsed.errors.len() <= MAX_ERRORS {
            at = scanned.text.len() - scanned.text[at..].trim_ascii_start().len();
            if at == scanned.text.len() {
                break;
            }
            tokens = &tokens[tokens.partition_point(|token| token.span.start < at)..];
            let count = item_length(tokens, at);
            // The next item's first word is included, for an error to name what it found.
            let next = tokens
                .get(count)
                .map_or(Span { start: written.len(), end: written.len() }, |t| t.span);
            let outcome = match too_deep(&tokens[..count]) {
                Some(span) => {
                    let span = Span { start: span.start - at, end: span.end - at };
                    Err(Fault::new(
                        span,
                        format!("nested deeper than the limit of {MAX_NESTING} levels"),
                    ))
                }
                None => self.item(
                    &scanned.text[at..next.end],
                    &written[at..next.end],
                    region.start + at,
                ),
            };
            at = match outcome {
                Ok(length) => at + length,
                Err(fault) => {
                    // An open remark swallows the item's end; it is reported below.
                    if scanned.open_remark.is_none() || at + fault.span.start < written.len() {
                        self.report(region.start + at, fault);
                    }
                    self.recover_schema(tokens, region.start);
                    next.start
                }
            };
        }
        if let Some(start) = scanned.open_remark {
            let span = Span { start, end: start + 2 };
            self.report(region.start, Fault::new(span, "this remark is never closed with `*)`"));
            self.parsed.schemas.extend(self.open_schema.take());
        }
    }

    /// Parses the item at the start of `text` and returns its length.
    fn item(&mut self, text: &str, written: &str, offset: usize) -> Result<usize, Fault> {
        if let Some((kind, _)) = text
            .strip_prefix("END_")
            .and_then(|rest| rest.split_once(';'))
            .filter(|(kind, _)| kind.trim() != "SCHEMA")
        {
            let span = Span { start: 0, end: "END_".len() + kind.len() };
            return Err(Fault::new(
                span,
                "this ends a declaration whose beginning is missing or misspelt",
            ));
        }
        let mut pairs =
            Grammar::parse(Rule::item, text).map_err(|e| grammar::explain(&e, text, written))?;
        let pair = pairs.next().expect("an item is one pair");
        let length = pair.as_span().end();
        let outside =
            || Fault::new(Span { start: 0, end: length }, "this stands outside any SCHEMA");
        match (Builder { written, offset }.item(pair)?, &mut self.open_schema) {
            (Item::SchemaHead(schema), _) => {
                self.close_unended_schema();
                self.open_schema = Some(schema);
            }
            (Item::SchemaEnd, Some(_)) => self.parsed.schemas.extend(self.open_schema.take()),
            (Item::Interface(interface), Some(schema)) => schema.interfaces.push(interface),
            (Item::Declarations(found), Some(schema)) => schema.declarations.extend(found),
            (Item::Declarations(found), None) if self.parsed.schemas.is_empty() => {
                self.parsed.fragments.extend(found);
            }
            (Item::SchemaEnd, None) if !self.parsed.errors.is_empty() => {}
            (_, None) => return Err(outside()),
        }
        Ok(length)
    }

    /// A broken `SCHEMA` or `END_SCHEMA` line still opens or closes its schema.
    fn recover_schema(&mut self, tokens: &[Token], offset: usize) {
        let Some(first @ Token { text: "SCHEMA" | "END_SCHEMA", .. }) = tokens.first() else {
            return;
        };
        self.parsed.schemas.extend(self.open_schema.take());
        if first.text == "SCHEMA" {
            let span = Span { start: offset + first.span.start, end: offset + first.span.end };
            let name = crate::ast::Ident { node: String::new(), span };
            self.open_schema =
                Some(Schema { name, version: None, interfaces: vec![], declarations: vec![] });
        }
    }

    fn close_unended_schema(&mut self) {
        if let Some(schema) = self.open_schema.take() {
            if self.parsed.errors.is_empty() {
                self.report(0, Fault::new(schema.name.span, "this schema has no `END_SCHEMA;`"));
            }
            self.parsed.schemas.push(schema);
        }
    }

    fn report(&mut self, offset: usize, fault: Fault) {
        let span = Span { start: offset + fault.span.start, end: offset + fault.span.end };
        let message = match self.parsed.errors.len() {
            MAX_ERRORS => format!("stopped here, after {MAX_ERRORS} errors"),
            _ => fault.message,
        };
        self.parsed.errors.push(self.source.diagnostic(Severity::Error, "syntax", span, message));
    }
}

/// How many tokens belong to the item that starts at byte `start`, broken or not.
fn item_length(tokens: &[Token], start: usize) -> usize {
    // Declarations nest only in the head of an algorithm, before its first statement.
    let mut in_head: Vec<bool> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let text = |ahead: usize| tokens.get(at + ahead).map_or(";", |next| next.text);
        let previous = at.checked_sub(1).map_or(";", |before| tokens[before].text);
        let is_first = token.span.start == start;
        let begins = match token.text {
            "USE" | "REFERENCE" => text(1) == "FROM",
            "END_SCHEMA" => true,
            "SCHEMA" | "ENTITY" | "TYPE" | "CONSTANT" | "SUBTYPE_CONSTRAINT" | "FUNCTION"
            | "PROCEDURE" | "RULE" => {
                is_first
                    || (text(1).is_empty() && (previous == ";" || previous.starts_with("END_")))
            }
            _ => false,
        };
        // `type : thing;` in an entity misuses a keyword; it does not begin a declaration.
        let begins = begins && (is_first || !followed_by_mark(tokens, at));
        let may_nest = in_head.last() == Some(&true)
            && !matches!(token.text, "RULE" | "SCHEMA" | "END_SCHEMA");
        if begins && !is_first && !may_nest {
            return at;
        }
        match token.text {
            "FUNCTION" | "PROCEDURE" | "RULE" if begins => in_head.push(true),
            "END_FUNCTION" | "END_PROCEDURE" | "END_RULE" => drop(in_head.pop()),
            "LOCAL" | "RETURN" | "IF" | "REPEAT" | "CASE" | "BEGIN" => {
                in_head.last_mut().into_iter().for_each(|head| *head = false);
            }
            _ => {}
        }
    }
    tokens.len()
}

fn followed_by_mark(tokens: &[Token], at: usize) -> bool {
    tokens[at].text != "END_SCHEMA" && tokens.get(at + 1).is_some_and(|next| next.after_mark)
}

/// The first token that opens a level past the limit.
fn too_deep(tokens: &[Token]) -> Option<Span> {
    let mut depth = 0_usize;
    let opener = tokens.iter().find(|token| {
        match token.text {
            "(" | "IF" | "CASE" | "BEGIN" | "REPEAT" | "ALIAS" | "FUNCTION" | "PROCEDURE"
            | "RULE" => depth += 1,
            ")" | "END_IF" | "END_CASE" | "END" | "END_REPEAT" | "END_ALIAS" | "END_FUNCTION"
            | "END_PROCEDURE" | "END_RULE" => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > MAX_NESTING
    });
    opener.map(|token| token.span)
}

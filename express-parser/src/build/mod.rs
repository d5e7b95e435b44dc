//! Turns pest's pairs into the AST.

mod declaration;
mod expression;
mod statement;

use pest::iterators::Pairs;

use crate::ast::{Declaration, Ident, Interface, Schema, Span, Spanned};
use crate::grammar::Rule;

type Pair<'t> = pest::iterators::Pair<'t, Rule>;
type Built<T> = Result<T, Fault>;

/// A mistake in one item. Its span counts from the item's start.
pub(crate) struct Fault {
    pub span: Span,
    pub message: String,
}

impl Fault {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }

    fn at(pair: &Pair<'_>, message: impl Into<String>) -> Self {
        Self::new(Span { start: pair.as_span().start(), end: pair.as_span().end() }, message)
    }
}

pub(crate) enum Item {
    SchemaHead(Schema),
    SchemaEnd,
    Interface(Interface),
    Declarations(Vec<Declaration>),
}

pub(crate) struct Builder<'t> {
    /// The item's text in its own letter case.
    pub written: &'t str,
    /// Where the item starts in its source.
    pub offset: usize,
}

/// The children of a pair, in order.
struct Children<'t> {
    pairs: Pairs<'t, Rule>,
}

impl<'t> Children<'t> {
    fn of(pair: Pair<'t>) -> Self {
        Self { pairs: pair.into_inner() }
    }

    /// The next child of kind `rule`, which the grammar guarantees.
    fn expect(&mut self, rule: Rule) -> Pair<'t> {
        self.next_of(rule).expect("the grammar requires this child")
    }

    fn next_of(&mut self, rule: Rule) -> Option<Pair<'t>> {
        self.pairs.find(|child| child.as_rule() == rule)
    }

    /// The remaining children of kind `rule`.
    fn all(&self, rule: Rule) -> impl Iterator<Item = Pair<'t>> + use<'t> {
        self.pairs.clone().filter(move |child| child.as_rule() == rule)
    }

    fn first(&self, rule: Rule) -> Option<Pair<'t>> {
        self.all(rule).next()
    }

    fn has(&self, rule: Rule) -> bool {
        self.first(rule).is_some()
    }
}

impl Builder<'_> {
    pub fn item(&self, pair: Pair<'_>) -> Built<Item> {
        let rule = pair.as_rule();
        if rule == Rule::declaration {
            return self.declarations(pair).map(Item::Declarations);
        }
        let children = Children::of(pair);
        let Some(name) = self.idents(&children).next() else { return Ok(Item::SchemaEnd) };
        if rule == Rule::schema_head {
            let version =
                children.first(Rule::string_literal).map(|pair| self.string(&pair)).transpose()?;
            return Ok(Item::SchemaHead(Schema {
                name,
                version,
                interfaces: vec![],
                declarations: vec![],
            }));
        }
        let items = children.all(Rule::resource_or_rename).map(|resource| {
            let mut names = Children::of(resource);
            (self.name(&mut names), self.idents(&names).next())
        });
        Ok(Item::Interface(Interface {
            is_use: children.has(Rule::USE),
            schema: name,
            items: items.collect(),
        }))
    }

    fn spanned<T>(&self, pair: &Pair<'_>, node: T) -> Spanned<T> {
        let span = pair.as_span();
        Spanned {
            node,
            span: Span { start: self.offset + span.start(), end: self.offset + span.end() },
        }
    }

    fn written(&self, pair: &Pair<'_>) -> &str {
        &self.written[pair.as_span().start()..pair.as_span().end()]
    }

    fn ident(&self, pair: &Pair<'_>) -> Ident {
        self.spanned(pair, self.written(pair).to_owned())
    }

    /// Takes the next identifier.
    fn name(&self, children: &mut Children<'_>) -> Ident {
        self.ident(&children.expect(Rule::simple_id))
    }

    fn idents(&self, children: &Children<'_>) -> impl Iterator<Item = Ident> {
        children.all(Rule::simple_id).map(|pair| self.ident(&pair))
    }

    /// The names in the bracketed list among `children`, if there is one.
    fn name_list(&self, children: &Children<'_>) -> Vec<Ident> {
        let list = children.first(Rule::name_list);
        list.map(|list| self.idents(&Children::of(list)).collect()).unwrap_or_default()
    }
}

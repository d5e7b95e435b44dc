//! The things that a remark can describe, with the places where they begin and end.

use std::collections::HashMap;

use super::{Member, Outline, Subject};
use crate::Parsed;
use crate::ast::{AttributeRef, Declaration, DomainRule, Entity, Ident, Span, Underlying};
use crate::scan::is_word_byte;

/// What an anchor is, or is a member of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Schema,
    Type,
    /// A function or a procedure.
    Algorithm,
    Rule,
    Other,
}

#[derive(Clone)]
pub(super) struct Anchor<'p> {
    pub start: usize,
    /// Past the last `;` of a schema or a declaration.
    end: usize,
    schema: Option<&'p Ident>,
    declaration: Option<&'p Ident>,
    pub member: Option<Member>,
    /// The start of the schema or declaration around it.
    parent: Option<usize>,
    /// It has the type of the one before, as `b` in `a, b : REAL`.
    shares_type: bool,
    pub kind: Kind,
}

impl Anchor<'_> {
    pub fn subject(&self) -> Subject {
        let (schema, declaration) = (self.schema.cloned(), self.declaration.cloned());
        Subject { schema, declaration, member: self.member.clone() }
    }

    pub fn name(&self) -> &str {
        self.declaration.or(self.schema).map_or("", |name| &name.node)
    }
}

pub(super) struct Anchors<'p> {
    outline: &'p Outline,
    /// Sorted by their starts.
    all: Vec<Anchor<'p>>,
    /// The start of each declaration, by its end.
    starts: HashMap<usize, usize>,
    has_members: bool,
}

impl<'p> Anchors<'p> {
    pub fn new(outline: &'p Outline, parsed: &'p Parsed, has_members: bool) -> Self {
        let mut anchors = Self { outline, all: Vec::new(), starts: HashMap::new(), has_members };
        for declaration in &parsed.fragments {
            anchors.add_declaration(declaration, None, None);
        }
        for schema in &parsed.schemas {
            let (name, start) =
                (Some(&schema.name), anchors.keyword_before(schema.name.span.start));
            let mut inner_end = start;
            for declaration in &schema.declarations {
                inner_end = inner_end.max(anchors.add_declaration(declaration, name, Some(start)));
            }
            let end = anchors.closed_after(inner_end);
            anchors.all.push(Anchor { end, schema: name, ..Self::blank(start) });
        }
        anchors.all.sort_by_key(|anchor| anchor.start);
        anchors
    }

    fn blank(start: usize) -> Anchor<'p> {
        let (schema, declaration, member, parent) = Default::default();
        let (shares_type, kind) = (false, Kind::Schema);
        Anchor { start, end: start, schema, declaration, member, parent, shares_type, kind }
    }

    /// The start of the word before `position`, which a `\` may follow.
    fn keyword_before(&self, position: usize) -> usize {
        let before = self.outline.code[..position].trim_end_matches(['\\', ' ', '\t', '\n']);
        before.trim_end_matches(|it: char| it.is_ascii() && is_word_byte(it as u8)).len()
    }

    fn statement_end(&self, position: usize) -> usize {
        let semicolons = &self.outline.semicolons;
        let next = semicolons.get(semicolons.partition_point(|&it| it < position));
        next.map_or(self.outline.code.len(), |it| it + 1)
    }

    /// The end of the first `END_…;` from `position` on.
    fn closed_after(&self, position: usize) -> usize {
        let closers = &self.outline.closers;
        let next = closers.get(closers.partition_point(|&it| it < position));
        self.statement_end(next.copied().unwrap_or(position))
    }

    /// Returns its end.
    fn add_declaration(
        &mut self,
        declaration: &'p Declaration,
        schema: Option<&'p Ident>,
        parent: Option<usize>,
    ) -> usize {
        let name = declaration.name();
        let is_constant = matches!(declaration, Declaration::Constant(_));
        let start =
            if is_constant { name.span.start } else { self.keyword_before(name.span.start) };
        let mut own = Anchor { schema, declaration: Some(name), parent, ..Self::blank(start) };
        own.kind = match declaration {
            Declaration::Type(_) => Kind::Type,
            Declaration::Function(_) | Declaration::Procedure(_) => Kind::Algorithm,
            Declaration::Rule(_) => Kind::Rule,
            _ => Kind::Other,
        };
        let mut inner_end = name.span.end;
        if let Declaration::Function(it) | Declaration::Procedure(it) | Declaration::Rule(it) =
            declaration
        {
            for nested in &it.declarations {
                inner_end = inner_end.max(self.add_declaration(nested, schema, Some(start)));
            }
        }
        if self.has_members {
            self.add_members(declaration, &own);
        }
        own.end =
            if is_constant { self.statement_end(start) } else { self.closed_after(inner_end) };
        self.starts.insert(own.end, start);
        self.all.push(own.clone());
        own.end
    }

    fn add_members(&mut self, declaration: &Declaration, owner: &Anchor<'p>) {
        let (names, rules): (Vec<&Ident>, &[DomainRule]) = match declaration {
            Declaration::Entity(entity) => {
                self.add_attributes(entity, owner);
                (Vec::new(), &entity.where_rules)
            }
            Declaration::Type(ty) => match &ty.underlying {
                Underlying::Enumeration(choices) | Underlying::Select(choices) => {
                    (choices.names.iter().collect(), &ty.where_rules)
                }
                Underlying::Concrete(_) => (Vec::new(), &ty.where_rules),
            },
            Declaration::Function(it) | Declaration::Procedure(it) | Declaration::Rule(it) => {
                (it.parameters.iter().map(|it| &it.name).collect(), &it.where_rules)
            }
            Declaration::Constant(_) | Declaration::SubtypeConstraint(_) => return,
        };
        for name in names {
            self.add_member(owner, name.span.start, Member::Named(name.node.clone()));
        }
        for (at, rule) in rules.iter().enumerate() {
            let start = match &rule.label {
                Some(label) => label.span.start,
                // The span of a condition leaves out the brackets around it.
                None => self.opening_brackets_before(rule.condition.span.start),
            };
            self.add_member(owner, start, Member::Where(at));
        }
    }

    fn opening_brackets_before(&self, position: usize) -> usize {
        let code = &self.outline.code[..position];
        let gap = &code[code.trim_end_matches(['(', ' ', '\t', '\n']).len()..];
        position - gap.trim_ascii_start().len()
    }

    fn add_attributes(&mut self, entity: &Entity, owner: &Anchor<'p>) {
        for attribute in &entity.attributes {
            let name = attribute.renamed.as_ref().unwrap_or(&attribute.name.name);
            let start = self.start_of(&attribute.name);
            let shares_type = self.outline.code[..start].trim_ascii_end().ends_with(',');
            let owner = Anchor { shares_type, ..owner.clone() };
            self.add_member(&owner, start, Member::Named(name.node.clone()));
        }
        for (at, rule) in entity.unique_rules.iter().enumerate() {
            let label = rule.label.as_ref().map(|label| label.span.start);
            let start = label.or_else(|| Some(self.start_of(rule.attributes.first()?)));
            start.inspect(|&start| self.add_member(owner, start, Member::Unique(at)));
        }
    }

    fn start_of(&self, attribute: &AttributeRef) -> usize {
        let own = attribute.name.span.start;
        attribute.entity.as_ref().map_or(own, |entity| self.keyword_before(entity.span.start))
    }

    fn add_member(&mut self, owner: &Anchor<'p>, start: usize, member: Member) {
        let (member, parent) = (Some(member), Some(owner.start));
        self.all.push(Anchor { start, end: start, member, parent, ..owner.clone() });
    }

    /// Each declaration's span, after the start of its name.
    pub fn extents(&self) -> HashMap<usize, Span> {
        let declarations = self.all.iter().filter(|it| it.member.is_none());
        let extent = |it: &Anchor<'_>| {
            Some((it.declaration?.span.start, Span { start: it.start, end: it.end }))
        };
        declarations.filter_map(extent).collect()
    }

    /// Those that begin from `start` to `end`.
    pub fn between(&self, start: usize, end: usize) -> &[Anchor<'p>] {
        let all = &self.all[..self.all.partition_point(|it| it.start <= end)];
        &all[all.partition_point(|it| it.start < start)..]
    }

    pub fn starting_at(&self, position: usize) -> Option<&Anchor<'p>> {
        self.between(position, position).first()
    }

    /// The declaration that ends there.
    pub fn ending_at(&self, position: usize) -> Option<&Anchor<'p>> {
        self.starting_at(*self.starts.get(&position)?)
    }

    /// `first`, and the attributes after it that share its type, if it is the first to have that.
    pub fn sharing_with<'a>(&'a self, first: &'a Anchor<'p>) -> Vec<&'a Anchor<'p>> {
        let later = self.between(first.start + 1, usize::MAX).iter();
        [first]
            .into_iter()
            .chain(later.take_while(|it| it.shares_type && !first.shares_type))
            .collect()
    }

    /// Whether a licence may stand before it: it is a schema, or the first declaration.
    pub fn is_at_top(&self, anchor: &Anchor<'_>) -> bool {
        let is_first = self.all.iter().take(2).any(|it| it.start == anchor.start);
        anchor.declaration.is_none() || (is_first && anchor.member.is_none())
    }

    /// The innermost declaration or schema around `position`.
    pub fn scope_at(&self, position: usize) -> Subject {
        let outer = |it: &&Anchor<'p>| self.starting_at(it.parent?);
        let mut around = std::iter::successors(self.between(0, position).last(), outer);
        around.find(|it| position < it.end).map(Anchor::subject).unwrap_or_default()
    }
}

//! Finds what a remark describes, or what a tag or a link names.

use std::collections::HashMap;

use express_parser::ast::{Declaration, Underlying};
use express_parser::{Member, Source, Subject};

use super::Key;
use crate::model::{Model, Ty};
use crate::resolve::{Declared, Resolver, ScopeId, Symbol};

/// What a path names.
pub(super) enum Named {
    Item(Key),
    /// Something that has no row on a page, and so is told with a declaration, after its name: an
    /// informal proposition, a subtype constraint, or an attribute that the entity only inherits.
    Aside(Key, String),
    /// Something that no page or doc comment shows, such as a variable.
    Hidden,
}

/// Where a remark stands.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    schema: ScopeId,
    declaration: Option<Declared<'a>>,
}

pub(super) struct Names<'r, 'a> {
    resolver: &'r Resolver<'a>,
    root: ScopeId,
    /// Each declaration, by its source and the start of its name.
    by_place: HashMap<(*const Source, usize), Declared<'a>>,
}

/// The name that the schema has for a declaration in the end.
pub(crate) fn final_name(model: &Model, symbol: Symbol) -> Option<&str> {
    Some(match symbol {
        Symbol::Entity(id) => &model[id].name,
        Symbol::Type(id) => &model[id].name,
        Symbol::Function(id) => &model[id].name,
        Symbol::Rule(at) => &model.global_rules[at].name,
        Symbol::Other => return None,
    })
}

fn is_proposition(label: &str) -> bool {
    let number = label.get(..2).filter(|it| it.eq_ignore_ascii_case("ip")).map(|_| &label[2..]);
    number.is_some_and(|it| it.parse::<u32>().is_ok())
}

impl<'r, 'a> Names<'r, 'a> {
    pub fn new(resolver: &'r Resolver<'a>) -> Option<Self> {
        let place =
            |it: &Declared<'a>| (std::ptr::from_ref(it.site.source), it.ast.name().span.start);
        let by_place = resolver.declared.iter().map(|it| (place(it), *it)).collect();
        Some(Self { resolver, root: resolver.schema_scope(&resolver.model.name)?, by_place })
    }

    /// `None` in a declaration that a page has replaced.
    pub fn scope(&self, source: &Source, subject: &Subject) -> Option<Scope<'a>> {
        let declaration = match &subject.declaration {
            Some(name) => Some(*self.by_place.get(&(source, name.span.start))?),
            None => None,
        };
        let schema = subject.schema.as_ref().and_then(|it| self.resolver.schema_scope(&it.node));
        Some(Scope { schema: schema.unwrap_or(self.root), declaration })
    }

    /// What a remark without a tag describes.
    pub fn subject(&self, scope: Scope<'a>, member: Option<&Member>) -> Option<Named> {
        let Some(declared) = scope.declaration else { return self.in_schema(scope.schema, &[]) };
        let Some(member) = member else { return self.in_declaration(declared, &[]) };
        let owner = final_name(&self.resolver.model, declared.symbol)?;
        Some(Named::Item(match member {
            Member::Named(name) => Key::member(owner, name),
            &Member::Unique(at) => Key::rule(owner, self.labels(declared.symbol).0.get(at)?),
            &Member::Where(at) => Key::rule(owner, self.labels(declared.symbol).1.get(at)?),
            _ => return None,
        }))
    }

    /// Those of its UNIQUE rules, and those of its WHERE rules.
    fn labels(&self, symbol: Symbol) -> (Vec<&'r str>, Vec<&'r str>) {
        let model = &self.resolver.model;
        let (unique, rules) = match symbol {
            Symbol::Entity(id) => (&model[id].unique_rules[..], &model[id].rules[..]),
            Symbol::Type(id) => (&[][..], &model[id].rules[..]),
            Symbol::Rule(at) => (&[][..], &model.global_rules[at].rules[..]),
            _ => return Default::default(),
        };
        (unique.iter().map(|it| &*it.0).collect(), rules.iter().map(|it| &*it.label).collect())
    }

    /// `path` is looked for from `scope` outwards. An empty one names the scope itself.
    pub fn find(&self, scope: Scope<'a>, path: &[&str]) -> Option<Named> {
        let Some((first, rest)) = path.split_first() else {
            return self.subject(scope, None);
        };
        let outer = |it: &Declared<'a>| Some(self.resolver.declared[it.parent?]);
        let mut around = std::iter::successors(scope.declaration, outer);
        around
            .find_map(|declared| self.in_declaration(declared, path))
            .or_else(|| self.in_schema(scope.schema, path))
            .or_else(|| self.in_schema(self.resolver.schema_scope(first)?, rest))
    }

    fn in_schema(&self, schema: ScopeId, path: &[&str]) -> Option<Named> {
        let Some((first, rest)) = path.split_first() else {
            return Some(if schema == self.root {
                Named::Item(Key::Schema)
            } else {
                Named::Hidden
            });
        };
        if let Some(declared) = self.resolver.lookup(schema, first) {
            return self.in_declaration(declared, rest);
        }
        // An enumeration's items are in the scope of the schema too.
        let (_, types) = self.resolver.items.get(&first.to_ascii_uppercase())?;
        let owner = &self.resolver.model[*types.first().filter(|_| rest.is_empty())?].name;
        Some(Named::Item(Key::member(owner, first)))
    }

    fn in_declaration(&self, declared: Declared<'a>, path: &[&str]) -> Option<Named> {
        let model = &self.resolver.model;
        if let (Declaration::SubtypeConstraint(constraint), []) = (declared.ast, path) {
            let entity = self.resolver.lookup(declared.site.scope, &constraint.entity.node)?;
            let key = Key::declaration(final_name(model, entity.symbol)?);
            return Some(Named::Aside(key, constraint.name.node.clone()));
        }
        let owner = final_name(model, declared.symbol)?;
        let Some((first, rest)) = path.split_first() else {
            return Some(Named::Item(Key::declaration(owner)));
        };
        let nested = self.resolver.lookup(declared.site.scope, first).filter(|it| {
            it.parent.is_some_and(|at| std::ptr::eq(self.resolver.declared[at].ast, declared.ast))
        });
        match nested {
            Some(nested) => self.in_declaration(nested, rest),
            None if rest.is_empty() => self.member(declared, owner, first),
            None => None,
        }
    }

    /// A label may have `wr:`, `ur:` or `ip:` before it.
    fn member(&self, declared: Declared<'a>, owner: &str, written: &str) -> Option<Named> {
        let (prefix, name) = written.split_once(':').unwrap_or(("", written));
        let is_named = |own: &str| own.eq_ignore_ascii_case(name);
        let (unique, other) = self.labels(declared.symbol);
        if prefix.is_empty() && self.has_member(declared, name) {
            Some(Named::Item(Key::member(owner, name)))
        } else if unique.into_iter().chain(other).any(is_named) {
            Some(Named::Item(Key::rule(owner, name)))
        } else if let Symbol::Entity(id) = declared.symbol
            && let [inherited, ..] = self.resolver.model.attributes_named(id, written)[..]
        {
            Some(Named::Aside(Key::declaration(owner), self.resolver.model[inherited].name.clone()))
        } else if prefix.eq_ignore_ascii_case("ip") || is_proposition(name) {
            Some(Named::Aside(Key::declaration(owner), name.to_ascii_uppercase()))
        } else {
            let has_code = !matches!(declared.ast, Declaration::Entity(_) | Declaration::Type(_));
            let mut variables = self.resolver.model.variables.iter();
            (has_code && variables.any(|it| is_named(&it.name))).then_some(Named::Hidden)
        }
    }

    fn has_member(&self, declared: Declared<'a>, name: &str) -> bool {
        let is_named = |own: &express_parser::ast::Ident| own.node.eq_ignore_ascii_case(name);
        let model = &self.resolver.model;
        match (declared.ast, declared.symbol) {
            (_, Symbol::Entity(id)) => {
                model[id].attributes.iter().any(|&it| model[it].name.eq_ignore_ascii_case(name))
            }
            (Declaration::Type(ty), Symbol::Type(id)) => match &ty.underlying {
                Underlying::Select(it) => it.names.iter().any(is_named),
                _ => {
                    let items = model.as_enumeration(&Ty::Defined(id)).unwrap_or_default();
                    items.iter().any(|&it| model[it].eq_ignore_ascii_case(name))
                }
            },
            (Declaration::Function(it) | Declaration::Procedure(it) | Declaration::Rule(it), _) => {
                it.parameters.iter().map(|it| &it.name).chain(&it.populations).any(is_named)
            }
            _ => false,
        }
    }
}

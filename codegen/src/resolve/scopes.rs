//! Declares every name, follows USE and REFERENCE, and looks names up.

use std::collections::{HashMap, HashSet};

use express_parser::Severity;
use express_parser::ast::{self, Declaration};
use express_runtime::dictionary::compare_names;

use super::inputs::{Input, Inputs};
use super::{Declared, Resolver, Site, did_you_mean};
use crate::model::*;

/// The first scopes are the schemas, in the order of the inputs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ScopeId(usize);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Symbol {
    Entity(EntityId),
    Type(TypeId),
    Function(FunctionId),
    Rule(usize),
    /// A subtype constraint, or a declaration that repeats a name.
    Other,
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Declared,
    Used,
    Referenced,
}

#[derive(Default)]
struct Scope {
    parent: Option<ScopeId>,
    /// Indexes of declarations, by name in lower case.
    names: HashMap<String, (usize, Origin)>,
    /// Names that two imported schemas give to different things.
    ambiguous: HashSet<String>,
}

#[derive(Default)]
pub(super) struct Scopes {
    all: Vec<Scope>,
    schemas: HashMap<String, ScopeId>,
}

impl<'a> Resolver<'a> {
    pub(super) fn declare(&mut self, inputs: &'a Inputs<'a>) -> Option<()> {
        self.scopes.all.resize_with(inputs.units.len(), Scope::default);
        let mut units_of = Vec::new();
        for (at, unit) in inputs.units.iter().enumerate() {
            if self.scopes.schemas.insert(unit.name.to_ascii_lowercase(), ScopeId(at)).is_some()
                && let Some(schema) = unit.ast
            {
                let message = format!("the schema `{}` is given twice", unit.name);
                self.error(
                    site(unit.input, ScopeId(at)),
                    "duplicate-name",
                    schema.name.span,
                    message,
                );
            }
            for &(input, declaration) in &unit.declarations {
                self.add(declaration, site(input, ScopeId(at)), None);
            }
            units_of.resize(self.declared.len(), at);
        }
        for alias in inputs.root_aliases {
            self.scopes.schemas.entry(alias.to_ascii_lowercase()).or_insert(ScopeId(inputs.root));
        }
        if let Some(&last) = self.declared.last() {
            let span = last.ast.name().span;
            self.within_limit(self.declared.len(), "declarations", last.site, span)?;
        }
        while self.import(inputs, false) {}
        self.import(inputs, true);
        self.model.name = inputs.units[inputs.root].name.clone();
        let names = inputs.units.iter().map(|unit| unit.name.clone());
        self.model.joined = names.filter(|name| *name != self.model.name).collect();
        let names = self.final_names(inputs, &units_of);
        self.number(names);
        Some(())
    }

    fn add(&mut self, declaration: &'a Declaration, mut site: Site<'a>, parent: Option<usize>) {
        let (name, index) = (declaration.name(), self.declared.len());
        let names = &mut self.scopes.all[site.scope.0].names;
        let (first, _) =
            *names.entry(name.node.to_ascii_lowercase()).or_insert((index, Origin::Declared));
        if let Some(first) = self.declared.get(first) {
            let span = first.ast.name().span;
            let earlier = first.site.source.diagnostic(Severity::Error, "", span, String::new());
            let help = format!("the first is at {}:{}", earlier.file, earlier.line);
            let (id, message) = ("duplicate-name", format!("`{name}` is declared twice"));
            return self.report(Severity::Error, site, id, name.span, message, Some(help));
        }
        let (Declaration::Function(algorithm)
        | Declaration::Procedure(algorithm)
        | Declaration::Rule(algorithm)) = declaration
        else {
            return self.declared.push(Declared {
                ast: declaration,
                site,
                parent,
                symbol: Symbol::Other,
            });
        };
        self.scopes.all.push(Scope { parent: Some(site.scope), ..Scope::default() });
        site.scope = ScopeId(self.scopes.all.len() - 1);
        self.declared.push(Declared { ast: declaration, site, parent, symbol: Symbol::Other });
        algorithm.declarations.iter().for_each(|nested| self.add(nested, site, Some(index)));
    }

    /// One pass over every interface; true if it brought in a new name.
    fn import(&mut self, inputs: &Inputs<'_>, report: bool) -> bool {
        let mut grew = false;
        for (at, unit) in inputs.units.iter().enumerate() {
            let site = site(unit.input, ScopeId(at));
            for interface in unit.ast.iter().flat_map(|schema| &schema.interfaces) {
                let Some(from) = self.schema_scope(&interface.schema.node) else {
                    if report {
                        let (message, help) = (
                            format!("the schema `{}` is not among the files", interface.schema),
                            "name its file too, or its folder with `--include DIR`".to_owned(),
                        );
                        let (id, span) = ("unknown-schema", interface.schema.span);
                        self.report(Severity::Error, site, id, span, message, Some(help));
                    }
                    continue;
                };
                let origin = if interface.is_use { Origin::Used } else { Origin::Referenced };
                let mut offered: Vec<(String, usize)> = Vec::new();
                if interface.items.is_empty() {
                    let is_offered = |(index, how): (usize, Origin)| {
                        how != Origin::Referenced
                            && (!interface.is_use
                                || matches!(
                                    self.declared[index].ast,
                                    Declaration::Entity(_) | Declaration::Type(_)
                                ))
                    };
                    let names = self.scopes.all[from.0].names.iter();
                    let names = names.filter(|(_, entry)| is_offered(**entry));
                    offered.extend(names.map(|(name, entry)| (name.clone(), entry.0)));
                }
                for (name, alias) in &interface.items {
                    let local = alias.as_ref().unwrap_or(name);
                    let key = local.node.to_ascii_lowercase();
                    match (self.find(from, &name.node), self.find(site.scope, &key)) {
                        (Some(index), Some(other)) if other != index && report => {
                            self.error(site, "duplicate-name", local.span, format!("`{local}` already names something else here; rename one with AS"));
                        }
                        (Some(index), _) => offered.push((key, index)),
                        (None, _) if report => self.unknown(
                            Site { scope: from, ..site },
                            name,
                            &format!("declaration in {}", interface.schema),
                        ),
                        (None, _) => {}
                    }
                }
                let scope = &mut self.scopes.all[at];
                for (name, index) in offered {
                    match scope.names.get(&name) {
                        Some(&(_, Origin::Declared)) => {}
                        Some(&(known, _)) if known != index => drop(scope.ambiguous.insert(name)),
                        Some(&(_, how)) if how == origin || how == Origin::Used => {}
                        _ => {
                            scope.names.insert(name, (index, origin));
                            grew = true;
                        }
                    }
                }
            }
        }
        grew
    }

    /// The name of each declaration in files and in Rust: its name in the root schema if it has
    /// one there, and prefixed by its algorithm or schema where it would clash.
    fn final_names(&self, inputs: &Inputs<'_>, units_of: &[usize]) -> Vec<String> {
        let mut names: Vec<String> =
            self.declared.iter().map(|declared| declared.ast.name().node.clone()).collect();
        let root = ScopeId(inputs.root);
        let interfaces = inputs.units[inputs.root].ast.iter().flat_map(|schema| &schema.interfaces);
        for alias in interfaces
            .flat_map(|interface| &interface.items)
            .filter_map(|(_, alias)| alias.as_ref())
        {
            self.find(root, &alias.node)
                .into_iter()
                .for_each(|index| names[index] = alias.node.clone());
        }
        let mut order: Vec<usize> = (0..names.len()).collect();
        order.sort_by_key(|&index| {
            (self.declared[index].parent.is_some(), self.find(root, &names[index]) != Some(index))
        });
        let mut taken = HashSet::new();
        for index in order {
            let parent = self.declared[index].parent;
            let prefix =
                parent.map_or(&inputs.units[units_of[index]].name, |parent| &names[parent]).clone();
            let mut name = if parent.is_some() {
                format!("{prefix}_{}", names[index])
            } else {
                names[index].clone()
            };
            while !taken.insert(name.to_ascii_lowercase()) {
                name = format!("{prefix}_{name}");
            }
            names[index] = name;
        }
        names
    }

    /// Gives ids in the order of the names, which the dictionary's searches rely on.
    fn number(&mut self, names: Vec<String>) {
        let mut named: Vec<(usize, String)> = names.into_iter().enumerate().collect();
        named.sort_by(|a, b| compare_names(&a.1, &b.1));
        let model = &mut self.model;
        for (index, name) in named {
            let declared = &mut self.declared[index];
            let kind = match declared.ast {
                Declaration::Procedure(_) => FunctionKind::Procedure,
                Declaration::Constant(_) => FunctionKind::Constant,
                _ => FunctionKind::Function,
            };
            declared.symbol = match declared.ast {
                Declaration::SubtypeConstraint(_) => Symbol::Other,
                Declaration::Entity(_) => {
                    model.entities.push(Entity { name, ..Entity::default() });
                    Symbol::Entity(EntityId(model.entities.len() as u16 - 1))
                }
                Declaration::Type(_) => {
                    model.types.push(DefinedType { name, ..DefinedType::default() });
                    Symbol::Type(TypeId(model.types.len() as u16 - 1))
                }
                Declaration::Rule(_) => {
                    model.global_rules.push(GlobalRule { name, ..GlobalRule::default() });
                    Symbol::Rule(model.global_rules.len() - 1)
                }
                Declaration::Function(_) | Declaration::Procedure(_) | Declaration::Constant(_) => {
                    let is_nested = declared.parent.is_some();
                    let (parameters, body, captures) = Default::default();
                    model.functions.push(Function {
                        name,
                        kind,
                        is_nested,
                        parameters,
                        result: None,
                        reindexed: Vec::new(),
                        body,
                        captures,
                        is_recursive: false,
                        is_remembered: false,
                        ancestry: None,
                    });
                    Symbol::Function(FunctionId(model.functions.len() as u16 - 1))
                }
            };
        }
    }

    fn chain(&self, scope: ScopeId) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(&self.scopes.all[scope.0]), |scope| {
            Some(&self.scopes.all[scope.parent?.0])
        })
    }

    fn find(&self, scope: ScopeId, name: &str) -> Option<usize> {
        let name = name.to_ascii_lowercase();
        self.chain(scope)
            .find_map(|scope| scope.names.get(&name).filter(|_| !scope.ambiguous.contains(&name)))
            .map(|entry| entry.0)
    }

    pub fn lookup(&self, scope: ScopeId, name: &str) -> Option<Declared<'a>> {
        self.find(scope, name).map(|index| self.declared[index])
    }

    pub fn schema_scope(&self, name: &str) -> Option<ScopeId> {
        self.scopes.schemas.get(&name.to_ascii_lowercase()).copied()
    }

    /// What the schema at `position` declares or takes in, and whether that is only by REFERENCE.
    pub(super) fn taken_in(&self, position: usize) -> impl Iterator<Item = (Symbol, bool)> {
        let names = self.scopes.all[position].names.values();
        names.map(|&(index, how)| (self.declared[index].symbol, how == Origin::Referenced))
    }

    /// The names of the declarations in reach of `scope`.
    pub fn visible(&self, scope: ScopeId) -> impl Iterator<Item = &'a str> {
        self.chain(scope)
            .flat_map(|scope| scope.names.values())
            .map(|entry| self.declared[entry.0].ast.name().node.as_str())
    }

    /// Reports that `name` is no `what`.
    pub fn unknown(&mut self, site: Site<'_>, name: &ast::Ident, what: &str) {
        let (message, help) = if self
            .chain(site.scope)
            .any(|scope| scope.ambiguous.contains(&name.node.to_ascii_lowercase()))
        {
            (
                format!("two imported schemas declare `{name}`"),
                Some("import them by name, one with AS".to_owned()),
            )
        } else if self.find(site.scope, &name.node).is_some() {
            (format!("`{name}` is declared, but as no {what}"), None)
        } else if self.suggests()
            && self.declared.iter().any(|other| {
                other.parent.is_none() && other.ast.name().node.eq_ignore_ascii_case(&name.node)
            })
        {
            let help = "take it in with USE FROM or REFERENCE FROM".to_owned();
            (format!("`{name}` is declared in another schema"), Some(help))
        } else {
            self.missing.insert(name.node.clone());
            let help = self.suggests().then(|| did_you_mean(&name.node, self.visible(site.scope)));
            (format!("there is no {what} called `{name}`"), help.flatten())
        };
        self.report(Severity::Error, site, "unknown-name", name.span, message, help);
    }

    /// As [`entity`](Self::entity), for a supertype or subtype: one from another schema is in reach
    /// without being imported.
    pub fn relative(&mut self, site: Site<'_>, name: &ast::Ident) -> Option<EntityId> {
        let elsewhere = self
            .model
            .find_entity(&name.node)
            .filter(|_| self.lookup(site.scope, &name.node).is_none());
        elsewhere.or_else(|| self.entity(site, name))
    }

    pub fn entity(&mut self, site: Site<'_>, name: &ast::Ident) -> Option<EntityId> {
        if let Some(Declared { symbol: Symbol::Entity(id), .. }) =
            self.lookup(site.scope, &name.node)
        {
            return Some(id);
        }
        self.unknown(site, name, "entity");
        None
    }
}

fn site(input: Input<'_>, scope: ScopeId) -> Site<'_> {
    Site { source: input.source, scope, is_skeleton: input.is_skeleton, is_rules: input.is_rules }
}

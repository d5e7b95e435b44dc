//! From syntax trees to the [`Model`]: names, types and inheritance. `check` then adds the bodies.

mod attributes;
mod entities;
pub(crate) mod inputs;
mod interfaces;
mod scopes;
mod types;

use std::collections::{BTreeSet, HashMap};

use express_parser::ast::{self, Span};
use express_parser::{Diagnostic, Severity, Source};
pub(crate) use express_runtime::suggest::did_you_mean;

use crate::model::{AttributeId, BoundId, ItemId, Model, TypeId};
use inputs::Inputs;
pub(crate) use scopes::{ScopeId, Symbol};

/// Each table of the dictionary is indexed by 16 bits.
const MAX_DECLARATIONS: usize = 60_000;
const MAX_DIAGNOSTICS: usize = 5_000;

/// Where a declaration stands.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub source: &'a Source,
    /// The scope that names inside the declaration are looked up in.
    pub scope: ScopeId,
    /// It was rebuilt from a dictionary, and has fingerprints in place of bodies.
    pub is_skeleton: bool,
    /// It is in a file of rules that run beside the schema.
    pub is_rules: bool,
}

/// A declaration, at any depth of any schema.
#[derive(Clone, Copy)]
pub(crate) struct Declared<'a> {
    pub ast: &'a ast::Declaration,
    pub site: Site<'a>,
    /// The algorithm that it is declared in, by its index among all declarations.
    pub parent: Option<usize>,
    pub symbol: Symbol,
}

/// A bound that can be checked only once the names it may use are known.
pub(crate) type PendingBounds<'a> = Vec<(BoundId, &'a ast::Expr)>;

pub(crate) struct Resolver<'a> {
    pub model: Model,
    pub declared: Vec<Declared<'a>>,
    scopes: scopes::Scopes,
    /// The enumerations that have each item, by its name in upper case.
    pub items: HashMap<String, (ItemId, Vec<TypeId>)>,
    /// The declarations of each attribute name, in lower case.
    pub attributes_by_name: HashMap<String, Vec<AttributeId>>,
    pub attribute_sources: Vec<&'a ast::Attribute>,
    /// By the index of the declaration that they are part of.
    pub pending_bounds: HashMap<usize, PendingBounds<'a>>,
    pub diagnostics: Vec<Diagnostic>,
    /// How many errors there have been, those past the limit on diagnostics included.
    pub errors: usize,
    /// The declarations that were looked for and not found.
    pub missing: BTreeSet<String>,
}

impl<'a> Resolver<'a> {
    /// Resolves everything but expressions and statements. `None` past a limit.
    pub fn new(inputs: &'a Inputs<'a>) -> (Self, Option<()>) {
        let mut resolver = Self {
            model: Model::default(),
            declared: Vec::new(),
            scopes: scopes::Scopes::default(),
            items: HashMap::new(),
            attributes_by_name: HashMap::new(),
            attribute_sources: Vec::new(),
            pending_bounds: HashMap::new(),
            diagnostics: Vec::new(),
            errors: 0,
            missing: BTreeSet::new(),
        };
        let completed = resolver
            .declare(inputs)
            .and_then(|()| resolver.defined_types())
            .and_then(|()| resolver.entities())
            .map(|()| resolver.settle_standing(inputs.root));
        (resolver, completed)
    }

    pub fn report(
        &mut self,
        severity: Severity,
        site: Site<'_>,
        id: &'static str,
        span: Span,
        message: String,
        help: Option<String>,
    ) {
        self.errors += usize::from(severity == Severity::Error);
        let is_noise = severity == Severity::Warning
            && (site.is_skeleton || self.diagnostics.len() >= MAX_DIAGNOSTICS / 2);
        if !is_noise && self.diagnostics.len() < MAX_DIAGNOSTICS {
            let mut diagnostic = site.source.diagnostic(severity, id, span, message);
            diagnostic.help = help;
            self.diagnostics.push(diagnostic);
        }
    }

    /// Adds a warning that belongs to no declaration.
    pub fn warn(&mut self, warning: Diagnostic) {
        if self.diagnostics.len() < MAX_DIAGNOSTICS / 2 {
            self.diagnostics.push(warning);
        }
    }

    pub fn error(&mut self, site: Site<'_>, id: &'static str, span: Span, message: String) {
        self.report(Severity::Error, site, id, span, message, None);
    }

    /// Whether there is still room for a suggestion, which costs a search of every name.
    pub fn suggests(&self) -> bool {
        self.diagnostics.len() < 200
    }

    fn within_limit(&mut self, count: usize, what: &str, site: Site<'_>, span: Span) -> Option<()> {
        if count > MAX_DECLARATIONS {
            let message =
                format!("the schema has more {what} than the limit of {MAX_DECLARATIONS}");
            self.error(site, "limit", span, message);
            return None;
        }
        Some(())
    }
}

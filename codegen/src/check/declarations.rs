//! Visits each declaration that has code in it.

use std::collections::{HashMap, HashSet};

use express_parser::Severity;
use express_parser::ast::{self, Declaration, ExprKind, StatementKind};

use super::{Binding, Checker, calls, constant};
use crate::ir::{Expr, Op, Statement};
use crate::model::*;
use crate::resolve::{Resolver, Symbol};

/// The names given to `--skip-rule`.
pub(crate) struct Skips<'s> {
    names: &'s [String],
    used: HashSet<&'s str>,
    /// Code with an error is left out too.
    skips_faulty: bool,
}

/// How many diagnostics and errors there were before some code was checked.
struct Start {
    diagnostics: usize,
    errors: usize,
}

impl Skips<'_> {
    fn covers(&mut self, path: &str) -> bool {
        let owner = path.split('.').next().unwrap_or(path);
        let matches = |it: &&str| it.eq_ignore_ascii_case(path) || it.eq_ignore_ascii_case(owner);
        let matching: Vec<&str> = self.names.iter().map(String::as_str).filter(matches).collect();
        self.used.extend(&matching);
        !matching.is_empty()
    }
}

/// Checks every body, except those that `skipped` names. Returns the names that match nothing.
pub(crate) fn check<'s>(
    resolver: &mut Resolver<'_>,
    skipped: &'s [String],
    skips_faulty: bool,
) -> Vec<&'s String> {
    let mut skips = Skips { names: skipped, used: HashSet::new(), skips_faulty };
    (0..resolver.declared.len()).for_each(|index| signature(resolver, index));
    // An algorithm comes before those nested in it, which see its variables.
    let mut inner_bindings: HashMap<usize, Vec<Binding>> = HashMap::new();
    for index in 0..resolver.declared.len() {
        let declared = resolver.declared[index];
        let bindings = declared
            .parent
            .and_then(|parent| inner_bindings.get(&parent).cloned())
            .unwrap_or_default();
        let (site, owner) = (declared.site, String::new());
        let mut checker = Checker {
            resolver,
            site,
            this: None,
            bindings,
            owner,
            returns: None,
            in_global_rule: false,
            loops: 0,
        };
        match (declared.ast, declared.symbol) {
            (Declaration::Entity(entity), Symbol::Entity(id)) => {
                checker.entity(index, id, entity, &mut skips)
            }
            (Declaration::Type(declaration), Symbol::Type(id)) => {
                checker.bindings.clear();
                checker.bounds(index);
                checker.this = Some(Ty::Defined(id));
                let name = checker.resolver.model[id].name.clone();
                checker.resolver.model[id].rules =
                    checker.rules(&name, &declaration.where_rules, &mut skips);
            }
            (Declaration::Rule(algorithm), Symbol::Rule(id)) => {
                checker.global_rule(id, algorithm, &mut skips)
            }
            (_, Symbol::Function(id)) => checker.function(index, id, &mut skips),
            _ => {}
        }
        inner_bindings.insert(index, checker.bindings);
    }
    calls::analyse(resolver);
    skipped.iter().filter(|name| !skips.used.contains(name.as_str())).collect()
}

fn signature(resolver: &mut Resolver<'_>, index: usize) {
    let declared = resolver.declared[index];
    let (parameters, result, id) = match (declared.ast, declared.symbol) {
        (Declaration::Function(body) | Declaration::Procedure(body), Symbol::Function(id)) => {
            (&body.parameters[..], body.result.as_ref(), id)
        }
        (Declaration::Constant(constant), Symbol::Function(id)) => {
            (&[][..], Some(&constant.ty), id)
        }
        _ => return,
    };
    let mut pending = Vec::new();
    for parameter in parameters {
        let ty = resolver.ty(declared.site, &parameter.ty, &mut pending);
        let variable = VariableId(resolver.model.variables.len());
        resolver.model.variables.push(Variable {
            name: parameter.name.node.clone(),
            ty,
            is_var: parameter.is_var,
            is_assigned: false,
        });
        resolver.model[id].parameters.push(variable);
    }
    resolver.model[id].result = result.map(|ty| resolver.ty(declared.site, ty, &mut pending));
    resolver.pending_bounds.insert(index, pending);
}

impl<'a> Checker<'_, 'a> {
    /// Checks a whole body with `check`, unless it is skipped or a skeleton's fingerprint.
    fn body(
        &mut self,
        path: String,
        expr: &ast::Expr,
        skips: &mut Skips<'_>,
        check: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        self.owner = path;
        match self.opaque(expr) {
            _ if skips.covers(&self.owner) => self.skipped(),
            Some(opaque) => opaque,
            None => {
                let start = self.start();
                let checked = check(self);
                if self.leaves_out(start, skips) { self.skipped() } else { checked }
            }
        }
    }

    fn skipped(&self) -> Expr {
        Expr::leaf(Op::Skipped(self.owner.clone()), Ty::Any)
    }

    fn start(&self) -> Start {
        Start { diagnostics: self.resolver.diagnostics.len(), errors: self.resolver.errors }
    }

    /// Whether the code checked since `start` is faulty and to be left out. Its errors then become
    /// warnings; otherwise they say how to leave it out.
    fn leaves_out(&mut self, start: Start, skips: &Skips<'_>) -> bool {
        if self.site.is_rules {
            return false;
        }
        let owner = &self.owner;
        let errors = self.resolver.diagnostics[start.diagnostics..].iter_mut();
        for error in errors.filter(|found| found.severity == Severity::Error) {
            let way_on = match skips.skips_faulty {
                true => format!("`{owner}` is left out, and whatever needs it is unevaluated"),
                false => format!(
                    "to go on without this code, pass `--skip-rule {owner}` or `--skip-faulty-rules`"
                ),
            };
            error.help =
                Some(error.help.take().map_or(way_on.clone(), |it| format!("{it} ({way_on})")));
            if skips.skips_faulty {
                error.severity = Severity::Warning;
            }
        }
        skips.skips_faulty && self.resolver.errors > start.errors
    }

    /// A skeleton gives each body as a string: its fingerprint, then the functions it calls.
    fn opaque(&self, expr: &ast::Expr) -> Option<Expr> {
        let (ExprKind::String(text), true) = (&expr.node, self.site.is_skeleton) else {
            return None;
        };
        let mut words = text.split(' ');
        let fingerprint = words.next()?.parse().ok()?;
        let function = |name: &str| {
            if let Symbol::Function(id) = self.resolver.lookup(self.site.scope, name)?.symbol {
                Some(id)
            } else {
                None
            }
        };
        Some(Expr::leaf(Op::Opaque(fingerprint, words.filter_map(function).collect()), Ty::Any))
    }

    fn bounds(&mut self, index: usize) {
        for (id, expr) in self.resolver.pending_bounds.remove(&index).unwrap_or_default() {
            self.resolver.model[id] = self.opaque(expr).unwrap_or_else(|| self.number(expr));
        }
    }

    fn rules(
        &mut self,
        owner: &str,
        rules: &[ast::DomainRule],
        skips: &mut Skips<'_>,
    ) -> Vec<Rule> {
        let labels = self.resolver.labels(self.site, rules.iter().map(|rule| &rule.label), "WR");
        let rule = |(rule, label): (&ast::DomainRule, String)| {
            let errors = self.resolver.errors;
            let condition =
                self.body(format!("{owner}.{label}"), &rule.condition, skips, |checker| {
                    checker.condition(&rule.condition)
                });
            let is_sound = self.resolver.errors == errors;
            if let Some(outcome) = constant::outcome(&self.resolver.model, &condition)
                .filter(|_| is_sound && self.resolver.missing.is_empty())
            {
                let message = format!("`{owner}.{label}` {outcome}, whatever the model holds");
                self.warn("constant-rule", rule.condition.span, message, None);
            }
            Rule { label, condition, text: rule.condition.to_string() }
        };
        rules.iter().zip(labels).map(rule).collect()
    }

    fn entity(&mut self, index: usize, id: EntityId, entity: &ast::Entity, skips: &mut Skips<'_>) {
        self.bindings.clear();
        self.this = Some(Ty::Entity(id));
        self.bounds(index);
        let name = self.resolver.model[id].name.clone();
        for attribute in self.resolver.model[id].attributes.clone() {
            let ast::AttributeKind::Derived(value) =
                &self.resolver.attribute_sources[usize::from(attribute.0)].kind
            else {
                continue;
            };
            let (path, ty) = (
                format!("{name}.{}", self.resolver.model[attribute].name),
                self.resolver.model[attribute].ty.clone(),
            );
            self.resolver.model[attribute].kind =
                AttributeKind::Derived(
                    self.body(path, value, skips, |checker| checker.value_for(value, &ty)),
                );
        }
        self.resolver.model[id].rules = self.rules(&name, &entity.where_rules, skips);
    }

    fn function(&mut self, index: usize, id: FunctionId, skips: &mut Skips<'_>) {
        let declaration = self.resolver.declared[index].ast;
        let (name, result) =
            (self.resolver.model[id].name.clone(), self.resolver.model[id].result.clone());
        let first_own = self.bindings.len();
        self.owner = name.clone();
        self.returns = Some(result.clone());
        self.resolver.model[id].body = match declaration {
            Declaration::Function(algorithm) | Declaration::Procedure(algorithm) => {
                for (parameter, variable) in
                    algorithm.parameters.iter().zip(self.resolver.model[id].parameters.clone())
                {
                    self.refuse_repeat(&parameter.name, first_own);
                    let unshadowed = self.new_variable(&parameter.name.node, Ty::Any);
                    self.resolver.model[variable].name =
                        self.resolver.model[unshadowed].name.clone();
                    self.bind(&parameter.name.node, variable, false);
                }
                self.bounds(index);
                match algorithm.body.first().map(|statement| &statement.node) {
                    _ if skips.covers(&name) => vec![Statement::Return(Some(self.skipped()))],
                    Some(StatementKind::Return(Some(value))) if self.site.is_skeleton => {
                        vec![Statement::Return(self.opaque(value))]
                    }
                    _ => self
                        .sound_algorithm(algorithm, first_own, skips)
                        .unwrap_or_else(|| vec![Statement::Return(Some(self.skipped()))]),
                }
            }
            Declaration::Constant(constant) => {
                self.bounds(index);
                let check = |checker: &mut Self| {
                    checker.value_for(&constant.value, &result.unwrap_or_default())
                };
                vec![Statement::Return(Some(self.body(name, &constant.value, skips, check)))]
            }
            _ => Vec::new(),
        };
    }

    fn refuse_repeat(&mut self, name: &ast::Ident, first_own: usize) {
        if self.bindings[first_own..]
            .iter()
            .any(|binding| binding.name.eq_ignore_ascii_case(&name.node))
        {
            let message = format!("the variable `{name}` is declared twice");
            self.error("duplicate-name", name.span, message, None);
        }
    }

    /// As [`algorithm`](Self::algorithm); `None` if it is faulty and to be left out.
    fn sound_algorithm(
        &mut self,
        algorithm: &'a ast::Algorithm,
        first_own: usize,
        skips: &Skips<'_>,
    ) -> Option<Vec<Statement>> {
        let start = self.start();
        let body = self.algorithm(algorithm, first_own);
        (!self.leaves_out(start, skips)).then_some(body)
    }

    /// The locals and statements. The bindings from `first_own` on are this algorithm's.
    fn algorithm(&mut self, algorithm: &'a ast::Algorithm, first_own: usize) -> Vec<Statement> {
        let mut body = Vec::new();
        for local in &algorithm.locals {
            self.refuse_repeat(&local.name, first_own);
            let mut pending = Vec::new();
            let ty = self.resolver.ty(self.site, &local.ty, &mut pending);
            for (id, bound) in pending {
                self.resolver.model[id] = self.number(bound);
            }
            let initial = local.initial.as_ref();
            let initial = initial.map(|it| self.value_for(it, &ty)).unwrap_or_default();
            body.push(Statement::Let(self.declare(&local.name.node, ty, false), initial));
        }
        body.extend(self.block(&algorithm.body));
        body
    }

    fn global_rule(&mut self, id: usize, algorithm: &'a ast::Algorithm, skips: &mut Skips<'_>) {
        let name = self.resolver.model.global_rules[id].name.clone();
        (self.owner, self.in_global_rule) = (name.clone(), true);
        let (mut populations, mut body) = (Vec::new(), Vec::new());
        for written in &algorithm.populations {
            let entity = self.resolver.entity(self.site, written);
            let ty = Ty::aggregate(AggregateKind::Set, entity.map_or(Ty::Any, Ty::Entity));
            let variable = self.declare(&written.node, ty.clone(), true);
            populations.extend(entity);
            body.extend(
                entity
                    .map(|entity| Statement::Let(variable, Expr::leaf(Op::Population(entity), ty))),
            );
        }
        let statements = match skips.covers(&name) {
            true => Some(Vec::new()),
            false => self.sound_algorithm(algorithm, self.bindings.len(), skips),
        };
        let skipped = self.skipped();
        let mut rules = self.rules(&name, &algorithm.where_rules, skips);
        match statements {
            Some(statements) => body.extend(statements),
            None => rules.iter_mut().for_each(|rule| rule.condition = skipped.clone()),
        }
        self.resolver.model.global_rules[id] = GlobalRule { name, populations, body, rules };
    }
}

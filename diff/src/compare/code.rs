//! WHERE rules, global rules, functions and constants, compared by their fingerprints.

use std::collections::BTreeSet;

use express_runtime::Schema;
use express_runtime::dictionary::{
    AttributeKind, Body, Function, FunctionId, FunctionKind, GlobalRule, Rule, Type, Underlying,
};

use super::widening::{meaning, under};
use super::{Comparison, match_by_name};
use crate::Verdict::{Maybe, No, Yes};

/// The rules and derived attributes that reach `function`.
fn callers(schema: &Schema, function: FunctionId) -> Vec<String> {
    let mut reaching = BTreeSet::from([function]);
    let calls = |body: &Body, reaching: &BTreeSet<FunctionId>| {
        body.1.iter().any(|callee| reaching.contains(callee))
    };
    while let Some(more) = (0..)
        .map(FunctionId)
        .zip(schema.functions)
        .find(|(id, other)| !reaching.contains(id) && calls(&other.body, &reaching))
    {
        reaching.insert(more.0);
    }
    let owners = schema
        .entities
        .iter()
        .map(|entity| (entity.name, entity.rules))
        .chain(schema.types.iter().map(|ty| (ty.name, ty.rules)));
    let rules = owners
        .flat_map(|(owner, rules)| rules.iter().map(move |rule| (owner, rule)))
        .filter(|(_, rule)| calls(&rule.body, &reaching));
    let derived = schema.attributes.iter().filter(|attribute| matches!(attribute.kind, AttributeKind::Derived(formula) if calls(&formula.body, &reaching)));
    let globals = schema
        .global_rules
        .iter()
        .filter(|global| global.rules.iter().any(|rule| calls(&rule.body, &reaching)));
    let mut names: Vec<String> =
        rules.map(|(owner, rule)| format!("{owner}.{}", rule.label)).collect();
    names
        .extend(derived.map(|attribute| {
            format!("{}.{}", schema.entity(attribute.owner).name, attribute.name)
        }));
    names.extend(globals.map(|global| global.name.to_owned()));
    names.sort();
    names
}

/// The Rust type of a parameter: logicals, integers and reals have their own; the rest share one.
fn rust_form(schema: &Schema, ty: &Type) -> u8 {
    match under(schema, ty) {
        Underlying::Concrete(Type::Boolean | Type::Logical) => 0,
        Underlying::Concrete(Type::Integer) => 1,
        Underlying::Concrete(Type::Real) => 2,
        _ => 3,
    }
}

fn signature<T>(
    schema: &Schema,
    function: &Function,
    form: fn(&Schema, &Type) -> T,
) -> (Vec<T>, Option<T>) {
    (
        function.parameters.iter().map(|ty| form(schema, ty)).collect(),
        function.result.map(|ty| form(schema, &ty)),
    )
}

fn labelled(rules: &'static [Rule]) -> impl Iterator<Item = (&'static str, &'static Rule)> {
    rules.iter().map(|rule| (rule.label, rule))
}

impl Comparison {
    pub(super) fn rules(&mut self, owner: &str, old: &'static [Rule], new: &'static [Rule]) {
        let matched = match_by_name(labelled(old), labelled(new));
        let path = |rule: &Rule| format!("{owner}.{}", rule.label);
        let twin = |rule: &Rule, others: &[&Rule]| {
            others.iter().find(|other| other.body.0 == rule.body.0).map(|other| path(other))
        };
        let is_new = |rule: &Rule| {
            if old.iter().any(|known| known.body.0 == rule.body.0) { No } else { Maybe }
        };
        for (rule, is_added) in matched
            .removed
            .iter()
            .map(|rule| (rule, false))
            .chain(matched.added.iter().map(|rule| (rule, true)))
        {
            let (change, twin, direction) = match is_added {
                true => (
                    self.report("rule-added", path(rule), is_new(rule), No),
                    twin(rule, &matched.removed),
                    "from",
                ),
                false => (
                    self.report("rule-removed", path(rule), No, Yes),
                    twin(rule, &matched.added),
                    "to",
                ),
            };
            if let Some(twin) = twin {
                change.says(format!("renamed {direction} {twin}"));
                change.likely_rename = Some(twin);
            }
        }
        for (_, rule) in
            matched.kept.into_iter().filter(|(before, after)| before.body.0 != after.body.0)
        {
            self.report("rule-changed", path(rule), is_new(rule), No);
        }
    }

    pub(super) fn functions(&mut self) {
        let (old, new) = (self.old, self.new);
        let named = |schema: &'static Schema| {
            (0..).zip(schema.functions).map(|(id, function)| (function.name, FunctionId(id)))
        };
        let kinds = |function: &Function| match function.kind {
            FunctionKind::Constant => ["constant-removed", "constant-added", "constant-changed"],
            _ => ["function-removed", "function-added", "function-changed"],
        };
        let matched = match_by_name(named(old), named(new));
        for function in matched.removed.into_iter().map(|id| old.function(id)) {
            self.report(kinds(function)[0], function.name, No, Yes);
        }
        for function in matched.added.into_iter().map(|id| new.function(id)) {
            self.report(kinds(function)[1], function.name, No, No);
        }
        for (old_id, new_id) in matched.kept {
            let (before, after) = (old.function(old_id), new.function(new_id));
            let message = match (
                signature(old, before, meaning) != signature(new, after, meaning),
                before.body.0 != after.body.0,
            ) {
                (false, false) => continue,
                (true, true) => "its signature and its body changed",
                (true, false) => "its signature changed",
                (false, true) => "its body changed",
            };
            let (callers, rust) = (
                callers(new, new_id),
                signature(old, before, rust_form) != signature(new, after, rust_form),
            );
            let files = if callers.is_empty() { No } else { Maybe };
            self.report(kinds(after)[2], after.name, files, rust).says(message).callers = callers;
        }
    }

    pub(super) fn global_rules(&mut self) {
        let named = |schema: &'static Schema| {
            schema.global_rules.iter().map(|global| (global.name, global))
        };
        let matched = match_by_name::<&GlobalRule>(named(self.old), named(self.new));
        for global in matched.removed {
            self.report("global-rule-removed", global.name, No, Yes);
        }
        for global in matched.added {
            self.report("global-rule-added", global.name, Maybe, No);
        }
        for (before, after) in matched.kept {
            let clauses = match_by_name(labelled(before.rules), labelled(after.rules));
            let changed = clauses
                .kept
                .iter()
                .filter(|(before, after)| before.body.0 != after.body.0)
                .map(|(_, rule)| (rule, "changed"));
            let all = changed
                .chain(clauses.added.iter().map(|rule| (rule, "added")))
                .chain(clauses.removed.iter().map(|rule| (rule, "removed")));
            let parts: Vec<String> =
                all.map(|(rule, what)| format!("{} {what}", rule.label)).collect();
            if !parts.is_empty() {
                let files = if parts.len() > clauses.removed.len() { Maybe } else { No };
                self.report("global-rule-changed", after.name, files, !clauses.removed.is_empty())
                    .says(parts.join(", "));
            }
        }
    }
}

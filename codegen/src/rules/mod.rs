//! Compiles a file of global rules to run beside a schema that is already loaded.
//!
//! Such a file declares no entity and no type. So checking it together with the schema gives each
//! entity, attribute, type and item the id that it has in the schema's own dictionary, and the code
//! can run on that dictionary's models.

mod outline;

use std::collections::{HashMap, HashSet};

use express_parser::ast::Declaration;
use express_parser::{Diagnostic, Severity, Source, with_deep_stack};
use express_runtime::Schema;
use serde::{Deserialize, Serialize};

use crate::compiler::parse_all;
use crate::describe::Key;
use crate::describe::remarks::{self, Placed};
use crate::ir::{self, Op, Statement};
use crate::model::{FunctionId, GlobalRule, Model};
use crate::offenders::Reasons;
use crate::resolve::inputs::{Input, Inputs};
use crate::resolve::{Resolver, Symbol};
use crate::{Compiler, Error, check, skeleton};
pub use outline::schemas_needed;

/// Rules that are yet to be compiled.
#[derive(Clone, Copy)]
pub struct RuleSources<'r> {
    /// Their files.
    pub sources: &'r [Source],
    /// The schema of the models that they are to check.
    pub schema: &'static Schema,
    /// Further names by which they may refer to it.
    pub aliases: &'r [String],
}

/// Compiled rules.
#[derive(Serialize, Deserialize)]
pub struct Rules {
    /// The schema without its own rules. Its global rules are the compiled ones, named as written.
    pub code: Model,
    /// For each clause of each global rule, what the remarks say of it.
    pub remarks: Vec<Vec<Option<String>>>,
    /// What is probably a mistake in them, ready to be shown.
    pub warnings: Vec<String>,
}

impl RuleSources<'_> {
    /// Compiles them against the dictionary alone. That has no code of functions, so the result is
    /// `None` if they call one of the schema's.
    pub fn compile(self) -> Result<Option<Rules>, Error> {
        let compiler = Compiler::new().base_dictionary(self.schema);
        self.compile_over(&compiler, &[skeleton::source(self.schema)])
    }

    /// Compiles them against the texts that `compiler` has read. The result is `None` if those do
    /// not give the schema, or lack code that the rules need.
    pub fn compile_over(
        self,
        compiler: &Compiler,
        texts: &[Source],
    ) -> Result<Option<Rules>, Error> {
        let parsed_rules = parse_all(self.sources)?;
        let Ok(parsed) = parse_all(texts) else { return Ok(None) };
        let input = |(source, parsed)| Input {
            source,
            parsed,
            is_skeleton: false,
            is_included: false,
            is_rules: true,
        };
        let rules: Vec<Input<'_>> = self.sources.iter().zip(&parsed_rules).map(input).collect();
        let schema = compiler.inputs(texts, &parsed);
        let (base, files) = schema.split_at(compiler.base.len());
        let inputs = Inputs::new(base, files).with_rules(&rules, self.aliases);
        with_deep_stack(|| self.analyse(compiler, &inputs, &rules))
    }

    fn analyse<'a>(
        self,
        compiler: &Compiler,
        inputs: &'a Inputs<'a>,
        rules: &[Input<'a>],
    ) -> Result<Option<Rules>, Error> {
        let (mut resolver, resolved) = Resolver::new(inputs);
        if resolved.is_some() {
            check::check(&mut resolver, &compiler.skipped, compiler.skips_faulty);
        }
        let placed = remarks::place(&mut resolver, rules);
        let mut own = std::mem::take(&mut resolver.diagnostics);
        own.retain(|found| self.sources.iter().any(|it| it.name() == found.file));
        own.sort_by(|a, b| (&a.file, a.line, a.column).cmp(&(&b.file, b.line, b.column)));
        own.dedup();
        if own.iter().any(|found| found.severity == Severity::Error) {
            return Err(Error::Schema(own));
        }
        if resolver.errors > 0 || !has_same_ids(&resolver.model, self.schema) {
            return Ok(None);
        }
        let (globals, remarks) = self.global_rules(&resolver, &placed).into_iter().unzip();
        let Some(model) = with_only(resolver.model, globals) else { return Ok(None) };
        let warnings = own.iter().map(one_line).collect();
        Ok(Some(Rules { code: compiler.runnable(model, Reasons::Wanted), remarks, warnings }))
    }

    /// The rules of the sources in the order written, each with the remarks of its clauses.
    fn global_rules(
        self,
        resolver: &Resolver<'_>,
        placed: &[Placed<'_>],
    ) -> Vec<(GlobalRule, Vec<Option<String>>)> {
        let remarks = one_for_each(placed);
        let mut found = Vec::new();
        for source in self.sources {
            for declared in
                resolver.declared.iter().filter(|it| std::ptr::eq(it.site.source, source))
            {
                let (Declaration::Rule(written), Symbol::Rule(at)) =
                    (declared.ast, declared.symbol)
                else {
                    continue;
                };
                let own = &resolver.model.global_rules[at];
                let words = own.rules.iter().map(|clause| {
                    let keys = [Key::declaration(&own.name), Key::rule(&own.name, &clause.label)];
                    let both = keys.iter().filter_map(|key| remarks.get(key).cloned());
                    both.map(with_stop).reduce(|first, second| format!("{first} {second}"))
                });
                let global = GlobalRule { name: written.name.node.clone(), ..own.clone() };
                found.push((global, words.collect()));
            }
        }
        found
    }
}

/// The words of a remark with a tag, or else of one above its subject, or else of one after it.
fn one_for_each<'p>(placed: &'p [Placed<'_>]) -> HashMap<&'p Key, String> {
    let mut plain: Vec<&Placed<'_>> = placed.iter().filter(|it| it.title.is_none()).collect();
    plain.sort_by_key(|it| (it.remark.tag.is_none(), it.remark.is_tail));
    let words = |it: &Placed<'_>| it.remark.text.split_whitespace().collect::<Vec<_>>().join(" ");
    plain.into_iter().rev().map(|it| (&it.key, words(it))).filter(|it| !it.1.is_empty()).collect()
}

/// `words` as a sentence that another can follow.
fn with_stop(words: String) -> String {
    if words.ends_with(['.', '!', '?', '。']) { words } else { words + "." }
}

fn one_line(Diagnostic { file, line, message, help, .. }: &Diagnostic) -> String {
    help.iter().fold(format!("{file}:{line}: {message}"), |text, help| format!("{text}; {help}"))
}

fn has_same_ids(model: &Model, schema: &Schema) -> bool {
    let attributes = schema.attributes.iter().map(|it| (it.owner, it.name));
    model.entities.iter().map(|it| &it.name).eq(schema.entities.iter().map(|it| it.name))
        && model.types.iter().map(|it| &it.name).eq(schema.types.iter().map(|it| it.name))
        && model.attributes.iter().map(|it| (it.owner, it.name.as_str())).eq(attributes)
        && model.items.iter().eq(schema.items)
}

/// `model` with no rules but `globals`. `None` if they call a function whose code is not in it.
fn with_only(mut model: Model, globals: Vec<GlobalRule>) -> Option<Model> {
    let calls_of =
        |global: &GlobalRule| ir::calls(&global.body, global.rules.iter().map(|it| &it.condition));
    let mut open: Vec<FunctionId> = globals.iter().flat_map(calls_of).collect();
    let mut called = HashSet::new();
    while let Some(id) = open.pop() {
        if let [Statement::Return(Some(result))] = &model[id].body[..]
            && matches!(result.op, Op::Opaque(..))
        {
            return None;
        }
        if called.insert(id) {
            open.extend(model.calls_of(id));
        }
    }
    model.entities.iter_mut().for_each(|entity| entity.rules.clear());
    model.types.iter_mut().for_each(|defined| defined.rules.clear());
    Some(Model { global_rules: globals, ..model })
}

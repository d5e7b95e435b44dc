//! A checked schema as the cache keeps it: its optimised code, and an *outline* for the dictionary.
//!
//! The outline is the plain schema with a fingerprint in the place of each body.

use std::borrow::Cow;

use express_parser::{Source, with_deep_stack};

use crate::cache::Cache;
use crate::ir::{Expr, Op, Statement, walk_expressions};
use crate::model::{AttributeKind, Model, Rule, Ty};
use crate::{Compiled, Compiler, Error, fingerprint};

/// A schema with less text is checked in a few milliseconds.
const WORTH_KEEPING: usize = 32 << 10;

impl Compiler {
    /// As [`compile_sources`](Self::compile_sources), but without warnings, and from `cache` if an
    /// earlier call left the result there. That result can be run, and not generated.
    ///
    /// `names` and `hashes` are those of the sources, which are read only if they are needed.
    #[doc(hidden)]
    pub fn compile_cached<'s, E: From<Error>>(
        &self,
        cache: &Cache<'_>,
        (names, hashes): (&[&str], &[String]),
        read: impl FnOnce() -> Result<Cow<'s, [Source]>, E>,
    ) -> Result<Compiled, E> {
        let Self { base, skipped, skips_faulty, is_plain, .. } = self;
        let name = format!("{:?}", (names, base.len(), skipped, skips_faulty, is_plain));
        let slot = cache.slot(&name, &hashes.join(" "));
        if let Some((outline, code)) = slot.load_value() {
            return Ok(self.finish(outline, Vec::new())?.with_code(code));
        }
        let sources = read()?;
        let (model, _warnings) = self.check_sources(&sources)?;
        if sources.iter().map(|source| source.text().len()).sum::<usize>() < WORTH_KEEPING {
            return Ok(self.finish(model, Vec::new())?);
        }
        let outline = with_deep_stack(|| outline(&model));
        let code = self.code_of(&model);
        slot.store_value(&(&outline, &code));
        Ok(self.finish(outline, Vec::new())?.with_code(code))
    }
}

fn is_skipped(expr: &Expr) -> bool {
    matches!(expr.op, Op::Skipped(_))
}

/// What stands for `block` and `result`. Skipped code stays, so that it can be reported.
fn opaque(model: &Model, block: &[Statement], result: &Expr) -> Expr {
    if is_skipped(result) {
        return result.clone();
    }
    let (hash, calls) = fingerprint::with_calls(model, block, result);
    Expr::leaf(Op::Opaque(hash, calls), Ty::Any)
}

fn has_skipped(block: &[Statement]) -> bool {
    let mut found = false;
    walk_expressions(block, &mut |expr| found |= is_skipped(expr));
    found
}

fn outline(model: &Model) -> Model {
    let mut outline = model.clone();
    let hide = |block: &[Statement], rules: &mut [Rule]| {
        rules.iter_mut().for_each(|rule| rule.condition = opaque(model, block, &rule.condition));
    };
    outline.entities.iter_mut().for_each(|entity| hide(&[], &mut entity.rules));
    outline.types.iter_mut().for_each(|defined| hide(&[], &mut defined.rules));
    for global in &mut outline.global_rules {
        if !has_skipped(&global.body) && !global.rules.iter().any(|it| is_skipped(&it.condition)) {
            hide(&std::mem::take(&mut global.body), &mut global.rules);
        }
    }
    for attribute in &mut outline.attributes {
        if let AttributeKind::Derived(value) = &mut attribute.kind {
            *value = opaque(model, &[], value);
        }
    }
    for id in model.function_ids().filter(|&id| !has_skipped(&model[id].body)) {
        let hash = fingerprint::of(model, &model[id].parameters, &model[id].body, None);
        let result = Expr::leaf(Op::Opaque(hash, model.calls_of(id)), Ty::Any);
        outline[id].body = vec![Statement::Return(Some(result))];
    }
    outline
}

//! Rules that run beside a schema.

use express_codegen::internal::{Place, Rules};
use express_runtime::eval::Code;
use express_runtime::support::Clause;

use crate::program::Program;

/// The clauses of `rules`, ready to run. Their memory is never freed.
pub fn link_rules(rules: Rules) -> &'static [Clause] {
    let Rules { code, remarks, .. } = rules;
    let program = Program::new(Box::leak(Box::new(code)), true);
    let mut clauses = Vec::new();
    for (number, (global, remarks)) in program.model.global_rules.iter().zip(remarks).enumerate() {
        for (at, (rule, remark)) in global.rules.iter().zip(remarks).enumerate() {
            let code = Code::of(program.handle(Place::GlobalRule(number, at)));
            clauses.push(Clause {
                name: format!("{}.{}", global.name, rule.label),
                remark,
                text: &rule.text,
                populations: &global.populations,
                code: code.expect("only a dictionary's own rules lack their code"),
            });
        }
    }
    clauses.leak()
}

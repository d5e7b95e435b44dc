//! Runs buildingSMART's normative rules.

use express_ifc::agreements::{self, PRACTICES, REQUIREMENTS, code_of};
use express_parser::Source;
use express_runtime::support::Clause;
use express_runtime::{Finding, FindingKind};

use crate::{Checks, Model, Result, Schema};

/// The rules that are written in EXPRESS, for a version of IFC.
pub(super) fn clauses(schema: &Schema) -> Result<&'static [Clause]> {
    let files = agreements::files(schema.dictionary).into_iter();
    let sources: Vec<Source> = files.map(|(name, text)| Source::new(name, text)).collect();
    // They name entities that only some versions have, so their warnings are no news.
    Ok(schema.linked_rules(&sources)?.clauses)
}

/// Whether a finding of one of them may have `pattern` at the start of its rule, or as its kind.
pub(super) fn may_have(pattern: &str) -> bool {
    let mut names =
        REQUIREMENTS.into_iter().chain(PRACTICES).chain([FindingKind::Agreement.as_str()]);
    names.any(|name| name.eq_ignore_ascii_case(code_of(pattern)))
}

impl Checks {
    /// The findings of all the rules, with those `on_sets`, in the order of their names and lines.
    pub(super) fn run_agreements(
        &self,
        model: &Model,
        clauses: &[Clause],
        on_sets: Vec<Finding>,
    ) -> Vec<Finding> {
        let clauses = clauses.iter().filter(|it| agreements::applies(&it.name, model.store()));
        let mut findings = self.run_clauses(model, clauses, FindingKind::Agreement);
        findings.extend(agreements::check(model.store(), self.threads(model)));
        findings.extend(on_sets);
        for finding in &mut findings {
            finding.is_warning =
                finding.rule.as_deref().is_some_and(|it| PRACTICES.contains(&code_of(it)));
        }
        findings.sort_by(|a, b| (&a.rule, a.line, a.id).cmp(&(&b.rule, b.line, b.id)));
        findings
    }
}

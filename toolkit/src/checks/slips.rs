//! Makes warnings of the findings of rules that the lock knows as mistakes of their schema.

use std::sync::OnceLock;

use express_runtime::{Finding, FindingKind};
use express_schemas::Entry;

use crate::Schema;

/// Those of one schema. It is looked for in the lock only once a rule has failed.
#[derive(Debug, Default)]
pub(super) struct Slips(OnceLock<Option<&'static Entry>>);

impl Slips {
    pub fn soften(&self, findings: &mut [Finding], schema: &Schema) {
        for finding in findings {
            if let (FindingKind::Where | FindingKind::Global, Some(rule)) =
                (finding.kind, &finding.rule)
                && let Some(entry) = self.0.get_or_init(|| schema.official_entry())
                && let Some((_, slip)) =
                    entry.slips.iter().find(|it| it.0.eq_ignore_ascii_case(rule))
            {
                finding.is_warning = true;
                finding.message += "; this rule is a known slip of the schema";
                finding.help = Some(slip.clone());
            }
        }
    }
}

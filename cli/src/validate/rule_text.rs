//! The text of a built-in schema's rules, from its `.exp` file if that is at hand.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use express_parser::Source;
use express_parser::ast::Declaration;
use express_runtime::{Finding, FindingKind, Schema};
use express_schemas::Finder;

use crate::schema::LOCK;

pub(super) struct RuleTexts {
    schema: &'static Schema,
    source: OnceLock<Option<Source>>,
    known: Mutex<HashMap<String, Option<String>>>,
}

impl RuleTexts {
    pub fn new(schema: &'static Schema) -> Self {
        Self { schema, source: OnceLock::new(), known: Mutex::default() }
    }

    pub fn add_to(&self, findings: &mut [Finding]) {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        for finding in findings.iter_mut().filter(|finding| {
            matches!(finding.kind, FindingKind::Where | FindingKind::Global)
                && finding.rule_text.is_none()
        }) {
            let Some(rule) = &finding.rule else { continue };
            finding.rule_text =
                known.entry(rule.clone()).or_insert_with(|| self.look_up(rule)).clone();
        }
    }

    /// Parses only the one declaration, since the whole schema would take longer than validation.
    fn look_up(&self, rule: &str) -> Option<String> {
        let find = || {
            Finder { offline: true, ..Finder::from_environment() }
                .find(LOCK.for_file_schema(self.schema.name())?)
                .ok()
        };
        let text = self.source.get_or_init(find).as_ref()?.text();
        let (owner, label) =
            rule.split_once('.').map_or((rule, None), |(owner, label)| (owner, Some(label)));
        let kind = if label.is_none() {
            "RULE"
        } else if self.schema.find_entity(owner).is_some() {
            "ENTITY"
        } else {
            "TYPE"
        };
        let (head, tail) = (format!("\n{kind} {owner}"), format!("END_{kind};"));
        let (start, _) = text
            .match_indices(&head)
            .find(|(at, _)| text[at + head.len()..].starts_with([' ', '\n', ';']))?;
        let block =
            Source::new("block.exp", &text[start..start + text[start..].find(&tail)? + tail.len()]);
        let rules = match express_parser::parse(&block).fragments.pop()? {
            Declaration::Entity(entity) => entity.where_rules,
            Declaration::Type(declaration) => declaration.where_rules,
            Declaration::Rule(algorithm) => algorithm.where_rules,
            _ => return None,
        };
        let wanted = rules.iter().filter(|rule| {
            label.is_none() || rule.label.as_ref().map(|own| own.node.as_str()) == label
        });
        wanted.map(|rule| rule.condition.to_string()).reduce(|all, next| format!("{all}; {next}"))
    }
}

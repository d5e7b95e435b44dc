//! The text of a built-in schema's rules, from its `.exp` file if that is at hand.
//!
//! Reading that file and checking its hash would take a tenth of a run, so each text is kept in the
//! cache, under the hash that the lock pins.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock};

use express_parser::Source;
use express_parser::ast::Declaration;
use express_runtime::{Finding, FindingKind};
use express_schemas::Entry;

use crate::Schema;
use crate::schemas::{LOCK, Network};

#[derive(Debug, Default)]
pub(super) struct RuleTexts {
    source: OnceLock<Option<Source>>,
    known: Mutex<HashMap<String, Option<String>>>,
}

impl RuleTexts {
    pub fn add_to(&self, findings: &mut [Finding], schema: &Schema) {
        let mut known = crate::lock(&self.known);
        for finding in findings {
            if let (FindingKind::Where | FindingKind::Global, Some(rule), None) =
                (finding.kind, &finding.rule, &finding.rule_text)
            {
                let text = known.entry(rule.clone()).or_insert_with(|| self.look_up(rule, schema));
                finding.rule_text = text.clone();
            }
        }
    }

    fn look_up(&self, rule: &str, schema: &Schema) -> Option<String> {
        let entry = LOCK.for_file_schema(schema.name())?;
        let (name, hash) = (format!("{} {rule}", entry.name), entry.sha256.as_ref()?);
        let quote = || self.quote(rule, entry, schema).ok_or(());
        schema.schemas.cached_text(("rules", &name), hash, quote).ok()
    }

    /// Parses only the one declaration, since the whole schema would take longer than validation.
    fn quote(&self, rule: &str, entry: &Entry, schema: &Schema) -> Option<String> {
        let find = || schema.schemas.pinned_text(entry, Network::Avoided).ok();
        let text = self.source.get_or_init(find).as_ref()?.text();
        let (owner, label) =
            rule.split_once('.').map_or((rule, None), |(owner, label)| (owner, Some(label)));
        let kind = if label.is_none() {
            "RULE"
        } else if schema.dictionary.find_entity(owner).is_some() {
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

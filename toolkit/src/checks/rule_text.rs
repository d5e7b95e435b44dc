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
        let (entry, files) = (LOCK.for_file_schema(schema.name())?, schema.schemas.files());
        let folder = schema.schemas.cached("rules").zip(entry.sha256.as_ref());
        let path = folder.map(|(folder, hash)| folder.join(hash).join(format!("{rule}.txt")));
        let kept = path.as_ref().and_then(|path| files.read(path, 1).ok());
        kept.and_then(|bytes| String::from_utf8(bytes).ok()).or_else(|| {
            let text = self.quote(rule, entry, schema)?;
            let _a_later_run_looks_again = path.map(|path| files.keep(&path, text.as_bytes()));
            Some(text)
        })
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

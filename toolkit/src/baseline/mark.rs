//! What a finding is known by, in a model with other ids and another order.

use express_ifc::facts::global_id_text;
use express_runtime::{Finding, FindingKind, Instance, Store};
use serde::{Deserialize, Serialize};

use super::prints::{Owners, Prints};

/// One finding in a baseline. What does not apply to it is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Mark {
    /// The kind of the finding, and its rule if it has one.
    pub rule: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub entity: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub global_id: String,
    /// For an instance without a GlobalId, that of an instance that uses it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub owner: String,
    /// For an instance without a GlobalId, a hash of its own values.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub values: String,
    /// For an instance without a GlobalId, a hash that takes in what it refers to as well.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub content: String,
    /// Without its ids and lines.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub message: String,
}

/// What a mark stands for: the position of a finding, and the id of the instance if there is one.
pub(super) type Source = (usize, Option<u64>);

/// The marks of `findings`. One that lists its offenders has a mark for each.
pub(super) fn all(findings: &[Finding], model: &Store) -> impl Iterator<Item = (Source, Mark)> {
    let mut marker = Marker { model, prints: Prints::default(), owners: None };
    findings.iter().enumerate().flat_map(move |(at, finding)| {
        marker.marks(finding).into_iter().map(move |(id, mark)| ((at, id), mark))
    })
}

struct Marker<'m> {
    model: &'m Store,
    prints: Prints,
    owners: Option<Owners<'m>>,
}

impl<'m> Marker<'m> {
    fn marks(&mut self, finding: &Finding) -> Vec<(Option<u64>, Mark)> {
        let mut rule = finding.kind.to_string();
        rule.extend(finding.rule.iter().map(|name| format!(" {name}")));
        let mut message = without_places(&finding.message);
        let mut ids = Vec::from_iter(finding.id);
        match finding.kind {
            // Its message begins with the label of the clause, and goes on with the whole model.
            FindingKind::Global => {
                rule = format!("{rule}.{}", message.split(' ').next().unwrap_or_default());
                message.clear();
                ids.clone_from(&finding.offenders);
            }
            // Each requirement of a specification counts as a rule of its own.
            FindingKind::Ids => {
                rule.extend(finding.rule_text.iter().map(|demand| format!(": {demand}")));
                message.clear();
            }
            FindingKind::Rule | FindingKind::Agreement if ids.is_empty() => message.clear(),
            // Which of two equal instances has the finding depends on their order.
            FindingKind::Unique => {
                message.truncate(message.rfind(", as in ").unwrap_or(message.len()));
                ids.clear();
            }
            // And so does which member of a cycle has it.
            FindingKind::Attribute if message.ends_with(": a cycle") => {
                message.clear();
                ids.clear();
            }
            _ => {}
        }
        let plain = Mark { rule, message, ..Mark::default() };
        let model = self.model;
        let instances = ids.into_iter().filter_map(|id| model.instance(id));
        let marks: Vec<_> =
            instances.map(|it| (Some(it.id()), self.on(it, plain.clone()))).collect();
        if marks.is_empty() { vec![(None, plain)] } else { marks }
    }

    fn on(&mut self, instance: Instance<'m>, mut mark: Mark) -> Mark {
        mark.entity = instance.entity_name().into_owned();
        if let Some(global_id) = global_id_text(instance).filter(|it| !it.is_empty()) {
            return Mark { global_id: global_id.to_owned(), ..mark };
        }
        let owners = self.owners.get_or_insert_with(|| Owners::of(self.model));
        let owner = owners.at(instance).unwrap_or_default().to_owned();
        let (values, content) = self.prints.of(instance);
        Mark { owner, values, content, ..mark }
    }
}

/// `message` without the numbers after `#` and `line `.
fn without_places(message: &str) -> String {
    let mut kept = String::with_capacity(message.len());
    for letter in message.chars() {
        if !(letter.is_ascii_digit() && (kept.ends_with('#') || kept.ends_with("line "))) {
            kept.push(letter);
        }
    }
    kept
}

//! Gathers what happens to each instance, and groups it for the report.

use std::borrow::Cow;

use express_runtime::{Finding, Instance, Store};
use foldhash::{HashMap, HashSet};

use super::{Entry, NewFinding, Outcome, Report, Totals};

#[derive(PartialEq, Eq, Hash)]
struct Subject {
    outcome: Outcome,
    entity: String,
    attribute: Option<&'static str>,
    reason: String,
}

#[derive(Default)]
pub(in crate::migrate) struct Ledger {
    ids: HashMap<Subject, Vec<u64>>,
    /// The instances that something happened to.
    touched: HashSet<u64>,
    lost: usize,
    added: usize,
    /// The instances that were added, and then removed again.
    withdrawn: HashSet<u64>,
}

impl Ledger {
    fn enter(&mut self, subject: Subject, id: u64) {
        self.ids.entry(subject).or_default().push(id);
    }

    /// Notes something of an instance that is not lost whole.
    pub fn note(
        &mut self,
        outcome: Outcome,
        instance: Instance<'_>,
        attribute: Option<&'static str>,
        reason: &str,
    ) {
        let entity = instance.entity_name().into_owned();
        let subject = Subject { outcome, entity, attribute, reason: reason.to_owned() };
        let ids = self.ids.entry(subject).or_default();
        if ids.last() != Some(&instance.id()) {
            ids.push(instance.id());
        }
        self.touched.insert(instance.id());
    }

    pub fn lose(&mut self, instance: Instance<'_>, reason: &str) {
        let entity = instance.entity_name().into_owned();
        let subject =
            Subject { outcome: Outcome::Lost, entity, attribute: None, reason: reason.to_owned() };
        self.enter(subject, instance.id());
        self.touched.insert(instance.id());
        self.lost += 1;
    }

    pub fn add(&mut self, id: u64, entity: &str, reason: &str) {
        let entity = entity.to_owned();
        self.enter(
            Subject { outcome: Outcome::Added, entity, attribute: None, reason: reason.to_owned() },
            id,
        );
        self.added += 1;
    }

    pub fn withdraw(&mut self, id: u64) {
        self.added -= usize::from(self.withdrawn.insert(id));
    }

    fn enter_the_kept(&mut self, source: &Store) -> usize {
        let mut by_entity: HashMap<Cow<'_, str>, Vec<u64>> = HashMap::default();
        for instance in source.iter().filter(|instance| !self.touched.contains(&instance.id())) {
            by_entity.entry(instance.entity_name()).or_default().push(instance.id());
        }
        let count = by_entity.values().map(Vec::len).sum();
        for (entity, ids) in by_entity {
            let entity = entity.into_owned();
            self.ids.insert(
                Subject { outcome: Outcome::Kept, entity, attribute: None, reason: String::new() },
                ids,
            );
        }
        count
    }

    pub fn into_report(
        mut self,
        source: &Store,
        model: &Store,
        new_findings: Vec<NewFinding>,
        source_findings: Vec<Finding>,
    ) -> Report {
        let kept = self.enter_the_kept(source);
        let instances = Totals {
            source: source.len(),
            kept,
            adapted: source.len() - kept - self.lost,
            lost: self.lost,
            added: self.added,
            result: model.len(),
        };
        let mut entries = Vec::new();
        for (Subject { outcome, entity, attribute, reason }, mut ids) in self.ids {
            ids.retain(|id| !self.withdrawn.contains(id));
            entries.extend((!ids.is_empty()).then_some(Entry {
                outcome,
                entity,
                attribute,
                reason,
                ids,
            }));
        }
        entries.sort_by_cached_key(|it| {
            (it.outcome, it.entity.clone(), it.attribute, it.reason.clone())
        });
        let from = source.schema().name();
        Report {
            from,
            to: model.schema().name(),
            instances,
            entries,
            new_findings,
            source_findings,
        }
    }
}

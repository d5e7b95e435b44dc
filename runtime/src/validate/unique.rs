//! UNIQUE rules: each instance leaves a hash, and equal hashes are compared at the end.

use std::hash::BuildHasher;

use super::checker::Checker;
use super::{FindingKind, explain};
use crate::Instance;
use crate::dictionary::{EntityId, UniqueRule};
use crate::eval::{Stop, Val};

impl<'m> Checker<'m, '_> {
    fn unique_rule(&self, (entity, position): (EntityId, u16)) -> &'static UniqueRule {
        &self.schema.entity(entity).unique_rules[usize::from(position)]
    }

    /// An instance with `?` among the values is the duplicate of none.
    pub fn note_key(&mut self, instance: Instance<'m>, id: (EntityId, u16)) {
        let (rule, this, hasher) =
            (self.unique_rule(id), Val::from(instance), foldhash::quality::FixedState::default());
        let mix = |hash: u64, &attribute| {
            Some(hasher.hash_one((hash, this.get(&self.cx, attribute).identity_hash()?)))
        };
        match self.cx.run(|| rule.attributes.iter().try_fold(0, mix)) {
            Ok(hash) => self.report.keys.extend(hash.map(|hash| (hash, id, instance.index))),
            Err(Stop::NotCompiled) => self.report.lacks_code = true,
            Err(stop) => {
                let owner = self.schema.entity(id.0).name;
                let message = format!("could not be decided: {stop}");
                self.add(instance, FindingKind::Unevaluated, owner, rule.label, message);
            }
        }
    }

    /// Reports each instance that repeats an earlier one.
    pub fn duplicates(&mut self) {
        let mut keys = std::mem::take(&mut self.report.keys);
        // Each thread's keys are in order already, and the stable sort merges such runs.
        keys.sort();
        let mut repeats = Vec::new();
        for run in keys.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|run| run.len() > 1) {
            let (rule, mut distinct) = (self.unique_rule(run[0].1), Vec::<Instance<'m>>::new());
            for &(_, id, index) in run {
                let instance = Instance { store: self.store, index };
                let get = |from: Instance<'m>, attribute| {
                    self.cx.run(|| Val::from(from).get(&self.cx, attribute)).unwrap_or_default()
                };
                match distinct.iter().find(|&&first| {
                    rule.attributes.iter().all(|&a| get(first, a).same(&get(instance, a)).is_true())
                }) {
                    Some(&first) => repeats.push((id, instance, first)),
                    None => distinct.push(instance),
                }
            }
        }
        repeats.sort_by_key(|&(id, ..)| id);
        for (id, instance, first) in repeats {
            let rule = self.unique_rule(id);
            let explain = |&attribute| explain::attribute(&self.cx, instance, attribute);
            let values: Vec<String> = rule.attributes.iter().map(explain).collect();
            let line = first.line().map(|line| format!(" on line {line}")).unwrap_or_default();
            let message = format!("{}, as in {first:?}{line}", values.join(", "));
            let owner = self.schema.entity(id.0).name;
            self.add(instance, FindingKind::Unique, owner, rule.label, message);
        }
    }
}

//! Takes each instance through the specifications that can apply to its entity, on several threads.

use express_runtime::dictionary::EntityId;
use express_runtime::{Finding, FindingKind, Instance, Store};

use super::matching::{Match, Quantifier};
use super::subject::{Context, Subject};
use super::wording::listed;
use super::{Cardinality, Facet, Requirement, Specification};
use crate::access::Access;

/// How a model fares with one specification.
#[derive(Debug)]
pub struct Verdict {
    /// How many instances it applies to.
    pub applicable: usize,
    /// How many of those fail.
    pub failed: usize,
    /// One for each requirement that an instance fails, and none only if the model passes. They have
    /// the specification's name as their rule, and the requirement as its text.
    pub findings: Vec<Finding>,
    /// For each requirement that has more failures than findings.
    pub left_out: Vec<LeftOut>,
}

/// The failures of one requirement for which no finding was made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LeftOut {
    /// The requirement, as in its findings.
    pub demand: String,
    /// The instructions, as in its findings.
    pub help: Option<String>,
    /// How many there are.
    pub count: usize,
}

/// The failures of one requirement.
#[derive(Clone, Default)]
struct Failures<'m> {
    count: usize,
    /// The first ones, each with what was found.
    first: Vec<(Instance<'m>, String)>,
}

impl<'m> Failures<'m> {
    fn add(&mut self, instance: Instance<'m>, most: usize, found: impl FnOnce() -> String) {
        self.count += 1;
        if self.first.len() < most {
            self.first.push((instance, found()));
        }
    }
}

#[derive(Clone)]
struct Tally<'m> {
    applicable: usize,
    failed: usize,
    /// For each of [`Specification::demands`].
    failures: Vec<Failures<'m>>,
}

impl Tally<'_> {
    fn join(&mut self, other: Self) {
        self.applicable += other.applicable;
        self.failed += other.failed;
        for (own, other) in self.failures.iter_mut().zip(other.failures) {
            own.count += other.count;
            own.first.extend(other.first);
        }
    }
}

/// A verdict for each of `specifications`, with at most `most` findings for each requirement.
pub fn check(
    specifications: &[&Specification],
    model: &Store,
    jobs: usize,
    most: usize,
) -> Vec<Verdict> {
    let context = Context::of(model);
    let empty = |it: &&Specification| {
        let failures = vec![Failures::default(); it.requirements.len().max(1)];
        Tally { applicable: 0, failed: 0, failures }
    };
    let mut totals: Vec<Tally<'_>> = specifications.iter().map(empty).collect();
    let plan = |id: EntityId| -> Vec<usize> {
        let may_apply = |it: &Specification| {
            let may_match = |facet: &Facet| facet.may_match(&context.entities, id);
            !it.applicability.is_empty() && it.applicability.iter().all(may_match)
        };
        (0..specifications.len()).filter(|&at| may_apply(specifications[at])).collect()
    };
    let shares = model.share_out(jobs, |instances| {
        let mut tallies = totals.clone();
        let mut plans = vec![None; model.schema().entities.len()];
        for instance in instances {
            let Some(id) = instance.entity_id() else { continue };
            let plan = plans[usize::from(id.0)].get_or_insert_with(|| plan(id));
            if !plan.is_empty() {
                let subject = Subject::new(instance, &context);
                plan.iter()
                    .for_each(|&at| specifications[at].test(&subject, most, &mut tallies[at]));
            }
        }
        tallies
    });
    for share in shares {
        totals.iter_mut().zip(share).for_each(|(total, tally)| total.join(tally));
    }
    specifications.iter().zip(totals).map(|(it, total)| it.verdict(total, most)).collect()
}

impl Specification {
    fn test<'m>(&self, subject: &Subject<'_, 'm>, most: usize, tally: &mut Tally<'m>) {
        if !self
            .applicability
            .iter()
            .all(|facet| facet.test(subject, Quantifier::Any) == Match::Yes)
        {
            return;
        }
        let mut has_failed = self.cardinality == Cardinality::Prohibited;
        if has_failed {
            tally.failures[0].add(subject.instance, most, || "this is one".to_owned());
        }
        for (it, failures) in self.requirements.iter().zip(&mut tally.failures) {
            if !it.cardinality.accepts(it.facet.test(subject, it.cardinality.quantifier())) {
                has_failed = true;
                failures.add(subject.instance, most, || it.facet.found(it.cardinality, subject));
            }
        }
        tally.applicable += 1;
        tally.failed += usize::from(has_failed);
    }

    /// What it demands of the model as a whole, with `amount` as "an" or "no".
    fn presence(&self, amount: &str) -> String {
        let conditions = self.applicability.iter().map(|it| it.demand(Cardinality::Required));
        format!(
            "there must be {amount} instance that this applies to ({})",
            listed(conditions, "and")
        )
    }

    /// What it demands of each instance that it applies to, in words and with the instructions.
    fn demands(&self) -> Vec<(String, Option<String>)> {
        if self.cardinality == Cardinality::Prohibited {
            return vec![(self.presence("no"), self.instructions.clone())];
        }
        let demand = |it: &Requirement| {
            let instructions = match (&it.instructions, &self.instructions) {
                (Some(own), Some(general)) if own != general => Some(format!("{own} {general}")),
                (own, general) => own.clone().or_else(|| general.clone()),
            };
            (it.facet.demand(it.cardinality), instructions)
        };
        self.requirements.iter().map(demand).collect()
    }

    fn verdict(&self, tally: Tally<'_>, most: usize) -> Verdict {
        let Tally { applicable, failed, failures } = tally;
        let mut verdict =
            Verdict { applicable, failed, findings: Vec::new(), left_out: Vec::new() };
        if applicable == 0 && self.cardinality == Cardinality::Required {
            let demand = self.presence("an");
            let mut finding =
                Finding::new(FindingKind::Ids, format!("{demand}, but there is none"));
            finding.rule = Some(self.name.clone());
            (finding.rule_text, finding.help) = (Some(demand), self.instructions.clone());
            verdict.findings.push(finding);
        }
        if failed == 0 {
            return verdict;
        }
        for ((demand, help), mut failures) in self.demands().into_iter().zip(failures) {
            failures.first.sort_by_key(|(instance, _)| *instance);
            for (instance, found) in failures.first.into_iter().take(most) {
                let message = format!("{demand}, but {found}");
                let mut finding =
                    Finding::of(instance, FindingKind::Ids, self.name.clone(), message);
                (finding.rule_text, finding.help) = (Some(demand.clone()), help.clone());
                verdict.findings.push(finding);
            }
            if failures.count > most {
                verdict.left_out.push(LeftOut { demand, help, count: failures.count - most });
            }
        }
        verdict
    }
}

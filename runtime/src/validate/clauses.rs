//! Global rules that stand outside the model's schema. They give a finding for each offender.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::{Finding, FindingKind, explain};
use crate::dictionary::EntityId;
use crate::eval::{Blamed, Code, Context, Offender, Val};
use crate::store::census::Census;
use crate::{Store, parallel};

/// One WHERE clause of such a rule.
pub struct Clause {
    /// `Rule.Label`
    pub name: String,
    /// What its remarks say.
    pub remark: Option<String>,
    /// Its condition in EXPRESS.
    pub text: &'static str,
    /// The entities after its rule's FOR.
    pub populations: &'static [EntityId],
    /// It was compiled for the schema of the models that it is run on.
    pub code: Code,
}

impl fmt::Debug for Clause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Clause").field(&self.name).finish()
    }
}

/// The findings of `clauses` in their order, as `kind`. They must all be of one compilation.
pub fn check_clauses(
    store: &Store,
    clauses: &[&Clause],
    kind: FindingKind,
    jobs: usize,
) -> Vec<Finding> {
    let census = Census::listing(store, clauses.iter().flat_map(|clause| clause.populations));
    let (census, next) = (Arc::new(OnceLock::from(census)), AtomicUsize::new(0));
    let work = |stack: usize| {
        let mut cx = Context::new(store, stack);
        cx.census = Arc::clone(&census);
        let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let check = |at: usize| (at, clauses[at].check(&cx, kind));
        turns.take_while(|&at| at < clauses.len()).map(check).collect::<Vec<_>>()
    };
    let threads = parallel::thread_count(jobs).min(clauses.len());
    let mut found: Vec<_> = parallel::on_workers(threads, work).into_iter().flatten().collect();
    found.sort_unstable_by_key(|(at, _)| *at);
    found.into_iter().flat_map(|(_, findings)| findings).collect()
}

impl Clause {
    fn check(&self, cx: &Context<'_>, kind: FindingKind) -> Vec<Finding> {
        cx.take_blamed();
        match cx.run(|| self.code.verdict(cx, &Val::UNSET)) {
            Ok(verdict) if verdict.is_false() => {}
            Ok(_) => return Vec::new(),
            Err(stop) => {
                let message = format!("could not be decided: {stop}");
                return vec![self.finding(FindingKind::Unevaluated, message)];
            }
        }
        let Blamed { offenders, is_model_at_fault } = cx.take_blamed();
        let values = is_model_at_fault.then(|| explain::global(cx, self.populations, self.code));
        let on_model = values.map(|values| self.finding(kind, self.message(&values)));
        offenders.iter().map(|it| self.finding_on(cx, it, kind)).chain(on_model).collect()
    }

    fn finding_on<'m>(&self, cx: &Context<'m>, on: &Offender<'m>, kind: FindingKind) -> Finding {
        let message = match &self.remark {
            Some(remark) if on.reads.is_empty() => remark.clone(),
            _ => self.message(&explain::reads(cx, Some(on.instance), &on.reads)),
        };
        explain::about(on.instance, self.finding(kind, message))
    }

    /// The remark, followed by the `values` that led to the finding.
    fn message(&self, values: &str) -> String {
        self.remark.as_ref().map_or_else(|| values.to_owned(), |it| format!("{it} Here, {values}."))
    }

    fn finding(&self, kind: FindingKind, message: String) -> Finding {
        Finding {
            rule: Some(self.name.clone()),
            rule_text: self.remark.is_none().then(|| self.text.to_owned()),
            ..Finding::new(kind, message)
        }
    }
}

//! Checks a store against everything its schema states.

mod checker;
pub(crate) mod clauses;
mod cycles;
pub(crate) mod explain;
mod finding;
mod global;
mod header;
mod interfaces;
#[cfg(feature = "serde")]
pub(crate) mod json;
mod plan;
mod quick;
mod redeclared;
mod report;
mod supertypes;
mod unique;
mod values;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::dictionary::{Rule, Schema};
use crate::eval::Logical;
use crate::parallel::{self, BORROWED_STACK, Blocks};
use crate::{Error, ErrorKind, Instance, Result, Store};
use checker::Checker;
pub use finding::{Finding, FindingKind};
use plan::Plans;

type Progress<'a> = &'a (dyn Fn(usize) + Sync);
type Observer<'a> = &'a (dyn Fn(&'static Rule, Logical) + Sync);

/// Validation with options. [`Store::validate`] is the same with none.
#[derive(Clone, Default)]
pub struct Validator<'a> {
    jobs: usize,
    ignored: Vec<String>,
    only: Option<String>,
    progress: Option<Progress<'a>>,
    observer: Option<Observer<'a>>,
}

impl<'a> Validator<'a> {
    /// A validator that checks everything, on every core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses at most `jobs` threads; 0 stands for every core. The findings do not depend on it.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Leaves out a rule, named as in [`Finding::rule`], all the rules of one declaration, or
    /// the findings of the kind `syntax` or `header`.
    pub fn ignore(mut self, rule: &str) -> Self {
        self.ignored.push(rule.to_owned());
        self
    }

    /// Calls `progress`, from any thread, with each further number of instances checked.
    pub fn progress(self, progress: &'a (dyn Fn(usize) + Sync)) -> Self {
        Self { progress: Some(progress), ..self }
    }

    /// Calls `observer` with each verdict of a WHERE rule.
    #[doc(hidden)]
    pub fn observe(self, observer: Observer<'a>) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// The findings: those of the file and its instances in file order, then the global rules'.
    pub fn run(&self, store: &Store) -> Vec<Finding> {
        store.prepare_inverses(self.jobs);
        let (blocks, global_rules) = (
            Blocks::new(store.records.len()),
            std::sync::Mutex::new(store.schema.global_rules.iter().enumerate()),
        );
        let next_global = || global_rules.lock().ok()?.next();
        let (census, plans) = (Arc::default(), Plans::new(store, self));
        let is_first = AtomicBool::new(true);
        let work = |stack: usize| {
            let mut checker = Checker::new(store, &plans, stack);
            checker.cx.checks_all = true;
            checker.cx.census = Arc::clone(&census);
            let global_rules = |checker: &mut Checker<'_, '_>| {
                while let Some((number, rule)) = next_global() {
                    checker.global_rule(number, rule);
                }
            };
            // A global rule may be long, so one thread starts on them. The others would only wait
            // for its census.
            if is_first.swap(false, Ordering::Relaxed) {
                global_rules(&mut checker);
            }
            while let Some(block) = blocks.take() {
                checker.records(block.clone());
                self.progress.inspect(|progress| progress(block.len()));
            }
            global_rules(&mut checker);
            checker.report.keys.sort_unstable();
            checker.report
        };
        let reports = parallel::on_workers(blocks.threads(self.jobs), work);
        let mut checker = Checker::new(store, &plans, BORROWED_STACK);
        checker.file();
        reports.into_iter().for_each(|report| checker.report.absorb(report));
        checker.duplicates();
        checker.cycles();
        checker.finish()
    }

    /// Whether findings of `Owner.member` are wanted.
    fn wants(&self, owner: &str, member: &str) -> bool {
        let names = |pattern: &String| match pattern.split_once('.') {
            Some((first, second)) => {
                first.eq_ignore_ascii_case(owner) && second.eq_ignore_ascii_case(member)
            }
            None => pattern.eq_ignore_ascii_case(owner),
        };
        !self.ignored.iter().any(names) && self.only.as_ref().is_none_or(names)
    }

    fn only(schema: &Schema, rule: &str) -> Result<Self> {
        match schema.has_rule(rule) {
            true => Ok(Self { only: Some(rule.to_owned()), ..Self::default() }),
            false => {
                Err(Error::new(ErrorKind::NotFound, format!("{} has no rule {rule}", schema.name)))
            }
        }
    }

    /// Runs `check` on this thread, and again on a deep stack if this one's was not enough.
    fn checking<T: Send>(
        &self,
        store: &Store,
        check: impl Fn(&mut Checker<'_, '_>) + Sync,
        finish: impl Fn(Checker<'_, '_>) -> T + Sync,
    ) -> T {
        let plans = Plans::new(store, self);
        let work = |stack: usize| {
            let mut checker = Checker::new(store, &plans, stack);
            check(&mut checker);
            (checker.ran_out_of_stack, finish(checker))
        };
        match work(BORROWED_STACK) {
            (true, _) => parallel::on_workers(1, work).remove(0).1,
            (false, result) => result,
        }
    }

    /// The findings of the records `indexes` that concern each alone, with the record.
    pub(crate) fn run_on(&self, store: &Store, indexes: &[u32]) -> Vec<(u32, Finding)> {
        let by_record = |checker: Checker<'_, '_>| {
            let findings = checker.report.findings.into_iter();
            findings.map(|((_, index), finding)| (index, finding)).collect()
        };
        self.checking(store, |checker| checker.records(indexes.iter().copied()), by_record)
    }
}

impl fmt::Debug for Validator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Validator")
            .field("jobs", &self.jobs)
            .field("ignored", &self.ignored)
            .finish_non_exhaustive()
    }
}

impl Schema {
    /// Whether `rule` names something that findings can name: a declaration, or a rule or
    /// attribute as `Declarer.Label`; or is `syntax` or `header`.
    pub fn has_rule(&self, rule: &str) -> bool {
        ["syntax", "header"].iter().any(|kind| kind.eq_ignore_ascii_case(rule))
            || self.rule_names().any(|name| name.eq_ignore_ascii_case(rule))
    }

    #[doc(hidden)]
    pub fn rule_names(&self) -> impl Iterator<Item = String> {
        let labels = |rules: &'static [Rule]| rules.iter().map(|rule| rule.label);
        let entities = self.entities.iter().map(move |entity| {
            let (unique, attributes) = (
                entity.unique_rules.iter().map(|rule| rule.label),
                entity.attributes.iter().map(|&id| self.attribute(id).name),
            );
            (entity.name, labels(entity.rules).chain(unique).chain(attributes).collect::<Vec<_>>())
        });
        let types = self.types.iter().map(move |ty| (ty.name, labels(ty.rules).collect()));
        let globals =
            self.global_rules.iter().map(move |rule| (rule.name, labels(rule.rules).collect()));
        entities.chain(types).chain(globals).flat_map(|(owner, members)| {
            std::iter::once(owner.to_owned())
                .chain(members.into_iter().map(move |member| format!("{owner}.{member}")))
        })
    }
}

impl Store {
    /// Checks everything that Part 21 and the schema state. No finding means a valid model.
    pub fn validate(&self) -> Vec<Finding> {
        Validator::new().run(self)
    }

    /// Checks one rule, named as in [`Finding::rule`].
    pub fn validate_rule(&self, rule: &str) -> Result<Vec<Finding>> {
        Ok(Validator::only(self.schema, rule)?.run(self))
    }
}

impl Instance<'_> {
    /// Checks this instance's attributes, inverses and WHERE rules. UNIQUE and global rules
    /// concern the whole model, and are left to [`Store::validate`].
    pub fn validate(self) -> Vec<Finding> {
        let check = |checker: &mut Checker<'_, '_>| checker.records([self.index]);
        Validator::new().checking(self.store, check, |checker| checker.finish())
    }
}

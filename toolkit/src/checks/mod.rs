//! What a model is checked against.

mod agreements;
mod batch;
mod concept_table;
mod concepts;
mod ids;
mod model_view;
mod rule_text;
mod rules;
mod slips;
mod templates;

use std::sync::{Arc, Mutex};

use express_ifc::agreements::of_template;
use express_ifc::templates::Templates;
use express_ifc::{GlobalIds, facts};
use express_runtime::support::{Clause, check_clauses};
use express_runtime::{Finding, FindingKind, Validator, suggest};

use crate::{Baseline, Dictionary, Error, FileReport, Model, Report, Result, Schema, baseline};
pub use batch::Batch;
pub use ids::IdsFile;
pub use model_view::ModelView;
use rule_text::RuleTexts;
pub use rules::RuleFile;
use slips::Slips;
pub(crate) use templates::TEMPLATE_SCHEMA;
pub use templates::TemplateFile;

/// The checks that [`Model::validate`] makes: all that the schema states, and what is added here.
///
/// It keeps what it has loaded for each schema, so use one value for many models.
#[derive(Debug, Default)]
pub struct Checks {
    ignored: Vec<String>,
    wants_sets: bool,
    wants_global_ids: bool,
    wants_agreements: bool,
    is_strict: bool,
    baseline: Option<Baseline>,
    is_for_baseline: bool,
    template_files: Vec<TemplateFile>,
    views: Vec<ModelView>,
    rule_files: Vec<RuleFile>,
    ids_files: Vec<IdsFile>,
    most_failures: Option<usize>,
    omits_schema: bool,
    jobs: usize,
    prepared: Mutex<Vec<Arc<Prepared>>>,
}

/// What the checks need for the models of one schema.
#[derive(Debug)]
struct Prepared {
    dictionary: Dictionary,
    rule_texts: RuleTexts,
    slips: Slips,
    /// `None` if no sets are to be checked.
    templates: Option<Result<Templates>>,
    /// `None` if no agreements are to be checked.
    agreements: Option<Result<&'static [Clause]>>,
    /// For each file of rules.
    rules: Vec<Result<&'static [Clause]>>,
}

impl Checks {
    /// All that Part 21 and the schema state.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out the findings of a rule (`Entity.Label`), of an entity, type, set or concept, or of
    /// the kind `syntax`, `header`, `template`, `global-id` or `concept`, in any letter case.
    /// A specification of an IDS is left out by exactly its name.
    pub fn ignore(mut self, rule: impl Into<String>) -> Self {
        let rule = rule.into();
        self.views.iter_mut().for_each(|view| view.ignored_everywhere.push(rule.clone()));
        self.ignored.push(rule);
        self
    }

    /// Adds the check of IFC's property and quantity sets against the standard templates.
    pub fn property_sets(self) -> Self {
        Self { wants_sets: true, prepared: Mutex::default(), ..self }
    }

    /// As [`property_sets`](Self::property_sets), with further templates, such as a company's own.
    pub fn templates(mut self, file: TemplateFile) -> Self {
        self.template_files.push(file);
        self.property_sets()
    }

    /// Adds a finding for each GlobalId that encodes no UUID.
    pub fn global_ids(self) -> Self {
        Self { wants_global_ids: true, ..self }
    }

    /// Adds the requirements of a model view.
    pub fn concepts(mut self, view: ModelView) -> Self {
        self.views.push(ModelView { ignored_everywhere: self.ignored.clone(), ..view });
        self
    }

    /// Adds buildingSMART's normative rules for IFC. They include the checks of the standard property
    /// sets and of GlobalIds, whose findings then have the codes of those rules.
    pub fn agreements(self) -> Self {
        Self { wants_agreements: true, prepared: Mutex::default(), ..self }
    }

    /// Makes warnings count as faults in a report's [outcome](Report::outcome).
    pub fn strict(self) -> Self {
        Self { is_strict: true, ..self }
    }

    /// Adds the rules of a file. If they have a mistake, or are for another schema than a model's,
    /// that model's report has an [error](FileReport::error) beside its other findings.
    pub fn rules(mut self, file: RuleFile) -> Self {
        self.rule_files.push(file);
        Self { prepared: Mutex::default(), ..self }
    }

    /// Adds the specifications of an IDS. A report then [tells](FileReport::specifications) how the
    /// model fares with each.
    pub fn ids(mut self, file: IdsFile) -> Self {
        self.ids_files.push(file);
        self
    }

    /// Keeps only the first findings of each requirement of an IDS, and at least one. On a large model
    /// that saves much time and memory, and the counts stay the same. A baseline needs them all, and
    /// so turns this off.
    pub fn most_failures(self, per_requirement: usize) -> Self {
        Self { most_failures: Some(per_requirement.max(1)), ..self }
    }

    /// Leaves out what Part 21 and the schema state, so that only the added checks are made.
    pub fn without_schema(self) -> Self {
        Self { omits_schema: true, ..self }
    }

    /// Leaves out the findings that `baseline` has, and [counts](FileReport::baseline) them.
    pub fn baseline(self, baseline: Baseline) -> Self {
        Self { baseline: Some(baseline), ..self }
    }

    /// Makes reports that can be [added](Baseline::add) to a baseline.
    pub fn for_baseline(self) -> Self {
        Self { is_for_baseline: true, ..self }
    }

    /// Checks a model on at most `jobs` threads. With 0, [`Schemas::jobs`](crate::Schemas::jobs) decides.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    fn threads(&self, model: &Model) -> usize {
        if self.jobs == 0 { model.schema.schemas.threads() } else { self.jobs }
    }

    /// `progress` is called with each further number of instances that have been checked.
    fn run(&self, model: &Model, is_alone: bool, progress: &(dyn Fn(usize) + Sync)) -> FileReport {
        let prepared = self.prepared_for(&model.schema);
        let validator = Validator::new().jobs(self.threads(model)).progress(progress);
        let validator = self.ignored.iter().fold(validator, |it, rule| it.ignore(rule));
        let mut findings =
            if self.omits_schema { Vec::new() } else { validator.run(model.store()) };
        prepared.rule_texts.add_to(&mut findings, &model.schema);
        prepared.slips.soften(&mut findings, &model.schema);
        let further = self.beyond_schema(model, &prepared).into_iter();
        findings.extend(further.filter(|it| !self.ignores(it)));
        let mut report =
            FileReport { is_strict: self.is_strict, ..FileReport::of_model(model, findings) };
        let of_ids = self.run_ids(model, &mut report).err();
        let errors = prepared.rules.iter().filter_map(|it| it.clone().err());
        report.error = errors.chain(of_ids).reduce(Error::and);
        let (baseline, is_recorded) = (self.baseline.as_ref(), self.is_for_baseline);
        baseline::Use { baseline, is_recorded, is_alone }.apply(&mut report, model);
        report
    }

    fn ignores(&self, finding: &Finding) -> bool {
        finding.rule.as_ref().is_some_and(|rule| self.ignores_rule(rule, finding.kind))
    }

    fn ignores_rule(&self, rule: &str, kind: FindingKind) -> bool {
        self.ignored.iter().any(|pattern| names(pattern, rule, kind))
    }

    /// The findings, as `kind`, of those `clauses` that are not ignored.
    fn run_clauses<'c>(
        &self,
        model: &Model,
        clauses: impl IntoIterator<Item = &'c Clause>,
        kind: FindingKind,
    ) -> Vec<Finding> {
        let wanted: Vec<&Clause> =
            clauses.into_iter().filter(|it| !self.ignores_rule(&it.name, kind)).collect();
        check_clauses(model.store(), &wanted, kind, self.threads(model))
    }

    fn beyond_schema(&self, model: &Model, prepared: &Prepared) -> Vec<Finding> {
        let not_checked = |what: &str, cause: &Error| {
            Finding::new(FindingKind::Unevaluated, format!("the {what} were not checked: {cause}"))
        };
        let mut findings = Vec::new();
        if self.wants_global_ids && prepared.agreements.is_none() {
            findings.extend(model.store().check_global_ids());
        }
        let mut agreed_on_sets = Vec::new();
        match &prepared.templates {
            Some(Ok(templates)) => {
                for finding in templates.check(model.store()) {
                    match prepared.agreements.as_ref().and_then(|_| of_template(&finding)) {
                        _ if self.ignores(&finding) => {}
                        Some(agreed) => agreed_on_sets.push(agreed),
                        None => findings.extend(self.wants_sets.then_some(finding)),
                    }
                }
            }
            Some(Err(cause)) => findings.push(not_checked("property sets", cause)),
            None => {}
        }
        match &prepared.agreements {
            Some(Ok(clauses)) => {
                findings.extend(self.run_agreements(model, clauses, agreed_on_sets))
            }
            Some(Err(cause)) => findings.push(not_checked("agreements", cause)),
            None => {}
        }
        for view in &self.views {
            let report =
                view.report_on(model).unwrap_or_else(|it| FileReport::failed(&model.path, it));
            findings.extend(report.findings);
            findings.extend(report.error.map(|cause| not_checked("concepts", &cause)));
        }
        for &clauses in prepared.rules.iter().flatten() {
            findings.extend(self.run_clauses(model, clauses, FindingKind::Rule));
        }
        findings
    }

    fn prepared_for(&self, schema: &Schema) -> Arc<Prepared> {
        let dictionary = schema.dictionary;
        let mut known = crate::lock(&self.prepared);
        if let Some(found) = known.iter().find(|it| std::ptr::eq(it.dictionary, dictionary)) {
            return found.clone();
        }
        let is_ifc = facts::is_ifc(dictionary);
        if self.wants_agreements && !is_ifc {
            schema
                .schemas
                .warn(format_args!("{} is not IFC, so it has no agreements", schema.name()));
        }
        let has_sets = (self.wants_sets || self.wants_agreements) && is_ifc;
        let prepared = Prepared {
            dictionary,
            rule_texts: RuleTexts::default(),
            slips: Slips::default(),
            templates: has_sets.then(|| templates::joined(&self.template_files, schema)),
            agreements: (self.wants_agreements && is_ifc).then(|| agreements::clauses(schema)),
            rules: self.rule_files.iter().map(|file| file.for_schema(schema)).collect(),
        };
        // It may be meant for another file's schema, so it is no error.
        let is_unknown =
            |rule: &&String| !dictionary.has_rule(rule) && !self.may_have(rule, &prepared);
        for rule in self.ignored.iter().filter(is_unknown) {
            let (name, hint) = (schema.name(), hint(dictionary, rule));
            schema.schemas.warn(format_args!("{name} has no rule `{rule}` to ignore{hint}"));
        }
        known.push_mut(Arc::new(prepared)).clone()
    }

    /// Whether `rule` may be of a check beyond the schema. A model chooses the names of its sets,
    /// and a view those of its concepts.
    fn may_have(&self, rule: &str, prepared: &Prepared) -> bool {
        let mut clauses = prepared.rules.iter().flatten().copied().flatten();
        clauses.any(|clause| names(rule, &clause.name, FindingKind::Rule))
            || self.ids_rules().iter().any(|name| name == rule)
            || (self.wants_agreements && agreements::may_have(rule))
            || ((self.wants_sets || self.wants_agreements) && !facts::looks_like_declaration(rule))
            || (self.wants_global_ids && rule.eq_ignore_ascii_case(FindingKind::GlobalId.as_str()))
            || !self.views.is_empty()
    }
}

impl Model {
    /// Makes the `checks`. No finding means a valid model.
    pub fn validate(&self, checks: &Checks) -> Report {
        Report::from_iter([checks.run(self, true, &|_| {})])
    }

    /// Fails if part of its file could not be read, since a requirement may be about that part.
    fn ensure_verdicts_can_be_sure(&self) -> Result<()> {
        let doubt =
            |cause| Error::other(format!("{}: the verdicts may be wrong: {cause}", self.name()));
        self.store().check_complete().map_err(doubt)
    }
}

/// Whether `pattern` is `rule`, the start of it up to a dot, or its `kind`.
fn names(pattern: &str, rule: &str, kind: FindingKind) -> bool {
    let owners = rule.match_indices('.').map(|(end, _)| &rule[..end]);
    owners.chain([rule, kind.as_str()]).any(|name| name.eq_ignore_ascii_case(pattern))
}

/// The rule of `schema` that `rule` may be a slip for; one of the same owner if it has any.
fn hint(schema: Dictionary, rule: &str) -> String {
    let names: Vec<String> = schema.rule_names().collect();
    let owner = rule.split_once('.').map(|(owner, _)| format!("{owner}.").to_ascii_lowercase());
    let owner = owner.unwrap_or_default();
    let all = names.iter().map(String::as_str);
    let own: Vec<&str> =
        all.clone().filter(|name| name.to_ascii_lowercase().starts_with(&owner)).collect();
    if own.is_empty() { suggest::hint(rule, all) } else { suggest::hint(rule, own) }
}

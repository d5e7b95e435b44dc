//! Checks a model against the concepts of a model view.

use std::collections::BTreeMap;
use std::io::{BufWriter, Write};

use express_diff::count;
use express_ifc::concepts::{Concept, Concepts, Requirement, Verdict};
use express_runtime::{Finding, FindingKind, suggest};
use serde::Serialize;

use super::concept_table::{Counts, Table};
use super::model_view::{listed, names, rule_name};
use crate::report::Layout;
use crate::terminal::write_json;
use crate::{FileReport, Model, ModelView, Outcome, Report, Result, Schemas};

/// How many of a view's faults of one kind get a warning.
const MOST_WARNINGS: usize = 200;

#[derive(Serialize)]
struct VerdictJson<'v> {
    id: u64,
    root: &'v str,
    concept: &'v str,
    met: Option<bool>,
    requirement: Option<&'static str>,
    message: String,
    entity: &'v str,
    line: Option<u32>,
}

impl Model {
    /// Checks only the concepts of `view`. As text, the report is a table of all verdicts.
    ///
    /// Its findings are the verdicts that go against a requirement: errors for what is mandatory
    /// or excluded, and warnings for what is recommended or not recommended.
    pub fn check_concepts(&self, view: &ModelView) -> Result<Report> {
        Ok(Report::from_iter([view.report_on(self)?]))
    }

    /// Writes one line of JSON for each verdict of `view`, met or not.
    pub fn write_verdicts(&self, view: &ModelView, out: impl Write) -> Result<Outcome> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        let concepts = view.bind(self)?;
        let mut totals = Counts::default();
        for verdict in
            concepts.check(self.store()).verdicts().filter(|it| !view.ignores(it.concept()))
        {
            let (instance, concept) = (verdict.instance(), verdict.concept());
            let requirement = view.requirement(concept);
            totals.add(verdict.met(), requirement);
            let json = VerdictJson {
                id: instance.id(),
                root: concept.root(),
                concept: concept.name(),
                met: verdict.met(),
                requirement: requirement.map(Requirement::name),
                message: verdict.message(),
                entity: &instance.entity_name(),
                line: instance.line(),
            };
            write_json(&mut out, &json)?;
        }
        out.flush()?;
        view.ensure_is_decided(self, &concepts, totals)?;
        Ok(Outcome::faults_if(totals.broken > 0))
    }
}

impl ModelView {
    pub(super) fn report_on(&self, model: &Model) -> Result<FileReport> {
        let concepts = self.bind(model)?;
        let (mut table, mut findings) = (Table::default(), Vec::new());
        let mut room = BTreeMap::new();
        for verdict in
            concepts.check(model.store()).verdicts().filter(|it| !self.ignores(it.concept()))
        {
            let requirement = self.requirement(verdict.concept());
            table.add(&verdict, requirement);
            let room = room.entry(verdict.concept_index()).or_insert(self.most_findings);
            if let Some(found) =
                requirement.filter(|_| *room > 0).and_then(|it| finding(&verdict, it))
            {
                findings.push(found);
                *room -= 1;
            }
        }
        Ok(FileReport {
            error: self.ensure_is_decided(model, &concepts, table.totals).err(),
            layout: Layout::Table(table.to_text(&model.name(), self.exchange.as_ref())),
            ..FileReport::of_model(model, findings)
        })
    }

    /// Its concepts for the model's schema, with warnings of what is wrong with them.
    fn bind(&self, model: &Model) -> Result<Concepts> {
        let schemas = &model.schema.schemas;
        let exchanges = self.content.exchanges();
        if self.exchange.is_none() && !exchanges.is_empty() {
            schemas.note(format!(
                "the view's requirements need an `--exchange`: {}",
                listed(&exchanges)
            ));
        }
        let concepts = Concepts::new(&self.content, model.schema.dictionary);
        tell_faults(schemas, &concepts);
        for name in self.ignored.iter().filter(|name| !concepts.iter().any(|it| names(name, it))) {
            let hint = suggest::hint(name, concepts.iter().flat_map(|it| [it.name(), it.root()]));
            schemas.warn(format_args!("{} has no concept `{name}` to ignore{hint}", self.name));
        }
        if concepts.iter().all(|concept| concept.entity().is_none()) {
            fail!("{} has no concept for any entity of {}", self.name, model.schema.name());
        }
        Ok(concepts)
    }

    /// Fails if the verdicts do not settle whether the model meets the requirements.
    fn ensure_is_decided(&self, model: &Model, concepts: &Concepts, totals: Counts) -> Result<()> {
        model.ensure_verdicts_can_be_sure()?;
        if totals.broken > 0 {
            return Ok(());
        }
        if totals.undecided > 0 {
            fail!(
                "{} on required concepts could not be reached",
                count(totals.undecided, "verdict")
            );
        }
        if totals.unevaluated > 0 && totals.met + totals.not_met == 0 {
            fail!("no concept could be evaluated");
        }
        let binds = |it: &Concept| {
            !self.ignores(it) && self.requirement(it).is_some_and(Requirement::is_binding)
        };
        match concepts.iter().find(|concept| concept.entity().is_none() && binds(concept)) {
            Some(lost) => fail!("`{}` is required of an entity that the schema lacks", lost.name()),
            None => Ok(()),
        }
    }
}

fn finding(verdict: &Verdict<'_, '_>, requirement: Requirement) -> Option<Finding> {
    let kind = match verdict.met() {
        _ if requirement == Requirement::NotRelevant => return None,
        Some(met) if met == requirement.is_negative() => FindingKind::Concept,
        None if requirement.is_binding() => FindingKind::Unevaluated,
        _ => return None,
    };
    let message = format!("{requirement}: {}", verdict.message());
    let mut finding = Finding::of(verdict.instance(), kind, rule_name(verdict.concept()), message);
    finding.is_warning = !requirement.is_binding();
    Some(finding)
}

/// Warns of what is wrong with the view itself.
fn tell_faults(schemas: &Schemas, concepts: &Concepts) {
    concepts.warnings().iter().take(MOST_WARNINGS).for_each(|warning| schemas.warn(warning));
    if concepts.warnings().len() > MOST_WARNINGS {
        schemas.note(format_args!("and {} more", concepts.warnings().len() - MOST_WARNINGS));
    }
    for (rule, problem) in concepts.unevaluable_rules().take(MOST_WARNINGS) {
        schemas.warn(format_args!("{problem} (cannot evaluate {rule})"));
    }
    let lost = concepts.unevaluable_rules().count();
    if lost > 0 {
        let all = count(concepts.rule_count(), "rule");
        schemas.note(format_args!("{lost} of {all} cannot be evaluated"));
    }
}

//! An IDS: what a client requires a model to hold.

use std::collections::{BTreeMap, HashSet};
use std::sync::Once;

use express_diff::count;
use express_ifc::facts;
use express_ifc::ids::{self, Document, Mistake, Specification, Verdict, Version};
use express_parser::ast::Span;
use express_parser::{Diagnostic, Severity, Source};

use crate::schemas::Network;
use crate::terminal::shown;
use crate::{
    Checks, Error, FileReport, Input, Model, Report, Result, Schema, Schemas, SpecificationReport,
};

/// How many of a file's mistakes are reported.
const MOST_MISTAKES: usize = 500;
/// How many of them the check of a model warns of.
const MOST_WARNINGS: usize = 10;

/// An Information Delivery Specification, from [`Schemas::ids`].
///
/// ```
/// use express_toolkit::{Checks, Schemas};
///
/// let schemas = Schemas::standard();
/// let checks = Checks::new().without_schema().ids(schemas.ids("../examples/handover.ids")?);
/// let report = schemas.open("../examples/pump-room.ifc")?.validate(&checks);
/// let pumps = &report.files()[0].specifications()[1];
/// assert_eq!((pumps.passes, pumps.applicable, pumps.failed), (false, 2, 2));
/// # Ok::<(), express_toolkit::Error>(())
/// ```
#[derive(Debug)]
pub struct IdsFile {
    name: String,
    content: Document,
    schemas: Schemas,
    warning: Once,
}

impl Schemas {
    /// Reads an IDS. It fails if any part of it has no clear meaning.
    pub fn ids(&self, input: impl Into<Input>) -> Result<IdsFile> {
        let (path, bytes) = self.read_up_to(input.into(), ids::MAX_MIB)?;
        let name = shown(&path);
        let content = Document::read(&name, &bytes).map_err(Error::other)?;
        let file = IdsFile { name, content, schemas: self.clone(), warning: Once::new() };
        let errors: Vec<_> = file.content.mistakes.iter().filter(|it| !it.is_warning).collect();
        if errors.is_empty() {
            return Ok(file);
        }
        let listed: String = file.located(errors).iter().map(|it| format!("\n\n{it}")).collect();
        fail!("{} cannot be used{listed}", file.name)
    }
}

impl IdsFile {
    /// Finds mistakes in the IDS itself, such as an entity that does not exist. Each specification
    /// is checked against `schema`, or else against the versions of IFC that it names.
    pub fn check(&self, schema: Option<&Schema>) -> Result<Report> {
        let specifications = &self.content.specifications;
        let mut versions = BTreeMap::new();
        match schema {
            Some(schema) => _ = versions.insert(schema.name(), version(schema)?),
            None => {
                for &name in specifications.iter().flat_map(|it| &it.versions) {
                    if !versions.contains_key(name) {
                        versions.insert(name, version(&self.schemas.for_header(&[name.into()])?)?);
                    }
                }
            }
        }
        let mut mistakes = self.content.mistakes.clone();
        for specification in specifications {
            let is_its = |name| schema.is_some() || specification.versions.contains(name);
            let own = versions.iter().filter(|(name, _)| is_its(name)).map(|(_, version)| version);
            mistakes.extend(ids::audit(specification, &own.collect::<Vec<_>>()));
        }
        let found = self.located(mistakes.iter().collect());
        Ok(Report::of_schemas([self.name.as_str()].into_iter(), found))
    }

    /// The first of `mistakes`, errors before warnings, each with its place in the file.
    fn located(&self, mut mistakes: Vec<&Mistake>) -> Vec<Diagnostic> {
        mistakes.sort_by_key(|it| (it.is_warning, it.offset));
        if let Some(more @ 1..) = mistakes.len().checked_sub(MOST_MISTAKES) {
            self.schemas.note(format_args!("{}: {} not shown", self.name, count(more, "mistake")));
        }
        // This name keeps the text from being taken for a page, whose markup is removed.
        let source = Source::new("ids.exp", &self.content.text);
        let locate = |mistake: &Mistake| {
            let start = mistake.offset;
            let length = source.text().get(start..).and_then(|tag| tag.find('>')).unwrap_or(0);
            let severity = if mistake.is_warning { Severity::Warning } else { Severity::Error };
            let span = Span { start, end: start + length + 1 };
            let mut found = source.diagnostic(severity, mistake.id, span, mistake.message.clone());
            (found.file, found.help) = (self.name.clone(), mistake.help.clone());
            found
        };
        mistakes.into_iter().take(MOST_MISTAKES).map(locate).collect()
    }

    fn warn_of_mistakes(&self) {
        let mistakes = &self.content.mistakes;
        if mistakes.is_empty() {
            return;
        }
        for it in self.located(mistakes.iter().take(MOST_WARNINGS).collect()) {
            let help: String = it.help.iter().map(|help| format!("; {help}")).collect();
            self.schemas.warn(format_args!("{}:{}: {}{help}", self.name, it.line, it.message));
        }
        if let Some(more @ 1..) = mistakes.len().checked_sub(MOST_WARNINGS) {
            let name = &self.name;
            self.schemas
                .warn(format_args!("{name}: and {more} more; `ids` without a model lists them"));
        }
    }
}

fn ensure_is_ifc(schema: &Schema) -> Result<()> {
    if !facts::is_ifc(schema.dictionary) {
        fail!("{} is not IFC, so no IDS applies to it", schema.name());
    }
    Ok(())
}

fn version(schema: &Schema) -> Result<Version> {
    ensure_is_ifc(schema)?;
    let warn = |cause: &Error| {
        let name = schema.name();
        schema
            .schemas
            .warn(format_args!("the standard properties of {name} are not checked: {cause}"));
    };
    let templates = schema.standard_sets(Network::Allowed).inspect_err(warn);
    Ok(Version::new(schema.dictionary, templates.ok()))
}

impl Checks {
    /// The `rule` of the findings of each specification.
    pub(super) fn ids_rules(&self) -> Vec<String> {
        let specifications = self.ids_files.iter().flat_map(|file| &file.content.specifications);
        unique_names(specifications.map(|it| it.name.as_str()))
    }

    /// Adds to `report` how `model` fares with each specification. An error says why that is unsure.
    pub(super) fn run_ids(&self, model: &Model, report: &mut FileReport) -> Result<()> {
        if self.ids_files.is_empty() {
            return Ok(());
        }
        ensure_is_ifc(&model.schema).map_err(Error::in_file(&model.path))?;
        let mut all: Vec<(&IdsFile, &Specification)> = Vec::new();
        for file in &self.ids_files {
            file.warning.call_once(|| file.warn_of_mistakes());
            all.extend(file.content.specifications.iter().map(|it| (file, it)));
        }
        let mut all: Vec<_> = all.into_iter().zip(self.ids_rules()).collect();
        all.retain(|(_, rule)| !self.ignored.contains(rule));
        let specifications: Vec<_> = all.iter().map(|((_, it), _)| *it).collect();
        let has_baseline = self.baseline.is_some() || self.is_for_baseline;
        let most = self.most_failures.filter(|_| !has_baseline).unwrap_or(usize::MAX);
        let verdicts = ids::check(&specifications, model.store(), self.threads(model), most);
        for (((file, specification), rule), verdict) in all.into_iter().zip(verdicts) {
            let Verdict { applicable, failed, mut findings, left_out } = verdict;
            if rule != specification.name {
                findings.iter_mut().for_each(|finding| finding.rule = Some(rule.clone()));
            }
            report.specifications.push(SpecificationReport {
                name: specification.name.clone(),
                identifier: specification.identifier.clone(),
                file: file.name.clone(),
                rule,
                passes: findings.is_empty(),
                applicable,
                failed,
                left_out,
            });
            report.findings.extend(findings);
        }
        model.ensure_verdicts_can_be_sure()
    }
}

/// `names`, with a number after each that is not the first of its kind.
fn unique_names<'n>(names: impl Iterator<Item = &'n str>) -> Vec<String> {
    let (mut taken, mut last_numbers) = (HashSet::new(), BTreeMap::new());
    let unique = |name: &'n str| {
        let (mut unique, number) = (name.to_owned(), last_numbers.entry(name).or_insert(1));
        while !taken.insert(unique.clone()) {
            *number += 1;
            unique = format!("{name} ({number})");
        }
        unique
    };
    names.map(unique).collect()
}

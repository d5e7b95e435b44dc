//! The options of a compilation, and the run from sources to a checked schema.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use express_parser::ast::Span;
use express_parser::{Diagnostic, Parsed, Severity, Source};
use express_runtime::Schema;
use express_runtime::files::{Disk, Files};

use crate::describe::{Descriptions, remarks};
use crate::model::{AttributeId, Model, Written};
use crate::resolve::Resolver;
use crate::resolve::inputs::{Input, Inputs};
use crate::{Compiled, Error, check, include, skeleton};

#[derive(Clone, Debug)]
pub(crate) enum Origin {
    File(PathBuf),
    Text(Source),
    Dictionary(&'static Schema),
}

/// What to compile, and how.
#[derive(Clone, Debug, Default)]
pub struct Compiler {
    pub(crate) base: Vec<Origin>,
    pub(crate) files: Vec<Origin>,
    pub(crate) included: Vec<PathBuf>,
    pub(crate) skipped: Vec<String>,
    pub(crate) skips_faulty: bool,
    pub(crate) is_plain: bool,
    pub(crate) only: Vec<String>,
    pub(crate) embeds_rule_text: bool,
    pub(crate) descriptions: Option<Arc<Descriptions>>,
    pub(crate) drops_remarks: bool,
    pub(crate) aliases: Vec<String>,
    pub(crate) link: Option<String>,
    pub(crate) acyclic: Vec<String>,
    pub(crate) attribution: Option<String>,
    pub(crate) xml_support: crate::output::xml::XmlSupport,
    pub(crate) xml_crate: Option<String>,
    pub(crate) namesakes: Vec<(String, Compiler)>,
}

impl Compiler {
    /// A compiler with no input yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a schema file or documentation page. Schemas in several files are joined.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.files.push(Origin::File(path.into()));
        self
    }

    /// As [`file`](Self::file), for text in memory.
    pub fn source(mut self, source: Source) -> Self {
        self.files.push(Origin::Text(source));
        self
    }

    /// Looks under `folder` for the schemas that the inputs take from with USE or REFERENCE.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.included.push(folder.into());
        self
    }

    /// Adds a schema whose declarations the other inputs replace or extend.
    pub fn base(mut self, path: impl Into<PathBuf>) -> Self {
        self.base.push(Origin::File(path.into()));
        self
    }

    /// As [`base`](Self::base), for text in memory.
    pub fn base_source(mut self, source: Source) -> Self {
        self.base.push(Origin::Text(source));
        self
    }

    /// As [`base`](Self::base), from a generated crate's `SCHEMA`. That has no rule bodies, so the
    /// result can be checked, shown and compared, but not generated.
    pub fn base_dictionary(mut self, schema: &'static Schema) -> Self {
        self.base.push(Origin::Dictionary(schema));
        self
    }

    /// Leaves out the code of `Entity.Label`, `Entity.DerivedAttribute`, or of a whole entity,
    /// type, function or global rule. Whatever needs it is reported as unevaluated.
    pub fn skip_rule(mut self, name: impl Into<String>) -> Self {
        self.skipped.push(name.into());
        self
    }

    /// Leaves out each rule, derived attribute and function whose body has an error, and makes that
    /// error a warning. Whatever needs such code is reported as unevaluated.
    pub fn skip_faulty_rules(self, skip: bool) -> Self {
        Self { skips_faulty: skip, ..self }
    }

    /// Leaves the code as it is written, to compare the optimiser with.
    #[doc(hidden)]
    pub fn without_optimiser(self) -> Self {
        Self { is_plain: true, ..self }
    }

    /// Generates types and rules only for the entities named so, and for what they need.
    pub fn only(mut self, entity: impl Into<String>) -> Self {
        self.only.push(entity.into());
        self
    }

    /// Puts each rule's text into the generated code, for findings to show.
    pub fn embed_rule_text(self, embed: bool) -> Self {
        Self { embeds_rule_text: embed, ..self }
    }

    /// Gives descriptions that stand before those in the schema's remarks.
    #[doc(hidden)]
    pub fn descriptions(self, descriptions: Descriptions) -> Self {
        Self { descriptions: Some(descriptions.into()), ..self }
    }

    /// Keeps the schema's remarks out of the generated code, for a schema that you may not reproduce.
    pub fn without_remarks(self) -> Self {
        Self { drops_remarks: true, ..self }
    }

    /// Lets the generated crate open files that have `name` in FILE_SCHEMA.
    pub fn alias(mut self, name: impl Into<String>) -> Self {
        self.aliases.push(name.into());
        self
    }

    /// Sets the address of each declaration's page: `{name}` is its name, `{lower}` that in lower case.
    pub fn link(self, template: impl Into<String>) -> Self {
        Self { link: Some(template.into()), ..self }
    }

    /// Makes a cycle through `Entity.Attribute` a finding, for a schema that forbids one only in prose.
    pub fn acyclic(mut self, attribute: impl Into<String>) -> Self {
        self.acyclic.push(attribute.into());
        self
    }

    /// Credits the schema's owner in the generated crate.
    pub fn attribution(self, text: impl Into<String>) -> Self {
        Self { attribution: Some(text.into()), ..self }
    }

    /// Parses, resolves and type-checks the inputs.
    pub fn compile(&self) -> Result<Compiled, Error> {
        self.compile_sources(&self.read_sources(&Disk)?)
    }

    /// The second half of [`compile`](Self::compile).
    #[doc(hidden)]
    pub fn compile_sources(&self, sources: &[Source]) -> Result<Compiled, Error> {
        let (model, warnings) = self.check_sources(sources)?;
        self.finish(model, warnings)
    }

    /// The texts of the inputs, and of the schemas that they need from the included folders.
    #[doc(hidden)]
    pub fn read_sources(&self, files: &dyn Files) -> Result<Vec<Source>, Error> {
        if self.files.is_empty() {
            return Err(Error::Usage("no schema was given".to_owned()));
        }
        let origins = self.base.iter().chain(&self.files);
        let mut sources = origins.map(|origin| origin.read(files)).collect::<Result<_, _>>()?;
        if !self.included.is_empty() {
            include::add_needed(&mut sources, files, &self.included)?;
        }
        Ok(sources)
    }

    pub(crate) fn check_sources(
        &self,
        sources: &[Source],
    ) -> Result<(Model, Vec<Diagnostic>), Error> {
        let parsed = parse_all(sources)?;
        let inputs = self.inputs(sources, &parsed);
        let (base, files) = inputs.split_at(self.base.len());
        express_parser::with_deep_stack(|| self.analyse(base, files))
    }

    /// Each of the `sources` that [`read_sources`](Self::read_sources) gives, with its part.
    pub(crate) fn inputs<'a>(&self, sources: &'a [Source], parsed: &'a [Parsed]) -> Vec<Input<'a>> {
        let input = |(at, (source, parsed))| Input {
            source,
            parsed,
            is_skeleton: matches!(self.base.get(at), Some(Origin::Dictionary(_))),
            is_included: at >= self.base.len() + self.files.len(),
            is_rules: false,
        };
        sources.iter().zip(parsed).enumerate().map(input).collect()
    }

    /// Applies the options that checking does not depend on.
    pub(crate) fn finish(
        &self,
        mut model: Model,
        warnings: Vec<Diagnostic>,
    ) -> Result<Compiled, Error> {
        let mut options = self.clone();
        let notes = options.inherit(&model);
        options.mark_acyclic(&mut model)?;
        Compiled::new(options, model, warnings, notes)
    }

    fn analyse(
        &self,
        base: &[Input<'_>],
        files: &[Input<'_>],
    ) -> Result<(Model, Vec<Diagnostic>), Error> {
        let inputs = Inputs::new(base, files);
        let (mut resolver, resolved) = Resolver::new(&inputs);
        let unmatched = resolved
            .map(|()| check::check(&mut resolver, &self.skipped, self.skips_faulty))
            .unwrap_or_default();
        if resolved.is_some() && resolver.errors == 0 {
            resolver.model.written = self.written(&mut resolver, &[base, files].concat()).into();
        }
        let Resolver { model, mut diagnostics, missing, .. } = resolver;
        // The base's own warnings are not what its user asked about.
        let position =
            |found: &Diagnostic| files.iter().position(|input| input.source.name() == found.file);
        diagnostics.retain(|found| found.severity == Severity::Error || position(found).is_some());
        diagnostics.sort_by_key(|found| (position(found), found.line, found.column));
        diagnostics.dedup();
        // Until a missing schema is there, its names cannot be told from mistakes.
        if diagnostics.iter().any(|found| found.id == "unknown-schema") {
            let mut said = HashSet::new();
            diagnostics.retain(|found| match found.id {
                "unknown-schema" => said.insert(found.message.to_lowercase()),
                id => matches!(id, "duplicate-name" | "inheritance-cycle" | "type-cycle"),
            });
            return Err(Error::Schema(diagnostics));
        }
        if inputs.units[inputs.root].ast.is_none() && !missing.is_empty() {
            let names: Vec<String> = missing.into_iter().collect();
            let first = diagnostics.into_iter().find(|found| found.id == "unknown-name");
            let mut error = first.unwrap_or_else(|| {
                files[0].source.diagnostic(Severity::Error, "", Span::default(), String::new())
            });
            (error.id, error.message) = (
                "missing-base",
                format!("this page uses names that it does not define: {}", names.join(", ")),
            );
            error.help = Some("name the schema that it belongs to with `--base SCHEMA`".to_owned());
            return Err(Error::Schema(vec![error]));
        }
        if diagnostics.iter().any(|found| found.severity == Severity::Error) {
            return Err(Error::Schema(diagnostics));
        }
        match unmatched.first() {
            Some(name) => Err(Error::Usage(format!(
                "there is no rule, derived attribute or function `{name}` to skip"
            ))),
            None => Ok((model, diagnostics)),
        }
    }

    fn written<'a>(&self, resolver: &mut Resolver<'a>, inputs: &[Input<'a>]) -> Written {
        let mut descriptions = self.descriptions.as_deref().cloned().unwrap_or_default();
        if !self.drops_remarks {
            remarks::describe(resolver, inputs, &mut descriptions);
        }
        Written { descriptions, texts: remarks::texts(resolver, inputs) }
    }

    fn mark_acyclic(&self, model: &mut Model) -> Result<(), Error> {
        for path in &self.acyclic {
            let origin = model.explicit_attribute(path).ok_or_else(|| {
                Error::Usage(format!(
                    "there is no explicit attribute `{path}` to keep free of cycles"
                ))
            })?;
            model[origin].acyclic = true;
        }
        Ok(())
    }
}

/// The syntax trees of `sources`, unless one has an error.
pub(crate) fn parse_all(sources: &[Source]) -> Result<Vec<Parsed>, Error> {
    let parsed: Vec<Parsed> = sources.iter().map(express_parser::parse).collect();
    let errors: Vec<Diagnostic> = parsed.iter().flat_map(|it| it.errors.clone()).collect();
    if errors.is_empty() { Ok(parsed) } else { Err(Error::Schema(errors)) }
}

impl Model {
    /// The first declaration of the explicit attribute `Entity.Attribute`.
    pub(crate) fn explicit_attribute(&self, path: &str) -> Option<AttributeId> {
        let (entity, name) = path.split_once('.')?;
        let named = *self.attributes_named(self.find_entity(entity)?, name).first()?;
        Some(self[named].origin).filter(|&id| self[id].is_explicit())
    }
}

impl Origin {
    fn read(&self, files: &dyn Files) -> Result<Source, Error> {
        match self {
            Self::File(path) => Source::read_from(files, path).map_err(Error::io(path)),
            Self::Text(source) => Ok(source.clone()),
            Self::Dictionary(schema) => Ok(skeleton::source(schema)),
        }
    }
}

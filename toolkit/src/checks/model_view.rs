//! A model view, with what its user requires of it.

use express_ifc::concepts::{self, Concept, Exchange, Requirement};
use express_ifc::facts::PINNED_CONCEPT_TEMPLATES;
use express_runtime::{FindingKind, suggest};

use crate::schemas::{LOCK, Network};
use crate::terminal::shown;
use crate::{Error, Input, Result, Schemas};

/// The concepts of an mvdXML file or of a documentation page, from [`Schemas::model_view`].
#[derive(Clone, Debug)]
pub struct ModelView {
    pub(super) name: String,
    pub(crate) content: concepts::ModelView,
    pub(super) exchange: Option<Exchange>,
    pub(super) requires_all: bool,
    pub(super) ignored: Vec<String>,
    /// What a whole validation ignores, which need not be of this view.
    pub(super) ignored_everywhere: Vec<String>,
    pub(super) most_findings: usize,
}

impl Schemas {
    /// Reads a model view. The templates that it only refers to come from the mvdXML files
    /// `concept_templates`, or if there are none, from those of IFC4.
    pub fn model_view(
        &self,
        view: impl Into<Input>,
        concept_templates: impl IntoIterator<Item = Input>,
    ) -> Result<ModelView> {
        let (name, mut content) = self.read_view(view.into())?;
        let mut libraries = concept_templates.into_iter().peekable();
        if libraries.peek().is_none() && content.lacks_templates() {
            match self.pinned_templates() {
                Ok(library) => content.add_templates(library),
                Err(error) if content.has_templates() => self.warn(error),
                Err(error) => return Err(error),
            }
        }
        for input in libraries {
            let (name, library) = self.read_view(input)?;
            if !library.has_templates() {
                fail!("{name} has no ConceptTemplate");
            }
            content.add_templates(library);
        }
        let mut exchanges = content.exchanges();
        let exchange = exchanges.pop().filter(|_| exchanges.is_empty());
        Ok(ModelView {
            name,
            content,
            exchange,
            requires_all: false,
            ignored: Vec::new(),
            ignored_everywhere: Vec::new(),
            most_findings: usize::MAX,
        })
    }

    fn read_view(&self, input: Input) -> Result<(String, concepts::ModelView)> {
        let (path, bytes) = self.read_side_file(input)?;
        let view = concepts::ModelView::from_bytes(&path.to_string_lossy(), &bytes);
        Ok((shown(&path), view.map_err(Error::other)?))
    }

    fn pinned_templates(&self) -> Result<concepts::ModelView> {
        let Some(pinned) = LOCK.file(PINNED_CONCEPT_TEMPLATES) else {
            fail!("the lock pins no templates")
        };
        let bytes = self.pinned_bytes(pinned, "concepts", Network::Allowed).map_err(|error| {
            let advice = "Or name a file of templates with `--concept-templates`.";
            Error::new(error.kind(), format!("{error}\n  {advice}"))
        })?;
        concepts::ModelView::from_bytes(&pinned.file, &bytes).map_err(Error::other)
    }
}

impl ModelView {
    /// Chooses the exchange whose requirements count. A view with only one needs no choice.
    pub fn exchange(self, name: &str) -> Result<Self> {
        let exchanges = self.content.exchanges();
        match exchanges.iter().find(|exchange| exchange.is_called(name)) {
            Some(found) => Ok(Self { exchange: Some(found.clone()), ..self }),
            None if exchanges.is_empty() => fail!("{} has no exchanges", self.name),
            None => {
                let hint = suggest::hint(name, exchanges.iter().map(Exchange::name));
                fail!("there is no exchange `{name}`, only {}{hint}", listed(&exchanges))
            }
        }
    }

    /// Makes mandatory every concept that is recommended or has no requirement.
    pub fn require_all(self, requires_all: bool) -> Self {
        Self { requires_all, ..self }
    }

    /// Leaves out a concept by its name or as `Root.Concept`, or all those of one root, in any letter case.
    pub fn ignore(mut self, name: impl Into<String>) -> Self {
        self.ignored.push(name.into());
        self
    }

    /// Keeps only the first findings of each concept, and at least one. On a large model that saves
    /// much time and memory. The table and the outcome stay the same.
    pub fn most_findings(self, per_concept: usize) -> Self {
        Self { most_findings: per_concept.max(1), ..self }
    }

    pub(super) fn requirement(&self, concept: &Concept) -> Option<Requirement> {
        match concept.requirement(self.exchange.as_ref()) {
            None | Some(Requirement::Recommended) if self.requires_all => {
                Some(Requirement::Mandatory)
            }
            stated => stated,
        }
    }

    pub(super) fn ignores(&self, concept: &Concept) -> bool {
        self.ignored.iter().chain(&self.ignored_everywhere).any(|pattern| names(pattern, concept))
    }
}

/// The rule of a concept's findings.
pub(super) fn rule_name(concept: &Concept) -> String {
    format!("{}.{}", concept.root(), concept.name())
}

pub(super) fn names(pattern: &str, concept: &Concept) -> bool {
    let own = [concept.root(), concept.name(), &rule_name(concept), FindingKind::Concept.as_str()];
    own.iter().any(|name| name.eq_ignore_ascii_case(pattern))
}

pub(super) fn listed(exchanges: &[Exchange]) -> String {
    format!("`{}`", exchanges.iter().map(Exchange::name).collect::<Vec<_>>().join("`, `"))
}

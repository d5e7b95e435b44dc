//! Reads mvdXML, and turns it into patterns and queries.

mod checks;
mod page;
mod roots;
mod rule;
mod templates;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;

use super::Problem;
use crate::markup::{Element, Place, decode, printable};
pub(super) use roots::resolve;

const MAX_BYTES: usize = 64 << 20;

/// A model view in mvdXML, or the concepts of a documentation page, not yet bound to a schema.
#[derive(Clone, Debug)]
pub struct ModelView {
    /// An `mvdXML` element, or each `ConceptRoot` of a page.
    own: Vec<Element>,
    /// Other files, of which only the templates count.
    libraries: Vec<Element>,
}

/// An occasion for which a view states which concepts are required.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exchange {
    name: String,
    code: Option<String>,
    pub(super) id: Option<String>,
}

impl Exchange {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether `name` is its name, code or uuid, whatever the letter case and spacing.
    pub fn is_called(&self, name: &str) -> bool {
        let plain = |text: &str| text.to_lowercase().split_whitespace().collect::<String>();
        let mut own = std::iter::once(&self.name).chain(&self.code).chain(&self.id);
        own.any(|own| plain(own) == plain(name))
    }
}

impl ModelView {
    /// Reads an mvdXML file, or a page with a `ConceptRoot` in its text.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Problem> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        let read = File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
        match read {
            Ok(_) => Self::from_bytes(&name, &bytes),
            Err(error) => Err(Place { file: name.into(), line: None }.problem(error.to_string())),
        }
    }

    /// As [`open`](Self::open). `name` stands for the file in messages.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Problem> {
        let file: Arc<str> = name.into();
        let whole = Place { file: file.clone(), line: None };
        if bytes.len() > MAX_BYTES {
            let limit = MAX_BYTES >> 20;
            return Err(
                whole.problem(format!("it passes the limit of {limit} MiB for a model view"))
            );
        }
        let text = decode(bytes);
        let mut own = Vec::new();
        if Element::root_name(&text).is_some_and(|root| root.eq_ignore_ascii_case("mvdXML")) {
            own.push(Element::parse(&file, 1, &text)?);
        } else {
            for (line, root) in page::concept_roots(&page::as_displayed(&text)) {
                own.push(Element::parse(&file, line, root)?);
            }
        }
        if own.is_empty() {
            return Err(whole.problem("this is neither mvdXML nor a page with a ConceptRoot"));
        }
        Ok(Self { own, libraries: Vec::new() })
    }

    /// Takes from `library` the templates that it does not have yet.
    pub fn add_templates(&mut self, library: Self) {
        self.libraries.extend(library.own);
        self.libraries.extend(library.libraries);
    }

    /// Whether it defines or was given any template.
    pub fn has_templates(&self) -> bool {
        !self.templates().is_empty()
    }

    /// Whether one of its rules needs a template that it does not have.
    pub fn lacks_templates(&self) -> bool {
        let templates = self.templates();
        let mut users = self.descendants("Concept");
        users.extend(self.descendants("References"));
        users.extend(self.descendants("EntityRule"));
        let filters = self.descendants("Applicability").into_iter();
        users.extend(filters.filter(|filter| !filter.descendants("TemplateRule").is_empty()));
        let mut wanted = users.iter().flat_map(|user| user.all("Template"));
        wanted.any(|template| template.id("ref").is_some_and(|id| !templates.contains_key(&id)))
    }

    /// Its exchanges, in the order of the file.
    pub fn exchanges(&self) -> Vec<Exchange> {
        let exchange = |element: &Element| Exchange {
            name: printable(element.get("name").or(element.get("uuid")).unwrap_or_default()),
            code: element.get("code").map(str::to_owned),
            id: element.id("uuid"),
        };
        self.descendants("ExchangeRequirement").into_iter().map(exchange).collect()
    }

    fn descendants(&self, name: &str) -> Vec<&Element> {
        self.own.iter().flat_map(|element| element.descendants(name)).collect()
    }

    /// Each template by its uuid. Of two with one uuid, the first.
    fn templates(&self) -> HashMap<String, &Element> {
        let mut templates = HashMap::default();
        for file in self.own.iter().chain(&self.libraries) {
            for template in file.descendants("ConceptTemplate") {
                if let Some(id) = template.id("uuid") {
                    templates.entry(id).or_insert(template);
                }
            }
        }
        templates
    }
}

//! What stands around the instances: the root, its namespaces and the header.

use express_runtime::{Error, ErrorKind, Result};

use super::element::Element;
use super::machine::{Frame, Machine, Target};
use super::names::Meaning;
use super::{SchemaNamer, Tag};
use crate::escape::quoted;
use crate::header::{FIELDS, Header};
use crate::vocabulary::{ENVELOPE, ENVELOPE_HEADER, SCHEMA_URN};

/// What names a schema, from the most to the least telling.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Clue {
    /// `schema_name`, in the older layout.
    Stated,
    DefaultNamespace,
    OwnNamespace,
    /// Any other XML attribute, such as a misspelt `xmlns` or `xsi:schemaLocation`.
    Elsewhere,
    RootName,
}

pub struct Prolog {
    namer: SchemaNamer,
    pub root: Option<String>,
    best: Option<(Clue, String)>,
    pub header: Header,
    has_header: bool,
    /// The first instance has been reached.
    pub is_over: bool,
}

impl Prolog {
    pub fn new(namer: SchemaNamer) -> Self {
        let header = Header::default();
        Self { namer, root: None, best: None, header, has_header: false, is_over: false }
    }

    fn offer(&mut self, clue: Clue, name: Option<String>) {
        let is_better = self.best.as_ref().is_none_or(|(best, _)| clue < *best);
        if let Some(name) = name.filter(|name| is_better && !name.is_empty()) {
            self.best = Some((clue, name));
        }
    }

    fn consider(&mut self, clue: Clue, text: &str) {
        let by_default = text.strip_prefix(SCHEMA_URN).map(str::to_ascii_uppercase);
        self.offer(clue, by_default.or_else(|| (self.namer)(text)));
    }

    fn consider_tag(&mut self, tag: &Tag<'_>) {
        for attribute in tag.attributes().flatten() {
            let clue = match (attribute.prefix, attribute.name) {
                ("", "xmlns") => Clue::DefaultNamespace,
                ("xmlns", prefix) if prefix == tag.prefix() => Clue::OwnNamespace,
                _ => Clue::Elsewhere,
            };
            for word in attribute.value.split_whitespace().filter(|word| word.contains(':')) {
                self.consider(clue, word);
            }
        }
        self.consider(Clue::RootName, tag.local_name());
    }

    /// Whether the root or a header shows a model. A schema's address alone does not.
    pub fn is_of_a_model(&self) -> bool {
        let is_known =
            |root: &str| root == "uos" || root == ENVELOPE || (self.namer)(root).is_some();
        self.has_header || self.root.as_deref().is_some_and(is_known)
    }

    /// The schemas that the file names. It fails if nothing shows that this XML is a model.
    pub fn schema_names(&self, has_instances: bool) -> Result<Vec<String>> {
        let not_a_model =
            |cause: String| Error::new(ErrorKind::NotPart21, format!("not a model: {cause}"));
        let root = self.root.as_ref().ok_or_else(|| not_a_model("it has no XML element".into()))?;
        if let Some((_, name)) = &self.best {
            return Ok(vec![name.clone()]);
        }
        if !(has_instances || self.is_of_a_model()) {
            let root = quoted(root);
            return Err(not_a_model(format!("this is XML with the root {root}, not ISO 10303-28")));
        }
        Ok(self.header.to_store(&[])?.file_schemas())
    }
}

impl Machine {
    pub(super) fn open_root(&mut self, tag: &Tag<'_>) -> Frame {
        self.prolog.root = Some(tag.local_name().to_owned());
        self.prolog.consider_tag(tag);
        if tag.local_name() == ENVELOPE { Frame::Envelope } else { Frame::Population }
    }

    pub(super) fn open_in_envelope(&mut self, tag: &Tag<'_>, element: &Element<'_>) -> Frame {
        match element.name {
            "express" => {
                let stated =
                    element.get("schema_name").map(|name| name.trim().to_ascii_uppercase());
                self.prolog.offer(Clue::Stated, stated);
                Frame::Skipped
            }
            "schema_population" | "configuration" => Frame::Skipped,
            "header" | ENVELOPE_HEADER => self.open_in_population(element),
            name if matches!(self.names.meaning(name), Meaning::Entity(_)) => {
                self.open_in_population(element)
            }
            _ => {
                self.prolog.consider_tag(tag);
                Frame::Population
            }
        }
    }

    #[inline]
    pub(super) fn open_in_population(&mut self, element: &Element<'_>) -> Frame {
        if matches!(element.name, "header" | ENVELOPE_HEADER) && element.id.is_none() {
            self.prolog.has_header = true;
            return Frame::Header;
        }
        self.prolog.is_over = true;
        let meaning = self.names.meaning(element.name);
        self.open_instance_or_reference(element, meaning, Target::Nowhere)
    }

    pub(super) fn open_in_header(&mut self, element: &Element<'_>) -> Frame {
        let name = element.name.replace("authorisation", "authorization");
        match FIELDS.iter().position(|field| field.element.eq_ignore_ascii_case(&name)) {
            Some(field) => Frame::HeaderField(field),
            None => {
                self.lose(element.line, format!("the header has no field {}", quoted(&name)));
                Frame::Skipped
            }
        }
    }

    /// A field that is repeated, or has parts such as a name and an address, has them all.
    pub(super) fn add_header_text(&mut self, field: usize) {
        let whole = &mut self.prolog.header.texts[field];
        if !whole.is_empty() && !self.text.trim().is_empty() {
            whole.push_str("; ");
        }
        if !self.text.contains('\n') {
            whole.push_str(&self.text);
        } else {
            whole.push_str(self.text.trim());
        }
    }
}

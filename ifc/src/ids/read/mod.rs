//! Reads an IDS. What is untidy gets a warning where its meaning is clear, and an error where not.

mod facets;
mod values;

use std::sync::Arc;

use express_runtime::suggest::did_you_mean;
use foldhash::HashMap;

use super::pattern::Pattern;
use super::wording::quoted;
use super::{Cardinality, Document, Mistake, Requirement, Specification};
use crate::markup::{Element, Place, Problem, decode, printable};

/// The size of the largest IDS.
pub const MAX_MIB: u64 = 32;
const NAMESPACE: &str = "http://standards.buildingsmart.org/IDS";

/// The names that IDS has for the versions of IFC.
const VERSIONS: [&str; 3] = ["IFC2X3", "IFC4", "IFC4X3_ADD2"];

impl Document {
    /// It fails if `bytes` are no IDS at all. Lesser faults are in [`mistakes`](Self::mistakes).
    pub fn read(name: &str, bytes: &[u8]) -> Result<Self, Problem> {
        let (file, text): (Arc<str>, _) = (name.into(), decode(bytes));
        let whole = Place { file: file.clone(), line: None };
        match Element::root_name(&text) {
            Some(root) if root.eq_ignore_ascii_case("ids") => {}
            Some(root) => {
                return Err(whole.problem(format!("this is no IDS: it begins with `{root}`")));
            }
            None => return Err(whole.problem("this is no IDS: it has no XML element")),
        }
        let root = Element::parse(&file, 1, &text)?;
        if text.get(..root.offset).is_some_and(|prolog| prolog.contains("<!ENTITY")) {
            return Err(whole.problem("the DOCTYPE declares entities, which are refused"));
        }
        if text.get(root.end..).and_then(Element::root_name).is_some() {
            return Err(whole.problem("it goes on after the end of `ids`"));
        }
        let mut reader = Reader::default();
        let specifications = reader.document(&root);
        Ok(Self { text, specifications, mistakes: reader.mistakes })
    }
}

/// A method that gives `None` has noted an error.
#[derive(Default)]
struct Reader {
    mistakes: Vec<Mistake>,
    /// By their sources, since a file tends to repeat a few.
    patterns: HashMap<String, Result<Pattern, String>>,
    pattern_bytes: usize,
}

impl Reader {
    fn error(&mut self, at: &Element, message: impl Into<String>) -> &mut Mistake {
        self.mistakes.push_mut(Mistake::new(at.offset, "unclear", message.into()))
    }

    fn warn(&mut self, at: &Element, message: impl Into<String>) -> &mut Mistake {
        let mistake = Mistake::new(at.offset, "untidy", message.into());
        self.mistakes.push_mut(Mistake { is_warning: true, ..mistake })
    }

    fn unknown_child(&mut self, parent: &Element, child: &Element, known: &[&str]) {
        let message = format!("{} cannot have {}", quoted(&parent.name), quoted(&child.name));
        self.error(child, message).help = did_you_mean(&child.name, known.iter().copied());
    }

    /// Notes each child that is not among the `known`, or stands twice.
    fn expect_children(&mut self, parent: &Element, known: &[&str]) {
        let mut is_seen = vec![false; known.len()];
        for child in parent.children.iter().filter(|it| !it.is("annotation")) {
            match known.iter().position(|name| child.is(name)) {
                Some(at) if is_seen[at] => {
                    self.error(child, format!("`{}` has a second `{}`", parent.name, child.name));
                }
                Some(at) => is_seen[at] = true,
                None => self.unknown_child(parent, child, known),
            }
        }
    }

    /// Notes each attribute that is not among the `known`. It is an error if to ignore it could
    /// turn a requirement round.
    fn expect_attributes(&mut self, element: &Element, known: &[&str]) {
        let is_known = |name: &str| known.iter().any(|it| it.eq_ignore_ascii_case(name));
        for (name, _) in element.attributes().filter(|(name, _)| !is_known(name)) {
            let message = format!("`{}` has no attribute {}", element.name, quoted(name));
            match did_you_mean(name, known.iter().copied()) {
                Some(meant) if is_decisive(name) => self.error(element, message).help = Some(meant),
                meant => self.warn(element, message + "; it is ignored").help = meant,
            }
        }
    }

    fn document(&mut self, root: &Element) -> Vec<Specification> {
        if !root.attributes().any(|(_, value)| value == NAMESPACE) {
            self.warn(root, format!("the namespace `{NAMESPACE}` is missing"));
        }
        self.info(root);
        let mut elements = Vec::new();
        for child in root.children.iter().filter(|it| !it.is("info")) {
            match child.is("specifications") {
                true => elements.extend(&child.children),
                false => elements.push(child),
            }
        }
        if elements.is_empty() {
            self.error(root, "it has no specification");
        }
        let read = |(at, element): (usize, &Element)| match element.is("specification") {
            true => self.specification(element, at + 1),
            false => {
                self.unknown_child(root, element, &["specification", "specifications", "info"]);
                None
            }
        };
        elements.into_iter().enumerate().filter_map(read).collect()
    }

    fn info(&mut self, root: &Element) {
        let field = |name| root.child("info")?.child(name);
        if field("title").is_none() {
            self.warn(root, "the title is missing");
        }
        let is_address =
            |it: &Element| it.text.split_once('@').is_some_and(|it| it.1.contains('.'));
        if let Some(author) = field("author").filter(|it| !is_address(it)) {
            self.warn(author, "the author is no e-mail address");
        }
    }

    fn specification(&mut self, element: &Element, number: usize) -> Option<Specification> {
        self.expect_children(element, &["applicability", "requirements"]);
        let own = ["name", "ifcVersion", "identifier", "description", "instructions"];
        self.expect_attributes(element, &[&own[..], &DRAFT_CARDINALITY].concat());
        let name = element.get("name").map(printable).unwrap_or_else(|| {
            self.warn(element, "the specification has no name");
            format!("Specification {number}")
        });
        let versions = self.versions(element);
        let Some(selection) = element.child("applicability") else {
            self.error(element, "the specification has no `applicability`");
            return None;
        };
        self.expect_attributes(selection, &["minOccurs", "maxOccurs"]);
        if selection.children.is_empty() {
            self.warn(selection, "the applicability has no facet, so it selects nothing");
        }
        let cardinality = match self.occurs(selection) {
            Some(stated) => stated,
            None => self.draft_cardinality(element),
        };
        let mut applicability = Vec::new();
        for child in &selection.children {
            if child.get("cardinality").is_some_and(|it| !it.eq_ignore_ascii_case("required")) {
                self.error(child, "only a requirement can have a `cardinality`");
            }
            applicability.extend(self.facet(selection, child));
        }
        let mut requirements = Vec::new();
        if let Some(list) = element.child("requirements") {
            if cardinality == Cardinality::Prohibited && !list.children.is_empty() {
                let message =
                    "a specification that prohibits its instances cannot have requirements";
                self.error(list, message).help =
                    Some("move them into the applicability, or change `maxOccurs`".to_owned());
            }
            requirements.extend(list.children.iter().filter_map(|it| self.requirement(list, it)));
        }
        Some(Specification {
            name,
            identifier: element.get("identifier").map(printable),
            versions,
            instructions: element.get("instructions").map(printable),
            cardinality,
            applicability,
            requirements,
        })
    }

    fn versions(&mut self, element: &Element) -> Vec<&'static str> {
        let mut versions = Vec::new();
        let words = element.get("ifcVersion").unwrap_or_default().split([' ', ',', ';']);
        for word in words.filter(|word| !word.is_empty()) {
            let stem = |name: &str| name.split('_').next().unwrap_or_default().to_ascii_uppercase();
            let meant = VERSIONS.into_iter().find(|it| stem(it) == stem(word));
            if meant != Some(word) {
                let taken = meant.map_or("ignored".to_owned(), |it| format!("taken as {it}"));
                self.warn(element, format!("IDS has no version {}; it is {taken}", quoted(word)));
            }
            versions.extend(meant.filter(|it| !versions.contains(it)));
        }
        if versions.is_empty() {
            self.warn(element, "the specification names no `ifcVersion`");
            versions.extend(&VERSIONS[1..]);
        }
        versions
    }

    fn requirement(&mut self, parent: &Element, element: &Element) -> Option<Requirement> {
        let cardinality = match element.get("cardinality") {
            Some(word) => self.cardinality(element, word),
            None => self.draft_cardinality(element),
        };
        let instructions = element.get("instructions").map(printable);
        Some(Requirement { facet: self.facet(parent, element)?, cardinality, instructions })
    }

    fn cardinality(&mut self, element: &Element, word: &str) -> Cardinality {
        let words = ["required", "optional", "prohibited"];
        let meanings = [Cardinality::Required, Cardinality::Optional, Cardinality::Prohibited];
        let at = words.iter().position(|it| it.eq_ignore_ascii_case(word));
        if at.is_none() {
            let message = format!("{} is no cardinality", quoted(word));
            self.error(element, message).help = did_you_mean(word, words);
        }
        meanings[at.unwrap_or_default()]
    }

    /// What `element` says in the way of the drafts before 1.0, or else that it is required.
    fn draft_cardinality(&mut self, element: &Element) -> Cardinality {
        let word = element.get("use").map(|word| self.cardinality(element, word));
        let stated = word.or_else(|| self.occurs(element));
        if stated.is_some() {
            self.warn(element, "this is how a draft of IDS stated the cardinality");
        }
        stated.unwrap_or(Cardinality::Required)
    }

    /// What `minOccurs` and `maxOccurs` say, if one is there.
    fn occurs(&mut self, element: &Element) -> Option<Cardinality> {
        Some(match (element.get("minOccurs"), element.get("maxOccurs")) {
            (None, None) => return None,
            (None | Some("0"), Some("0")) => Cardinality::Prohibited,
            (least @ (None | Some("0" | "1")), most @ (None | Some("unbounded" | "1"))) => {
                if most == Some("1") {
                    self.warn(element, "IDS cannot count; `maxOccurs` is taken as `unbounded`");
                }
                if least == Some("0") { Cardinality::Optional } else { Cardinality::Required }
            }
            _ => {
                let message = "`minOccurs` and `maxOccurs` must be 1 and unbounded, 0 and unbounded, or 0 and 0";
                self.error(element, message);
                Cardinality::Required
            }
        })
    }
}

/// Whether `name` resembles that of an attribute on which a verdict depends.
fn is_decisive(name: &str) -> bool {
    did_you_mean(name, ["cardinality", "dataType", "relation", "minOccurs", "maxOccurs"]).is_some()
}

/// The attributes that [`Reader::draft_cardinality`] reads.
const DRAFT_CARDINALITY: [&str; 3] = ["use", "minOccurs", "maxOccurs"];

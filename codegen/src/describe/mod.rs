//! What a schema's author says of it in words, from remarks or from files beside it.
//!
//! A description is a tree of plain texts. Each output escapes them in its own way, so no markup
//! gets from an input to an output.
#![allow(missing_docs, reason = "a contract with the toolkit and the site, not with users")]

mod plain;
pub(crate) mod remarks;
pub(crate) mod rustdoc;
mod tags;

use std::collections::HashMap;

use express_runtime::Schema;
use express_runtime::dictionary::AttributeId;

pub(crate) use plain::hanging;
pub use plain::{plain_text, words};

/// What is described. Names are in lower case.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Schema,
    Declaration(String),
    /// An attribute, an item, a select's member or a parameter, after its declaration.
    Member(String, String),
    /// A WHERE or UNIQUE rule, after its declaration.
    Rule(String, String),
    /// The use of a concept of a model view, after its entity.
    Concept(String, String),
}

impl Key {
    pub fn declaration(name: &str) -> Self {
        Self::Declaration(name.to_lowercase())
    }

    pub fn member(owner: &str, name: &str) -> Self {
        Self::Member(owner.to_lowercase(), name.to_lowercase())
    }

    pub fn rule(owner: &str, label: &str) -> Self {
        Self::Rule(owner.to_lowercase(), label.to_lowercase())
    }

    pub fn concept(entity: &str, name: &str) -> Self {
        Self::Concept(entity.to_lowercase(), name.to_owned())
    }

    /// The declaration that it is, or is part of.
    pub fn owner(&self) -> Option<&str> {
        match self {
            Self::Schema => None,
            Self::Declaration(name) => Some(name),
            Self::Member(owner, _) | Self::Rule(owner, _) | Self::Concept(owner, _) => Some(owner),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Block {
    Paragraph(Vec<Inline>),
    Heading(Vec<Inline>),
    /// A note, an example or a history.
    Aside(Vec<Block>),
    List {
        is_numbered: bool,
        items: Vec<Vec<Block>>,
    },
    Code(String),
    /// Rows of cells. The first is the head.
    Table(Vec<Vec<Vec<Inline>>>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Style {
    #[default]
    Plain,
    Strong,
    Emphasis,
    Code,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Link {
    /// It is followed only if the schema has this.
    To(Key),
    /// An address that begins with `http://` or `https://`.
    Web(String),
}

/// A part of a line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inline {
    pub text: String,
    pub style: Style,
    pub link: Option<Link>,
}

impl Inline {
    pub fn new(text: &str, style: Style, link: Option<Link>) -> Self {
        Self { text: text.replace(is_unprintable, " "), style, link }
    }

    pub fn plain(text: &str) -> Self {
        Self::new(text, Style::Plain, None)
    }
}

/// A control character, a line break, or one that turns the direction of the text after it.
fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

impl Block {
    pub fn code(text: &str) -> Self {
        Self::Code(printable(text.trim_end()).replace('\t', "    "))
    }
}

/// Lines of code, with a space for each character that could disguise them.
pub fn printable(code: &str) -> String {
    code.replace(|it| !matches!(it, '\n' | '\t') && is_unprintable(it), " ")
}

/// The descriptions of one schema.
#[derive(Clone, Debug, Default)]
pub struct Descriptions {
    texts: HashMap<Key, Vec<Block>>,
    /// The concepts that are described for each entity, in their order.
    concepts: HashMap<String, Vec<String>>,
    /// What is said of each entity that is deprecated.
    deprecations: HashMap<String, String>,
}

impl Descriptions {
    /// Puts `blocks` after what it has for `key`.
    pub fn add(&mut self, key: Key, blocks: Vec<Block>) {
        if let (Key::Concept(entity, name), false) = (&key, self.texts.contains_key(&key)) {
            self.concepts.entry(entity.clone()).or_default().push(name.clone());
        }
        self.texts.entry(key).or_default().extend(blocks);
    }

    pub fn deprecate(&mut self, entity: &str, reason: &str) {
        self.deprecations.insert(entity.to_lowercase(), reason.replace(is_unprintable, " "));
    }

    pub fn get(&self, key: &Key) -> &[Block] {
        self.texts.get(key).map_or(&[], Vec::as_slice)
    }

    /// That of an attribute. One that is redeclared without a word has that of its first declaration.
    pub fn of_attribute(&self, schema: &Schema, id: AttributeId) -> &[Block] {
        let own = |id| {
            let attribute = schema.attribute(id);
            self.get(&Key::member(schema.entity(attribute.owner).name, attribute.name))
        };
        if own(id).is_empty() { own(schema.origin(id)) } else { own(id) }
    }

    /// That of an item or another member. An extension has the items of its base, with their words.
    pub fn of_member(&self, schema: &Schema, owner: &str, name: &str) -> &[Block] {
        let base = schema.find_type(owner).map(|id| schema.defined(schema.family(id)).name);
        let mut all = [owner].into_iter().chain(base).map(|it| self.get(&Key::member(it, name)));
        all.find(|blocks| !blocks.is_empty()).unwrap_or_default()
    }

    pub fn concepts_of(&self, entity: &str) -> &[String] {
        self.concepts.get(&entity.to_lowercase()).map_or(&[], Vec::as_slice)
    }

    pub fn deprecation(&self, entity: &str) -> Option<&str> {
        self.deprecations.get(&entity.to_lowercase()).map(String::as_str)
    }

    pub fn has_deprecations(&self) -> bool {
        !self.deprecations.is_empty()
    }

    pub fn keys(&self) -> impl Iterator<Item = &Key> {
        self.texts.keys()
    }
}

/// The first paragraph.
pub fn summary(blocks: &[Block]) -> &[Block] {
    let first = blocks.iter().find(|block| matches!(block, Block::Paragraph(_)));
    first.map_or(&[], std::slice::from_ref)
}

//! What a reference page says of one declaration, or of one of its members.

mod declarations;
mod described;
mod text;

use std::collections::BTreeMap;

use express_runtime::Schema;
use serde::Serialize;

use crate::Bodies;
use crate::words::to_json;
pub use described::Described;

/// The facts of an entity, type, function or global rule, or of an attribute or rule in one.
/// `Display` gives them as text.
///
/// ```
/// use express_codegen::{Compiler, Source};
/// use express_diff::{Bodies, Reference};
///
/// let text = "SCHEMA shop; ENTITY item; price : REAL; WHERE fair : price > 0; END_ENTITY; END_SCHEMA;";
/// let source = Source::new("shop.exp", text);
/// let schema = Compiler::new().source(source.clone()).compile()?.dictionary();
/// let rule = Reference::new(schema, "item.fair").expect("it is declared");
/// let page = rule.with_bodies(&Bodies::new().read(&source)).to_string();
/// assert!(page.contains("item.fair: price > 0"));
/// # Ok::<(), express_codegen::Error>(())
/// ```
#[derive(Debug, Default, Serialize)]
pub struct Reference {
    #[serde(skip)]
    dictionary: Option<&'static Schema>,
    schema: &'static str,
    name: String,
    kind: &'static str,
    #[serde(rename = "abstract")]
    is_abstract: bool,
    /// From the top.
    supertypes: Vec<&'static str>,
    subtypes: Vec<&'static str>,
    constraints: Vec<String>,
    /// Explicit and inverse.
    attributes: Vec<Row>,
    derived: Vec<Row>,
    /// The underlying type, the signature, or a global rule's entities.
    definition: Option<String>,
    /// Enumeration items or select members.
    members: Vec<String>,
    rules: Vec<RuleRow>,
    link: Option<String>,
    /// The whole of a function, procedure, constant or global rule.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    /// Those of its items or members, by their names.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    member_descriptions: BTreeMap<String, String>,
    /// How to get the texts that are missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

#[derive(Debug, Serialize)]
struct Row {
    position: Option<usize>,
    name: &'static str,
    kind: &'static str,
    #[serde(rename = "type")]
    ty: String,
    optional: bool,
    declared_by: &'static str,
    inverse_of: Option<String>,
    /// `Entity.Attribute` of the declaration that holds, which may be a redeclaration.
    #[serde(skip)]
    path: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    /// A derived attribute's expression.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
}

#[derive(Debug, Serialize)]
struct RuleRow {
    name: String,
    kind: &'static str,
    declared_by: &'static str,
    text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
}

impl RuleRow {
    fn label(&self) -> &str {
        self.name.split_once('.').map_or(&self.name, |(_, label)| label)
    }
}

impl Reference {
    /// The declaration called `name`, in any letter case. `Declaration.Member` names one of its
    /// attributes or rules, which it may inherit.
    pub fn new(schema: &'static Schema, name: &str) -> Option<Self> {
        if let Some((owner, member)) = name.split_once('.') {
            return Self::new(schema, owner)?.member(member);
        }
        let found = declarations::find(schema, name)?;
        let link = schema.link_to(&found.name);
        Some(Self { dictionary: Some(schema), schema: schema.name, link, ..found })
    }

    /// Keeps only the attributes and rules called `name`.
    fn member(mut self, name: &str) -> Option<Self> {
        self.attributes.retain(|row| row.name.eq_ignore_ascii_case(name));
        self.derived.retain(|row| row.name.eq_ignore_ascii_case(name));
        self.rules.retain(|rule| rule.label().eq_ignore_ascii_case(name));
        let attribute = self.attributes.first().or(self.derived.first());
        let spelled = self.member_names().first()?.to_string();
        let declarer = attribute.map_or_else(|| self.rules[0].declared_by, |row| row.declared_by);
        Some(Self {
            dictionary: self.dictionary,
            schema: self.schema,
            name: format!("{}.{spelled}", self.name),
            kind: if attribute.is_some() { "attribute" } else { "rule" },
            link: self.dictionary?.link_to(declarer),
            attributes: self.attributes,
            derived: self.derived,
            rules: self.rules,
            ..Self::default()
        })
    }

    /// The names of its attributes and rules, inherited ones too.
    pub fn member_names(&self) -> Vec<&str> {
        let attributes = self.attributes.iter().chain(&self.derived).map(|row| row.name);
        attributes.chain(self.rules.iter().map(RuleRow::label)).collect()
    }

    /// Adds the EXPRESS text of its rules and derived attributes, or of the function itself.
    pub fn with_bodies(mut self, bodies: &Bodies) -> Self {
        let Some(schema) = self.dictionary else { return self };
        let mut is_complete = true;
        let mut fill = |text: &mut Option<String>, path: &str| {
            *text = bodies.find(schema, path).cloned().or(text.take());
            is_complete &= text.is_some();
        };
        let rows = self.attributes.iter_mut().chain(&mut self.derived);
        for row in rows.filter(|row| row.kind == "derived") {
            fill(&mut row.text, &row.path);
        }
        for rule in self.rules.iter_mut().filter(|rule| rule.kind == "where") {
            fill(&mut rule.text, &rule.name);
        }
        let is_code = ["function", "procedure", "constant", "rule"].contains(&self.kind);
        if is_code && !self.name.contains('.') {
            fill(&mut self.text, &self.name);
        }
        if !is_complete {
            self.note = bodies.advice_given().cloned();
        }
        self
    }

    /// The facts as one line of JSON. Later releases may add fields.
    pub fn to_json(&self) -> String {
        to_json(self)
    }
}

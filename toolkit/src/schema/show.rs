//! What a reference page says of one name.

use std::fmt;

use express_codegen::describe::{Descriptions, Key, plain_text};
use express_diff::{Described, Reference};
use express_ifc::concepts::{Concept, Concepts, Exchange};
use express_runtime::suggest;
use serde_json::{Value, json};

use crate::schemas::Network;
use crate::{Error, ModelView, Result, Schema};

/// What a reference page says of a declaration or a property set. `Display` prints it as text.
#[derive(Clone, Debug)]
pub struct Page {
    pub(super) text: String,
    pub(super) json: Value,
    /// A set's JSON is indented, and a declaration's is one line.
    pub(super) is_set: bool,
}

impl Page {
    /// The same as one object.
    pub fn to_json(&self) -> String {
        if self.is_set { format!("{:#}", self.json) } else { self.json.to_string() }
    }
}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Schema {
    /// The page of an entity, type, function, global rule or standard property set, or of
    /// `Entity.Attribute` or `Entity.Rule`. The name may be in any letter case.
    ///
    /// With a `view`, an entity's page lists its concepts too.
    pub fn show(&self, name: &str, view: Option<&ModelView>) -> Result<Page> {
        let sets = self.standard_sets(Network::Avoided).unwrap_or_default();
        let set_name = sets.names().find(|known| known.eq_ignore_ascii_case(name));
        if let Some(set) = set_name.and_then(|known| sets.get(known)) {
            return Ok(Page::of_set(set));
        }
        if sets.names().next().is_some() && express_ifc::facts::looks_like_standard_set(name) {
            let hint = suggest::hint(name, sets.names());
            fail!("{} has no standard set called `{name}`{hint}", self.name());
        }
        let reference = Reference::new(self.dictionary, name).ok_or_else(|| self.lacks(name))?;
        let reference = reference.with_bodies(&self.schemas.bodies(&self.spec));
        let descriptions = self.descriptions()?;
        let reference = reference.with_descriptions(|described| {
            let blocks = match described {
                Described::Declaration(name) => descriptions.get(&Key::declaration(name)),
                Described::Member(owner, name) => {
                    descriptions.of_member(self.dictionary, owner, name)
                }
                Described::Rule(owner, label) => descriptions.get(&Key::rule(owner, label)),
            };
            (!blocks.is_empty()).then(|| plain_text(blocks))
        });
        let json = reference.to_json().parse().map_err(Error::other)?;
        let mut page = Page { text: reference.to_string(), json, is_set: false };
        let mut concept_text = String::new();
        if let Some(view) = view {
            (concept_text, page.json["concepts"]) = self.concepts_of(name, view)?;
        }
        page.add_sets(&sets, self.dictionary, name);
        page.text += &concept_text;
        Ok(page)
    }

    /// An official schema need not be compiled for this, since its remarks do not count.
    fn descriptions(&self) -> Result<Descriptions> {
        if self.official_entry().is_some() {
            return self.schemas.descriptions_in(&self.spec.descriptions);
        }
        let spec = self.spec.clone().without_rules();
        Ok(self.schemas.compile_described(&spec, |compiler| compiler)?.descriptions().clone())
    }

    fn lacks(&self, name: &str) -> Error {
        let (owner, member) = name.split_once('.').unwrap_or((name, ""));
        if let Some(found) = Reference::new(self.dictionary, owner) {
            let hint = suggest::hint(member, found.member_names());
            return Error::other(format!(
                "`{owner}` has no attribute or rule called `{member}`{hint}"
            ));
        }
        let types = self.dictionary.types.iter().map(|ty| ty.name);
        let functions = self.dictionary.functions.iter().map(|function| function.name);
        let rules = self.dictionary.global_rules.iter().map(|rule| rule.name);
        let names = self.entity_names().chain(types).chain(functions).chain(rules);
        let hint = suggest::hint(owner, names);
        Error::other(format!("{} declares nothing called `{owner}`{hint}", self.name()))
    }

    fn concepts_of(&self, entity: &str, view: &ModelView) -> Result<(String, Value)> {
        if self.dictionary.find_entity(entity).is_none() {
            fail!("only an entity has concepts, and `{entity}` is none");
        }
        let exchanges = view.content.exchanges();
        let concepts = Concepts::new(&view.content, self.dictionary);
        let listed = concepts.of_entity(entity).into_iter();
        let (lines, json): (String, Vec<Value>) =
            listed.map(|concept| describe(&concepts, concept, &exchanges)).unzip();
        let lines = if json.is_empty() { "  none\n" } else { &lines };
        Ok((format!("\nConcepts\n{lines}"), json.into()))
    }
}

fn describe(concepts: &Concepts, concept: &Concept, exchanges: &[Exchange]) -> (String, Value) {
    let (name, root) = (concept.name(), concept.root());
    let entity = concept.entity().unwrap_or_default();
    let root_if_other = if root == entity { String::new() } else { format!(", {root}") };
    let mut text = format!("  {name} ({entity}{root_if_other})\n");
    let mut requirements = Vec::new();
    for exchange in exchanges {
        if let Some(requirement) = concept.requirement(Some(exchange)) {
            text += &format!("    {} for {}\n", requirement.name(), exchange.name());
            requirements
                .push(json!({ "exchange": exchange.name(), "requirement": requirement.name() }));
        }
    }
    let (applicability, rules) = (concepts.applicability_of(concept), concepts.rules_of(concept));
    text.extend(applicability.iter().map(|rule| format!("    only if {rule}\n")));
    text.extend(rules.iter().map(|rule| format!("    {rule}\n")));
    let json = json!({
        "concept": name,
        "root": root,
        "entity": concept.entity(),
        "applicability": applicability,
        "rules": rules,
        "requirements": requirements,
    });
    (text, json)
}

//! The reference pages of a schema, as a site that works from disk. `express-toolkit` gathers what
//! they need, and is the stable way to them.
//!
//! All text reaches a page through `maud`, which escapes it.

mod addresses;
mod changes;
mod concepts;
mod diagram;
mod entity;
mod express;
mod frame;
pub mod markdown;
mod others;
mod prose;
mod sections;
mod sets;
mod users;

use std::collections::BTreeMap;

use express_codegen::Compiled;
use express_codegen::describe::Descriptions;
use express_codegen::internal::Spellings;
use express_diff::Diff;
use express_ifc::concepts::{Concepts, ModelView};
use express_ifc::templates::{SetTemplate, Templates};
use express_runtime::Schema;
use express_runtime::dictionary::{EntityId, FunctionId, TypeId};
use express_xml::Binding;

use addresses::Addresses;
pub use addresses::FRONT;

/// The style that the pages share with the reports.
pub const SHARED_STYLE: &str = include_str!("../assets/shared.css");

/// What a site is made from.
pub struct Sources<'s> {
    /// The schema, compiled with the text of its rules.
    pub compiled: &'s Compiled,
    /// Its binding to XML.
    pub binding: &'s Binding,
    /// Its standard property and quantity sets.
    pub sets: &'s Templates,
    /// The model view whose concepts are listed.
    pub view: Option<&'s ModelView>,
    /// From each release to the next, the oldest first.
    pub releases: &'s [Release],
    /// What is missing, in sentences.
    pub notes: &'s [String],
    /// Its name in the Rust crate and the Python module that we publish for it, if we do.
    pub package: Option<&'s str>,
}

/// One step in a schema's history.
pub struct Release {
    /// The name of the earlier schema.
    pub from: String,
    /// The name of the later one.
    pub to: String,
    /// What changed.
    pub diff: Diff,
}

struct Site<'s> {
    sources: &'s Sources<'s>,
    schema: &'static Schema,
    descriptions: &'s Descriptions,
    addresses: Addresses,
    spellings: Spellings,
    users: users::Users,
    /// Each set, with the entities that it describes.
    sets: Vec<(&'s SetTemplate, Vec<EntityId>)>,
    concepts: Option<Concepts>,
}

/// The content of each file of the site, by its name.
pub fn files(sources: &Sources<'_>) -> BTreeMap<String, String> {
    let schema = sources.compiled.dictionary();
    let site = Site {
        sources,
        schema,
        descriptions: sources.compiled.descriptions(),
        addresses: Addresses::new(schema, sources.sets),
        spellings: sources.compiled.spellings(),
        users: users::Users::new(schema),
        sets: sources.sets.iter().map(|set| (set, set.described_entities(schema))).collect(),
        concepts: sources.view.map(|view| Concepts::new(view, schema)),
    };
    let entities = (0..schema.entities.len() as u16).map(|id| site.entity(EntityId(id)));
    let types = (0..schema.types.len() as u16).map(|id| site.defined_type(TypeId(id)));
    let functions = (0..schema.functions.len() as u16).map(|id| site.function(FunctionId(id)));
    let rules = schema.global_rules.iter().map(|rule| site.global_rule(rule));
    let sets = sources.sets.iter().map(|set| site.set(set));
    let pages = entities.chain(types).chain(functions).chain(rules).chain(sets);
    pages.chain(site.front_and_assets()).collect()
}

//! Which pages there are, and the name of each one's file.

use std::collections::HashMap;

use express_codegen::rust::names::file_stems;
use express_ifc::templates::Templates;
use express_runtime::Schema;
use express_runtime::dictionary::{FunctionKind, Underlying};
use maud::{Markup, html};

/// The file of the front page.
pub const FRONT: &str = "index.html";

/// What a page is about.
#[derive(Clone, Copy, PartialEq)]
pub struct Kind {
    pub name: &'static str,
    /// Its heading on the front page.
    pub heading: &'static str,
}

const fn kind(name: &'static str, heading: &'static str) -> Kind {
    Kind { name, heading }
}

const ENTITY: Kind = kind("entity", "Entities");
const TYPE: Kind = kind("type", "Types");
const ENUMERATION: Kind = kind("enumeration", "Enumerations");
const SELECT: Kind = kind("select", "Selects");
const FUNCTION: Kind = kind("function", "Functions");
const PROCEDURE: Kind = kind("procedure", "Procedures");
const CONSTANT: Kind = kind("constant", "Constants");
const RULE: Kind = kind("global rule", "Global rules");
const PROPERTY_SET: Kind = kind("property set", "Property sets");
const QUANTITY_SET: Kind = kind("quantity set", "Quantity sets");

#[rustfmt::skip]
pub const KINDS: [Kind; 10] =
    [ENTITY, TYPE, ENUMERATION, SELECT, FUNCTION, PROCEDURE, CONSTANT, RULE, PROPERTY_SET, QUANTITY_SET];

pub struct Address {
    pub name: String,
    pub kind: Kind,
    pub file: String,
}

pub struct Addresses {
    pub all: Vec<Address>,
    /// Positions in `all`, by the name in lower case.
    by_name: HashMap<String, usize>,
}

fn declarations(schema: &Schema) -> impl Iterator<Item = (&'static str, Kind)> {
    let entities = schema.entities.iter().map(|it| (it.name, ENTITY));
    let types = schema.types.iter().map(|it| match it.underlying {
        Underlying::Concrete(_) => (it.name, TYPE),
        Underlying::Enumeration(_) => (it.name, ENUMERATION),
        Underlying::Select(_) => (it.name, SELECT),
    });
    let functions = schema.functions.iter().map(|it| match it.kind {
        FunctionKind::Function => (it.name, FUNCTION),
        FunctionKind::Procedure => (it.name, PROCEDURE),
        FunctionKind::Constant => (it.name, CONSTANT),
    });
    entities
        .chain(types)
        .chain(functions)
        .chain(schema.global_rules.iter().map(|it| (it.name, RULE)))
}

impl Addresses {
    /// A file is named after its page, unless the front page or Windows has that name.
    pub fn new(schema: &Schema, sets: &Templates) -> Self {
        let mut named: Vec<(&str, Kind)> = declarations(schema).collect();
        let kind = |is_quantity_set| if is_quantity_set { QUANTITY_SET } else { PROPERTY_SET };
        named.extend(sets.iter().map(|set| (set.name.as_str(), kind(set.is_quantity_set))));
        let is_unsafe = |it: char| !it.is_ascii_alphanumeric();
        let wanted: Vec<String> = named.iter().map(|it| it.0.replace(is_unsafe, "_")).collect();
        let lower: Vec<String> = wanted.iter().map(|name| name.to_ascii_lowercase()).collect();
        let stems = file_stems(lower.iter().map(String::as_str));
        let (mut all, mut by_name) = (Vec::new(), HashMap::new());
        for ((name, kind), (wanted, stem)) in named.into_iter().zip(wanted.into_iter().zip(stems)) {
            // No name in a schema has a hyphen.
            let file = match stem.as_str() {
                "index" => format!("{wanted}-page.html"),
                _ if stem.eq_ignore_ascii_case(&wanted) => format!("{wanted}.html"),
                _ => format!("{stem}.html"),
            };
            by_name.entry(name.to_lowercase()).or_insert(all.len());
            all.push(Address { name: name.to_owned(), kind, file });
        }
        Self { all, by_name }
    }

    pub fn find(&self, name: &str) -> Option<&Address> {
        self.by_name.get(&name.to_lowercase()).map(|&at| &self.all[at])
    }

    /// `name`, as a link if it has a page.
    pub fn link(&self, name: &str) -> Markup {
        match self.find(name) {
            Some(address) => html!(a href=(address.file) { (name) }),
            None => html!((name)),
        }
    }

    /// Links to `names`, with commas between them.
    pub fn links<'n>(&self, names: impl IntoIterator<Item = &'n str>) -> Markup {
        html! {
            @for (at, name) in names.into_iter().enumerate() {
                @if at > 0 { ", " }
                (self.link(name))
            }
        }
    }
}

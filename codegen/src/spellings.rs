//! What generated code calls each declaration, for its reference page.

use std::collections::HashMap;

use crate::describe::Key;
use crate::emit::names::{self, Names};
use crate::model::Underlying;
use crate::{Compiled, python};

/// The names of one declaration or member.
#[derive(Clone, Debug)]
pub struct Spelling {
    /// Paths from the crate's root, or a member's name.
    pub rust: Vec<String>,
    /// Its name in the module or the class, if it has one.
    pub python: Option<String>,
}

/// Those of entities, types and functions, and of attributes and items.
pub type Spellings = HashMap<Key, Spelling>;

impl Compiled {
    /// The names that the generators give.
    #[doc(hidden)]
    pub fn spellings(&self) -> Spellings {
        let (model, schema) = (&self.model, self.dictionary());
        let rust_names = Names::new(model);
        let class = |name| Some(python::names::declaration(schema, name, ""));
        let mut all = Spellings::new();
        let mut add = |key, rust, python| all.insert(key, Spelling { rust, python });
        for id in model.entity_ids() {
            let (name, view) = (&model[id].name, rust_names.entity(id));
            add(
                Key::declaration(name),
                vec![view.to_string(), format!("data::{view}")],
                class(name),
            );
            for (attribute, method) in names::attributes(model, id) {
                let own = &model[attribute];
                if own.owner == id {
                    let python = python::names::attribute(&own.name).into_owned();
                    add(Key::member(name, &own.name), vec![format!("{method}()")], Some(python));
                }
            }
        }
        for id in model.type_ids() {
            let name = &model[id].name;
            add(Key::declaration(name), vec![rust_names.ty(id).to_string()], class(name));
            let Underlying::Enumeration(items) = &model[id].underlying else { continue };
            for (&item, variant) in items.iter().zip(names::variants(model, items)) {
                let text = &model[item];
                add(
                    Key::member(name, text),
                    vec![variant.to_string()],
                    Some(format!("\"{text}\"")),
                );
            }
        }
        for id in model.function_ids().filter(|&id| !model[id].is_nested) {
            let module = if model[id].result.is_some() { "call" } else { "functions" };
            let path = format!("{module}::{}", rust_names.function(id));
            add(Key::declaration(&model[id].name), vec![path], None);
        }
        all
    }
}

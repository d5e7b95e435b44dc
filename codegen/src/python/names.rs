//! The names that a schema's declarations and attributes have in Python.
//!
//! Each is spelt as in the schema. One that Python or our classes have taken gains an underscore.
//! No name of EXPRESS begins with an underscore, so the module's own helpers do.

use std::borrow::Cow;

use express_runtime::Schema;

use crate::Error;

#[rustfmt::skip]
const KEYWORDS: [&str; 35] = [
    "False", "None", "True", "and", "as", "assert", "async", "await", "break", "class", "continue",
    "def", "del", "elif", "else", "except", "finally", "for", "from", "global", "if", "import", "in",
    "is", "lambda", "nonlocal", "not", "or", "pass", "raise", "return", "try", "while", "with",
    "yield",
];

/// What every instance has in Python, whatever its entity.
pub const METHODS: [&str; 10] = [
    "attribute_name",
    "attribute_type",
    "file",
    "get_attribute_names",
    "get_info",
    "get_inverse_attribute_names",
    "id",
    "is_a",
    "is_entity",
    "to_string",
];

fn unless_taken(name: &str, is_taken: bool) -> Cow<'_, str> {
    if is_taken || KEYWORDS.contains(&name) { format!("{name}_").into() } else { name.into() }
}

/// The name of an attribute.
pub fn attribute(name: &str) -> Cow<'_, str> {
    unless_taken(name, METHODS.contains(&name))
}

/// The name of an entity or a type, or one that is made from it, which no other declaration has.
pub fn declaration(schema: &Schema, name: &str, suffix: &str) -> String {
    // The module imports `annotations` from `__future__`.
    let mut own = unless_taken(&format!("{name}{suffix}"), name == "annotations").into_owned();
    while own != name && (schema.find_entity(&own).is_some() || schema.find_type(&own).is_some()) {
        own.push('_');
    }
    own
}

/// The name of the module, which is the schema's unless one is `given`.
pub fn module(given: Option<&str>, schema: &Schema) -> Result<String, Error> {
    let Some(name) = given else {
        return Ok(unless_taken(&schema.name().to_ascii_lowercase(), false).into_owned());
    };
    let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_identifier || KEYWORDS.contains(&name) {
        return Err(Error::Usage(format!(
            "{name:?} cannot be the name of a Python module; use letters, digits and underscores"
        )));
    }
    Ok(name.to_owned())
}

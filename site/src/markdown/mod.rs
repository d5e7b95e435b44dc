//! Reads descriptions from Markdown files in buildingSMART's layout.
//!
//! A file is named after a declaration. It has that one's description, and then sections such as
//! `## Attributes`, with a `###` for each member.

mod blocks;
mod deprecation;

use express_codegen::describe::{Block, Descriptions, Key, words};

use blocks::Part;

/// Makes the key of a member from its owner and its name.
type KeyOf = fn(&str, &str) -> Key;

fn section(heading: &str) -> Option<KeyOf> {
    match heading.replace(' ', "").to_ascii_lowercase().as_str() {
        "attributes" | "items" | "properties" | "quantities" => Some(Key::member),
        "formalpropositions" | "uniquerules" | "whererules" => Some(Key::rule),
        "concepts" => Some(Key::concept),
        _ => None,
    }
}

/// Adds what `text` says of the declaration called `name`.
pub fn read(name: &str, text: &str, descriptions: &mut Descriptions) {
    let (mut key, mut key_of) = (Key::declaration(name), None);
    for part in blocks::parse(text) {
        match (part, key_of) {
            (Part::Heading(1, _), _) => {}
            (Part::Heading(2, line), _) => {
                (key, key_of) = (Key::declaration(name), section(&words(&line)));
                if key_of.is_none() {
                    descriptions.add(key.clone(), vec![Block::Heading(line)]);
                }
            }
            (Part::Heading(3, line), Some(key_of)) => {
                key = key_of(name, words(&line).trim());
                descriptions.add(key.clone(), Vec::new());
            }
            (Part::Heading(_, line), _) => {
                descriptions.add(key.clone(), vec![Block::Heading(line)])
            }
            (Part::Block(block), _) => descriptions.add(key.clone(), vec![block]),
        }
    }
    if let Some(reason) = deprecation::find(name, descriptions.get(&Key::declaration(name))) {
        descriptions.deprecate(name, &reason);
    }
}

//! Whether a description says that its own entity is deprecated.
//!
//! The same words are used of attributes and of other entities, so the sentence's subject decides.
//! An entity that is deprecated only "for instantiation" lives on as a supertype, and does not count.

use express_codegen::describe::{Block, words};

const MARK: &str = "DEPRECATION";

/// The note that says so.
pub(super) fn find(name: &str, description: &[Block]) -> Option<String> {
    let notes = description.iter().flat_map(|block| match block {
        Block::Aside(inner) => inner.as_slice(),
        _ => &[],
    });
    let mut texts = notes.filter_map(|block| match block {
        Block::Paragraph(line) => Some(words(line)),
        _ => None,
    });
    texts.find(|text| deprecates(name, text))
}

fn deprecates(name: &str, note: &str) -> bool {
    let Some((mark, said)) =
        [MARK, "CHANGE"].iter().find_map(|&it| Some((it, note.split_once(it)?.1)))
    else {
        return false;
    };
    let said = said.to_lowercase().replace(&name.to_lowercase(), "itself");
    let said = said.split_whitespace().collect::<Vec<_>>().join(" ");
    let sentence = said.split(". ").next().unwrap_or_default();
    let begins = |starts: &[&str]| starts.iter().any(|start| sentence.starts_with(start));
    if sentence.contains("instantiation") {
        return false;
    }
    let is_about_it = begins(&[
        "itself ",
        "this entity",
        "this relationship",
        "the entity itself ",
        "the entity is ",
        "the entity has ",
        "the use of itself ",
    ]);
    match mark {
        MARK => is_about_it || sentence.is_empty() || begins(&["use ", "the relationship "]),
        _ => {
            is_about_it
                && (sentence.contains("is deprecated") || sentence.contains("been deprecated"))
        }
    }
}

#[test]
fn only_a_note_on_the_entity_itself_counts() {
    for (note, counts) in [
        ("V2 DEPRECATION Use Tub instead.", true),
        ("V2 DEPRECATION This entity, like its siblings, is on its way out.", true),
        ("V2 CHANGE The entity Pot is deprecated.", true),
        ("DEPRECATION The use of Pot is deprecated.", true),
        ("DEPRECATION The use of PotLid is deprecated.", false),
        ("V2 CHANGE The entity Tub is deprecated.", false),
        ("V2 CHANGE The entity has a new attribute. The old one is deprecated.", false),
        ("V2 CHANGE This entity has been deprecated for instantiation.", false),
    ] {
        assert_eq!(deprecates("Pot", note), counts, "{note}");
    }
}

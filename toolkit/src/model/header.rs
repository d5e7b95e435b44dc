//! How a model's header names its schema.

use express_runtime::Store;
use express_runtime::support::names_in;
use express_schemas::{Edition, Entry};

use crate::Schema;
use crate::schemas::LOCK;

/// The lock's entry for `schema` with its edition, if other editions share its name.
fn edition_of(schema: &Schema) -> Option<(&'static Entry, &'static Edition)> {
    LOCK.for_file_schema(schema.name())?.edition.as_ref()?;
    let entry = schema.schemas.entry_of(schema)?;
    Some((entry, entry.edition.as_ref()?))
}

/// A sentence for the user, if `schema` is not quite what the `texts` of FILE_SCHEMA name.
pub(super) fn note(texts: &[String], schema: &Schema) -> Option<String> {
    note_on_edition(texts, schema).or_else(|| {
        let (names, own) = (names_in(texts), schema.name());
        let is_as_named = own.is_empty() || names.iter().any(|name| name.eq_ignore_ascii_case(own));
        let named = names.first().filter(|_| !is_as_named)?;
        Some(format!("the header names {}; it was read as {own}", named.escape_debug()))
    })
}

fn note_on_edition(texts: &[String], schema: &Schema) -> Option<String> {
    // Most headers have no object identifier, and then the lock need not be parsed.
    texts.iter().find(|text| text.contains('{'))?;
    let (Entry { name, .. }, edition) = edition_of(schema)?;
    let other = texts.iter().find(|text| edition.versions_after(text).is_some_and(|it| it != 0))?;
    let (identifier, number) = (other[other.find('{')?..].escape_debug(), edition.number);
    Some(format!(
        "the header names another edition, {identifier}; it was read as edition {number} ({name})"
    ))
}

/// Adds the object identifier to FILE_SCHEMA, where the name alone would lead to another edition.
pub(super) fn name_edition(store: &mut Store, schema: &Schema) {
    if let Some((entry, edition)) = edition_of(schema)
        && LOCK.for_file_schema(&entry.schema) != Some(entry)
    {
        let text = format!("{} {{ {} }}", entry.schema, edition.identifier);
        store.set_header("schema_identifiers", vec![text]).expect("FILE_SCHEMA takes text");
    }
}

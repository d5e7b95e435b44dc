//! The standard property sets of a schema, and their part in a reference page.

use express_ifc::templates::{PropertyTemplate, SetTemplate, Templates};
use express_runtime::Reader;
use express_schemas::Entry;
use serde_json::{Value, json};

use super::Page;
use crate::checks::TEMPLATE_SCHEMA;
use crate::schemas::{LOCK, Network};
use crate::{Dictionary, Result, Schema};

impl Schema {
    /// Its standard sets: built in, or from the file that the lock pins.
    pub(crate) fn standard_sets(&self, network: Network) -> Result<Templates> {
        if let Some(built_in) = Templates::standard(self.dictionary) {
            return Ok(built_in);
        }
        let entry = LOCK.for_file_schema(self.name());
        let Some(pinned) = entry.and_then(|entry| LOCK.file(&format!("{}-sets", entry.name)))
        else {
            fail!("no standard sets are known for {}", self.name());
        };
        let read = || -> Result<Templates> {
            let bytes = self.schemas.pinned_bytes(pinned, "schemas", network)?;
            let file = Reader::new(TEMPLATE_SCHEMA).jobs(self.schemas.threads()).read(&bytes)?;
            Ok(Templates::read(&file, self.dictionary)?)
        };
        // The result depends on the schema too, and only an official one has a hash at hand.
        let Some(Entry { sha256: Some(hash), .. }) = self.schemas.entry_of(self) else {
            return read();
        };
        let (inputs, table) =
            (format!("{} {hash}", pinned.sha256), || read().map(|it| it.to_table()));
        Ok(Templates::from_table(&self.schemas.cached_text(
            ("sets", &pinned.name),
            &inputs,
            table,
        )?))
    }
}

impl Page {
    pub(super) fn of_set(set: &SetTemplate) -> Self {
        let json = json!({
            "name": set.name,
            "kind": if set.is_quantity_set { "quantity-set" } else { "property-set" },
            "holder": set.holder.as_str(),
            "applies_to": set.applies_to.iter().map(ToString::to_string).collect::<Value>(),
            "properties": set.properties.iter().map(property_json).collect::<Value>(),
        });
        Self { text: set.to_string(), json, is_set: true }
    }

    /// Lists those of `templates` that describe `entity`.
    pub(super) fn add_sets(&mut self, templates: &Templates, schema: Dictionary, entity: &str) {
        let sets = templates.for_entity(schema, entity);
        if sets.is_empty() {
            return;
        }
        let line = |set: &&SetTemplate| match set.predefined_types(schema, entity).as_slice() {
            [] => format!("  {}\n", set.name),
            only => format!("  {}  (for {})\n", set.name, only.join(", ")),
        };
        for (heading, key, of_quantities) in
            [("Property sets", "property_sets", false), ("Quantity sets", "quantity_sets", true)]
        {
            let listed = sets.iter().filter(|set| set.is_quantity_set == of_quantities);
            self.json[key] = listed.clone().map(|set| set.name.as_str()).collect();
            let lines: String = listed.map(line).collect();
            if !lines.is_empty() {
                self.text += &format!("\n{heading}\n{lines}");
            }
        }
    }
}

fn property_json(property: &PropertyTemplate) -> Value {
    let PropertyTemplate { name, kind, value_type, defined_type, items, parts, .. } = property;
    let mut json = json!({ "name": name, "kind": kind.as_str(), "type": value_type });
    if defined_type.is_some() {
        json["defined_type"] = json!(defined_type);
    }
    if !items.is_empty() {
        json["items"] = json!(items);
    }
    if !parts.is_empty() {
        json["parts"] = parts.iter().map(property_json).collect();
    }
    json
}

//! One self-contained page. The data goes in as JSON, and the page's script adds it as text nodes.

use express_runtime::Schema;
use serde_json::{Value, json};

use crate::Diff;

impl Diff {
    /// The report as an HTML page with search, filters and the inheritance tree.
    pub fn to_html(&self) -> String {
        let node = |schema: &'static Schema, entity: &express_runtime::dictionary::Entity| json!({ "name": entity.name, "parent": entity.supertypes.first().map(|&id| schema.entity(id).name), "abstract": entity.is_abstract });
        let removed = self
            .old
            .entities
            .iter()
            .filter(|entity| self.new.find_entity(entity.name).is_none())
            .map(|entity| node(self.old, entity));
        let entities: Vec<Value> =
            self.new.entities.iter().map(|entity| node(self.new, entity)).chain(removed).collect();
        let row = |change: &crate::Change| json!({ "kind": change.kind, "path": change.path, "files": change.breaks_files, "rust": change.breaks_rust, "details": change.details() });
        let changes: Vec<Value> =
            self.sections().flat_map(|(_, changes)| changes).map(row).collect();
        let data = json!({ "title": self.title(), "summary": self.summary(), "changes": changes, "entities": entities });
        include_str!("page.html").replace("/*DATA*/", &data.to_string().replace('<', "\\u003c"))
    }
}

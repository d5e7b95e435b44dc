//! Descriptions as docstrings.

use express_runtime::dictionary::{AttributeId, EntityId, TypeId, Underlying};

use super::Writer;
use crate::describe::{Block, Key, hanging, plain_text};

/// `text` as a string literal on lines of its own, or nothing.
fn docstring(text: &str, margin: &str) -> Option<String> {
    let escaped = text.trim_start().replace('\\', "\\\\").replace('"', "\\\"");
    let end = if escaped.contains('\n') { "\n" } else { "" };
    (!text.is_empty()).then(|| hanging(margin, margin, &format!("\"\"\"{escaped}{end}\"\"\"")))
}

impl Writer<'_> {
    /// The description of the declaration `name`, and then those of the `parts` that have one.
    fn with_parts(&self, name: &str, parts: Vec<(&str, &[Block])>, margin: &str) -> Option<String> {
        let parts = parts.iter().filter(|(_, blocks)| !blocks.is_empty());
        let parts = parts.map(|(title, blocks)| format!("{title}: {}", plain_text(blocks)));
        let own = plain_text(self.descriptions.get(&Key::declaration(name)));
        let all = [own].into_iter().chain(parts);
        docstring(&all.collect::<Vec<_>>().join("\n\n"), margin)
    }

    pub(super) fn module_docstring(&self) -> String {
        let own = format!("Python types for the EXPRESS schema {}.", self.schema.name());
        let text = format!("{own}\n\n{}", plain_text(self.descriptions.get(&Key::Schema)));
        docstring(text.trim_end(), "").unwrap_or_default()
    }

    pub(super) fn entity_docstring(&self, id: EntityId) -> Option<String> {
        let entity = self.schema.entity(id);
        let unique = entity.unique_rules.iter().map(|rule| rule.label);
        let labels = unique.chain(entity.rules.iter().map(|rule| rule.label));
        let rules =
            labels.map(|label| (label, self.descriptions.get(&Key::rule(entity.name, label))));
        self.with_parts(entity.name, rules.collect(), "    ")
    }

    pub(super) fn type_docstring(&self, id: TypeId, margin: &str) -> Option<String> {
        let ty = self.schema.defined(id);
        let items = if let Underlying::Enumeration(items) = ty.underlying { items } else { &[] };
        let items = items.iter().map(|&it| self.schema.item(it));
        let items =
            items.map(|item| (item, self.descriptions.of_member(self.schema, ty.name, item)));
        let rules = ty
            .rules
            .iter()
            .map(|rule| (rule.label, self.descriptions.get(&Key::rule(ty.name, rule.label))));
        self.with_parts(ty.name, items.chain(rules).collect(), margin)
    }

    pub(super) fn attribute_docstring(&self, id: AttributeId) -> Option<String> {
        docstring(&plain_text(self.descriptions.of_attribute(self.schema, id)), "")
    }
}

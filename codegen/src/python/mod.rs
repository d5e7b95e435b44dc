//! Writes a schema's entities and types as a Python module, for type checkers and `isinstance`.
//!
//! The classes only describe instances. The package `expressc` holds and reads them.

mod annotations;
mod docstrings;
pub(crate) mod names;

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use express_runtime::Schema;
use express_runtime::dictionary::{AttributeId, AttributeKind, EntityId, Type, TypeId, Underlying};

use crate::describe::{Descriptions, hanging};
use annotations::{Annotations, Container};

/// A subtype may narrow an attribute, make it derived, or have two supertypes that use one name. No
/// property has a body.
const CHECKER_SETTINGS: &str = "\
# mypy: disable-error-code=\"assignment, empty-body, misc, override\"
# pyright: reportIncompatibleVariableOverride=false, reportIncompatibleMethodOverride=false
# ruff: noqa: E742";

/// Every class has this one above it, which says what schema it is of.
const ENTITY_ROOT: &str = "_OwnEntity";
const VALUE_ROOT: &str = "_OwnValue";

const LINE_WIDTH: usize = 100;

/// The text of the module.
pub fn module(
    schema: &'static Schema,
    descriptions: &Descriptions,
    attribution: Option<&str>,
) -> String {
    let mut writer =
        Writer { schema, descriptions, types: Annotations::new(schema), blocks: Vec::new() };
    writer.roots();
    writer.values();
    let mut entities: Vec<EntityId> = (0..schema.entities.len() as u16).map(EntityId).collect();
    // A class must come after its bases.
    entities.sort_by_cached_key(|&id| lineage(schema, id));
    entities.into_iter().for_each(|id| writer.entity(id));
    writer.aliases();
    let head = writer.head(attribution);
    [head].into_iter().chain(writer.blocks).collect::<Vec<_>>().join("\n\n\n") + "\n"
}

/// An order in which each entity follows its supertypes, and moves only when they change.
fn lineage(schema: &Schema, id: EntityId) -> (usize, EntityId) {
    (schema.entity(id).ancestors.len(), id)
}

/// Where several attributes of an entity have one name, the first, which the name then stands for.
fn contested(schema: &Schema, id: EntityId) -> impl Iterator<Item = AttributeId> {
    let all: Vec<_> = schema.effective_attributes(schema.entity(id).ancestors).collect();
    let mut first_by_name = HashMap::new();
    all.into_iter().filter_map(move |id| {
        let first = *first_by_name.entry(schema.attribute(id).name).or_insert(id);
        Some(first).filter(|&first| first != id)
    })
}

/// `members` on one line between `open` and `close`, or if that is too long, each on its own.
fn listed(open: &str, members: &[String], separator: &str, close: &str) -> String {
    let line = format!("{open}{}{close}", members.join(separator));
    if line.len() <= LINE_WIDTH {
        return line;
    }
    format!("{open}\n    {}\n{close}", members.join(&format!("{}\n    ", separator.trim_end())))
}

struct Writer<'w> {
    schema: &'static Schema,
    descriptions: &'w Descriptions,
    types: Annotations,
    blocks: Vec<String>,
}

impl Writer<'_> {
    fn head(&self, attribution: Option<&str>) -> String {
        let mut text = format!("{CHECKER_SETTINGS}\n");
        if let Some(attribution) = attribution {
            let words: Vec<&str> =
                attribution.split(|c: char| c.is_whitespace() || c.is_control()).collect();
            text += &format!("\n# Attribution: {}\n", words.join(" "));
        }
        text += &format!("\n{}\n", self.module_docstring());
        text += "\nfrom __future__ import annotations\n";
        for (module, names) in &self.types.imports {
            for (name, own) in names {
                text += &format!("\nfrom {module} import {name} as {own}");
            }
        }
        text
    }

    fn roots(&mut self) {
        for (root, base) in [(ENTITY_ROOT, "Entity"), (VALUE_ROOT, "Value")] {
            let (base, name) = (self.types.imported("expressc.typed", base), self.schema.name());
            self.blocks.push(format!("class {root}({base}, schema=\"{name}\"):\n    pass"));
        }
    }

    /// `express_name` is what the schema calls it.
    fn class(&mut self, name: &str, express_name: &str, mut bases: Vec<String>, body: Vec<String>) {
        if name != express_name {
            bases.push(format!("name=\"{express_name}\""));
        }
        let body = if body.is_empty() { "    pass".to_owned() } else { body.join("\n") };
        let head = listed(&format!("class {name}("), &bases, ", ", "):");
        self.blocks.push(format!("{head}\n{}", body.trim_matches('\n').replace("\n\n\n", "\n\n")));
    }

    fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.schema.types.len() as u16).map(TypeId)
    }

    /// A class for each type that a value in a select can name.
    fn values(&mut self) {
        let schema = self.schema;
        let selects = self.type_ids().filter_map(|id| schema.as_select(&Type::Defined(id)));
        let selected =
            selects.flat_map(|select| select.types).flat_map(|&id| schema.type_chain(id));
        let selected: HashSet<TypeId> = selected.collect();
        let has_class = |id: &TypeId| {
            matches!(schema.base(*id), Underlying::Concrete(_)) || selected.contains(id)
        };
        let mut ids: Vec<TypeId> = self.type_ids().filter(has_class).collect();
        ids.sort_by_key(|&id| schema.type_chain(id).count());
        for id in ids {
            let (base, mut body) = match schema.type_chain(id).nth(1) {
                Some(under) => (self.types.value_class(under), Vec::new()),
                None => {
                    let field = self.field("wrappedValue", &Type::Defined(id), false, None);
                    (VALUE_ROOT.to_owned(), vec![field])
                }
            };
            body.splice(..0, self.type_docstring(id, "    ").map(|text| text + "\n"));
            self.class(&self.types.value_class(id), schema.defined(id).name, vec![base], body);
        }
    }

    fn entity(&mut self, id: EntityId) {
        let (schema, entity) = (self.schema, self.schema.entity(id));
        let mut bases = entity.supertypes.to_vec();
        if bases.len() > 1 {
            // Python needs one order of the bases that suits every class, so all are named in it.
            bases = entity.ancestors.iter().copied().filter(|&it| it != id).collect();
            bases.sort_by_key(|&it| Reverse(lineage(schema, it)));
        }
        let mut bases: Vec<String> = bases.iter().map(|&it| self.types.entity_name(it)).collect();
        if bases.is_empty() {
            bases.push(ENTITY_ROOT.to_owned());
        }
        let name_of = |id: AttributeId| names::attribute(schema.attribute(id).name).into_owned();
        let inherited = entity.ancestors.iter().flat_map(|&it| schema.entity(it).attributes);
        self.types.attributes = inherited.map(|&id| name_of(id)).collect();
        let mut written = HashSet::new();
        let own = contested(schema, id).chain(entity.attributes.iter().copied());
        let own = own.filter(|&id| written.insert(name_of(id)));
        let mut body = Vec::from_iter(self.entity_docstring(id).map(|text| text + "\n"));
        body.extend(own.map(|id| self.attribute(&name_of(id), id)));
        self.types.attributes.clear();
        self.class(&self.types.entity_name(id), entity.name, bases, body);
    }

    fn attribute(&mut self, name: &str, id: AttributeId) -> String {
        let (schema, attribute) = (self.schema, self.schema.attribute(id));
        let ty = schema.stored_type(id);
        let docs = self.attribute_docstring(id);
        let read = match attribute.kind {
            AttributeKind::Explicit => return self.field(name, ty, attribute.optional, docs),
            AttributeKind::Derived(_) => self.types.of(ty, Container::List),
            AttributeKind::Inverse(entity, _) => {
                let member = self.types.of(&Type::Entity(entity), Container::Tuple);
                format!("{}[{member}, ...]", self.types.builtin("tuple"))
            }
        };
        self.getter(name, &read, docs) + "\n"
    }

    fn getter(&mut self, name: &str, annotation: &str, docs: Option<String>) -> String {
        let property = self.types.builtin("property");
        let body = docs.map(|docs| hanging("\n        ", "        ", &(docs + "\n...")));
        let body = body.as_deref().unwrap_or(" ...");
        format!("\n    @{property}\n    def {name}(self) -> {annotation}:{body}")
    }

    /// An attribute that can be assigned. An aggregate is read as a tuple, and takes a list too.
    fn field(&mut self, name: &str, ty: &Type, is_optional: bool, docs: Option<String>) -> String {
        let [read, assigned] = [Container::Tuple, Container::Sequence]
            .map(|container| self.types.optional(ty, is_optional, container));
        if read == assigned {
            return hanging(
                "    ",
                "    ",
                &format!("{name}: {read}\n{}", docs.unwrap_or_default()),
            );
        }
        let getter = self.getter(name, &read, docs);
        format!(
            "{getter}\n    @{name}.setter\n    def {name}(self, value: {assigned}) -> None: ...\n"
        )
    }

    /// Enumerations, selects, and the second names of declarations that an attribute hides.
    fn aliases(&mut self) {
        let schema = self.schema;
        let mut lines = Vec::new();
        for id in self.type_ids() {
            let (open, members, separator, close) = match schema.base(id) {
                Underlying::Concrete(_) => continue,
                Underlying::Enumeration(items) => {
                    let items = items.iter().map(|&it| format!("\"{}\"", schema.item(it)));
                    (self.types.imported("typing", "Literal") + "[", items.collect(), ", ", "]")
                }
                Underlying::Select(select) => ("(".into(), self.types.members(select), " | ", ")"),
            };
            let start = self.alias_start(&self.types.type_name(id));
            lines.push(match members.is_empty() {
                // It is extensible, and nothing extends it.
                true => start + &self.types.imported("typing", "Any"),
                false => listed(&(start + &open), &members, separator, close),
            });
            lines.extend(self.type_docstring(id, ""));
        }
        for (alias, name) in std::mem::take(&mut self.types.aliases) {
            lines.push(self.alias_start(&alias) + &name);
        }
        self.blocks.extend((!lines.is_empty()).then(|| lines.join("\n")));
    }

    fn alias_start(&mut self, name: &str) -> String {
        format!("{name}: {} = ", self.types.imported("typing", "TypeAlias"))
    }
}

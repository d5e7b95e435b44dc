//! Looks names up in a schema, and suggests what a wrong one meant.

use std::cell::Cell;

use express_runtime::Schema;
use express_runtime::dictionary::{AttributeId, EntityId, Type};
use foldhash::HashMap;

use super::datum::TypeName;
use super::member::element_type;

/// Suggestions are slow to find, and nobody reads more of them than this.
const MAX_SUGGESTIONS: usize = 1000;

pub struct Names {
    pub schema: &'static Schema,
    /// The declarations of each attribute name, in lower case.
    attributes: HashMap<String, Vec<AttributeId>>,
    suggested: Cell<usize>,
}

impl Names {
    pub fn new(schema: &'static Schema) -> Self {
        let mut attributes: HashMap<String, Vec<AttributeId>> = HashMap::default();
        for &id in schema.entities.iter().flat_map(|entity| entity.attributes) {
            attributes.entry(schema.attribute(id).name.to_ascii_lowercase()).or_default().push(id);
        }
        Self { schema, attributes, suggested: Cell::new(0) }
    }

    pub fn entity(&self, name: &str) -> Result<EntityId, String> {
        self.schema.find_entity(name).ok_or_else(|| {
            let hint = self.suggestion(name, self.schema.entities.iter().map(|entity| entity.name));
            format!("{} has no entity `{name}`{hint}", self.schema.name())
        })
    }

    pub fn entity_or_type(&self, name: &str) -> Result<TypeName, String> {
        TypeName::find(self.schema, name).ok_or_else(|| {
            let entities = self.schema.entities.iter().map(|entity| entity.name);
            let types = self.schema.types.iter().map(|ty| ty.name);
            let hint = self.suggestion(name, entities.chain(types));
            format!("{} has no entity or type `{name}`{hint}", self.schema.name())
        })
    }

    /// The attributes called `name` that an instance of one of `owners`, or of a subtype, can have.
    pub fn attributes(&self, owners: &[EntityId], name: &str) -> Result<Vec<AttributeId>, String> {
        let is_owned = |id: &AttributeId| {
            let declarer = self.schema.attribute(*id).owner;
            owners.iter().any(|&owner| self.are_related(owner, declarer))
        };
        let named = self.attributes.get(&name.to_ascii_lowercase());
        let found: Vec<AttributeId> =
            named.into_iter().flatten().copied().filter(is_owned).collect();
        if !found.is_empty() {
            return Ok(found);
        }
        let all = self.attributes.values().flatten().filter(|id| is_owned(id));
        let hint = self.suggestion(name, all.map(|&id| self.schema.attribute(id).name));
        let owner = match owners {
            [] => "a simple value".to_owned(),
            _ if owners.len() > 3 => "the entity".to_owned(),
            _ => self.schema.entity_names(owners, " or "),
        };
        Err(format!("{owner} has no attribute `{name}` in {}{hint}", self.schema.name()))
    }

    /// Whether an attribute holds neither instances nor a select.
    pub fn has_one_simple_type(&self, attribute: AttributeId) -> bool {
        let ty = element_type(self.schema.attribute(attribute).ty);
        !matches!(ty, Type::Entity(_)) && self.schema.as_select(&ty).is_none()
    }

    /// Whether an attribute can hold an instance of `entity`.
    pub fn can_hold(&self, attribute: AttributeId, entity: EntityId) -> bool {
        match element_type(self.schema.attribute(attribute).ty) {
            Type::Entity(held) => self.are_related(held, entity),
            other => self.schema.as_select(&other).is_some_and(|select| {
                select.entities.iter().any(|&held| self.are_related(held, entity))
            }),
        }
    }

    /// Whether one is the other, or a subtype of it.
    fn are_related(&self, one: EntityId, other: EntityId) -> bool {
        self.schema.entity(one).ancestors.contains(&other)
            || self.schema.entity(other).ancestors.contains(&one)
    }

    /// "; did you mean `x`?", or nothing.
    pub fn suggestion<'c>(&self, name: &str, candidates: impl Iterator<Item = &'c str>) -> String {
        self.suggested.set(self.suggested.get() + 1);
        if self.suggested.get() > MAX_SUGGESTIONS {
            return String::new();
        }
        express_runtime::suggest::hint(name, candidates)
    }
}

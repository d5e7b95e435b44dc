//! IFC102: nothing deprecated is used.

use express_runtime::dictionary::{AttributeId, EntityId};
use express_runtime::{Finding, Instance, Schema, Value};

use super::{Version, fault};
use crate::access::Access;

const TABLE: &str = include_str!("../../agreements/deprecated.txt");

/// One line of the table.
pub(super) struct Deprecation {
    entity: EntityId,
    what: What,
}

enum What {
    Entity,
    Supertype,
    Attribute(AttributeId),
    Values(AttributeId, Vec<&'static str>),
}

impl Deprecation {
    /// Those of the version that `schema` is, as far as it has their names.
    pub fn all(schema: &Schema) -> Vec<Self> {
        lines_for(Version::of(schema)).filter_map(|line| Self::parse(line, schema)).collect()
    }

    fn parse(line: &'static str, schema: &Schema) -> Option<Self> {
        let mut words = line.split(' ');
        let (sort, entity) = (words.next()?, schema.find_entity(words.next()?)?);
        let mut attribute = || {
            let id = schema.find_attribute(schema.entity(entity).ancestors, words.next()?)?;
            Some(schema.origin(id))
        };
        let what = match sort {
            "entity" => What::Entity,
            "supertype" => What::Supertype,
            "attribute" => What::Attribute(attribute()?),
            _ => What::Values(attribute()?, words.collect()),
        };
        Some(Self { entity, what })
    }

    /// Whether it speaks of the entity that has these `ancestors`, itself the last.
    pub fn concerns(&self, ancestors: &[EntityId]) -> bool {
        match self.what {
            What::Entity | What::Supertype => ancestors.last() == Some(&self.entity),
            What::Attribute(_) | What::Values(..) => ancestors.contains(&self.entity),
        }
    }

    /// `instance` must be of an entity that it [`concerns`](Self::concerns).
    pub fn check(&self, instance: Instance<'_>) -> Option<Finding> {
        let schema = instance.schema();
        let entity = schema.entity(self.entity).name;
        let name = |id: &AttributeId| schema.attribute(*id).name;
        let (attribute, message) = match &self.what {
            What::Entity => (None, format!("{entity} is deprecated. Use what has replaced it.")),
            What::Supertype => {
                (None, format!("A plain {entity} is deprecated. Use one of its subtypes."))
            }
            What::Attribute(id) => match instance.stored(*id) {
                Value::Unset | Value::Derived => return None,
                _ => (Some(name(id)), format!("{} is deprecated. Leave it unset.", name(id))),
            },
            What::Values(id, values) => match instance.stored(*id) {
                value @ (Value::String(text) | Value::Enumeration(text))
                    if values.contains(&text) =>
                {
                    (Some(name(id)), format!("{value} is deprecated as {}. Use another.", name(id)))
                }
                _ => return None,
            },
        };
        let rule =
            attribute.iter().fold(format!("IFC102.{entity}"), |rule, it| format!("{rule}.{it}"));
        Some(fault(instance, &rule, message))
    }
}

/// The lines of `version`, without its name.
fn lines_for(version: Version) -> impl Iterator<Item = &'static str> {
    let lines = TABLE.lines().filter_map(|line| line.split_once(' '));
    lines.filter(move |(name, _)| *name == version.name()).map(|(_, rest)| rest)
}

#[test]
fn every_line_of_a_built_in_version_names_something() {
    for schema in [&express_ifc4::SCHEMA, &express_ifc4x3::SCHEMA] {
        let lines: Vec<&str> = lines_for(Version::of(schema)).collect();
        let unknown = lines.iter().find(|line| Deprecation::parse(line, schema).is_none());
        assert!(!lines.is_empty() && unknown.is_none(), "{unknown:?}");
    }
}

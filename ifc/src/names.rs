//! Names of entities and attributes, each looked up once in each schema that is met.

use std::sync::OnceLock;

use express_runtime::dictionary::{AttributeId, EntityId};
use express_runtime::{Result, Schema};

use crate::access::bad_value;

/// `entity!(IfcWall)` is that entity in whichever schema it is used with.
macro_rules! entity {
    ($entity:ident) => {{
        static NAME: $crate::names::Entity = $crate::names::Entity::new(stringify!($entity));
        &NAME
    }};
}

/// `attribute!(IfcWall.Name)` is that attribute of that entity, which may inherit it.
macro_rules! attribute {
    ($entity:ident . $attribute:ident) => {{
        static NAME: $crate::names::Attribute =
            $crate::names::Attribute::new(stringify!($entity), stringify!($attribute));
        &NAME
    }};
}

/// A value for each schema, in a list that only grows, so that reading it takes no lock.
struct PerSchema<T>(OnceLock<Box<Link<T>>>);

struct Link<T> {
    schema: &'static Schema,
    value: T,
    rest: PerSchema<T>,
}

impl<T: Copy> PerSchema<T> {
    const fn new() -> Self {
        Self(OnceLock::new())
    }

    #[inline]
    fn get(&self, schema: &'static Schema, make: impl Fn() -> T) -> T {
        let mut list = self;
        loop {
            let link =
                list.0.get_or_init(|| Box::new(Link { schema, value: make(), rest: Self::new() }));
            if std::ptr::eq(link.schema, schema) {
                return link.value;
            }
            list = &link.rest;
        }
    }
}

/// The name of an entity.
pub struct Entity {
    pub name: &'static str,
    found: PerSchema<Option<EntityId>>,
}

impl Entity {
    pub const fn new(name: &'static str) -> Self {
        Self { name, found: PerSchema::new() }
    }

    /// `None` if this version lacks it.
    #[inline]
    pub fn find(&self, schema: &'static Schema) -> Option<EntityId> {
        self.found.get(schema, || schema.find_entity(self.name))
    }
}

/// The name of an attribute, with the entity that it is wanted of.
pub struct Attribute {
    pub entity: &'static str,
    pub name: &'static str,
    found: PerSchema<Option<(EntityId, AttributeId)>>,
}

impl Attribute {
    pub const fn new(entity: &'static str, name: &'static str) -> Self {
        Self { entity, name, found: PerSchema::new() }
    }

    /// The entity, and the attribute's first declaration. `None` if this version lacks either.
    #[inline]
    pub fn find(&self, schema: &'static Schema) -> Option<(EntityId, AttributeId)> {
        self.found.get(schema, || {
            let entity = schema.find_entity(self.entity)?;
            let attribute = schema.find_attribute(schema.entity(entity).ancestors, self.name)?;
            Some((entity, schema.origin(attribute)))
        })
    }

    /// The attribute's first declaration, which this version must have.
    pub fn role(&self, schema: &'static Schema) -> Result<AttributeId> {
        let missing =
            || bad_value(format!("{} has no {}.{}", schema.name(), self.entity, self.name));
        self.find(schema).map(|(_, role)| role).ok_or_else(missing)
    }
}

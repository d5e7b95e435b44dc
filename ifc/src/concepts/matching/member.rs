//! The values that an attribute leads to, one by one.

use express_runtime::dictionary::{AttributeId, AttributeKind, EntityId, Type, TypeId};
use express_runtime::eval::Val;
use express_runtime::{Instance, Schema, Value};

use super::datum::TypeName;
use crate::access::Access;

/// A value that is no aggregate, with the defined type that it has.
#[derive(Clone, Copy)]
pub struct Member<'m> {
    pub value: Value<'m>,
    pub ty: Option<TypeId>,
}

/// Which values a place in a pattern takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    Any,
    /// Those of this entity or type, or of one that specialises it.
    Only(TypeName),
}

/// What one attribute of one instance holds.
#[derive(Default)]
pub struct Contents<'m> {
    /// Nested aggregates are flattened.
    pub members: Vec<Member<'m>>,
    /// The size of the outermost aggregate, if it is one.
    pub length: Option<usize>,
    /// Why a value is left out.
    pub doubt: Option<String>,
}

impl<'m> Member<'m> {
    pub fn of(instance: Instance<'m>) -> Self {
        Self { value: Value::Instance(instance), ty: None }
    }

    pub fn instance(self) -> Option<Instance<'m>> {
        match self.value {
            Value::Instance(instance) => Some(instance),
            _ => None,
        }
    }

    pub fn type_name(self) -> Option<TypeName> {
        match self.instance() {
            Some(instance) => instance.entity_id().map(TypeName::Entity),
            None => self.ty.map(TypeName::Defined),
        }
    }

    pub fn fits(self, schema: &Schema, fit: Fit) -> bool {
        match (fit, self.value) {
            (Fit::Any, _) => true,
            (Fit::Only(TypeName::Entity(entity)), Value::Instance(instance)) => instance.is(entity),
            (Fit::Only(wanted), _) => self.type_name().is_some_and(|own| own.is_a(schema, wanted)),
        }
    }
}

impl Fit {
    pub fn entity(self) -> Option<EntityId> {
        match self {
            Self::Only(TypeName::Entity(entity)) => Some(entity),
            _ => None,
        }
    }
}

impl<'m> Contents<'m> {
    /// Reads whichever of `candidates` the instance has, if it has any.
    pub fn read(schema: &Schema, owner: Instance<'m>, candidates: &[AttributeId]) -> Option<Self> {
        let (ancestors, _) = owner.layout();
        let id = *candidates.iter().find(|&&id| ancestors.contains(&schema.attribute(id).owner))?;
        let attribute = schema.attribute(id);
        let mut contents = Self::default();
        if let AttributeKind::Inverse(entity, role) = attribute.kind {
            let users = Val::from(owner).used_in(entity, role);
            let instances = users.members().into_iter().flatten();
            contents
                .members
                .extend(instances.filter_map(|user| user.as_instance()).map(Member::of));
            contents.length = Some(contents.members.len());
            return Some(contents);
        }
        match owner.read::<Value<'m>>(id) {
            Ok(value) => contents.add(schema, value, declared_type(schema, attribute.ty)),
            Err(error) => contents.doubt = Some(error.to_string()),
        }
        Some(contents)
    }

    fn add(&mut self, schema: &Schema, value: Value<'m>, ty: Option<TypeId>) {
        match value {
            Value::Unset | Value::Derived => {}
            Value::Dangling(id) => self.doubt = Some(format!("#{id} does not exist")),
            Value::Malformed(_) => self.doubt = Some(format!("`{value}` is no value")),
            Value::Typed(typed) => self.add(schema, typed.value(), schema.find_type(typed.name())),
            Value::List(list) => {
                self.length.get_or_insert(list.len());
                for member in list.iter() {
                    self.add(schema, member, ty);
                }
            }
            Value::Instance(instance) if instance.layout().0.is_empty() => {
                self.doubt = Some(format!("{instance:?} is of no entity of {}", schema.name()));
            }
            _ => self.members.push(Member { value, ty }),
        }
    }
}

/// The type of an attribute, or of its members if it is an aggregate.
pub fn element_type(ty: Type) -> Type {
    match ty {
        Type::Aggregate(aggregate) => element_type(aggregate.element),
        _ => ty,
    }
}

/// The defined type of the values that do not name their own.
fn declared_type(schema: &Schema, ty: Type) -> Option<TypeId> {
    match element_type(ty) {
        element @ Type::Defined(id) if schema.as_select(&element).is_none() => Some(id),
        _ => None,
    }
}

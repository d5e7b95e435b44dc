//! Generated code is public, so it checks that it was called on what it is about.
//!
//! Each check is true if the code must return at once; the evaluation then ends in an error.

use super::{Context, Data, Stop, Val};
use crate::dictionary::{EntityId, Schema, Type, TypeId, Underlying};

#[doc(hidden)]
impl<'m> Context<'m> {
    /// For code of `schema` that takes `arguments`.
    #[inline]
    pub fn refuses_call(&self, schema: &'static Schema, arguments: &[&Val<'m>]) -> bool {
        !self.is_trusted && self.is_misplaced(schema, arguments)
    }

    /// For a rule or derived attribute of `entity`.
    #[inline]
    pub fn refuses(&self, schema: &'static Schema, this: &Val<'m>, entity: EntityId) -> bool {
        !self.is_trusted && self.is_other_entity(schema, this, entity)
    }

    /// For a rule of the defined type `ty`.
    #[inline]
    pub fn refuses_value(&self, schema: &'static Schema, this: &Val<'m>, ty: TypeId) -> bool {
        !self.is_trusted && self.is_other_type(schema, this, ty)
    }

    fn is_misplaced(&self, schema: &'static Schema, arguments: &[&Val<'m>]) -> bool {
        let mut instances = arguments.iter().filter_map(|argument| argument.as_instance());
        if !std::ptr::eq(schema, self.store.schema) {
            self.halt(Stop::OtherSchema(schema.name));
        } else if instances.any(|instance| !std::ptr::eq(instance.store, self.store)) {
            self.halt(Stop::OtherModel);
        }
        !self.is_running()
    }

    fn is_other_entity(&self, schema: &'static Schema, this: &Val<'m>, entity: EntityId) -> bool {
        if !self.is_misplaced(schema, &[this]) && !this.is(entity) {
            self.halt(Stop::OtherSelf(schema.entity(entity).name));
        }
        !self.is_running()
    }

    fn is_other_type(&self, schema: &'static Schema, this: &Val<'m>, ty: TypeId) -> bool {
        if !self.is_misplaced(schema, &[this]) && !self.could_be(this, ty) {
            self.halt(Stop::OtherSelf(schema.defined(ty).name));
        }
        !self.is_running()
    }

    fn could_be(&self, value: &Val<'m>, ty: TypeId) -> bool {
        match (self.store.schema.base(ty), &value.data) {
            (_, Data::Unset) => true,
            (Underlying::Enumeration(items), Data::Item(item)) => items.contains(item),
            (Underlying::Select(select), Data::Instance(_) | Data::Built(_)) => {
                select.entity_member(value.ancestors()).is_some()
            }
            (Underlying::Select(select), _) => !select.types.is_empty(),
            (Underlying::Concrete(base), _) => match base {
                Type::Boolean | Type::Logical => value.as_logical().is_some(),
                Type::Integer | Type::Real | Type::Number => value.real().exists(),
                Type::String(_) => value.as_str().is_some(),
                Type::Binary(_) => matches!(value.data, Data::Binary(_)),
                Type::Aggregate(_) => value.len().is_some(),
                _ => true,
            },
            (Underlying::Enumeration(_), _) => false,
        }
    }
}

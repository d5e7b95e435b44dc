//! Questions about types, and whether a value is of one.

use express_runtime::dictionary::{
    AttributeId, AttributeKind, Bound, EntityId, LOGICAL_ITEMS, Type, Underlying, Width,
};
use express_runtime::{Logical, Schema, Value};

/// What stands under any defined types.
pub(super) fn base(schema: &Schema, ty: &Type) -> Underlying {
    match ty {
        Type::Defined(id) => *schema.base(*id),
        _ => Underlying::Concrete(*ty),
    }
}

pub(super) fn is_explicit(schema: &Schema, attribute: AttributeId) -> bool {
    matches!(schema.attribute(attribute).kind, AttributeKind::Explicit)
}

fn innermost(mut ty: &'static Type) -> &'static Type {
    while let Type::Aggregate(aggregate) = ty {
        ty = &aggregate.element;
    }
    ty
}

/// The type that decides how an attribute is written. One first declared as a select names its
/// value's type even where a subtype narrows it to one member.
pub(super) fn written_type(schema: &Schema, attribute: AttributeId) -> &'static Type {
    let own = &schema.attribute(attribute).ty;
    let first = &schema.attribute(schema.origin(attribute)).ty;
    let is_narrowed = schema.as_select(innermost(first)).is_some()
        && schema.as_select(innermost(own)).is_none()
        && matches!(innermost(own), Type::Defined(_));
    if is_narrowed { first } else { own }
}

/// Whether `ty` is an aggregate that may not be empty.
pub(super) fn needs_members(schema: &Schema, ty: &Type) -> bool {
    schema.as_aggregate(ty).is_some_and(|aggregate| matches!(aggregate.low, Bound::Fixed(1..)))
}

/// Whether `ty` holds an instance of `ancestors`.
pub(super) fn holds_instance(schema: &Schema, ty: &Type, ancestors: &[EntityId]) -> bool {
    match base(schema, ty) {
        Underlying::Concrete(Type::Entity(entity)) => ancestors.contains(&entity),
        Underlying::Concrete(Type::Generic) => true,
        Underlying::Select(select) => select.entity_member(ancestors).is_some(),
        _ => false,
    }
}

/// The item called `name`, as the schema spells it, if `ty` is an enumeration that has it.
pub(super) fn item_of(schema: &Schema, ty: &Type, name: &str) -> Option<&'static str> {
    let Underlying::Enumeration(items) = base(schema, ty) else { return None };
    items.iter().map(|&item| schema.item(item)).find(|item| item.eq_ignore_ascii_case(name))
}

/// The item that `value` is as one of `ty`: `.T.` is a logical until its type says otherwise.
pub(super) fn item_in<'s>(schema: &Schema, value: Value<'s>, ty: &Type) -> Option<&'s str> {
    match value {
        Value::Enumeration(item) => Some(item),
        Value::Logical(logical) if schema.is_enumeration(ty) => {
            Some(LOGICAL_ITEMS[logical as usize])
        }
        _ => None,
    }
}

pub(super) fn is_too_long(schema: &Schema, value: Value<'_>, ty: &Type) -> bool {
    match (value, base(schema, ty)) {
        (
            Value::String(text),
            Underlying::Concrete(Type::String(Width::AtMost(Bound::Fixed(most)))),
        ) => text.len() as i64 > *most && text.chars().count() as i64 > *most,
        _ => false,
    }
}

/// Whether `value` is the sort of thing that `ty` declares. Members, bounds and rules do not count.
pub(super) fn is_of(schema: &Schema, value: Value<'_>, ty: &Type) -> bool {
    if let Value::Instance(instance) = value {
        return holds_instance(schema, ty, instance.layout().0);
    }
    if let Some(item) = item_in(schema, value, ty) {
        return item_of(schema, ty, item).is_some();
    }
    match (value, base(schema, ty)) {
        (Value::Typed(typed), Underlying::Select(select)) => {
            schema.find_type(typed.name()).is_some_and(|id| {
                select.types.contains(&id) && is_of(schema, typed.value(), &Type::Defined(id))
            })
        }
        (_, Underlying::Concrete(under)) => matches!(
            (value, under),
            (_, Type::Generic)
                | (Value::Logical(_), Type::Logical)
                | (Value::Logical(Logical::True | Logical::False), Type::Boolean)
                | (Value::Integer(_), Type::Integer | Type::Number)
                | (Value::Real(_), Type::Real | Type::Number)
                | (Value::String(_), Type::String(_))
                | (Value::Binary(_), Type::Binary(_))
                | (Value::List(_), Type::Aggregate(_))
        ),
        _ => false,
    }
}

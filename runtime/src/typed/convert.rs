//! Between stored values and generated types.
#![allow(missing_docs, reason = "internal to the generator and the runtime")]

use std::fmt;

use super::{Entity, Enumeration, Generated, Ref, View, encoding};
use crate::dictionary::{AttributeId, EntityId, LOGICAL_ITEMS, Schema, TypeId};
use crate::eval::{Context, Val};
use crate::{Binary, Error, ErrorKind, Instance, Logical, Number, OwnedValue, Result, Value};

pub trait FromValue<'m>: Sized {
    /// `None` if the value is of another type.
    fn from_value(value: Value<'m>) -> Option<Self>;
}

pub trait ToValue {
    fn to_value(&self) -> OwnedValue;

    /// The text, for a defined type that stands on STRING.
    fn as_text(&self) -> Option<&str> {
        None
    }
}

macro_rules! simple {
    ($($ty:ty: $this:ident => $owned:expr, { $($pattern:pat => $read:expr),* })*) => {$(
        impl FromValue<'_> for $ty {
            #[inline]
            fn from_value(value: Value<'_>) -> Option<Self> {
                match value {
                    $($pattern => $read,)*
                    _ => None,
                }
            }
        }

        impl ToValue for $ty {
            fn to_value(&self) -> OwnedValue {
                let $this = self;
                $owned
            }
        }
    )*};
}
simple! {
    i64: this => OwnedValue::Integer(*this), { Value::Integer(integer) => Some(integer) }
    f64: this => OwnedValue::Real(*this), { Value::Real(real) => Some(real), Value::Integer(integer) => Some(integer as f64) }
    bool: this => OwnedValue::Logical((*this).into()), { Value::Logical(known @ (Logical::True | Logical::False)) => Some(known.is_true()) }
    Logical: this => OwnedValue::Logical(*this), { Value::Logical(logical) => Some(logical) }
    String: this => this.as_str().into(), { Value::String(text) => Some(text.to_owned()) }
    Binary: this => OwnedValue::Binary(this.clone()), { Value::Binary(hex) => Binary::from_hex(hex) }
    Number: this => match *this { Number::Integer(integer) => integer.into(), Number::Real(real) => real.into() },
        { Value::Integer(integer) => Some(Number::Integer(integer)), Value::Real(real) => Some(Number::Real(real)) }
}

impl<'m> FromValue<'m> for Value<'m> {
    fn from_value(value: Value<'m>) -> Option<Self> {
        Some(value)
    }
}

impl FromValue<'_> for OwnedValue {
    fn from_value(value: Value<'_>) -> Option<Self> {
        Some(value.to_owned_value())
    }
}

impl ToValue for OwnedValue {
    fn to_value(&self) -> OwnedValue {
        self.clone()
    }
}

impl<'m, T: FromValue<'m>> FromValue<'m> for Option<T> {
    fn from_value(value: Value<'m>) -> Option<Self> {
        if let Value::Unset = value { Some(None) } else { T::from_value(value).map(Some) }
    }
}

impl<T: ToValue> ToValue for Option<T> {
    fn to_value(&self) -> OwnedValue {
        self.as_ref().map_or(OwnedValue::Unset, T::to_value)
    }
}

impl<'m, T: FromValue<'m>> FromValue<'m> for Vec<T> {
    fn from_value(value: Value<'m>) -> Option<Self> {
        if let Value::List(list) = value { list.iter().map(T::from_value).collect() } else { None }
    }
}

impl<T: ToValue> ToValue for Vec<T> {
    fn to_value(&self) -> OwnedValue {
        OwnedValue::List(self.iter().map(T::to_value).collect())
    }
}

impl<'m, V: View<'m>> FromValue<'m> for V {
    fn from_value(value: Value<'m>) -> Option<Self> {
        if let Value::Instance(instance) = value { instance.downcast() } else { None }
    }
}

impl<E: Entity> FromValue<'_> for Ref<E> {
    fn from_value(value: Value<'_>) -> Option<Self> {
        match value {
            Value::Instance(instance) if instance.is(E::ID) => {
                Some(Self::from_id(instance.reference()))
            }
            _ => None,
        }
    }
}

impl<E> ToValue for Ref<E> {
    fn to_value(&self) -> OwnedValue {
        OwnedValue::Reference(self.id())
    }
}

pub fn item_from_value<E: Enumeration>(value: Value<'_>) -> Option<E> {
    match value {
        Value::Enumeration(name) => E::from_name(name),
        Value::Logical(logical) => E::from_name(LOGICAL_ITEMS[logical as usize]),
        _ => None,
    }
}

pub fn parse_item<E: Enumeration>(name: &str, enumeration: &str) -> Result<E> {
    let missing = || Error::new(ErrorKind::NotFound, format!("{enumeration} has no item {name:?}"));
    E::from_name(name).ok_or_else(missing)
}

pub fn item_val<'m>(schema: &Schema, enumeration: TypeId, name: &str) -> Val<'m> {
    schema.find_item(name).map_or(Val::UNSET, |item| Val::item(enumeration, item))
}

pub fn values(fields: &[&dyn ToValue]) -> Vec<OwnedValue> {
    fields.iter().map(|field| field.to_value()).collect()
}

/// The attributes that an entity's struct has a field for.
pub(super) fn fields(
    schema: &'static Schema,
    entity: EntityId,
) -> impl Iterator<Item = AttributeId> {
    schema.entity(entity).slots.iter().copied().filter(|&slot| schema.attribute(slot).is_explicit())
}

/// The struct's `fields`, with `*` at each derived position.
pub(super) fn record(
    schema: &Schema,
    entity: EntityId,
    fields: Vec<OwnedValue>,
) -> Vec<OwnedValue> {
    let mut fields = fields.into_iter();
    let value = |&slot: &AttributeId| {
        let field = if schema.attribute(slot).is_explicit() { fields.next() } else { None };
        field.map_or(OwnedValue::Derived, |field| encoding::in_attribute(schema, slot, field))
    };
    schema.entity(entity).slots.iter().map(value).collect()
}

pub fn debug_data<E: Entity>(data: &E, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let schema = E::Schema::schema();
    let mut out = f.debug_struct(schema.entity(E::ID).name);
    for (field, value) in fields(schema, E::ID).zip(data.to_values()) {
        out.field(schema.attribute(field).name, &value);
    }
    out.finish()
}

#[doc(hidden)]
impl<'m> Instance<'m> {
    /// The body of a generated accessor.
    pub fn read<T: FromValue<'m>>(self, attribute: AttributeId) -> Result<T> {
        let value = self.value(attribute)?;
        T::from_value(value).ok_or_else(|| self.unexpected(attribute, value))
    }

    /// The body of a generated method that runs a rule.
    pub fn verdict(self, rule: fn(&Context<'m>, &Val<'m>) -> Logical) -> Result<Logical> {
        let verdict = self.store.evaluate(|cx| rule(cx, &self.into()));
        verdict.map_err(|cause| self.fault(cause.kind(), format_args!("no verdict: {cause}")))
    }

    /// The first of `listed` that it is an instance of.
    pub fn first_of(self, listed: &[EntityId]) -> Option<EntityId> {
        listed.iter().copied().find(|&entity| self.is(entity))
    }

    /// The body of the accessor of an inverse SET or BAG, which cannot fail.
    pub fn read_inverse<V: View<'m>>(self, attribute: AttributeId) -> Vec<V> {
        self.inverse_members(attribute).into_iter().map(V::wrap).collect()
    }

    fn inverse_members(self, attribute: AttributeId) -> Vec<Self> {
        let users =
            self.store.evaluate(|cx| Val::from(self).get(cx, attribute)).unwrap_or_default();
        let all = users.members().into_iter().flatten().chain([users.clone()]);
        all.filter_map(|user| user.as_instance()).collect()
    }

    #[cold]
    fn unexpected(self, attribute: AttributeId, value: Value<'m>) -> Error {
        let schema = self.store.schema;
        let expected = schema.type_text(&schema.attribute(attribute).ty);
        match value {
            Value::Dangling(id) => self.error(
                ErrorKind::BadValue,
                attribute,
                format_args!("refers to #{id}, which does not exist"),
            ),
            _ => self.error(
                ErrorKind::BadValue,
                attribute,
                format_args!("is {value}, where {expected} is expected"),
            ),
        }
    }
}

//! TYPEOF, and the tests that stand for it where the name is a constant.

use super::{Context, Data, Int, Logical, Val};
use crate::dictionary::{AggregateKind, EntityId, Type, TypeId, Underlying};

impl<'m> Context<'m> {
    /// `SCHEMA.NAME`, as TYPEOF and ROLESOF give it.
    pub(super) fn qualified(&self, name: &str) -> Val<'m> {
        Val::of(Data::TypeName(
            format!("{}.{name}", self.store.schema.name).to_ascii_uppercase().into(),
        ))
    }
}

#[doc(hidden)]
impl<'m> Val<'m> {
    /// `'SCHEMA.entity' IN TYPEOF(self)`
    #[inline]
    pub fn is(&self, entity: EntityId) -> bool {
        match &self.data {
            Data::Instance(instance) => instance.is(entity),
            Data::Built(built) => built.ancestors.contains(&entity),
            _ => false,
        }
    }

    /// `'SCHEMA.name' IN TYPEOF(self)`, where the schema declares no such name: no value is of it.
    pub fn is_undeclared(&self, _name: &str) -> bool {
        false
    }

    /// `'SCHEMA.ty' IN TYPEOF(self)`, for a defined type.
    pub fn is_type(&self, cx: &Context<'m>, ty: TypeId) -> bool {
        let schema = cx.store.schema;
        self.tag.is_some_and(|tag| schema.type_chain(tag).any(|under| under == ty))
            || schema.as_select(&Type::Defined(ty)).is_some_and(|select| {
                select.entity_member(self.ancestors()).is_some()
                    || self.tag.is_some_and(|tag| select.type_member(schema, tag).is_some())
            })
    }

    /// `name IN TYPEOF(self)`, for a simple type or a name known only at run time.
    pub fn is_named(&self, cx: &Context<'m>, name: &Self) -> Logical {
        let Some(name) = name.as_str() else { return Logical::Unknown };
        let schema = cx.store.schema;
        Logical::from(match name.split_once('.') {
            Some((_, name)) => {
                schema.find_entity(name).is_some_and(|id| self.is(id))
                    || schema.find_type(name).is_some_and(|id| self.is_type(cx, id))
            }
            None => self.simple_types(cx).iter().any(|simple| simple.eq_ignore_ascii_case(name)),
        })
    }

    /// `SIZEOF(TYPEOF(self) * […])`
    pub fn count_types(&self, cx: &Context<'m>, entities: &[EntityId], types: &[TypeId]) -> Int {
        let entities = entities.iter().filter(|&&entity| self.is(entity)).count();
        Int::count(Some(entities + types.iter().filter(|&&ty| self.is_type(cx, ty)).count()))
    }

    /// `TYPEOF(self) = TYPEOF(other)`
    pub fn same_types(&self, cx: &Context<'m>, other: &Self) -> bool {
        let (mine, theirs) = (self.ancestors(), other.ancestors());
        mine.len() == theirs.len()
            && mine.iter().all(|entity| theirs.contains(entity))
            && (!mine.is_empty()
                || (self.tag == other.tag && self.simple_types(cx) == other.simple_types(cx)))
    }

    /// `TYPEOF(self)`
    pub fn type_names(&self, cx: &Context<'m>) -> Self {
        cx.by_type(crate::site!(), self, &|| self.list_type_names(cx))
    }

    fn list_type_names(&self, cx: &Context<'m>) -> Self {
        let schema = cx.store.schema;
        let entities = self.ancestors().iter().map(|&entity| schema.entity(entity).name);
        let types = (0..schema.types.len() as u16)
            .map(TypeId)
            .filter(|&ty| self.is_type(cx, ty))
            .map(|ty| schema.defined(ty).name);
        let simple =
            self.simple_types(cx).iter().map(|&name| Self::of(Data::TypeName(name.into())));
        Self::collect(
            AggregateKind::Set,
            entities.chain(types).map(|name| cx.qualified(name)).chain(simple).collect(),
        )
    }

    /// The built-in types it is of, with those that they specialise.
    fn simple_types(&self, cx: &Context<'m>) -> &'static [&'static str] {
        let declared = self.tag.map(|tag| cx.store.schema.base(tag));
        match (&self.data, declared) {
            (Data::Integer(_), Some(Underlying::Concrete(Type::Real))) | (Data::Real(_), _) => {
                &["REAL", "NUMBER"]
            }
            (Data::Integer(_), _) => &["INTEGER", "REAL", "NUMBER"],
            (Data::Logical(Logical::Unknown), _)
            | (Data::Logical(_), Some(Underlying::Concrete(Type::Logical))) => &["LOGICAL"],
            (Data::Logical(_), _) => &["BOOLEAN", "LOGICAL"],
            (Data::Str(_) | Data::String(_) | Data::TypeName(_), _) => &["STRING"],
            (Data::Binary(_), _) => &["BINARY"],
            _ => match self.kind() {
                Some(AggregateKind::Array) => &["ARRAY"],
                Some(AggregateKind::List | AggregateKind::General) => &["LIST"],
                Some(AggregateKind::Set) => &["SET", "BAG"],
                Some(AggregateKind::Bag) => &["BAG"],
                None => &[],
            },
        }
    }
}

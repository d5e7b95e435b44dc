//! Entity values: reading their attributes, following references backwards, constructing them.

use std::borrow::Cow;

use super::{Code, Context, Data, Int, Stop, Val};
use crate::Instance;
use crate::dictionary::{
    Aggregate, AggregateKind, Attribute, AttributeId, AttributeKind, Bound, EntityId, Formula, Type,
};
use crate::store::layout::Place;

/// An entity value that code constructed, or a stored one that it changed.
#[derive(Clone)]
pub(crate) struct Built<'m> {
    pub ancestors: Cow<'m, [EntityId]>,
    /// By first declaration.
    pub values: Vec<(AttributeId, Val<'m>)>,
}

impl<'m> Built<'m> {
    pub fn stored(&self, origin: AttributeId) -> Option<&Val<'m>> {
        self.values.iter().find(|(id, _)| *id == origin).map(|(_, value)| value)
    }
}

impl<'m> Context<'m> {
    /// The value of a bound that depends on `owner`; `?` if its code is not in this build.
    pub(crate) fn computed_bound(&self, formula: &Formula, owner: &Val<'m>) -> Int {
        match Code::of(formula.compute).zip(self.enter()) {
            Some((code, _frame)) => code.value(self, owner).int(),
            None => Int::UNSET,
        }
    }
}

impl<'m> Val<'m> {
    /// The entities it is of; none if it is no entity value.
    #[inline]
    pub(crate) fn ancestors(&self) -> &[EntityId] {
        match &self.data {
            Data::Instance(instance) => instance.shape().ancestors,
            Data::Built(built) => &built.ancestors,
            _ => &[],
        }
    }

    /// The attribute called `name`, in any letter case; `?` if it has none.
    pub fn attribute(&self, cx: &Context<'m>, name: &str) -> Self {
        cx.store
            .schema
            .find_attribute(self.ancestors(), name)
            .map_or(Self::UNSET, |id| self.get(cx, id))
    }

    /// An attribute that does not simply stand in a record, by the declaration that holds for it.
    #[inline(never)]
    pub(super) fn get_effective(&self, cx: &Context<'m>, effective: AttributeId) -> Self {
        let schema = cx.store.schema;
        let attribute = schema.attribute(effective);
        let AttributeKind::Derived(formula) = attribute.kind else {
            let value = || self.stored_or_inverse(cx, effective);
            if !attribute.ty.has_computed_bound() {
                return value();
            }
            return cx.derive(self, effective, || value().bounded_as(cx, self, &attribute.ty));
        };
        let Some(code) = Code::of(formula.compute) else {
            cx.halt(Stop::NotCompiled);
            return Self::UNSET;
        };
        let compute = || code.value(cx, self).bounded_as(cx, self, &attribute.ty);
        let value = cx.derive(self, effective, compute);
        match attribute.ty {
            Type::Defined(tag) if schema.as_select(&attribute.ty).is_none() => value.tagged(tag),
            _ => value,
        }
    }

    fn stored_or_inverse(&self, cx: &Context<'m>, effective: AttributeId) -> Self {
        let schema = cx.store.schema;
        let attribute = schema.attribute(effective);
        match (&attribute.kind, &self.data) {
            (AttributeKind::Inverse(entity, role), _) => self.inverse(attribute, *entity, *role),
            (_, Data::Instance(instance)) => {
                let (segment, cell) = instance.cell(effective);
                Self::load(cx.store, segment, cell, &attribute.ty)
            }
            (_, Data::Built(built)) => {
                built.stored(schema.origin(effective)).cloned().unwrap_or_default()
            }
            _ => Self::UNSET,
        }
    }

    /// Gives an aggregate of `owner` the bounds that `ty` declares, at any depth.
    #[inline]
    fn bounded_as(self, cx: &Context<'m>, owner: &Self, ty: &Type) -> Self {
        if self.len().is_some() { self.with_bounds(cx, owner, ty) } else { self }
    }

    fn with_bounds(mut self, cx: &Context<'m>, owner: &Self, ty: &Type) -> Self {
        let Some(declared) = cx.store.schema.as_aggregate(ty) else { return self };
        if cx.store.schema.as_aggregate(&declared.element).is_some() {
            self = self.map_members(|member| member.bounded_as(cx, owner, &declared.element));
        }
        let value_of = |bound: Bound| match bound {
            Bound::Open => Int::UNSET,
            Bound::Fixed(value) => value.into(),
            Bound::Computed(formula) => cx.computed_bound(formula, owner),
        };
        // A copy may be made here, and that makes the result worth remembering.
        cx.spend(self.len().unwrap_or(0) as u64 / 2);
        if declared.kind == AggregateKind::Array {
            return self.into_array(value_of(declared.low));
        }
        let bounds = (value_of(declared.low).get().unwrap_or(0), value_of(declared.high).get());
        if self.bounds() != Some(bounds)
            && let Some(collection) = self.collection_mut()
        {
            collection.bounds = bounds;
        }
        self
    }

    pub(crate) fn inverse(
        &self,
        attribute: &Attribute,
        entity: EntityId,
        role: AttributeId,
    ) -> Self {
        match attribute.ty {
            Type::Aggregate(declared) if declared.kind == AggregateKind::Bag => {
                self.each_use(entity, role)
            }
            Type::Aggregate(declared) => self.referrers(entity, role, declared),
            _ => self.referrers(entity, role, &Aggregate::SET).at(1),
        }
    }

    /// The instances of `entity` that refer to this one through `role`, each once.
    fn referrers(&self, entity: EntityId, role: AttributeId, declared: &'static Aggregate) -> Self {
        let Data::Instance(Instance { store, index }) = self.data else {
            return Self::collect(declared.kind, Vec::new());
        };
        let (sources, declaration) =
            (store.referrers_by(index, role), store.schema.attribute(role));
        let instances = sources.iter().map(|&index| Instance { store, index });
        if (declaration.inverted && declaration.owner == entity)
            || instances.clone().all(|source| source.is(entity))
        {
            return Self::of(Data::Referrers(store, sources, declared));
        }
        Self::collect(
            declared.kind,
            instances.filter(|source| source.is(entity)).map(Self::from).collect(),
        )
    }

    /// As [`referrers`](Self::referrers), but once for each reference.
    fn each_use(&self, entity: EntityId, role: AttributeId) -> Self {
        let mut uses = Vec::new();
        let users = self.referrers(entity, role, &Aggregate::BAG);
        let id = self.as_instance().map_or(0, Instance::id);
        for user in users.members().into_iter().flatten().filter_map(|user| user.as_instance()) {
            let count = user.store.reference_count(user.index, id, role);
            uses.extend(std::iter::repeat_n(Self::from(user), count));
        }
        Self::collect(AggregateKind::Bag, uses)
    }

    /// A copy of an entity value that can be changed.
    pub(super) fn to_built(&self, cx: &Context<'m>) -> Option<Built<'m>> {
        match &self.data {
            Data::Built(built) => Some(Built::clone(built)),
            Data::Instance(instance) => {
                let (schema, shape) = (cx.store.schema, instance.shape());
                let explicit =
                    shape.slots.iter().filter(|&&slot| schema.attribute(slot).is_explicit());
                let values =
                    explicit.map(|&slot| (schema.origin(slot), self.get(cx, slot))).collect();
                Some(Built { ancestors: shape.ancestors.into(), values })
            }
            _ => None,
        }
    }
}

#[doc(hidden)]
impl<'m> Val<'m> {
    /// `self.attribute`; `?` if it is no entity value, or lacks the attribute.
    pub fn get(&self, cx: &Context<'m>, id: AttributeId) -> Self {
        let Data::Instance(instance) = self.data else { return self.get_built(cx, id) };
        if !std::ptr::eq(instance.store, cx.store) {
            cx.halt(Stop::OtherModel);
            return Self::UNSET;
        }
        cx.reading(instance, id);
        match instance.place(id) {
            (Place::Stored(at, ty), record, segment) => {
                Self::load(cx.store, segment, segment.item_at(record.values, at), ty)
            }
            (Place::Computed(effective), ..) => self.get_effective(cx, effective),
            (Place::Absent, ..) => Self::UNSET,
        }
    }

    fn get_built(&self, cx: &Context<'m>, id: AttributeId) -> Self {
        let Data::Built(built) = &self.data else { return Self::UNSET };
        let attribute = cx.store.schema.attribute(id);
        if attribute.is_only_explicit()
            && let Some(value) = built.stored(id)
        {
            return value.clone();
        }
        let effective = cx.store.schema.effective(&built.ancestors, id);
        effective.map_or(Self::UNSET, |effective| self.get_effective(cx, effective))
    }

    /// Whichever of several attributes of one name the value has.
    pub fn get_any(&self, cx: &Context<'m>, candidates: &[AttributeId]) -> Self {
        let found = candidates.iter().find(|&&id| self.is(cx.store.schema.attribute(id).owner));
        found.map_or(Self::UNSET, |&id| self.get(cx, id))
    }

    /// `self\entity`
    pub fn group(&self, entity: EntityId) -> Self {
        if self.is(entity) { self.clone() } else { Self::UNSET }
    }

    /// `self || other`
    pub fn combine(&self, cx: &Context<'m>, other: &Self) -> Self {
        let (Some(mut left), Some(right)) = (self.to_built(cx), other.to_built(cx)) else {
            return Self::UNSET;
        };
        left.values.extend(right.values);
        cx.build(&[left.ancestors, right.ancestors].concat(), left.values)
    }

    /// `USEDIN(self, 'SCHEMA.entity.role')`, where `role` is a first declaration.
    pub fn used_in(&self, entity: EntityId, role: AttributeId) -> Self {
        if self.is_indeterminate() {
            Self::UNSET
        } else {
            self.referrers(entity, role, &Aggregate::BAG)
        }
    }

    /// `USEDIN(self, role)`, for a role that is empty or known only at run time.
    pub fn used_in_named(&self, cx: &Context<'m>, role: &Self) -> Self {
        let (store, schema) = (cx.store, cx.store.schema);
        let Some(role) = role.as_str().filter(|_| !self.is_indeterminate()) else {
            return Self::UNSET;
        };
        let named = || {
            let (entity, attribute) = role.split_once('.')?.1.split_once('.')?;
            let entity = schema.find_entity(entity)?;
            Some(self.used_in(
                entity,
                schema.origin(schema.find_attribute(schema.entity(entity).ancestors, attribute)?),
            ))
        };
        named().unwrap_or_else(|| {
            let target = self.as_instance().filter(|_| role.is_empty());
            let users = target.into_iter().flat_map(|target| store.referrers(target.index));
            Self::collect(
                AggregateKind::Bag,
                users.map(|(_, index)| Instance { store, index }.into()).collect(),
            )
        })
    }

    /// `ROLESOF(self)`
    pub fn roles(&self, cx: &Context<'m>) -> Self {
        if self.is_indeterminate() {
            return Self::UNSET;
        }
        let uses =
            self.as_instance().into_iter().flat_map(|target| cx.store.referrers(target.index));
        let mut roles: Vec<AttributeId> = uses.filter_map(|(role, _)| role).collect();
        roles.dedup();
        let name = |role| cx.qualified(&cx.store.schema.attribute_path(role));
        Self::collect(AggregateKind::Set, roles.into_iter().map(name).collect())
    }
}

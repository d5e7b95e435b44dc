//! What is to be checked for each instance of one shape.

use std::sync::OnceLock;

use super::quick::{Form, QuickTest};
use super::{Validator, supertypes};
use crate::Store;
use crate::dictionary::{
    Aggregate, AggregateKind, AttributeId, AttributeKind, Bound, Entity, EntityId, Rule, Schema,
    Standing, Type, TypeId,
};
use crate::eval::Code;
use crate::store::shape::{Shape, ShapeId};

/// The plans of one validation, which its threads share. Each is made on first use.
pub(super) struct Plans<'p> {
    store: &'p Store,
    pub options: &'p Validator<'p>,
    by_shape: Vec<OnceLock<Box<Plan>>>,
    /// For the values in selects, which name their own type.
    by_type: Vec<OnceLock<Form>>,
}

impl<'p> Plans<'p> {
    pub fn new(store: &'p Store, options: &'p Validator<'p>) -> Self {
        let by_shape = (0..store.shapes.count(store.schema)).map(|_| OnceLock::new()).collect();
        let by_type = store.schema.types.iter().map(|_| OnceLock::new()).collect();
        Self { store, options, by_shape, by_type }
    }

    /// `None` for a shape that the schema cannot place.
    #[inline(always)]
    pub fn of_shape(&self, id: ShapeId) -> Option<&Plan> {
        let new = || Box::new(Plan::new(self.store.schema, self.store.shape(id), self.options));
        Some(self.by_shape.get(usize::from(id.0))?.get_or_init(new))
    }

    #[inline]
    pub fn form_of(&self, id: TypeId) -> &Form {
        self.by_type[usize::from(id.0)].get_or_init(|| Form::defined(self.store.schema, id))
    }
}

#[derive(Default)]
pub(super) struct Plan {
    /// What is wrong with the combination of entities: the entity that says so, and the cause.
    pub faults: Vec<(EntityId, String)>,
    /// One of its entities is not [`Standing::Independent`].
    pub is_limited: bool,
    /// For each position of a record.
    pub tests: Vec<(AttributeId, QuickTest)>,
    /// The inverse attributes that have bounds.
    pub inverses: Vec<AttributeId>,
    /// One of them is broken by having no member.
    pub needs_referrer: bool,
    /// Otherwise none is broken by an instance with up to this many referrers in all.
    pub safe_referrers: usize,
    pub rules: Vec<(&'static Entity, &'static Rule, Option<Code>)>,
    /// Each UNIQUE rule, by its entity and position there.
    pub unique_rules: Vec<(EntityId, u16)>,
    /// The attributes that must not form a cycle.
    pub acyclic: Vec<AttributeId>,
}

impl Plan {
    pub fn new(schema: &'static Schema, shape: Shape<'_>, options: &Validator<'_>) -> Self {
        let faults = supertypes::faults(schema, shape);
        let mut plan = Self { faults, safe_referrers: usize::MAX, ..Self::default() };
        plan.tests.extend(shape.slots.iter().map(|&id| (id, QuickTest::new(schema, shape, id))));
        for id in schema.effective_attributes(shape.ancestors) {
            let attribute = schema.attribute(id);
            plan.acyclic
                .extend(schema.attribute(schema.origin(id)).acyclic.then_some(schema.origin(id)));
            if matches!(attribute.kind, AttributeKind::Inverse(..)) {
                plan.add_inverses(schema, shape, schema.origin(id));
            }
        }
        for &id in shape.ancestors {
            let entity = schema.entity(id);
            plan.is_limited |= entity.standing != Standing::Independent;
            let wanted = entity.rules.iter().filter(|rule| options.wants(entity.name, rule.label));
            plan.rules.extend(wanted.map(|rule| (entity, rule, Code::of(rule.check))));
            let wanted = (0..)
                .zip(entity.unique_rules)
                .filter(|(_, rule)| options.wants(entity.name, rule.label));
            plan.unique_rules.extend(wanted.map(|(position, _)| (id, position)));
        }
        plan
    }

    /// Adds each declaration of the inverse `origin` that reaches `shape` and has bounds.
    fn add_inverses(&mut self, schema: &Schema, shape: Shape<'_>, origin: AttributeId) {
        for &id in schema.attribute(origin).redeclarations.iter().chain([&origin]) {
            let attribute = schema.attribute(id);
            let (may_be_empty, is_open) = match attribute.ty {
                Type::Aggregate(set) if set.kind != AggregateKind::Array => {
                    (matches!(set.low, Bound::Fixed(..=0)), matches!(set.high, Bound::Open))
                }
                _ => (false, false),
            };
            if shape.ancestors.contains(&attribute.owner) && !(may_be_empty && is_open) {
                self.inverses.push(id);
                self.needs_referrer |= !may_be_empty;
                self.safe_referrers = self.safe_referrers.min(most_referrers(attribute.ty));
            }
        }
    }
}

/// How many referrers an inverse of the type `ty` certainly allows. One may be in a bag many times.
fn most_referrers(ty: Type) -> usize {
    match ty {
        Type::Aggregate(&Aggregate {
            kind: AggregateKind::Set, high: Bound::Fixed(most), ..
        }) => usize::try_from(most).unwrap_or(0),
        _ => 0,
    }
}

//! What is to be checked for each instance of one shape.

use super::quick::QuickTest;
use super::{Validator, supertypes};
use crate::dictionary::{
    AggregateKind, AttributeId, AttributeKind, Bound, Entity, EntityId, Rule, Schema, Standing,
    Type,
};
use crate::eval::Code;
use crate::store::shape::Shape;

#[derive(Default)]
pub(super) struct Plan {
    /// What is wrong with the combination of entities: the entity that says so, and the cause.
    pub faults: Vec<(EntityId, String)>,
    /// One of its entities is not [`Standing::Independent`].
    pub is_limited: bool,
    /// For each position of a record.
    pub tests: Vec<QuickTest>,
    /// The inverse attributes that have bounds.
    pub inverses: Vec<AttributeId>,
    /// One of them is broken by having no member.
    pub needs_referrer: bool,
    pub rules: Vec<(&'static Entity, &'static Rule, Option<Code>)>,
    /// Each UNIQUE rule, by its entity and position there.
    pub unique_rules: Vec<(EntityId, u16)>,
    /// The attributes that must not form a cycle.
    pub acyclic: Vec<AttributeId>,
}

impl Plan {
    pub fn new(schema: &'static Schema, shape: Shape<'_>, options: &Validator<'_>) -> Self {
        let mut plan = Self { faults: supertypes::faults(schema, shape), ..Self::default() };
        plan.tests
            .extend(shape.slots.iter().map(|&id| QuickTest::new(schema, schema.attribute(id))));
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
            }
        }
    }
}

//! Makes instances whose values are of the declared types. They may well break WHERE rules.

use std::collections::HashMap;

use express_runtime::dictionary::*;
use express_runtime::{Binary, Logical, OwnedValue, Store};
use fastrand::Rng;

/// Few and small, so that values are often equal, zero, or at a rule's limit.
const REALS: [f64; 12] = [0.0, 1.0, 1.0, 1.0, 0.5, 0.1, 2.0, 3.0, 10.0, 100.0, 1000.0, -1.0];
const INTEGERS: [i64; 12] = [0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 70, 2_000_000];
/// Past this depth, only what is mandatory is made, and existing instances are used again.
const DEPTH: usize = 3;

/// A source of random instances.
pub struct Sampler {
    pub(crate) schema: &'static Schema,
    /// The generator of its choices.
    pub rng: Rng,
    /// Strings that real files have for an attribute, by its first declaration.
    pub strings: HashMap<AttributeId, Vec<String>>,
    /// A type to choose wherever a select holds it.
    pub favourite: Option<TypeId>,
    /// Reals take any finite bits, and strings any characters.
    pub is_wild: bool,
    instantiable: Vec<Vec<EntityId>>,
}

impl Sampler {
    /// The same seed gives the same instances.
    pub fn new(schema: &'static Schema, seed: u64) -> Self {
        let mut instantiable = vec![Vec::new(); schema.entities.len()];
        for (id, entity) in (0..).zip(schema.entities).filter(|(_, entity)| !entity.is_abstract) {
            entity
                .ancestors
                .iter()
                .for_each(|ancestor| instantiable[usize::from(ancestor.0)].push(EntityId(id)));
        }
        Self {
            schema,
            rng: Rng::with_seed(seed),
            strings: HashMap::new(),
            favourite: None,
            is_wild: false,
            instantiable,
        }
    }

    /// `entity` or one of its subtypes, not abstract. Each step down the tree is equally likely,
    /// so a small branch is not drowned by a large one.
    pub fn subtype(&mut self, mut entity: EntityId) -> Option<EntityId> {
        loop {
            let declared = self.schema.entity(entity);
            let subtypes = declared.subtypes.iter().copied();
            let below = subtypes.filter(|id| !self.instantiable[usize::from(id.0)].is_empty());
            let choices: Vec<EntityId> =
                below.chain((!declared.is_abstract).then_some(entity)).collect();
            match self.rng.choice(choices)? {
                chosen if chosen == entity => return Some(chosen),
                chosen => entity = chosen,
            }
        }
    }

    /// Adds an instance of exactly `entity`, with whatever it refers to.
    pub fn instance(&mut self, store: &mut Store, entity: EntityId, depth: usize) -> u64 {
        let (schema, declared) = (self.schema, self.schema.entity(entity));
        let blank = |&slot: &AttributeId| {
            if schema.attribute(slot).is_explicit() {
                OwnedValue::Unset
            } else {
                OwnedValue::Derived
            }
        };
        // It is added first, so that a chain of mandatory references can end at it.
        let id = store
            .insert(declared.name, &declared.slots.iter().map(blank).collect::<Vec<_>>())
            .expect("the row has the right length");
        for &slot in declared.slots.iter().filter(|slot| blank(slot) == OwnedValue::Unset) {
            if !schema.attribute(slot).optional
                || (depth < DEPTH && self.rng.usize(..5 + 3 * depth) < 3)
            {
                let value = self.value(store, slot, &schema.attribute(slot).ty, depth);
                self.set(store, id, slot, value);
            }
        }
        id
    }

    pub(crate) fn set(&self, store: &mut Store, id: u64, slot: AttributeId, value: OwnedValue) {
        store
            .set(id, &self.schema.attribute_path(slot), value)
            .expect("the instance has this explicit attribute");
    }

    fn reference(&mut self, store: &mut Store, entity: EntityId, depth: usize) -> OwnedValue {
        let existing: Vec<u64> =
            store.iter().filter(|it| it.is(entity)).map(|it| it.id()).collect();
        let reused =
            self.rng.choice(existing).filter(|_| depth >= DEPTH || self.rng.usize(..4) == 0);
        let id = reused.or_else(|| {
            self.subtype(entity).map(|subtype| self.instance(store, subtype, depth + 1))
        });
        id.map_or(OwnedValue::Unset, OwnedValue::Reference)
    }

    pub(crate) fn value(
        &mut self,
        store: &mut Store,
        slot: AttributeId,
        ty: &Type,
        depth: usize,
    ) -> OwnedValue {
        let rng = &mut self.rng;
        match ty {
            Type::Boolean => OwnedValue::Logical(rng.bool().into()),
            Type::Logical => OwnedValue::Logical(
                [Logical::False, Logical::Unknown, Logical::True][rng.usize(..3)],
            ),
            Type::Integer if self.is_wild => (rng.i64(..) >> rng.u32(..64)).into(),
            Type::Integer | Type::Generic => INTEGERS[rng.usize(..INTEGERS.len())].into(),
            Type::Real | Type::Number if self.is_wild => Some(f64::from_bits(rng.u64(..)))
                .filter(|real| real.is_finite())
                .unwrap_or(-0.0)
                .into(),
            Type::Real | Type::Number => REALS[rng.usize(..REALS.len())].into(),
            Type::String(_) if self.is_wild => {
                let character = |rng: &mut Rng| {
                    if rng.bool() {
                        rng.char(..)
                    } else {
                        rng.choice("'\\SX02;#\n é".chars().collect::<Vec<_>>()).unwrap_or(' ')
                    }
                };
                (0..rng.usize(..8)).map(|_| character(rng)).collect::<String>().into()
            }
            Type::String(_) => {
                let known = self.strings.get(&self.schema.origin(slot));
                let known = known.and_then(|all| rng.choice(all)).filter(|_| rng.usize(..4) > 0);
                known.cloned().unwrap_or_else(|| rng.char('a'..='b').to_string()).into()
            }
            Type::Binary(_) => OwnedValue::Binary(Binary(
                (0..[8, 8, 3, 16][rng.usize(..4)]).map(|_| rng.bool()).collect(),
            )),
            Type::Entity(entity) => self.reference(store, *entity, depth),
            Type::Aggregate(aggregate) => {
                let length = match (aggregate.kind, aggregate.low, aggregate.high) {
                    (AggregateKind::Array, Bound::Fixed(low), Bound::Fixed(high)) => high - low + 1,
                    (_, Bound::Fixed(low), Bound::Fixed(high)) => rng.i64(low..=high.min(low + 2)),
                    (_, Bound::Fixed(low), _) => {
                        low + if depth < DEPTH { [0, 0, 1, 2][rng.usize(..4)] } else { 0 }
                    }
                    _ => 2,
                };
                let members =
                    (0..length).map(|_| self.value(store, slot, &aggregate.element, depth));
                OwnedValue::List(members.collect())
            }
            Type::Defined(id) => self.defined(store, slot, *id, depth),
        }
    }

    fn defined(
        &mut self,
        store: &mut Store,
        slot: AttributeId,
        id: TypeId,
        depth: usize,
    ) -> OwnedValue {
        let schema = self.schema;
        match schema.base(id) {
            Underlying::Concrete(under) => self.value(store, slot, under, depth),
            Underlying::Enumeration(items) => {
                self.rng.choice(*items).map_or(OwnedValue::Unset, |&item| {
                    OwnedValue::Enumeration(schema.item(item).to_owned())
                })
            }
            Underlying::Select(select) => {
                let at = self.rng.usize(..(select.entities.len() + select.types.len()).max(1));
                let favourite = self.favourite.filter(|ty| select.types.contains(ty));
                match (favourite.or(select.types.get(at).copied()), select.entities) {
                    (Some(ty), _) => OwnedValue::Typed(
                        schema.defined(ty).name.to_owned(),
                        Box::new(self.defined(store, slot, ty, depth)),
                    ),
                    (None, []) => OwnedValue::Unset,
                    (None, entities) => {
                        self.reference(store, entities[at - select.types.len()], depth)
                    }
                }
            }
        }
    }
}

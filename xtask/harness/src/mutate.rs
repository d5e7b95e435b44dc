//! Small changes to an instance.

use express_runtime::dictionary::{AttributeId, AttributeKind, Type, Underlying};
use express_runtime::{OwnedValue, Store};

use crate::Sampler;

impl Sampler {
    /// Makes one change to `#id`, or to something near it: unsets an attribute, gives it another
    /// value or a reference of another type, picks the item for "something else", negates a number,
    /// resizes an aggregate, or adds an instance that refers to it.
    pub fn mutate(&mut self, store: &mut Store, id: u64) {
        let schema = self.schema;
        let Some(instance) = store.instance(id) else { return };
        let (ancestors, slots) = instance.layout();
        let inverses = schema.effective_attributes(ancestors).filter_map(|id| {
            match schema.attribute(id).kind {
                AttributeKind::Inverse(entity, role) => Some((entity, role)),
                _ => None,
            }
        });
        let inverse =
            self.rng.choice(inverses.collect::<Vec<_>>()).filter(|_| self.rng.usize(..3) == 0);
        let values = slots.iter().copied().zip(instance.values());
        let explicit = values.filter(|(slot, _)| schema.attribute(*slot).is_explicit());
        let chosen = self
            .rng
            .choice(explicit.collect::<Vec<_>>())
            .map(|(slot, value)| (slot, value.to_owned_value()));
        match (inverse.and_then(|(entity, role)| Some((self.subtype(entity)?, role))), chosen) {
            (Some((entity, role)), _) => {
                let (referrer, link) = (self.instance(store, entity, 1), OwnedValue::Reference(id));
                let is_list = schema.as_aggregate(&schema.attribute(role).ty).is_some();
                let value = if is_list { OwnedValue::List(vec![link]) } else { link };
                let _may_be_derived = store.set(referrer, &schema.attribute_path(role), value);
            }
            (None, Some((slot, value))) => {
                let value = self.changed(store, slot, value);
                self.set(store, id, slot, value);
            }
            (None, None) => {}
        }
    }

    fn changed(&mut self, store: &mut Store, slot: AttributeId, value: OwnedValue) -> OwnedValue {
        let (schema, ty) = (self.schema, &self.schema.attribute(slot).ty);
        match (self.rng.usize(..6), value) {
            (0, _) => OwnedValue::Unset,
            (1 | 2, OwnedValue::Real(real)) => (-real).into(),
            (1 | 2, OwnedValue::Integer(integer)) => integer.saturating_neg().into(),
            (1 | 2, OwnedValue::Typed(name, inner))
                if !matches!(*inner, OwnedValue::Unset | OwnedValue::Enumeration(_)) =>
            {
                match *inner {
                    OwnedValue::Real(real) => OwnedValue::Typed(name, Box::new((-real).into())),
                    OwnedValue::Integer(integer) => {
                        OwnedValue::Typed(name, Box::new(integer.saturating_neg().into()))
                    }
                    _ => self.value(store, slot, ty, 1),
                }
            }
            (1, OwnedValue::List(members)) if !members.is_empty() => {
                let length = if self.rng.bool() { members.len() - 1 } else { members.len() + 1 };
                OwnedValue::List(members.into_iter().cycle().take(length).collect())
            }
            (2 | 3, OwnedValue::List(mut members)) if !members.is_empty() => {
                let at = self.rng.usize(..members.len());
                match &mut members[at] {
                    OwnedValue::Reference(target) => self.mutate(store, *target),
                    OwnedValue::Real(real) => *real = -*real,
                    OwnedValue::Integer(integer) => *integer = integer.saturating_neg(),
                    _ => {}
                }
                OwnedValue::List(members)
            }
            (1..=3, OwnedValue::Reference(target)) => {
                self.mutate(store, target);
                OwnedValue::Reference(target)
            }
            (1..=3, _)
                if let Type::Defined(id) = ty
                    && let Underlying::Enumeration(items) = schema.base(*id)
                    && let Some(other) =
                        schema.find_item("USERDEFINED").filter(|item| items.contains(item)) =>
            {
                OwnedValue::Enumeration(schema.item(other).to_owned())
            }
            _ => self.value(store, slot, ty, 1),
        }
    }
}

//! What a change of type does to files, and to Rust.

use express_runtime::Schema;
use express_runtime::dictionary::{
    Aggregate, AggregateKind, Bound, EntityId, Type, TypeId, Underlying, Width,
};

use super::{Comparison, descendants};
use crate::Verdict::{self, Maybe, No, Yes};

/// The type as text that is equal where the meaning is.
pub(super) fn meaning(schema: &Schema, ty: &Type) -> String {
    let bound = |bound: &Bound| {
        if let Bound::Computed(formula) = bound {
            formula.body.0.to_string()
        } else {
            String::new()
        }
    };
    let computed = match ty {
        Type::Aggregate(aggregate) => {
            [bound(&aggregate.low), bound(&aggregate.high), meaning(schema, &aggregate.element)]
                .join(" ")
        }
        Type::String(Width::AtMost(width) | Width::Fixed(width))
        | Type::Binary(Width::AtMost(width) | Width::Fixed(width)) => bound(width),
        _ => String::new(),
    };
    schema.type_text(ty).to_ascii_lowercase() + &computed
}

/// The type without bounds, widths and uniqueness; and, as in Rust, without the kinds of aggregates.
pub(super) fn outline(schema: &Schema, ty: &Type, with_kinds: bool) -> String {
    match ty {
        Type::String(_) => "STRING".to_owned(),
        Type::Binary(_) => "BINARY".to_owned(),
        Type::Aggregate(Aggregate { kind, optional, element, .. }) => {
            format!(
                "{} {optional} {}",
                if with_kinds { kind.keyword() } else { "" },
                outline(schema, element, with_kinds)
            )
        }
        _ => meaning(schema, ty),
    }
}

/// The entities and the named types that a reference or select holds.
fn choices(schema: &Schema, ty: &Type) -> Option<(Vec<EntityId>, &'static [TypeId])> {
    match ty {
        Type::Entity(entity) => Some((vec![*entity], &[])),
        _ => schema.as_select(ty).map(|select| (select.entities.to_vec(), select.types)),
    }
}

pub(super) fn under(schema: &Schema, ty: &Type) -> Underlying {
    if let Type::Defined(id) = ty { *schema.base(*id) } else { Underlying::Concrete(*ty) }
}

/// Whether `new` leaves out a number that `old` allows. `is_low` tells which end they are.
fn narrows(old: &Bound, new: &Bound, is_low: bool) -> Verdict {
    match (old, new) {
        (_, Bound::Open) => No,
        (Bound::Fixed(old), Bound::Fixed(new)) => {
            (if is_low { new > old } else { new < old }).into()
        }
        (Bound::Computed(old), Bound::Computed(new)) if old.body.0 == new.body.0 => No,
        (Bound::Open, Bound::Fixed(_)) => Yes,
        _ => Maybe,
    }
}

fn narrows_width(old: &Width, new: &Width) -> Verdict {
    match (old, new) {
        (_, Width::Any) => No,
        (Width::Any, _) | (Width::AtMost(_), Width::Fixed(_)) => Yes,
        (Width::AtMost(old) | Width::Fixed(old), Width::AtMost(new)) => narrows(old, new, false),
        (Width::Fixed(old), Width::Fixed(new)) => {
            narrows(old, new, false).max(narrows(old, new, true))
        }
    }
}

impl Comparison {
    pub(super) fn changes_rust_type(&self, old: &Type, new: &Type) -> bool {
        outline(self.old, old, false) != outline(self.new, new, false)
    }

    /// Whether the new type `holder` holds every instance that the old type `held` did, entities
    /// that were removed apart.
    pub(super) fn still_holds(&self, held: &Type, holder: &Type) -> bool {
        let (old, new) = (self.old, self.new);
        let Some((entities, types)) = choices(new, holder) else { return false };
        let (old_entities, old_types) = match (choices(old, held), held) {
            (Some((entities, types)), _) => (entities, types.to_vec()),
            (None, Type::Defined(id)) => (Vec::new(), vec![*id]),
            _ => return false,
        };
        let instantiable = old_entities
            .iter()
            .flat_map(|&entity| descendants(old, entity))
            .filter(|&id| !old.entity(id).is_abstract);
        let mut surviving = instantiable.filter_map(|id| new.find_entity(old.entity(id).name));
        surviving
            .all(|id| new.entity(id).ancestors.iter().any(|ancestor| entities.contains(ancestor)))
            && old_types.iter().all(|&id| {
                new.find_type(old.defined(id).name)
                    .is_some_and(|id| new.type_chain(id).any(|id| types.contains(&id)))
            })
    }

    /// Whether a value that is valid as `old` can be invalid, or mean something else, as `new`.
    pub(super) fn breaks_values(&self, old: &Type, new: &Type) -> Verdict {
        let chain = |schema: &'static Schema, ty: &Type| -> Vec<_> {
            if let Type::Defined(id) = ty {
                schema.type_chain(*id).map(|id| schema.defined(id)).collect()
            } else {
                Vec::new()
            }
        };
        let (old_chain, new_chain) = (chain(self.old, old), chain(self.new, new));
        let is_old = |name: &str| old_chain.iter().any(|ty| ty.name.eq_ignore_ascii_case(name));
        // A type on both sides has its own changes reported where it is declared.
        if new_chain.first().is_some_and(|ty| is_old(ty.name)) {
            return No;
        }
        let gains_rules = new_chain.iter().any(|ty| !ty.rules.is_empty() && !is_old(ty.name));
        let is_other_measure = matches!((under(self.old, old), old_chain.first(), new_chain.first()), (Underlying::Concrete(_), Some(old), Some(new)) if !self.renames.contains(&(old.name, new.name)));
        let verdict = match choices(self.old, old) {
            Some(_) => (!self.still_holds(old, new)).into(),
            None => self.breaks_underlying(&under(self.old, old), &under(self.new, new)),
        };
        verdict.max(if gains_rules || is_other_measure { Maybe } else { No })
    }

    pub(super) fn breaks_underlying(&self, old: &Underlying, new: &Underlying) -> Verdict {
        match (old, new) {
            (Underlying::Enumeration(old), Underlying::Enumeration(new)) => old
                .iter()
                .any(|&item| {
                    self.new.find_item(self.old.item(item)).is_none_or(|item| !new.contains(&item))
                })
                .into(),
            (Underlying::Concrete(old), Underlying::Concrete(new)) => match (old, new) {
                (Type::Boolean, Type::Boolean | Type::Logical)
                | (Type::Logical, Type::Logical)
                | (_, Type::Generic) => No,
                (Type::Integer, Type::Integer | Type::Number)
                | (Type::Real, Type::Real | Type::Number)
                | (Type::Number, Type::Number) => No,
                (Type::String(old), Type::String(new)) | (Type::Binary(old), Type::Binary(new)) => {
                    narrows_width(old, new)
                }
                (Type::Aggregate(old), Type::Aggregate(new)) => self.breaks_aggregate(old, new),
                _ => Yes,
            },
            _ => Yes,
        }
    }

    fn breaks_aggregate(&self, old: &Aggregate, new: &Aggregate) -> Verdict {
        let sizes = |aggregate: &Aggregate| match (aggregate.kind, aggregate.low, aggregate.high) {
            (AggregateKind::Array, Bound::Fixed(low), Bound::Fixed(high)) => {
                [Bound::Fixed(high.saturating_sub(low).saturating_add(1)); 2]
            }
            (_, low, high) => [low, high],
        };
        let ([old_low, old_high], [new_low, new_high]) = (sizes(old), sizes(new));
        let is_unique =
            |aggregate: &Aggregate| aggregate.unique || aggregate.kind == AggregateKind::Set;
        let is_ordered = |aggregate: &Aggregate| {
            matches!(aggregate.kind, AggregateKind::List | AggregateKind::Array)
        };
        let is_stricter = (is_unique(new) && !is_unique(old)) || (old.optional && !new.optional);
        let is_reindexed =
            old.kind == AggregateKind::Array && old.low.to_string() != new.low.to_string();
        let meaning =
            if is_reindexed || (is_ordered(old) && !is_ordered(new)) { Maybe } else { No };
        let bounds = narrows(&old_low, &new_low, true).max(narrows(&old_high, &new_high, false));
        bounds
            .max(is_stricter.into())
            .max(meaning)
            .max(self.breaks_values(&old.element, &new.element))
    }
}

//! Value comparison (`=`, `<`) and instance comparison (`:=:`).

use std::cmp::Ordering;
use std::rc::Rc;

use foldhash::HashMap;

use super::arithmetic::Pool;
use super::collection::all;
use super::{Context, Data, Logical, Val};
use crate::dictionary::{ItemId, Underlying};

/// Compares two entity values that are not the same instance, or like-named items of two types.
type Entities<'c, 'm> = dyn FnMut(&Val<'m>, &Val<'m>) -> Logical + 'c;

/// Names compare without regard to case, or to the schema before the first dot.
fn same_type_name(a: &str, b: &str) -> bool {
    // The schema's name is long, so most pairs are told apart from the end.
    let mut ends = a.bytes().rev().zip(b.bytes().rev()).take_while(|&(a, _)| a != b'.');
    if !ends.all(|(a, b)| a.eq_ignore_ascii_case(&b)) {
        return false;
    }
    match (a.split_once('.'), b.split_once('.')) {
        (Some((_, a)), Some((_, b))) => a.eq_ignore_ascii_case(b),
        _ => a.eq_ignore_ascii_case(b),
    }
}

impl<'m> Val<'m> {
    fn matches(&self, other: &Self, entities: &mut Entities<'_, 'm>) -> Logical {
        match (&self.data, &other.data) {
            (Data::Unset | Data::Damaged, _) | (_, Data::Unset | Data::Damaged) => Logical::Unknown,
            (Data::Instance(a), Data::Instance(b)) if a == b => Logical::True,
            (Data::Built(a), Data::Built(b)) if Rc::ptr_eq(a, b) => Logical::True,
            (Data::Instance(_) | Data::Built(_), Data::Instance(_) | Data::Built(_)) => {
                entities(self, other)
            }
            (Data::Item(a), Data::Item(b)) if a == b && self.tag != other.tag => {
                entities(self, other)
            }
            (Data::Item(a), Data::Item(b)) => (a == b).into(),
            (Data::Integer(a), Data::Integer(b)) => (a == b).into(),
            (Data::Str(a), Data::Str(b)) => (a == b).into(),
            (Data::TypeName(_), _) | (_, Data::TypeName(_)) => {
                self.as_str().zip(other.as_str()).is_some_and(|(a, b)| same_type_name(a, b)).into()
            }
            _ => match self.members().zip(other.members()) {
                None => (self.simple_order(other) == Some(Ordering::Equal)).into(),
                Some(_) if self.len() != other.len() => Logical::False,
                Some(_) if self.is_unordered() || other.is_unordered() => {
                    self.matches_in_any_order(other, entities)
                }
                Some((left, right)) => all(left.zip(right).map(|(a, b)| a.matches(&b, entities))),
            },
        }
    }

    fn matches_in_any_order(&self, other: &Self, entities: &mut Entities<'_, 'm>) -> Logical {
        let mut pool = Pool::new(other.members().into_iter().flatten());
        let left: Vec<Self> =
            self.members().into_iter().flatten().filter(|member| !pool.take(member)).collect();
        let mut right = pool.rest();
        right.resize(left.len(), Self::UNSET);
        all(left.iter().map(|member| {
            let mut best = (Logical::False, 0);
            for (at, candidate) in right.iter().enumerate() {
                best = best.max((member.matches(candidate, entities), at));
                if best.0.is_true() {
                    break;
                }
            }
            right.swap_remove(best.1);
            best.0
        }))
    }

    fn simple_order(&self, other: &Self) -> Option<Ordering> {
        match (&self.data, &other.data) {
            (Data::Integer(a), Data::Integer(b)) => Some(a.cmp(b)),
            (Data::Logical(a), Data::Logical(b)) => Some(a.cmp(b)),
            (Data::Binary(a), Data::Binary(b)) => Some(a.cmp(b)),
            _ => self
                .real()
                .order(other.real())
                .or_else(|| Some(self.as_str()?.cmp(other.as_str()?))),
        }
    }

    fn order(&self, cx: &Context<'m>, other: &Self) -> Option<Ordering> {
        let Some((a, b)) = self.as_item().zip(other.as_item()) else {
            return self.simple_order(other);
        };
        [self.tag, other.tag].into_iter().flatten().find_map(|tag| {
            let Underlying::Enumeration(items) = cx.store.schema.base(tag) else { return None };
            let position = |wanted: ItemId| items.iter().position(|&item| item == wanted);
            Some(position(a)?.cmp(&position(b)?))
        })
    }

    fn identity(&self) -> (bool, usize) {
        match &self.data {
            Data::Built(built) => (true, Rc::as_ptr(built).addr()),
            _ => (false, self.as_instance().map_or(0, |instance| instance.index as usize)),
        }
    }
}

/// Deep comparison of entity values. A pair that is met again while it is being compared counts
/// as equal, which ends the walk on cyclic data.
struct ByValue<'c, 'm> {
    cx: &'c Context<'m>,
    verdicts: HashMap<[(bool, usize); 2], Logical>,
}

impl<'m> ByValue<'_, 'm> {
    fn entities(&mut self, a: &Val<'m>, b: &Val<'m>) -> Logical {
        if a.as_item().is_some() {
            let family = |item: &Val<'m>| Some(self.cx.store.schema.family(item.tag?));
            return family(a).zip(family(b)).is_none_or(|(a, b)| a == b).into();
        }
        let (cx, pair) = (self.cx, [a.identity(), b.identity()]);
        let (ancestors, others) = (a.ancestors(), b.ancestors());
        if ancestors.len() != others.len()
            || !ancestors.iter().all(|entity| others.contains(entity))
        {
            return Logical::False;
        }
        // Constructed values cannot form a cycle, and their addresses may be used again.
        let is_stored = a.as_instance().and(b.as_instance()).is_some();
        if is_stored && let Some(&verdict) = self.verdicts.get(&pair) {
            return verdict;
        }
        let Some(_frame) = cx.enter().filter(|_| !ancestors.is_empty()) else {
            return Logical::Unknown;
        };
        self.verdicts.extend(is_stored.then_some((pair, Logical::True)));
        let slots = ancestors.iter().flat_map(|&entity| cx.store.schema.own_slots(entity));
        let verdict = all(slots.map(|slot| {
            a.get(cx, slot).matches(&b.get(cx, slot), &mut |a, b| self.entities(a, b))
        }));
        self.verdicts.extend(is_stored.then_some((pair, verdict)));
        verdict
    }
}

#[doc(hidden)]
impl<'m> Val<'m> {
    /// `:=:`. In a select, `WIDTH(1.)` and `HEIGHT(1.)` are equal, but not the same.
    #[inline]
    pub fn same(&self, other: &Self) -> Logical {
        match (&self.data, &other.data) {
            (Data::Instance(a), Data::Instance(b)) if !self.is_selected => (a == b).into(),
            (Data::Str(a), Data::Str(b)) if !self.is_selected => (a == b).into(),
            _ => self.same_value(other),
        }
    }

    fn same_value(&self, other: &Self) -> Logical {
        if self.is_selected && other.is_selected && self.tag != other.tag {
            return Logical::False;
        }
        self.matches(other, &mut |item, _| item.as_item().is_some().into())
    }

    /// `=`
    pub fn equal(&self, cx: &Context<'m>, other: &Self) -> Logical {
        let mut by_value = None;
        self.matches(other, &mut |a, b| {
            by_value
                .get_or_insert_with(|| ByValue { cx, verdicts: HashMap::default() })
                .entities(a, b)
        })
    }

    pub fn not_equal(&self, cx: &Context<'m>, other: &Self) -> Logical {
        !self.equal(cx, other)
    }

    /// `self = item`
    #[inline]
    pub fn is_item(&self, item: ItemId) -> Logical {
        if self.is_indeterminate() {
            Logical::Unknown
        } else {
            (self.as_item() == Some(item)).into()
        }
    }

    pub fn less(&self, cx: &Context<'m>, other: &Self) -> Logical {
        Logical::from_order(self.order(cx, other), Ordering::is_lt)
    }

    pub fn greater(&self, cx: &Context<'m>, other: &Self) -> Logical {
        other.less(cx, self)
    }

    /// `<=`, which between aggregates asks for a subset.
    pub fn less_equal(&self, cx: &Context<'m>, other: &Self) -> Logical {
        match self.members().zip(other.members().map(Pool::new)) {
            Some((members, mut pool)) => all(members.map(|member| {
                if member.is_indeterminate() { Logical::Unknown } else { pool.take(&member).into() }
            })),
            None => Logical::from_order(self.order(cx, other), Ordering::is_le),
        }
    }

    /// `{low < self < high}`, with `<=` at each end that is `included`.
    pub fn between(
        &self,
        cx: &Context<'m>,
        low: &Self,
        high: &Self,
        included: [bool; 2],
    ) -> Logical {
        let Some(orders) = low.order(cx, self).zip(self.order(cx, high)) else {
            return Logical::Unknown;
        };
        let holds = |order: Ordering, included: bool| order.is_lt() || (included && order.is_eq());
        (holds(orders.0, included[0]) && holds(orders.1, included[1])).into()
    }

    pub fn greater_equal(&self, cx: &Context<'m>, other: &Self) -> Logical {
        other.less_equal(cx, self)
    }
}

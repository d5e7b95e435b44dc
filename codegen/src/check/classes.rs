//! Which types can stand for one another.
//!
//! A type error is a use that no value could satisfy. A select or a supertype may hold the right
//! thing at run time, so it is accepted.
#![allow(missing_docs, reason = "a contract with the interpreter, not with users")]

use std::collections::HashSet;

use crate::model::*;

/// A set of the kinds of value.
#[derive(Clone, Copy, PartialEq)]
pub struct Class(u8);

impl Class {
    pub const NUMBER: Self = Self(1);
    pub const LOGICAL: Self = Self(2);
    pub const STRING: Self = Self(4);
    pub const BINARY: Self = Self(8);
    pub const ITEM: Self = Self(16);
    pub const ENTITY: Self = Self(32);
    pub const AGGREGATE: Self = Self(64);
    pub const ANY: Self = Self(127);
    pub const ORDERED: Self = Self(31);
    pub const TEXT: Self = Self(12);

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Model {
    pub fn class(&self, ty: &Ty) -> Class {
        match self.base(ty) {
            Ty::Boolean | Ty::Logical => Class::LOGICAL,
            Ty::Integer | Ty::Real | Ty::Number => Class::NUMBER,
            Ty::String(_) => Class::STRING,
            Ty::Binary(_) => Class::BINARY,
            Ty::Entity(_) => Class::ENTITY,
            Ty::Aggregate(_) => Class::AGGREGATE,
            Ty::Labelled(_) | Ty::Any => Class::ANY,
            Ty::Defined(_) => match self.as_select(ty) {
                None => Class::ITEM,
                // An extensible select that nothing extends here.
                Some(select) if select.entities.is_empty() && select.types.is_empty() => Class::ANY,
                Some(select) => {
                    let entities =
                        if select.entities.is_empty() { Class(0) } else { Class::ENTITY };
                    select
                        .types
                        .iter()
                        .fold(entities, |class, &member| class.or(self.class(&Ty::Defined(member))))
                }
            },
        }
    }

    /// Whether some value is of both types.
    pub fn compatible(&self, a: &Ty, b: &Ty) -> bool {
        if let Some((a, b)) = self.as_aggregate(a).zip(self.as_aggregate(b)) {
            return self.compatible(&a.element, &b.element);
        }
        if let Some((a, b)) = self.as_enumeration(a).zip(self.as_enumeration(b)) {
            return a.iter().any(|item| b.contains(item));
        }
        match (a, b) {
            (Ty::Entity(a), Ty::Entity(b)) => self.are_related(*a, *b),
            _ => self.class(a).meets(self.class(b)),
        }
    }

    /// Whether `new` plainly has values that `old` lacks.
    pub fn widens(&self, old: &Ty, new: &Ty) -> bool {
        match (self.base(old), self.base(new)) {
            (Ty::Integer, Ty::Real | Ty::Number)
            | (Ty::Real, Ty::Number)
            | (Ty::Boolean, Ty::Logical) => true,
            (Ty::Entity(old), Ty::Entity(new)) => old != new && self.is_a(*old, *new),
            (Ty::Aggregate(old), Ty::Aggregate(new)) => {
                matches!((old.low, new.low), (Bound::Fixed(old), Bound::Fixed(new)) if new < old)
                    || matches!((old.high, new.high), (Bound::Fixed(old), Bound::Fixed(new)) if new > old)
                    || matches!((old.high, new.high), (Bound::Fixed(_), Bound::Open))
                    || self.widens(&old.element, &new.element)
            }
            _ => false,
        }
    }

    /// Whether inheritance connects two entities, through a supertype or a subtype.
    fn are_related(&self, a: EntityId, b: EntityId) -> bool {
        let roots = |entity: EntityId| -> HashSet<EntityId> {
            let family =
                self[entity].ancestors.iter().flat_map(|&ancestor| &self[ancestor].descendants);
            let ancestors = family.flat_map(|&relative| &self[relative].ancestors).copied();
            ancestors.filter(|&root| self[root].supertypes.is_empty()).collect()
        };
        let shares_supertype = self[a].ancestors.iter().any(|&ancestor| self.is_a(b, ancestor));
        shares_supertype
            || self[a].is_incomplete
            || self[b].is_incomplete
            || !roots(a).is_disjoint(&roots(b))
    }

    /// Whether a complex instance could be of both entities, as far as ONEOF tells.
    pub fn can_combine(&self, a: EntityId, b: EntityId) -> bool {
        let holds = |term: &Constraint, entity: EntityId| {
            term.entities().iter().any(|&listed| self.is_a(entity, listed))
        };
        let separates = |terms: &[Constraint]| {
            [a, b].iter().all(|&entity| terms.iter().any(|term| holds(term, entity)))
                && !terms.iter().any(|term| holds(term, a) && holds(term, b))
        };
        let common = self[a].ancestors.iter().filter(|&&ancestor| self.is_a(b, ancestor));
        self.are_related(a, b)
            && !common
                .flat_map(|&ancestor| &self[ancestor].constraints)
                .flat_map(Constraint::one_ofs)
                .any(separates)
    }

    /// The entities that a value of `ty` is declared to be; `None` if it could be any.
    pub fn entities_of(&self, ty: &Ty) -> Option<Vec<EntityId>> {
        match (self.base(ty), self.as_select(ty)) {
            (Ty::Entity(entity), _) => Some(vec![*entity]),
            (_, Some(select)) if !select.members.is_empty() => Some(select.entities.clone()),
            _ => (self.class(ty) != Class::ANY).then(Vec::new),
        }
    }

    /// Whether a value of `ty` can hold a reference to an instance of `target`.
    pub fn may_refer_to(&self, ty: &Ty, target: EntityId) -> bool {
        let (mut open, mut seen) = (vec![ty.clone()], HashSet::new());
        while let Some(ty) = open.pop() {
            if self.entities_of(&ty).is_none_or(|entities| {
                entities.iter().any(|&entity| self.can_combine(entity, target))
            }) {
                return true;
            }
            open.extend(self.as_aggregate(&ty).map(|aggregate| aggregate.element.clone()));
            let members = self.as_select(&ty).into_iter().flat_map(|select| &select.types);
            open.extend(members.filter(|&&it| seen.insert(it)).map(|&it| Ty::Defined(it)));
        }
        false
    }

    /// The type of an aggregate's members.
    pub fn element(&self, ty: &Ty) -> Ty {
        self.as_aggregate(ty).map_or(Ty::Any, |aggregate| aggregate.element.clone())
    }

    /// A type that holds the values of both.
    pub fn unify(&self, a: &Ty, b: &Ty) -> Ty {
        match (self.base(a), self.base(b)) {
            _ if a == b => a.clone(),
            (Ty::Integer, Ty::Integer) => Ty::Integer,
            (Ty::Integer | Ty::Real, Ty::Integer | Ty::Real) => Ty::Real,
            (Ty::Integer | Ty::Real | Ty::Number, Ty::Integer | Ty::Real | Ty::Number) => {
                Ty::Number
            }
            (Ty::Boolean | Ty::Logical, Ty::Boolean | Ty::Logical) => Ty::Logical,
            (Ty::String(_), Ty::String(_)) => Ty::STRING,
            (Ty::Entity(a), Ty::Entity(b)) => self[*a]
                .ancestors
                .iter()
                .rfind(|&&ancestor| self.is_a(*b, ancestor))
                .map_or(Ty::Any, |&common| Ty::Entity(common)),
            (Ty::Aggregate(a), Ty::Aggregate(b)) => Ty::aggregate(
                if a.kind == b.kind { a.kind } else { AggregateKind::General },
                self.unify(&a.element, &b.element),
            ),
            _ => Ty::Any,
        }
    }
}

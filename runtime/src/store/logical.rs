//! Three-valued logic.

use std::cmp::Ordering;
use std::fmt;

use crate::dictionary::ItemId;

/// EXPRESS's LOGICAL. Only `False` violates a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Logical {
    /// `FALSE`, `.F.`
    False,
    /// `UNKNOWN`, `.U.`
    Unknown,
    /// `TRUE`, `.T.`
    True,
}

impl Logical {
    /// Whether it is `True`.
    #[inline]
    pub fn is_true(self) -> bool {
        self == Self::True
    }

    /// Whether it is `False`.
    #[inline]
    pub fn is_false(self) -> bool {
        self == Self::False
    }

    /// Whether a rule with this verdict holds, which it does unless the verdict is `False`.
    #[inline]
    pub fn holds(self) -> bool {
        !self.is_false()
    }

    /// `AND`. `other` is not evaluated after `False`.
    #[inline]
    pub fn and(self, other: impl FnOnce() -> Self) -> Self {
        if self.is_false() { self } else { self.lower(other()) }
    }

    /// `OR`. `other` is not evaluated after `True`.
    #[inline]
    pub fn or(self, other: impl FnOnce() -> Self) -> Self {
        if self.is_true() { self } else { self.higher(other()) }
    }

    /// `XOR`
    pub fn xor(self, other: Self) -> Self {
        if self == Self::Unknown || other == Self::Unknown {
            Self::Unknown
        } else {
            (self != other).into()
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn lower(self, other: Self) -> Self {
        self.min(other)
    }

    #[doc(hidden)]
    #[inline]
    pub fn higher(self, other: Self) -> Self {
        self.max(other)
    }

    #[inline]
    pub(crate) fn from_item(item: ItemId) -> Option<Self> {
        [Self::False, Self::Unknown, Self::True].get(usize::from(item.0)).copied()
    }

    /// Whether an order is as `wanted`; UNKNOWN where there is none.
    #[inline]
    pub(crate) fn from_order(order: Option<Ordering>, wanted: fn(Ordering) -> bool) -> Self {
        order.map_or(Self::Unknown, |order| wanted(order).into())
    }
}

impl From<bool> for Logical {
    #[inline]
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

/// `?` counts as UNKNOWN.
impl From<Option<Logical>> for Logical {
    #[inline]
    fn from(value: Option<Logical>) -> Self {
        value.unwrap_or(Self::Unknown)
    }
}

impl std::ops::Not for Logical {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        [Self::True, Self::Unknown, Self::False][self as usize]
    }
}

impl fmt::Display for Logical {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["FALSE", "UNKNOWN", "TRUE"][*self as usize])
    }
}

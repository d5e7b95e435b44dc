//! Integers and reals that may be `?`.
//!
//! An operation with no result in 64 bits (overflow, division by zero, the root of a negative
//! number) gives `?`.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Logical;

/// An INTEGER, or `?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Int(pub(crate) Option<i64>);

/// A REAL, or `?`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Real(pub(crate) Option<f64>);

macro_rules! number {
    ($name:ident, $plain:ty) => {
        impl $name {
            /// `?`
            pub const UNSET: Self = Self(None);

            /// The number, unless it is `?`.
            #[inline]
            pub fn get(self) -> Option<$plain> {
                self.0
            }
        }

        #[doc(hidden)]
        impl $name {
            #[inline]
            pub fn exists(self) -> bool {
                self.0.is_some()
            }

            #[inline]
            pub fn or_else(self, other: impl Into<Self>) -> Self {
                Self(self.0.or(other.into().0))
            }

            #[inline]
            pub(crate) fn order(self, other: Self) -> Option<Ordering> {
                self.0?.partial_cmp(&other.0?)
            }

            number!(equal is_eq, not_equal is_ne, less is_lt, less_equal is_le, greater is_gt, greater_equal is_ge);
        }
    };
    ($($method:ident $test:ident),*) => {$(
        #[inline]
        pub fn $method(self, other: impl Into<Self>) -> Logical {
            Logical::from_order(self.order(other.into()), Ordering::$test)
        }
    )*};
}
number!(Int, i64);
number!(Real, f64);

macro_rules! operators {
    ($name:ident: $($operator:ident $method:ident $apply:expr),*) => {$(
        impl<T: Into<$name>> $operator<T> for $name {
            type Output = Self;

            #[inline]
            fn $method(self, other: T) -> Self {
                self.with(other.into(), $apply)
            }
        }
    )*};
}
operators!(Int: Add add i64::checked_add, Sub sub i64::checked_sub, Mul mul i64::checked_mul);
operators!(Real: Add add f64::add, Sub sub f64::sub, Mul mul f64::mul, Div div f64::div);

impl Neg for Int {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.and_then(i64::checked_neg))
    }
}

impl Neg for Real {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        self.map(f64::neg)
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(integer: i64) -> Self {
        Self(Some(integer))
    }
}

/// Infinity and NaN become `?`.
impl From<f64> for Real {
    #[inline]
    fn from(real: f64) -> Self {
        Self(real.is_finite().then_some(real))
    }
}

impl From<Int> for Real {
    #[inline]
    fn from(integer: Int) -> Self {
        Self(integer.0.map(|integer| integer as f64))
    }
}

#[doc(hidden)]
impl Int {
    #[inline]
    fn with(self, other: Self, apply: fn(i64, i64) -> Option<i64>) -> Self {
        Self(self.0.zip(other.0).and_then(|(a, b)| apply(a, b)))
    }

    pub(crate) fn count(count: Option<usize>) -> Self {
        Self(count.map(|count| count as i64))
    }

    /// `DIV`, which rounds so that the rest is never negative (clause 12.1).
    pub fn quotient(self, other: impl Into<Self>) -> Self {
        self.with(other.into(), i64::checked_div_euclid)
    }

    /// `MOD`: that rest, with the sign of `other`.
    pub fn modulo(self, other: impl Into<Self>) -> Self {
        self.with(other.into(), |a, b| Some(a.checked_rem_euclid(b)? * b.signum()))
    }

    pub fn power(self, other: impl Into<Self>) -> Self {
        self.with(other.into(), |a, b| a.checked_pow(u32::try_from(b).ok()?))
    }

    pub fn abs(self) -> Self {
        Self(self.0.and_then(i64::checked_abs))
    }

    pub fn odd(self) -> Logical {
        self.modulo(2).equal(1)
    }
}

#[doc(hidden)]
impl Real {
    pub const PI: Self = Self(Some(std::f64::consts::PI));
    pub const E: Self = Self(Some(std::f64::consts::E));

    #[inline]
    fn with(self, other: Self, apply: fn(f64, f64) -> f64) -> Self {
        self.0.zip(other.0).map_or(Self::UNSET, |(a, b)| apply(a, b).into())
    }

    /// Applies one of the mathematical built-ins.
    #[inline]
    pub fn map(self, apply: fn(f64) -> f64) -> Self {
        self.0.map_or(Self::UNSET, |real| apply(real).into())
    }

    pub fn abs(self) -> Self {
        self.map(f64::abs)
    }

    pub fn power(self, other: impl Into<Self>) -> Self {
        self.with(other.into(), f64::powf)
    }

    /// `ATAN(self, other)`, between -π/2 and π/2.
    pub fn atan(self, other: impl Into<Self>) -> Self {
        self.with(other.into(), |a, b| (a / (b + 0.0)).atan())
    }

    pub fn truncate(self) -> Int {
        Int(self.0.filter(|real| real.abs() < i64::MAX as f64).map(|real| real as i64))
    }

    /// The same number as an integer, or `?` if it has a fraction.
    pub fn whole(self) -> Int {
        Self(self.0.filter(|real| real.fract() == 0.0)).truncate()
    }
}

//! Ids and types, which both the code and the declarations of a schema are made of.
#![allow(missing_docs, reason = "a contract with the interpreter, not with users")]

use std::sync::Arc;

pub use express_runtime::dictionary::{
    AggregateKind, AttributeId, EntityId, FunctionId, FunctionKind, ItemId, Standing, TypeId,
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct VariableId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BoundId(pub usize);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Ty {
    Boolean,
    Logical,
    Integer,
    Real,
    Number,
    String(Width),
    Binary(Width),
    Entity(EntityId),
    Defined(TypeId),
    Aggregate(Arc<Aggregate>),
    /// `GENERIC : label`
    Labelled(String),
    /// GENERIC, `?`, or a type that only run time can tell.
    #[default]
    Any,
}

impl Ty {
    pub const STRING: Self = Self::String(Width::Any);

    pub fn aggregate(kind: AggregateKind, element: Self) -> Self {
        let low = if kind == AggregateKind::Array { Bound::Open } else { Bound::Fixed(0) };
        Self::Aggregate(Arc::new(Aggregate {
            kind,
            low,
            high: Bound::Open,
            unique: false,
            optional: false,
            element,
        }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Width {
    Any,
    AtMost(Bound),
    Fixed(Bound),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Bound {
    Open,
    Fixed(i64),
    Computed(BoundId),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Aggregate {
    pub kind: AggregateKind,
    pub low: Bound,
    pub high: Bound,
    pub unique: bool,
    pub optional: bool,
    pub element: Ty,
}

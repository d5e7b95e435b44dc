#![doc = include_str!("../README.md")]

#[macro_use]
mod names;

mod access;
#[cfg(feature = "agreements")]
#[doc(hidden)]
pub mod agreements;
#[doc(hidden)]
pub mod compat;
#[cfg(feature = "concepts")]
pub mod concepts;
mod edit;
mod element;
#[doc(hidden)]
pub mod facts;
mod frame;
#[cfg(feature = "generate")]
pub mod generate;
mod global_id;
#[cfg(feature = "ids")]
#[doc(hidden)]
pub mod ids;
#[cfg(feature = "concepts")]
mod markup;
mod material;
#[cfg(feature = "migration")]
pub mod migration;
mod property;
mod relation;
#[cfg(feature = "templates")]
pub mod templates;
mod typed;
mod units;
#[cfg(feature = "xml")]
pub mod xml;

pub use edit::{Edit, Id, Ids, Project};
pub use element::Element;
pub use global_id::{GlobalId, GlobalIds};
pub use material::MaterialPart;
pub use property::{
    Measure, NewValue, Property, PropertyKind, PropertySet, PropertyValue, QuantityKind,
};
pub use typed::{AppliesTo, AttachSet, Bounded, ReadSet, Table, TypedSet};
pub use units::Units;
pub use uuid::Uuid;

/// The traits that give models and instances their IFC methods, and the types used most.
pub mod prelude {
    pub use crate::{AttachSet as _, Edit as _, Element as _, GlobalIds as _, ReadSet as _};
    pub use crate::{GlobalId, NewValue, PropertyValue, Units};
}

/// The contract between generated sets and this crate. It may change in any release.
#[doc(hidden)]
pub mod support {
    pub use express_runtime as runtime;

    /// The one version of this crate that generated sets work with.
    pub const VERSION: &str = env!("CARGO_PKG_VERSION");

    pub use crate::typed::field::{Field, Spec, debug, find_item, load_parts, store_parts, values};
}

/// Keeps other crates from implementing the traits here, so that they can gain methods.
mod sealed {
    pub trait Sealed {}

    impl Sealed for express_runtime::Instance<'_> {}
    impl Sealed for express_runtime::Store {}
}

//! GlobalIds: UUIDs in 22 digits of base 64.

use std::fmt;
use std::str::FromStr;

use express_runtime::{Error, Finding, FindingKind, Instance, IntoField, OwnedValue};
use express_runtime::{Result, Store, Value};
use uuid::Uuid;

use crate::access::{Access, bad_value};
use crate::sealed::Sealed;

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
const LENGTH: usize = 22;

/// A GlobalId that encodes a UUID. `new!` takes one where a schema declares `IfcGloballyUniqueId`.
///
/// ```
/// use express_ifc::{GlobalId, Uuid};
///
/// let id: GlobalId = "2XPyKWY018sA1ygZKgQPtU".parse()?;
/// assert_eq!(id.to_uuid().to_string(), "a167c520-8800-48d8-a07c-aa352a699dde");
/// assert_eq!(GlobalId::from(Uuid::nil()).to_string(), "0".repeat(22));
/// assert_ne!(GlobalId::random(), GlobalId::random());
/// # Ok::<(), express_runtime::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GlobalId(Uuid);

impl GlobalId {
    /// A new one, from a UUID of version 4.
    pub fn random() -> Self {
        Self(Uuid::new_v4())
    }

    /// The UUID that it encodes.
    pub fn to_uuid(self) -> Uuid {
        self.0
    }
}

impl From<Uuid> for GlobalId {
    fn from(uuid: Uuid) -> Self {
        Self(uuid)
    }
}

impl FromStr for GlobalId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let no_uuid =
            |cause| bad_value(format!("{} encodes no UUID: {cause}", Value::String(text)));
        decode(text).map(|bits| Self(Uuid::from_u128(bits))).map_err(no_uuid)
    }
}

/// Whether `text` has the length and the letters of a GlobalId, even if it encodes no UUID.
pub fn is_global_id(text: &str) -> bool {
    text.len() == LENGTH && text.bytes().all(|byte| DIGITS.contains(&byte))
}

fn decode(text: &str) -> Result<u128, String> {
    let length = text.chars().count();
    if length != LENGTH {
        return Err(format!("it has {length} characters, not {LENGTH}"));
    }
    let mut bits: u128 = 0;
    for character in text.chars() {
        let digit = DIGITS.iter().position(|&digit| char::from(digit) == character);
        let digit = digit.ok_or_else(|| format!("{character:?} is not one of its 64 digits"))?;
        let shifted = bits.checked_mul(64).ok_or("its first character must be 0, 1, 2 or 3")?;
        bits = shifted | digit as u128;
    }
    Ok(bits)
}

impl fmt::Display for GlobalId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bits = self.0.as_u128();
        let digit = |place: usize| char::from(DIGITS[(bits >> (6 * place)) as usize % 64]);
        f.pad(&(0..LENGTH).rev().map(digit).collect::<String>())
    }
}

impl fmt::Debug for GlobalId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<GlobalId> for OwnedValue {
    fn from(id: GlobalId) -> Self {
        id.to_string().into()
    }
}

impl IntoField<String, GlobalId> for GlobalId {
    fn into_field(self) -> String {
        self.to_string()
    }
}

/// The GlobalIds of a model.
pub trait GlobalIds: Sealed {
    /// The instance with this GlobalId; of several, the first.
    ///
    /// The first call builds an index, which edits keep current. Later ones take constant time.
    fn by_global_id(&self, global_id: &str) -> Option<Instance<'_>>;

    /// A finding of the kind [`FindingKind::GlobalId`] for each GlobalId that encodes no UUID.
    fn check_global_ids(&self) -> Vec<Finding>;
}

impl GlobalIds for Store {
    fn by_global_id(&self, global_id: &str) -> Option<Instance<'_>> {
        let (_, attribute) = attribute!(IfcRoot.GlobalId).find(self.schema())?;
        self.find_by_key(attribute, global_id)
    }

    fn check_global_ids(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for root in self.instances_of("IfcRoot").into_iter().flatten() {
            // What is no string at all is a fault that the schema states.
            if let Value::String(text) = root.raw(attribute!(IfcRoot.GlobalId))
                && let Err(error) = text.parse::<GlobalId>()
            {
                let rule = "IfcRoot.GlobalId".to_owned();
                findings.push(Finding::of(root, FindingKind::GlobalId, rule, error.to_string()));
            }
        }
        findings
    }
}

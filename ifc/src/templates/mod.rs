//! Templates: what property and quantity sets there are, what they apply to, and what they hold.
//!
//! ```
//! use express_ifc::templates::Templates;
//!
//! let schema = &express_ifc4x3::SCHEMA;
//! let standard = Templates::standard(schema).expect("IFC4X3's are built in");
//! let set = standard.get("Pset_PumpTypeCommon").expect("a standard set");
//! assert!(set.properties.iter().any(|property| property.name == "FlowRateRange"));
//! assert_eq!(standard.for_entity(schema, "IfcPump").len(), 31);
//! assert_eq!(standard.check(&express_ifc4x3::Model::new()), []);
//! ```

mod applicability;
mod check;
mod compare;
mod display;
mod read;
mod table;
mod tidy;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::OnceLock;

use express_runtime::{Finding, Result, Schema, Store};

pub use compare::SetChange;
pub use read::{Slip, SlipKind};

use crate::PropertyKind;

static IFC4_SETS: &str = include_str!("../../sets/ifc4.tsv");
static IFC4X3_SETS: &str = include_str!("../../sets/ifc4x3.tsv");

/// The templates of one version of IFC, of a company, or of both.
#[derive(Clone, Debug, Default)]
pub struct Templates {
    sets: BTreeMap<Cow<'static, str>, Entry>,
    slips: Vec<Slip>,
}

/// A set from a table is parsed when it is first asked for.
#[derive(Clone, Debug)]
struct Entry {
    text: Cow<'static, str>,
    parsed: OnceLock<SetTemplate>,
}

/// The template of one set. `Display` prints it as a reference page.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SetTemplate {
    /// Such as `Pset_WallCommon`.
    pub name: String,
    /// Whether it is an `IfcElementQuantity`.
    pub is_quantity_set: bool,
    /// What holds it.
    pub holder: Holder,
    /// What it describes. If nothing is listed, it may describe anything.
    pub applies_to: Vec<Applicable>,
    /// In the template's order.
    pub properties: Vec<PropertyTemplate>,
}

/// What may hold a set: the template's `TemplateType`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Holder {
    /// A type, or an occurrence, whose values stand over its type's.
    TypeOrOccurrence,
    /// Only a type.
    Type,
    /// Only an occurrence.
    Occurrence,
    /// The `IfcPerformanceHistory` of an occurrence.
    PerformanceHistory,
    /// A material.
    Material,
    /// A profile.
    Profile,
}

/// An entity that a set describes, with its subtypes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Applicable {
    /// Such as `IfcActuator`.
    pub entity: String,
    /// The one predefined type that it is limited to.
    pub predefined_type: Option<String>,
}

/// The template of one property or quantity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PropertyTemplate {
    /// Such as `IsExternal`.
    pub name: String,
    /// The form of its value.
    pub kind: PropertyKind,
    /// The type of its values, or the entity that it refers to. `None` allows any.
    pub value_type: Option<String>,
    /// The type of a table's defined values.
    pub defined_type: Option<String>,
    /// The name of its enumeration, or the usage of a complex property.
    pub group: Option<String>,
    /// The items of its enumeration.
    pub items: Vec<String>,
    /// The parts of a complex property.
    pub parts: Vec<PropertyTemplate>,
}

impl Entry {
    fn template(&self) -> &SetTemplate {
        self.parsed.get_or_init(|| table::parse(&self.text))
    }
}

impl Templates {
    /// The standard sets of IFC4 or IFC4X3, which are built in. `None` for another schema.
    pub fn standard(schema: &Schema) -> Option<Self> {
        let text = match schema.name().to_ascii_uppercase().as_str() {
            "IFC4" => IFC4_SETS,
            name if name.starts_with("IFC4X3") => IFC4X3_SETS,
            _ => return None,
        };
        Some(Self::of_blocks(table::blocks(text).map(|(name, text)| (name.into(), text.into()))))
    }

    /// Reads what [`to_table`](Self::to_table) wrote.
    #[doc(hidden)]
    pub fn from_table(text: &str) -> Self {
        let owned = |text: &str| Cow::Owned(text.to_owned());
        Self::of_blocks(table::blocks(text).map(|(name, text)| (owned(name), owned(text))))
    }

    fn of_blocks(blocks: impl Iterator<Item = (Cow<'static, str>, Cow<'static, str>)>) -> Self {
        let entry = |(name, text)| (name, Entry { text, parsed: OnceLock::new() });
        Self { sets: blocks.map(entry).collect(), slips: Vec::new() }
    }

    /// Whether it has a template for a set that is standard in IFC4 or IFC4X3.
    #[doc(hidden)]
    pub fn has_standard_set(&self) -> bool {
        let mut standard = [IFC4_SETS, IFC4X3_SETS].into_iter().flat_map(table::blocks);
        standard.any(|(name, _)| self.sets.contains_key(name))
    }

    /// The `IfcPropertySetTemplate`s in `file`, for models of `schema`.
    ///
    /// What is untidy is repaired or left out, and listed by [`slips`](Self::slips). It fails if the
    /// file has no template, or could not be read whole.
    pub fn read(file: &Store, schema: &'static Schema) -> Result<Self> {
        read::all(file, schema)
    }

    /// What was untidy in the files that these were read from.
    pub fn slips(&self) -> &[Slip] {
        &self.slips
    }

    /// Adds `others`, each in the place of one with its name.
    pub fn extend(&mut self, others: Self) {
        self.sets.extend(others.sets);
        self.slips.extend(others.slips);
    }

    /// The set with exactly this name.
    pub fn get(&self, name: &str) -> Option<&SetTemplate> {
        self.sets.get(name).map(Entry::template)
    }

    /// The names of the sets, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.sets.keys().map(|name| &**name)
    }

    /// The sets, in the order of their names.
    pub fn iter(&self) -> impl Iterator<Item = &SetTemplate> {
        self.sets.values().map(Entry::template)
    }

    /// The sets that describe an entity, for any of its predefined types.
    pub fn for_entity(&self, schema: &'static Schema, entity: &str) -> Vec<&SetTemplate> {
        self.iter().filter(|set| set.describes(schema, entity)).collect()
    }

    /// A finding of the kind `template` for each way in which a set of `model` breaks its template,
    /// and for each name that claims to be standard and is not.
    pub fn check(&self, model: &Store) -> Vec<Finding> {
        check::run(self, model)
    }

    /// What changed from these to `later`.
    pub fn compare(&self, later: &Self) -> Vec<SetChange> {
        compare::all(self, later)
    }

    /// The text of a built-in table.
    #[doc(hidden)]
    pub fn to_table(&self) -> String {
        self.iter().map(table::print).collect()
    }

    fn insert(&mut self, set: SetTemplate) {
        self.sets.insert(set.name.clone().into(), Entry { text: "".into(), parsed: set.into() });
    }
}

/// Whether `name` has a prefix that IFC keeps for its own sets.
fn is_reserved(name: &str) -> bool {
    name.starts_with("Pset_") || name.starts_with("Qto_")
}

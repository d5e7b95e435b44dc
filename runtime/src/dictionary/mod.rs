//! A schema as tables that a program can read: its entities, attributes, types and rules.
//!
//! ```
//! let schema = &express_example::SCHEMA;
//! let pump = schema.entity(schema.find_entity("PUMP").expect("names are found in any case"));
//! for &id in pump.slots {
//!     let attribute = schema.attribute(id);
//!     println!("{}: {}", attribute.name, schema.type_text(&attribute.ty));
//! }
//! ```
//!
//! Declarations refer to one another by ids, which hold only for the schema that gave them. Read
//! these structs, and leave building them to expressc: they may gain fields in any release.

mod display;
mod encoding;
mod lookup;

use std::any::Any;

#[doc(hidden)]
pub use lookup::compare_names;

macro_rules! ids {
    ($($name:ident),*) => {$(
        /// A position in one of a [`Schema`]'s tables.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub struct $name(pub u16);
    )*};
}
ids!(EntityId, TypeId, AttributeId, ItemId, FunctionId);

/// The items that every schema's table begins with, in the order of `Logical`.
#[doc(hidden)]
pub const LOGICAL_ITEMS: [&str; 3] = ["F", "U", "T"];

/// What runs a rule or a formula: an `eval::Code`. The dictionary only carries it.
#[doc(hidden)]
pub type Handle = &'static (dyn Any + Sync);

/// The description of an EXPRESS schema. A generated crate has one, named `SCHEMA`.
pub struct Schema {
    #[doc(hidden)]
    pub name: &'static str,
    /// Other names in FILE_SCHEMA for which this schema is the nearest.
    #[doc(hidden)]
    pub aliases: &'static [&'static str],
    /// The address of a declaration's page, with `{name}` or `{lower}` for its name.
    #[doc(hidden)]
    pub link: Option<&'static str>,
    /// In the order of their names in upper case, as are types and items.
    pub entities: &'static [Entity],
    /// The defined types, enumerations and selects.
    pub types: &'static [DefinedType],
    /// The attributes of all entities.
    pub attributes: &'static [Attribute],
    /// `F`, `U` and `T`, then every other enumeration item, in upper case.
    pub items: &'static [&'static str],
    /// The RULE declarations.
    pub global_rules: &'static [GlobalRule],
    /// The functions, procedures and constants.
    pub functions: &'static [Function],
}

/// An ENTITY.
#[derive(Clone, Copy)]
pub struct Entity {
    /// As the schema spells it.
    pub name: &'static str,
    /// Whether only its subtypes may have instances.
    pub is_abstract: bool,
    #[doc(hidden)]
    pub standing: Standing,
    /// Its direct supertypes.
    pub supertypes: &'static [EntityId],
    /// Its direct subtypes.
    pub subtypes: &'static [EntityId],
    /// Every supertype in Part 21 order, then the entity itself.
    pub ancestors: &'static [EntityId],
    /// The attributes it declares or redeclares.
    pub attributes: &'static [AttributeId],
    /// For each position in a Part 21 record, the declaration that holds for this entity.
    pub slots: &'static [AttributeId],
    /// What SUPERTYPE OF and the subtype constraints say of it.
    pub constraints: &'static [Constraint],
    /// Its own UNIQUE rules.
    pub unique_rules: &'static [UniqueRule],
    /// Its own WHERE rules.
    pub rules: &'static [Rule],
}

#[doc(hidden)]
impl Entity {
    pub const PLAIN: Self = Self {
        name: "",
        is_abstract: false,
        standing: Standing::Independent,
        supertypes: &[],
        subtypes: &[],
        ancestors: &[],
        attributes: &[],
        slots: &[],
        constraints: &[],
        unique_rules: &[],
        rules: &[],
    };

    /// The position of an attribute in its record, or 0 if it has none.
    pub const fn slot_of(&self, attribute: AttributeId) -> u16 {
        let mut at = 0;
        while at < self.slots.len() {
            if self.slots[at].0 == attribute.0 {
                return at as u16;
            }
            at += 1;
        }
        0
    }
}

/// Whether the main schema lets an entity have instances (ISO 10303-11, clause 11).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[doc(hidden)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Standing {
    /// It is declared there, or taken in by USE.
    #[default]
    Independent,
    /// It is taken in by REFERENCE or implicitly, so an instance must be another's attribute.
    Dependent,
    /// It is not taken in.
    Absent,
}

/// Which subtypes an instance may combine.
#[derive(Clone, Copy)]
pub enum Constraint {
    /// An instance of this subtype.
    Entity(EntityId),
    /// At most one of these.
    OneOf(&'static [Constraint]),
    /// All of these, or none.
    And(&'static [Constraint]),
    /// Any of these.
    AndOr(&'static [Constraint]),
    /// At least one of these subtypes.
    TotalOver(&'static [EntityId]),
}

/// An explicit, derived or inverse attribute.
#[derive(Clone, Copy)]
pub struct Attribute {
    /// As the schema spells it.
    pub name: &'static str,
    /// The entity that declares it.
    pub owner: EntityId,
    /// Its declared type.
    pub ty: Type,
    /// Whether it is OPTIONAL.
    pub optional: bool,
    /// Where its value comes from.
    pub kind: AttributeKind,
    /// Its position in a record of `owner`, if it has one.
    #[doc(hidden)]
    pub slot: u16,
    /// The first declaration, if this is a redeclaration.
    pub redeclares: Option<AttributeId>,
    /// On a first declaration: derived before explicit, subtypes before their supertypes.
    #[doc(hidden)]
    pub redeclarations: &'static [AttributeId],
    /// An INVERSE or a USEDIN follows this attribute backwards.
    #[doc(hidden)]
    pub inverted: bool,
    /// Following this attribute must never lead back to the start.
    #[doc(hidden)]
    pub acyclic: bool,
}

#[doc(hidden)]
impl Attribute {
    pub const PLAIN: Self = Self {
        name: "",
        owner: EntityId(0),
        ty: Type::Generic,
        optional: false,
        kind: AttributeKind::Explicit,
        slot: 0,
        redeclares: None,
        redeclarations: &[],
        inverted: false,
        acyclic: false,
    };

    #[inline]
    pub fn is_explicit(&self) -> bool {
        matches!(self.kind, AttributeKind::Explicit)
    }
}

/// Where an attribute's value comes from.
#[derive(Clone, Copy)]
pub enum AttributeKind {
    /// It stands in the file.
    Explicit,
    /// It is computed.
    Derived(&'static Formula),
    /// The referring entity, and the first declaration of its attribute.
    Inverse(EntityId, AttributeId),
}

/// What is kept of an expression or algorithm: a hash of its meaning, and what it calls.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Body(pub u64, pub &'static [FunctionId]);

/// The expression of a derived attribute or of a bound.
#[derive(Clone, Copy)]
pub struct Formula {
    #[doc(hidden)]
    pub body: Body,
    #[doc(hidden)]
    pub compute: Option<Handle>,
}

#[doc(hidden)]
impl Formula {
    pub const PLAIN: Self = Self { body: Body(0, &[]), compute: None };
}

/// A WHERE rule.
#[derive(Clone, Copy)]
pub struct Rule {
    /// Its label. A rule without one is `WR` and a number.
    pub label: &'static str,
    #[doc(hidden)]
    pub body: Body,
    #[doc(hidden)]
    pub check: Option<Handle>,
    /// Its condition in EXPRESS. A generated crate has it only if that was asked for.
    pub text: Option<&'static str>,
}

#[doc(hidden)]
impl Rule {
    pub const PLAIN: Self = Self { label: "", body: Body(0, &[]), check: None, text: None };
}

/// A UNIQUE rule.
#[derive(Clone, Copy)]
pub struct UniqueRule {
    /// Its label.
    pub label: &'static str,
    /// The attributes whose values together must be unique.
    pub attributes: &'static [AttributeId],
}

/// A RULE, which speaks of a whole model.
#[derive(Clone, Copy)]
pub struct GlobalRule {
    /// As the schema spells it.
    pub name: &'static str,
    /// The entities after FOR. It applies only if the main schema takes them all in.
    pub populations: &'static [EntityId],
    /// Its WHERE rules.
    pub rules: &'static [Rule],
}

/// What a [`Function`] was declared as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum FunctionKind {
    /// `FUNCTION`
    Function,
    /// `PROCEDURE`
    Procedure,
    /// `CONSTANT`
    Constant,
}

/// A function, procedure or constant.
#[derive(Clone, Copy)]
pub struct Function {
    /// As the schema spells it.
    pub name: &'static str,
    /// Which of the three it is.
    pub kind: FunctionKind,
    /// The types of its parameters.
    pub parameters: &'static [Type],
    /// The type of its result. A procedure has none.
    pub result: Option<Type>,
    #[doc(hidden)]
    pub body: Body,
}

/// A TYPE.
#[derive(Clone, Copy)]
pub struct DefinedType {
    /// As the schema spells it.
    pub name: &'static str,
    /// What stands after its `=`.
    pub underlying: Underlying,
    /// The type at the root of its chain of BASED_ON.
    pub based_on: Option<TypeId>,
    /// Its own WHERE rules.
    pub rules: &'static [Rule],
}

/// What a [`DefinedType`] stands for.
#[derive(Clone, Copy)]
pub enum Underlying {
    /// Another type.
    Concrete(Type),
    /// One of these items.
    Enumeration(&'static [ItemId]),
    /// A value of one of several types.
    Select(&'static Select),
}

/// A SELECT.
#[derive(Clone, Copy)]
pub struct Select {
    /// The types that it lists.
    pub members: &'static [Type],
    /// The entities that it holds at any depth, sorted.
    pub entities: &'static [EntityId],
    /// The types other than selects that it holds at any depth, sorted.
    pub types: &'static [TypeId],
    /// A select among its members, at any depth, has WHERE rules.
    #[doc(hidden)]
    pub nested_rules: bool,
    /// A member, at any depth, is a defined type that renames a select.
    #[doc(hidden)]
    pub has_renamed: bool,
}

/// The type of an attribute, a parameter or a member.
#[derive(Clone, Copy)]
pub enum Type {
    /// `BOOLEAN`
    Boolean,
    /// `LOGICAL`
    Logical,
    /// `INTEGER`
    Integer,
    /// `REAL`
    Real,
    /// `NUMBER`
    Number,
    /// `STRING`
    String(Width),
    /// `BINARY`
    Binary(Width),
    /// An instance of this entity or of a subtype.
    Entity(EntityId),
    /// A value of this defined type.
    Defined(TypeId),
    /// An array, bag, list or set.
    Aggregate(&'static Aggregate),
    /// `GENERIC`
    Generic,
}

/// How many characters or bits a value may have.
#[derive(Clone, Copy)]
pub enum Width {
    /// Any number.
    Any,
    /// Up to this many.
    AtMost(&'static Bound),
    /// Exactly this many.
    Fixed(&'static Bound),
}

/// One end of an aggregate's size or indexes, or a width.
#[derive(Clone, Copy)]
pub enum Bound {
    /// `?`
    Open,
    /// A constant.
    Fixed(i64),
    /// It depends on the instance. The bounds in a function's signature have no code.
    Computed(&'static Formula),
}

impl Bound {
    pub(crate) fn fixed(self) -> Option<i64> {
        if let Self::Fixed(value) = self { Some(value) } else { None }
    }
}

/// The keyword of an [`Aggregate`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum AggregateKind {
    /// `ARRAY`
    Array,
    /// `BAG`
    Bag,
    /// `LIST`
    List,
    /// `SET`
    Set,
    /// An `AGGREGATE` parameter, or an initializer, which takes the kind of whatever it meets.
    General,
}

/// The type of an array, bag, list or set.
#[derive(Clone, Copy)]
pub struct Aggregate {
    /// Which of these it is.
    pub kind: AggregateKind,
    /// The least size, or an array's first index.
    pub low: Bound,
    /// The greatest size, or an array's last index.
    pub high: Bound,
    /// Whether it is `OF UNIQUE`.
    pub unique: bool,
    /// Whether it is `OF OPTIONAL`.
    pub optional: bool,
    /// The type of its members.
    pub element: Type,
}

#[doc(hidden)]
impl Aggregate {
    pub const LIST: Self = Self {
        kind: AggregateKind::List,
        low: Bound::Fixed(0),
        high: Bound::Open,
        unique: false,
        optional: false,
        element: Type::Generic,
    };
    pub const ARRAY: Self = Self { kind: AggregateKind::Array, ..Self::LIST };
    pub const BAG: Self = Self { kind: AggregateKind::Bag, ..Self::LIST };
    pub const SET: Self = Self { kind: AggregateKind::Set, ..Self::LIST };
    pub const GENERAL: Self = Self { kind: AggregateKind::General, ..Self::LIST };
}

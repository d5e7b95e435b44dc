//! Attribute values, borrowed from a store or owned.

use std::fmt;

use crate::dictionary::TypeId;
use crate::store::cell::{Cell, Raw, Run, Segment, Text};
use crate::{Instance, Logical, Store};

/// A value as a file gave it, whatever the schema asks for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Value<'m> {
    /// `$`
    Unset,
    /// `*`
    Derived,
    /// `.T.`, `.F.` or `.U.`
    Logical(Logical),
    /// An integer.
    Integer(i64),
    /// A real.
    Real(f64),
    /// A string, decoded.
    String(&'m str),
    /// The hex digits of a binary; [`Binary::from_hex`] gives its bits.
    Binary(&'m str),
    /// An enumeration item, in upper case and without its dots.
    Enumeration(&'m str),
    /// A reference to an instance.
    Instance(Instance<'m>),
    /// A reference to an id that no instance has.
    Dangling(u64),
    /// Any aggregate.
    List(List<'m>),
    /// A value that names its type, as one in a select does.
    Typed(Typed<'m>),
    /// A token that is no Part 21 value, such as `-1.#IND`.
    Malformed(&'m str),
}

/// The members of an aggregate.
#[derive(Clone, Copy)]
pub struct List<'m> {
    pub(crate) store: &'m Store,
    pub(crate) segment: &'m Segment,
    pub(crate) run: Run,
}

/// `TYPE(value)`
#[derive(Clone, Copy)]
pub struct Typed<'m> {
    store: &'m Store,
    segment: &'m Segment,
    cell: Cell,
}

impl<'m> Value<'m> {
    #[inline]
    pub(crate) fn new(store: &'m Store, segment: &'m Segment, cell: Cell) -> Self {
        match segment.decode(cell) {
            Raw::Unset => Self::Unset,
            Raw::Star => Self::Derived,
            Raw::Integer(integer) => Self::Integer(integer),
            Raw::Real(real) => Self::Real(real),
            Raw::Reference(id) => store.instance(id).map_or(Self::Dangling(id), Self::Instance),
            Raw::Computed(index) => Self::Instance(Instance { store, index }),
            Raw::Item(item) => Logical::from_item(item)
                .map_or_else(|| Self::Enumeration(store.schema.item(item)), Self::Logical),
            Raw::Text(Text::String, text) => Self::String(text),
            Raw::Text(Text::Binary, hex) => Self::Binary(hex),
            Raw::Text(Text::UnknownItem, name) => Self::Enumeration(name),
            Raw::Text(Text::Verbatim, token) => Self::Malformed(token),
            Raw::List(run) => Self::List(List { store, segment, run }),
            Raw::Typed(..) | Raw::UnknownTyped(..) => Self::Typed(Typed { store, segment, cell }),
        }
    }

    /// A copy that outlives the store. A malformed token becomes a string.
    pub fn to_owned_value(self) -> OwnedValue {
        match self {
            Self::Unset => OwnedValue::Unset,
            Self::Derived => OwnedValue::Derived,
            Self::Logical(logical) => OwnedValue::Logical(logical),
            Self::Integer(integer) => OwnedValue::Integer(integer),
            Self::Real(real) => OwnedValue::Real(real),
            Self::String(text) | Self::Malformed(text) => text.into(),
            Self::Binary(hex) => {
                Binary::from_hex(hex).map_or_else(|| hex.into(), OwnedValue::Binary)
            }
            Self::Enumeration(name) => OwnedValue::Enumeration(name.to_owned()),
            Self::Instance(instance) => OwnedValue::Reference(instance.reference()),
            Self::Dangling(id) => OwnedValue::Reference(id),
            Self::List(list) => OwnedValue::List(list.iter().map(Self::to_owned_value).collect()),
            Self::Typed(typed) => {
                OwnedValue::Typed(typed.name().to_owned(), Box::new(typed.value().to_owned_value()))
            }
        }
    }
}

/// A short form for messages: long strings and lists are cut.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 4;
        let cut = |text: &str| match text.char_indices().nth(60) {
            Some((end, _)) => format!("{}…", text[..end].replace(char::is_control, " ")),
            None => text.replace(char::is_control, " "),
        };
        match self {
            Self::Unset => f.write_str("unset"),
            Self::Derived => f.write_str("*"),
            Self::Logical(logical) => write!(f, "{logical}"),
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Real(real) => write!(f, "{real:?}"),
            Self::String(text) => write!(f, "'{}'", cut(text)),
            Self::Binary(hex) => write!(f, "\"{}\"", cut(hex)),
            Self::Enumeration(text) | Self::Malformed(text) => f.write_str(&cut(text)),
            Self::Instance(instance) => write!(f, "{instance:?}"),
            Self::Dangling(id) => write!(f, "#{id}"),
            Self::Typed(typed) => write!(f, "{}({})", typed.name(), typed.value()),
            Self::List(list) if list.is_empty() => f.write_str("empty"),
            Self::List(list) => {
                let mut shown: Vec<String> =
                    list.iter().take(SHOWN).map(|item| item.to_string()).collect();
                shown.extend(
                    (list.len() > SHOWN).then(|| format!("and {} more", list.len() - SHOWN)),
                );
                write!(f, "({})", shown.join(", "))
            }
        }
    }
}

impl<'m> List<'m> {
    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        self.run.len as usize
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        self.run.len == 0
    }

    /// The member at `index`, counted from 0.
    pub fn get(&self, index: usize) -> Option<Value<'m>> {
        self.cells().get(index).map(|&cell| Value::new(self.store, self.segment, cell))
    }

    /// The members, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Value<'m>> + use<'m> {
        let Self { store, segment, .. } = *self;
        self.cells().iter().map(move |&cell| Value::new(store, segment, cell))
    }

    #[inline]
    pub(crate) fn cells(&self) -> &'m [Cell] {
        self.segment.slice(self.run)
    }
}

impl fmt::Debug for List<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl<'m> Typed<'m> {
    fn parts(&self) -> (&'m str, Cell) {
        match self.segment.decode(self.cell) {
            Raw::Typed(ty, inner) => (self.store.schema.defined(ty).name, inner),
            Raw::UnknownTyped(name, inner) => (name, inner),
            _ => unreachable!("only a typed cell is wrapped"),
        }
    }

    /// The type's name: as the schema spells it, or in upper case if the schema lacks it.
    pub fn name(&self) -> &'m str {
        self.parts().0
    }

    /// The value in the brackets.
    pub fn value(&self) -> Value<'m> {
        Value::new(self.store, self.segment, self.parts().1)
    }

    pub(crate) fn known_type(&self) -> Option<(&'m Store, TypeId)> {
        if let Raw::Typed(ty, _) = self.segment.decode(self.cell) {
            Some((self.store, ty))
        } else {
            None
        }
    }
}

impl fmt::Debug for Typed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.name()).field(&self.value()).finish()
    }
}

/// A value to put into a [`Store`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum OwnedValue {
    /// `$`
    Unset,
    /// `*`
    Derived,
    /// `.T.`, `.F.` or `.U.`
    Logical(Logical),
    /// An integer.
    Integer(i64),
    /// A finite real.
    Real(f64),
    /// A string.
    String(String),
    /// A binary.
    Binary(Binary),
    /// An enumeration item, without its dots.
    Enumeration(String),
    /// `#id`
    Reference(u64),
    /// Any aggregate.
    List(Vec<OwnedValue>),
    /// `TYPE(value)`
    Typed(String, Box<OwnedValue>),
    /// A token that is no Part 21 value, to be kept as written.
    #[doc(hidden)]
    Malformed(String),
}

impl From<&str> for OwnedValue {
    fn from(text: &str) -> Self {
        Self::String(text.to_owned())
    }
}

impl From<String> for OwnedValue {
    fn from(text: String) -> Self {
        Self::String(text)
    }
}

impl From<i64> for OwnedValue {
    fn from(integer: i64) -> Self {
        Self::Integer(integer)
    }
}

impl From<f64> for OwnedValue {
    fn from(real: f64) -> Self {
        Self::Real(real)
    }
}

impl<T: Into<OwnedValue>> From<Vec<T>> for OwnedValue {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

/// EXPRESS's NUMBER, which remembers whether it was written as an integer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// Written without a decimal point.
    Integer(i64),
    /// Written with one.
    Real(f64),
}

impl Number {
    /// The nearest `f64`.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) => real,
        }
    }
}

/// EXPRESS's BINARY: any number of bits, the most significant first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Binary(pub Vec<bool>);

impl Binary {
    /// Decodes Part 21's form: a digit that counts the leading bits to drop, then hex digits.
    pub fn from_hex(hex: &str) -> Option<Self> {
        let length = Self::bit_count(hex)?;
        let nibbles = hex.chars().skip(1).filter_map(|digit| digit.to_digit(16));
        let bits = nibbles.flat_map(|nibble| [8, 4, 2, 1].map(|bit| nibble & bit != 0));
        Some(Self(bits.skip((hex.len() - 1) * 4 - length).collect()))
    }

    /// `None` if `hex` is malformed.
    pub(crate) fn bit_count(hex: &str) -> Option<usize> {
        let (unused @ b'0'..=b'3', digits) = hex.as_bytes().split_first()? else { return None };
        (digits.len() * 4)
            .checked_sub(usize::from(unused - b'0'))
            .filter(|_| digits.iter().all(u8::is_ascii_hexdigit))
    }

    /// Part 21's form, without the quotes.
    pub fn to_hex(&self) -> String {
        let unused = self.0.len().next_multiple_of(4) - self.0.len();
        let nibble = |bits: &[bool]| bits.iter().fold(0, |sum, &bit| sum << 1 | usize::from(bit));
        let nibbles = self.0.rchunks(4).rev().map(nibble);
        std::iter::once(unused)
            .chain(nibbles)
            .map(|nibble| char::from(b"0123456789ABCDEF"[nibble]))
            .collect()
    }
}

//! The dynamic value, and the ways into and out of it.

use std::fmt;
use std::rc::Rc;

use super::attribute::Built;
use super::collection::Collection;
use super::{Int, Logical, Real};
use crate::dictionary::{Aggregate, ItemId, Type, TypeId};
use crate::store::cell::{Cell, Raw, Segment, Text};
use crate::{Binary, Instance, List, Store};

/// Any EXPRESS value, or `?`. Cloning is cheap.
///
/// A view, an [`Instance`], a `&str`, a number or a `Vec<Val>` converts into one.
#[derive(Clone, Default)]
pub struct Val<'m> {
    pub(crate) data: Data<'m>,
    /// The most specific defined type it is known to be of.
    pub(crate) tag: Option<TypeId>,
    /// It stood in a select, where its type is part of its identity.
    pub(crate) is_selected: bool,
}

#[derive(Clone, Default)]
pub(crate) enum Data<'m> {
    #[default]
    Unset,
    /// It exists, but nothing can be known of it: a dangling reference, an unknown item.
    Damaged,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    Item(ItemId),
    Str(&'m str),
    Instance(Instance<'m>),
    Stored(List<'m>, &'static Aggregate),
    /// The value of an inverse attribute or of USEDIN, straight from the index.
    Referrers(&'m Store, &'m [u32], &'static Aggregate),
    String(Rc<str>),
    /// A result of TYPEOF or ROLESOF, which compares without regard to case or schema prefix.
    TypeName(Rc<str>),
    Binary(Rc<[bool]>),
    Built(Rc<Built<'m>>),
    Collection(Rc<Collection<'m>>),
}

impl<'m> Val<'m> {
    /// `?`
    pub const UNSET: Self = Self { data: Data::Unset, tag: None, is_selected: false };

    pub(super) const DAMAGED: Self = Self { data: Data::Damaged, tag: None, is_selected: false };

    /// Whether it is anything but `?`.
    #[inline]
    pub fn exists(&self) -> bool {
        !matches!(self.data, Data::Unset)
    }

    /// The integer, if it is a whole number.
    #[inline]
    pub fn int(&self) -> Int {
        match self.data {
            Data::Integer(integer) => integer.into(),
            Data::Real(real) => Real::from(real).whole(),
            _ => Int::UNSET,
        }
    }

    /// The real, if it is a number.
    #[inline]
    pub fn real(&self) -> Real {
        match self.data {
            Data::Real(real) => Real(Some(real)),
            Data::Integer(integer) => Real(Some(integer as f64)),
            _ => Real::UNSET,
        }
    }

    /// The logical, if it is one.
    #[inline]
    pub fn as_logical(&self) -> Option<Logical> {
        if let Data::Logical(logical) = self.data { Some(logical) } else { None }
    }

    /// The text, if it is a string.
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        match &self.data {
            Data::Str(text) => Some(text),
            Data::String(text) | Data::TypeName(text) => Some(text),
            _ => None,
        }
    }

    /// The instance, if it is one of the model's own.
    pub fn as_instance(&self) -> Option<Instance<'m>> {
        if let Data::Instance(instance) = self.data { Some(instance) } else { None }
    }

    #[inline]
    pub(crate) fn of(data: Data<'m>) -> Self {
        Self { data, tag: None, is_selected: false }
    }

    /// Nothing can be said of it.
    #[inline]
    pub(crate) fn is_indeterminate(&self) -> bool {
        matches!(self.data, Data::Unset | Data::Damaged)
    }

    /// A stored value, where the schema declares `ty`.
    #[inline]
    pub(crate) fn load(store: &'m Store, segment: &'m Segment, cell: Cell, ty: &Type) -> Self {
        let schema = store.schema;
        let data = match segment.decode(cell) {
            Raw::Unset | Raw::Star => return Self::UNSET,
            Raw::Reference(id) => {
                return Self::of(store.instance(id).map_or(Data::Damaged, Data::Instance));
            }
            Raw::Computed(index) => return Instance { store, index }.into(),
            Raw::Typed(tag, inner) => return Self::load_typed(store, segment, inner, tag),
            Raw::Integer(integer) => Data::Integer(integer),
            Raw::Real(real) => Data::Real(real),
            Raw::Item(item) => Logical::from_item(item)
                .filter(|_| !schema.is_enumeration(ty))
                .map_or(Data::Item(item), Data::Logical),
            Raw::Text(Text::String, text) => Data::Str(text),
            Raw::Text(Text::Binary, hex) => {
                Binary::from_hex(hex).map_or(Data::Damaged, |bits| Data::Binary(bits.0.into()))
            }
            Raw::Text(..) | Raw::UnknownTyped(..) => return Self::of(Data::Damaged),
            Raw::List(run) => Data::Stored(
                List { store, segment, run },
                schema.as_aggregate(ty).unwrap_or(&Aggregate::GENERAL),
            ),
        };
        Self {
            data,
            tag: if let Type::Defined(tag) = ty { Some(*tag) } else { None },
            is_selected: false,
        }
    }

    #[inline(never)]
    fn load_typed(store: &'m Store, segment: &'m Segment, cell: Cell, tag: TypeId) -> Self {
        Self { is_selected: true, ..Self::load(store, segment, cell, &Type::Defined(tag)) }
    }
}

#[doc(hidden)]
impl<'m> Val<'m> {
    /// `?` and anything but a logical count as UNKNOWN.
    #[inline]
    pub fn logical(&self) -> Logical {
        self.as_logical().into()
    }

    #[inline]
    pub fn as_item(&self) -> Option<ItemId> {
        if let Data::Item(item) = self.data { Some(item) } else { None }
    }

    pub fn item(tag: TypeId, item: ItemId) -> Self {
        Self { data: Data::Item(item), tag: Some(tag), is_selected: false }
    }

    /// An item of whichever enumeration it is compared with.
    pub fn any_item(item: ItemId) -> Self {
        Self::of(Data::Item(item))
    }

    pub fn binary(bits: &str) -> Self {
        Self::of(Data::Binary(bits.bytes().map(|bit| bit == b'1').collect()))
    }

    /// Marks it as a value of the defined type `tag`, unless it has a type already.
    #[inline]
    pub fn tagged(mut self, tag: TypeId) -> Self {
        if self.exists() {
            self.tag.get_or_insert(tag);
        }
        self
    }

    /// `NVL`
    #[inline]
    pub fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        if self.exists() { self } else { other() }
    }
}

macro_rules! conversions {
    ($($value:ident: $from:ty => $data:expr,)*) => {$(
        impl<'m> From<$from> for Val<'m> {
            #[inline]
            fn from($value: $from) -> Self {
                Self::of($data)
            }
        }
    )*};
}
conversions! {
    instance: Instance<'m> => Data::Instance(instance),
    text: &'m str => Data::Str(text),
    text: String => Data::String(text.into()),
    integer: i64 => Data::Integer(integer),
    integer: Int => integer.0.map_or(Data::Unset, Data::Integer),
    real: f64 => Real::from(real).0.map_or(Data::Unset, Data::Real),
    real: Real => real.0.map_or(Data::Unset, Data::Real),
    value: bool => Data::Logical(value.into()),
    logical: Logical => Data::Logical(logical),
    logical: Option<Logical> => logical.map_or(Data::Unset, Data::Logical),
    members: Vec<Val<'m>> => Data::Collection(Rc::new(Collection::new(crate::dictionary::AggregateKind::General, members))),
}

impl fmt::Debug for Val<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.data {
            Data::Unset | Data::Damaged => f.write_str("?"),
            Data::Logical(logical) => write!(f, "{logical}"),
            Data::Integer(integer) => write!(f, "{integer}"),
            Data::Real(real) => write!(f, "{real:?}"),
            Data::Item(item) => write!(f, "item {}", item.0),
            Data::Str(_) | Data::String(_) | Data::TypeName(_) => {
                write!(f, "{:?}", self.as_str().unwrap_or_default())
            }
            Data::Binary(bits) => write!(
                f,
                "%{}",
                bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect::<String>()
            ),
            Data::Instance(instance) => write!(f, "{instance:?}"),
            Data::Built(_) => f.write_str("a constructed entity"),
            Data::Stored(..) | Data::Referrers(..) | Data::Collection(_) => {
                f.debug_list().entries(self.members().into_iter().flatten()).finish()
            }
        }
    }
}

//! The parts of generated sets that are the same for all of them.
//!
//! Every function here is `#[inline]`, so a program pays to compile only the sets that it uses.

/// Makes the struct `$name` a set that applies to each `$holder` and its subtypes.
#[doc(hidden)]
#[macro_export]
macro_rules! set {
    ($name:ident, $text:literal, holders [$($holder:ty),* $(,)?], $fields:tt) => {
        $crate::fields!($name, $text, $fields);

        $(impl<E: $crate::support::runtime::Is<$holder>> $crate::AppliesTo<E, $holder> for $name {})*
    };
}

/// Makes the struct `$name` the value of a complex property.
#[doc(hidden)]
#[macro_export]
macro_rules! complex {
    ($name:ident, $text:literal, $fields:tt) => {
        $crate::fields!($name, $text, $fields);

        impl $crate::support::Field for $name {
            #[inline]
            fn load(
                &mut self,
                spec: &$crate::support::Spec,
                property: $crate::support::runtime::Instance<'_>,
                value: &$crate::PropertyValue<'_>,
            ) -> $crate::support::runtime::Result<()> {
                let specs = <Self as $crate::TypedSet>::SPECS;
                let fields = $crate::TypedSet::fields_mut(self);
                $crate::support::load_parts(spec, property, value, specs, fields)
            }

            #[inline]
            fn store(&self, spec: &$crate::support::Spec) -> Option<$crate::NewValue> {
                let specs = <Self as $crate::TypedSet>::SPECS;
                $crate::support::store_parts(spec, specs, $crate::TypedSet::fields(self))
            }
        }
    };
}

/// Each field is `field: "Name" Kind ["IfcType"]`.
#[doc(hidden)]
#[macro_export]
macro_rules! fields {
    ($name:ident, $text:literal, {
        $($field:ident: $property:literal $kind:ident $(($quantity:ident))? [$($type:literal),*]),* $(,)?
    }) => {
        impl $crate::TypedSet for $name {
            const NAME: &'static str = $text;
            const SPECS: &'static [$crate::support::Spec] = &[$($crate::support::Spec {
                name: $property,
                kind: $crate::PropertyKind::$kind $(($crate::QuantityKind::$quantity))?,
                types: &[$($type),*],
            }),*];

            #[inline]
            fn fields(&self) -> Vec<&dyn $crate::support::Field> {
                Vec::from([$(&self.$field as &dyn $crate::support::Field),*])
            }

            #[inline]
            fn fields_mut(&mut self) -> Vec<&mut dyn $crate::support::Field> {
                Vec::from([$(&mut self.$field as &mut dyn $crate::support::Field),*])
            }
        }

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                let specs = <Self as $crate::TypedSet>::SPECS;
                $crate::support::debug(f, stringify!($name), specs, $crate::TypedSet::fields(self))
            }
        }

        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                let specs = <Self as $crate::TypedSet>::SPECS;
                $crate::support::values(specs, $crate::TypedSet::fields(self))
                    == $crate::support::values(specs, $crate::TypedSet::fields(other))
            }
        }
    };
}

/// Makes the enum `$name` an enumeration of texts.
#[doc(hidden)]
#[macro_export]
macro_rules! items {
    ($name:ident, { $($item:ident: $text:literal),* $(,)? }) => {
        impl $name {
            /// Each item with its text, in the template's order.
            pub const ITEMS: &'static [(Self, &'static str)] = &[$((Self::$item, $text)),*];

            /// The item's text in a model.
            #[inline]
            pub fn as_str(self) -> &'static str {
                Self::ITEMS[self as usize].1
            }
        }

        impl $crate::support::runtime::support::FromValue<'_> for $name {
            #[inline]
            fn from_value(value: $crate::support::runtime::Value<'_>) -> Option<Self> {
                $crate::support::find_item(Self::ITEMS, value)
            }
        }

        impl $crate::support::runtime::support::ToValue for $name {
            #[inline]
            fn to_value(&self) -> $crate::support::runtime::OwnedValue {
                self.as_str().into()
            }
        }

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.as_str())
            }
        }
    };
}

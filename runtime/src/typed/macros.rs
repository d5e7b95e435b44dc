//! The parts of generated types that are the same for all of them.
//!
//! Every function here is `#[inline]`, so a crate pays to compile only the ones that are used.

/// Makes `$name` the view of `$data`. Its one field is `$parent`: its first supertype's view, or `Instance`.
#[doc(hidden)]
#[macro_export]
macro_rules! view {
    ($name:ident, $parent:ident, $data:ty) => {
        impl ::core::clone::Clone for $name<'_> {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }

        impl ::core::marker::Copy for $name<'_> {}

        impl<'m> ::core::ops::Deref for $name<'m> {
            type Target = $parent<'m>;

            #[inline]
            fn deref(&self) -> &$parent<'m> {
                &self.0
            }
        }

        impl ::core::fmt::Debug for $name<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&self.0, f)
            }
        }

        impl ::core::cmp::PartialEq for $name<'_> {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.0 == other.0
            }
        }

        impl<'m> $crate::View<'m> for $name<'m> {
            type Data = $data;

            #[inline]
            fn wrap(instance: $crate::Instance<'m>) -> Self {
                Self($crate::view!(@wrap $parent, instance))
            }

            #[inline]
            fn as_instance(self) -> $crate::Instance<'m> {
                $crate::view!(@unwrap $parent, self.0)
            }
        }
    };
    (@wrap Instance, $instance:expr) => { $instance };
    (@wrap $parent:ident, $instance:expr) => { <$parent as $crate::View>::wrap($instance) };
    (@unwrap Instance, $inner:expr) => { $inner };
    (@unwrap $parent:ident, $inner:expr) => { <$parent as $crate::View>::as_instance($inner) };
}

/// Makes `$name`, with these fields in Part 21 order, the owned struct of the entity `$id`.
#[doc(hidden)]
#[macro_export]
macro_rules! entity {
    ($name:ident, $id:expr, [$($field:ident),*]) => {
        impl $crate::Entity for $name {
            type Schema = root::ThisSchema;
            type View<'m> = root::$name<'m>;
            const ID: $crate::dictionary::EntityId = $id;

            #[inline]
            fn to_values(&self) -> ::std::vec::Vec<$crate::OwnedValue> {
                $crate::support::values(&[$(&self.$field),*])
            }

            #[inline]
            #[allow(irrefutable_let_patterns, unused_variables)]
            fn from_row(row: &mut $crate::support::Row<'_>) -> ::core::option::Option<Self> {
                $(let $field = row.field();)*
                let ($(Some($field),)*) = ($($field,)*) else { return None };
                Some(Self { $($field),* })
            }
        }

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::support::debug_data(self, f)
            }
        }

        impl ::core::cmp::PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::Entity::to_values(self) == $crate::Entity::to_values(other)
            }
        }
    };
}

/// Conversions for a type that implements `Enumeration`.
#[doc(hidden)]
#[macro_export]
macro_rules! enumeration {
    ($name:ident) => {
        impl $crate::support::FromValue<'_> for $name {
            #[inline]
            fn from_value(value: $crate::Value<'_>) -> ::core::option::Option<Self> {
                $crate::support::item_from_value(value)
            }
        }

        impl $crate::support::ToValue for $name {
            #[inline]
            fn to_value(&self) -> $crate::OwnedValue {
                $crate::OwnedValue::Enumeration($crate::Enumeration::name(*self).to_owned())
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad($crate::Enumeration::name(*self))
            }
        }
    };
}

/// Conversions for the newtype of a defined type: `owned`, `text` (an owned string) or `borrowed`.
#[doc(hidden)]
#[macro_export]
macro_rules! newtype {
    (borrowed, $name:ident) => {
        impl<'m> $crate::support::FromValue<'m> for $name<'m> {
            #[inline]
            fn from_value(value: $crate::Value<'m>) -> ::core::option::Option<Self> {
                $crate::support::FromValue::from_value(value).map(Self)
            }
        }
    };
    (owned, $name:ident) => {
        impl $crate::support::FromValue<'_> for $name {
            #[inline]
            fn from_value(value: $crate::Value<'_>) -> ::core::option::Option<Self> {
                $crate::support::FromValue::from_value(value).map(Self)
            }
        }

        impl $crate::support::ToValue for $name {
            #[inline]
            fn to_value(&self) -> $crate::OwnedValue {
                $crate::support::ToValue::to_value(&self.0)
            }
        }
    };
    (text, $name:ident) => {
        $crate::newtype!(owned, $name);

        impl ::core::convert::From<&str> for $name {
            #[inline]
            fn from(text: &str) -> Self {
                Self(text.to_owned())
            }
        }

        impl ::core::convert::From<::std::string::String> for $name {
            #[inline]
            fn from(text: ::std::string::String) -> Self {
                Self(text)
            }
        }

        impl ::core::ops::Deref for $name {
            type Target = str;

            #[inline]
            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(&self.0)
            }
        }
    };
}

/// Lets `Ref::select` put `$member` and its subtypes into `$select`.
#[doc(hidden)]
#[macro_export]
macro_rules! selects {
    ($select:ident, $member:ident) => {
        impl<__E: $crate::Is<$member>> $crate::Selects<__E, $member> for $select {
            #[inline]
            fn select(reference: $crate::Ref<__E>) -> Self {
                Self::$member(reference.upcast())
            }
        }
    };
}

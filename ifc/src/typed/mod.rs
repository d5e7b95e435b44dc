//! Property and quantity sets as Rust types, which `express_ifc::generate` writes.

pub(crate) mod field;
mod macros;

use express_runtime::{Entity, Generated, Model, Ref, Result, Store, View};

use crate::property::write::{self, Change};
use crate::units::library_of;
use crate::{Element, Units};
use field::{Field, Spec};

/// The struct of one property or quantity set.
pub trait TypedSet: Default {
    /// Such as `Pset_PumpTypeCommon`.
    const NAME: &'static str;
    /// What the template says of each field.
    #[doc(hidden)]
    const SPECS: &'static [Spec];
    #[doc(hidden)]
    fn fields(&self) -> Vec<&dyn Field>;
    #[doc(hidden)]
    fn fields_mut(&mut self) -> Vec<&mut dyn Field>;
}

/// The set may be had by an `E`, because that is a `Holder`. The compiler works out `Holder`.
#[diagnostic::on_unimplemented(message = "the set `{Self}` does not apply to `{E}`")]
pub trait AppliesTo<E, Holder>: TypedSet {}

/// The value of a bounded property. With nothing given, the property is absent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounded<T> {
    /// The least value.
    pub lower: Option<T>,
    /// The greatest value.
    pub upper: Option<T>,
    /// The value that is aimed at.
    pub set_point: Option<T>,
}

impl<T> Bounded<T> {
    /// From `lower` to `upper`, with no set point.
    pub fn between(lower: T, upper: T) -> Self {
        Self { lower: Some(lower), upper: Some(upper), set_point: None }
    }
}

impl<T> Default for Bounded<T> {
    fn default() -> Self {
        Self { lower: None, upper: None, set_point: None }
    }
}

/// The value of a table property. With no row, the property is absent.
#[derive(Clone, Debug, PartialEq)]
pub struct Table<Defining, Defined> {
    /// Each defining value with its defined value.
    pub rows: Vec<(Defining, Defined)>,
}

impl<Defining, Defined> Default for Table<Defining, Defined> {
    fn default() -> Self {
        Self { rows: Vec::new() }
    }
}

/// Reads typed sets from typed views.
pub trait ReadSet<'m, Holder>: View<'m> {
    /// The set `S`, its own values over its type's, in the project's units.
    ///
    /// `None` if neither has the set. An error names a property that is not as its template says.
    /// Properties that the template lacks are left out.
    fn set<S: AppliesTo<Self::Data, Holder>>(self) -> Result<Option<S>> {
        let Some(found) = self.as_instance().property_set(S::NAME)? else { return Ok(None) };
        let mut set = S::default();
        field::load_set(&found, S::SPECS, set.fields_mut())?;
        Ok(Some(set))
    }
}

impl<'m, V: View<'m>, Holder> ReadSet<'m, Holder> for V {}

/// Writes typed sets to a typed model.
pub trait AttachSet<Schema> {
    /// Makes the fields of `set` the owner's own values, and removes those that are left empty.
    ///
    /// Properties that the template lacks stay, and others that shared the set keep their values.
    fn attach<E, S, Holder>(&mut self, owner: Ref<E>, set: &S) -> Result<()>
    where
        E: Entity<Schema = Schema>,
        S: AppliesTo<E, Holder>;
}

impl<Schema: Generated> AttachSet<Schema> for Model<Schema> {
    fn attach<E, S, Holder>(&mut self, owner: Ref<E>, set: &S) -> Result<()>
    where
        E: Entity<Schema = Schema>,
        S: AppliesTo<E, Holder>,
    {
        let mut changes: Vec<Change<'_>> = field::values(S::SPECS, set.fields());
        // A bare number would be read in the library's units.
        if Store::instance(self, owner.id()).and_then(library_of).is_some() {
            let units = Units::of(self)?;
            for (_, value) in &mut changes {
                *value = value.take().map(|value| value.in_units(&units));
            }
        }
        write::change(self, owner.id(), S::NAME, &changes)
    }
}

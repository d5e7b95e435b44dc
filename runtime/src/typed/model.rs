//! A store with a generated crate's types.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::path::Path;

use super::convert::{fields, record};
use super::row::Row;
use super::{Entity, Generated, Instantiable, Ref, View, encoding};
use crate::dictionary::{AttributeId, EntityId};
use crate::store::Origin;
use crate::store::shape::ShapeId;
use crate::{Copies, Error, ErrorKind, Instance, OwnedValue, Reader, Result, Store};

/// A model of the schema `S`. It dereferences to its [`Store`], which saves, validates and removes.
///
/// ```
/// use express_example::{Company, Model, data, new};
///
/// let mut model = Model::new();
/// let acme = model.add(new!(data::Company("Acme")))?;
/// model.edit(acme, |company| company.name = "Acme Ltd".into())?;
/// for company in model.instances::<Company>() {
///     assert_eq!(company.name()?, "Acme Ltd");
/// }
/// assert_eq!(model.validate(), []);
/// # Ok::<(), express_runtime::Error>(())
/// ```
pub struct Model<S> {
    store: Store,
    schema: PhantomData<fn() -> S>,
}

impl<S: Generated> Model<S> {
    /// An empty model with a valid header.
    pub fn new() -> Self {
        Self { store: Store::new(S::schema()), schema: PhantomData }
    }

    /// Reads a file. A damaged one is read as far as it can be; one for another schema is refused.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::checked(Reader::new(S::schema()).open(&path)?)
            .map_err(|error| error.in_file(path.as_ref()))
    }

    /// As [`open`](Self::open), from a file's content.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::checked(Reader::new(S::schema()).read(bytes)?)
    }

    /// Takes what a [`Reader`] of this schema has read, whatever schema its header names.
    pub fn from_store(store: Store) -> Result<Self> {
        match std::ptr::eq(store.schema, S::schema()) {
            true => Ok(Self { store, schema: PhantomData }),
            false => Err(Error::new(
                ErrorKind::WrongSchema,
                format!("the store was read by {}, not {}", store.schema.name, S::schema().name),
            )),
        }
    }

    fn checked(store: Store) -> Result<Self> {
        let (named, own) = (store.file_schemas(), S::schema());
        if !named.is_empty() && !named.iter().any(|name| own.reads(name)) {
            let message = format!(
                "the file is for {}, not {}; `Reader` and `Model::from_store` read it regardless",
                named.join(", "),
                own.name
            );
            return Err(Error::new(ErrorKind::WrongSchema, message));
        }
        Self::from_store(store)
    }

    /// The instances of an entity and of its subtypes, in file order.
    pub fn instances<'m, V: View<'m, Data: Entity<Schema = S>>>(
        &'m self,
    ) -> impl Iterator<Item = V> {
        self.own_store().population(V::Data::ID).map(V::wrap)
    }

    /// The instance that `reference` points to, if it exists and is an `E`.
    pub fn get<E: Entity<Schema = S>>(&self, reference: Ref<E>) -> Option<E::View<'_>> {
        self.store.instance(reference.id())?.downcast()
    }

    /// Adds an instance, with the next free id. It fails on a real that is not finite.
    pub fn add<E: Instantiable<Schema = S>>(&mut self, data: E) -> Result<Ref<E>> {
        let reference = Ref::from_id(self.store.next_id()?);
        self.add_at(reference, data)?;
        Ok(reference)
    }

    /// A reference to an instance that [`add_at`](Self::add_at) adds later, so that instances can
    /// refer to each other. Until then, references to it dangle.
    pub fn reserve<E: Instantiable<Schema = S>>(&mut self) -> Result<Ref<E>> {
        self.store.reserve_id().map(Ref::from_id)
    }

    /// Adds the instance that [`reserve`](Self::reserve) gave `reference` for.
    pub fn add_at<E: Instantiable<Schema = S>>(
        &mut self,
        reference: Ref<E>,
        data: E,
    ) -> Result<()> {
        let values = record(self.own_store().schema, E::ID, data.to_values());
        self.store.push_record(Origin { id: reference.id(), line: 0 }, ShapeId(E::ID.0), &values)
    }

    /// Copies an instance and all that it refers to, but for what `copies` has already.
    /// Nothing refers to the copy, and its UNIQUE attributes are those of the original.
    pub fn copy<E: Entity<Schema = S>>(
        &mut self,
        reference: Ref<E>,
        copies: &mut Copies,
    ) -> Result<Ref<E>> {
        self.expect(reference.id(), E::ID)?;
        self.store.copy_instance(reference.id(), copies).map(Ref::from_id)
    }

    /// As [`copy`](Self::copy), for an instance of another model.
    pub fn copy_from<'other, V: View<'other, Data: Entity<Schema = S>>>(
        &mut self,
        source: V,
        copies: &mut Copies,
    ) -> Result<Ref<V::Data>> {
        self.store.copy_instance_from(source.as_instance(), copies).map(Ref::from_id)
    }

    /// Makes an instance also one of `E`: a complex instance, unless `E` is simply a subtype.
    /// The attributes that it has already keep their values.
    pub fn extend<E: Entity<Schema = S>, Old: Entity<Schema = S>>(
        &mut self,
        reference: Ref<Old>,
        data: E,
    ) -> Result<Ref<E>> {
        let index = self.expect(reference.id(), Old::ID)?.index;
        self.store.extend(index, E::ID, &record(S::schema(), E::ID, data.to_values()))?;
        Ok(Ref::from_id(reference.id()))
    }

    /// A copy of the attributes that the instance has as an `E`.
    pub fn data<E: Entity<Schema = S>>(&self, reference: Ref<E>) -> Result<E> {
        Row::read(self.expect(reference.id(), E::ID)?, E::ID, E::from_row)
    }

    /// Changes the attributes that the instance has as an `E`. One of a subtype keeps its entity.
    ///
    /// This fails if one of them is damaged; [`Store::set`] repairs it.
    pub fn edit<E: Entity<Schema = S>>(
        &mut self,
        reference: Ref<E>,
        change: impl FnOnce(&mut E),
    ) -> Result<()> {
        let mut data = self.data(reference)?;
        let before = data.to_values();
        change(&mut data);
        let index = self.expect(reference.id(), E::ID)?.index;
        let changes = changes(fields(S::schema(), E::ID), before, data.to_values());
        let encode = |(field, value)| (field, encoding::in_attribute(S::schema(), field, value));
        self.store.assign(index, &changes.into_iter().map(encode).collect::<Vec<_>>())
    }

    /// Entity ids mean something only by their own schema, and `DerefMut` lets the store be replaced.
    fn own_store(&self) -> &Store {
        assert!(
            std::ptr::eq(self.store.schema, S::schema()),
            "the model's store was replaced by one of another schema"
        );
        &self.store
    }

    fn expect(&self, id: u64, entity: EntityId) -> Result<Instance<'_>> {
        match self.own_store().existing(id)? {
            instance if instance.is(entity) => Ok(instance),
            instance => Err(Error::new(
                ErrorKind::BadValue,
                format!("{instance:?} is not an instance of {}", S::schema().entity(entity).name),
            )),
        }
    }
}

fn changes(
    fields: impl Iterator<Item = AttributeId>,
    before: Vec<OwnedValue>,
    after: Vec<OwnedValue>,
) -> Vec<(AttributeId, OwnedValue)> {
    /// Equality that tells `0.0` from `-0.0`.
    fn same(a: &OwnedValue, b: &OwnedValue) -> bool {
        match (a, b) {
            (OwnedValue::Real(a), OwnedValue::Real(b)) => a.to_bits() == b.to_bits(),
            (OwnedValue::List(a), OwnedValue::List(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
            }
            (OwnedValue::Typed(a, inner_a), OwnedValue::Typed(b, inner_b)) => {
                a == b && same(inner_a, inner_b)
            }
            _ => a == b,
        }
    }
    let changes = fields.zip(after).zip(before);
    changes.filter(|((_, new), old)| !same(new, old)).map(|(change, _)| change).collect()
}

impl<S: Generated> Default for Model<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> Clone for Model<S> {
    fn clone(&self) -> Self {
        Self { store: self.store.clone(), schema: PhantomData }
    }
}

impl<S> Deref for Model<S> {
    type Target = Store;

    fn deref(&self) -> &Store {
        &self.store
    }
}

impl<S> DerefMut for Model<S> {
    fn deref_mut(&mut self) -> &mut Store {
        &mut self.store
    }
}

impl<S> fmt::Debug for Model<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.store.fmt(f)
    }
}

//! An entity's attributes, by their names in Python.

use std::borrow::Cow;

use express_toolkit::runtime::Instance;
use express_toolkit::runtime::dictionary::{AttributeId, AttributeKind, EntityId, Type};
use express_toolkit::runtime::suggest::hint;

use crate::Dictionary;
use crate::error::Error;

/// How many aggregates are followed, one inside another.
pub const MOST_LEVELS: usize = 100;

/// The attributes of an instance, or of one that is about to be made.
#[derive(Clone, Copy)]
pub struct Members<'m> {
    pub schema: Dictionary,
    ancestors: &'m [EntityId],
    /// The declaration that holds at each position of its record.
    pub slots: &'m [AttributeId],
}

impl<'m> Members<'m> {
    pub fn of(instance: Instance<'m>) -> Self {
        let (ancestors, slots) = instance.layout();
        Self { schema: instance.own_store().schema(), ancestors, slots }
    }

    pub fn of_entity(schema: Dictionary, id: EntityId) -> Self {
        Self { schema, ancestors: schema.entity(id).ancestors, slots: schema.entity(id).slots }
    }

    /// The declaration that holds for `name`, and its position if it has one. The name is spelt as
    /// in the schema. It may end in an underscore, or begin with an entity and a dot.
    pub fn find(self, name: &str) -> Option<(AttributeId, Option<usize>)> {
        let schema = self.schema;
        if let Some(slot) = self.slots.iter().position(|&id| schema.attribute(id).name == name) {
            return Some((self.slots[slot], Some(slot)));
        }
        let named = |name: &str| self.declared().find(|&id| schema.attribute(id).name == name);
        let declared = named(name).or_else(|| match name.contains('.') {
            true => schema.find_attribute(self.ancestors, name),
            false => named(name.strip_suffix('_')?),
        });
        let id = schema.effective(self.ancestors, declared?)?;
        Some((id, self.slots.iter().position(|&slot| slot == id)))
    }

    fn declared(self) -> impl Iterator<Item = AttributeId> {
        self.ancestors.iter().flat_map(move |&it| self.schema.entity(it).attributes).copied()
    }

    /// The names of its explicit, derived and inverse attributes.
    pub fn all_names(self) -> impl Iterator<Item = &'static str> {
        self.declared().map(move |id| self.schema.attribute(id).name)
    }

    pub fn inverse_names(self) -> impl Iterator<Item = &'static str> {
        let attributes = self.schema.effective_attributes(self.ancestors);
        let attributes = attributes.map(move |id| self.schema.attribute(id));
        attributes.filter(|it| matches!(it.kind, AttributeKind::Inverse(..))).map(|it| it.name)
    }

    /// The name of each position. One that an earlier position has taken begins with its entity.
    pub fn slot_names(self) -> impl Iterator<Item = Cow<'static, str>> {
        self.slots.iter().enumerate().map(move |(slot, &id)| {
            let name = self.schema.attribute(id).name;
            match self.slots[..slot].iter().any(|&it| self.schema.attribute(it).name == name) {
                true => self.schema.attribute_path(id).into(),
                false => name.into(),
            }
        })
    }

    /// The error for a `name` that it does not have. Messages call the instance `label`.
    pub fn missing(self, label: &str, name: &str) -> Error {
        let hint = hint(name, self.all_names());
        Error::no_attribute(format!("{label} has no attribute {name:?}{hint}"))
    }
}

/// `ty`, and while it is an aggregate, the type of its members.
pub fn levels(schema: Dictionary, ty: &Type) -> impl Iterator<Item = &Type> {
    let inner = move |ty: &&Type| schema.as_aggregate(ty).map(|it| &it.element);
    std::iter::successors(Some(ty), inner).take(MOST_LEVELS)
}

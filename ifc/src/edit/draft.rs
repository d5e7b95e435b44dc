//! New instances, from attributes by name, so that one description serves every version.

use express_runtime::{Instance, OwnedValue, Result, Schema, Store};

use crate::GlobalId;
use crate::access::{Access, bad_value, first_of};

/// An instance that is yet to be added, with those that it needs.
pub struct InstanceDraft {
    entity: String,
    /// Of two with one name, the later counts.
    attributes: Vec<(&'static str, Content)>,
    /// What it begins as a copy of, which is not checked.
    original: Vec<OwnedValue>,
}

enum Content {
    Value(OwnedValue),
    One(InstanceDraft),
    Many(Vec<InstanceDraft>),
}

pub fn references(ids: impl IntoIterator<Item = u64>) -> OwnedValue {
    OwnedValue::List(ids.into_iter().map(OwnedValue::Reference).collect())
}

impl InstanceDraft {
    pub fn new(entity: &str) -> Self {
        Self { entity: entity.to_owned(), attributes: Vec::new(), original: Vec::new() }
    }

    /// One with the values of `original`.
    pub fn like(original: Instance<'_>) -> Self {
        let values = original.values().map(|value| value.to_owned_value()).collect();
        Self { original: values, ..Self::new(&original.entity_name()) }
    }

    /// An `IfcRoot` with a fresh GlobalId. Where the schema asks for an owner history, it has that
    /// of `neighbour`, or else the model's first, or else a new one.
    pub fn root(store: &Store, entity: &str, neighbour: Option<u64>) -> Result<Self> {
        let draft = Self::new(entity).with("GlobalId", GlobalId::random());
        let schema = store.schema();
        let role = attribute!(IfcRoot.OwnerHistory);
        if role.find(schema).is_none_or(|(_, id)| schema.attribute(id).optional) {
            return Ok(draft);
        }
        let of_neighbour = match neighbour.and_then(|id| store.instance(id)) {
            Some(neighbour) => neighbour.optional(role)?,
            None => None,
        };
        Ok(match of_neighbour.or_else(|| first_of(store, entity!(IfcOwnerHistory))) {
            Some(history) => draft.with_reference(role.name, history.id()),
            None => draft.with_one(role.name, owner_history()),
        })
    }

    pub fn with(mut self, attribute: &'static str, value: impl Into<OwnedValue>) -> Self {
        self.attributes.push((attribute, Content::Value(value.into())));
        self
    }

    pub fn with_item(self, attribute: &'static str, item: &str) -> Self {
        self.with(attribute, OwnedValue::Enumeration(item.to_owned()))
    }

    pub fn with_reference(self, attribute: &'static str, id: impl Into<Option<u64>>) -> Self {
        self.with(attribute, id.into().map_or(OwnedValue::Unset, OwnedValue::Reference))
    }

    pub fn with_one(mut self, attribute: &'static str, part: Self) -> Self {
        self.attributes.push((attribute, Content::One(part)));
        self
    }

    pub fn with_all(mut self, attribute: &'static str, parts: Vec<Self>) -> Self {
        self.attributes.push((attribute, Content::Many(parts)));
        self
    }

    fn content(&self, attribute: &str) -> Option<&Content> {
        let found = self.attributes.iter().rfind(|(name, _)| name.eq_ignore_ascii_case(attribute));
        found.map(|(_, content)| content).filter(|content| !content.is_empty())
    }

    /// Whether this version has all that is given, and all that it asks for is given.
    pub fn check(&self, schema: &Schema) -> Result<()> {
        let name = &self.entity;
        let lacks = |what: &str| bad_value(format!("{} has no {what}", schema.name()));
        let entity = schema.entity(schema.find_entity(name).ok_or_else(|| lacks(name))?);
        for (attribute, content) in &self.attributes {
            if !content.is_empty() && schema.find_attribute(entity.ancestors, attribute).is_none() {
                return Err(lacks(&format!("{name}.{attribute}")));
            }
            for part in content.parts() {
                part.check(schema)?;
            }
        }
        for declared in entity.slots.iter().map(|&slot| schema.attribute(slot)) {
            let is_needed =
                declared.is_explicit() && !declared.optional && self.original.is_empty();
            if is_needed && self.content(declared.name).is_none() {
                return Err(bad_value(format!("{name} needs a value for {}", declared.name)));
            }
        }
        Ok(())
    }

    /// Adds it after its parts, and returns its id.
    pub fn insert(&self, store: &mut Store) -> Result<u64> {
        self.check(store.schema())?;
        self.insert_checked(store)
    }

    fn insert_checked(&self, store: &mut Store) -> Result<u64> {
        let schema = store.schema();
        let slots = schema.find_entity(&self.entity).map_or(&[][..], |id| schema.entity(id).slots);
        let mut row = Vec::new();
        for (at, &slot) in slots.iter().enumerate() {
            let declared = schema.attribute(slot);
            row.push(match self.content(declared.name) {
                _ if !declared.is_explicit() => OwnedValue::Derived,
                None => self.original.get(at).cloned().unwrap_or(OwnedValue::Unset),
                Some(Content::Value(value)) => value.clone(),
                Some(Content::One(part)) => OwnedValue::Reference(part.insert_checked(store)?),
                Some(Content::Many(parts)) => {
                    let ids = parts.iter().map(|part| part.insert_checked(store));
                    references(ids.collect::<Result<Vec<u64>>>()?)
                }
            });
        }
        store.insert(&self.entity, &row)
    }
}

impl Content {
    fn is_empty(&self) -> bool {
        match self {
            Self::Value(value) => *value == OwnedValue::Unset,
            Self::One(_) => false,
            Self::Many(parts) => parts.is_empty(),
        }
    }

    fn parts(&self) -> &[InstanceDraft] {
        match self {
            Self::Value(_) => &[],
            Self::One(part) => std::slice::from_ref(part),
            Self::Many(parts) => parts,
        }
    }
}

/// The least that IFC2X3 accepts.
fn owner_history() -> InstanceDraft {
    let organization = |name: &str| InstanceDraft::new("IfcOrganization").with("Name", name);
    let user = InstanceDraft::new("IfcPersonAndOrganization")
        .with_one("ThePerson", InstanceDraft::new("IfcPerson").with("FamilyName", "Unknown"))
        .with_one("TheOrganization", organization("Unknown"));
    let application = InstanceDraft::new("IfcApplication")
        .with_one("ApplicationDeveloper", organization("expressc"))
        .with("Version", env!("CARGO_PKG_VERSION"))
        .with("ApplicationFullName", "expressc")
        .with("ApplicationIdentifier", "expressc");
    let now = express_runtime::clock::now();
    InstanceDraft::new("IfcOwnerHistory")
        .with_one("OwningUser", user)
        .with_one("OwningApplication", application)
        .with_item("ChangeAction", "NOCHANGE")
        .with("CreationDate", now.as_secs() as i64)
}

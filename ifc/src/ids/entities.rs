//! The names that an IDS has for the entities of one schema.

use express_runtime::Schema;
use express_runtime::dictionary::{AttributeId, EntityId};

use super::constraint::Constraint;

pub(super) struct Entities {
    pub schema: &'static Schema,
    /// In upper case, by id.
    names: Vec<String>,
    pub stand_ins: Vec<StandIn>,
}

/// IFC2X3 has no IfcPump. An IDS means by it an IfcFlowMovingDevice whose type is an IfcPumpType.
pub(super) struct StandIn {
    /// In upper case.
    pub name: String,
    pub occurrence: EntityId,
    pub type_entity: EntityId,
}

impl Entities {
    pub fn of(schema: &'static Schema) -> Self {
        let names = schema.entities.iter().map(|it| it.name.to_ascii_uppercase()).collect();
        let mut entities = Self { schema, names, stand_ins: Vec::new() };
        entities.stand_ins = entities.ids().filter_map(|id| entities.stand_in(id)).collect();
        entities
    }

    fn stand_in(&self, type_entity: EntityId) -> Option<StandIn> {
        let occurrence_name = |id: EntityId| self.name(id).strip_suffix("TYPE");
        let name = occurrence_name(type_entity)?;
        let declared = self.schema.entity(type_entity);
        if declared.is_abstract || self.schema.find_entity(name).is_some() {
            return None;
        }
        let occurrence =
            self.schema.find_entity(occurrence_name(*declared.supertypes.first()?)?)?;
        Some(StandIn { name: name.to_owned(), occurrence, type_entity })
    }

    pub fn ids(&self) -> impl Iterator<Item = EntityId> + use<> {
        (0..).take(self.names.len()).map(EntityId)
    }

    pub fn name(&self, id: EntityId) -> &str {
        &self.names[usize::from(id.0)]
    }

    /// Whether an instance of exactly `id` can have a name that `wanted` allows.
    pub fn may_be(&self, id: EntityId, wanted: &Constraint) -> bool {
        let ancestors = self.schema.entity(id).ancestors;
        let stands_in =
            |it: &StandIn| ancestors.contains(&it.occurrence) && wanted.allows_text(&it.name);
        wanted.allows_text(self.name(id)) || self.stand_ins.iter().any(stands_in)
    }

    /// The explicit attributes of `id` whose names `wanted` allows.
    pub fn slots(&self, id: EntityId, wanted: &Constraint) -> impl Iterator<Item = AttributeId> {
        let slots = self.schema.entity(id).slots.iter().copied();
        slots.filter(|&slot| wanted.allows_text(self.schema.attribute(slot).name))
    }
}

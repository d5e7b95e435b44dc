//! Which instances may hold a set.

use express_runtime::dictionary::EntityId;
use express_runtime::{Instance, Schema, Value};

use super::{Holder, SetTemplate};
use crate::access::Access;
use crate::relation::TYPES;

/// The attributes that say more exactly what an object or a type is.
const QUALIFIERS: [&str; 6] =
    ["PredefinedType", "ObjectType", "ElementType", "ProcessType", "ResourceType", "Category"];

const HOLDERS: [(Holder, &str); 6] = [
    (Holder::TypeOrOccurrence, "type-or-occurrence"),
    (Holder::Type, "type"),
    (Holder::Occurrence, "occurrence"),
    (Holder::PerformanceHistory, "performance-history"),
    (Holder::Material, "material"),
    (Holder::Profile, "profile"),
];

impl Holder {
    /// Its name in lower case, such as `type-or-occurrence`.
    pub fn as_str(self) -> &'static str {
        HOLDERS[self as usize].1
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        HOLDERS.iter().find(|(_, known)| *known == name).map(|(holder, _)| *holder)
    }
}

fn is_subtype(schema: &Schema, entity: EntityId, supertype: &str) -> bool {
    schema.find_entity(supertype).is_some_and(|id| schema.entity(entity).ancestors.contains(&id))
}

/// `IfcPumpType` for `IfcPump`, and `IfcPump` for `IfcPumpType`. Templates often name only one.
fn counterparts(schema: &Schema, entity: EntityId) -> Vec<EntityId> {
    let name = schema.entity(entity).name;
    let is_type = is_subtype(schema, entity, "IfcTypeObject");
    let names = match is_type {
        true => vec![name.replacen("Type", "", 1), name.replacen("Style", "", 1)],
        false => {
            let kind = name.trim_start_matches("Ifc");
            vec![format!("{name}Type"), format!("{name}Style"), format!("IfcType{kind}")]
        }
    };
    let other_side = if is_type { "IfcObject" } else { "IfcTypeObject" };
    let found = names.iter().filter_map(|name| schema.find_entity(name));
    found.filter(|&other| is_subtype(schema, other, other_side)).collect()
}

/// An entity that a set describes, and the predefined type that it is limited to.
pub(crate) type Target<'t> = (EntityId, Option<&'t str>);

impl SetTemplate {
    /// The types and occurrences that it describes, as far as its holder allows each.
    pub(crate) fn targets(&self, schema: &Schema) -> Vec<Target<'_>> {
        let mut targets = Vec::new();
        for applicable in &self.applies_to {
            let Some(named) = schema.find_entity(&applicable.entity) else { continue };
            for entity in [named].into_iter().chain(counterparts(schema, named)) {
                let is_type = is_subtype(schema, entity, "IfcTypeObject");
                let is_allowed = match self.holder {
                    Holder::Type => {
                        is_type || entity == named && !is_subtype(schema, entity, "IfcObject")
                    }
                    Holder::Occurrence | Holder::PerformanceHistory => !is_type,
                    _ => true,
                };
                let target = (entity, applicable.predefined_type.as_deref());
                if is_allowed && !targets.contains(&target) {
                    targets.push(target);
                }
            }
        }
        targets
    }

    /// Whether it describes the entity called `entity`, for at least one predefined type.
    pub fn describes(&self, schema: &Schema, entity: &str) -> bool {
        let Some(entity) = schema.find_entity(entity) else { return false };
        let ancestors = schema.entity(entity).ancestors;
        self.described_entities(schema).iter().any(|target| ancestors.contains(target))
    }

    /// The entities that it describes, with their subtypes.
    #[doc(hidden)]
    pub fn described_entities(&self, schema: &Schema) -> Vec<EntityId> {
        match self.applies_to.is_empty() {
            true => Vec::from_iter(schema.find_entity("IfcObjectDefinition")),
            false => self.targets(schema).into_iter().map(|(target, _)| target).collect(),
        }
    }

    /// The predefined types that it is limited to for the entity called `entity`, if it is limited.
    pub fn predefined_types(&self, schema: &Schema, entity: &str) -> Vec<&str> {
        let ancestors =
            schema.find_entity(entity).map_or(&[][..], |id| schema.entity(id).ancestors);
        let targets = self.targets(schema).into_iter();
        let items = targets.filter(|(target, _)| ancestors.contains(target)).map(|(_, item)| item);
        items.collect::<Option<_>>().unwrap_or_default()
    }

    /// Why `owner` may not hold it, if it may not. `targets` are its own.
    pub(super) fn objection(&self, targets: &[Target<'_>], owner: Instance<'_>) -> Option<String> {
        let is_type = owner.is_of(entity!(IfcTypeObject));
        match self.holder {
            Holder::Type if !is_type => Some("only a type may have it".to_owned()),
            Holder::Occurrence if is_type => Some("only an occurrence may have it".to_owned()),
            Holder::PerformanceHistory => self.objection_to_history(targets, owner),
            _ => self.objection_to_subject(targets, owner),
        }
    }

    fn objection_to_history(&self, targets: &[Target<'_>], owner: Instance<'_>) -> Option<String> {
        if !owner.is_of(entity!(IfcPerformanceHistory)) {
            return Some("only an IfcPerformanceHistory may have it".to_owned());
        }
        if targets.iter().any(|&(entity, _)| owner.is(entity)) {
            return None;
        }
        let assignments = owner.users(attribute!(IfcRelAssignsToControl.RelatingControl));
        let objects = attribute!(IfcRelAssignsToControl.RelatedObjects);
        let mut subjects = assignments.flat_map(|it| it.many(objects).unwrap_or_default());
        subjects.find_map(|subject| {
            let objection = self.objection_to_subject(targets, subject)?;
            Some(format!("this is the history of {subject:?}, and {objection}"))
        })
    }

    fn objection_to_subject(
        &self,
        targets: &[Target<'_>],
        subject: Instance<'_>,
    ) -> Option<String> {
        if self.applies_to.is_empty() {
            return None;
        }
        // In IFC2X3 only its type says that a flow moving device is a pump.
        let type_object = TYPES.parent_of(subject).ok().flatten();
        let is_of = |entity| subject.is(entity) || type_object.is_some_and(|it| it.is(entity));
        let mut wanted = Vec::new();
        for &(_, item) in targets.iter().filter(|(entity, _)| is_of(*entity)) {
            let item = item?;
            if !wanted.contains(&item) {
                wanted.push(item);
            }
        }
        if wanted.is_empty() {
            let all: Vec<String> = self.applies_to.iter().map(ToString::to_string).collect();
            return Some(format!("it applies only to {}", all.join(", ")));
        }
        let given: Vec<&str> =
            [subject].into_iter().chain(type_object).flat_map(qualifiers).collect();
        if given.iter().any(|given| wanted.iter().any(|item| item.eq_ignore_ascii_case(given))) {
            return None;
        }
        let shown =
            given.first().map_or("none".to_owned(), |it| Value::Enumeration(it).to_string());
        Some(format!(
            "it applies only to the predefined type {}, but this has {shown}",
            wanted.join(" or ")
        ))
    }
}

fn qualifiers(instance: Instance<'_>) -> impl Iterator<Item = &str> {
    QUALIFIERS.iter().filter_map(move |name| match instance.get(name) {
        Ok(Value::Enumeration(text) | Value::String(text)) => Some(text),
        _ => None,
    })
}

//! Keeps each object's entity in agreement with that of its type.
//!
//! Since IFC4, a pump may only have an IfcPumpType. IFC2X3 has no such rule, and few such entities.

use express_diff::migrate::support::{Choice, Heirs, MigrationDraft};
use express_runtime::dictionary::Entity;
use express_runtime::{Instance, Schema, Store};

use super::{Result, all, one, related};
use crate::access::Access;

/// The labels of the rules that name the type which an object may have.
const RULES: [&str; 2] = ["CorrectTypeAssigned", "CorrectStyleAssigned"];

/// An object of the source, with the entity that it is to have in the target.
struct Occurrence<'s> {
    instance: Instance<'s>,
    entity: &'static Entity,
}

fn entity_named(schema: &Schema, name: &str) -> Option<&'static Entity> {
    Some(schema.entity(schema.find_entity(name)?))
}

fn entity_of(instance: Instance<'_>) -> Option<&'static Entity> {
    entity_named(instance.schema(), &instance.entity_name())
}

fn is_a(schema: &Schema, entity: &Entity, supertype: &str) -> bool {
    schema.find_entity(supertype).is_some_and(|id| entity.ancestors.contains(&id))
}

/// The entity of the elements that have a type of the entity `ty`: IfcPump for IfcPumpType.
fn element_for(schema: &Schema, ty: &Entity) -> Option<&'static Entity> {
    let entity = entity_named(schema, ty.name.strip_suffix("Type")?)?;
    (!entity.is_abstract && is_a(schema, entity, "IfcElement")).then_some(entity)
}

/// The entity that the type of an `object` must be of, if a rule says so.
fn demanded_type(schema: &Schema, object: &Entity) -> Option<&'static Entity> {
    let ancestors = object.ancestors.iter().map(|&id| schema.entity(id));
    let with_rule = ancestors.filter(|it| it.rules.iter().any(|rule| RULES.contains(&rule.label)));
    let types = with_rule.filter_map(|it| entity_named(schema, &format!("{}Type", it.name)));
    types.max_by_key(|ty| ty.ancestors.len())
}

fn contradicts(schema: &Schema, object: &Entity, ty: &Entity) -> bool {
    demanded_type(schema, object).is_some_and(|demanded| !is_a(schema, ty, demanded.name))
}

/// Whether the two instances, which are of one model, break the rule as they stand.
fn disagree(object: Instance<'_>, ty: Instance<'_>) -> bool {
    let entities = entity_of(object).zip(entity_of(ty));
    entities.is_some_and(|(entity, ty)| contradicts(object.schema(), entity, ty))
}

/// Each relationship that gives a type, with that and its objects. What is of neither kind is left out.
fn typings(
    source: &Store,
) -> impl Iterator<Item = (Instance<'_>, Instance<'_>, Vec<Instance<'_>>)> {
    all(source, "IfcRelDefinesByType").filter_map(|relation| {
        let ty = one(relation, "RelatingType").filter(|it| it.is_a("IfcTypeObject"))?;
        let mut objects = related(relation, "RelatedObjects");
        objects.retain(|it| it.is_a("IfcObject"));
        Some((relation, ty, objects))
    })
}

/// IFC4 to IFC4X2 misspell the type in IfcTransformer's rule, so none that has a type can keep it.
pub(super) fn typed_transformers(source: &Store) -> impl Iterator<Item = Choice> {
    let of_transformers = typings(source).filter(|(_, ty, _)| ty.is_a("IfcTransformerType"));
    let objects = of_transformers.flat_map(|(.., objects)| objects);
    let (entity, reason) =
        ("IfcEnergyConversionDevice", "a slip in the target forbids a transformer with a type");
    let devices = objects
        .filter(|it| it.is_a("IfcDistributionElement") || it.is_a("IfcBuildingElementProxy"));
    devices.map(move |object| Choice { id: object.id(), entity, reason })
}

/// The entities that objects take from their types, and types from their objects.
pub(super) fn choices(
    source: &Store,
    target: &Schema,
    heirs: Heirs<'_>,
    is_from_ifc2x3: bool,
) -> Vec<Choice> {
    let mut choices = Vec::new();
    for (_, ty, instances) in typings(source) {
        let Some(type_entity) = heirs(ty) else { continue };
        let element = element_for(target, type_entity);
        let follow = |object: &mut Occurrence<'_>, choices: &mut Vec<Choice>| {
            let Some(element) = element else { return };
            object.entity = element;
            let (id, reason) = (object.instance.id(), "its type says so");
            choices.push(Choice { id, entity: element.name, reason });
        };
        let mut objects = Vec::new();
        // A contradiction that the source's own rules forbid is its fault, and stays.
        for instance in instances.into_iter().filter(|&it| !disagree(it, ty)) {
            let Some(entity) = heirs(instance) else { continue };
            let mut object = Occurrence { instance, entity };
            if is_from_ifc2x3 && element.is_some_and(|it| is_generic_for(target, &object, it)) {
                follow(&mut object, &mut choices);
            }
            objects.push(object);
        }
        let is_wrong = |object: &Occurrence<'_>| contradicts(target, object.entity, type_entity);
        let is_vague = type_entity.name == "IfcBuildingElementProxyType"
            || common_demand(target, &objects).is_some_and(|it| is_a(target, it, type_entity.name));
        for object in
            objects.iter_mut().filter(|it| !is_vague && is_wrong(it) && is_a_guess(target, it))
        {
            follow(object, &mut choices);
        }
        if objects.iter().any(is_wrong)
            && let Some(demanded) = common_demand(target, &objects)
        {
            choices.push(Choice {
                id: ty.id(),
                entity: demanded.name,
                reason: "its objects ask for that",
            });
        }
    }
    choices
}

/// In IFC2X3, a flow element or a piece of furniture is generic, and its type says what it is.
fn is_generic_for(target: &Schema, object: &Occurrence<'_>, element: &Entity) -> bool {
    let Occurrence { instance, entity } = object;
    (instance.is_a("IfcDistributionElement") || instance.is_a("IfcFurnishingElement"))
        && entity.name != element.name
        && is_a(target, element, entity.name)
}

/// Whether its new entity is only a stand-in, so that its type knows better.
fn is_a_guess(target: &Schema, object: &Occurrence<'_>) -> bool {
    let name = object.instance.entity_name();
    let is_gone = target.find_entity(&*name).is_none() && !name.ends_with("Case");
    is_gone || object.entity.name == "IfcBuildingElementProxy"
}

/// The one entity of type that would suit all `objects`, if they ask for one.
fn common_demand(target: &Schema, objects: &[Occurrence<'_>]) -> Option<&'static Entity> {
    let mut demands = objects.iter().filter_map(|object| demanded_type(target, object.entity));
    let first = demands.next().filter(|first| !first.is_abstract)?;
    demands.all(|other| other.name == first.name).then_some(first)
}

/// Takes its type from each object that still contradicts it, as when beams and slabs share one.
pub(super) fn separate_the_rest(draft: &mut MigrationDraft<'_>) -> Result {
    for (relation, ty, objects) in typings(draft.source()) {
        for object in objects {
            let [Some(_), Some(new_object), Some(new_type)] =
                [relation, object, ty].map(|it| draft.model().instance(it.id()))
            else {
                continue;
            };
            if disagree(new_object, new_type) && !disagree(object, ty) {
                let (kind, type_kind) = (new_object.entity_name(), new_type.entity_name());
                let reason = format!("an {kind} cannot have an {type_kind} as its type");
                draft.lost(object, "IsTypedBy", &reason);
                draft.adapted(
                    relation.id(),
                    "RelatedObjects",
                    "goes without the objects that lose their type",
                );
                super::sets::leave_relationship(draft, relation.id(), object.id())?;
            }
        }
    }
    Ok(())
}

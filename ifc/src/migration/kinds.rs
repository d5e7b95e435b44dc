//! What kind of thing an instance is, where two versions say that in different ways: by an entity,
//! by an enumeration item, or by USERDEFINED and a name.

use express_diff::migrate::support::{Choice, MigrationDraft};
use express_runtime::dictionary::{Attribute, Type, Underlying};
use express_runtime::{Instance, OwnedValue, Schema, Store};

use super::{Result, all, attributes, is_unset, text};
use crate::access::Access;

/// Entities of IFC2X3, each with the PredefinedType that stands for it later.
const ENTITIES_AS_ITEMS: [(&str, &str); 2] =
    [("IfcElectricalCircuit", "ELECTRICAL"), ("IfcMove", "MOVE")];

fn item(name: &str) -> OwnedValue {
    OwnedValue::Enumeration(name.to_owned())
}

fn has_item(schema: &Schema, attribute: &Attribute, name: &str) -> bool {
    matches!(attribute.ty, Type::Defined(id) if matches!(
        schema.base(id),
        Underlying::Enumeration(items) if items.iter().any(|&it| schema.item(it) == name)
    ))
}

/// The attribute that holds the name of a USERDEFINED PredefinedType.
pub(super) fn label_attribute(instance: Instance<'_>) -> Option<&'static str> {
    let labels = ["ObjectType", "ElementType", "ProcessType", "ResourceType"];
    labels.into_iter().find(|label| instance.get(label).is_ok())
}

/// The attribute that holds the name where the attribute `kind` is USERDEFINED.
fn label_for(instance: Instance<'_>, kind: &str) -> Option<&'static str> {
    if kind == "PredefinedType" {
        return label_attribute(instance);
    }
    let names = attributes(instance).map(|it| it.name).skip_while(|&name| name != kind);
    names.filter(|name| name.starts_with("UserDefined")).min_by_key(|name| !name.ends_with(kind))
}

/// An item that the attribute `kind` of `#id` does not list is USERDEFINED, with that name.
pub(super) fn write_as_user_defined(
    draft: &mut MigrationDraft<'_>,
    id: u64,
    name: &str,
    kind: &Attribute,
) -> Result<Option<String>> {
    let label = draft.model().instance(id).and_then(|instance| label_for(instance, kind.name));
    let has = |item| has_item(draft.model().schema(), kind, item);
    let Some(label) = label.filter(|_| has("USERDEFINED")) else { return Ok(None) };
    if !is_unset(draft, id, label) {
        // The name has no place, but the instance must have some item.
        if !kind.optional && !has("NOTDEFINED") {
            draft.set(id, kind.name, item("USERDEFINED"))?;
        }
        return Ok(None);
    }
    draft.set(id, kind.name, item("USERDEFINED"))?;
    draft.set(id, label, name)?;
    Ok(Some(format!("{name} becomes USERDEFINED, with that name as its {label}")))
}

/// A unit's type decides which values are in that unit, so it is an item again where it can be.
pub(super) fn restore_unit_types(draft: &mut MigrationDraft<'_>) -> Result {
    let is_listed = |unit: Instance<'_>, name: &str| {
        attributes(unit).any(|it| it.name == "UnitType" && has_item(unit.schema(), it, name))
    };
    for unit in all(draft.source(), "IfcDerivedUnit") {
        if let (Some("USERDEFINED"), Some(name)) =
            (text(unit, "UnitType"), text(unit, "UserDefinedType"))
            && !is_listed(unit, name)
            && draft.model().instance(unit.id()).is_some_and(|carried| is_listed(carried, name))
        {
            draft.set(unit.id(), "UnitType", item(name))?;
            draft.adapted(unit.id(), "UnitType", "is the item that its UserDefinedType names");
        }
    }
    Ok(())
}

fn of_kind<'m>(
    source: &'m Store,
    entity: &str,
    kind: &'m str,
) -> impl Iterator<Item = Instance<'m>> + use<'m> {
    all(source, entity).filter(move |&instance| text(instance, "PredefinedType") == Some(kind))
}

/// The instances of `old` with the PredefinedType `kind`, for which the target has the entity `new`.
pub(super) fn choices(
    source: &Store,
    [old, kind, new]: [&'static str; 3],
) -> impl Iterator<Item = Choice> {
    let reason = "its PredefinedType says so";
    of_kind(source, old, kind).map(move |instance| Choice {
        id: instance.id(),
        entity: new,
        reason,
    })
}

/// Gives a PredefinedType to what IFC2X3 tells by its entity or its ObjectType.
pub(super) fn write_as_items(draft: &mut MigrationDraft<'_>) -> Result {
    let source = draft.source();
    let by_entity = ENTITIES_AS_ITEMS
        .iter()
        .flat_map(|&(entity, kind)| all(source, entity).map(move |it| (it, kind)));
    let is_recess = |it: &Instance<'_>| {
        text(*it, "ObjectType").is_some_and(|it| it.eq_ignore_ascii_case("Recess"))
    };
    let recesses = all(source, "IfcOpeningElement").filter(is_recess).map(|it| (it, "RECESS"));
    for (instance, kind) in by_entity.chain(recesses) {
        if is_unset(draft, instance.id(), "PredefinedType") {
            draft.set(instance.id(), "PredefinedType", item(kind))?;
            draft.adapted(
                instance.id(),
                "PredefinedType",
                &format!("is {kind}, which its entity or ObjectType said"),
            );
        }
    }
    Ok(())
}

/// IFC2X3 tells a recess from an opening by its ObjectType.
pub(super) fn name_recesses(draft: &mut MigrationDraft<'_>) -> Result {
    for recess in of_kind(draft.source(), "IfcOpeningElement", "RECESS") {
        if is_unset(draft, recess.id(), "ObjectType") {
            draft.set(recess.id(), "ObjectType", "Recess")?;
            draft.adapted(recess.id(), "ObjectType", "is 'Recess', for its PredefinedType");
        }
    }
    Ok(())
}

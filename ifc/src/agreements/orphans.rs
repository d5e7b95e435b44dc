//! IFC106: every instance without a GlobalId is used by one that has one.

use express_runtime::dictionary::{AttributeId, AttributeKind, EntityId};
use express_runtime::{Finding, Instance, Schema, Store};

use super::fault;
use crate::access::Access;

/// The inverse attributes whose members count as used by their owner, though they refer to it.
#[rustfmt::skip]
const ATTACHMENTS: [&str; 26] = [
    "ApprovedResources", "ExternalReferenceForResources", "HasApprovals", "HasColours",
    "HasConstraints", "HasCoordinateOperation", "HasExternalReference", "HasExternalReferences",
    "HasProperties", "HasRepresentation", "HasShapeAspects", "HasSubContexts", "HasTextures",
    "IsPointedTo", "IsPointer", "IsRelatedBy", "IsRelatedWith", "LayerAssignment",
    "LayerAssignments", "PropertiesForConstraint", "PropertyDependsOn", "PropertyForDependance",
    "Relates", "RelatesTo", "StyledByItem", "WellKnownText",
];

/// For each entity, the attachments that its instances may have: their entity, and their role.
fn attachments(schema: &Schema) -> Vec<Vec<(EntityId, AttributeId)>> {
    let mut own = vec![Vec::new(); schema.entities.len()];
    for attribute in schema.attributes {
        if let AttributeKind::Inverse(entity, role) = attribute.kind
            && ATTACHMENTS.contains(&attribute.name)
        {
            own[usize::from(attribute.owner.0)].push((entity, role));
        }
    }
    let inherited = |ancestors: &[EntityId]| {
        ancestors.iter().flat_map(|id| &own[usize::from(id.0)]).copied().collect()
    };
    schema.entities.iter().map(|entity| inherited(entity.ancestors)).collect()
}

pub(super) fn check<'m>(model: &'m Store) -> Vec<Finding> {
    let attachments = attachments(model.schema());
    let link = entity!(IfcResourceLevelRelationship).find(model.schema());
    let mut is_used = vec![false; model.positions()];
    let mut open = Vec::new();
    let mut reach = |instance: Instance<'m>, open: &mut Vec<Instance<'m>>| {
        if !std::mem::replace(&mut is_used[instance.position()], true) {
            open.push(instance);
        }
    };
    for root in model.iter().filter(|it| it.is_of(entity!(IfcRoot))) {
        reach(root, &mut open);
        while let Some(instance) = open.pop() {
            // A relationship between resources does not make a use of its other end.
            if link.is_some_and(|link| instance.is(link)) {
                continue;
            }
            instance.each_target(|target| reach(target, &mut open));
            let entity = instance.entity_id();
            for &(entity, role) in entity.iter().flat_map(|id| &attachments[usize::from(id.0)]) {
                let attached = instance.referrers_through(role).filter(|it| it.is(entity));
                attached.for_each(|it| reach(it, &mut open));
            }
        }
    }
    let message = "Nothing with a GlobalId uses this instance, not even through others. Remove it, \
        or refer to it.";
    let orphans = model.iter().filter(|it| !is_used[it.position()]);
    orphans.map(|orphan| fault(orphan, "IFC106.NoOrphans", message)).collect()
}

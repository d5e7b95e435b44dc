//! In IFC2X3, relationships hold the tree of a classification, and any item may name the
//! classification. Since IFC4, each reference names its parent, and only the top one names that.

use express_diff::migrate::support::MigrationDraft;
use express_runtime::{Instance, OwnedValue};

use super::{Result, all, is_unset, one, related};
use crate::access::MAX_DEPTH;

const SOURCE: &str = "ReferencedSource";

/// The last instance on the way up from `start`, unless that way is a cycle.
fn top<'m>(
    start: Instance<'m>,
    parent: fn(Instance<'m>) -> Option<Instance<'m>>,
) -> Option<Instance<'m>> {
    let way = std::iter::successors(Some(start), |&it| parent(it));
    way.take(MAX_DEPTH).last().filter(|&last| parent(last).is_none())
}

pub(super) fn link_to_parents(draft: &mut MigrationDraft<'_>) -> Result {
    for relation in all(draft.source(), "IfcClassificationItemRelationship") {
        let Some(parent) = one(relation, "RelatingItem") else { continue };
        for child in related(relation, "RelatedItems") {
            if child.is_a("IfcClassificationItem") && draft.model().instance(child.id()).is_some() {
                draft.set(child.id(), SOURCE, OwnedValue::Reference(parent.id()))?;
                draft.adapted(child.id(), SOURCE, "is the item above it");
                pass_classification_up(draft, child)?;
            }
        }
        draft.absorbed(relation);
    }
    Ok(())
}

/// The classification that `item` names must still be reached from it, through the top item.
fn pass_classification_up<'s>(draft: &mut MigrationDraft<'s>, item: Instance<'s>) -> Result {
    let Some(own) = one(item, "ItemOf").map(Instance::id) else { return Ok(()) };
    let top = top(item, |it| one(one(it, "IsClassifiedItemIn")?, "RelatingItem")).map(Instance::id);
    if let Some(top) = top.filter(|&top| is_unset(draft, top, SOURCE)) {
        draft.set(top, SOURCE, OwnedValue::Reference(own))?;
        draft.invented(top, "ItemOf", "is the classification that an item under it names");
    }
    let reached = top.and_then(|top| one(draft.model().instance(top)?, SOURCE));
    if reached.map(Instance::id) == Some(own) {
        draft.adapted(item.id(), "ItemOf", "is reached through the items above it");
    } else {
        draft.lost(item, "ItemOf", "the items above it lead to another classification");
    }
    Ok(())
}

/// IFC2X3 has no reference under another, so each names its classification. Its parent is lost.
pub(super) fn link_to_classifications(draft: &mut MigrationDraft<'_>) -> Result {
    for reference in all(draft.source(), "IfcClassificationReference") {
        let classification =
            top(reference, |it| one(it, SOURCE)).filter(|it| it.is_a("IfcClassification"));
        if let Some(classification) = classification
            && is_unset(draft, reference.id(), SOURCE)
        {
            draft.set(reference.id(), SOURCE, OwnedValue::Reference(classification.id()))?;
            draft.adapted(reference.id(), SOURCE, "is the classification at the top of its tree");
        }
    }
    Ok(())
}

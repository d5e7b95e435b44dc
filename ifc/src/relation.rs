//! The relationships of IFC, each as a parent with children.

use express_runtime::{Instance, Result};

use crate::access::{Access, MAX_DEPTH};
use crate::names::Attribute;

/// The two ends of one entity of relationship.
#[derive(Clone, Copy)]
pub struct Relation {
    /// What the parent is to a child, for messages.
    pub role: &'static str,
    pub parent: &'static Attribute,
    pub children: &'static Attribute,
}

macro_rules! relations {
    ($($name:ident $role:literal: $entity:ident($parent:ident, $children:ident);)*) => {$(
        pub static $name: Relation = Relation {
            role: $role,
            parent: attribute!($entity.$parent),
            children: attribute!($entity.$children),
        };
    )*};
}

relations! {
    CONTAINS "container": IfcRelContainedInSpatialStructure(RelatingStructure, RelatedElements);
    AGGREGATES "whole": IfcRelAggregates(RelatingObject, RelatedObjects);
    NESTS "host": IfcRelNests(RelatingObject, RelatedObjects);
    VOIDS "host": IfcRelVoidsElement(RelatingBuildingElement, RelatedOpeningElement);
    FILLS "opening": IfcRelFillsElement(RelatingOpeningElement, RelatedBuildingElement);
    PROJECTS "host": IfcRelProjectsElement(RelatingElement, RelatedFeatureElement);
    ADHERES "host": IfcRelAdheresToElement(RelatingElement, RelatedSurfaceFeatures);
    CONNECTS_PORT "element": IfcRelConnectsPortToElement(RelatedElement, RelatingPort);
    TYPES "type": IfcRelDefinesByType(RelatingType, RelatedObjects);
    DEFINES "set": IfcRelDefinesByProperties(RelatingPropertyDefinition, RelatedObjects);
    DECLARES "context": IfcRelDeclares(RelatingContext, RelatedDefinitions);
    MATERIAL "material": IfcRelAssociatesMaterial(RelatingMaterial, RelatedObjects);
}

#[cfg(feature = "ids")]
relations! {
    GROUPS "group": IfcRelAssignsToGroup(RelatingGroup, RelatedObjects);
    CLASSIFIES "class": IfcRelAssociatesClassification(RelatingClassification, RelatedObjects);
    REFERENCES "reference": IfcExternalReferenceRelationship(RelatingReference, RelatedResourceObjects);
    CLASSIFIES_MATERIAL "class": IfcMaterialClassificationRelationship(MaterialClassifications, ClassifiedMaterial);
}

/// The relations that place an object in the model's tree, the one that counts first.
pub static TREE: [&Relation; 8] =
    [&CONTAINS, &AGGREGATES, &NESTS, &FILLS, &VOIDS, &PROJECTS, &ADHERES, &CONNECTS_PORT];

impl Relation {
    /// Two different parents are an error.
    #[inline]
    pub fn parent_of<'m>(&self, child: Instance<'m>) -> Result<Option<Instance<'m>>> {
        let mut found = None;
        for relationship in child.users(self.children) {
            let parent = relationship.one(self.parent)?;
            if let Some(other) = found.filter(|&other| other != parent) {
                let role = self.role;
                return Err(child.bad(format!("its {role} is both {other:?} and {parent:?}")));
            }
            found = Some(parent);
        }
        Ok(found)
    }

    /// Adds to `found` every parent that is not damaged.
    #[cfg(feature = "ids")]
    pub fn collect_parents<'m>(&self, child: Instance<'m>, found: &mut Vec<Instance<'m>>) {
        for relationship in child.users(self.children) {
            relationship.each_sound(self.parent, &mut Vec::new(), |parent| found.push(parent));
        }
    }

    pub fn children_of<'m>(&self, parent: Instance<'m>) -> Result<Vec<Instance<'m>>> {
        let mut children = Vec::new();
        for relationship in parent.users(self.parent) {
            relationship.collect(self.children, &mut children)?;
        }
        Ok(children)
    }
}

/// What `child` stands under in the model's tree.
pub fn parent(child: Instance<'_>) -> Result<Option<Instance<'_>>> {
    for relation in TREE {
        if let Some(parent) = relation.parent_of(child)? {
            return Ok(Some(parent));
        }
    }
    Ok(None)
}

/// The parent of `child`, the parent of that, and so on up to the project.
pub fn ancestors(child: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    let mut found = Vec::new();
    let mut current = child;
    while let Some(next) = parent(current)? {
        if found.len() == MAX_DEPTH {
            return Err(child.too_deep("wholes and containers"));
        }
        found.push(next);
        current = next;
    }
    Ok(found)
}

/// `root`, and all that stands under it through `relations`, each once.
pub fn subtree<'m>(root: Instance<'m>, relations: &[&Relation]) -> Result<Vec<Instance<'m>>> {
    let mut found = vec![root];
    let mut seen = foldhash::HashSet::from_iter([root]);
    let mut next = 0;
    while let Some(&parent) = found.get(next) {
        for relation in relations {
            for child in relation.children_of(parent)? {
                if child == root {
                    return Err(root.bad(format!("it is a part of itself, through {parent:?}")));
                }
                if seen.insert(child) {
                    found.push(child);
                }
            }
        }
        next += 1;
    }
    Ok(found)
}

//! Materials, behind their sets, lists and usages.

use express_runtime::{Instance, Result};

use crate::access::{Access, as_f64};
use crate::names::Attribute;
use crate::relation::{MATERIAL, TYPES};

/// One layer, profile or constituent of an element, or a material that stands alone or in a list.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MaterialPart<'m> {
    /// The layer, profile or constituent; otherwise the material itself.
    pub instance: Instance<'m>,
    /// Its `IfcMaterial`. A layer of air may have none.
    pub material: Option<Instance<'m>>,
    /// A layer's thickness, in the project's unit of length.
    pub thickness: Option<f64>,
    /// A constituent's share of the whole.
    pub fraction: Option<f64>,
    /// A profile's `IfcProfileDef`.
    pub profile: Option<Instance<'m>>,
}

static USAGES: [&Attribute; 2] = [
    attribute!(IfcMaterialLayerSetUsage.ForLayerSet),
    attribute!(IfcMaterialProfileSetUsage.ForProfileSet),
];

pub static SETS: [&Attribute; 4] = [
    attribute!(IfcMaterialLayerSet.MaterialLayers),
    attribute!(IfcMaterialConstituentSet.MaterialConstituents),
    attribute!(IfcMaterialProfileSet.MaterialProfiles),
    attribute!(IfcMaterialList.Materials),
];

pub static MEMBERS: [&Attribute; 3] = [
    attribute!(IfcMaterialLayer.Material),
    attribute!(IfcMaterialConstituent.Material),
    attribute!(IfcMaterialProfile.Material),
];

/// The schema allows an element several associations, of which the first counts.
fn own(element: Instance<'_>) -> Result<Option<Instance<'_>>> {
    let association = element.users(MATERIAL.children).next();
    association.map(|association| association.one(MATERIAL.parent)).transpose()
}

pub fn assigned(element: Instance<'_>) -> Result<Option<Instance<'_>>> {
    match own(element)? {
        Some(material) => Ok(Some(material)),
        None => TYPES.parent_of(element)?.map_or(Ok(None), own),
    }
}

/// The set behind a usage; anything else as it is.
pub fn definition(assigned: Instance<'_>) -> Result<Instance<'_>> {
    USAGES.iter().find(|usage| assigned.has(usage)).map_or(Ok(assigned), |it| assigned.one(it))
}

pub fn parts(assigned: Instance<'_>) -> Result<Vec<MaterialPart<'_>>> {
    let definition = definition(assigned)?;
    match SETS.iter().find(|members| definition.has(members)) {
        Some(members) => definition.many(members)?.into_iter().map(part).collect(),
        None => Ok(vec![part(definition)?]),
    }
}

fn part(instance: Instance<'_>) -> Result<MaterialPart<'_>> {
    let material = match MEMBERS.iter().find(|material| instance.has(material)) {
        Some(material) => instance.optional(material)?,
        None => Some(instance),
    };
    Ok(MaterialPart {
        instance,
        material,
        thickness: as_f64(instance.raw(attribute!(IfcMaterialLayer.LayerThickness))),
        fraction: as_f64(instance.raw(attribute!(IfcMaterialConstituent.Fraction))),
        profile: instance.optional(attribute!(IfcMaterialProfile.Profile))?,
    })
}

//! The frame of a new project, and bodies in its context.

use express_runtime::{Instance, Result, Store};

use super::draft::{InstanceDraft, references};
use super::placement;
use super::relate::{add_relationship, ids};
use crate::access::{Access, bad_value, existing, first_of, fits};
use crate::frame::Frame;
use crate::relation::AGGREGATES;

const UNITS: [(&str, &str); 7] = [
    ("LENGTHUNIT", "METRE"),
    ("AREAUNIT", "SQUARE_METRE"),
    ("VOLUMEUNIT", "CUBIC_METRE"),
    ("PLANEANGLEUNIT", "RADIAN"),
    ("TIMEUNIT", "SECOND"),
    ("THERMODYNAMICTEMPERATUREUNIT", "KELVIN"),
    ("POWERUNIT", "WATT"),
];

/// The ids of what [`Edit::start_project`](crate::Edit::start_project) added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Project {
    /// The `IfcProject`.
    pub project: u64,
    /// Its three-dimensional `Model` context.
    pub context: u64,
    /// The `Body` subcontext of that.
    pub body: u64,
    /// The `IfcSite`.
    pub site: u64,
    /// The `IfcBuilding` on the site.
    pub building: u64,
    /// The `IfcBuildingStorey` in the building.
    pub storey: u64,
}

pub fn start(store: &mut Store, name: &str) -> Result<Project> {
    if let Some(project) = first_of(store, entity!(IfcProject)) {
        return Err(project.bad("a model has only one project"));
    }
    let context = InstanceDraft::new("IfcGeometricRepresentationContext")
        .with("ContextType", "Model")
        .with("CoordinateSpaceDimension", 3)
        .with("Precision", 1e-5)
        .with_one("WorldCoordinateSystem", Frame::at([0.0; 3]).draft())
        .insert(store)?;
    let body = InstanceDraft::new("IfcGeometricRepresentationSubContext")
        .with("ContextIdentifier", "Body")
        .with("ContextType", "Model")
        .with_reference("ParentContext", context)
        .with_item("TargetView", "MODEL_VIEW")
        .insert(store)?;
    let project = InstanceDraft::root(store, "IfcProject", None)?
        .with("Name", name)
        .with("RepresentationContexts", references([context]))
        .with_one("UnitsInContext", si_units())
        .insert(store)?;
    let site = add_spatial_element(store, "IfcSite", "Site", project)?;
    let building = add_spatial_element(store, "IfcBuilding", "Building", site)?;
    let storey = add_spatial_element(store, "IfcBuildingStorey", "Storey", building)?;
    Ok(Project { project, context, body, site, building, storey })
}

fn si_units() -> InstanceDraft {
    let unit = |(kind, name): (&str, &str)| {
        InstanceDraft::new("IfcSIUnit").with_item("UnitType", kind).with_item("Name", name)
    };
    let mut units = Vec::from(UNITS.map(unit));
    units.push(unit(("MASSUNIT", "GRAM")).with_item("Prefix", "KILO"));
    InstanceDraft::new("IfcUnitAssignment").with_all("Units", units)
}

fn add_spatial_element(store: &mut Store, entity: &str, name: &str, whole: u64) -> Result<u64> {
    let part = InstanceDraft::root(store, entity, Some(whole))?
        .with("Name", name)
        .with_item("CompositionType", "ELEMENT")
        .insert(store)?;
    add_relationship(store, &AGGREGATES, whole, &[part])?;
    placement::place(store, part, [0.0; 3])?;
    Ok(part)
}

/// The project's contexts, each followed by its subcontexts.
pub fn contexts(store: &Store) -> Result<Vec<Instance<'_>>> {
    let mut all = Vec::new();
    if let Some(project) = first_of(store, entity!(IfcProject)) {
        for context in project.many(attribute!(IfcProject.RepresentationContexts))? {
            all.push(context);
            all.extend(
                context.users(attribute!(IfcGeometricRepresentationSubContext.ParentContext)),
            );
        }
    }
    Ok(all)
}

/// The `Body` subcontext, or else the `Model` context.
fn body_context(store: &Store) -> Result<u64> {
    let mut all = contexts(store)?;
    all.retain(|it| it.text(attribute!(IfcRepresentationContext.ContextType)) == Some("Model"));
    let identifier = attribute!(IfcRepresentationContext.ContextIdentifier);
    let body = all.iter().find(|context| context.text(identifier) == Some("Body"));
    let missing = || bad_value("the model has no project with a `Model` context");
    body.or(all.first()).map(|context| context.id()).ok_or_else(missing)
}

pub fn add_body(store: &mut Store, product: u64, body_type: &str, items: &[u64]) -> Result<()> {
    let instance = placement::product(store, product)?;
    if items.is_empty() {
        return Err(instance.bad("a body needs at least one item"));
    }
    for &id in items {
        let item = existing(store, id)?;
        if !fits(attribute!(IfcRepresentation.Items), item) {
            return Err(item.bad("it is no representation item"));
        }
    }
    let body = InstanceDraft::new("IfcShapeRepresentation")
        .with_reference("ContextOfItems", body_context(store)?)
        .with("RepresentationIdentifier", "Body")
        .with("RepresentationType", body_type)
        .with("Items", references(items.iter().copied()));
    let is_placed = instance.optional(attribute!(IfcProduct.ObjectPlacement))?.is_some();
    let representations = attribute!(IfcProductRepresentation.Representations);
    let mut own_shape = None;
    let mut all = Vec::new();
    if let Some(shape) = instance.optional(attribute!(IfcProduct.Representation))? {
        all = ids(shape.many(representations)?);
        own_shape = Some(shape.id())
            .filter(|_| shape.each_referrer().all(|user| !is_rival(user, instance)));
    }
    // The schema asks that a product with a shape has a placement.
    if !is_placed {
        placement::place(store, product, [0.0; 3])?;
    }
    all.push(body.insert(store)?);
    if let Some(shape) = own_shape {
        return store.set(shape, representations.name, references(all));
    }
    let shape =
        InstanceDraft::new("IfcProductDefinitionShape").with(representations.name, references(all));
    let shape = shape.insert(store)?;
    store.set(product, "Representation", express_runtime::OwnedValue::Reference(shape))
}

fn is_rival(user: Instance<'_>, product: Instance<'_>) -> bool {
    user != product && user.is_of(entity!(IfcProduct))
}

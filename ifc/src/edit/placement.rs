//! Local placements.

use express_runtime::{IfInvalid, Instance, OwnedValue, Result, Store};
use foldhash::HashSet;

use super::draft::InstanceDraft;
use crate::access::{Access, existing};
use crate::frame::{AXES, Frame, RELATIVE_TO, Vector, X, Z, chain};
use crate::names::Attribute;
use crate::relation;

pub static PLACEMENT: &Attribute = attribute!(IfcProduct.ObjectPlacement);

impl Frame {
    pub fn draft(&self) -> InstanceDraft {
        let point =
            InstanceDraft::new("IfcCartesianPoint").with("Coordinates", self.origin.to_vec());
        let axes = InstanceDraft::new("IfcAxis2Placement3D").with_one("Location", point);
        if self.x == X && self.z == Z {
            return axes;
        }
        let direction =
            |to: Vector| InstanceDraft::new("IfcDirection").with("DirectionRatios", to.to_vec());
        axes.with_one("Axis", direction(self.z)).with_one("RefDirection", direction(self.x))
    }
}

pub fn product(store: &Store, id: u64) -> Result<Instance<'_>> {
    match existing(store, id)? {
        product if product.has(PLACEMENT) => Ok(product),
        other => Err(other.bad("it is no product")),
    }
}

pub fn place(store: &mut Store, id: u64, at: Vector) -> Result<()> {
    let instance = product(store, id)?;
    if !at.iter().all(|coordinate| coordinate.is_finite()) {
        return Err(instance.bad(format!("it cannot be placed at {at:?}")));
    }
    let mut above = None;
    for ancestor in relation::ancestors(instance)? {
        above = above.or(ancestor.optional(PLACEMENT)?);
    }
    let own = instance.optional(PLACEMENT)?.filter(|placement| {
        placement.has(AXES) && placement.users(PLACEMENT).all(|user| user == instance)
    });
    if let Some(own) = own
        && chain(above)?.contains(&own)
    {
        return Err(instance.bad("its parent is placed relative to it"));
    }
    let above = above.map(Instance::id);
    if let Some(own) = own.map(Instance::id) {
        return Move { placement: own, above, frame: Frame::at(at) }.apply(store).map(drop);
    }
    let placement = InstanceDraft::new("IfcLocalPlacement")
        .with_reference(RELATIVE_TO.name, above)
        .with_one(AXES.name, Frame::at(at).draft())
        .insert(store)?;
    store.set(id, PLACEMENT.name, OwnedValue::Reference(placement))
}

/// New values for a local placement.
pub struct Move {
    placement: u64,
    above: Option<u64>,
    frame: Frame,
}

impl Move {
    /// Leaves `placement` where it is in the world, but relative to none of `leaving`.
    pub fn past(placement: Instance<'_>, leaving: &HashSet<Instance<'_>>) -> Result<Self> {
        let mut frame = Frame::of(placement)?;
        let mut above = None;
        for outer in chain(placement.optional(RELATIVE_TO)?)? {
            if !leaving.contains(&outer) {
                above = Some(outer.id());
                break;
            }
            frame = Frame::of(outer)?.holding(&frame);
        }
        Ok(Self { placement: placement.id(), above, frame })
    }

    /// Returns the ids of what the old axes leave unused, which is removed.
    pub fn apply(&self, store: &mut Store) -> Result<Vec<u64>> {
        let old = existing(store, self.placement)?.optional(AXES)?.map(Instance::id);
        let axes = self.frame.draft().insert(store)?;
        store.set(self.placement, AXES.name, OwnedValue::Reference(axes))?;
        let above = self.above.map_or(OwnedValue::Unset, OwnedValue::Reference);
        store.set(self.placement, RELATIVE_TO.name, above)?;
        let is_unused =
            |&id: &u64| store.instance(id).is_some_and(|it| it.each_referrer().next().is_none());
        match old.filter(is_unused) {
            Some(old) => store.remove_deep(&[old], IfInvalid::Remove),
            None => Ok(Vec::new()),
        }
    }
}

//! Local placements.

use express_runtime::{IfInvalid, Instance, OwnedValue, Result, Store, Value};
use foldhash::HashSet;

use super::draft::InstanceDraft;
use crate::access::{Access, MAX_DEPTH, as_f64, existing};
use crate::names::Attribute;
use crate::relation;

pub static PLACEMENT: &Attribute = attribute!(IfcProduct.ObjectPlacement);
pub static RELATIVE_TO: &Attribute = attribute!(IfcLocalPlacement.PlacementRelTo);
static AXES: &Attribute = attribute!(IfcLocalPlacement.RelativePlacement);

type Vector = [f64; 3];

const X: Vector = [1.0, 0.0, 0.0];
const Y: Vector = [0.0, 1.0, 0.0];
const Z: Vector = [0.0, 0.0, 1.0];

/// An origin, and two unit vectors at a right angle.
#[derive(Clone, Copy)]
pub struct Frame {
    origin: Vector,
    x: Vector,
    z: Vector,
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn normalised(vector: Vector) -> Option<Vector> {
    let length = vector.iter().map(|part| part * part).sum::<f64>().sqrt();
    length.is_normal().then(|| vector.map(|part| part / length))
}

/// The numbers of the point or direction in `attribute`, with 0 for a missing third.
fn vector(axes: Instance<'_>, attribute: &Attribute) -> Result<Option<Vector>> {
    let Some(holder) = axes.optional(attribute)? else { return Ok(None) };
    let Some(Value::List(numbers)) = holder.values().next() else {
        return Err(holder.bad("it has no coordinates"));
    };
    let mut vector = [0.0; 3];
    for (part, number) in vector.iter_mut().zip(numbers.iter()) {
        *part = as_f64(number).ok_or_else(|| holder.bad(format!("{number} is no number")))?;
    }
    Ok(Some(vector))
}

impl Frame {
    pub fn at(origin: Vector) -> Self {
        Self { origin, x: X, z: Z }
    }

    /// That of a local placement, relative to the placement above it.
    fn of(placement: Instance<'_>) -> Result<Self> {
        let axes = placement.one(AXES)?;
        let degenerate = || axes.bad("its directions span no space");
        let origin = vector(axes, attribute!(IfcPlacement.Location))?;
        let z = vector(axes, attribute!(IfcAxis2Placement3D.Axis))?.unwrap_or(Z);
        let z = normalised(z).ok_or_else(degenerate)?;
        let near_x = vector(axes, attribute!(IfcAxis2Placement3D.RefDirection))?
            .or(vector(axes, attribute!(IfcAxis2Placement2D.RefDirection))?)
            .unwrap_or(if z[0].abs() == 1.0 { Y } else { X });
        let x = normalised(cross(cross(z, near_x), z)).ok_or_else(degenerate)?;
        Ok(Self { origin: origin.ok_or_else(|| axes.bad("Location is unset"))?, x, z })
    }

    fn turn(&self, vector: Vector) -> Vector {
        let y = cross(self.z, self.x);
        [0, 1, 2].map(|at| self.x[at] * vector[0] + y[at] * vector[1] + self.z[at] * vector[2])
    }

    /// `inner`, which is relative to this frame, relative to what this frame is relative to.
    fn holding(&self, inner: &Self) -> Self {
        let offset = self.turn(inner.origin);
        let origin = [0, 1, 2].map(|at| self.origin[at] + offset[at]);
        Self { origin, x: self.turn(inner.x), z: self.turn(inner.z) }
    }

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

/// `first`, and each placement that it is relative to.
fn chain(first: Option<Instance<'_>>) -> Result<Vec<Instance<'_>>> {
    let mut found = Vec::new();
    let mut next = first;
    while let Some(placement) = next {
        if found.len() == MAX_DEPTH {
            return Err(placement.too_deep("placements"));
        }
        found.push(placement);
        next = placement.optional(RELATIVE_TO)?;
    }
    Ok(found)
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

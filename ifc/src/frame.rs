//! Where placements put things.

use express_runtime::{Instance, Result, Value};

use crate::access::{Access, MAX_DEPTH, as_f64};
use crate::names::Attribute;

pub static RELATIVE_TO: &Attribute = attribute!(IfcLocalPlacement.PlacementRelTo);
pub static AXES: &Attribute = attribute!(IfcLocalPlacement.RelativePlacement);

pub type Vector = [f64; 3];

pub const X: Vector = [1.0, 0.0, 0.0];
const Y: Vector = [0.0, 1.0, 0.0];
pub const Z: Vector = [0.0, 0.0, 1.0];

/// An origin, and two unit vectors at a right angle.
#[derive(Clone, Copy)]
pub struct Frame {
    pub origin: Vector,
    pub x: Vector,
    pub z: Vector,
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn normalised(vector: Vector) -> Option<Vector> {
    let length = dot(vector, vector).sqrt();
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
    pub fn of(placement: Instance<'_>) -> Result<Self> {
        Self::of_axes(placement.one(AXES)?)
    }

    fn of_axes(axes: Instance<'_>) -> Result<Self> {
        let degenerate = || axes.bad("its directions span no space");
        let origin = vector(axes, attribute!(IfcPlacement.Location))?;
        let z = vector(axes, attribute!(IfcAxis2Placement3D.Axis))?.unwrap_or(Z);
        let z = normalised(z).ok_or_else(degenerate)?;
        let near_x = vector(axes, attribute!(IfcAxis2Placement3D.RefDirection))?
            .or(vector(axes, attribute!(IfcAxis2Placement2D.RefDirection))?)
            .unwrap_or(if z[0].abs() == 1.0 { Y } else { X });
        // One that is at a right angle already would only gain rounding errors.
        let x = if dot(z, near_x).abs() < 1e-12 { near_x } else { cross(cross(z, near_x), z) };
        let x = normalised(x).ok_or_else(degenerate)?;
        Ok(Self { origin: origin.ok_or_else(|| axes.bad("Location is unset"))?, x, z })
    }

    fn turn(&self, vector: Vector) -> Vector {
        let y = cross(self.z, self.x);
        [0, 1, 2].map(|at| self.x[at] * vector[0] + y[at] * vector[1] + self.z[at] * vector[2])
    }

    /// `inner`, which is relative to this frame, relative to what this frame is relative to.
    pub fn holding(&self, inner: &Self) -> Self {
        let offset = self.turn(inner.origin);
        let origin = [0, 1, 2].map(|at| self.origin[at] + offset[at]);
        Self { origin, x: self.turn(inner.x), z: self.turn(inner.z) }
    }
}

/// `first`, and each placement that it is relative to.
pub fn chain(first: Option<Instance<'_>>) -> Result<Vec<Instance<'_>>> {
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

/// The rows of the matrix that turns coordinates in `placement` into those of the world.
///
/// A placement along a curve counts by its `CartesianPosition`. One on a grid is an error.
pub fn placement_matrix(placement: Option<Instance<'_>>) -> Result<[[f64; 4]; 4]> {
    let mut frame = Frame::at([0.0; 3]);
    for step in chain(placement)?.into_iter().rev() {
        let axes = match step.optional(attribute!(IfcLinearPlacement.CartesianPosition))? {
            Some(axes) => axes,
            None if step.has(AXES) => step.one(AXES)?,
            None => return Err(step.bad("it is no local placement, and has no CartesianPosition")),
        };
        frame = frame.holding(&Frame::of_axes(axes)?);
    }
    let Frame { origin, x, z } = frame;
    // Adding zero turns a negative zero into a plain one.
    let row = |at: usize| [x, cross(z, x), z, origin].map(|column| column[at] + 0.0);
    Ok([row(0), row(1), row(2), [0.0, 0.0, 0.0, 1.0]])
}

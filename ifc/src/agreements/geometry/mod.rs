//! The rules that compute with coordinates.
//!
//! They pass over what breaks the schema, since that has a finding of its own.

mod crossing;
mod faces;
mod outline;
mod points;
mod precision;
mod shells;
mod spline;

use std::sync::OnceLock;

use express_runtime::{Instance, Store, Value};
use foldhash::HashSet;
use glam::DVec3;

use crate::Units;
use crate::access::{Access, as_f64, untyped};
use crate::names::Attribute;
use crate::units::Scale;
pub(super) use faces::check_face;
pub(super) use outline::check_profile;
pub(super) use points::{check_indexed_curve, check_loop, check_polyline};
use precision::Precisions;
pub(super) use shells::{check_mesh, check_shell};

/// What the checks of single instances have to know of the whole model.
pub(super) struct Geometry<'m> {
    model: &'m Store,
    precisions: OnceLock<Precisions>,
    radians_per_unit: OnceLock<f64>,
    faceted_shells: OnceLock<HashSet<Instance<'m>>>,
}

impl<'m> Geometry<'m> {
    pub fn of(model: &'m Store) -> Self {
        let (precisions, radians_per_unit, faceted_shells) = Default::default();
        Self { model, precisions, radians_per_unit, faceted_shells }
    }

    /// The distance below which two points of `item` are one.
    fn precision(&self, item: Instance<'_>) -> f64 {
        self.precisions.get_or_init(|| Precisions::of(self.model)).at(item)
    }

    fn radians_per_unit(&self) -> f64 {
        *self.radians_per_unit.get_or_init(|| {
            let unit = Units::sound(self.model, &mut Vec::new()).for_type("IfcPlaneAngleMeasure");
            unit.and_then(|unit| Scale::of(unit).ok()?).map_or(1.0, |scale| scale.factor)
        })
    }

    /// Whether `shell` bounds a solid with flat faces, or a void in one.
    fn is_faceted(&self, shell: Instance<'m>) -> bool {
        let shells = self.faceted_shells.get_or_init(|| {
            let solids = [entity!(IfcFacetedBrep), entity!(IfcFacetedBrepWithVoids)];
            let mut shells = HashSet::default();
            for solid in self.model.iter().filter(|it| it.is_of_any(&solids)) {
                solid.each_target(|shell| _ = shells.insert(shell));
            }
            shells
        });
        shells.contains(&shell)
    }
}

/// The members of a list; none if it is no list.
fn members(list: Value<'_>) -> impl Iterator<Item = Value<'_>> {
    let list = if let Value::List(list) = untyped(list) { Some(list) } else { None };
    list.into_iter().flat_map(|list| list.iter())
}

fn as_instance(value: Value<'_>) -> Option<Instance<'_>> {
    if let Value::Instance(instance) = value { Some(instance) } else { None }
}

fn target<'m>(owner: Instance<'m>, attribute: &Attribute) -> Option<Instance<'m>> {
    as_instance(owner.raw(attribute))
}

fn targets<'m>(owner: Instance<'m>, attribute: &Attribute) -> impl Iterator<Item = Instance<'m>> {
    members(owner.raw(attribute)).filter_map(as_instance)
}

fn is_false(owner: Instance<'_>, attribute: &Attribute) -> bool {
    matches!(owner.raw(attribute), Value::Logical(logical) if logical.is_false())
}

/// A list of up to three numbers.
#[inline]
fn vector(list: Value<'_>) -> Option<DVec3> {
    let Value::List(list) = list else { return None };
    let mut numbers = [0.0; 3];
    for (number, value) in numbers.iter_mut().zip(list.iter()) {
        *number = as_f64(value)?;
    }
    Some(numbers.into())
}

#[inline]
fn position(point: Instance<'_>) -> Option<DVec3> {
    vector(point.raw(attribute!(IfcCartesianPoint.Coordinates)))
}

/// The places of the points that `attribute` lists.
fn positions(owner: Instance<'_>, attribute: &Attribute) -> Option<Vec<DVec3>> {
    let Value::List(points) = owner.raw(attribute) else { return None };
    let mut found = Vec::with_capacity(points.len());
    for point in points.iter() {
        found.push(position(as_instance(point)?)?);
    }
    Some(found)
}

/// The member of `list` that `index` names, counting from 1.
fn numbered<'m>(list: Value<'m>, index: Value<'_>) -> Option<Value<'m>> {
    let (Value::List(list), Value::Integer(index)) = (list, index) else { return None };
    list.get(usize::try_from(index).ok()?.checked_sub(1)?)
}

/// The coordinates in an IfcCartesianPointList.
fn coordinate_list(points: Instance<'_>) -> Value<'_> {
    match points.raw(attribute!(IfcCartesianPointList3D.CoordList)) {
        Value::Unset => points.raw(attribute!(IfcCartesianPointList2D.CoordList)),
        list => list,
    }
}

/// A point as messages give it.
fn shown(point: DVec3) -> String {
    let [x, y, z] = point.to_array().map(|it| (it * 1e6).round() / 1e6 + 0.0);
    format!("({x}, {y}, {z})")
}

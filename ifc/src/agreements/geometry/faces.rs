//! BRP003: a face without a surface is flat.

use express_runtime::{Finding, Instance};
use glam::DVec3;

use super::{Geometry, members, positions, shown, target, targets};
use crate::access::Access;
use crate::agreements::fault;

pub fn check_face<'m>(geometry: &Geometry<'m>, face: Instance<'m>, findings: &mut Vec<Finding>) {
    let bounds = || targets(face, attribute!(IfcFace.Bounds));
    let polygon = |bound| target(bound, attribute!(IfcFaceBound.Bound));
    let corners = |it: Instance<'m>| members(it.raw(attribute!(IfcPolyLoop.Polygon)));
    let is_triangle = bounds().filter_map(polygon).flat_map(corners).nth(3).is_none();
    if is_triangle || face.is_of(entity!(IfcFaceSurface)) {
        return;
    }
    let read = |bound| Some((bound, positions(polygon(bound)?, attribute!(IfcPolyLoop.Polygon))?));
    let loops: Vec<(Instance<'m>, Vec<DVec3>)> = bounds().filter_map(read).collect();
    let outer = loops.iter().find(|(bound, _)| bound.is_of(entity!(IfcFaceOuterBound)));
    let size = |points: &[DVec3]| area(points).length_squared();
    let largest = || loops.iter().max_by(|a, b| size(&a.1).total_cmp(&size(&b.1)));
    let Some((_, outer)) = outer.or_else(largest) else { return };
    let Some(normal) = area(outer).try_normalize() else { return };
    // Far from the origin, only differences are exact enough.
    let height = |point: &DVec3| (*point - outer[0]).dot(normal);
    let level = outer.iter().map(height).sum::<f64>() / outer.len() as f64;
    let distances = loops.iter().flat_map(|it| &it.1).map(|it| ((height(it) - level).abs(), it));
    if let Some((distance, point)) = distances.max_by(|a, b| a.0.total_cmp(&b.0))
        && distance > geometry.precision(face)
    {
        let message = format!(
            "This face is not flat: {} is {distance:.1e} off its plane. Split it into triangles.",
            shown(*point)
        );
        findings.push(fault(face, "BRP003.FlatFace", message));
    }
}

/// A vector at right angles to the polygon, whose length is twice its area.
fn area(points: &[DVec3]) -> DVec3 {
    points.windows(2).map(|edge| (edge[0] - points[0]).cross(edge[1] - points[0])).sum()
}

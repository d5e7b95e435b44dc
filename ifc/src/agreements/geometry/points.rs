//! GEM111, GEM112 and GEM113: the points of a loop or curve are apart, and those of an arc make one.

use express_runtime::{Finding, Instance, Value};
use glam::DVec3;

use super::{
    Geometry, coordinate_list, members, numbered, positions, shown, target, targets, vector,
};
use crate::access::Access;
use crate::agreements::fault;

/// Up to this many points are compared each with each.
const FEW: usize = 16;

/// A stretch of an IfcIndexedPolyCurve.
pub(super) enum Stretch {
    Lines(Vec<DVec3>),
    /// From the first point through the second to the third.
    Arc([DVec3; 3]),
}

pub(super) fn stretches(curve: Instance<'_>) -> Option<Vec<Stretch>> {
    let coordinates = coordinate_list(target(curve, attribute!(IfcIndexedPolyCurve.Points))?);
    let stretch = |segment: Value<'_>| {
        let points = members(segment).map(|index| vector(numbered(coordinates, index)?));
        let points: Vec<DVec3> = points.collect::<Option<_>>()?;
        Some(match segment {
            Value::Typed(typed) if typed.name().eq_ignore_ascii_case("IfcArcIndex") => {
                Stretch::Arc(points.try_into().ok()?)
            }
            _ => Stretch::Lines(points),
        })
    };
    match curve.raw(attribute!(IfcIndexedPolyCurve.Segments)) {
        Value::List(segments) if !segments.is_empty() => segments.iter().map(stretch).collect(),
        _ => Some(vec![Stretch::Lines(members(coordinates).map(vector).collect::<Option<_>>()?)]),
    }
}

pub fn check_loop<'m>(geometry: &Geometry<'m>, polygon: Instance<'m>, findings: &mut Vec<Finding>) {
    let Some(mut points) = positions(polygon, attribute!(IfcPolyLoop.Polygon)) else { return };
    findings.extend(repeated_point(polygon, &mut points, geometry.precision(polygon)));
}

pub fn check_polyline<'m>(
    geometry: &Geometry<'m>,
    line: Instance<'m>,
    findings: &mut Vec<Finding>,
) {
    let Some(mut points) = positions(line, attribute!(IfcPolyline.Points)) else { return };
    let precision = geometry.precision(line);
    if let [first, .., last] = points[..]
        && first.distance(last) < precision
    {
        points.pop();
        let mut instances = targets(line, attribute!(IfcPolyline.Points));
        if instances.next() != instances.last() {
            let message = "This polyline is closed, but by a copy of its first point. End it with \
                that point itself.";
            findings.push(fault(line, "GEM111.ClosedByFirstPoint", message));
        }
    }
    findings.extend(repeated_point(line, &mut points, precision));
}

fn repeated_point(owner: Instance<'_>, points: &mut [DVec3], precision: f64) -> Option<Finding> {
    // Sorted along a direction that drawings do not favour, near points stand close in the list.
    let along = |point: &DVec3| point.dot(DVec3::new(0.5376, 0.6218, 0.5695));
    let is_sorted = points.len() > FEW;
    if is_sorted {
        points.sort_unstable_by(|a, b| along(a).total_cmp(&along(b)));
    }
    let (_, point) = points.iter().enumerate().find(|&(at, point)| {
        let later = points[at + 1..].iter();
        let mut near = later.take_while(|it| !is_sorted || along(it) - along(point) < precision);
        near.any(|other| other.distance_squared(*point) < precision * precision)
    })?;
    let message = format!("Two of its points are at {}. Remove one.", shown(*point));
    Some(fault(owner, "GEM111.DistinctPoints", message))
}

pub fn check_indexed_curve<'m>(
    geometry: &Geometry<'m>,
    curve: Instance<'m>,
    findings: &mut Vec<Finding>,
) {
    let (stretches, precision) = (stretches(curve).unwrap_or_default(), geometry.precision(curve));
    let mut neighbours = stretches.iter().flat_map(|stretch| match stretch {
        Stretch::Lines(points) => points.windows(2),
        Stretch::Arc(points) => points.windows(2),
    });
    if let Some(pair) = neighbours.find(|pair| pair[0].distance(pair[1]) < precision) {
        let message = format!("Two points in a row are at {}. Remove one.", shown(pair[0]));
        findings.push(fault(curve, "GEM112.DistinctNeighbours", message));
    }
    let straight = stretches.iter().find_map(|stretch| match stretch {
        Stretch::Arc(points) if is_straight(*points, precision) => Some(points[1]),
        _ => None,
    });
    if let Some(middle) = straight {
        let message = format!(
            "The three points of the arc through {} lie on one line. Make it a line, or move that point.",
            shown(middle)
        );
        findings.push(fault(curve, "GEM113.ArcsBend", message));
    }
}

/// Whether the middle point lies on the line through the other two.
pub(super) fn is_straight([start, middle, end]: [DVec3; 3], precision: f64) -> bool {
    (middle - start).cross(end - start).length() <= precision * start.distance(end)
}

//! Points along a B-spline curve.

use express_runtime::{Instance, Value};
use glam::{DVec2, DVec3};

use super::{members, positions};
use crate::access::{Access, as_f64};

/// So many lines stand for the curve between two knots.
const LINES_PER_SPAN: usize = 16;
const HIGHEST_DEGREE: usize = 32;

/// `None` if the curve is damaged. One that gives no knots is a Bézier curve.
pub(super) fn points_along(curve: Instance<'_>) -> Option<Vec<DVec2>> {
    let points = positions(curve, attribute!(IfcBSplineCurve.ControlPointsList))?;
    let degree = count(curve.raw(attribute!(IfcBSplineCurve.Degree)))?;
    if !(1..=HIGHEST_DEGREE).contains(&degree) || points.len() <= degree {
        return None;
    }
    let given = [
        attribute!(IfcRationalBSplineCurveWithKnots.WeightsData),
        attribute!(IfcRationalBezierCurve.WeightsData),
    ];
    let weights = given.iter().flat_map(|it| members(curve.raw(it))).filter_map(as_f64);
    let weighted = points.iter().zip(weights.chain(std::iter::repeat(1.0)));
    let controls: Vec<DVec3> = weighted.map(|(point, weight)| point.with_z(1.0) * weight).collect();
    let knots = knots(curve, degree, controls.len())?;
    let mut found = Vec::new();
    for span in (degree..controls.len()).filter(|&span| knots[span] < knots[span + 1]) {
        for step in usize::from(!found.is_empty())..=LINES_PER_SPAN {
            let t =
                knots[span] + (knots[span + 1] - knots[span]) * step as f64 / LINES_PER_SPAN as f64;
            found.push(de_boor(&controls[span - degree..=span], &knots[span - degree..], t));
        }
    }
    Some(found)
}

fn count(value: Value<'_>) -> Option<usize> {
    if let Value::Integer(count) = value { count.try_into().ok() } else { None }
}

/// Each knot as often as it counts.
fn knots(curve: Instance<'_>, degree: usize, controls: usize) -> Option<Vec<f64>> {
    let wanted = controls + degree + 1;
    if !curve.is_of(entity!(IfcBSplineCurveWithKnots)) {
        let last = (controls - 1).div_ceil(degree);
        return Some(
            (0..wanted).map(|at| (at.saturating_sub(1) / degree).min(last) as f64).collect(),
        );
    }
    let values = members(curve.raw(attribute!(IfcBSplineCurveWithKnots.Knots)));
    let times = members(curve.raw(attribute!(IfcBSplineCurveWithKnots.KnotMultiplicities)));
    let mut knots = Vec::new();
    for (value, times) in values.zip(times) {
        knots.extend(std::iter::repeat_n(as_f64(value)?, count(times)?.min(degree + 1)));
    }
    (knots.len() == wanted).then_some(knots)
}

/// The point at `t`, from the weighted `controls` of one span and the `knots` from the first of them on.
fn de_boor(controls: &[DVec3], knots: &[f64], t: f64) -> DVec2 {
    let (mut points, degree) = (controls.to_vec(), controls.len() - 1);
    for round in 1..=degree {
        for at in (round..=degree).rev() {
            let part = (t - knots[at]) / (knots[at + 1 + degree - round] - knots[at]);
            points[at] = points[at - 1].lerp(points[at], part);
        }
    }
    points[degree].truncate() / points[degree].z
}

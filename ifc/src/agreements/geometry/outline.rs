//! SWE001: the outlines of a profile do not cross or touch themselves.

use std::f64::consts::TAU;

use express_runtime::{Finding, FindingKind, Instance, Value};
use glam::{DVec2, DVec3};

use super::crossing::{Arc, Piece, crossing};
use super::points::{Stretch, is_straight, stretches};
use super::{Geometry, as_instance, is_false, members, position, positions};
use super::{shown, spline, target, targets, vector};
use crate::access::{Access, MAX_DEPTH, as_f64};
use crate::agreements::fault;
use crate::names::Attribute;

const RULE: &str = "SWE001.NoCrossing";
/// Composite curves that share their parts could stand for any number of pieces.
const MOST_PIECES: usize = 5_000_000;

pub fn check_profile<'m>(
    geometry: &Geometry<'m>,
    profile: Instance<'m>,
    findings: &mut Vec<Finding>,
) {
    let outer = target(profile, attribute!(IfcArbitraryClosedProfileDef.OuterCurve));
    let inner = targets(profile, attribute!(IfcArbitraryProfileDefWithVoids.InnerCurves));
    for curve in outer.into_iter().chain(inner) {
        let precision = geometry.precision(curve);
        let mut outline =
            Outline { geometry, precision, pieces: Vec::new(), curves: 0, obstacle: None };
        if outline.add(curve, 0).is_none() {
            findings.extend(outline.obstacle.map(|cause| {
                let message = format!("could not be decided: {cause}");
                Finding::of(profile, FindingKind::Unevaluated, RULE.to_owned(), message)
            }));
        } else if let Some(point) = crossing(outline.pieces, precision) {
            let message = format!(
                "Its outline {curve:?} crosses or touches itself at {}. Redraw it, or split the profile there.",
                shown(point.extend(0.0))
            );
            findings.push(fault(profile, RULE, message));
        }
    }
}

/// A curve, as it is cut into lines and arcs. Each step gives `None` if it cannot be done.
struct Outline<'g, 'm> {
    geometry: &'g Geometry<'m>,
    precision: f64,
    pieces: Vec<Piece>,
    /// How many curves have been added.
    curves: usize,
    /// Why a curve could not be cut, unless it is damaged.
    obstacle: Option<String>,
}

impl Outline<'_, '_> {
    fn add(&mut self, curve: Instance<'_>, depth: usize) -> Option<()> {
        self.curves += 1;
        if depth > MAX_DEPTH || self.curves + self.pieces.len() > MOST_PIECES {
            return self.give_up(format!(
                "its curves stand more than {MAX_DEPTH} deep, or have more than {MOST_PIECES} pieces"
            ));
        }
        if curve.is_of(entity!(IfcPolyline)) {
            self.add_lines(&positions(curve, attribute!(IfcPolyline.Points))?);
        } else if curve.is_of(entity!(IfcIndexedPolyCurve)) {
            stretches(curve)?.iter().for_each(|stretch| self.add_stretch(stretch));
        } else if curve.is_of(entity!(IfcCompositeCurve)) {
            self.add_composite(curve, depth)?;
        } else if curve.is_of(entity!(IfcTrimmedCurve)) {
            self.add_trimmed(curve)?;
        } else if curve.is_of(entity!(IfcConic)) {
            self.pieces.extend(conic(curve)?.pieces());
        } else if curve.is_of(entity!(IfcBSplineCurve)) {
            let points = spline::points_along(curve)?;
            self.pieces.extend(points.windows(2).map(|ends| Piece::line(ends[0], ends[1])));
        } else {
            return self.give_up(format!("{curve:?} is a kind of curve that cannot be followed"));
        }
        Some(())
    }

    fn give_up(&mut self, cause: String) -> Option<()> {
        self.obstacle = Some(cause);
        None
    }

    fn add_lines(&mut self, points: &[DVec3]) {
        let line = |ends: &[DVec3]| Piece::line(ends[0].truncate(), ends[1].truncate());
        self.pieces.extend(points.windows(2).map(line));
    }

    fn add_stretch(&mut self, stretch: &Stretch) {
        match stretch {
            Stretch::Lines(points) => self.add_lines(points),
            Stretch::Arc(points) if is_straight(*points, self.precision) => self.add_lines(points),
            Stretch::Arc(points) => {
                self.pieces.extend(through(points.map(DVec3::truncate)).pieces())
            }
        }
    }

    /// A wrong SameSense is common and makes no crossing, so a segment is turned if it then fits better.
    fn add_composite(&mut self, curve: Instance<'_>, depth: usize) -> Option<()> {
        let (start, precision) = (self.pieces.len(), self.precision);
        for (at, segment) in members(curve.raw(attribute!(IfcCompositeCurve.Segments))).enumerate()
        {
            let count = self.pieces.len() - start;
            self.add_segment(as_instance(segment)?, depth)?;
            let (before, own) = self.pieces[start..].split_at_mut(count);
            let Some(([first, last], own_ends)) = ends(before).zip(ends(own)) else { continue };
            let gaps = |joint: DVec2| own_ends.map(|end| joint.distance(end));
            let gap = |joint| gaps(joint)[0].min(gaps(joint)[1]);
            let mut joint = last;
            if at == 1 && gap(last) > gap(first) + precision {
                reverse(before);
                joint = first;
            }
            if gaps(joint)[0] > gap(joint) + precision {
                reverse(own);
            }
        }
        Some(())
    }

    fn add_segment(&mut self, segment: Instance<'_>, depth: usize) -> Option<()> {
        if !segment.is_of(entity!(IfcCompositeCurveSegment)) {
            return self
                .give_up(format!("{segment:?} is a kind of segment that cannot be followed"));
        }
        let start = self.pieces.len();
        self.add(target(segment, attribute!(IfcCompositeCurveSegment.ParentCurve))?, depth + 1)?;
        if is_false(segment, attribute!(IfcCompositeCurveSegment.SameSense)) {
            reverse(&mut self.pieces[start..]);
        }
        Some(())
    }

    fn add_trimmed(&mut self, curve: Instance<'_>) -> Option<()> {
        let basis = target(curve, attribute!(IfcTrimmedCurve.BasisCurve))?;
        let start = Trim::of(curve, attribute!(IfcTrimmedCurve.Trim1))?;
        let end = Trim::of(curve, attribute!(IfcTrimmedCurve.Trim2))?;
        if basis.is_of(entity!(IfcLine)) {
            self.pieces.push(Piece::line(start.on_line(basis)?, end.on_line(basis)?));
        } else if basis.is_of(entity!(IfcConic)) {
            let whole = conic(basis)?;
            let [from, to] = [start, end].map(|it| it.on_conic(&whole, self.geometry));
            let is_backwards = is_false(curve, attribute!(IfcTrimmedCurve.SenseAgreement));
            self.pieces
                .extend(Arc { from, to: from + turn(from, to, is_backwards), ..whole }.pieces());
        } else {
            return self.give_up(format!("{basis:?} is a kind of curve that cannot be trimmed"));
        }
        Some(())
    }
}

fn ends(pieces: &[Piece]) -> Option<[DVec2; 2]> {
    Some([pieces.first()?.start, pieces.last()?.end])
}

fn reverse(pieces: &mut [Piece]) {
    pieces.reverse();
    pieces.iter_mut().for_each(|piece| *piece = piece.reversed());
}

/// One end of a trimmed curve.
#[derive(Clone, Copy)]
enum Trim {
    Point(DVec2),
    Parameter(f64),
}

impl Trim {
    fn of(curve: Instance<'_>, attribute: &Attribute) -> Option<Self> {
        let point =
            targets(curve, attribute).find_map(position).map(|it| Self::Point(it.truncate()));
        let parameter = members(curve.raw(attribute)).find_map(as_f64).map(Self::Parameter);
        match curve.raw(attribute!(IfcTrimmedCurve.MasterRepresentation)) {
            Value::Enumeration("PARAMETER") => parameter.or(point),
            _ => point.or(parameter),
        }
    }

    fn on_line(self, line: Instance<'_>) -> Option<DVec2> {
        let steps = match self {
            Self::Point(point) => return Some(point),
            Self::Parameter(steps) => steps,
        };
        let step = target(line, attribute!(IfcLine.Dir))?;
        let length = as_f64(step.raw(attribute!(IfcVector.Magnitude)))?;
        let origin = position(target(line, attribute!(IfcLine.Pnt))?)?.truncate();
        Some(origin + direction(step, attribute!(IfcVector.Orientation))? * length * steps)
    }

    /// Its angle in radians.
    fn on_conic(self, conic: &Arc, geometry: &Geometry<'_>) -> f64 {
        match self {
            Self::Parameter(angle) => angle * geometry.radians_per_unit(),
            Self::Point(point) => conic.angle_of(point),
        }
    }
}

/// The angle that leads `from` one `to` another in the given sense. Equal ones are a full turn apart.
fn turn(from: f64, to: f64, is_backwards: bool) -> f64 {
    let sense = if is_backwards { -1.0 } else { 1.0 };
    let angle = (to - from) * sense;
    // A full turn may have been rounded up.
    let is_one_turn = angle > 0.0 && angle < TAU + 1e-3;
    sense * if is_one_turn { angle.min(TAU) } else { TAU - (-angle).rem_euclid(TAU) }
}

fn direction(owner: Instance<'_>, attribute: &Attribute) -> Option<DVec2> {
    let ratios = target(owner, attribute)?.raw(attribute!(IfcDirection.DirectionRatios));
    vector(ratios)?.truncate().try_normalize()
}

/// A whole circle or ellipse.
fn conic(curve: Instance<'_>) -> Option<Arc> {
    let axes = target(curve, attribute!(IfcConic.Position))?;
    let centre = position(target(axes, attribute!(IfcPlacement.Location))?)?.truncate();
    let x = direction(axes, attribute!(IfcAxis2Placement2D.RefDirection)).unwrap_or(DVec2::X);
    let radius = |axis| as_f64(curve.raw(attribute!(IfcCircle.Radius))).or(as_f64(curve.raw(axis)));
    let (a, b) =
        (radius(attribute!(IfcEllipse.SemiAxis1))?, radius(attribute!(IfcEllipse.SemiAxis2))?);
    Some(Arc { centre, x: x * a, y: x.perp() * b, from: 0.0, to: TAU })
}

/// The arc through three points that are not on one line.
fn through([start, middle, end]: [DVec2; 3]) -> Arc {
    let (a, b) = (middle - start, end - start);
    let twice_area = a.perp_dot(b);
    let to_centre = (b * a.length_squared() - a * b.length_squared()).perp() / (-2.0 * twice_area);
    let x = -to_centre;
    let to = turn(0.0, x.angle_to(b + x), twice_area < 0.0);
    Arc { centre: start + to_centre, x, y: x.perp(), from: 0.0, to }
}

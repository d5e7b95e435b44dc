//! Finds where an outline in the plane meets itself.

use std::f64::consts::PI;
use std::ops::Range;

use glam::DVec2;

/// An arc is first cut into pieces that turn by at most this angle.
const MOST_TURN: f64 = PI / 8.0;
/// Two pieces that come close are halved at most this often, between them.
const MOST_HALVINGS: u32 = 24;

/// A part of the ellipse `centre + x cos t + y sin t`.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub centre: DVec2,
    pub x: DVec2,
    pub y: DVec2,
    /// The values of `t` at its ends, which are at most a full turn apart.
    pub from: f64,
    pub to: f64,
}

/// A line, or a short arc.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub start: DVec2,
    pub end: DVec2,
    arc: Option<Arc>,
    /// How far it strays from the line between its ends, at most.
    bulge: f64,
}

impl Arc {
    /// It as `count` pieces of equal turn.
    fn split(self, count: usize) -> impl Iterator<Item = Piece> {
        let turn = (self.to - self.from) / count as f64;
        let bulge = self.x.length().max(self.y.length()) * (1.0 - (turn / 2.0).cos());
        let point = move |t: f64| self.centre + self.x * t.cos() + self.y * t.sin();
        (0..count).map(move |at| {
            let [from, to] = [at, at + 1].map(|at| self.from + turn * at as f64);
            Piece {
                start: point(from),
                end: point(to),
                arc: Some(Self { from, to, ..self }),
                bulge,
            }
        })
    }

    /// The angle at which it has `point`.
    pub fn angle_of(&self, point: DVec2) -> f64 {
        let along = |axis: DVec2| (point - self.centre).dot(axis) / axis.length_squared();
        along(self.y).atan2(along(self.x))
    }

    /// Where the line from its start to `end` cuts it a second time, if that is more than a touch.
    fn cut_again_by(self, end: DVec2, precision: f64) -> Option<DVec2> {
        let start = self.split(1).next()?.start;
        // A chord is parallel to the tangent in the middle of its arc.
        let middle = self.angle_of(self.centre + (end - start)) + PI / 2.0;
        let sense = (self.to - self.from).signum();
        let turn = (2.0 * (middle - self.from) * sense).rem_euclid(2.0 * PI);
        let chord = Self { to: self.from + turn * sense, ..self }.split(1).next()?;
        let is_on_line = Piece::line(start, end).foot(chord.end).distance(chord.end) < precision;
        (turn <= (self.to - self.from).abs() && is_on_line && chord.bulge > precision)
            .then_some(chord.end)
    }

    pub fn pieces(self) -> impl Iterator<Item = Piece> {
        self.split((((self.to - self.from).abs() / MOST_TURN).ceil() as usize).max(2))
    }
}

impl Piece {
    pub fn line(start: DVec2, end: DVec2) -> Self {
        Self { start, end, arc: None, bulge: 0.0 }
    }

    pub fn reversed(self) -> Self {
        let arc = self.arc.map(|arc| Arc { from: arc.to, to: arc.from, ..arc });
        Self { start: self.end, end: self.start, arc, ..self }
    }

    /// The point nearest to `point` on the line between its ends.
    fn foot(&self, point: DVec2) -> DVec2 {
        let along = self.end - self.start;
        let part = (point - self.start).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
        self.start + along * part.clamp(0.0, 1.0)
    }

    /// The distance between the lines that join their ends, and where that is least.
    fn gap(&self, other: &Self) -> (f64, DVec2) {
        let sides = |of: &Self, line: &Self| {
            [of.start, of.end].map(|point| (line.end - line.start).perp_dot(point - line.start))
        };
        let ([a, b], [c, d]) = (sides(self, other), sides(other, self));
        if a * b < 0.0 && c * d < 0.0 {
            let crossing = self.start.lerp(self.end, a / (a - b));
            // For pieces on one line the signs are mere rounding, so the point has to be confirmed.
            let distance = other.foot(crossing).distance(crossing);
            return nearer((distance, crossing), self.gap_at_ends(other));
        }
        self.gap_at_ends(other)
    }

    fn gap_at_ends(&self, other: &Self) -> (f64, DVec2) {
        let to = |line: &Self, point: DVec2| (line.foot(point).distance(point), point);
        let own = nearer(to(other, self.start), to(other, self.end));
        nearer(own, nearer(to(self, other.start), to(self, other.end)))
    }

    /// Where the two come within `precision` of each other.
    fn meeting(&self, other: &Self, precision: f64, halvings: u32) -> Option<DVec2> {
        let (distance, point) = self.gap(other);
        let (curved, flatter) =
            if self.bulge > other.bulge { (self, other) } else { (other, self) };
        let may_meet = distance - self.bulge - other.bulge < precision;
        match curved.arc {
            Some(arc) if may_meet && curved.bulge > precision / 8.0 && halvings < MOST_HALVINGS => {
                arc.split(2).find_map(|half| half.meeting(flatter, precision, halvings + 1))
            }
            _ => (distance < precision).then_some(point),
        }
    }

    /// Where `next`, which begins at its end, meets it again.
    fn met_again_by(&self, next: &Self, precision: f64) -> Option<DVec2> {
        match (self.arc, next.arc) {
            (None, None) => self.retraced_by(next, precision),
            (None, Some(arc)) => arc.cut_again_by(self.start, precision),
            (Some(_), None) => self.reversed().arc?.cut_again_by(next.end, precision),
            (Some(_), Some(_)) => None,
        }
    }

    /// Where the line `next` turns back and runs along this line.
    fn retraced_by(&self, next: &Self, precision: f64) -> Option<DVec2> {
        let is_on = |line: &Self, point: DVec2| line.foot(point).distance(point) < precision;
        let turns_back = (self.end - self.start).dot(next.end - next.start) < 0.0;
        (turns_back && (is_on(self, next.end) || is_on(next, self.start))).then_some(self.end)
    }
}

fn nearer(one: (f64, DVec2), other: (f64, DVec2)) -> (f64, DVec2) {
    if one.0 < other.0 { one } else { other }
}

/// A point at which the closed outline of `pieces` crosses or touches itself.
pub(super) fn crossing(mut pieces: Vec<Piece>, precision: f64) -> Option<DVec2> {
    // The pieces on both sides of a shorter one would count as touching.
    pieces.retain(|piece| piece.start.distance(piece.end) >= precision);
    let mut following = pieces.iter().zip(pieces.iter().cycle().skip(1));
    let at_a_joint = following.find_map(|(piece, next)| piece.met_again_by(next, precision));
    let search = Search { pieces: &pieces, precision };
    let mut groups = Vec::with_capacity(2 * pieces.len());
    at_a_joint.or_else(|| search.within(0..pieces.len(), &mut groups).err())
}

/// Some pieces in a row, with the corners of a box around them.
struct Group {
    low: DVec2,
    high: DVec2,
    pieces: Range<usize>,
    /// Where the groups of its two halves are, unless it is one piece.
    halves: Option<[usize; 2]>,
}

/// Compares only those pieces whose groups' boxes overlap.
struct Search<'p> {
    pieces: &'p [Piece],
    precision: f64,
}

impl Search<'_> {
    /// Adds the group of `pieces`, and returns where it is. The error is a crossing among them.
    fn within(&self, pieces: Range<usize>, groups: &mut Vec<Group>) -> Result<usize, DVec2> {
        let group = match self.pieces[pieces.clone()] {
            [] => return Ok(0),
            [Piece { start, end, bulge, .. }] => {
                let margin = bulge + self.precision / 2.0;
                let (low, high) = (start.min(end) - margin, start.max(end) + margin);
                Group { low, high, pieces, halves: None }
            }
            _ => {
                let middle = pieces.start.midpoint(pieces.end);
                let left = self.within(pieces.start..middle, groups)?;
                let right = self.within(middle..pieces.end, groups)?;
                let (one, other) = (&groups[left], &groups[right]);
                self.between(one, other, groups).map_or(Ok(()), Err)?;
                let (low, high) = (one.low.min(other.low), one.high.max(other.high));
                Group { low, high, pieces, halves: Some([left, right]) }
            }
        };
        groups.push(group);
        Ok(groups.len() - 1)
    }

    fn between(&self, one: &Group, other: &Group, groups: &[Group]) -> Option<DVec2> {
        if !(one.low.cmple(other.high).all() && other.low.cmple(one.high).all()) {
            return None;
        }
        let is_larger = one.pieces.len() > other.pieces.len();
        let (larger, smaller) = if is_larger { (one, other) } else { (other, one) };
        if let Some(halves) = larger.halves {
            return halves.iter().find_map(|&half| self.between(&groups[half], smaller, groups));
        }
        let (a, b) = (one.pieces.start, other.pieces.start);
        let are_neighbours = [1, self.pieces.len() - 1].contains(&a.abs_diff(b));
        if are_neighbours {
            None
        } else {
            self.pieces[a].meeting(&self.pieces[b], self.precision, 0)
        }
    }
}

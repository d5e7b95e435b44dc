//! GEM001 and BRP002: a closed shell has no open edge, and every shell is in one piece.

use express_runtime::{Finding, Instance, Value};
use foldhash::HashMap;
use glam::DVec3;
use petgraph::unionfind::UnionFind;

use super::{Geometry, as_instance, coordinate_list, is_false, members, numbered};
use super::{position, shown, target, targets, vector};
use crate::access::Access;
use crate::agreements::fault;

/// Faces as a graph. Points with the same coordinates are one corner.
#[derive(Default)]
struct Surface {
    corners: Vec<DVec3>,
    numbers: HashMap<[u64; 3], u32>,
    /// From one corner to the next, in the direction of its loop.
    edges: Vec<(u32, u32)>,
    /// Pairs of corners on different loops of one face.
    bridges: Vec<(u32, u32)>,
}

impl Surface {
    fn corner(&mut self, point: DVec3) -> u32 {
        // Adding zero makes -0 into 0.
        let key = point.to_array().map(|it| (it + 0.0).to_bits());
        *self.numbers.entry(key).or_insert_with(|| {
            self.corners.push(point);
            self.corners.len() as u32 - 1
        })
    }

    /// Returns the loop's first corner, or `None` if it has no point or a damaged one.
    fn add_loop(
        &mut self,
        mut points: impl Iterator<Item = Option<DVec3>>,
        is_reversed: bool,
    ) -> Option<u32> {
        let first = self.corner(points.next()??);
        let directed = |from, to| if is_reversed { (to, from) } else { (from, to) };
        let mut last = first;
        for point in points {
            let next = self.corner(point?);
            self.edges.push(directed(std::mem::replace(&mut last, next), next));
        }
        self.edges.push(directed(last, first));
        Some(first)
    }

    fn add_bound(&mut self, bound: Instance<'_>) -> Option<u32> {
        let path = target(bound, attribute!(IfcFaceBound.Bound))?;
        let is_reversed = is_false(bound, attribute!(IfcFaceBound.Orientation));
        if let Value::List(points) = path.raw(attribute!(IfcPolyLoop.Polygon)) {
            return self.add_loop(points.iter().map(|it| position(as_instance(it)?)), is_reversed);
        }
        let starts = targets(path, attribute!(IfcEdgeLoop.EdgeList)).map(start_of);
        let vertices = starts.chain(target(path, attribute!(IfcVertexLoop.LoopVertex)).map(Some));
        let place = |vertex| position(target(vertex, attribute!(IfcVertexPoint.VertexGeometry))?);
        self.add_loop(vertices.map(|vertex| place(vertex?)), is_reversed)
    }

    fn of_shell(shell: Instance<'_>) -> Option<Self> {
        let mut surface = Self::default();
        for face in members(shell.raw(attribute!(IfcConnectedFaceSet.CfsFaces))) {
            let mut bounds = targets(as_instance(face)?, attribute!(IfcFace.Bounds));
            let first = surface.add_bound(bounds.next()?)?;
            for bound in bounds {
                let other = surface.add_bound(bound)?;
                surface.bridges.push((first, other));
            }
        }
        Some(surface)
    }

    fn of_mesh(mesh: Instance<'_>) -> Option<Self> {
        let coordinates =
            coordinate_list(target(mesh, attribute!(IfcTessellatedFaceSet.Coordinates))?);
        let renumbering =
            [attribute!(IfcTriangulatedFaceSet.PnIndex), attribute!(IfcPolygonalFaceSet.PnIndex)];
        let renumbering =
            renumbering.map(|it| mesh.raw(it)).into_iter().find(|it| matches!(it, Value::List(_)));
        let point = |index| {
            let index = renumbering.map_or(Some(index), |list| numbered(list, index))?;
            vector(numbered(coordinates, index)?)
        };
        let triangles = members(mesh.raw(attribute!(IfcTriangulatedFaceSet.CoordIndex)));
        let polygons = targets(mesh, attribute!(IfcPolygonalFaceSet.Faces)).flat_map(|face| {
            let holes = face.raw(attribute!(IfcIndexedPolygonalFaceWithVoids.InnerCoordIndices));
            members(holes).chain([face.raw(attribute!(IfcIndexedPolygonalFace.CoordIndex))])
        });
        let mut surface = Self::default();
        for indexes in triangles.chain(polygons) {
            surface.add_loop(members(indexes).map(point), false)?;
        }
        Some(surface)
    }

    fn pieces(&self) -> usize {
        let mut joined = UnionFind::new(self.corners.len());
        let links = self.edges.iter().chain(&self.bridges);
        self.corners.len() - links.filter(|&&(a, b)| joined.union(a, b)).count()
    }

    /// A finding if some edge is not run along exactly once in each direction.
    fn check_closure(mut self, owner: Instance<'_>) -> Option<Finding> {
        let ends =
            |&(from, to): &(u32, u32)| u64::from(from.min(to)) << 32 | u64::from(from.max(to));
        self.edges.sort_unstable_by_key(ends);
        let uses = self.edges.chunk_by(|a, b| ends(a) == ends(b));
        let mut wrong = uses.filter(|uses| !matches!(uses, [one, other] if one != other));
        let example = wrong.next()?;
        let [from, to] = [example[0].0, example[0].1].map(|it| shown(self.corners[it as usize]));
        let (what, advice) = match example.len() {
            1 => ("is in only one face".to_owned(), "Close the gap"),
            2 => {
                ("has the same direction in both of its faces".to_owned(), "Turn one of them over")
            }
            count => (format!("is in {count} faces"), "Split the solid there"),
        };
        let others = match wrong.count() {
            0 => String::new(),
            count => format!(", and {count} more are wrong"),
        };
        let message = format!(
            "A closed surface uses each edge twice, once in each direction. The edge from {from} \
             to {to} {what}{others}. {advice}."
        );
        Some(fault(owner, "GEM001.EdgesUsedTwice", message))
    }
}

/// The vertex at which an IfcOrientedEdge begins.
fn start_of(edge: Instance<'_>) -> Option<Instance<'_>> {
    let end = match is_false(edge, attribute!(IfcOrientedEdge.Orientation)) {
        true => attribute!(IfcEdge.EdgeEnd),
        false => attribute!(IfcEdge.EdgeStart),
    };
    target(target(edge, attribute!(IfcOrientedEdge.EdgeElement))?, end)
}

pub fn check_shell<'m>(geometry: &Geometry<'m>, shell: Instance<'m>, findings: &mut Vec<Finding>) {
    let Some(surface) = Surface::of_shell(shell) else { return };
    if let pieces @ 2.. = surface.pieces() {
        let message =
            format!("Its faces fall into {pieces} pieces. Give each piece a shell of its own.");
        findings.push(fault(shell, "BRP002.OnePiece", message));
    }
    if geometry.is_faceted(shell) {
        findings.extend(surface.check_closure(shell));
    }
}

pub fn check_mesh<'m>(_: &Geometry<'m>, mesh: Instance<'m>, findings: &mut Vec<Finding>) {
    let closed =
        [attribute!(IfcTriangulatedFaceSet.Closed), attribute!(IfcPolygonalFaceSet.Closed)];
    if closed.iter().any(|it| matches!(mesh.raw(it), Value::Logical(logical) if logical.is_true()))
    {
        findings.extend(Surface::of_mesh(mesh).and_then(|surface| surface.check_closure(mesh)));
    }
}

//! The error between the rim and the edge of the zone, where a given δ leaves room between them.
//!
//! There u is continued along each spoke with the law's slope toward the wall. An oblique spoke also moves along the wall,
//! which that leaves out, and near a corner it is as much again.

use blowup_assembly::{Function, gauss};
use blowup_mesh::{Centred, Outward, grid_index};
use blowup_model::WallKind;

use super::norm::{Norm, ZONE, greatest};

/// The samples miss the corner itself, where the error is greatest.
const MARGIN: f64 = 1.5;

/// The greatest such error within the zone.
pub(super) fn error(solution: &Function, norm: &Norm) -> f64 {
    let (problem, mesh, nodes) = (solution.problem(), solution.mesh(), gauss(solution.order() + 1).0);
    let (dimension, zone) = (mesh.dimension(), ZONE * problem.thickness());
    let at_point = |cell: usize, side: Outward, k: usize| {
        let mut xi = grid_index(k, nodes.len()).map(|i| nodes[i]);
        xi[side.axis..].rotate_right(1);
        xi[side.axis] = f64::from(side.upper);
        let (facet, at) = mesh.behind(cell, side, &xi);
        let clearance = |gap: f64| problem.clearance(Centred(at.inward(gap)));
        let halve = |[outer, inner]: [f64; 2], _| {
            let middle = 0.5 * (outer + inner);
            if clearance(middle) < zone { [middle, inner] } else { [outer, middle] }
        };
        if problem.kind_of(facet) != WallKind::Constraint || clearance(mesh.delta()) <= zone {
            return 0.0;
        }
        let edge = (0..20).fold([0.0, mesh.delta()], halve)[1];
        let ((variation, gradient), normal) = (solution.in_cell(cell, &xi), at.normal(dimension));
        let along = gradient - normal * normal.dot(&gradient);
        // At worst that slope grows as the gap falls.
        along.dot(&at.spoke()) * mesh.delta() * (mesh.delta() / edge).ln() / norm.size(variation)
    };
    let sides = (0..mesh.cells().len()).flat_map(|cell| mesh.rim_sides(cell).map(move |side| (cell, side)));
    let points = sides.flat_map(|side| (0..nodes.len().pow(dimension as u32 - 1)).map(move |k| (side, k)));
    MARGIN * greatest(points.map(|((cell, side), k)| at_point(cell, side, k)))
}

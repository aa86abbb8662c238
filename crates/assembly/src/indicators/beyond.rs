//! The error between the rim and the edge of the zone, where a given δ leaves room between them.
//!
//! There u is continued along each spoke with the law's slope toward the wall. An oblique spoke also moves along the wall,
//! which that leaves out, and near a corner it is as much again.

use blowup_mesh::{Centred, bisect};
use blowup_model::WallKind;

use crate::fe::quadrature::Rule;
use crate::fe::rim::RimSide;
use crate::{Discrete, Function};

/// The samples miss the corner itself, where the error is greatest.
const MARGIN: f64 = 1.5;

impl Discrete {
    /// That error at the distance `zone` from the wall, each with the variation at the point of the rim that it is behind.
    pub fn errors_beyond_rim(&self, solution: &Function, zone: f64) -> Vec<(f64, f64)> {
        let (problem, mesh) = (self.problem(), self.weighted.mesh());
        let rule = Rule::new(mesh.dimension(), self.space.order() + 1);
        let at_point = |on: RimSide, k: usize| {
            let xi = on.point(&rule, k);
            let (facet, at) = mesh.behind(on.cell, on.side, &xi);
            let clearance = |gap: f64| problem.clearance(Centred(at.inward(gap)));
            if problem.kind_of(facet) != WallKind::Constraint || clearance(mesh.delta()) <= zone {
                return None;
            }
            let edge = bisect([0.0, mesh.delta()], 20, |gap| clearance(gap) < zone)[1];
            let ((variation, gradient), normal) = (solution.in_cell(on.cell, &xi), at.normal(mesh.dimension()));
            let along = gradient - normal * normal.dot(&gradient);
            // At worst that slope grows as the gap falls.
            Some((MARGIN * along.dot(&at.spoke()) * mesh.delta() * (mesh.delta() / edge).ln(), variation))
        };
        let points = self.space.rim_sides().flat_map(|on| (0..rule.count / rule.nodes.len()).map(move |k| (on, k)));
        points.filter_map(|(on, k)| at_point(on, k)).collect()
    }
}

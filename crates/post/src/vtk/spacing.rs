//! Where the points of an output grid must lie for interpolation between them to be accurate.

use std::cell::Cell;

use blowup_assembly::RimCondition;
use blowup_dense::threads;
use blowup_mesh::Vec3;
use blowup_solver::ZONE;

use super::arrays::Palette;
use super::division::{Division, Need};
use crate::Solution;

/// The relative error of interpolation allowed along each axis.
pub(super) const TOLERANCE: f64 = 3.5e-4;
/// If the points do not suffice for the whole [`ZONE`], that holds from this share of the inradius.
pub(super) const INTERIOR: f64 = 0.05;

/// The grid stops this far from the boundary, or at the rim of a truncated problem.
pub(super) fn outer_gap(solution: &Solution) -> f64 {
    if solution.report().boundary == RimCondition::Dirichlet { solution.mesh().delta() } else { 1e-3 }
}

/// A parameter, its point and u there.
type Node = (f64, Vec3, f64);

#[derive(Clone, Copy)]
pub(super) struct Spacing<'a> {
    pub solution: &'a Solution,
    pub palette: &'a Palette,
    /// The order of the cells.
    pub order: usize,
    pub tolerance: f64,
    /// The tolerance holds where the distance is at least this share of the inradius.
    pub nearest: f64,
}

impl Spacing<'_> {
    /// The scales of the boundary's copies: from 0, or in a region from the edge of the core. At each scale they have
    /// a `share` of the tolerance.
    pub fn scales(&self, share: impl Fn(f64) -> f64) -> Vec<f64> {
        let (domain, edge) = (self.solution.domain(), 1.0 - outer_gap(self.solution));
        let some = (0..domain.facets()).step_by(domain.facets().div_ceil(if domain.is_convex() { 12 } else { 48 }));
        let tracks: &[f64] =
            if domain.dimension() == 3 { &[0.03, 0.5, 0.97] } else { &[0.0, 0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97] };
        let ends: Vec<_> = some.flat_map(|facet| tracks.iter().map(move |&t| domain.boundary(facet, [t, t]))).collect();
        let stops: Vec<f64> = [0.0, 0.25, 0.5, 0.75, 0.9, 0.97, 0.99, 0.997]
            .into_iter()
            .filter(|&scale| scale < edge - 1e-4 && (domain.is_convex() || scale >= 0.5))
            .chain([edge])
            .collect();
        let error = |span: [f64; 2]| {
            let along = |k: usize| self.error(span, |scale| ends[k].scaled(scale));
            threads::map(true, ends.len(), along).into_iter().fold(0.0, f64::max) / share(span[1])
        };
        if domain.dimension() == 1 { self.divide(&stops, error) } else { self.divide_evenly(&stops, error) }
    }

    /// With small noise u has kinks, so each piece between some `nodes` is then judged by itself, and divided if need be.
    pub fn checked(&self, nodes: Vec<f64>, error: impl Fn([f64; 2]) -> f64) -> Vec<f64> {
        /// Pieces that were placed for the tolerance err by up to this multiple of it.
        const SCATTER: f64 = 1.2;
        if self.solution.problem().balance().has_layers() {
            self.divide(&nodes, |span| error(span) / SCATTER)
        } else {
            nodes
        }
    }

    /// Like [`Spacing::divide`], but for linear cells with fewer nodes, between which the error is the tolerance throughout.
    pub fn divide_evenly(&self, stops: &[f64], error: impl Fn([f64; 2]) -> f64) -> Vec<f64> {
        if self.order > 1 {
            return self.divide(stops, error);
        }
        let division = Division::new(stops, |span| Need { excess: error(span) / self.tolerance, least: 0.0 });
        self.checked(division.nodes(1.0), error)
    }

    /// Divides each span between `stops` until `error` is within the tolerance, and lists the nodes of the pieces.
    pub fn divide(&self, stops: &[f64], error: impl Fn([f64; 2]) -> f64) -> Vec<f64> {
        let mut nodes = vec![stops[0]];
        let mut pending: Vec<[f64; 2]> = stops.windows(2).rev().map(|pair| [pair[0], pair[1]]).collect();
        while let Some([low, high]) = pending.pop() {
            let excess = if high - low > 1e-6 { error([low, high]) / self.tolerance } else { 0.0 };
            // Far from the tolerance the span is halved, and near it, cut in just as many parts as it needs.
            let needed =
                if excess > 1.0 { (1.1 * excess).powf(((self.order + 1) as f64).recip()).ceil() as usize } else { 1 };
            let parts = if needed > 7 { 2 } else { needed };
            let at = |k: usize, of: usize| low + (high - low) * k as f64 / of as f64;
            if parts == 1 {
                nodes.extend((1..=self.order).map(|k| at(k, self.order)));
            } else {
                pending.extend((0..parts).rev().map(|k| [at(k, parts), at(k + 1, parts)]));
            }
        }
        nodes
    }

    /// How much an error at a point counts: in full from a little nearer the wall than the tolerance holds.
    fn weight(&self, x: &Vec3) -> f64 {
        const MARGIN: f64 = 1.1;
        /// Beyond that it fades by this power of the distance: fast outside the zone, and slowly if some of that is left.
        const FADING: [i32; 2] = [4, 2];
        let domain = self.solution.domain();
        let full = self.nearest * domain.inradius() / MARGIN;
        // The smoothed wall is quicker to find, but nearer than the true one at corners.
        if domain.wall(x).depth > 2.0 * full {
            return 1.0;
        }
        (domain.d(x) / full).min(1.0).powi(FADING[usize::from(self.nearest > ZONE)])
    }

    /// The error of interpolating both the position and u along a span of a curve.
    pub fn error(&self, span: [f64; 2], curve: impl Fn(f64) -> Vec3) -> f64 {
        self.error_after(span, curve, &Cell::default())
    }

    /// The same for spans that follow each other. `last` keeps the end of one for the next.
    pub fn error_after(&self, [low, high]: [f64; 2], curve: impl Fn(f64) -> Vec3, last: &Cell<Option<Node>>) -> f64 {
        let order = self.order;
        let value = |x: &Vec3| self.solution.value_at(x).unwrap_or(f64::NAN);
        let node = |k: usize| {
            let t = if k == order { high } else { low + (high - low) * k as f64 / order as f64 };
            last.get().filter(|known| known.0 == t).unwrap_or_else(|| {
                let x = curve(t);
                (t, x, value(&x))
            })
        };
        let nodes: Vec<Node> = (0..=order).map(node).collect();
        last.set(nodes.last().copied());
        let at = |t: f64| {
            let weight = |k: usize| {
                (0..=order).filter(|&m| m != k).map(|m| (t - m as f64) / (k as f64 - m as f64)).product::<f64>()
            };
            let (x, u) = (0..=order)
                .fold((Vec3::zeros(), 0.0), |(x, u), k| (x + nodes[k].1 * weight(k), u + nodes[k].2 * weight(k)));
            // Judged where the curve itself is, so that a chord across the interior cannot hide a steep arc.
            let weight = self.weight(&curve(low + (high - low) * t / order as f64));
            let exact = value(&x);
            ((u - exact) / self.palette.size(exact)).abs().min(1.0) * weight
        };
        if order == 1 { at(0.5) } else { at(0.4).max(at(order as f64 - 0.4)) }
    }
}

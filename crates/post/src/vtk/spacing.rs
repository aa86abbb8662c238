//! Where the points of an output grid must lie for interpolation between them to be accurate.

use std::cell::Cell;

use blowup_assembly::RimCondition;
use blowup_dense::threads;
use blowup_mesh::Vec3;

use super::arrays::Palette;
use crate::Solution;

/// The relative error of interpolation allowed along each axis.
pub(super) const TOLERANCE: f64 = 3.5e-4;
/// That holds where the distance is at least this share of the inradius.
pub(super) const INTERIOR: f64 = 0.05;

/// The grid stops this far from the boundary, or at the rim of a truncated problem.
pub(super) fn outer_gap(solution: &Solution) -> f64 {
    if solution.report().boundary == RimCondition::Dirichlet { solution.mesh().delta() } else { 1e-3 }
}

type Node = (f64, Vec3, f64);

pub(super) struct Spacing<'a> {
    pub solution: &'a Solution,
    pub palette: &'a Palette,
    /// The order of the cells.
    pub order: usize,
    pub tolerance: f64,
}

impl Spacing<'_> {
    /// The scales of the boundary's copies: from 0, or in a region from the edge of the core.
    pub fn scales(&self) -> Vec<f64> {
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
        let error = |span| {
            let along = |k: usize| self.error(span, |scale| ends[k].scaled(scale));
            threads::map(true, ends.len(), along).into_iter().fold(0.0, f64::max)
        };
        if domain.dimension() == 1 { self.divide(&stops, error) } else { self.divide_evenly(&stops, error) }
    }

    /// Like [`Spacing::divide`], but for linear cells with fewer nodes, between which the error is the tolerance throughout.
    pub fn divide_evenly(&self, stops: &[f64], error: impl Fn([f64; 2]) -> f64) -> Vec<f64> {
        /// A span grows by at most this factor, for its error may be small by chance.
        const MOST_GROWTH: f64 = 2.0;
        let nodes = self.divide(stops, &error);
        if self.order > 1 {
            return nodes;
        }
        let need = |pair: &[f64]| (error([pair[0], pair[1]]) / self.tolerance).sqrt().clamp(MOST_GROWTH.recip(), 1.0);
        let node = |share: f64| {
            let place = share * (nodes.len() - 1) as f64;
            let k = (place as usize).min(nodes.len() - 2);
            nodes[k] + (nodes[k + 1] - nodes[k]) * (place - k as f64)
        };
        spread(&nodes.windows(2).map(need).collect::<Vec<_>>()).into_iter().map(node).collect()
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

    /// The error of interpolating both the position and u along a span of a curve.
    pub fn error(&self, span: [f64; 2], curve: impl Fn(f64) -> Vec3) -> f64 {
        self.error_after(span, curve, &Cell::default())
    }

    /// The same for spans that follow each other. `last` keeps the parameter, the point and u at the end of one for the next.
    pub fn error_after(&self, [low, high]: [f64; 2], curve: impl Fn(f64) -> Vec3, last: &Cell<Option<Node>>) -> f64 {
        let (order, domain) = (self.order, self.solution.domain());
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
            let depth = 1.15 * domain.wall(&curve(low + (high - low) * t / order as f64)).depth
                / (INTERIOR * domain.inradius());
            let exact = value(&x);
            ((u - exact) / self.palette.size(exact)).abs().min(1.0) * depth.min(1.0).powi(2)
        };
        if order == 1 { at(0.5) } else { at(0.4).max(at(order as f64 - 0.4)) }
    }
}

/// Parameters from 0 to 1, with about the given numbers of spans in equal parts of that range.
pub(super) fn spread(counts: &[f64]) -> Vec<f64> {
    let total: f64 = counts.iter().sum();
    let (spans, mut part, mut before) = (total.ceil().max(1.0) as usize, 0, 0.0);
    let stop = |k: usize| {
        let share = total * k as f64 / spans as f64;
        while part + 1 < counts.len() && before + counts[part] < share {
            (before, part) = (before + counts[part], part + 1);
        }
        (part as f64 + (share - before) / counts[part]) / counts.len() as f64
    };
    [0.0].into_iter().chain((1..spans).map(stop)).chain([1.0]).collect()
}

//! A grid in any dimension and of any order: rays from the centre, crossed by scaled copies of the boundary.
//!
//! The solver's own cells are large, curved and hang on each other, so that straight pieces of them would leave cracks.
//! This grid conforms, and its lines are placed where interpolation between them needs them.

use blowup_dense::threads;
use blowup_mesh::{Domain, Mat3, Vec3, grid_index};
use rustc_hash::FxHashMap;

use super::cells;
use super::compressed::mirrors_together;
use super::file::Piece;
use super::spacing::{Spacing, outer_gap};

pub(super) struct Lattice {
    order: usize,
    /// The scales of the boundary's copies, from 0.
    scales: Vec<f64>,
    /// Parameters along each facet. In 3D all share one list, which is symmetric if neighbours may run opposite ways.
    along: Vec<Vec<f64>>,
}

impl Lattice {
    /// The coarsest lattice within the tolerance, or the finest within `most` points.
    pub fn fit(mut spacing: Spacing, most: usize) -> Self {
        let (domain, order) = (spacing.solution.domain(), spacing.order);
        loop {
            let lattice = spacing.lattice();
            let rays: usize =
                lattice.along.iter().map(|along| (along.len() - 1).pow(domain.dimension() as u32 - 1)).sum();
            let excess = (rays * lattice.scales.len()) as f64 / most as f64;
            if excess <= 1.0 || spacing.tolerance > 1.0 {
                return lattice;
            }
            // Short steps, so as not to end far below the limit.
            spacing.tolerance *= excess.powf(0.7 * (order + 1) as f64 / domain.dimension() as f64).max(1.1);
        }
    }

    /// The ends of the rays, and their numbers on each facet.
    fn rays(&self, domain: &Domain) -> (Vec<Vec3>, Vec<Vec<usize>>) {
        let (mut ends, mut known) = (Vec::new(), FxHashMap::default());
        let on_facet = |(facet, along): (usize, &Vec<f64>)| {
            let number = |k: usize| {
                let [i, j, _] = grid_index(k, along.len());
                *known.entry(ray_name(domain.facet_corners(facet), along.len() - 1, i, j)).or_insert_with(|| {
                    ends.push(domain.boundary(facet, [along[i], along[j]]).point);
                    ends.len() - 1
                })
            };
            (0..along.len().pow(domain.dimension() as u32 - 1)).map(number).collect()
        };
        let mut by_facet: Vec<Vec<usize>> = self.along.iter().enumerate().map(on_facet).collect();
        let (ends, places) = mirrors_together(&ends);
        by_facet.iter_mut().flatten().for_each(|ray| *ray = places[*ray]);
        (ends, by_facet)
    }

    /// The cells, with points in local coordinates.
    pub fn piece(&self, domain: &Domain) -> Piece {
        let (dimension, order, levels) = (domain.dimension(), self.order, self.scales.len() - 1);
        let (ends, by_facet) = self.rays(domain);
        let points = ends.iter().flat_map(|end| self.scales[1..].iter().map(move |scale| end * *scale));
        let mut piece = Piece { points: [Vec3::zeros()].into_iter().chain(points).collect(), ..Piece::default() };
        for (facet, (along, rays)) in self.along.iter().zip(by_facet).enumerate() {
            let n = along.len() - 1;
            let corner = |xi: [f64; 2]| domain.boundary(facet, xi).point;
            let mut frame = Mat3::identity();
            [corner([0.6, 0.5]) - corner([0.5; 2]), corner([0.5, 0.6]) - corner([0.5; 2])]
                .iter()
                .enumerate()
                .take(dimension - 1)
                .for_each(|(axis, step)| frame.set_column(axis, step));
            frame.set_column(dimension - 1, &corner([0.5; 2]));
            for column in 0..(n / order).pow(dimension as u32 - 1) {
                let start = grid_index(column, n / order).map(|i| i * order);
                for level in (0..levels).step_by(order) {
                    cells::add(&mut piece, dimension, order, frame.determinant() < 0.0, |mut index| {
                        let level = level + std::mem::take(&mut index[dimension - 1]);
                        if level == 0 {
                            0
                        } else {
                            rays[start[0] + index[0] + (n + 1) * (start[1] + index[1])] * levels + level
                        }
                    });
                }
            }
        }
        piece
    }
}

/// A ray's multilinear weights on the facet's corners, which facets that share the ray agree on.
fn ray_name(corners: [usize; 4], n: usize, i: usize, j: usize) -> Vec<(usize, usize)> {
    let mut weights: Vec<_> = corners
        .into_iter()
        .zip([(n - i) * (n - j), i * (n - j), (n - i) * j, i * j])
        .filter(|pair| pair.1 > 0)
        .collect();
    weights.sort_unstable();
    let merged: Vec<_> =
        weights.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|pair| pair.1).sum())).collect();
    if let [(vertex, _)] = merged[..] { vec![(vertex, 0)] } else { merged }
}

impl Spacing<'_> {
    fn lattice(&self) -> Lattice {
        let domain = self.solution.domain();
        let (facets, edge) = (domain.facets(), 1.0 - outer_gap(self.solution));
        let some = |count: usize| (0..facets).step_by(facets.div_ceil(count));
        let scales = self.scales(|_| 1.0);
        let rings = [0.3, 0.6, 0.8, 0.9, 0.95, 0.98, 0.995, 0.998].map(|scale: f64| scale.min(edge));
        let around = |facet: usize, span: [f64; 2], xi: &dyn Fn(f64) -> [f64; 2]| {
            rings
                .iter()
                .map(|scale| self.error(span, |t| domain.boundary(facet, xi(t)).point * *scale))
                .fold(0.0, f64::max)
        };
        let along = match domain.dimension() {
            1 => vec![self.divide(&[0.0, 1.0], |_| 0.0); 2],
            2 => threads::map(true, facets, |facet| {
                self.divide(if domain.has_many_facets() { &[0.0, 1.0] } else { &[0.0, 0.5, 1.0] }, |span| {
                    around(facet, span, &|t| [t, 0.0])
                })
            }),
            _ => {
                let ways: &[fn(f64) -> [f64; 2]] = if domain.is_quartered() {
                    &[|t| [t, 0.9], |t| [0.9, t]]
                } else {
                    &[|t| [t, 0.45], |t| [0.45, t], |t| [0.45, 1.0 - t]]
                };
                let on_facet = |facet, span| ways.iter().map(move |way| around(facet, span, way));
                let worst = |span| some(12).flat_map(|facet| on_facet(facet, span)).fold(0.0, f64::max);
                let list = if domain.is_quartered() {
                    self.divide_evenly(&[0.0, 1.0], worst)
                } else {
                    let half = self.divide_evenly(&[0.0, 0.5], worst);
                    half.iter().copied().chain(half.iter().rev().skip(1).map(|t| 1.0 - t)).collect()
                };
                vec![list; facets]
            }
        };
        Lattice { order: self.order, scales, along }
    }
}

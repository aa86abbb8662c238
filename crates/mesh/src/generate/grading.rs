//! Refinement that the geometry alone calls for.

use rustc_hash::FxHashMap;

use crate::{Cell, Mesh, Seam, Vec3};

impl Mesh {
    /// Splits cells until none is longer than `size`, nor spans more of ln d than `size` does of the inradius.
    /// Gives up, and returns `false`, before it has more than `most` cells.
    pub fn refine_to_size(&mut self, size: f64, most: usize) -> bool {
        loop {
            let too_long = |cell: usize| {
                let mut lengths = self.lengths(cell);
                if let Some([inner, outer]) = self.gaps_of(cell) {
                    lengths[self.outward(cell, &[0.5; 3]).axis] = 0.25 * (inner / outer).ln() * self.domain.inradius();
                } else if self.facet_of(cell).is_some() {
                    // Around an apex it is the angle that limits accuracy, so a cone is measured at its base.
                    let (base, widths) = (self.boundary_behind(cell, &[0.5; 3]), self.cells()[cell].widths);
                    (0..self.dimension() - 1)
                        .for_each(|k| lengths[k] = base.tangents[k].norm() * widths[k] * (1.0 - self.gaps[0]));
                }
                (cell, lengths.map(|length| length > size))
            };
            let marks: Vec<_> = (0..self.cells().len()).map(too_long).collect();
            if marks.iter().map(|(_, axes)| 1 << axes.iter().filter(|&&split| split).count()).sum::<usize>() > most {
                return false;
            }
            if !self.refine(&marks) {
                return true;
            }
        }
    }

    /// Splits cells along the boundary until the distance to a corner varies by at most the factor `ratio` in each.
    pub fn grade_corners(&mut self, ratio: f64) {
        self.grade_corners_by(&|_| ratio);
    }

    /// The same with a ratio that depends on the gap at a cell's inner side.
    pub fn grade_corners_by(&mut self, ratio: &dyn Fn(f64) -> f64) {
        if self.is_product() {
            return;
        }
        let mark = |cell: usize| {
            let most = ratio(self.gaps_of(cell).map_or(1.0, |gaps| gaps[0])).ln();
            (cell, std::array::from_fn(|axis| axis + 1 < self.dimension() && self.corner_span(cell, axis) > most))
        };
        let marks: Vec<_> = (0..self.cells().len()).map(mark).collect();
        if self.refine(&marks) {
            self.grade_corners_by(ratio);
        }
    }

    /// About the logarithm of the factor by which the distance to a corner varies along an axis of a cell's outer side.
    pub fn corner_span(&self, cell: usize, axis: usize) -> f64 {
        let (found, last) = (&self.cells()[cell], self.dimension() - 1);
        let Some(patch) = self.patches.get(found.patch) else { return 0.0 };
        let stretch = patch.stretch(axis, found.lower[last] + found.widths[last]);
        2.0 * stretch.range * stretch.strength * found.widths[axis]
    }

    /// Halves the cells of the layers that touch a seam, along the boundary, until each is no longer than `length` allows
    /// for the gap at the cell's outer side.
    pub fn grade_toward(&mut self, seams: &[Seam], length: &dyn Fn(f64) -> f64) {
        let mut ends: FxHashMap<usize, Vec<[f64; 2]>> = FxHashMap::default();
        for seam in seams.iter().filter(|_| !self.is_product()) {
            (0..2).for_each(|k| ends.entry(seam.facets[k]).or_default().push(seam.middles[k]));
        }
        let mut pending: Vec<usize> = (0..self.cells().len()).filter(|_| !ends.is_empty()).collect();
        while !pending.is_empty() {
            let mark = |&cell: &usize| {
                let (found, gap) = (&self.cells()[cell], self.gaps_of(cell)?[1]);
                let (ends, lengths) = (ends.get(&self.facet_of(cell)?)?, self.lengths(cell));
                let is_long = |axis: usize| {
                    let touches = |at: f64| {
                        (at == 0.0 || at == 1.0)
                            && [found.lower[axis], found.lower[axis] + found.widths[axis]].contains(&at)
                    };
                    axis + 1 < self.dimension()
                        && ends.iter().any(|at| touches(at[axis]) && lengths[axis] > length(gap))
                };
                Some((cell, std::array::from_fn(is_long)))
            };
            pending = self.refine_further(pending.iter().filter_map(mark).collect());
        }
    }

    /// Goes on halving toward the edges of facets, in a mesh that was refined from a `coarser` one.
    ///
    /// Where a cell of that touches one edge along an axis, its parts at the edge are halved so many more `times`.
    pub fn grade_toward_edges(&mut self, coarser: &Mesh, times: &[[u32; 3]]) {
        let ends = |cell: &Cell, axis: usize| [cell.lower[axis] == 0.0, cell.lower[axis] + cell.widths[axis] == 1.0];
        let most = times.as_flattened().iter().copied().max().filter(|_| !self.is_product());
        for done in 0..most.unwrap_or(0) {
            let mark = |(cell, part): (usize, &Cell)| {
                let whole = coarser.descend(part.patch, &part.in_patch(&[0.5; 3])).0;
                let is_due = |axis: usize| {
                    let touched = ends(&coarser.cells()[whole], axis);
                    times[whole][axis] > done && touched[0] != touched[1] && touched == ends(part, axis)
                };
                (cell, std::array::from_fn(|axis| axis + 1 < self.dimension() && is_due(axis)))
            };
            self.refine_further(self.cells().iter().enumerate().map(mark).collect());
        }
    }

    /// Splits cells along the boundary until a quadrature rule, given as pairs of point and weight, integrates the
    /// boundary's tangent to within `allowed`, or there are `most` cells.
    ///
    /// A tight bend near the end of a cell escapes the rule, and the solution, being smooth there, does not show it.
    pub fn follow_boundary(&mut self, rule: &[(f64, f64)], allowed: f64, most: usize) {
        let tracks: &[f64] = if self.dimension() == 3 { &[0.02, 0.5, 0.98] } else { &[0.0] };
        let mut pending: Vec<usize> = (0..self.cells().len()).filter(|_| !self.is_product()).collect();
        while !pending.is_empty() && self.cells().len() < most {
            let misses = |cell: usize, axis: usize, across: f64| {
                let at =
                    |t: f64| self.boundary_behind(cell, &std::array::from_fn(|k| if k == axis { t } else { across }));
                let sum: Vec3 = rule.iter().map(|&(t, weight)| at(t).tangents[axis] * weight).sum();
                (sum * self.cells()[cell].widths[axis] - (at(1.0).point - at(0.0).point)).norm() > allowed
            };
            let mark = |&cell: &usize| {
                (
                    cell,
                    std::array::from_fn(|axis| {
                        axis + 1 < self.dimension() && tracks.iter().any(|&across| misses(cell, axis, across))
                    }),
                )
            };
            pending = self.refine_further(pending.iter().map(mark).collect());
        }
    }
}

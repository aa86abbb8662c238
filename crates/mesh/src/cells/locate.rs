//! Finding the cell that holds a point.

use crate::cells::cell::Node;
use crate::cells::patch::{Form, Patch};
use crate::domain::boundary::cross;
use crate::domain::region::search::{Boxes, box_around};
use crate::{Mesh, Vec3};

/// A point as the mesh sees it.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The cell that holds the point or, beyond the rim, the one straight inward from it.
    pub cell: usize,
    /// Coordinates in that cell.
    pub xi: [f64; 3],
    /// One less the point's gauge: 1 at the centre, δ on the rim and 0 on the boundary.
    pub gap: f64,
}

impl Mesh {
    /// Locates a local point. `None` unless it is strictly inside the domain.
    pub fn locate(&self, x: &Vec3) -> Option<Place> {
        if !x.norm_squared().is_finite() {
            return None;
        }
        if let Some(product) = &self.product {
            return self.locate_in(product, x);
        }
        let (facet, [u, w], gauge) = self.domain.polar(x);
        let gap = 1.0 - gauge;
        if gap.is_nan() || gap <= 0.0 {
            return None;
        }
        let (mut xi, last) = ([u, w, 0.0], self.dimension() - 1);
        let patch = if gap < self.gaps[0] {
            let layer = self.gaps[1..self.layers()].partition_point(|&outer| outer > gap);
            xi[last] = (self.gaps[layer] / gap).ln() / (self.gaps[layer] / self.gaps[layer + 1]).ln();
            self.core_patches() + layer * self.domain.facets() + facet
        } else if self.domain.is_ring() || (self.domain.is_convex() && self.patches[facet].apex() == Vec3::zeros()) {
            xi[last] = gauge / (1.0 - self.gaps[0]);
            facet
        } else {
            let (patch, at) = if self.domain.is_convex() { self.search_core(facet, x) } else { self.search_region(x) }?;
            xi = at;
            patch
        };
        xi = xi.map(|t| t.clamp(0.0, 1.0));
        (0..last).for_each(|k| xi[k] = self.patches[patch].stretch(k, xi[last]).invert(xi[k]).clamp(0.0, 1.0));
        let (cell, xi) = self.find(patch, &xi)?;
        Some(Place { cell, xi, gap })
    }

    /// The cell that holds the point `xi` of a patch, and the point's coordinates in the cell.
    ///
    /// # Panics
    /// If the mesh is [folded](Mesh::folded), and the point is beyond a mirror.
    pub fn descend(&self, patch: usize, xi: &[f64; 3]) -> (usize, [f64; 3]) {
        self.find(patch, xi).expect("the point is in the sector")
    }

    pub(crate) fn find(&self, patch: usize, xi: &[f64; 3]) -> Option<(usize, [f64; 3])> {
        let mut node = self.roots[patch];
        loop {
            match self.nodes[node] {
                Node::Split { axis, at, first } => node = first + usize::from(xi[axis] > at),
                Node::Leaf { cell } => {
                    let found = &self.cells()[cell];
                    return Some((cell, std::array::from_fn(|k| (xi[k] - found.lower[k]) / found.widths[k])));
                }
                Node::Absent => return None,
            }
        }
    }

    /// The straight triangle on a plane core patch's corners: the ends of the base, then the apex.
    fn triangle(&self, patch: &Patch) -> [Vec3; 3] {
        let end = |u: f64| patch.base(&self.domain, [u, 0.0]).scaled(patch.sweep(1.0)[0]);
        [end(0.0), end(1.0), patch.apex()]
    }

    fn index_core(&self) -> Vec<Vec<usize>> {
        let facets = self.domain.facets();
        let mut sectors: Vec<Vec<usize>> = (0..facets).map(|facet| vec![facet]).collect();
        for (number, patch) in self.patches[..self.core_patches()].iter().enumerate() {
            let corners = self.triangle(patch).into_iter().filter(|x| *x != Vec3::zeros());
            let order = |a: &Vec3, b: &Vec3| 0.0_f64.total_cmp(&(cross(a, b) + 0.0));
            let [first, last] = [corners.clone().min_by(order), corners.max_by(order)]
                .map(|x| x.map_or(0, |x| self.domain.polar(&x).0));
            for step in 0..((last + facets - first) % facets + 3).min(facets) {
                sectors[(first + facets - 1 + step) % facets].push(number);
            }
        }
        sectors
    }

    /// The barycentric coordinates of a point in that triangle.
    fn weights(&self, patch: usize, x: &Vec3) -> Vec3 {
        let [a, b, apex] = self.triangle(&self.patches[patch]).map(|corner| corner - x);
        Vec3::new(cross(&b, &apex), cross(&apex, &a), cross(&a, &b)) / cross(&(b - a), &(apex - a))
    }

    fn search_core(&self, facet: usize, x: &Vec3) -> Option<(usize, [f64; 3])> {
        let own = self.weights(facet, x);
        let (patch, weights) = if own.z <= 0.0 {
            // Between a facet's chord and its arc.
            (facet, own)
        } else {
            let candidates = self.core_index.get_or_init(|| self.index_core())[facet].iter();
            candidates.map(|&patch| (patch, self.weights(patch, x))).max_by(|a, b| a.1.min().total_cmp(&b.1.min()))?
        };
        Some((patch, self.invert_core(patch, &weights, x)))
    }

    /// In a region a base may bulge either way, so each patch is judged by the point's own coordinates in it.
    fn search_region(&self, x: &Vec3) -> Option<(usize, [f64; 3])> {
        /// A box is made from this many parts of the base, and this share of its length wider.
        const PARTS: u8 = 4;
        const MARGIN: f64 = 0.02;
        let around = |(number, patch): (usize, &Patch)| {
            let base =
                |k: u8| patch.base(&self.domain, [f64::from(k) / f64::from(PARTS), 0.0]).scaled(patch.sweep(1.0)[0]);
            (number, box_around((0..=PARTS).map(base).chain([patch.apex()]), MARGIN * (base(0) - base(PARTS)).norm()))
        };
        let boxes = self
            .core_boxes
            .get_or_init(|| Boxes::new(self.patches[..self.core_patches()].iter().enumerate().map(around)));
        let mut best = None::<(f64, usize, [f64; 3])>;
        for patch in boxes.holding(x) {
            let weights = self.weights(patch, x);
            let mut miss = -weights.x.min(weights.y);
            if best.is_none_or(|best| miss < best.0) {
                let xi = self.invert_core(patch, &weights, x);
                miss = miss.max(xi[1] - 1.0);
                best = best.filter(|best| best.0 <= miss).or(Some((miss, patch, xi)));
            }
            if miss <= 0.0 {
                break;
            }
        }
        best.map(|(_, patch, xi)| (patch, xi))
    }

    /// The coordinates of a point in a core patch, by Newton's method from its `weights` in the straight triangle.
    fn invert_core(&self, patch: usize, weights: &Vec3, x: &Vec3) -> [f64; 3] {
        let found = &self.patches[patch];
        let mut xi = [(weights.y / (weights.x + weights.y).max(1e-300)).clamp(0.0, 1.0), 1.0 - weights.z, 0.0];
        if let Form::Cone { scale, apex, .. } = found.form {
            for _ in 0..30 {
                let base = found.base(&self.domain, [xi[0], 0.0]);
                let spoke = base.scaled(scale) - apex;
                xi[1] = (x - apex).norm() / spoke.norm();
                let step = cross(&spoke, &(x - apex)) / cross(&base.tangent_at(1.0 - scale), &(x - apex));
                let next = (xi[0] - step).clamp(0.0, 1.0);
                if !step.is_finite() || (next - xi[0]).abs() < 1e-14 {
                    break;
                }
                xi[0] = next;
            }
        }
        xi
    }
}

//! Where the cells of a mesh lie: their maps, and the boundary behind them.

use crate::cells::patch::{Foot, Form, Mapped};
use crate::{BoundaryPoint, Cell, Mesh, Outward};

impl Mesh {
    /// The side of a cell that looks toward the nearest wall, as seen from its point `xi`.
    pub fn outward(&self, cell: usize, xi: &[f64; 3]) -> Outward {
        let star = Outward { axis: self.dimension() - 1, upper: true };
        self.product.as_ref().map_or(star, |product| product.outward(&self.cells[cell], xi))
    }

    /// The sides of a cell that are on the rim. Only in a [product](Mesh::product) can there be more than one.
    pub fn rim_sides(&self, cell: usize) -> impl Iterator<Item = Outward> {
        let (found, last) = (&self.cells[cell], self.dimension() - 1);
        let side = move |axis: usize| match &self.product {
            Some(product) => product.rim_side(found.patch, axis),
            None => (axis == last && self.outermost_patches().contains(&found.patch))
                .then_some(Outward { axis, upper: true }),
        };
        (0..=last).filter_map(side).filter(|side| found.intervals[side.axis].maker_of_end(side.upper).is_none())
    }

    /// The facet and the point of the wall that a `side` of a cell looks toward, behind the cell's point `xi`.
    pub fn behind(&self, cell: usize, side: Outward, xi: &[f64; 3]) -> (usize, BoundaryPoint) {
        match &self.product {
            Some(product) => product.behind(&self.cells[cell], side, xi),
            None => (self.facet_of(cell).unwrap_or(0), self.foot(cell, xi).at),
        }
    }

    /// One less the gauge on the inner side of a cell, and on the `side` that looks outward.
    pub fn gaps_toward(&self, cell: usize, side: Outward) -> Option<[f64; 2]> {
        match &self.product {
            Some(product) => Some(product.gaps_along(&self.cells[cell], side.axis)),
            None => self.gaps_of(cell),
        }
    }

    /// Whether cells crowd toward corners so strongly that their maps are far from polynomial.
    pub fn is_warped(&self) -> bool {
        self.patches
            .iter()
            .rev()
            .take(self.domain.facets())
            .any(|patch| patch.stretches[1].iter().any(|&strength| strength > 1.0))
    }

    /// The facet that a cell lies under, unless it is deep in the core.
    pub fn facet_of(&self, cell: usize) -> Option<usize> {
        if self.product.is_some() {
            return self.gaps_of(cell).map(|_| self.behind(cell, self.outward(cell, &[0.5; 3]), &[0.5; 3]).0);
        }
        self.patches[self.cells[cell].patch].facet()
    }

    /// For a cell in a layer, one less the gauge on its inner and on its outer side.
    pub fn gaps_of(&self, cell: usize) -> Option<[f64; 2]> {
        if let Some(product) = &self.product {
            return product.gaps_of(&self.cells[cell]);
        }
        let (Cell { patch, lower, widths, .. }, r) = (&self.cells[cell], self.dimension() - 1);
        let Form::Layer { gaps: [inner, outer], .. } = self.patches[*patch].form else { return None };
        Some([lower[r], lower[r] + widths[r]].map(|r| inner * (outer / inner).powf(r)))
    }

    /// Whether a cell's outer side is on the rim.
    pub fn on_rim(&self, cell: usize) -> bool {
        self.rim_sides(cell).next().is_some()
    }

    /// Whether the point `xi` of a cell is at merged corners, or so near that the map's inverse loses its digits.
    pub fn is_pinched(&self, cell: usize, xi: &[f64; 3]) -> bool {
        let Cell { patch, lower, widths, .. } = &self.cells[cell];
        let at = |axis: usize| lower[axis] + widths[axis] * xi[axis];
        let Some(corners) = self.patches.get(*patch).map(|patch| patch.corners) else { return false };
        let at_apex = self.dimension() > 1
            && corners[0] == corners[1]
            && *patch < self.core_patches()
            && at(self.dimension() - 1) < 1e-6;
        at_apex || (self.dimension() == 3 && corners[6] == corners[7] && at(1) > 1.0 - 1e-6)
    }

    /// The point of the boundary behind the point `xi` of a cell in a layer.
    pub fn boundary_behind(&self, cell: usize, xi: &[f64; 3]) -> BoundaryPoint {
        self.behind(cell, self.outward(cell, xi), xi).1
    }

    /// The area element of a cell's side on the rim, in front of a point of [`Mesh::boundary_behind`].
    pub fn rim_area(&self, cell: usize, behind: &BoundaryPoint) -> f64 {
        let side = |axis: usize| behind.tangents[axis] * (self.cells[cell].widths[axis] * (1.0 - self.delta()));
        match self.dimension() {
            1 => 1.0,
            2 => behind.tangent_at(self.delta()).norm() * self.cells[cell].widths[0],
            _ => side(0).cross(&side(1)).norm(),
        }
    }

    fn foot(&self, cell: usize, xi: &[f64; 3]) -> Foot {
        let Cell { patch, lower, widths, .. } = &self.cells[cell];
        let (patch, at) = (&self.patches[*patch], |k: usize| lower[k] + widths[k] * xi[k]);
        let stretched = [0, 1].map(|k| patch.stretch(k, at(self.dimension() - 1)).apply(at(k)));
        patch.foot(patch.base(&self.domain, stretched.map(|along| along[0])), stretched)
    }

    /// The image of the point `xi` of the unit cube in a cell.
    pub fn map(&self, cell: usize, xi: &[f64; 3]) -> Mapped {
        if let Some(product) = &self.product {
            return product.map(&self.cells[cell], xi);
        }
        let (Cell { patch, lower, widths, .. }, last) = (&self.cells[cell], self.dimension() - 1);
        let (patch, r) = (&self.patches[*patch], lower[last] + widths[last] * xi[last]);
        patch.join(last + 1, &self.foot(cell, xi), r, patch.sweep(r), widths)
    }

    /// The images of the tensor grid with these `nodes` on each axis, the first axis running fastest.
    pub fn map_grid(&self, cell: usize, nodes: &[f64]) -> Vec<Mapped> {
        if let Some(product) = &self.product {
            return product.map_grid(&self.cells[cell], nodes);
        }
        // The plane gets a copy of its own, without the loops over axes.
        if self.dimension() == 2 {
            self.map_levels(cell, nodes, 1)
        } else {
            self.map_levels(cell, nodes, self.dimension() - 1)
        }
    }

    /// Maps one level of the `last` axis at a time.
    #[inline(always)]
    fn map_levels(&self, cell: usize, nodes: &[f64], last: usize) -> Vec<Mapped> {
        let Cell { patch, lower, widths, .. } = &self.cells[cell];
        let (patch, per_level) = (&self.patches[*patch], nodes.len().pow(last as u32));
        let levels = nodes.iter().map(|node| lower[last] + widths[last] * node);
        // Unless the stretch changes, all levels have the feet of the first.
        let distinct = if patch.stretches[0] == patch.stretches[1] { 1 } else { nodes.len() };
        let (mut stretched, mut along) = (Vec::with_capacity(per_level * distinct), Vec::with_capacity(nodes.len()));
        for r in levels.clone().take(distinct) {
            let [first, second] = [0, 1].map(|k| patch.stretch(k, r));
            along.clear();
            along.extend(nodes.iter().take(per_level).map(|node| first.apply(lower[0] + widths[0] * node)));
            for node in &nodes[..per_level / along.len()] {
                let across = second.apply(lower[1] + widths[1] * node);
                stretched.extend(along.iter().map(|&along| [along, across]));
            }
        }
        let bases = patch.bases(&self.domain, stretched.iter().map(|both| both.map(|along| along[0])));
        let mut grid = Vec::with_capacity(per_level * nodes.len());
        for (r, (bases, stretched)) in levels.zip(bases.chunks(per_level).zip(stretched.chunks(per_level)).cycle()) {
            let sweep = patch.sweep(r);
            for (&base, &stretched) in bases.iter().zip(stretched) {
                grid.push(patch.join(last + 1, &patch.foot(base, stretched), r, sweep, widths));
            }
        }
        grid
    }

    /// A cell's lengths along its axes, through its middle; zero on unused axes.
    pub fn lengths(&self, cell: usize) -> [f64; 3] {
        let jacobian = self.map(cell, &[0.5; 3]).jacobian;
        std::array::from_fn(|axis| if axis < self.dimension() { jacobian.column(axis).norm() } else { 0.0 })
    }
}

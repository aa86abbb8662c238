//! Meshes of a box as the product of one mesh for each axis.
//!
//! Scaled copies of the boundary cut across whatever runs along an axis: a threshold in one stock level, or the thin
//! layers of an axis with little noise. Here such lines are sides of cells, and cost cells along one axis only. Toward
//! each wall the coordinate is the logarithm of the gap, and the rim is the boundary scaled by 1 − δ, as in any mesh.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::{BoundaryPoint, Cell, Domain, Mapped, Mat3, Outward, Vec3, grid_index};

/// A vertex is numbered by its index along each axis, in this many bits each.
const INDEX_BITS: usize = 10;
/// The most stops between the centre and a wall.
pub(crate) const MOST_STOPS: usize = 1 << (INDEX_BITS - 1);
/// Where the gap is above this, the coordinate is linear.
pub(crate) const LINEAR: f64 = 0.5;

/// A patch's place along each axis: 0, 1, … outward on the upper side, and −1, −2, … on the lower.
type Index = [i32; 3];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Product {
    /// For each axis, the vector from the centre to the middle of the upper wall.
    pub reaches: Vec<Vec3>,
    /// For each axis and each side of the centre, the gaps at which patches meet. They fall from 1 to δ.
    pub stops: Vec<[Vec<f64>; 2]>,
    /// The facets of the lower and the upper wall of each axis.
    pub walls: Vec<[usize; 2]>,
    pub patches: Vec<Index>,
    /// The axes on which only the upper side has cells.
    #[serde(skip)]
    pub folded: [bool; 3],
    /// Whether cells are only ever split in whole slabs.
    #[serde(skip)]
    pub by_slabs: bool,
    #[serde(skip)]
    pub numbers: FxHashMap<Index, usize>,
}

/// The side of the centre that an index is on, and its distance from the centre in patches.
fn side_and_rank(index: i32) -> (usize, usize) {
    (usize::from(index >= 0), index.max(!index) as usize)
}

impl Product {
    pub fn dimension(&self) -> usize {
        self.reaches.len()
    }

    pub fn indices(&self, axis: usize) -> std::ops::Range<i32> {
        self.stops.get(axis).map_or(0..1, |[lower, upper]| 1 - lower.len() as i32..upper.len() as i32 - 1)
    }

    pub fn add(&mut self, index: Index) -> usize {
        self.numbers.insert(index, self.patches.len());
        self.patches.push(index);
        self.patches.len() - 1
    }

    pub fn is_present(&self, patch: usize) -> bool {
        (0..3).all(|axis| !self.folded[axis] || self.patches[patch][axis] >= 0)
    }

    pub fn copies(&self) -> usize {
        1 << self.folded.iter().filter(|&&folded| folded).count()
    }

    /// What was stored, if it describes a mesh of this domain.
    pub fn checked(mut self, domain: &Domain) -> Option<Self> {
        let falls = |stops: &Vec<f64>| (2..=MOST_STOPS).contains(&stops.len()) && stops.is_sorted_by(|a, b| a > b);
        let counts = [self.reaches.len(), self.stops.len(), self.walls.len()];
        let has_walls = self.walls.as_flattened().iter().all(|&facet| facet < domain.facets());
        (counts == [domain.dimension(); 3] && has_walls && self.stops.as_flattened().iter().all(falls)).then_some(())?;
        self.numbers = self.patches.iter().copied().zip(0..).collect();
        let count: usize = (0..3).map(|axis| self.indices(axis).len()).product();
        let in_range = self.patches.iter().all(|index| (0..3).all(|axis| self.indices(axis).contains(&index[axis])));
        (in_range && [self.numbers.len(), self.patches.len()] == [count; 2]).then_some(self)
    }

    pub fn corners(&self, patch: usize) -> [u32; 8] {
        let along = |corner: usize, axis: usize| {
            let index = self.patches[patch][axis] + (corner >> axis & 1) as i32;
            ((index + MOST_STOPS as i32) as u32) << (INDEX_BITS * axis)
        };
        std::array::from_fn(|corner| (0..self.dimension()).map(|axis| along(corner, axis)).sum())
    }

    /// The gaps at the lower and the upper end of a patch along an axis.
    fn ends(&self, patch: usize, axis: usize) -> [f64; 2] {
        let (side, rank) = side_and_rank(self.patches[patch][axis]);
        [1 - side, side].map(|outer| self.stops[axis][side][rank + outer])
    }

    /// The gap along an axis at the coordinate `t` of a cell, and its derivative.
    fn gap(&self, cell: &Cell, axis: usize, t: f64) -> [f64; 2] {
        let ([from, to], width) = (self.ends(cell.patch, axis), cell.widths[axis]);
        let t = cell.lower[axis] + width * t;
        if from.max(to) > LINEAR {
            return [from + (to - from) * t, (to - from) * width];
        }
        let length = (to / from).ln();
        let gap = from * (length * t).exp();
        [gap, gap * length * width]
    }

    fn side(&self, patch: usize, axis: usize) -> Outward {
        Outward { axis, upper: self.patches[patch][axis] >= 0 }
    }

    pub fn map(&self, cell: &Cell, xi: &[f64; 3]) -> Mapped {
        self.at_gaps(cell, |axis| self.gap(cell, axis, xi[axis]))
    }

    fn at_gaps(&self, cell: &Cell, gaps: impl Fn(usize) -> [f64; 2]) -> Mapped {
        let mut mapped = Mapped { point: Vec3::zeros(), jacobian: Mat3::identity() };
        for (axis, reach) in self.reaches.iter().enumerate() {
            let wall = if self.side(cell.patch, axis).upper { *reach } else { -reach };
            let [gap, rate] = gaps(axis);
            mapped.point += wall * (1.0 - gap);
            mapped.jacobian.set_column(axis, &(wall * -rate));
        }
        mapped
    }

    /// The images of a tensor grid, which takes only as many exponentials as it has nodes along its axes.
    pub fn map_grid(&self, cell: &Cell, nodes: &[f64]) -> Vec<Mapped> {
        let gaps: Vec<Vec<[f64; 2]>> =
            (0..self.dimension()).map(|axis| nodes.iter().map(|&t| self.gap(cell, axis, t)).collect()).collect();
        let point = |k: usize| {
            let index = grid_index(k, nodes.len());
            self.at_gaps(cell, |axis| gaps[axis][index[axis]])
        };
        (0..nodes.len().pow(self.dimension() as u32)).map(point).collect()
    }

    pub fn outward(&self, cell: &Cell, xi: &[f64; 3]) -> Outward {
        let gap = |&axis: &usize| self.gap(cell, axis, xi[axis])[0];
        self.side(cell.patch, (0..self.dimension()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0))
    }

    pub fn rim_side(&self, patch: usize, axis: usize) -> Option<Outward> {
        let (side, rank) = side_and_rank(self.patches[patch][axis]);
        (rank + 2 == self.stops[axis][side].len()).then(|| self.side(patch, axis))
    }

    /// The inner and the outer gap of a cell along one axis.
    pub fn gaps_along(&self, cell: &Cell, axis: usize) -> [f64; 2] {
        let [lower, upper] = [0.0, 1.0].map(|t| self.gap(cell, axis, t)[0]);
        [lower.max(upper), lower.min(upper)]
    }

    pub fn gaps_of(&self, cell: &Cell) -> Option<[f64; 2]> {
        let is_layer = |&axis: &usize| self.ends(cell.patch, axis).iter().all(|&gap| gap <= LINEAR);
        let gaps = (0..self.dimension()).filter(is_layer).map(|axis| self.gaps_along(cell, axis));
        gaps.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1])])
    }

    pub fn behind(&self, cell: &Cell, side: Outward, xi: &[f64; 3]) -> (usize, BoundaryPoint) {
        let (at, scale) = (self.map(cell, xi), 1.0 - self.gap(cell, side.axis, xi[side.axis])[0]);
        // They are scaled as `Mesh::rim_area` expects, which reads the widths of the first axes.
        let tangent = |k: usize| at.jacobian.column(k + usize::from(k >= side.axis)) / (cell.widths[k] * scale);
        let facet = self.walls[side.axis][usize::from(side.upper)];
        (facet, BoundaryPoint::new(at.point / scale, [0, 1].map(tangent)))
    }

    /// The patch that holds a point, the point's coordinates there, and its gap. One beyond the rim is moved to it.
    pub fn locate(&self, x: &Vec3) -> Option<(usize, [f64; 3], f64)> {
        let along = |axis: usize| self.reaches[axis].dot(x) / self.reaches[axis].norm_squared();
        let gauge = (0..self.dimension()).map(|axis| along(axis).abs()).fold(0.0, f64::max);
        (gauge < 1.0).then_some(())?;
        let (mut index, mut xi) = ([0; 3], [0.0; 3]);
        for (axis, stops) in self.stops.iter().enumerate() {
            let (upper, stops) = (along(axis) >= 0.0, &stops[usize::from(along(axis) >= 0.0)]);
            let gap = 1.0 - along(axis).abs() * ((1.0 - stops[stops.len() - 1]) / gauge).min(1.0);
            let rank = stops[1..stops.len() - 1].partition_point(|&outer| outer > gap);
            let (inner, outer) = (stops[rank], stops[rank + 1]);
            let t = if inner > LINEAR {
                (inner - gap) / (inner - outer)
            } else {
                (inner / gap).ln() / (inner / outer).ln()
            };
            (index[axis], xi[axis]) = if upper { (rank as i32, t) } else { (!(rank as i32), 1.0 - t) };
        }
        Some((*self.numbers.get(&index)?, xi.map(|t| t.clamp(0.0, 1.0)), 1.0 - gauge))
    }
}

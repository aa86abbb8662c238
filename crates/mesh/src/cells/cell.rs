//! One cell, its place in the tree of its patch, and its sides.

use super::interval::Interval;

/// A box in the coordinates of a patch. Its last axis points toward the boundary, except in a [product](crate::Mesh::product).
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// The patch that holds the cell. Refining a mesh, or adding layers, keeps these numbers.
    pub patch: usize,
    /// The lower corner in the patch.
    pub lower: [f64; 3],
    /// The widths in the patch.
    pub widths: [f64; 3],
    pub(crate) intervals: [Interval; 3],
    pub(crate) node: usize,
}

impl Cell {
    /// The coordinates in the patch of the point `xi` of the cell.
    #[inline]
    pub fn in_patch(&self, xi: &[f64; 3]) -> [f64; 3] {
        std::array::from_fn(|k| self.lower[k] + self.widths[k] * xi[k])
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    Leaf {
        cell: usize,
    },
    /// The two halves are the nodes `first` and `first + 1`.
    Split {
        axis: usize,
        at: f64,
        first: usize,
    },
    /// Beyond a mirror.
    Absent,
}

/// The side of a cell that looks toward a wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outward {
    /// The cell's axis that runs across it.
    pub axis: usize,
    /// Whether it is at the upper end of that axis.
    pub upper: bool,
}

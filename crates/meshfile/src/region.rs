//! What a mesh file says about a domain.

use serde::{Deserialize, Serialize};

/// How to interpret a file's boundary.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Read a first-order 2D boundary as samples of a smooth curve. A solid's [`Region::boundary`] stays as it is, and its
    /// surface is fitted by those who build the domain.
    pub smooth: bool,
    /// With `smooth`, a vertex that turns by more than this many degrees stays a corner.
    /// The default is 35.
    pub corner_angle: Option<f64>,
}

impl Options {
    /// The angle, or its default.
    pub fn corner_degrees(&self) -> f64 {
        /// Twelve points around a circle are smooth, and an octagon is not.
        const DEFAULT: f64 = 35.0;
        self.corner_angle.unwrap_or(DEFAULT)
    }
}

/// A region, with the mesh that described it.
#[derive(Clone, Debug)]
pub struct Region {
    /// The dimension of the region: 1, 2 or 3.
    pub dimension: usize,
    /// The name of the file's format, such as `Gmsh 4.1 binary`.
    pub format: String,
    /// The boundary of the region.
    pub boundary: Boundary,
    /// The nodes that the cells use, in the file's order, or the points of a point list.
    pub nodes: Vec<[f64; 3]>,
    /// For each node, whether it lies on the boundary of the file's mesh.
    pub on_boundary: Vec<bool>,
    /// The cells of the highest dimension, of which none is inverted. A point list has none.
    pub cells: Cells,
    /// What was tolerated or ignored, in sentences for the user. See [`is_warning`](crate::is_warning).
    pub notes: Vec<String>,
}

/// The boundary of a region.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Boundary {
    /// The lower and upper end of an interval.
    Interval([f64; 2]),
    /// The vertices of a strictly convex polygon, counter-clockwise.
    Polygon(Vec<[f64; 2]>),
    /// A closed counter-clockwise chain of cubic Bézier edges, by their control points.
    ///
    /// That of a region which is not convex is made and read by [`Boundary::of_chains`] and [`Boundary::chains`].
    Curve(Vec<[[f64; 2]; 4]>),
    /// The half-spaces `[nx, ny, nz, c]`, meaning n·x ≤ c with a unit normal n.
    Polyhedron(Vec<[f64; 4]>),
    /// A closed surface of curved patches.
    Surface(Vec<SurfaceFace>),
}

impl Boundary {
    /// The boundary of a plane region that need not be convex: the outer chain, which runs counter-clockwise, and those
    /// of the holes, which run clockwise. It is a [`Boundary::Curve`] in which each chain ends with an edge of no length.
    pub fn of_chains(chains: impl IntoIterator<Item = Vec<[[f64; 2]; 4]>>) -> Self {
        let ended = |mut chain: Vec<[[f64; 2]; 4]>| {
            chain.extend(chain.first().map(|edge| [edge[0]; 4]));
            chain
        };
        Self::Curve(chains.into_iter().flat_map(ended).collect())
    }

    /// The chains from which it was [made](Boundary::of_chains), if it was.
    pub fn chains(&self) -> Option<Vec<&[[[f64; 2]; 4]]>> {
        let Self::Curve(edges) = self else { return None };
        let is_end = |edge: &[[f64; 2]; 4]| *edge == [edge[0]; 4];
        edges.split_last().filter(|(last, _)| is_end(last)).map(|(_, rest)| rest.split(is_end).collect())
    }
}

/// A biquadratic Lagrange patch over the unit square (s, t), with ∂s × ∂t pointing outward.
///
/// A six-node triangle is the equivalent collapsed patch, with `corners[2] == corners[3]`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SurfaceFace {
    /// The vertices at (0, 0), (1, 0), (0, 1) and (1, 1), as indices into [`Region::nodes`].
    pub corners: [usize; 4],
    /// `points[i + 3 * j]` is the position at (i / 2, j / 2).
    pub points: [[f64; 3]; 9],
}

/// Cells of mixed types, stored as VTK stores them.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    types: Vec<u8>,
    ends: Vec<usize>,
    pub(crate) nodes: Vec<u32>,
}

impl Cells {
    /// The number of cells.
    pub fn len(&self) -> usize {
        self.types.len()
    }

    /// Whether there are no cells.
    pub fn is_empty(&self) -> bool {
        self.types.is_empty()
    }

    /// Each cell's VTK type id and its indices into [`Region::nodes`], in VTK's order.
    pub fn iter(&self) -> impl Iterator<Item = (u8, &[u32])> {
        (0..self.len()).map(|cell| self.get(cell))
    }

    pub(crate) fn get(&self, cell: usize) -> (u8, &[u32]) {
        let start = cell.checked_sub(1).map_or(0, |before| self.ends[before]);
        (self.types[cell], &self.nodes[start..self.ends[cell]])
    }

    pub(crate) fn get_mut(&mut self, cell: usize) -> (u8, &mut [u32]) {
        let start = cell.checked_sub(1).map_or(0, |before| self.ends[before]);
        (self.types[cell], &mut self.nodes[start..self.ends[cell]])
    }

    /// Keeps the cells that `keep` accepts, given the number of each and its nodes.
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(usize, &[u32]) -> bool) {
        let all = std::mem::take(self);
        let kept = all.iter().enumerate().filter(|(cell, (_, nodes))| keep(*cell, nodes));
        kept.for_each(|(_, (vtk, nodes))| self.push(vtk, nodes.iter().copied()));
    }

    pub(crate) fn push(&mut self, vtk_type: u8, nodes: impl IntoIterator<Item = u32>) {
        self.types.push(vtk_type);
        self.nodes.extend(nodes);
        self.ends.push(self.nodes.len());
    }
}

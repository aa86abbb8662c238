//! The mesh: patches, each split into cells by a binary tree.

use std::sync::{Arc, OnceLock};

use crate::interval::Interval;
use crate::locate::CoreIndex;
use crate::patch::{Form, Patch};
use crate::product::Product;
use crate::sector::Sector;
use crate::topology::crossings;
use crate::warp::Crowding;
use crate::{Domain, core};

/// A box in the coordinates of a patch. Its last axis points toward the boundary, except in a [product](Mesh::product).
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

/// A core and boundary layers, refined cell by cell and axis by axis. Nodes may hang on a larger neighbour.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(crate) domain: Domain,
    /// The core's patches, those on facets first and in their order; then each layer, facet by facet.
    pub(crate) patches: Vec<Patch>,
    /// In a box, the patches that take the place of those.
    pub(crate) product: Option<Product>,
    /// The layers lie between these fractions of the way from the boundary to the centre.
    pub(crate) gaps: Vec<f64>,
    pub(crate) roots: Vec<usize>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) cells: Vec<Cell>,
    pub(crate) crowding: Crowding,
    /// The part of the domain that has cells, unless all of it has.
    pub(crate) sector: Option<Arc<Sector>>,
    pub(crate) core_index: OnceLock<CoreIndex>,
}

impl Mesh {
    /// The coarsest mesh whose layers lie between the boundary scaled by 1 − gap, for each of the `gaps`.
    ///
    /// # Panics
    /// If the gaps are fewer than two, or do not fall strictly from below 1 to above 0.
    pub fn new(domain: &Domain, gaps: &[f64]) -> Self {
        assert!(gaps_are_valid(gaps), "the gaps {gaps:?} must fall from below 1 to above 0");
        Self::around(domain, core::patches(domain, 1.0 - gaps[0]), gaps, None)
    }

    pub(crate) fn empty(domain: &Domain, gaps: &[f64]) -> Self {
        Self {
            domain: domain.clone(),
            patches: Vec::new(),
            product: None,
            gaps: gaps.to_vec(),
            roots: Vec::new(),
            nodes: Vec::new(),
            cells: Vec::new(),
            crowding: Crowding::new(domain),
            sector: None,
            core_index: OnceLock::new(),
        }
    }

    pub(crate) fn around(domain: &Domain, core: Vec<Patch>, gaps: &[f64], sector: Option<Arc<Sector>>) -> Self {
        let mut mesh = Self { sector, ..Self::empty(domain, &gaps[..1]) };
        for patch in core {
            mesh.add_patch(Patch {
                warps: [patch.facet().map_or([0.0; 2], |facet| mesh.crowding.strengths(domain, facet, gaps[0])); 2],
                ..patch
            });
        }
        gaps[1..].iter().for_each(|&gap| mesh.add_layer(gap));
        mesh
    }

    /// Starts the tree of a further patch, with one cell if it is `present`.
    pub(crate) fn add_root(&mut self, present: bool) {
        let (node, cell, patch) = (self.nodes.len(), self.cells.len(), self.roots.len());
        self.roots.push(node);
        self.nodes.push(if present { Node::Leaf { cell } } else { Node::Absent });
        if present {
            self.cells.push(Cell { patch, lower: [0.0; 3], widths: [1.0; 3], intervals: [Interval::WHOLE; 3], node });
        }
    }

    fn add_patch(&mut self, patch: Patch) {
        let kept = self.sector.as_ref().zip(patch.facet()).map(|(sector, facet)| sector.middles[facet]);
        let (cell, middle) = (self.cells.len(), kept.unwrap_or(Some([0.5; 3])));
        self.patches.push(patch);
        self.add_root(middle.is_some());
        let Some(middle) = middle else { return };
        for axis in (0..2).filter(|&axis| middle[axis] != 0.5) {
            let beyond = self.split(cell, axis)[usize::from(middle[axis] < 0.5)];
            self.nodes[self.cells.swap_remove(beyond).node] = Node::Absent;
            self.nodes[self.cells[cell].node] = Node::Leaf { cell };
        }
    }

    fn add_layer(&mut self, gap: f64) {
        let shell = self.domain.shell.clone();
        let half = 1 << (self.dimension() - 1);
        let next = self
            .patches
            .iter()
            .flat_map(|patch| patch.corners)
            .max()
            .map_or(0, |last| last + 1)
            .max(shell.vertices.len() as u32);
        for (facet, base) in shell.facets.iter().enumerate() {
            let below = if self.gaps.len() == 1 { facet } else { self.patches.len() - shell.facets.len() };
            let inner = self.patches[below].corners;
            let corners =
                std::array::from_fn(|c| if c < half { inner[c + half] } else { next + base.corners[c % half] as u32 });
            let warps = [self.patches[below].warps[1], self.crowding.strengths(&self.domain, facet, gap)];
            self.add_patch(Patch { form: Form::Layer { facet, gaps: [self.delta(), gap] }, corners, warps });
        }
        self.gaps.push(gap);
    }

    /// Adds a layer out to the smaller `gap`, cut along the boundary as the present rim is.
    ///
    /// # Panics
    /// If `gap` is not between 0 and [`Mesh::delta`].
    pub fn extend(&mut self, gap: f64) {
        assert!(gap > 0.0 && gap < self.delta(), "a new layer must lie beyond the last");
        if self.product.is_some() {
            return self.extend_product(gap);
        }
        let (old, facets, last) = (self.patches.len(), self.domain.facets(), self.dimension() - 1);
        self.add_layer(gap);
        (old..old + facets).rev().for_each(|patch| self.continue_splits(patch - facets, patch, last, true));
    }

    /// Splits a patch as its neighbour `model` is split on their common side: the `upper` or lower one along `across`.
    pub(crate) fn continue_splits(&mut self, model: usize, patch: usize, across: usize, upper: bool) {
        let mut pending = vec![(self.roots[model], self.roots[patch])];
        while let Some((model, node)) = pending.pop() {
            match (self.nodes[model], self.nodes[node]) {
                (Node::Split { axis, first, .. }, _) if axis == across => {
                    pending.push((first + usize::from(upper), node))
                }
                (Node::Split { axis, first, .. }, Node::Leaf { cell }) => {
                    let halves = self.split(cell, axis).map(|cell| self.cells[cell].node);
                    pending.extend([(first, halves[0]), (first + 1, halves[1])]);
                }
                (Node::Split { first, .. }, Node::Split { first: own, .. }) => {
                    pending.extend([(first, own), (first + 1, own + 1)]);
                }
                _ => {}
            }
        }
    }

    /// Halves each listed cell along the axes marked for it, and says whether any could be split.
    pub fn refine(&mut self, marks: &[(usize, [bool; 3])]) -> bool {
        let before = self.cells.len();
        let mut marks = self.across_slabs(marks.to_vec());
        while !marks.is_empty() {
            for (cell, axes) in self.with_twins(marks) {
                let mut parts = vec![cell];
                for axis in (0..self.dimension()).filter(|&axis| axes[axis]) {
                    if self.can_split(cell, axis) {
                        parts = parts.into_iter().flat_map(|part| self.split(part, axis)).collect();
                    }
                }
            }
            marks = crossings(self);
        }
        self.cells.len() > before
    }

    /// Whether a cell is still long enough along an axis to be halved.
    pub fn can_split(&self, cell: usize, axis: usize) -> bool {
        self.cells[cell].intervals[axis].depth() < Interval::DEEPEST
    }

    pub(crate) fn split(&mut self, cell: usize, axis: usize) -> [usize; 2] {
        let whole = self.cells[cell];
        let ends = [whole.lower[axis], whole.lower[axis] + whole.widths[axis]];
        let at = 0.5 * (ends[0] + ends[1]);
        let (first, numbers) = (self.nodes.len(), [cell, self.cells.len()]);
        self.nodes[whole.node] = Node::Split { axis, at, first };
        self.cells.push(whole);
        for (k, [low, high]) in [[ends[0], at], [at, ends[1]]].into_iter().enumerate() {
            self.nodes.push(Node::Leaf { cell: numbers[k] });
            let half = &mut self.cells[numbers[k]];
            (half.lower[axis], half.widths[axis], half.node) = (low, high - low, first + k);
            half.intervals[axis] = whole.intervals[axis].half(k == 1);
        }
        numbers
    }

    /// The domain that the mesh fills.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The number of space dimensions.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.domain.dimension()
    }

    /// The cells.
    #[inline]
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The mesh ends at its *rim*: the boundary scaled by 1 − δ.
    pub fn delta(&self) -> f64 {
        self.gaps[self.gaps.len() - 1]
    }

    /// The number of layers of patches.
    pub fn layers(&self) -> usize {
        self.gaps.len() - 1
    }

    /// The number of patches.
    pub fn patches(&self) -> usize {
        self.roots.len()
    }

    /// A patch's vertex numbers, the first axis running fastest.
    pub(crate) fn corners(&self, patch: usize) -> [u32; 8] {
        self.product.as_ref().map_or_else(|| self.patches[patch].corners, |product| product.corners(patch))
    }

    pub(crate) fn core_patches(&self) -> usize {
        self.patches.len() - self.layers() * self.domain.facets()
    }
}

pub(crate) fn gaps_are_valid(gaps: &[f64]) -> bool {
    gaps.len() >= 2 && gaps[0] < 1.0 && gaps[gaps.len() - 1] > 0.0 && gaps.windows(2).all(|pair| pair[0] > pair[1])
}

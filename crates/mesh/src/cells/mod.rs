//! The mesh: patches, each split into cells by a binary tree.

pub(crate) mod cell;
mod faint;
pub(crate) mod interval;
pub(crate) mod locate;
mod mapping;
pub(crate) mod patch;
pub(crate) mod product;
pub(crate) mod quality;
pub(crate) mod stored;
pub(crate) mod stretch;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::Domain;
use crate::domain::region::search::Boxes;
use crate::symmetry::sector::Sector;
use cell::{Cell, Node};
use interval::Interval;
use patch::Patch;
use product::Product;
use stretch::CornerStretches;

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
    pub(crate) crowding: CornerStretches,
    /// The part of the domain that has cells, unless all of it has.
    pub(crate) sector: Option<Arc<Sector>>,
    /// For each facet of a plane domain, the core patches that may reach into its sector.
    pub(crate) core_index: OnceLock<Vec<Vec<usize>>>,
    /// In a region, a box around each of them.
    pub(crate) core_boxes: OnceLock<Boxes>,
}

impl Mesh {
    pub(crate) fn empty(domain: &Domain, gaps: &[f64]) -> Self {
        Self {
            domain: domain.clone(),
            patches: Vec::new(),
            product: None,
            gaps: gaps.to_vec(),
            roots: Vec::new(),
            nodes: Vec::new(),
            cells: Vec::new(),
            crowding: CornerStretches::new(domain),
            sector: None,
            core_index: OnceLock::new(),
            core_boxes: OnceLock::new(),
        }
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

    /// Whether a cell is still long enough along an axis to be halved.
    pub fn can_split(&self, cell: usize, axis: usize) -> bool {
        self.cells[cell].intervals[axis].depth()
            < if self.domain.open.is_empty() { Interval::USUAL } else { Interval::DEEPEST }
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

    /// The patches that end on the rim, one for each facet.
    fn outermost_patches(&self) -> Range<usize> {
        let end = if self.layers() == 0 { self.domain.facets() } else { self.patches.len() };
        end - self.domain.facets()..end
    }

    pub(crate) fn core_patches(&self) -> usize {
        self.patches.len() - self.layers() * self.domain.facets()
    }
}

pub(crate) fn gaps_are_valid(gaps: &[f64]) -> bool {
    gaps.len() >= 2 && gaps[0] < 1.0 && gaps[gaps.len() - 1] > 0.0 && gaps.windows(2).all(|pair| pair[0] > pair[1])
}

//! The mesh: patches, each split into cells by a binary tree.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::interval::Interval;
use crate::locate::CoreIndex;
use crate::patch::{Foot, Form, Mapped, Patch};
use crate::sector::Sector;
use crate::topology::crossings;
use crate::warp::Crowding;
use crate::{BoundaryPoint, Domain, core};

/// A box in the coordinates of a patch. Its last axis points toward the boundary.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// The patch that holds the cell. Refining a mesh, or adding layers, keeps these numbers.
    pub patch: usize,
    /// The lower corner in the patch.
    pub lower: [f64; 3],
    /// The widths in the patch.
    pub widths: [f64; 3],
    pub(crate) intervals: [Interval; 3],
    node: usize,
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
    /// The layers lie between these fractions of the way from the boundary to the centre.
    pub(crate) gaps: Vec<f64>,
    pub(crate) roots: Vec<usize>,
    pub(crate) nodes: Vec<Node>,
    cells: Vec<Cell>,
    crowding: Crowding,
    /// The part of the domain that has cells, unless all of it has.
    pub(crate) sector: Option<Arc<Sector>>,
    pub(crate) core_index: OnceLock<CoreIndex>,
}

/// All that defines a mesh of a given domain, for storage.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct MeshData {
    core: Vec<Patch>,
    gaps: Vec<f64>,
    /// The trees in preorder: the axis of each split as a digit, and a full stop for each cell.
    splits: String,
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

    pub(crate) fn around(domain: &Domain, core: Vec<Patch>, gaps: &[f64], sector: Option<Arc<Sector>>) -> Self {
        let mut mesh = Self {
            domain: domain.clone(),
            patches: Vec::new(),
            gaps: vec![gaps[0]],
            roots: Vec::new(),
            nodes: Vec::new(),
            cells: Vec::new(),
            crowding: Crowding::new(domain),
            sector,
            core_index: OnceLock::new(),
        };
        for patch in core {
            mesh.add_patch(Patch {
                warps: [patch.facet().map_or([0.0; 2], |facet| mesh.crowding.strengths(domain, facet, gaps[0])); 2],
                ..patch
            });
        }
        gaps[1..].iter().for_each(|&gap| mesh.add_layer(gap));
        mesh
    }

    fn add_patch(&mut self, patch: Patch) {
        let (node, cell, number) = (self.nodes.len(), self.cells.len(), self.patches.len());
        let kept = self.sector.as_ref().zip(patch.facet()).map(|(sector, facet)| sector.middles[facet]);
        self.roots.push(node);
        self.patches.push(patch);
        let Some(middle) = kept.unwrap_or(Some([0.5; 3])) else { return self.nodes.push(Node::Absent) };
        self.nodes.push(Node::Leaf { cell });
        self.cells.push(Cell {
            patch: number,
            lower: [0.0; 3],
            widths: [1.0; 3],
            intervals: [Interval::WHOLE; 3],
            node,
        });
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
        let (old, facets) = (self.patches.len(), self.domain.facets());
        self.add_layer(gap);
        let mut pending: Vec<(usize, usize)> =
            (old..old + facets).map(|patch| (self.roots[patch - facets], self.roots[patch])).collect();
        while let Some((model, node)) = pending.pop() {
            match (self.nodes[model], self.nodes[node]) {
                (Node::Split { axis, first, .. }, _) if axis + 1 == self.dimension() => pending.push((first + 1, node)),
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
        let mut marks = marks.to_vec();
        while !marks.is_empty() {
            for (cell, axes) in self.with_twins(marks) {
                let mut parts = vec![cell];
                for axis in (0..self.dimension()).filter(|&axis| axes[axis]) {
                    if self.cells[cell].intervals[axis].depth() < Interval::DEEPEST {
                        parts = parts.into_iter().flat_map(|part| self.split(part, axis)).collect();
                    }
                }
            }
            marks = crossings(self);
        }
        self.cells.len() > before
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

    /// Whether cells crowd toward corners so strongly that their maps are far from polynomial.
    pub fn is_warped(&self) -> bool {
        self.patches[self.patches.len() - self.domain.facets()..].iter().any(|patch| patch.warps[1][0] > 1.0)
    }

    /// The number of patches.
    pub fn patches(&self) -> usize {
        self.patches.len()
    }

    /// The facet that a cell lies under, unless it is deep in the core.
    pub fn facet_of(&self, cell: usize) -> Option<usize> {
        self.patches[self.cells[cell].patch].facet()
    }

    /// For a cell in a layer, one less the gauge on its inner and on its outer side.
    pub fn gaps_of(&self, cell: usize) -> Option<[f64; 2]> {
        let (Cell { patch, lower, widths, .. }, r) = (&self.cells[cell], self.dimension() - 1);
        let Form::Layer { gaps: [inner, outer], .. } = self.patches[*patch].form else { return None };
        Some([lower[r], lower[r] + widths[r]].map(|r| inner * (outer / inner).powf(r)))
    }

    /// Whether a cell's outer side is on the rim.
    pub fn on_rim(&self, cell: usize) -> bool {
        let Cell { patch, intervals, .. } = &self.cells[cell];
        patch + self.domain.facets() >= self.patches.len()
            && intervals[self.dimension() - 1].maker_of_end(true).is_none()
    }

    /// Whether the point `xi` of a cell is at merged corners, or so near that the map's inverse loses its digits.
    pub fn is_pinched(&self, cell: usize, xi: &[f64; 3]) -> bool {
        let Cell { patch, lower, widths, .. } = &self.cells[cell];
        let at = |axis: usize| lower[axis] + widths[axis] * xi[axis];
        let corners = &self.patches[*patch].corners;
        let at_apex = self.dimension() > 1 && *patch < self.core_patches() && at(self.dimension() - 1) < 1e-6;
        at_apex || (self.dimension() == 3 && corners[6] == corners[7] && at(1) > 1.0 - 1e-6)
    }

    /// The point of the boundary behind the point `xi` of a cell in a layer.
    pub fn boundary_behind(&self, cell: usize, xi: &[f64; 3]) -> BoundaryPoint {
        self.foot(cell, xi).at
    }

    /// The area element of a cell's side on the rim, in front of a point of [`Mesh::boundary_behind`].
    pub fn rim_area(&self, cell: usize, behind: &BoundaryPoint) -> f64 {
        let side = |axis: usize| behind.tangents[axis] * (self.cells[cell].widths[axis] * (1.0 - self.delta()));
        match self.dimension() {
            1 => 1.0,
            2 => side(0).norm(),
            _ => side(0).cross(&side(1)).norm(),
        }
    }

    fn foot(&self, cell: usize, xi: &[f64; 3]) -> Foot {
        let Cell { patch, lower, widths, .. } = &self.cells[cell];
        let (patch, at) = (&self.patches[*patch], |k: usize| lower[k] + widths[k] * xi[k]);
        patch.foot(&self.domain, [0, 1].map(|k| patch.warp(&self.domain, k, at(self.dimension() - 1)).apply(at(k))))
    }

    /// The image of the point `xi` of the unit cube in a cell.
    pub fn map(&self, cell: usize, xi: &[f64; 3]) -> Mapped {
        let (Cell { patch, lower, widths, .. }, last) = (&self.cells[cell], self.dimension() - 1);
        let (patch, r) = (&self.patches[*patch], lower[last] + widths[last] * xi[last]);
        patch.join(last + 1, &self.foot(cell, xi), r, patch.sweep(r), widths)
    }

    /// The images of the tensor grid with these `nodes` on each axis, the first axis running fastest.
    pub fn map_grid(&self, cell: usize, nodes: &[f64]) -> Vec<Mapped> {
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
        let (mut feet, mut grid) = (Vec::with_capacity(per_level), Vec::with_capacity(per_level * nodes.len()));
        let mut along = Vec::with_capacity(nodes.len());
        for r in nodes.iter().map(|node| lower[last] + widths[last] * node) {
            if feet.is_empty() || patch.warps[0] != patch.warps[1] {
                let [first, second] = [0, 1].map(|k| patch.warp(&self.domain, k, r));
                along.clear();
                along.extend(
                    nodes[..per_level.min(nodes.len())].iter().map(|node| first.apply(lower[0] + widths[0] * node)),
                );
                feet.clear();
                for node in &nodes[..per_level / along.len()] {
                    let across = second.apply(lower[1] + widths[1] * node);
                    feet.extend(along.iter().map(|&along| patch.foot(&self.domain, [along, across])));
                }
            }
            let sweep = patch.sweep(r);
            for foot in &feet {
                grid.push(patch.join(last + 1, foot, r, sweep, widths));
            }
        }
        grid
    }

    /// A cell's lengths along its axes, through its middle; zero on unused axes.
    pub fn lengths(&self, cell: usize) -> [f64; 3] {
        let jacobian = self.map(cell, &[0.5; 3]).jacobian;
        std::array::from_fn(|axis| if axis < self.dimension() { jacobian.column(axis).norm() } else { 0.0 })
    }

    /// The mesh in a form for storage, and its cells in the order in which [`Mesh::restore`] numbers them.
    pub fn store(&self) -> (MeshData, Vec<usize>) {
        let (mut splits, mut order) = (String::new(), Vec::new());
        let mut pending: Vec<usize> = self.roots.iter().rev().copied().collect();
        while let Some(node) = pending.pop() {
            match self.nodes[node] {
                Node::Leaf { cell } => {
                    splits.push('.');
                    order.push(cell);
                }
                Node::Split { axis, first, .. } => {
                    splits.push(char::from(b'0' + axis as u8));
                    pending.extend([first + 1, first]);
                }
                Node::Absent => splits.push('-'),
            }
        }
        (MeshData { core: self.patches[..self.core_patches()].to_vec(), gaps: self.gaps.clone(), splits }, order)
    }

    /// The mesh that was stored, or `None` if the data describe no mesh of this domain.
    pub fn restore(domain: &Domain, data: &MeshData) -> Option<Self> {
        let facets = domain.facets();
        let in_place = |(i, patch): (usize, &Patch)| {
            let numbered = patch.corners.iter().all(|&corner| corner < 1 << 30);
            numbered && !matches!(patch.form, Form::Layer { .. }) && patch.facet() == (i < facets).then_some(i)
        };
        let fits = data.core.len() >= facets && data.gaps.len().checked_mul(facets)? <= data.splits.len();
        (fits && gaps_are_valid(&data.gaps) && data.core.iter().enumerate().all(in_place)).then_some(())?;
        let mut mesh = Self::around(domain, data.core.clone(), &data.gaps, None);
        let mut pending: Vec<usize> = (0..mesh.cells.len()).rev().collect();
        let mut cells = Vec::new();
        for symbol in data.splits.chars() {
            let cell = pending.pop()?;
            if symbol == '.' {
                cells.push(mesh.cells[cell]);
                continue;
            }
            let axis = symbol.to_digit(10).map(|axis| axis as usize).filter(|&axis| axis < domain.dimension())?;
            (mesh.cells[cell].intervals[axis].depth() < Interval::DEEPEST).then_some(())?;
            pending.extend(mesh.split(cell, axis).into_iter().rev());
        }
        cells.iter().enumerate().for_each(|(cell, leaf)| mesh.nodes[leaf.node] = Node::Leaf { cell });
        pending.is_empty().then_some(Self { cells, ..mesh })
    }

    pub(crate) fn core_patches(&self) -> usize {
        self.patches.len() - self.layers() * self.domain.facets()
    }
}

fn gaps_are_valid(gaps: &[f64]) -> bool {
    gaps.len() >= 2 && gaps[0] < 1.0 && gaps[gaps.len() - 1] > 0.0 && gaps.windows(2).all(|pair| pair[0] > pair[1])
}

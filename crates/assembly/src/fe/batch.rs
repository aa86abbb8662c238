//! Moving values between the unknowns and the nodes of a batch's cells.
//!
//! An iterative solver does little else, and would wait for memory at each cell's own lists. So a batch has them in one.

use blowup_dense::{LANES, Lanes};

use super::constraints::{Block, HANGING};
use super::dofs::DofMap;

/// The unknowns behind the nodes of some cells. Nodes are in the order of [`DofMap::layout`].
#[derive(Debug)]
pub(crate) struct BatchMap {
    cells: usize,
    inner: usize,
    /// For each node and lane an unknown, or [`HANGING`]. The last cell fills the lanes that are left.
    unknowns: Vec<[u32; LANES]>,
    /// The hanging nodes, with their lanes.
    blocks: Vec<(usize, Block)>,
    /// The unknowns that each block mixes in turn.
    mixed: Vec<u32>,
}

impl BatchMap {
    pub fn new(dofs: &DofMap, cells: &[usize]) -> Self {
        let (mut unknowns, mut blocks, mut mixed) = (vec![[HANGING; LANES]; dofs.layout.len()], Vec::new(), Vec::new());
        for lane in 0..LANES {
            let cell = cells[lane.min(cells.len() - 1)];
            let (constraints, (inner, outer)) = (&dofs.constraints[cell], unknowns.split_at_mut(dofs.inner));
            inner.iter_mut().zip(dofs.skeleton + cell * dofs.inner..).for_each(|(node, k)| node[lane] = k as u32);
            constraints.plain().for_each(|(node, column)| outer[node][lane] = constraints.unknowns[column]);
            for (block, columns) in constraints.blocks() {
                blocks.push((lane, block.clone()));
                mixed.extend(columns.iter().map(|&column| constraints.unknowns[column as usize]));
            }
        }
        Self { cells: cells.len(), inner: dofs.inner, unknowns, blocks, mixed }
    }

    fn blocks(&self) -> impl Iterator<Item = (usize, &Block, &[u32])> {
        let mut mixed = &self.mixed[..];
        self.blocks.iter().map(move |(lane, block)| (*lane, block, block.take_own(&mut mixed)))
    }

    /// Writes the values of the inner nodes, each at its `place` in `nodal`.
    #[inline(always)]
    pub fn gather_inner(&self, values: &[f64], nodal: &mut [Lanes], place: impl Fn(usize) -> usize) {
        for (node, unknowns) in self.unknowns[..self.inner].iter().enumerate() {
            nodal[place(node)] = Lanes::from_fn(|lane| values[unknowns[lane] as usize]);
        }
    }

    /// The same for the outer nodes, which are counted from the first of them.
    #[inline(always)]
    pub fn gather_outer(&self, values: &[f64], nodal: &mut [Lanes], place: impl Fn(usize) -> usize) {
        for (node, unknowns) in self.unknowns[self.inner..].iter().enumerate() {
            nodal[place(node)] = Lanes::from_fn(|lane| values.get(unknowns[lane] as usize).copied().unwrap_or(0.0));
        }
        for (lane, block, mixed) in self.blocks() {
            let sums = block.mix(mixed.iter().map(|&unknown| values[unknown as usize]));
            block.nodes().zip(sums.0).for_each(|(node, sum)| nodal[place(node)].0[lane % LANES] = sum);
        }
    }

    /// Sets the inner unknowns, which no other cell shares.
    #[inline(always)]
    pub fn scatter_inner(&self, values: &mut [f64], nodal: impl Fn(usize) -> Lanes) {
        for (node, unknowns) in self.unknowns[..self.inner].iter().enumerate() {
            unknowns[..self.cells].iter().zip(nodal(node).0).for_each(|(&k, value)| values[k as usize] = value);
        }
    }

    /// Adds the transpose of [`BatchMap::gather_outer`] to `sums`.
    #[inline(always)]
    pub fn scatter_outer(&self, sums: &mut [f64], nodal: impl Fn(usize) -> Lanes) {
        for (node, unknowns) in self.unknowns[self.inner..].iter().enumerate() {
            for (&unknown, value) in unknowns[..self.cells].iter().zip(nodal(node).0) {
                if let Some(sum) = sums.get_mut(unknown as usize) {
                    *sum += value;
                }
            }
        }
        for (lane, block, mixed) in self.blocks().filter(|(lane, ..)| *lane < self.cells) {
            let shares = block.share(|node| nodal(node).0[lane % LANES]);
            mixed.iter().zip(shares).for_each(|(&unknown, share)| sums[unknown as usize] += share);
        }
    }

    /// The nodal values on the cells' grids.
    pub fn gather(&self, dofs: &DofMap, values: &[f64]) -> Vec<Lanes> {
        let ((inner, outer), mut nodal) = (dofs.layout.split_at(self.inner), vec![Lanes::default(); dofs.layout.len()]);
        self.gather_inner(values, &mut nodal, |node| inner[node]);
        self.gather_outer(values, &mut nodal, |node| outer[node]);
        nodal
    }

    /// Adds its transpose to `sums`, whose entries inside these cells are zero.
    pub fn scatter(&self, dofs: &DofMap, sums: &mut [f64], nodal: &[Lanes]) {
        let (inner, outer) = dofs.layout.split_at(self.inner);
        self.scatter_inner(sums, |node| nodal[inner[node]]);
        self.scatter_outer(sums, |node| nodal[outer[node]]);
    }
}

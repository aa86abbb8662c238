//! Halving cells.

use crate::topology::crossings;
use crate::{Cell, Mesh};

impl Mesh {
    /// Halves each listed cell along the axes marked for it, and says whether any could be split.
    ///
    /// # Panics
    /// If a number is not an index into [`Mesh::cells`].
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

    /// Halves every cell along every axis.
    pub fn refine_uniformly(&mut self) {
        self.refine(&(0..self.cells.len()).map(|cell| (cell, [true; 3])).collect::<Vec<_>>());
    }

    /// Refines, and lists the cells that the splits made.
    pub fn refine_further(&mut self, mut marks: Vec<(usize, [bool; 3])>) -> Vec<usize> {
        marks.retain(|(_, axes)| axes.contains(&true));
        marks = self.across_slabs(marks);
        let before = self.cells().len();
        if self.refine(&marks) {
            marks.iter().map(|mark| mark.0).chain(before..self.cells().len()).collect()
        } else {
            Vec::new()
        }
    }

    /// The number that a cell had in a `coarser` mesh which this one was refined from, unless it is new. A product tells none.
    pub fn number_in(&self, coarser: &Mesh, cell: usize) -> Option<usize> {
        let own = &self.cells[cell];
        let holder = (!self.is_product() && own.patch < coarser.patches.len())
            .then(|| coarser.descend(own.patch, &own.in_patch(&[0.5; 3])).0);
        holder.filter(|&holder| coarser.cells[holder].widths == own.widths)
    }

    /// Refines until it has, for each cell of `finer`, a cell that is at most 2^`slack` times as long along each axis.
    ///
    /// `finer` must have been refined from this mesh. That makes this a coarsening of it.
    pub fn refine_toward(&mut self, finer: &Mesh, slack: &[[u32; 3]]) {
        loop {
            let mark = |(wanted, slack): (&Cell, &[u32; 3])| {
                let cell = self.descend(wanted.patch, &wanted.in_patch(&[0.5; 3])).0;
                (
                    cell,
                    std::array::from_fn(|k| {
                        self.cells()[cell].intervals[k].depth() + slack[k] < wanted.intervals[k].depth()
                    }),
                )
            };
            let mut all = vec![[false; 3]; self.cells().len()];
            for (cell, axes) in finer.cells().iter().zip(slack).map(mark) {
                let axes: [bool; 3] = axes;
                all[cell] = std::array::from_fn(|k| all[cell][k] || axes[k]);
            }
            if self.refine_further(all.into_iter().enumerate().collect()).is_empty() {
                return;
            }
        }
    }
}

//! Which unknowns each cell couples.

use std::sync::Arc;

use crate::Grid;
use crate::space::Space;

/// The unknowns of one order on one grid: enough to plan a factorisation, with no coefficient evaluated.
pub struct Numbering {
    pub(crate) grid: Arc<Grid>,
    pub(crate) space: Arc<Space>,
}

impl Numbering {
    /// The numbering that a [`Discrete`](crate::Discrete) of this order would have.
    pub fn new(grid: &Arc<Grid>, order: usize) -> Self {
        Self { grid: grid.clone(), space: Arc::new(Space::new(&grid.mesh, &grid.topology, order)) }
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The order of the elements.
    pub fn order(&self) -> usize {
        self.space.order
    }

    /// The number of unknowns on the sides of cells. They come first.
    pub fn skeleton(&self) -> usize {
        self.space.skeleton
    }

    /// The unknowns that the values on a cell's sides depend on, in ascending order.
    pub fn cell_unknowns(&self, cell: usize) -> &[u32] {
        &self.space.stencils[cell].unknowns
    }
}

//! Released names that have moved. Each forwards to its present home, and nothing in the workspace uses them.

use std::sync::Arc;

#[doc(hidden)]
pub use blowup_model::{Coefficient, Equation, FaceLaw, Hamiltonian, Law, Local, Problem, Regime, Site};

use crate::{Discrete, Linearisation, Numbering, State, WeightedMesh};

#[doc(hidden)]
pub use crate::WeightedMesh as Grid;

#[doc(hidden)]
impl Discrete {
    pub fn grid(&self) -> &Arc<WeightedMesh> {
        self.weighted()
    }

    pub fn order(&self) -> usize {
        self.space().order()
    }

    pub fn skeleton(&self) -> usize {
        self.space().skeleton()
    }

    pub fn cell_unknowns(&self, cell: usize) -> &[u32] {
        self.space().cell_unknowns(cell)
    }

    pub fn unknowns(&self) -> usize {
        self.space().unknowns()
    }

    pub fn vertices(&self) -> impl Iterator<Item = usize> {
        self.space().vertices()
    }

    pub fn node(&self, unknown: usize) -> (usize, [f64; 3]) {
        self.space().node(unknown)
    }

    pub fn cell_of(&self, unknown: usize) -> usize {
        self.space().cell_of(unknown)
    }

    pub fn at_nodes(&self, cell: usize, values: &[f64]) -> Vec<f64> {
        self.space().at_nodes(cell, values)
    }

    pub fn shifted(&self, jacobian: &Linearisation, margin: f64) -> Linearisation {
        self.lambda_linearisation(jacobian, margin)
    }

    pub fn cusp_errors(&self, state: &State) -> Vec<[f64; 3]> {
        self.critical_point_errors(state)
    }
}

#[doc(hidden)]
impl Numbering {
    pub fn grid(&self) -> &WeightedMesh {
        self.weighted()
    }

    pub fn order(&self) -> usize {
        self.space().order()
    }

    pub fn skeleton(&self) -> usize {
        self.space().skeleton()
    }

    pub fn cell_unknowns(&self, cell: usize) -> &[u32] {
        self.space().cell_unknowns(cell)
    }
}

#[doc(hidden)]
impl Linearisation {
    pub fn dominates(&self, other: &Self) -> bool {
        let mut pairs = self.0.iter().flatten().zip(other.0.iter().flatten());
        pairs.all(|(mine, theirs)| (mine.lambda - theirs.lambda).all(|excess| excess >= 0.0))
    }
}

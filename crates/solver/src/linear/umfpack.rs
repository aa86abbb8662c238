//! The second back end: the assembled matrix of the skeleton, factored by UMFPACK.

use std::cell::RefCell;

use blowup_assembly::Discrete;
use nalgebra_sparse::{CooMatrix, CscMatrix};
use russell_lab::Vector;
use russell_sparse::{Genie, LinSolver, Sym};

use crate::SolveError;

fn failed(cause: impl std::fmt::Display) -> SolveError {
    SolveError::Linear(format!("UMFPACK failed: {cause}"))
}

pub(crate) struct Factors(RefCell<LinSolver<'static>>);

impl Factors {
    pub fn new(discrete: &Discrete, cell_matrix: &impl Fn(usize) -> Vec<f64>) -> Result<Self, SolveError> {
        let n = discrete.skeleton();
        let mut entries = CooMatrix::new(n, n);
        for cell in 0..discrete.grid().mesh().cells().len() {
            let unknowns = discrete.cell_unknowns(cell);
            for (column, &j) in cell_matrix(cell).chunks(unknowns.len()).zip(unknowns) {
                column.iter().zip(unknowns).for_each(|(&value, &i)| entries.push(i as usize, j as usize, value));
            }
        }
        let summed = CscMatrix::from(&entries);
        let mut matrix = russell_sparse::CooMatrix::new(n, n, summed.nnz(), Sym::No).map_err(failed)?;
        summed.triplet_iter().try_for_each(|(i, j, &value)| matrix.put(i, j, value)).map_err(failed)?;
        let mut solver = LinSolver::new(Genie::Umfpack).map_err(failed)?;
        solver.actual.preprocess(&matrix, None).map_err(failed)?;
        Ok(Self(RefCell::new(solver)))
    }

    pub fn solve(&self, right: &mut [f64]) -> Result<(), SolveError> {
        let mut x = Vector::new(right.len());
        self.0.borrow_mut().actual.solve(&mut x, &Vector::from(&right.to_vec()), false).map_err(failed)?;
        right.copy_from_slice(x.as_data());
        Ok(())
    }
}

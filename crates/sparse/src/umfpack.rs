//! UMFPACK, by way of russell_sparse.

use std::cell::RefCell;

use nalgebra_sparse::CsrMatrix;
use russell_lab::Vector;
use russell_sparse::{CooMatrix, Genie, LinSolver, Sym};

use crate::{Factors, LinearError, LinearSolver};

/// UMFPACK's LU factorisation. It is under the GPL.
#[derive(Clone, Copy, Debug, Default)]
pub struct Umfpack;

fn failed(cause: impl std::fmt::Display) -> LinearError {
    LinearError::Failed(format!("UMFPACK failed: {cause}"))
}

impl LinearSolver for Umfpack {
    fn factor(&self, matrix: &CsrMatrix<f64>) -> Result<Box<dyn Factors>, LinearError> {
        let mut entries = CooMatrix::new(matrix.nrows(), matrix.ncols(), matrix.nnz(), Sym::No).map_err(failed)?;
        matrix.triplet_iter().try_for_each(|(i, j, &value)| entries.put(i, j, value)).map_err(failed)?;
        let mut solver = LinSolver::new(Genie::Umfpack).map_err(failed)?;
        solver.actual.preprocess(&entries, None).map_err(failed)?;
        Ok(Box::new(Factored(RefCell::new(solver))))
    }
}

struct Factored(RefCell<LinSolver<'static>>);

impl Factors for Factored {
    fn solve(&self, right: &mut [f64]) -> Result<(), LinearError> {
        let mut x = Vector::new(right.len());
        self.0.borrow_mut().actual.solve(&mut x, &Vector::from(&right.to_vec()), false).map_err(failed)?;
        right.copy_from_slice(x.as_data());
        Ok(())
    }
}

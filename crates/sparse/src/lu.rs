//! faer's sparse LU factorisation.

use faer::MatMut;
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseRowMatRef, SymbolicSparseRowMatRef};
use nalgebra_sparse::CsrMatrix;

use crate::{Factors, LinearError, LinearSolver};

/// faer's LU factorisation with partial pivoting, which takes any regular matrix.
#[derive(Clone, Copy, Debug, Default)]
pub struct SparseLu;

struct Scaled {
    lu: Lu<usize, f64>,
    /// The rows of thin cells are far larger than the others, and unless they are scaled they take all the pivots.
    scales: Vec<f64>,
}

impl LinearSolver for SparseLu {
    fn factor(&self, matrix: &CsrMatrix<f64>) -> Result<Box<dyn Factors>, LinearError> {
        let greatest = |values: &[f64]| values.iter().fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most));
        let scales: Vec<f64> = matrix.row_iter().map(|row| greatest(row.values()).recip()).collect();
        let values: Vec<f64> = matrix.triplet_iter().map(|(i, _, value)| value * scales[i]).collect();
        let (offsets, columns) = (matrix.row_offsets(), matrix.col_indices());
        let pattern = SymbolicSparseRowMatRef::new_checked(matrix.nrows(), matrix.ncols(), offsets, None, columns);
        let lu = SparseRowMatRef::new(pattern, &values).sp_lu();
        Ok(Box::new(Scaled {
            lu: lu.map_err(|error| LinearError::Failed(format!("faer's LU failed: {error}")))?,
            scales,
        }))
    }
}

impl Factors for Scaled {
    fn solve(&self, x: &mut [f64]) -> Result<(), LinearError> {
        x.iter_mut().zip(&self.scales).for_each(|(x, scale)| *x *= scale);
        self.lu.solve_in_place(MatMut::from_column_major_slice_mut(x, self.scales.len(), 1));
        Ok(())
    }
}

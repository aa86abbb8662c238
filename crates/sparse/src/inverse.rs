//! Solves that are checked against their own residual.

use nalgebra::DVector;
use nalgebra_sparse::CsrMatrix;

use crate::{Factors, LinearError, LinearSolver};

/// The backward error that a row may have. A stable factorisation leaves 1e-15, and a wrong one far more than this.
const BACKWARD_ERROR: f64 = 1e-8;
/// A solution that one step of iterative refinement moves by more than this share has too few digits to be used.
const CORRECTION: f64 = 1e-3;

/// A factored matrix.
pub struct Inverse {
    matrix: CsrMatrix<f64>,
    /// The sum of the magnitudes in each row.
    norms: Vec<f64>,
    factors: Box<dyn Factors>,
}

impl Inverse {
    /// Factors a square matrix.
    pub fn new(solver: &dyn LinearSolver, matrix: CsrMatrix<f64>) -> Result<Self, LinearError> {
        let (rows, columns) = (matrix.nrows(), matrix.ncols());
        if rows != columns {
            return Err(LinearError::Input(format!("the matrix has {rows} rows and {columns} columns")));
        }
        if let Some((i, j, value)) = matrix.triplet_iter().find(|entry| !entry.2.is_finite()) {
            return Err(LinearError::Input(format!("the matrix holds {value} in row {i} and column {j}")));
        }
        let norms: Vec<f64> = matrix.row_iter().map(|row| row.values().iter().map(|x| x.abs()).sum()).collect();
        if let Some(i) = norms.iter().position(|&norm| norm == 0.0) {
            return Err(LinearError::Input(format!("the matrix is singular: row {i} is zero")));
        }
        Ok(Self { factors: solver.factor(&matrix)?, norms, matrix })
    }

    /// The solution after one step of iterative refinement, unless that step or its residual is large.
    pub fn solve(&self, right: &DVector<f64>) -> Result<DVector<f64>, LinearError> {
        let mut x = self.solve_backward_stably(right)?;
        let mut correction = right - &self.matrix * &x;
        self.factors.solve(correction.as_mut_slice())?;
        let allowed = CORRECTION * x.amax();
        if !correction.iter().all(|change| change.abs() <= allowed) {
            return Err(LinearError::Singular(correction.amax() / x.amax()));
        }
        x += correction;
        Ok(x)
    }

    /// A solution with a small residual. That is enough inside an iteration, which corrects the rest.
    pub fn solve_backward_stably(&self, right: &DVector<f64>) -> Result<DVector<f64>, LinearError> {
        if right.len() != self.norms.len() {
            let (given, rows) = (right.len(), self.norms.len());
            return Err(LinearError::Input(format!("the right side has {given} entries, and the matrix {rows} rows")));
        }
        if let Some(i) = right.iter().position(|value| !value.is_finite()) {
            return Err(LinearError::Input(format!("the right side holds {} in row {i}", right[i])));
        }
        let mut x = right.clone();
        self.factors.solve(x.as_mut_slice())?;
        if x.iter().any(|value| !value.is_finite()) {
            return Err(LinearError::Singular(f64::INFINITY));
        }
        let (residual, size) = (right - &self.matrix * &x, x.amax());
        let errors = (0..x.len()).map(|i| residual[i].abs() / (self.norms[i] * size + right[i].abs()));
        match errors.fold(0.0, f64::max) {
            found if found > BACKWARD_ERROR => Err(LinearError::Residual { found, allowed: BACKWARD_ERROR }),
            _ => Ok(x),
        }
    }
}

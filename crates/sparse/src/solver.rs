//! What a linear solver must do, and how it may fail.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use nalgebra_sparse::CsrMatrix;

/// Why a linear system was not solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LinearError {
    /// The matrix is not square, holds a number that is not finite, or does not match the right side.
    #[error("{0}")]
    Input(String),
    /// The solver gave up, for this reason.
    #[error("{0}")]
    Failed(String),
    /// The answer does not solve the system.
    #[error(
        "a linear solve failed its check: its residual is {found:.1e} of a row's terms, and {allowed:.0e} is allowed"
    )]
    Residual {
        /// The greatest backward error of a row.
        found: f64,
        /// Its limit.
        allowed: f64,
    },
    /// The answer has no digits to trust, as happens when the matrix is singular.
    #[error(
        "a linear solve failed its check: its residual calls for a correction of {0:.1e} times its result, so the matrix is singular or nearly so"
    )]
    Singular(f64),
    /// An iterative method gains too little.
    #[error("the iterative linear solver stalled: {steps} steps left {left:.1e} of the residual")]
    Stalled {
        /// The share of the residual that is left.
        left: f64,
        /// The steps that were taken.
        steps: usize,
    },
}

/// A method that solves square sparse systems. It need not check its answers: [`Inverse`](crate::Inverse) does.
pub trait LinearSolver: Debug + Send + Sync + RefUnwindSafe {
    /// Prepares to solve with a matrix many times.
    fn factor(&self, matrix: &CsrMatrix<f64>) -> Result<Box<dyn Factors>, LinearError>;
}

/// What a [`LinearSolver`] keeps of one matrix.
pub trait Factors {
    /// Replaces a right side by the solution.
    fn solve(&self, x: &mut [f64]) -> Result<(), LinearError>;
}

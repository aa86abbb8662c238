//! A system of equations in a vector of unknowns.

use blowup_mesh::InputError;
use nalgebra::DVector;
use nalgebra_sparse::CsrMatrix;

/// A weak form in one space, with its boundary conditions: as many equations as unknowns.
pub trait Form {
    /// The number of unknowns.
    fn unknowns(&self) -> usize;

    /// The weak form of `u` against each test function. In the row of an unknown that has a given value, it is the
    /// difference from that value.
    fn residual(&self, u: &DVector<f64>) -> Result<DVector<f64>, InputError>;

    /// The derivative of the residual.
    fn jacobian(&self, u: &DVector<f64>) -> Result<CsrMatrix<f64>, InputError>;
}

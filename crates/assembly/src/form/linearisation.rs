//! Linear operators of the form −tr(A D²·) − (μ + ξ)·∇ + Λ.
//!
//! Newton's method takes the best control for ξ, and a for Λ. The monotone iteration leaves the control out, and takes a
//! Λ that outweighs it.

use blowup_dense::{LANES, Lanes};

use crate::kernels::vectors::{Vector, lane_of};

/// A linear operator −tr(A D²·) − (μ + ξ)·∇ + Λ, given by ξ and Λ at every quadrature point, and by its rates at exits.
#[derive(Clone, Debug)]
pub struct Linearisation(pub(crate) Vec<Vec<Frozen>>, pub(crate) Vec<f64>);

/// Its coefficients at one point in each cell of a batch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frozen {
    /// ξ.
    pub control: Vector,
    /// Λ.
    pub lambda: Lanes,
}

impl Linearisation {
    /// The same operator with Λ = 0.
    #[must_use]
    pub fn undiscounted(self) -> Self {
        self.with_lambda_times(0.0)
    }

    /// This operator with a multiple of its Λ.
    #[must_use]
    pub fn with_lambda_times(mut self, factor: f64) -> Self {
        self.0.iter_mut().flatten().for_each(|at| at.lambda = at.lambda * factor);
        self
    }

    /// This operator, with the control of `floor` wherever that is the stronger.
    #[must_use]
    pub fn at_least(mut self, floor: &Self) -> Self {
        for (mine, floor) in self.0.iter_mut().flatten().zip(floor.0.iter().flatten()) {
            for lane in 0..LANES {
                if lane_of(&floor.control, lane).norm_squared() > lane_of(&mine.control, lane).norm_squared() {
                    mine.control.iter_mut().zip(&floor.control).for_each(|(mine, floor)| mine.0[lane] = floor.0[lane]);
                }
            }
        }
        self
    }
}

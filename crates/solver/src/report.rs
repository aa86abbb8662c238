//! What a solve gives back.

use blowup_assembly::{Function, RimCondition};
use serde::{Deserialize, Serialize};

use crate::Method;

/// The best solution that was found. Look at [`Report::converged`] before trusting it.
pub struct Outcome {
    /// The solution.
    pub function: Function,
    /// How good it is.
    pub report: Report,
}

/// How a solution was found, and how accurate it is.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether the estimated error is within the tolerance.
    pub converged: bool,
    /// If it is not, why, and what may help.
    pub shortfall: Option<String>,
    /// The tolerance.
    pub tolerance: f64,
    /// The estimated relative error of u, and of the ergodic constant if there is one: the sum of `error_parts`.
    pub error_estimate: f64,
    /// Where |u| is below this, its error is relative to this instead. `None` if u is nowhere that small.
    pub error_floor: Option<f64>,
    /// If the ergodic constant is as good as zero, the size to which its error is relative instead.
    pub constant_floor: Option<f64>,
    /// Where that error comes from.
    pub error_parts: ErrorParts,
    /// The nonlinear iteration.
    pub method: Method,
    /// The condition on the rim.
    pub boundary: RimCondition,
    /// The unknowns of the final space.
    pub unknowns: usize,
    /// If that space covers one sector of a symmetric problem, how many copies of it fill the domain.
    pub copies: Option<usize>,
    /// Whether each axis was solved on its own. `unknowns` is then the sum over the axes.
    pub separated: bool,
    /// The steps of `method`; for Newton's method, over all meshes.
    pub iterations: usize,
    /// For the monotone method, the steps in which a vertex moved the wrong way by more than 1e-6 of its value.
    pub order_violations: Option<usize>,
    /// For the monotone method from both sides, how the two limits enclose the discrete solution.
    pub bracket: Option<Bracket>,
    /// Every step of `method`.
    pub history: Vec<Step>,
}

/// The three sources of error.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorParts {
    /// From the mesh and the order.
    pub discretisation: f64,
    /// From ending the mesh short of the boundary.
    pub truncation: f64,
    /// From stopping the iteration.
    pub iteration: f64,
}

impl ErrorParts {
    pub(crate) fn sum(&self) -> f64 {
        self.discretisation + self.truncation + self.iteration
    }
}

impl Report {
    pub(crate) fn set_error(&mut self, parts: ErrorParts) {
        self.error_parts = parts;
        self.error_estimate = parts.sum();
        self.converged = self.error_estimate <= self.tolerance;
    }
}

/// The last iterates from below and from above.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bracket {
    /// The vertex farthest from the boundary.
    pub at: Vec<f64>,
    /// The value there from below.
    pub lower: f64,
    /// The value there from above.
    pub upper: f64,
    /// The greatest relative gap between the two, measured as the tolerance is.
    pub width: f64,
    /// Whether the upper one is above the lower one at every vertex.
    pub ordered: bool,
}

/// One step of an iteration.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The unknowns of the space.
    pub unknowns: usize,
    /// The order of the elements.
    pub order: usize,
    /// The greatest relative change of u in this step.
    pub change: f64,
}

//! What a solve gives back.

use blowup_assembly::{Discrete, Function, RimCondition, State};
use blowup_mesh::InputError;
use serde::{Deserialize, Serialize};

use crate::Method;
use crate::effort::Effort;

/// Why a solve gave no solution at all.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The problem or the settings are unfit.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The iteration failed on every mesh that was tried.
    #[error("{0}")]
    Diverged(String),
    /// Even the first mesh is beyond the budget.
    #[error("{0}")]
    TooLarge(String),
    /// The linear solver failed, or its answer did not solve the system.
    #[error("{0}")]
    Linear(String),
}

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

/// An iterate, shown to the caller while the solver runs.
pub struct Iterate<'a> {
    /// The iteration that made it. The monotone method runs on a mesh that Newton's method has chosen.
    pub method: Method,
    /// The step that led here.
    pub step: Step,
    pub(crate) discrete: &'a Discrete,
    pub(crate) state: &'a State,
}

impl Iterate<'_> {
    /// A copy of the iterate as a function.
    pub fn function(&self) -> Function {
        self.discrete.function(self.state).unfolded()
    }
}

/// Keeps the history, and passes each iterate on.
pub(crate) struct Journal<'a> {
    pub steps: Vec<Step>,
    pub watch: &'a mut dyn FnMut(&Iterate),
    pub effort: Effort,
}

impl<'a> Journal<'a> {
    pub fn new(watch: &'a mut dyn FnMut(&Iterate), effort: Effort) -> Self {
        Self { steps: Vec::new(), watch, effort }
    }

    pub fn record(&mut self, method: Method, discrete: &Discrete, state: &State, change: f64) {
        let step = self.show(method, discrete, state, change);
        self.steps.push(step);
    }

    /// Passes on an iterate without counting a step.
    pub fn show(&mut self, method: Method, discrete: &Discrete, state: &State, change: f64) -> Step {
        let step = Step { unknowns: discrete.unknowns(), order: discrete.order(), change };
        (self.watch)(&Iterate { method, step, discrete, state });
        step
    }
}

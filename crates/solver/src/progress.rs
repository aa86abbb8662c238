//! Showing a solve to its caller while it runs.

use blowup_assembly::{Discrete, Function, State};

use crate::budget::Effort;
use crate::{Method, SolveError, Step};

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

    /// Counts a step, and fails if the caller has cancelled.
    pub fn record(
        &mut self,
        method: Method,
        discrete: &Discrete,
        state: &State,
        change: f64,
    ) -> Result<(), SolveError> {
        let step = self.show(method, discrete, state, change);
        self.steps.push(step);
        self.effort.go_on()
    }

    /// Passes on an iterate without counting a step.
    pub fn show(&mut self, method: Method, discrete: &Discrete, state: &State, change: f64) -> Step {
        let step = Step { unknowns: discrete.space().unknowns(), order: discrete.space().order(), change };
        (self.watch)(&Iterate { method, step, discrete, state });
        step
    }
}

/// One line of progress.
impl std::fmt::Display for Iterate<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Step { unknowns, order, change } = self.step;
        write!(f, "{:?}: {unknowns} unknowns of order {order}, last change {change:.1e}", self.method)
    }
}

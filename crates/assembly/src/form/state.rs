//! The unknowns of the blow-up equation.

/// The unknowns of u = c + F·w.
///
/// The constant is kept apart because a small discount makes it large, and F·w could only approximate it. To make up
/// for the extra unknown, w is held fixed at the [pin](crate::Discrete::pin).
#[derive(Clone, Debug)]
pub struct State {
    /// The nodal values of w.
    pub w: Vec<f64>,
    /// The constant c; in an ergodic problem, where a constant in u is free, the long-run cost λ instead.
    pub c: f64,
}

impl State {
    /// This state plus a multiple of a step.
    #[must_use]
    pub fn moved(&self, length: f64, step: &State) -> State {
        State {
            w: self.w.iter().zip(&step.w).map(|(w, step)| w + length * step).collect(),
            c: self.c + length * step.c,
        }
    }
}

//! Turning the rough inverse of torn cells into a good one.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use blowup_assembly::{Discrete, Linearisation, State};
use blowup_sparse::gmres;

use crate::SolveError;
use crate::estimate::norm::iteration_weights;

/// A step is found to a share of its size between these. The next one measures what is left, and removes it.
const OF_STEP: [f64; 2] = [1e-2, 0.2];
/// The share to which a step is found with care, where a small part of u has slopes that decide the control.
const WITH_CARE: f64 = 1e-5;
/// The share to which a step toward the density is found.
const OF_TRANSPOSED: f64 = 1e-3;
/// Three to twenty steps are usual.
const MOST_STEPS: usize = 80;

/// New factors cost about as much as this many steps.
const FACTORING: usize = 12;

/// The true operator.
pub(super) struct Krylov {
    discrete: Arc<Discrete>,
    operator: Linearisation,
    is_careful: bool,
    /// The steps of the last solve.
    steps: AtomicUsize,
}

impl Krylov {
    pub fn new(discrete: &Arc<Discrete>, operator: &Linearisation, is_careful: bool) -> Self {
        Self { discrete: discrete.clone(), operator: operator.clone(), is_careful, steps: AtomicUsize::new(0) }
    }

    /// Takes another operator for the true one, unless it needs a rough inverse of its own.
    ///
    /// That must stay exact for a change of c, whose column depends on the state if there is a g or an exit.
    pub fn follow(&mut self, operator: &Linearisation) -> bool {
        let problem = self.discrete.problem();
        let is_plain = !problem.is_general() && problem.walls().is_none();
        let serves = is_plain && !self.is_careful && *self.steps.get_mut() < FACTORING;
        if serves {
            self.operator.clone_from(operator);
        }
        serves
    }

    /// The step that cancels a residual, and the share of it that may be wrong, which is `wanted` from a first guess at it.
    ///
    /// The `rough` inverse is exact for a change of c alone, so only w is iterated on.
    pub fn step(
        &self,
        residual: Vec<f64>,
        wanted: impl Fn(&State) -> f64,
        rough: impl Fn(Vec<f64>) -> Result<State, SolveError>,
    ) -> Result<(State, f64), SolveError> {
        let (first, mut constants) = (rough(residual)?, Vec::new());
        let accuracy = if self.is_careful { WITH_CARE } else { wanted(&first).clamp(OF_STEP[0], OF_STEP[1]) };
        // GMRES lowers a sum of squares, which the nodes that matter least would otherwise rule.
        let weights = || iteration_weights(&self.discrete);
        let product = |weighted: &[f64]| {
            let w: Vec<f64> = weighted.iter().zip(weights()).map(|(w, weight)| w / weight).collect();
            let undoing = rough(self.discrete.apply(&self.operator, &w))?;
            constants.push(undoing.c);
            Ok::<_, SolveError>(undoing.w.into_iter().zip(weights()).map(|(w, weight)| -w * weight).collect())
        };
        let right = first.w.into_iter().zip(weights()).map(|(w, weight)| w * weight).collect();
        let (weighted, shares) = gmres(product, right, accuracy, MOST_STEPS)?;
        let w = weighted.into_iter().zip(weights()).map(|(w, weight)| w / weight).collect();
        self.steps.store(shares.len(), Ordering::Relaxed);
        Ok((State { w, c: first.c + shares.iter().zip(constants).map(|(share, c)| share * c).sum::<f64>() }, accuracy))
    }

    /// Solves with the transpose, whose pin is held by a `penalty`.
    pub fn transposed(
        &self,
        right: Vec<f64>,
        penalty: f64,
        rough: impl Fn(Vec<f64>) -> Result<Vec<f64>, SolveError>,
    ) -> Result<Vec<f64>, SolveError> {
        let product = |z: &[f64]| {
            let mut image = self.discrete.apply_transposed(&self.operator, z);
            self.discrete.pin().into_iter().for_each(|pin| image[pin] += penalty * z[pin]);
            rough(image)
        };
        Ok(gmres(product, rough(right)?, OF_TRANSPOSED, MOST_STEPS)?.0)
    }
}

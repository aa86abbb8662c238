//! Newton's method, safeguarded by a test on its own corrections.

use blowup_assembly::State;

use crate::linear::{Inverse, System};
use crate::measure::Measure;
use crate::report::Journal;
use crate::{Method, Settings, SolveError};

/// Below this ratio between successive corrections, the old factors serve better than new ones.
const REUSE: f64 = 0.12;

/// A solution of the discrete equation.
pub(crate) struct Root {
    pub state: State,
    /// The Jacobian at or near the solution.
    pub inverse: Inverse,
    /// The error that the iteration left, as the tolerance measures it.
    pub remaining: f64,
}

/// The cost of steering by the boundary law alone: a supersolution with the right growth.
pub(crate) fn policy_cost(system: &System) -> Result<State, SolveError> {
    let zero = system.discrete.zero();
    let (residual, operator) = system.discrete.policy_residual(&zero);
    Ok(zero.moved(1.0, &system.factor(&operator)?.step(residual)?))
}

/// Iterates until the correction is below `target`. `None` if it never is.
///
/// A step is accepted when the next correction, computed with the same factors, is smaller. Unlike the residual's own
/// norm, that test does not depend on how the equations are scaled.
pub(crate) fn solve(
    system: &System,
    mut state: State,
    target: f64,
    settings: &Settings,
    journal: &mut Journal,
) -> Result<Option<Root>, SolveError> {
    let discrete = &system.discrete;
    let damping = if settings.method == Method::Newton { settings.damping.unwrap_or(1.0) } else { 1.0 };
    let budget =
        settings.max_iterations.filter(|_| settings.method == Method::Newton).unwrap_or((100.0 / damping) as usize);
    let (residual, jacobian) = discrete.residual(&state);
    journal.effort.spend(system.work())?;
    let mut inverse = system.factor(&jacobian)?;
    let (mut step, mut fresh, mut cuts) = (inverse.step(residual)?, true, 0);
    drop(jacobian);
    for _ in 0..budget {
        let measure = Measure::new(discrete, &state);
        let (size, mut length) = (measure.norm(&step), damping);
        let (trial, residual, jacobian, next, next_size) = loop {
            let trial = state.moved(length, &step);
            let (residual, jacobian) = discrete.residual(&trial);
            let next = inverse.step(residual.clone())?;
            let next_size = measure.norm(&next);
            if next_size <= (1.0 - 0.1 * length) * size || (!fresh && next_size.is_finite()) {
                break (trial, residual, jacobian, next, next_size);
            }
            if size <= target.max(1e-10) {
                // Rounding allows no further progress.
                return Ok(Some(Root { remaining: measure.error(&step), state, inverse }));
            }
            (length, cuts) = (0.5 * length, cuts + 1);
            if length < 1e-3 * damping || cuts > 60 {
                return Ok(None);
            }
        };
        state = trial;
        journal.record(Method::Newton, discrete, &state, length * size);
        let (contraction, next_error) = (next_size / size, measure.error(&next));
        // The next correction is applied too. What it leaves is smaller again by about twice the contraction.
        let left = (3.0 * contraction).min(1.0);
        if size == 0.0 || (next_size.max(next_error) * left <= target && (contraction < 0.5 || damping < 1.0)) {
            return Ok(Some(Root { remaining: next_error * left, state: state.moved(1.0, &next), inverse }));
        }
        fresh = contraction > REUSE;
        if fresh {
            journal.effort.spend(system.work())?;
            drop(inverse);
            inverse = system.factor(&jacobian)?;
        }
        step = if fresh { inverse.step(residual)? } else { next };
    }
    Ok(None)
}

//! Picard's iteration, for an absorption that is concave, such as √u.
//!
//! Such a g leaves a *dead core*, in which u = 0. At its edge the tangent is too flat, and Newton's method swings about
//! zero for ever. With the chord from u = 0 in its place, the iterates fall steadily, though only at a linear rate.

use blowup_assembly::State;

use crate::estimate::norm::Norm;
use crate::linear::{Inverse, System};
use crate::progress::Journal;
use crate::{Method, SolveError};

/// For u^p a step leaves the share 1 − p of the error. The share that is observed counts as between these.
const RATES: [f64; 2] = [0.9, 0.99];
/// A dead core that is too large shrinks by tiny steps at first, so no fewer than these show convergence.
const LEAST_STEPS: usize = 20;
/// The iteration is given up if this many steps bring no smaller change.
const PATIENCE: usize = 25;

/// Iterates until the error is below `target`, or no longer falls. Gives the last state, its factors and its error, unless
/// that is above `useful`.
pub(super) fn iterate(
    system: &System,
    mut state: State,
    [target, useful]: [f64; 2],
    journal: &mut Journal,
) -> Result<Option<(State, Inverse, f64)>, SolveError> {
    let (discrete, mut last, mut least, mut idle) = (&system.discrete, f64::INFINITY, f64::INFINITY, 0);
    for steps in 1.. {
        journal.effort.spend(system.work())?;
        let (residual, operator) = discrete.chord_residual(&state);
        let Ok(inverse) = system.factor(&operator) else { return Ok(None) };
        let Ok(step) = inverse.step(residual) else { return Ok(None) };
        let norm = Norm::new(discrete, &state);
        let size = norm.change(&step);
        if !size.is_finite() {
            return Ok(None);
        }
        let rate = (size / std::mem::replace(&mut last, size).max(f64::MIN_POSITIVE)).clamp(RATES[0], RATES[1]);
        let remaining = norm.error(&step).max(size) / (1.0 - rate);
        state = state.moved(1.0, &step);
        journal.record(Method::Newton, discrete, &state, size)?;
        (least, idle) = if size < RATES[0] * least { (size, 0) } else { (least, idle + 1) };
        if (remaining <= target && steps >= LEAST_STEPS) || idle == PATIENCE {
            return Ok((remaining <= useful.max(target)).then_some((state, inverse, remaining)));
        }
    }
    Ok(None)
}

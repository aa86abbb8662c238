//! A start for Newton's method by implicit steps in time: pseudo-transient continuation (Kelley and Keyes, 1998).
//!
//! A policy that only avoids the walls hardly ever passes between two rooms, so its cost differs between them by a factor
//! that no mesh can hold. Over a finite horizon the difference grows gradually, and the control through the passage with it.

use blowup_assembly::{Exits, State};

use crate::estimate::norm::Norm;
use crate::linear::System;
use crate::progress::Journal;
use crate::{Method, SolveError};

/// The first step is this share of the time in which the noise crosses the inradius.
const FIRST: f64 = 0.1;
/// A step is meant to change u by the first of these shares, and is taken again if it does by more than the second.
const CHANGE: [f64; 2] = [0.25, 0.8];
/// From one to the next, its length changes by a factor between these.
const GROWTH: [f64; 2] = [0.25, 4.0];
/// The steps end once one of this many first steps changes u by less than the second number.
const LONG: f64 = 1e5;
const SETTLED: f64 = 0.02;
const MOST_STEPS: usize = 80;
/// If a step is refused more often than this, the mesh cannot hold the state.
const MOST_REFUSED: usize = 2;

/// A state that is close to steady, if one is reached.
pub(super) fn relax(system: &System, journal: &mut Journal) -> Result<Option<State>, SolveError> {
    let (discrete, problem) = (&system.discrete, system.discrete.problem());
    let first = FIRST * problem.domain().inradius().powi(2) / problem.balance().typical_diffusion.trace();
    let (residual, operator) = discrete.policy_residual_with(&discrete.zero(), Exits::Taken);
    let mut state = discrete.zero().moved(1.0, &system.factor_damped(&operator, first.recip())?.step(residual)?);
    let (mut time, mut refused) = (first, 0);
    for _ in 0..MOST_STEPS {
        journal.effort.spend(system.work())?;
        let (residual, jacobian) = discrete.residual(&state);
        let step = system.factor_damped(&jacobian, time.recip())?.step(residual)?;
        // The constant follows at once, however short the step.
        let size = Norm::new(discrete, &state).change(&State { c: 0.0, ..step.clone() });
        if size <= CHANGE[1] {
            state = state.moved(1.0, &step);
            journal.record(Method::Newton, discrete, &state, size)?;
            refused = 0;
        } else if refused == MOST_REFUSED || size.is_nan() {
            break;
        } else {
            refused += 1;
        }
        if time > LONG * first && size < SETTLED {
            return Ok(Some(state));
        }
        time *= (CHANGE[0] / size).clamp(GROWTH[0], GROWTH[1]);
    }
    Ok(None)
}

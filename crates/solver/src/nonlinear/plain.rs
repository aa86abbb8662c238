//! Newton's method for any form, on its own mesh.

use blowup_assembly::Form;
use blowup_mesh::InputError;
use blowup_sparse::{Inverse, LinearSolver};
use nalgebra::DVector;

use crate::SolveError;

const MOST_STEPS: usize = 100;
/// A step that must be halved more often than this leads nowhere.
const MOST_HALVINGS: i32 = 20;

/// Solves residual(u) = 0 from `start`, until no unknown changes by more than `tolerance` of the largest.
///
/// A step is halved until the correction that follows it is smaller (Deuflhard, 2004). A linear form takes one step.
pub fn newton(
    form: &impl Form,
    start: DVector<f64>,
    solver: &dyn LinearSolver,
    tolerance: f64,
) -> Result<DVector<f64>, SolveError> {
    if tolerance.is_nan() || tolerance <= 0.0 {
        return Err(InputError::new("tolerance", format!("the tolerance is {tolerance}"), "use a positive one").into());
    }
    // Where the solution is zero, the rounding of the start is all that can be asked for.
    let least = f64::EPSILON * start.amax();
    let (mut u, mut size) = (start, f64::INFINITY);
    for steps in 0..MOST_STEPS {
        let inverse = Inverse::new(solver, form.jacobian(&u)?)?;
        let step = inverse.solve(&form.residual(&u)?)?;
        size = step.amax();
        if size <= (tolerance * u.amax()).max(least) {
            return Ok(u - step);
        }
        let shrinks = |halvings: i32| {
            let trial = &u - &step * 0.5_f64.powi(halvings);
            let next = inverse.solve_backward_stably(&form.residual(&trial).ok()?).ok()?;
            (next.amax() < size).then_some((trial, next))
        };
        let Some((trial, next)) = (0..MOST_HALVINGS).find_map(shrinks) else {
            let share = size / u.amax().max(size);
            return Err(SolveError::Diverged(format!(
                "Newton's method is stuck after {steps} steps, at a correction of {share:.1e} of the largest unknown; \
                 if that is rounding, loosen the tolerance, and otherwise start nearer the solution or refine the mesh"
            )));
        };
        if next.amax() <= (tolerance * trial.amax()).max(least) {
            return Ok(trial - next);
        }
        u = trial;
    }
    Err(SolveError::Diverged(format!("Newton's method still changes u by {size:.1e} after {MOST_STEPS} steps")))
}

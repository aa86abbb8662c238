//! Subsolutions and supersolutions, from which the monotone iteration starts.

use blowup_assembly::{BlowupForm, Discrete, State};
use blowup_mesh::InputError;
use blowup_model::Problem;
use blowup_sparse::{Inverse, SparseLu};
use nalgebra::DVector;

use super::newton::Root;
use crate::estimate::norm::Norm;
use crate::{SolveError, Start};

/// The multiples θ of the law's cost that are tried from below. The nearest barrier is taken.
const BELOW: [f64; 6] = [0.8, 0.6, 0.4, 0.2, 0.1, 0.02];
/// That cost is a supersolution itself, so from above a little more is enough.
const ABOVE: [f64; 1] = [1.1];
/// This share of u makes the sign strict, so that the first steps are not lost in the discretisation error.
const MARGIN: f64 = 0.1;

/// Whether the barriers are multiples of the cost of steering by the boundary law.
pub(super) fn follows_from_law(problem: &Problem) -> bool {
    !problem.is_general() && problem.has_usual_law() && problem.walls().is_none()
}

/// A subsolution of a form for [`Start::Below`], or a supersolution for [`Start::Above`].
///
/// It is a multiple of the cost of steering by the boundary law alone, less a constant. That takes one linear solve.
pub fn barrier(form: &BlowupForm, side: Start) -> Result<DVector<f64>, SolveError> {
    let discrete = form.discrete();
    if side == Start::Both || discrete.problem().law().ergodic || !follows_from_law(discrete.problem()) {
        let message = "this barrier is for one side, and for the paper's own equation with a discount";
        return Err(InputError::new("start", message, "start from the solution for a lower or a higher f").into());
    }
    let zero = form.state(&DVector::zeros(discrete.space().unknowns()))?;
    let (residual, operator) = discrete.policy_residual(&zero);
    let cost = form.state(&-Inverse::new(&SparseLu, form.matrix(&operator))?.solve(&residual.into())?)?;
    Ok(form.vector(from_policy_cost(discrete, &cost, if side == Start::Below { 1.0 } else { -1.0 })?))
}

/// θ·profile − M, whose residual has the sign that makes it move in `direction` at every quadrature point.
pub(super) fn from_policy_cost(discrete: &Discrete, profile: &State, direction: f64) -> Result<State, SolveError> {
    let variation_size = Norm::new(discrete, profile).variation_size(0.0);
    let thetas: &[f64] = if direction > 0.0 { &BELOW } else { &ABOVE };
    let candidates = thetas
        .iter()
        .map(|&theta| (theta, discrete.barrier_shift(profile, theta)))
        .filter(|(_, shift)| shift.is_finite());
    let distance = |&(theta, shift): &(f64, f64)| shift - theta * (profile.c + variation_size);
    let Some((theta, shift)) = candidates.min_by(|a, b| distance(a).total_cmp(&distance(b))) else {
        return Err(SolveError::Diverged(
            "the monotone iteration has no starting barrier where a vanishes; use method = \"newton\"".into(),
        ));
    };
    let constant = theta * profile.c - shift - direction * MARGIN * (variation_size + shift.abs());
    let mut start = State { w: profile.w.iter().map(|w| theta * w).collect(), c: constant };
    if discrete.pin().is_none() {
        start.w.iter_mut().enumerate().for_each(|(i, w)| *w += constant / discrete.scales(i).0);
        start.c = 0.0;
    }
    Ok(start)
}

/// The solution for an f that is moved against `direction`, by enough to move u by about twice the margin.
///
/// Its residual has one sign whatever the terms are, which a multiple of a profile cannot promise.
pub(super) fn from_root(root: &Root, direction: f64) -> Result<State, SolveError> {
    /// Newton's method has this many steps to come this near. If it does not, f is moved half as far.
    const STEPS: usize = 20;
    const NEAR: f64 = 1e-9;
    const MOST_HALVINGS: i32 = 8;
    let (discrete, norm) = (&root.system.discrete, Norm::new(&root.system.discrete, &root.state));
    let unit = discrete.unit_load();
    let size = direction * 2.0 * MARGIN / norm.error(&root.inverse.step(unit.clone())?);
    for size in (0..MOST_HALVINGS).map(|k| size * 0.5_f64.powi(k)) {
        let mut state = root.state.clone();
        for _ in 0..STEPS {
            let (mut residual, jacobian) = discrete.residual(&state);
            residual.iter_mut().zip(&unit).for_each(|(residual, unit)| *residual += size * unit);
            let step = root.system.factor(&jacobian)?.step(residual)?;
            state = state.moved(1.0, &step);
            if norm.error(&step) < NEAR {
                return Ok(state);
            }
        }
    }
    Err(SolveError::Diverged("the monotone iteration has no starting barrier; use method = \"newton\"".into()))
}

//! Newton's method, which for this equation is policy iteration (Howard, 1960), with the natural monotonicity test
//! (Deuflhard, 2004).

use blowup_assembly::{Exits, Function, State};
use blowup_model::{Problem, WallKind};

use super::chord;
use crate::discretisation::Discretisation;
use crate::estimate::norm::Norm;
use crate::linear::{Inverse, System};
use crate::progress::Journal;
use crate::{Method, Settings, SolveError};

/// Below this ratio between successive corrections, the old factors serve better than new ones.
const REUSE: f64 = 0.12;
/// Above this ratio the iteration has not reached its fast phase, and a small correction promises nothing.
const CONTRACTING: f64 = 0.5;
/// With reused factors, the ratio after next is at most about this many times the last.
const NEXT_RATIO: f64 = 3.0;
/// An iterative linear solver may leave this share of the target.
const FORCING: f64 = 0.5;
/// Under a facet this many times as long as wide, what an inexact or an outdated inverse leaves of a step above this size makes
/// slopes across the cells that throw the iteration off. Such a step is found as well as any, and the next gets new factors.
const THIN: f64 = 8.0;
const LARGE: f64 = 3e-2;
/// A step must shrink the correction by this share of its length, as in Armijo's rule.
const DESCENT: f64 = 0.1;
/// A correction of this size that does not shrink is rounding.
const ROUNDING: f64 = 1e-10;
/// Between two equal wells of an ergodic problem, only the inverse's slow discount holds rounding back, and this is left.
const ROUNDING_BETWEEN_WELLS: f64 = 1e-8;
/// An iterate that swings by less than this still shows where the mesh is too coarse to let it settle.
const USEFUL: f64 = 1e-2;
/// The default budget of full steps. Ten are usual.
const MOST_STEPS: f64 = 100.0;

const ROOMS: &str = "where a narrow passage joins rooms of nearly the same long-run cost, rounding decides between them; \
                     widen the passage, or add a small discount a";

/// The iteration fails at a step this short, or after this many halvings in all.
#[derive(Clone, Copy)]
struct Patience {
    shortest: f64,
    most_halvings: usize,
}

/// A given start that needs short steps has a few cells far off, and the boundary law is then the quicker start.
const WITH_START: Patience = Patience { shortest: 0.2, most_halvings: 12 };
/// If that needs many, a [trust region](super::trust) is quicker.
const WITH_LAW: Patience = Patience { shortest: 1e-3, most_halvings: 12 };
/// Where neither of those helps, only a finer mesh is left.
const LAST_RESORT: Patience = Patience { shortest: 1e-3, most_halvings: 60 };

/// A solution of the discrete equation.
pub(crate) struct Root {
    pub system: System,
    pub state: State,
    /// The Jacobian at or near the solution.
    pub inverse: Inverse,
    /// The error that the iteration left, as the tolerance measures it.
    pub remaining: f64,
    /// Whether the process passes so seldom between two wells that nothing has fixed the level of u in one against the other.
    pub has_loose_wells: bool,
}

impl Root {
    pub fn function(&self) -> Function {
        self.system.discrete.function(&self.state)
    }
}

/// Solves at an order to within `target`: from `start`, or failing that from the boundary law.
pub(crate) fn solve(
    on: &Discretisation,
    order: usize,
    start: Option<&Function>,
    target: f64,
    settings: &Settings,
    journal: &mut Journal,
) -> Result<Root, SolveError> {
    let system = System::new(on, order, settings)?;
    let has_junctions = on.problem().has_junctions();
    let has_rooms = on.problem().law().ergodic && !on.problem().domain().is_convex();
    let can_restart = !(on.problem().is_upwinded() || has_junctions || on.problem().equation().parts().g.is_some());
    let mut from = |start, is_poor: bool| {
        let start = if is_poor && has_junctions { tamed(&system, start, journal)? } else { start };
        let patience = match (can_restart, is_poor) {
            (true, false) => WITH_START,
            (true, true) => WITH_LAW,
            (false, _) => LAST_RESORT,
        };
        iterate(&system, start, target, patience, settings, journal)
    };
    let try_harder = || system.take_care() || (may_have_wells(on.problem()) && system.discount_less());
    let mut found = start.map_or(Ok(None), |function| from(system.discrete.interpolate(function), false))?;
    if let Some(function) = start.filter(|_| found.is_none() && try_harder()) {
        found = from(system.discrete.interpolate(function), false)?;
    }
    if let Some(function) = start.filter(|_| found.is_none() && has_junctions && on.problem().is_upwinded()) {
        found = from(system.discrete.interpolate(function), true)?;
    }
    // With thin layers the boundary law is no start.
    if found.is_none() && (start.is_none() || !on.problem().is_upwinded()) {
        for cost in policy_costs(&system)? {
            found = found.map_or_else(|| from(cost, true), |found| Ok(Some(found)))?;
        }
    }
    if found.is_none() && on.problem().equation().parts().g.is_some() {
        let start = match start {
            Some(function) => system.discrete.interpolate(function),
            None => policy_costs(&system)?.swap_remove(0),
        };
        found = chord::iterate(&system, start, [target, USEFUL], journal)?;
    }
    let Some(mut found) = found else {
        let suspects = if on.problem().has_added_terms() {
            "check that the added term has a value for every u, that its derivatives are right, and that a solution exists"
        } else if on.problem().equation().parts().g.is_some() {
            "check the sizes of f and of the walls' costs, and that a solution exists: with a = 0, g must take a value that balances the long-run cost"
        } else if has_rooms {
            ROOMS
        } else if may_have_wells(on.problem()) {
            "if the process has wells of nearly the same long-run cost, add a small discount a; otherwise check the sizes of f, mu and sigma"
        } else {
            "check the sizes of f, mu and sigma"
        };
        let advice = settings.given_limits().map_or(suspects.into(), |keys| format!("leave out {keys}"));
        let unknowns = system.discrete.space().unknowns();
        return Err(SolveError::Diverged(format!(
            "Newton's method did not converge with {unknowns} unknowns of order {order}; {advice}"
        )));
    };
    let is_hidden = |(state, inverse, _): &(State, Inverse, f64)| {
        // A slow mode's rate depends so much on the state that only new factors can tell.
        let fresh = || system.factor(&system.discrete.residual(state).1);
        Ok::<_, SolveError>(system.hides_slow_mode(state, inverse)? && system.hides_slow_mode(state, &fresh()?)?)
    };
    let mut has_loose_wells = (has_rooms || may_have_wells(on.problem())) && is_hidden(&found)?;
    if has_loose_wells
        && system.discount_less()
        && let Some(better) = iterate(&system, found.0.clone(), target, WITH_START, settings, journal)?
        && !is_hidden(&better)?
    {
        (found, has_loose_wells) = (better, false);
    }
    if has_loose_wells && has_rooms {
        return Err(SolveError::TooLarge(format!("u is not determined to the digits that are at hand: {ROOMS}")));
    }
    let (state, inverse, remaining) = found;
    Ok(Root { system, state, inverse, remaining, has_loose_wells })
}

/// Whether the process may be caught in one of several places, with no discount to tie their costs together.
fn may_have_wells(problem: &Problem) -> bool {
    problem.law().ergodic && problem.is_upwinded()
}

/// The cost of steering by the boundary law alone: a supersolution with the right growth. Exits may be taken or, with a
/// discount, avoided, and the cheaper of the two comes first.
fn policy_costs(system: &System) -> Result<Vec<State>, SolveError> {
    let (discrete, problem) = (&system.discrete, system.discrete.problem());
    let cost = |exits: Exits| {
        let (residual, operator) = discrete.policy_residual_with(&discrete.zero(), exits);
        Ok(discrete.zero().moved(1.0, &system.factor(&operator)?.step(residual)?))
    };
    let may_avoid = problem.has_wall(WallKind::Exit) && !problem.is_undiscounted();
    let mut costs = [Exits::Taken]
        .into_iter()
        .chain(may_avoid.then_some(Exits::Avoided))
        .map(cost)
        .collect::<Result<Vec<_>, SolveError>>()?;
    costs.sort_by(|a, b| a.c.total_cmp(&b.c));
    Ok(costs)
}

/// Some steps of policy iteration with a bounded control.
///
/// Near a junction, the cost of a poor policy is steeper than u by a power of the distance. The control against that would
/// make layers on every scale.
fn tamed(system: &System, mut state: State, journal: &mut Journal) -> Result<State, SolveError> {
    /// The bound is this many times what the coefficients call for.
    const MARGIN: f64 = 2.0;
    /// The steps end at this size, which is small even beside what u does around a junction, or after so many.
    const SETTLED: f64 = 1e-7;
    const MOST: usize = 12;
    for _ in 0..MOST {
        journal.effort.spend(system.work())?;
        let (residual, operator) = system.discrete.bounded_residual(&state, MARGIN);
        let step = system.factor(&operator)?.step(residual)?;
        let size = Norm::new(&system.discrete, &state).change(&step);
        state = state.moved(1.0, &step);
        journal.record(Method::Newton, &system.discrete, &state, size)?;
        if size.is_nan() || size < SETTLED {
            break;
        }
    }
    Ok(state)
}

/// Iterates until the correction is below `target`. Gives the parts of a [`Root`], or `None` if it never is.
///
/// A step is accepted when the next correction, computed with the same factors, is smaller. Unlike the residual's own
/// norm, that test does not depend on how the equations are scaled.
fn iterate(
    system: &System,
    mut state: State,
    target: f64,
    Patience { shortest, most_halvings }: Patience,
    settings: &Settings,
    journal: &mut Journal,
) -> Result<Option<(State, Inverse, f64)>, SolveError> {
    let discrete = &system.discrete;
    let damping = if settings.method == Method::Newton { settings.damping.unwrap_or(1.0) } else { 1.0 };
    let budget = settings
        .max_iterations
        .filter(|_| settings.method == Method::Newton)
        .unwrap_or((MOST_STEPS / damping) as usize);
    let rounding = if may_have_wells(discrete.problem()) { ROUNDING_BETWEEN_WELLS } else { ROUNDING };
    let (residual, jacobian) = discrete.residual(&state);
    journal.effort.spend(system.work())?;
    let mut inverse = system.factor(&jacobian)?;
    drop(jacobian);
    // A step need be no better than the target asks, nor than the nonlinearity lets it be (Eisenstat and Walker, 1996).
    let is_thin = discrete.problem().domain().greatest_aspect() > THIN;
    let forcing = |size: f64| if is_thin && size > LARGE { 0.0 } else { size.max(FORCING * target / size) };
    let newton_step = |inverse: &Inverse, residual: Vec<f64>, state: &State| {
        inverse.inexact_step(residual, |guess| forcing(Norm::new(discrete, state).change(guess)))
    };
    let ((mut step, mut inexact), mut fresh, mut cuts) = (newton_step(&inverse, residual, &state)?, true, 0);
    for _ in 0..budget {
        let norm = Norm::new(discrete, &state);
        let (size, mut length) = (norm.change(&step), damping);
        let (trial, residual, jacobian, (next, next_inexact), next_size) = loop {
            let trial = state.moved(length, &step);
            let (residual, jacobian) = discrete.residual(&trial);
            let jacobian = (!system.is_tight()).then_some(jacobian);
            let next = inverse.inexact_step(residual.clone(), |guess| forcing(norm.change(guess)))?;
            let next_size = norm.change(&next.0);
            if next_size <= (1.0 - DESCENT * length) * size || (!fresh && next_size.is_finite()) {
                break (trial, residual, jacobian, next, next_size);
            }
            if size <= target.max(rounding) {
                let remaining = norm.error(&step);
                return Ok(Some((state, inverse, remaining)));
            }
            (length, cuts) = (0.5 * length, cuts + 1);
            if length < shortest * damping || cuts > most_halvings {
                return Ok(None);
            }
        };
        state = trial;
        journal.record(Method::Newton, discrete, &state, length * size)?;
        let (contraction, next_error) = (next_size / size, norm.error(&next));
        // The next correction is applied too.
        let left = (NEXT_RATIO * contraction).max(next_inexact).min(1.0);
        if size == 0.0 || (next_size.max(next_error) * left <= target && (contraction < CONTRACTING || damping < 1.0)) {
            return Ok(Some((state.moved(1.0, &next), inverse, next_error * left)));
        }
        let is_delicate = is_thin && size > LARGE;
        fresh = contraction > REUSE + inexact || is_delicate;
        let jacobian = fresh.then(|| jacobian.unwrap_or_else(|| discrete.residual(&state).1));
        if let Some(jacobian) =
            jacobian.filter(|jacobian| !(contraction < CONTRACTING && !is_delicate && inverse.follow(jacobian)))
        {
            journal.effort.spend(system.work())?;
            drop(inverse);
            inverse = system.factor(&jacobian)?;
        }
        (step, inexact) = if fresh { newton_step(&inverse, residual, &state)? } else { (next, next_inexact) };
    }
    Ok(None)
}

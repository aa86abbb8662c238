//! The monotone iteration (−Δ + Λ)(u_next − u) = −ω·residual(u), from a subsolution or a supersolution
//! (Sattinger, 1972; Covei, arXiv 2603.07617).
//!
//! The order of the iterates is observed, not proved, so it is checked at every step, and no value is ever clipped.

use blowup_assembly::{Discrete, Function, Linearisation, State};
use blowup_model::{Problem, WallKind};

use super::barrier;
use super::newton::{self, Root};
use crate::discretisation::Discretisation;
use crate::estimate::norm::{Norm, worse};
use crate::linear::{Inverse, System};
use crate::progress::Journal;
use crate::{Bracket, Method, Settings, SolveError, Start};

/// A vertex may move the wrong way by this share of its value before the step counts as a violation.
const SLACK: f64 = 1e-6;
/// The rate of contraction is measured over this many steps.
const WINDOW: usize = 20;

/// The default budget, which is a few seconds in the plane.
const MOST_STEPS: usize = 30_000;
/// After one part in this many of the budget, and at least this many steps, the rate has settled. The iteration is then
/// given up if it would take this multiple of the budget.
const TRIAL_PART: usize = 15;
const LEAST_TRIAL: usize = 10 * WINDOW;
const HOPELESS: f64 = 1.3;

/// Λ is this multiple of what the present iterate needs, so that it serves for many steps.
const MARGIN: f64 = 2.0;
/// For a step that leads to no barrier, Λ is multiplied by this, at most so often.
const RAISE: f64 = 4.0;
const MOST_RAISES: i32 = 6;
/// After this many violations, a larger Λ has shown that it is no cure, and is not worth its factorisations.
const INCURABLE: usize = 20;

/// The most that a cell's Péclet number may be.
const STEEPEST: f64 = 4.0;

fn is_abrupt(problem: &Problem) -> bool {
    problem.has_features() || problem.balance().peclet > STEEPEST
}

/// Where an iteration ended.
pub(crate) struct Limit {
    pub state: State,
    /// The estimated distance to the discrete solution.
    pub remaining: f64,
    pub violations: usize,
    pub bracket: Option<Bracket>,
    /// Why it stopped short, if it did.
    pub shortfall: Option<String>,
}

struct Iteration<'a> {
    system: &'a System,
    /// A Jacobian near the solution, which turns a residual into a second estimate of the remaining error.
    jacobian: &'a Inverse,
    /// The operator with the boundary law's control.
    law: Linearisation,
    settings: &'a Settings,
    target: f64,
    vertices: Vec<usize>,
    /// The least size that a value counts as having, since at a free exit it is zero.
    floor: f64,
}

/// Solves by Newton's method on a mesh that suits the monotone iteration as well as u.
///
/// A step varies on the length A/|drift|, which u need not. Where a cell is far longer, the step ripples out of order.
pub(crate) fn prepare(
    mut on: Discretisation,
    solution: &Function,
    target: f64,
    settings: &Settings,
    journal: &mut Journal,
) -> Result<Root, SolveError> {
    /// Beyond so many unknowns no more cells are split for that.
    const MOST_UNKNOWNS: usize = 5000;
    let (problem, order) = (on.problem().clone(), solution.order());
    let may_split = settings.mesh_size.is_none() && is_abrupt(&problem);
    loop {
        let root = newton::solve(&on, order, Some(solution), target, settings, journal)?;
        let mut mesh = on.mesh().clone();
        let flows = root.system.discrete.mean_flows(&root.state).into_iter();
        let marks = flows.map(|axes| axes.map(|flow| flow.slope * flow.sensitivity > STEEPEST)).enumerate();
        if !may_split
            || root.system.discrete.space().unknowns() > MOST_UNKNOWNS
            || mesh.refine_further(marks.collect()).is_empty()
        {
            return Ok(root);
        }
        on = Discretisation::new(&problem, mesh, target)?;
    }
}

/// Iterates until the remaining error is estimated to be below `target`.
pub(crate) fn solve(root: &Root, target: f64, settings: &Settings, journal: &mut Journal) -> Result<Limit, SolveError> {
    let (Root { system, inverse: jacobian, .. }, discrete) = (root, &root.system.discrete);
    let (residual, law) = discrete.policy_residual(&discrete.zero());
    // Steps and layers put the law's own barrier so far away that the mesh cannot hold the first iterates.
    let suits = barrier::follows_from_law(discrete.problem()) && !is_abrupt(discrete.problem());
    let cost = suits.then(|| system.checked_step(&law, residual)).transpose()?;
    let start = |direction: f64| match &cost {
        Some(cost) => barrier::from_policy_cost(discrete, &discrete.zero().moved(1.0, cost), direction),
        None => barrier::from_root(root, direction),
    };
    let floor =
        Norm::new(discrete, &root.state).floor().filter(|_| discrete.problem().has_wall(WallKind::Exit)).unwrap_or(0.0);
    let iteration =
        Iteration { system, jacobian, law, settings, target, floor, vertices: discrete.space().vertices().collect() };
    let mut run = |direction: f64| iteration.run(start(direction)?, direction, journal);
    let first = run(if settings.start == Start::Above { -1.0 } else { 1.0 })?;
    if settings.start != Start::Both || first.shortfall.is_some() {
        return Ok(first);
    }
    let upper = run(-1.0)?;
    let values = |i: usize| [&first.state, &upper.state].map(|state| value(discrete, state, i));
    let deepest = iteration
        .vertices
        .iter()
        .copied()
        .max_by(|&a, &b| discrete.scales(a).1.total_cmp(&discrete.scales(b).1))
        .unwrap_or(0);
    let (cell, xi) = discrete.space().node(deepest);
    let bracket = Bracket {
        at: discrete.problem().domain().to_user(&discrete.weighted().mesh().map(cell, &xi).point),
        lower: values(deepest)[0],
        upper: values(deepest)[1],
        width: Norm::new(discrete, &first.state).error(&upper.state.moved(-1.0, &first.state)),
        ordered: iteration
            .vertices
            .iter()
            .map(|&i| values(i))
            .all(|[lower, upper]| lower <= upper + SLACK * upper.abs().max(floor)),
    };
    // The discrete solution lies between the two, so neither can be nearer to it than half their gap.
    let remaining = worse(worse(first.remaining, upper.remaining), 0.5 * bracket.width);
    let apart = || {
        (remaining > target || remaining.is_nan())
            .then(|| "the iterations from below and from above do not meet".into())
    };
    Ok(Limit {
        state: first.state,
        remaining,
        violations: first.violations + upper.violations,
        bracket: Some(bracket),
        shortfall: upper.shortfall.or_else(apart),
    })
}

fn value(discrete: &Discrete, state: &State, unknown: usize) -> f64 {
    state.c + discrete.scales(unknown).0 * state.w[unknown]
}

/// An iterate, with the step that follows it.
struct Stage {
    state: State,
    residual: Vec<f64>,
    jacobian: Linearisation,
    step: State,
}

impl Iteration<'_> {
    fn run(&self, start: State, direction: f64, journal: &mut Journal) -> Result<Limit, SolveError> {
        let discrete = &self.system.discrete;
        let (damping, budget) =
            (self.settings.damping.unwrap_or(1.0), self.settings.max_iterations.unwrap_or(MOST_STEPS));
        // From below the slope is about to steepen to the law's, and a step that counted on less control would overshoot.
        let ahead = |jacobian: Linearisation| if direction > 0.0 { jacobian.at_least(&self.law) } else { jacobian };
        let mut operator = discrete.lambda_linearisation(&ahead(discrete.residual(&start).1), MARGIN);
        let mut inverse = self.system.factor(&operator)?;
        let mut norm = Norm::new(discrete, &start);
        let (mut changes, mut violations) = (Vec::new(), 0);
        journal.show(Method::Monotone, discrete, &start, 0.0);
        let mut stage = self.stage(start, &inverse)?;
        loop {
            let steps = changes.len();
            if steps > 0 && (steps % WINDOW == 0 || steps == budget) {
                norm = Norm::new(discrete, &stage.state);
                // The step is the error times 1 − rate, which is small. A slow mode may also hide behind faster ones.
                let span = WINDOW.min(steps) - 1;
                let rate = f64::powf(changes[steps - 1] / changes[steps - 1 - span], 1.0 / span.max(1) as f64);
                let by_rate = if rate < 1.0 { changes[steps - 1] * rate / (1.0 - rate) } else { 0.0 };
                let remaining = worse(norm.error(&self.jacobian.step(stage.residual.clone())?), by_rate);
                let needed = steps as f64 + (self.target / remaining).ln() / rate.ln();
                let hopeless = steps >= budget
                    || (steps >= (budget / TRIAL_PART).max(LEAST_TRIAL)
                        && rate < 1.0
                        && needed > HOPELESS * budget as f64);
                if remaining <= self.target || hopeless {
                    let shortfall =
                        (remaining > self.target || remaining.is_nan()).then(|| too_slow(steps, rate, needed, budget));
                    return Ok(Limit { state: stage.state, remaining, violations, bracket: None, shortfall });
                }
            }
            // The drift changes fast at first, the more so for a large q. Later Λ is looked at only now and then.
            let jacobian = (steps < 2 * WINDOW || steps % WINDOW == 0).then(|| ahead(stage.jacobian.clone()));
            if let Some(jacobian) = jacobian.filter(|jacobian| !discrete.outweighs(&operator, jacobian)) {
                operator = discrete.lambda_linearisation(&jacobian, MARGIN);
                inverse = self.system.factor(&operator)?;
                // The iterate was found to be a barrier by the old operator, whose step stands if the new one's does not.
                let old = std::mem::replace(&mut stage.step, inverse.step(stage.residual.clone())?);
                if self.settings.damping.is_none() && !self.is_in_order(&stage, direction) {
                    stage.step = old;
                }
            }
            let change = damping * norm.error(&stage.step);
            if !change.is_finite() {
                let message = format!(
                    "the monotone iteration diverged after {steps} steps; lower `damping`, or use method = \"newton\""
                );
                return Err(SolveError::Diverged(message));
            }
            violations += usize::from(!self.is_in_order(&stage, direction * damping));
            stage = self.advance(&stage, direction, Some(&operator).filter(|_| violations < INCURABLE), &inverse)?;
            changes.push(change);
            journal.record(Method::Monotone, discrete, &stage.state, change)?;
        }
    }

    fn stage(&self, state: State, inverse: &Inverse) -> Result<Stage, SolveError> {
        let (residual, jacobian) = self.system.discrete.residual(&state);
        Ok(Stage { step: inverse.step(residual.clone())?, state, residual, jacobian })
    }

    /// Whether `length` times the step raises every vertex.
    fn is_in_order(&self, stage: &Stage, length: f64) -> bool {
        let value = |state: &State, unknown: usize| value(&self.system.discrete, state, unknown);
        self.vertices
            .iter()
            .all(|&i| length * value(&stage.step, i) >= -SLACK * value(&stage.state, i).abs().max(self.floor))
    }

    /// The next iterate. The theory asks for a Λ that is large enough, and one that leads to no barrier was not: the
    /// step is then taken anew with a larger one. With a `damping` of the user's, every step stands as it is.
    fn advance(
        &self,
        from: &Stage,
        direction: f64,
        operator: Option<&Linearisation>,
        inverse: &Inverse,
    ) -> Result<Stage, SolveError> {
        let mut best = self.stage(from.state.moved(self.settings.damping.unwrap_or(1.0), &from.step), inverse)?;
        let Some(operator) =
            operator.filter(|_| self.settings.damping.is_none() && !self.is_in_order(&best, direction))
        else {
            return Ok(best);
        };
        let norm = Norm::new(&self.system.discrete, &from.state);
        let is_stable = |stage: &Stage| norm.error(&stage.step) <= norm.error(&from.step);
        for raises in 1..=MOST_RAISES {
            let step = self
                .system
                .factor(&operator.clone().with_lambda_times(RAISE.powi(raises)))?
                .step(from.residual.clone())?;
            let next = self.stage(from.state.moved(1.0, &step), inverse)?;
            if self.is_in_order(&next, direction) {
                return Ok(next);
            }
            if !is_stable(&best) {
                best = next;
            }
        }
        Ok(best)
    }
}

fn too_slow(steps: usize, rate: f64, needed: f64, budget: usize) -> String {
    let outlook = if rate < 1.0 {
        format!("it contracts by only {:.1e} a step and would need about {needed:.0}", 1.0 - rate)
    } else {
        "it is not yet contracting".into()
    };
    format!(
        "the monotone iteration is too slow: after {steps} steps of a budget of {budget}, {outlook}. \
         Its rate is about a/Λ, with Λ the square of the drift over the noise, so a small discount or small noise \
         stalls it; use method = \"newton\", or raise `max_iterations`"
    )
}

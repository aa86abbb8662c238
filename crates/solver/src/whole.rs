//! Solving a problem on one mesh of its domain, and reporting on the result.

use blowup_assembly::Function;
use blowup_mesh::{Centred, InputError};
use blowup_model::Problem;

use crate::adapt::adapt;
use crate::adapt::first_mesh::kept_mesh;
use crate::adapt::search::{Candidate, Search};
use crate::budget::Effort;
use crate::discretisation::Discretisation;
use crate::nonlinear::monotone;
use crate::progress::Journal;
use crate::{Iterate, Method, Outcome, Report, Settings, SolveError, Symmetry, ZONE};

/// Under the monotone method, the mesh gets this share of the tolerance, and the iteration at least the rest.
const MESH_SHARE: f64 = 0.7;
/// The iteration aims at this share of what is left for it, since its own estimate comes only now and then.
const ITERATION_AIM: f64 = 0.9;
/// The solution by Newton's method, against which it is measured, is good to this share of the goal.
const REFERENCE_SHARE: f64 = 0.01;
/// On a line a single singular point decides the error, which makes the estimate erratic, and refining costs nothing. So
/// this share of the tolerance is aimed at, as far as rounding allows.
const LINE_SHARE: f64 = 0.03;
const FINEST_ON_LINE: f64 = 1e-11;

const LOOSE_WELLS: &str = "the process passes so seldom between wells of the same long-run cost that rounding decides the \
                           level of u in each; λ and the control inside each well do not depend on that. Add a small \
                           discount a";

/// Solves adaptively, or on the mesh of an `earlier` solution.
pub(crate) fn solve(
    problem: &Problem,
    settings: &Settings,
    earlier: Option<&Function>,
    watch: &mut dyn FnMut(&Iterate),
) -> Result<Outcome, SolveError> {
    if settings.method == Method::Monotone && problem.law().ergodic {
        let message = "the monotone iteration needs a discount, and a = 0";
        return Err(InputError::new("method", message, "use method = \"newton\"").into());
    }
    let (tolerance, goal) = (settings.tolerance_in(problem.domain().dimension()), goal(problem, settings));
    let mut search = Search::new(problem, settings, goal, Journal::new(watch, Effort::new(problem, settings)));
    let outcome = match earlier {
        Some(earlier) => {
            let unfit = "the mesh of the earlier solution does not suit this problem; solve it afresh".to_owned();
            match search.repeat(&Discretisation::new(problem, kept_mesh(problem, settings, earlier)?, goal)?, earlier) {
                Err(SolveError::Diverged(_)) => Err(SolveError::Diverged(unfit)),
                outcome => outcome.map(|()| Some(unfit)),
            }
        }
        None => adapt(problem, settings, &mut search).inspect_err(|failure| search.salvage(failure)),
    };
    let mut shortfall = match outcome {
        Ok(shortfall) => shortfall,
        Err(error @ (SolveError::Input(_) | SolveError::Linear(_) | SolveError::Cancelled)) => return Err(error),
        Err(error) if search.best.is_none() => return Err(unbounded(problem).map_or(error, SolveError::Diverged)),
        Err(error) => Some(error.to_string()),
    };
    let Search { best, mut journal, mut worst_place, .. } = search;
    let Candidate { on, mut function, mut parts, floors: [error_floor, constant_floor], has_loose_wells } =
        best.ok_or_else(|| SolveError::Diverged("no solution was found".into()))?;
    if has_loose_wells {
        // Only a mirror can say that two wells are equal beyond rounding. A line is folded once it is known to be calm.
        if earlier.is_none() && (settings.symmetry == Symmetry::Ignore || !problem.is_upwinded()) {
            let folded =
                solve(on.problem(), &Settings { symmetry: Symmetry::Use, ..settings.clone() }, None, journal.watch);
            if folded.as_ref().is_ok_and(|outcome| outcome.report.converged) {
                return folded;
            }
            journal.effort.go_on()?;
        }
        (parts.iteration, shortfall, worst_place) = (1.0, Some(LOOSE_WELLS.into()), None);
    }
    let explained =
        |cause: String| [cause].into_iter().chain(worst_place).chain(unbounded(problem)).collect::<Vec<_>>().join(". ");
    let mut report = Report {
        tolerance,
        shortfall: shortfall.map(explained),
        method: settings.method,
        boundary: settings.boundary,
        unknowns: on.weighted.unknowns(function.order()),
        error_floor,
        constant_floor,
        copies: Some(on.mesh().copies()).filter(|&copies| copies > 1),
        ..Report::default()
    };
    if settings.method == Method::Monotone {
        journal.effort.release_reserve();
        let root = monotone::prepare(on, &function, REFERENCE_SHARE * goal, settings, &mut journal)?;
        journal.steps.clear();
        let left = (tolerance - parts.discretisation - parts.truncation).max((1.0 - MESH_SHARE) * tolerance);
        let limit = monotone::solve(&root, ITERATION_AIM * left, settings, &mut journal)?;
        (function, parts.iteration) = (root.system.discrete.function(&limit.state), limit.remaining);
        (report.order_violations, report.bracket) = (Some(limit.violations), limit.bracket);
        (report.unknowns, report.shortfall) =
            (root.system.discrete.space().unknowns(), limit.shortfall.or(report.shortfall));
    }
    report.set_error(parts);
    require_rising_g(&function, &report)?;
    report.shortfall = report.shortfall.filter(|_| !report.converged);
    (report.iterations, report.history) = (journal.steps.len(), journal.steps);
    Ok(Outcome { function: function.unfolded(), report })
}

/// g was continued below the u from which on it rises, and a solution that lies there is not one of the user's equation.
fn require_rising_g(function: &Function, report: &Report) -> Result<(), InputError> {
    let (problem, least) = (function.problem(), function.problem().least_u());
    let Some((cell, xi)) = least.is_finite().then(|| function.lowest_node()) else { return Ok(()) };
    let (u, x) = (function.constant() + function.variation_in_cell(cell, &xi), function.mesh().map(cell, &xi).point);
    let slack = report.error_estimate.max(report.tolerance) * report.error_floor.unwrap_or(0.0).max(least.abs());
    if u >= least - slack || !report.converged || problem.clearance(Centred(x)) < ZONE * problem.thickness() {
        return Ok(());
    }
    let place = problem.domain().show_rounded(&x, 3);
    let message =
        format!("g falls or has no value below u = {least:.4}, and the solution would lie there, as at {place}");
    Err(InputError::new("g", message, "give a g that rises for all u, such as u * abs(u) for u^2, or raise f"))
}

/// The error that the mesh is to reach.
fn goal(problem: &Problem, settings: &Settings) -> f64 {
    let tolerance = settings.tolerance_in(problem.domain().dimension());
    let goal = if settings.method == Method::Monotone { MESH_SHARE * tolerance } else { tolerance };
    let is_free_line = problem.domain().dimension() == 1 && settings.is_free();
    if is_free_line { goal.min((LINE_SHARE * tolerance).max(FINEST_ON_LINE)) } else { goal }
}

/// The likeliest cause of a failure, if the problem has a reward that is never discounted.
fn unbounded(problem: &Problem) -> Option<String> {
    let place = problem.domain().show_rounded(&problem.balance().free_reward?.0, 3);
    Some(format!(
        "The cost may be unbounded below: f is negative where a is 0, as at {place}, and staying there pays for ever. \
         Give a a positive value there"
    ))
}

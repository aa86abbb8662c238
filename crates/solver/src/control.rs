//! Error control: solve, estimate and refine until the tolerance holds or the budget is spent.

use blowup_assembly::{Function, Grid, MAX_ORDER, Problem, RimCondition};
use blowup_mesh::InputError;

use crate::level::{Level, Solved};
use crate::meshing::{LEAST_DELTA, first_order, initial_grid};
use crate::refinement::Refinement;
use crate::report::Journal;
use crate::{ErrorParts, Iterate, Method, Outcome, Report, Settings, SolveError, monotone};

/// The most meshes in one solve.
const MOST_MESHES: usize = 40;
/// No estimate is smaller than this, for rounding affects both orders alike.
const ROUNDING: f64 = 2e-13;

/// Solves a problem to the tolerance, showing each iterate to `watch`.
///
/// If the tolerance is out of reach, the result is still the best solution found, with a report that says so.
pub fn solve(problem: &Problem, settings: &Settings, watch: &mut dyn FnMut(&Iterate)) -> Result<Outcome, SolveError> {
    settings.check()?;
    if settings.method == Method::Monotone && problem.law().ergodic {
        return Err(InputError::new(
            "method",
            "the monotone iteration needs a discount, and a = 0",
            "use method = \"newton\"",
        )
        .into());
    }
    let tolerance = settings.tolerance_in(problem.domain().dimension());
    // The monotone method needs a share of the tolerance for itself.
    let share = if settings.method == Method::Monotone { 0.7 } else { 1.0 };
    // On a line a single singular point decides the error, which makes the estimate erratic, and refining costs nothing.
    let is_free_line = problem.domain().dimension() == 1 && settings.mesh_size.is_none() && settings.order.is_none();
    let goal = if is_free_line { (0.03 * tolerance).max(1e-11).min(share * tolerance) } else { share * tolerance };
    let mut control = Control {
        problem,
        settings,
        goal,
        journal: Journal { steps: Vec::new(), watch },
        latest: None,
        unjudged: None,
        best: None,
    };
    let shortfall = match control.adapt().or_else(|error| control.salvage(error)) {
        Ok(shortfall) => shortfall,
        Err(error @ SolveError::Input(_)) => return Err(error),
        Err(error) if control.best.is_none() => return Err(error),
        Err(error) => Some(error.to_string()),
    };
    let best = control.best.take().ok_or_else(|| SolveError::Diverged("no solution was found".into()))?;
    let unknowns = best.level.grid.unknowns(best.function.order());
    let mut report = Report {
        tolerance,
        shortfall,
        method: settings.method,
        boundary: settings.boundary,
        unknowns,
        copies: Some(best.level.grid.mesh().copies()).filter(|&copies| copies > 1),
        ..Report::default()
    };
    let (mut function, mut parts) = (best.function, best.parts);
    if settings.method == Method::Monotone {
        let (system, root) =
            best.level.iterate(function.order(), Some(&function), 0.01 * goal, settings, &mut control.journal)?;
        control.journal.steps.clear();
        let target = 0.9 * (tolerance - parts.discretisation - parts.truncation).max(0.3 * tolerance);
        let limit = monotone::solve(&system, &root.inverse, target, settings, &mut control.journal)?;
        (function, parts.iteration) = (system.discrete.function(&limit.state), limit.remaining);
        (report.order_violations, report.bracket) = (Some(limit.violations), limit.bracket);
        report.shortfall = limit.shortfall.or(report.shortfall);
    }
    report.set_error(parts);
    report.shortfall = report.shortfall.filter(|_| !report.converged);
    report.history = control.journal.steps;
    report.iterations = report.history.len();
    Ok(Outcome { function: function.unfolded(), report })
}

/// A solution whose error has been estimated.
struct Candidate {
    level: Level,
    function: Function,
    parts: ErrorParts,
}

struct Control<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    goal: f64,
    journal: Journal<'a>,
    /// The start of the next iteration.
    latest: Option<Function>,
    /// The last mesh and order that were solved, if their error was not estimated.
    unjudged: Option<(Level, usize)>,
    best: Option<Candidate>,
}

impl Control<'_> {
    /// Refines at one order until the next order is expected to suffice, and then compares the two.
    /// Gives the reason if it stops short of the goal.
    fn adapt(&mut self) -> Result<Option<String>, SolveError> {
        let (settings, goal) = (self.settings, self.goal);
        let mut level = Level::new(initial_grid(self.problem, settings)?, goal);
        let mut order = settings.order.unwrap_or_else(|| first_order(self.problem, goal));
        while settings.order.is_none() && order > 2 && level.afford(order + 1, settings).is_err() {
            order -= 1;
        }
        // The result is of the higher order, unless the user has fixed the lower.
        let gain = i32::from(settings.order.is_none());
        // In 3D a comparison that fails costs far more than a round of refinement, and so does a needless split.
        let (hope, margin) = if self.problem.domain().dimension() == 3 { (0.6, 0.8) } else { (0.7, 0.6) };
        // Cells that are rougher than this spoil the whole solution by more than their own error.
        let aim = hope * goal.min(1e-2);
        let (mut failures, mut errors, mut caution, mut exhausted) = (0, Vec::new(), 1.0, None::<SolveError>);
        for round in 1..=MOST_MESHES {
            let mut solved = match self.solve_at(&level, order) {
                Err(SolveError::Diverged(_)) if failures < 4 && settings.mesh_size.is_none() => {
                    failures += 1;
                    let mut mesh = level.grid.mesh().clone();
                    mesh.refine(&(0..mesh.cells().len()).map(|cell| (cell, [true; 3])).collect::<Vec<_>>());
                    level = Level::new(Grid::new(self.problem, mesh)?, goal);
                    continue;
                }
                solved => solved?,
            };
            self.unjudged = Some((level.clone(), order));
            let delta = level.grid.mesh().delta();
            let can_extend = settings.delta.is_none() && delta > 2.0 * LEAST_DELTA;
            let mut truncation = solved.truncation;
            let (mut allowed, mut ahead) = (aim * caution, gain);
            let promising = solved.roughness.worst(gain) <= allowed && !(solved.truncation > 0.5 * goal && can_extend);
            if promising || settings.mesh_size.is_some() || round % 6 == 0 || exhausted.is_some() {
                let parts;
                (solved, parts) = self.judge(&level, solved)?;
                if parts.sum() <= goal || exhausted.is_some() {
                    return Ok(exhausted.map(|error| error.to_string()));
                }
                if parts.truncation > goal.max(parts.discretisation) && !can_extend {
                    let advice = if settings.delta.is_some() {
                        "use a smaller `delta`, or leave it out"
                    } else {
                        "a or f is so singular that it holds only closer in"
                    };
                    return Ok(Some(format!("the boundary law is not yet accurate at δ = {delta:.1e}; {advice}")));
                }
                // An error that refinement does not shift comes from the rim, where corners break the boundary law.
                let stalled = errors.last().is_some_and(|last| parts.sum() > 0.6 * last)
                    && settings.boundary == RimCondition::Asymptotic
                    && settings.mesh_size.is_none();
                truncation = if stalled { parts.sum().min(2.0 * goal) } else { parts.truncation };
                errors.push(parts.sum());
                if errors.len() > 6 && parts.sum() > 0.8 * errors[errors.len() - 7] {
                    return Ok(Some("refining no longer lowers the error; loosen `tolerance`".into()));
                }
                ahead = gain + order as i32 - solved.discrete.order() as i32;
                // An error that no single cell accounts for adds up from many, so cells are held to less from now on.
                if parts.discretisation > 0.3 * goal {
                    allowed = allowed
                        .min(solved.roughness.worst(ahead) * (0.7 * goal / parts.discretisation).clamp(0.1, 0.7));
                    caution = (allowed / aim).min(caution);
                }
            }
            let Solved { roughness, discrete, .. } = solved;
            drop(discrete);
            let refinement = Refinement { level: &level, order, roughness, ahead, settings, goal };
            let truncation = (truncation > 0.3 * goal && can_extend).then_some(truncation);
            let Some(next) = refinement.within_budget(margin * allowed, truncation)? else {
                return Ok(Some(
                    "the given `order` and `mesh_size` allow no better; leave them out, or loosen `tolerance`".into(),
                ));
            };
            (level, order, exhausted) = (next.level, next.order, next.exhausted);
        }
        Err(SolveError::TooLarge(format!("{MOST_MESHES} rounds of refinement did not reach the tolerance; loosen it")))
    }

    /// After a failure, estimates the error of the last solution against a higher order if the budget allows, and
    /// otherwise against a lower one.
    fn salvage(&mut self, error: SolveError) -> Result<Option<String>, SolveError> {
        if let Some((level, order)) =
            self.unjudged.take().filter(|(_, order)| *order > 1 && self.settings.order.is_none())
        {
            // The latest solution may be on a finer mesh, from which nothing can be carried back.
            self.latest.take_if(|latest| latest.mesh().cells().len() != level.grid.mesh().cells().len());
            let can_raise = order < MAX_ORDER
                && matches!(error, SolveError::TooLarge(_))
                && level.afford(order + 1, self.settings).is_ok();
            let lower = if can_raise { order } else { order - 1 };
            let _ = self.solve_at(&level, lower).and_then(|lower| self.compare(&level, lower));
        }
        Err(error)
    }

    /// Compares a solution with one of a neighbouring order. Gives the higher of the two, and the estimate.
    fn judge(&mut self, level: &Level, mut solved: Solved) -> Result<(Solved, ErrorParts), SolveError> {
        let order = solved.discrete.order();
        if self.settings.order.is_none() && order > 3 && solved.roughness.worst(0) <= 0.4 * self.goal {
            let lower = self.solve_at(level, order - 1)?;
            let parts = self.record(level, lower.into_function(), &mut solved);
            if parts.sum() <= self.goal {
                return Ok((solved, parts));
            }
            self.latest = Some(solved.function.clone());
        }
        self.compare(level, solved)
    }

    fn compare(&mut self, level: &Level, lower: Solved) -> Result<(Solved, ErrorParts), SolveError> {
        let (order, lower) = (lower.discrete.order(), lower.into_function());
        let mut higher = self.solve_at(level, order + 1)?;
        let parts = self.record(level, lower, &mut higher);
        Ok((higher, parts))
    }

    /// Estimates the error, and keeps the result if it is the best so far.
    fn record(&mut self, level: &Level, (lower, remaining): (Function, f64), higher: &mut Solved) -> ErrorParts {
        let fixed = self.settings.order.is_some();
        let discretisation = higher.errors(&lower)[usize::from(!fixed)] + ROUNDING;
        let parts =
            ErrorParts { discretisation, truncation: higher.truncation, iteration: remaining + higher.remaining };
        if parts.sum() < self.best.as_ref().map_or(f64::INFINITY, |best| best.parts.sum()) {
            self.best = Some(Candidate {
                level: level.clone(),
                function: if fixed { lower } else { higher.function.clone() },
                parts,
            });
        }
        self.unjudged = None;
        parts
    }

    fn solve_at(&mut self, level: &Level, order: usize) -> Result<Solved, SolveError> {
        level.afford_space(order, self.settings)?;
        let low = if self.problem.domain().dimension() == 3 { 2 } else { 3 };
        if self.latest.is_none() && order > low + usize::from(level.grid.batches() == 1) {
            // Most steps are taken where they are cheap. If that fails, the higher order gets its own try.
            let rough = level.iterate(low, None, 1e-2, self.settings, &mut self.journal);
            self.latest = rough.ok().map(|(system, root)| system.discrete.function(&root.state));
        }
        let root = level.iterate(order, self.latest.as_ref(), 0.03 * self.goal, self.settings, &mut self.journal)?;
        let solved = Solved::new(root, self.settings);
        self.latest = Some(solved.function.clone());
        Ok(solved)
    }
}

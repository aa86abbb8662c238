//! Error control: solve, estimate and refine until the tolerance holds or the budget is spent.

use blowup_assembly::{Function, Grid, MAX_ORDER, Problem, RimCondition};
use blowup_mesh::{InputError, Mesh};

use crate::continuation::Continuation;
use crate::effort::Effort;
use crate::layers::LEAST_DELTA;
use crate::level::{Level, Solved};
use crate::meshing::{first_order, initial_grid};
use crate::refinement::Refinement;
use crate::report::Journal;
use crate::{ErrorParts, Iterate, Method, Outcome, Report, Settings, SolveError, monotone, separation};

/// The most meshes in one solve.
const MOST_MESHES: usize = 40;
/// Around kinks and layers two orders can agree by chance, so this share of the tolerance is aimed at while a mesh has
/// fewer unknowns than this, in the plane and in space.
const WARY: f64 = 0.2;
const CHEAP: [usize; 2] = [50_000, 10_000];
/// No estimate is smaller than this, for rounding affects both orders alike.
const ROUNDING: f64 = 2e-13;

/// Solves a problem to the tolerance, showing each iterate to `watch`.
///
/// If the tolerance is out of reach, the result is still the best solution found, with a report that says so.
/// A problem that is solved [one axis at a time](Report::separated) has no iterates to show.
pub fn solve(problem: &Problem, settings: &Settings, watch: &mut dyn FnMut(&Iterate)) -> Result<Outcome, SolveError> {
    settings.check()?;
    separation::solve(problem, settings).unwrap_or_else(|| solve_whole(problem, settings, watch))
}

pub(crate) fn solve_whole(
    problem: &Problem,
    settings: &Settings,
    watch: &mut dyn FnMut(&Iterate),
) -> Result<Outcome, SolveError> {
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
        journal: Journal::new(watch, Effort::new(problem, settings)),
        roughest: None,
        latest: None,
        unjudged: None,
        best: None,
    };
    let shortfall = match control.adapt().or_else(|error| control.salvage(error)) {
        Ok(shortfall) => shortfall,
        Err(error @ (SolveError::Input(_) | SolveError::Linear(_))) => return Err(error),
        Err(error) if control.best.is_none() => return Err(unbounded(problem).map_or(error, SolveError::Diverged)),
        Err(error) => Some(error.to_string()),
    };
    let shortfall = shortfall.map(|cause| {
        [cause].into_iter().chain(control.roughest.take()).chain(unbounded(problem)).collect::<Vec<_>>().join(". ")
    });
    let best = control.best.take().ok_or_else(|| SolveError::Diverged("no solution was found".into()))?;
    let unknowns = best.level.grid.unknowns(best.function.order());
    let mut report = Report {
        tolerance,
        shortfall,
        method: settings.method,
        boundary: settings.boundary,
        unknowns,
        error_floor: best.floor,
        copies: Some(best.level.grid.mesh().copies()).filter(|&copies| copies > 1),
        ..Report::default()
    };
    let (mut function, mut parts) = (best.function, best.parts);
    if settings.method == Method::Monotone {
        control.journal.effort.release_reserve();
        let (system, root) = monotone::prepare(best.level, &function, 0.01 * goal, settings, &mut control.journal)?;
        report.unknowns = system.discrete.unknowns();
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

/// The likeliest cause of a failure, if the problem has a reward that is never discounted.
fn unbounded(problem: &Problem) -> Option<String> {
    let place = problem.domain().show_rounded(&problem.balance().free_reward?, 3);
    Some(format!(
        "The cost may be unbounded below: f is negative where a is 0, as at {place}, and staying there pays for ever. \
         Give a a positive value there"
    ))
}

/// A solution whose error has been estimated.
struct Candidate {
    level: Level,
    function: Function,
    parts: ErrorParts,
    floor: Option<f64>,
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
    /// Where the last solution was least accurate, in words.
    roughest: Option<String>,
}

impl Control<'_> {
    /// Refines at one order until the next order is expected to suffice, and then compares the two.
    /// Gives the reason if it stops short of the goal.
    fn adapt(&mut self) -> Result<Option<String>, SolveError> {
        let (settings, goal) = (self.settings, self.goal);
        let grid = initial_grid(self.problem, settings)?;
        let mut level =
            if self.problem.is_upwinded() { self.approach(grid.mesh(), None)? } else { Level::new(grid, goal) };
        let mut order = settings.order.unwrap_or_else(|| first_order(self.problem, goal));
        while settings.order.is_none() && order > 2 && level.afford(order + 1, settings).is_err() {
            order -= 1;
        }
        // The result is of the higher order, unless the user has fixed the lower.
        let gain = i32::from(settings.order.is_none());
        // In 3D a comparison that fails costs far more than a round of refinement, and so does a needless split.
        let (hope, margin) = if self.problem.domain().dimension() == 3 { (0.6, 0.8) } else { (0.7, 0.6) };
        let (mut failures, mut errors, mut caution, mut exhausted) = (0, Vec::new(), 1.0, None::<SolveError>);
        for round in 1..=MOST_MESHES {
            let goal = if self.is_erratic_and_cheap(&level, order) { WARY * goal } else { goal };
            // Cells that are rougher than this spoil the whole solution by more than their own error.
            let aim = hope * goal.min(1e-2);
            self.goal = goal;
            let mut solved = match self.solve_at(&level, order) {
                Err(SolveError::Diverged(_)) if failures < 4 => {
                    failures += 1;
                    level = self.recover(&level, order, failures)?;
                    continue;
                }
                solved => solved?,
            };
            (self.unjudged, self.roughest) = (Some((level.clone(), order)), Some(solved.roughest_place()));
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
                        "the noise is so small, or a or f so singular, that it holds only closer in"
                    };
                    self.roughest = None;
                    return Ok(Some(format!("the boundary law is not yet accurate at δ = {delta:.1e}; {advice}")));
                }
                // An error that refinement does not shift comes from the rim, where corners break the boundary law.
                let stalled = errors.last().is_some_and(|last| parts.sum() > 0.6 * last)
                    && settings.boundary == RimCondition::Asymptotic
                    && !level.grid.mesh().is_product()
                    && !level.grid.problem().is_upwinded()
                    && settings.mesh_size.is_none();
                truncation = if stalled { parts.sum().min(2.0 * goal) } else { parts.truncation };
                errors.push(parts.sum());
                if errors.len() > 6 && parts.sum() > 0.8 * errors[errors.len() - 7] {
                    return Ok(Some("refining no longer lowers the error; loosen `tolerance`".into()));
                }
                ahead = gain + order as i32 - solved.function.order() as i32;
                // An error that no single cell accounts for adds up from many, so cells are held to less from now on.
                if parts.discretisation > 0.3 * goal {
                    allowed = allowed
                        .min(solved.roughness.worst(ahead) * (0.7 * goal / parts.discretisation).clamp(0.1, 0.7));
                    caution = (allowed / aim).min(caution);
                }
            }
            let Solved { roughness, system, .. } = solved;
            drop(system);
            let refinement = Refinement { level: &level, order, roughness, ahead, settings, goal };
            let truncation = (truncation > 0.3 * goal && can_extend).then_some(truncation);
            let Some(next) = refinement.within_budget(margin * allowed, truncation)? else {
                return Ok(Some(
                    match settings.given_limits().filter(|_| settings.order.is_some() || settings.mesh_size.is_some()) {
                        Some(keys) => format!(
                            "no better is possible with the given {keys}; leave that out, or loosen `tolerance`"
                        ),
                        None => {
                            "the cells cannot be made smaller, and rounding allows no better; loosen `tolerance`".into()
                        }
                    },
                ));
            };
            (level, order, exhausted) = (next.level, next.order, next.exhausted);
        }
        Err(SolveError::TooLarge(format!("{MOST_MESHES} rounds of refinement did not reach the tolerance; loosen it")))
    }

    /// Whether the estimate may be short by chance, and a margin for that costs little. A line has its margin already.
    fn is_erratic_and_cheap(&self, level: &Level, order: usize) -> bool {
        let (problem, settings) = (self.problem, self.settings);
        let is_free = settings.mesh_size.is_none() && settings.order.is_none() && problem.domain().dimension() > 1;
        is_free && problem.is_rough() && level.grid.unknowns(order) < CHEAP[problem.domain().dimension() - 2]
    }

    /// A finer mesh, after Newton's method has failed.
    fn recover(&mut self, level: &Level, order: usize, failures: usize) -> Result<Level, SolveError> {
        let has_layers = self.problem.balance().has_layers() || (self.problem.has_features() && failures > 2);
        if has_layers || self.settings.mesh_size.is_some() {
            return self.approach(level.grid.mesh(), self.latest.as_ref().map(|_| order));
        }
        // The cause is then the shape of the cells, as in a long and thin domain, and added noise would not help.
        let mut mesh = level.grid.mesh().clone();
        mesh.refine(&(0..mesh.cells().len()).map(|cell| (cell, [true; 3])).collect::<Vec<_>>());
        Ok(Level::new(Grid::new(self.problem, mesh)?, self.goal))
    }

    /// Refines a mesh inside policy iteration, and leaves a start for Newton's method on it. That goes on from the latest
    /// solution at an `order`, or else begins with more noise.
    fn approach(&mut self, mesh: &Mesh, order: Option<usize>) -> Result<Level, SolveError> {
        let (problem, latest) =
            (self.problem.with_added_noise(Default::default()), self.latest.take().filter(|_| order.is_some()));
        let mut continuation = Continuation {
            mesh: mesh.clone(),
            coarsest: mesh.clone(),
            latest,
            settings: self.settings,
            journal: &mut self.journal,
        };
        match order {
            Some(order) => continuation.settle(&problem, order)?,
            None => continuation.approach(&problem)?,
        }
        self.latest = continuation.latest;
        Ok(Level::new(Grid::new(&problem, continuation.mesh)?, self.goal))
    }

    /// After a failure, estimates the error of the last solution against a higher order if the budget allows, and
    /// otherwise against a lower one.
    fn salvage(&mut self, error: SolveError) -> Result<Option<String>, SolveError> {
        if let Some((level, order)) =
            self.unjudged.take().filter(|(_, order)| *order > 1 && self.settings.order.is_none())
        {
            self.journal.effort.release_reserve();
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
        let order = solved.function.order();
        let is_smooth =
            order > 3 && !level.grid.problem().is_upwinded() && solved.roughness.worst(0) <= 0.4 * self.goal;
        if order == MAX_ORDER || (self.settings.order.is_none() && is_smooth) {
            let lower = self.solve_at(level, order - 1)?;
            let parts = self.record(level, lower.into_function(), &mut solved)?;
            if parts.sum() <= self.goal || order == MAX_ORDER {
                return Ok((solved, parts));
            }
            self.latest = Some(solved.function.clone());
        }
        self.compare(level, solved)
    }

    fn compare(&mut self, level: &Level, lower: Solved) -> Result<(Solved, ErrorParts), SolveError> {
        let (order, lower) = (lower.function.order(), lower.into_function());
        let mut higher = self.solve_at(level, order + 1)?;
        let parts = self.record(level, lower, &mut higher)?;
        Ok((higher, parts))
    }

    /// Estimates the error, and keeps the result if it is the best so far.
    fn record(
        &mut self,
        level: &Level,
        (lower, remaining): (Function, f64),
        higher: &mut Solved,
    ) -> Result<ErrorParts, SolveError> {
        let fixed = self.settings.order == Some(lower.order());
        let discretisation =
            higher.errors(&lower, self.goal, &mut self.journal.effort)?[usize::from(!fixed)] + ROUNDING;
        let parts =
            ErrorParts { discretisation, truncation: higher.truncation, iteration: remaining + higher.remaining };
        if parts.sum() < self.best.as_ref().map_or(f64::INFINITY, |best| best.parts.sum()) {
            self.best = Some(Candidate {
                level: level.clone(),
                function: if fixed { lower } else { higher.function.clone() },
                parts,
                floor: higher.floor,
            });
        }
        self.unjudged = None;
        Ok(parts)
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
        let solved = Solved::new(root, self.settings)?;
        self.latest = Some(solved.function.clone());
        Ok(solved)
    }
}

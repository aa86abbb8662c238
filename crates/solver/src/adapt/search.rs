//! Solving and estimating on one mesh after another, and keeping the best result.

use blowup_assembly::{Function, MAX_ORDER};
use blowup_mesh::Mesh;
use blowup_model::Problem;

use super::coarser;
use crate::budget::afford_space;
use crate::discretisation::Discretisation;
use crate::estimate::norm::STEEP;
use crate::estimate::{Lower, Reference, Solved};
use crate::linear::{System, falling_back};
use crate::nonlinear::continuation::Continuation;
use crate::nonlinear::{newton, trust};
use crate::progress::Journal;
use crate::{ErrorParts, Settings, SolveError};

/// Newton's method is to leave this share of the goal. One more step would cost more than it saves.
const ITERATION_SHARE: f64 = 0.03;
/// It goes on before a comparison, if it has left more than this share.
const UNFINISHED: f64 = 0.15;
/// A round of refinement seldom leaves less than this share of the error.
const GREATEST_GAIN: f64 = 0.15;
/// The first steps of a solve are taken where they are cheap: at this order, by dimension, and to this accuracy.
const ROUGH_ORDER: [usize; 3] = [3, 3, 2];
const ROUGH_TARGET: f64 = 1e-2;
/// A solution whose indicators are below this share of the goal is first compared with the order below, which is cheaper
/// than the one above. From this order on, that one shows how the coefficients decay.
const CLEARLY_MET: f64 = 0.4;
const LEAST_TO_LOWER: usize = 4;
/// Newton's method may fail this often, each time with a finer mesh to follow.
const MOST_FAILURES: usize = 4;
/// Failures of Newton's method that are laid on the shape of the cells, before a feature is suspected of a layer.
/// Where u is steep, all are.
const FAILURES_OF_SHAPE: usize = 2;

/// A solution whose error has been estimated.
pub(crate) struct Candidate {
    pub on: Discretisation,
    pub function: Function,
    pub parts: ErrorParts,
    pub floors: [Option<f64>; 2],
    pub has_loose_wells: bool,
}

/// What is carried from one mesh to the next.
pub(crate) struct Search<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    /// The error that is aimed at on the present mesh.
    pub goal: f64,
    pub journal: Journal<'a>,
    /// The start of the next iteration.
    latest: Option<Function>,
    /// The least error that the next mesh is likely to have. Iterating far below that would show nothing more.
    least_error: f64,
    /// The last mesh and order that were solved, if their error was not estimated.
    unestimated: Option<(Discretisation, usize)>,
    reference: Option<Reference>,
    /// The failures of Newton's method that no [trust region](trust) has mended.
    failures: usize,
    /// What one has left, until that method has converged from there. It is the best start at its own order.
    settled: Option<Function>,
    /// The highest order that the order above it has shown to miss the goal.
    refuted: usize,
    pub best: Option<Candidate>,
    /// Where the last solution was least accurate, in words.
    pub worst_place: Option<String>,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, settings: &'a Settings, goal: f64, journal: Journal<'a>) -> Self {
        Self {
            problem,
            settings,
            goal,
            journal,
            latest: None,
            least_error: 0.0,
            unestimated: None,
            reference: None,
            failures: 0,
            settled: None,
            refuted: 0,
            best: None,
            worst_place: None,
        }
    }

    /// Solves on a new mesh, from the solution on the last.
    pub fn solve(&mut self, on: &Discretisation, order: usize) -> Result<Solved, SolveError> {
        let solved = self.solve_at(on, order, ITERATION_SHARE * self.goal.max(self.least_error))?;
        // Around kinks Newton's method needs a good start, which only in a solid costs more than it saves.
        let needs_start = if on.mesh().dimension() == 3 { on.problem().is_upwinded() } else { on.problem().is_rough() };
        let gain = if needs_start { 0.0 } else { GREATEST_GAIN };
        self.least_error = gain * solved.indicators.worst(1).min(ROUGH_TARGET);
        (self.unestimated, self.worst_place) = (Some((on.clone(), order)), Some(solved.worst_place()));
        Ok(solved)
    }

    /// If it `should_compare`, compares a solution with one of a neighbouring order, and gives the higher of the two with
    /// the estimate. Otherwise the solution's indicators are all that is known.
    pub fn estimate(
        &mut self,
        on: &Discretisation,
        mut solved: Solved,
        should_compare: bool,
    ) -> Result<(Solved, Option<ErrorParts>), SolveError> {
        if !should_compare {
            return Ok((solved, None));
        }
        let order = solved.function.order();
        if solved.remaining > UNFINISHED * self.goal {
            drop(solved);
            solved = self.solve_at(on, order, ITERATION_SHARE * self.goal)?;
        }
        let by_reference = self.reference.take().map(|reference| solved.error_beside(&reference));
        if let Some(parts) = by_reference.filter(|parts| parts.sum() <= self.goal) {
            self.keep(on, &solved.function, parts, &solved);
            return Ok((solved, Some(parts)));
        }
        // Once the indicators have been too hopeful of an order, a lower one that agrees with it may do so by chance.
        let is_clearly_met = order >= LEAST_TO_LOWER
            && order > self.refuted
            && !solved.is_compared
            && !(on.problem().is_upwinded() || on.problem().has_rough_nonlinearity())
            && solved.indicators.worst(0) <= CLEARLY_MET * self.goal;
        if order == MAX_ORDER || (self.settings.order.is_none() && is_clearly_met) {
            match self.solve_at(on, order - 1, ITERATION_SHARE * self.goal) {
                Err(SolveError::Diverged(_)) if order < MAX_ORDER => {}
                lower => {
                    let parts = self.compare(on, lower?.into_lower(), &mut solved)?;
                    if parts.sum() <= self.goal || order == MAX_ORDER {
                        return Ok((solved, Some(parts)));
                    }
                }
            }
            self.latest = Some(solved.function.clone());
        }
        self.compare_with_next(on, solved).map(|(higher, parts)| (higher, Some(parts)))
    }

    /// Keeps a solution whose mesh has only been mended, with [its error](Solved::error_after).
    pub fn estimate_after(
        &mut self,
        on: &Discretisation,
        solved: &mut Solved,
        earlier: &Lower,
        showed: f64,
    ) -> ErrorParts {
        let parts = solved.error_after(earlier, showed);
        self.keep(on, &solved.function, parts, solved);
        parts
    }

    /// Solves at the order of an `earlier` solution and from it, and estimates the error without refining.
    pub fn repeat(&mut self, on: &Discretisation, earlier: &Function) -> Result<(), SolveError> {
        /// The iteration goes on to rounding, so that the result is a smooth function of the problem's parameters.
        const TARGET: f64 = 1e-12;
        let order = self.settings.order.map_or(earlier.order(), |order| order + 1).clamp(2, MAX_ORDER);
        self.latest = Some(earlier.clone());
        let lower = self.solve_at(on, order - 1, TARGET)?.into_lower();
        let mut higher = self.solve_at(on, order, TARGET)?;
        self.compare(on, lower, &mut higher).map(drop)
    }

    /// Solves on a [coarser mesh](coarser) first, if the user's own is large.
    pub fn start_on_coarser(&mut self, on: &Discretisation, order: usize) -> Result<(), SolveError> {
        let Some((coarser, higher)) = coarser::mesh(on, order, self.settings, self.goal) else { return Ok(()) };
        let mut reference = || {
            let lower = self.solve_at(&coarser, higher - 1, ITERATION_SHARE * self.goal)?.into_lower();
            let mut solved = self.solve_at(&coarser, higher, ITERATION_SHARE * self.goal)?;
            let [_, error] = solved.compare(&lower, self.goal, &mut self.journal.effort)?;
            Ok::<_, SolveError>(Reference { function: solved.function, error })
        };
        // If this fails, the mesh itself gets its own try.
        self.reference = reference().ok();
        self.journal.effort.go_on()
    }

    /// Drops the results so far, whose meshes were blind to something.
    pub fn forget(&mut self) {
        (self.best, self.unestimated, self.reference) = (None, None, None);
    }

    /// A mesh to go on with after a `failure`, if that is one of Newton's method and a remedy is left.
    ///
    /// The cheapest is to split the few cells that stall it. Added noise is next, and last comes halving all cells.
    pub fn recover(
        &mut self,
        on: &Discretisation,
        order: usize,
        failure: SolveError,
    ) -> Result<Discretisation, SolveError> {
        if !matches!(failure, SolveError::Diverged(_)) || self.failures == MOST_FAILURES {
            return Err(failure);
        }
        let may_refine = self.settings.mesh_size.is_none();
        // A trust region for the control does nothing for g.
        let suits = may_refine && !on.problem().is_upwinded() && on.problem().equation().parts().g.is_none();
        if self.settled.take().is_none()
            && suits
            && let Some((on, start)) = trust::settle(on.clone(), order, self.goal, self.settings, &mut self.journal)?
        {
            (self.latest, self.settled) = (Some(start.clone()), Some(start));
            return Ok(on);
        }
        self.failures += 1;
        let has_layers =
            self.problem.balance().has_layers() || (self.problem.has_features() && self.failures > FAILURES_OF_SHAPE);
        let is_steep = self.problem.law().steepest().gamma > STEEP && !self.problem.is_upwinded();
        if (has_layers && !is_steep) || !may_refine {
            return self.approach(on.mesh(), self.latest.as_ref().map(|_| order));
        }
        // The cause is then the shape of the cells, as in a long and thin domain, and added noise would not help.
        let mut mesh = on.mesh().clone();
        mesh.refine_uniformly();
        Ok(Discretisation::new(self.problem, mesh, self.goal)?)
    }

    /// Refines a mesh inside policy iteration, and leaves a start for Newton's method on it. That goes on from the latest
    /// solution at an `order`, or else begins with more noise.
    pub fn approach(&mut self, mesh: &Mesh, order: Option<usize>) -> Result<Discretisation, SolveError> {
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
        Ok(Discretisation::new(&problem, continuation.mesh, self.goal)?)
    }

    /// After a failure, estimates the error of the last solution against a higher order if the budget allows, and
    /// otherwise against a lower one.
    pub fn salvage(&mut self, failure: &SolveError) {
        let is_open = |(_, order): &(Discretisation, usize)| *order > 1 && self.settings.order.is_none();
        let Some((on, order)) = self.unestimated.take().filter(is_open) else { return };
        self.journal.effort.release_reserve();
        let can_raise = order < MAX_ORDER
            && matches!(failure, SolveError::TooLarge(_))
            && System::afford(&on, order + 1, self.settings).is_ok();
        let lower = self.solve_at(&on, if can_raise { order } else { order - 1 }, ITERATION_SHARE * self.goal);
        // The first failure is the one to report.
        let _ = lower.and_then(|lower| self.compare_with_next(&on, lower));
    }

    fn compare_with_next(&mut self, on: &Discretisation, lower: Solved) -> Result<(Solved, ErrorParts), SolveError> {
        let lower = lower.into_lower();
        let mut higher = self.solve_at(on, lower.function.order() + 1, ITERATION_SHARE * self.goal)?;
        let order = lower.function.order();
        let parts = self.compare(on, lower, &mut higher)?;
        if higher.has_delicate_level && parts.discretisation > self.goal {
            self.refuted = self.refuted.max(order);
        }
        Ok((higher, parts))
    }

    /// Estimates the error, and keeps the result if it is the best so far.
    fn compare(&mut self, on: &Discretisation, lower: Lower, higher: &mut Solved) -> Result<ErrorParts, SolveError> {
        let is_fixed = self.settings.order == Some(lower.function.order());
        let parts = higher.compare(&lower, self.goal, &mut self.journal.effort)?[usize::from(!is_fixed)];
        self.keep(on, if is_fixed { &lower.function } else { &higher.function }, parts, higher);
        Ok(parts)
    }

    fn keep(&mut self, on: &Discretisation, function: &Function, parts: ErrorParts, solved: &Solved) {
        let Solved { floors, has_loose_wells, .. } = *solved;
        if parts.sum() < self.best.as_ref().map_or(f64::INFINITY, |best| best.parts.sum()) {
            self.best = Some(Candidate { on: on.clone(), function: function.clone(), parts, floors, has_loose_wells });
        }
        self.unestimated = None;
    }

    fn solve_at(&mut self, on: &Discretisation, order: usize, target: f64) -> Result<Solved, SolveError> {
        afford_space(&on.weighted, order, self.settings)?;
        let rough = ROUGH_ORDER[on.mesh().dimension() - 1];
        // In the plane a low order cannot follow u around a junction, and is dearer than it seems.
        let suits = !(on.problem().has_junctions() && on.mesh().dimension() == 2);
        if suits && self.latest.is_none() && order > rough + usize::from(on.weighted.batches() == 1) {
            // If this fails, the higher order gets its own try.
            let root = newton::solve(on, rough, None, ROUGH_TARGET, self.settings, &mut self.journal);
            self.latest = root.ok().map(|root| root.function());
        }
        let start = self.settled.as_ref().filter(|settled| settled.order() == order).or(self.latest.as_ref());
        let solved = falling_back(on, self.settings, |settings| {
            Solved::new(newton::solve(on, order, start, target, settings, &mut self.journal)?, settings)
        })?;
        self.settled.take_if(|settled| settled.order() == order);
        self.latest = Some(solved.function.clone());
        Ok(solved)
    }
}

//! The solution, and its values at any point of the domain.

use std::sync::OnceLock;

use blowup_assembly::{Function, RimCondition};
use blowup_mesh::{Centred, Domain, InputError, Mesh, Place, Vec3, grid_index, pad, show_point};
use blowup_model::{Feedback, Problem, WallKind};
use blowup_solver::{Report, Settings, SolveError, ZONE, affordable_density, quick_density};
use serde::Serialize;

use crate::Density;

/// The least cost u, with its gradient and the best control.
#[derive(Clone)]
pub struct Solution {
    function: Function,
    report: Report,
    /// Where u is least, and the variation there.
    lowest: OnceLock<(Vec3, f64)>,
    /// The quick density, and the accurate one.
    densities: [OnceLock<Result<Density, SolveError>>; 2],
    /// The `max_unknowns` and `max_memory` of the solve.
    budgets: (Option<usize>, Option<f64>),
}

/// The solution at one point, in the user's coordinates.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Probe {
    /// The point.
    pub at: Vec<f64>,
    /// The least cost from here.
    pub u: f64,
    /// ∇u.
    pub gradient: Vec<f64>,
    /// The best control ξ*.
    pub drift: Vec<f64>,
    /// The rate at which cost accrues here under that control: b h*(|ξ*|/b) + f. It is not finite where f is not.
    pub running_cost: f64,
    /// Whether the tolerance holds here. It does not within 1 % of the inradius from a constraint, a re-entrant
    /// corner, or a point at which the kind or the cost of the walls jumps.
    pub covered: bool,
}

/// u and its gradient, for code that works in local coordinates.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The value.
    pub u: f64,
    /// The gradient.
    pub gradient: Vec3,
}

impl Solution {
    /// Joins a discrete function and the report on it.
    pub fn new(function: Function, report: Report) -> Self {
        Self { function, report, lowest: OnceLock::new(), densities: Default::default(), budgets: (None, None) }
    }

    /// Lets its [density](Solution::density) use the greater budgets that the solve had.
    #[must_use]
    pub fn within(self, settings: &Settings) -> Self {
        Self { budgets: (settings.max_unknowns, settings.max_memory), ..self }
    }

    /// How the solution was found, and how accurate it is.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The discrete function.
    pub fn function(&self) -> &Function {
        &self.function
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        self.function.problem()
    }

    /// The domain.
    pub fn domain(&self) -> &Domain {
        self.problem().domain()
    }

    /// The final mesh.
    pub fn mesh(&self) -> &Mesh {
        self.function.mesh()
    }

    /// The long-run cost λ, if a = 0.
    pub fn ergodic_constant(&self) -> Option<f64> {
        self.problem().law().ergodic.then(|| self.function.constant())
    }

    /// u at a point.
    pub fn value(&self, at: &[f64]) -> Result<f64, InputError> {
        Ok(self.locate(at)?.1.u)
    }

    /// u, its gradient, the best control and its cost at a point.
    pub fn probe(&self, at: &[f64]) -> Result<Probe, InputError> {
        let (x, Sample { u, gradient }) = self.locate(at)?;
        let Feedback { control: drift, running_cost, .. } = self.problem().feedback(Centred(x), u, &gradient);
        if !(u + gradient.sum() + drift.sum()).is_finite() {
            let message = format!("the solution is beyond the range of floating point at {}", show_point(at));
            return Err(InputError::new("at", message, "move the point away from the boundary"));
        }
        let list = |vector: Vec3| vector.iter().take(at.len()).map(|x| x + 0.0).collect();
        let domain = self.domain();
        // A point that is given at just that distance counts as covered, whatever rounding makes of it.
        let covered = self.problem().clearance(Centred(x)) >= (1.0 - 1e-9) * ZONE * domain.inradius();
        Ok(Probe { at: at.to_vec(), u, gradient: list(gradient), drift: list(drift), running_cost, covered })
    }

    fn locate(&self, at: &[f64]) -> Result<(Vec3, Sample), InputError> {
        let x = self.problem().require_reachable(at)?;
        let sample = self.sample(&x).ok_or_else(|| {
            let message = format!("the point {} is beyond the rim of the truncated problem", show_point(at));
            InputError::new("at", message, "move it inward, lower `delta`, or use boundary = \"asymptotic\"")
        })?;
        Ok((x, sample))
    }

    /// The solution at a local point. `None` outside the domain, and beyond the rim of a Dirichlet problem.
    pub fn sample(&self, x: &Vec3) -> Option<Sample> {
        self.sample_place(self.mesh().locate(x)?)
    }

    /// The same at a point that has been [located](Mesh::locate).
    pub fn sample_place(&self, mut place: Place) -> Option<Sample> {
        if self.report.boundary == RimCondition::Dirichlet {
            (place.gap >= self.mesh().delta() * (1.0 - 1e-9)).then_some(())?;
            place.gap = place.gap.max(self.mesh().delta());
        }
        Some(self.complete(self.function.at(&place)))
    }

    /// u alone at a local point, which needs no map.
    pub(crate) fn value_at(&self, x: &Vec3) -> Option<f64> {
        let place = self.mesh().locate(x)?;
        if place.gap < self.mesh().delta() {
            return Some(self.sample_place(place)?.u);
        }
        Some(self.complete((self.function.variation_in_cell(place.cell, &place.xi), Vec3::zeros())).u)
    }

    /// The solution at the point `xi` of a cell.
    pub fn sample_cell(&self, cell: usize, xi: &[f64; 3]) -> Sample {
        self.complete(self.function.in_cell(cell, xi))
    }

    fn complete(&self, (variation, gradient): (f64, Vec3)) -> Sample {
        let offset = if self.problem().law().ergodic { -self.lowest().1 } else { self.function.constant() };
        Sample { u: offset + variation, gradient }
    }

    /// Runs a job that evaluates the solution at one point, for each number below `count`, and on all threads if they are many.
    ///
    /// Coefficients [in bulk](blowup_model::Coefficient::in_bulk) get many points at once. For that the job may be run
    /// more than once, so it must have no effect but its result.
    pub fn map_points<T: Send>(&self, count: usize, job: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
        /// So many points take as long as waking a thread.
        const MANY: usize = 200;
        // Nothing that is found once and kept may be found during a rehearsal.
        self.lowest();
        self.problem().map_in_bulk(count > MANY, count, 1, job)
    }

    /// The best control and its cost at a point. `None` where there is no [sample](Solution::sample).
    pub fn feedback(&self, x: Centred) -> Option<Feedback> {
        self.sample(&x).map(|sample| self.problem().feedback(x, sample.u, &sample.gradient))
    }

    /// The stationary density of the controlled process, to within [`Solution::density_tolerance`] of its peak.
    ///
    /// The first call refines the mesh for it, which may cost more than the solve did.
    pub fn density(&self) -> Result<&Density, SolveError> {
        let mut settings = Settings::default();
        (settings.max_unknowns, settings.max_memory) = self.budgets;
        self.cached(1, || affordable_density(&self.function, self.density_tolerance(), &settings).map(Density::from))
    }

    /// The same on the solution's own mesh, for one linear solve. Look at its [error](Density::error_estimate).
    pub fn quick_density(&self) -> Result<&Density, SolveError> {
        self.cached(0, || quick_density(&self.function).map(Density::from))
    }

    /// The tolerance of u, but from 1e-4 to 1e-2, and in three dimensions from 1e-3.
    pub fn density_tolerance(&self) -> f64 {
        self.report.tolerance.clamp(if self.domain().dimension() == 3 { 1e-3 } else { 1e-4 }, 1e-2)
    }

    fn cached(&self, which: usize, solve: impl Fn() -> Result<Density, SolveError>) -> Result<&Density, SolveError> {
        // Solved outside the cell's lock, which a thread that steals work during the solve could ask for again.
        let known = self.densities[which].get().unwrap_or_else(|| {
            let computed = solve();
            self.densities[which].get_or_init(|| computed)
        });
        known.as_ref().map_err(Clone::clone)
    }

    /// The resting state: where u is least, in the user's coordinates.
    pub fn resting_state(&self) -> Vec<f64> {
        self.domain().to_user(&self.lowest().0)
    }

    /// A compass search from the lowest node.
    fn lowest(&self) -> &(Vec3, f64) {
        /// A point at this gap is as good as on the wall.
        const ON_WALL: f64 = 1e-14;
        self.lowest.get_or_init(|| {
            let (mesh, dimension, inradius) = (self.mesh(), self.domain().dimension(), self.domain().inradius());
            let (cell, xi) = self.function.lowest_node();
            let mut best = (mesh.map(cell, &xi).point, self.function.variation_in_cell(cell, &xi));
            // Where an exit ends, the polynomials overshoot the jump.
            let has_exit = self.problem().has_wall(WallKind::Exit);
            let counts = |x: &Vec3| !has_exit || self.problem().clearance(Centred(*x)) >= ZONE * inradius;
            if !counts(&best.0) {
                let corners = (0..mesh.cells().len())
                    .map(|cell| (cell, mesh.map(cell, &[1.0; 3]).point))
                    .filter(|(_, x)| counts(x));
                let corners = corners.map(|(cell, x)| (x, self.function.variation_in_cell(cell, &[1.0; 3])));
                best = corners.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or(best);
            }
            let direction = |k: usize| pad(&grid_index(k, 3).map(|i| i as f64 - 1.0)[..dimension]);
            let directions: Vec<Vec3> =
                (0..3_usize.pow(dimension as u32)).map(direction).filter(|e| *e != Vec3::zeros()).collect();
            let mut stride = 0.03 * inradius;
            for _ in 0..2000 {
                // u may be least on an open wall, along which the search must be able to slide.
                let inside = |x: Vec3| {
                    self.problem()
                        .walls()
                        .map_or(x, |_| self.domain().within_gap(&x, ON_WALL * self.domain().slenderness()))
                };
                let mut trials =
                    directions.iter().map(|e| inside(best.0 + e * stride)).filter(counts).filter_map(|x| {
                        let value = |place: Place| match self.problem().walls() {
                            Some(_) => self.function.at(&place).0,
                            None => self.function.variation_in_cell(place.cell, &place.xi),
                        };
                        mesh.locate(&x).map(|place| (x, value(place)))
                    });
                match trials.find(|trial| trial.1 < best.1) {
                    Some(trial) => (best, stride) = (trial, 1.5 * stride),
                    None if stride > 1e-7 * inradius => stride *= 0.2,
                    None => break,
                }
            }
            best
        })
    }
}

/// A function from an iteration of the caller's own. Its report says that its error is not known.
impl From<Function> for Solution {
    fn from(function: Function) -> Self {
        let mut report = Report::default();
        (report.error_estimate, report.shortfall) = (f64::MAX, Some("its error was not estimated".into()));
        Self::new(function.unfolded(), report)
    }
}

impl std::fmt::Debug for Solution {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "Solution with {} unknowns and an estimated error of {:.1e}",
            self.report.unknowns, self.report.error_estimate
        )
    }
}

//! One mesh, and solving on it at one order.

use std::sync::Arc;

use blowup_assembly::{Discrete, Function, Grid, Numbering, RimCondition, State};

use crate::estimate::Roughness;
use crate::linear::{Dissection, System, point_memory, require_memory};
use crate::measure::{Measure, ZONE};
use crate::newton::{self, Root};
use crate::report::Journal;
use crate::{Method, Settings, SolveError};

/// A mesh, with what all orders share.
#[derive(Clone)]
pub(crate) struct Level {
    pub grid: Arc<Grid>,
    pub dissection: Arc<Dissection>,
}

/// A solution, with what it shows of its own error.
pub(crate) struct Solved {
    pub discrete: Discrete,
    pub state: State,
    pub function: Function,
    pub roughness: Roughness,
    /// The estimated error from the boundary law on the rim.
    pub truncation: f64,
    /// The estimated error from stopping the iteration.
    pub remaining: f64,
}

impl Level {
    pub fn new(grid: Grid, tolerance: f64) -> Self {
        let zone = ZONE * grid.mesh().domain().inradius();
        Self::dissected(grid.scanned(tolerance, zone))
    }

    /// Without looking for kinks.
    pub fn dissected(grid: Grid) -> Self {
        let (dissection, mut queue) = (Dissection::new(&grid), Vec::new());
        dissection.list(&mut queue);
        Self { dissection: Arc::new(dissection), grid: Arc::new(grid.queued(queue)) }
    }

    /// Refuses an order whose space is beyond the budgets, without looking at its factorisation.
    pub fn afford_space(&self, order: usize, settings: &Settings) -> Result<(), SolveError> {
        let budget = settings.unknowns_budget();
        let unknowns = self.grid.unknowns(settings.order.unwrap_or(order));
        if unknowns > budget {
            let advice = "loosen `tolerance`, or raise `max_unknowns`";
            return Err(SolveError::TooLarge(format!(
                "the next mesh has {unknowns} unknowns, and the budget is {budget}; {advice}"
            )));
        }
        require_memory(point_memory(&self.grid, order), settings.max_memory)
    }

    fn system(&self, order: usize, settings: &Settings) -> Result<System, SolveError> {
        self.afford_space(order, settings)?;
        let discrete = Discrete::new(&self.grid, order, settings.boundary)?;
        System::new(discrete, &self.dissection, settings, settings.method == Method::Monotone)
    }

    /// Refuses an order that is beyond the budgets. Only a large factorisation is worth analysing in advance.
    pub fn afford(&self, order: usize, settings: &Settings) -> Result<(), SolveError> {
        self.afford_space(order, settings)?;
        if self.grid.unknowns(order) > 100_000 && self.grid.mesh().dimension() == 3 {
            let numbering = Numbering::new(&self.grid, order);
            System::plan(&numbering, &self.dissection, settings, settings.method == Method::Monotone)?;
        }
        Ok(())
    }

    /// Solves by Newton's method from `start`, or failing that from the boundary law.
    pub fn iterate(
        &self,
        order: usize,
        start: Option<&Function>,
        target: f64,
        settings: &Settings,
        journal: &mut Journal,
    ) -> Result<(System, Root), SolveError> {
        let system = self.system(order, settings)?;
        let mut iterate = |start| newton::solve(&system, start, target, settings, journal);
        let carried = start.and_then(|function| iterate(system.discrete.interpolate(function)));
        match carried.or_else(|| newton::policy_cost(&system).and_then(&mut iterate)) {
            Some(root) => Ok((system, root)),
            None => Err(SolveError::Diverged(format!(
                "Newton's method did not converge with {} unknowns of order {order}. The solution may have a layer that \
                 the mesh cannot resolve; check the sizes of f, mu and sigma, and any `order`, `mesh_size` or `max_iterations`",
                system.discrete.unknowns()
            ))),
        }
    }
}

impl Solved {
    pub fn new((system, root): (System, Root), settings: &Settings) -> Self {
        let (discrete, Root { state, inverse, remaining }) = (system.discrete, root);
        let (function, measure) = (discrete.function(&state), Measure::new(&discrete, &state));
        let truncation = match settings.boundary {
            RimCondition::Asymptotic => measure.error(&inverse.step(discrete.truncation_residual(&function))),
            _ => 0.0,
        };
        let roughness = Roughness::new(&discrete, &state, &measure);
        Self { discrete, state, function, roughness, truncation, remaining }
    }

    /// Frees all but the function and its iteration error.
    pub fn into_function(self) -> (Function, f64) {
        (self.function, self.remaining)
    }

    /// The discretisation errors of a solution of the next lower order, and of this one.
    pub fn errors(&mut self, lower: &Function) -> [f64; 2] {
        let difference = self.discrete.interpolate(lower).moved(-1.0, &self.state);
        self.roughness.errors(&self.discrete, &Measure::new(&self.discrete, &self.state), &difference)
    }
}

//! One mesh, and solving on it at one order.

use std::sync::Arc;

use blowup_assembly::{Discrete, Function, Grid, Numbering, RimCondition, State};

use crate::effort::Effort;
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
    pub system: System,
    pub state: State,
    pub function: Function,
    pub roughness: Roughness,
    /// The estimated error from the boundary law on the rim.
    pub truncation: f64,
    /// The estimated error from stopping the iteration.
    pub remaining: f64,
    /// The size of u below which these errors are absolute, if it comes below that.
    pub floor: Option<f64>,
}

impl Level {
    pub fn new(grid: Grid, tolerance: f64) -> Self {
        let zone = ZONE * grid.problem().thickness();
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

    pub fn system(&self, order: usize, settings: &Settings) -> Result<System, SolveError> {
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
        let mut root = start.map_or(Ok(None), |function| iterate(system.discrete.interpolate(function)))?;
        // With thin layers the boundary law is no start.
        if root.is_none() && (start.is_none() || !self.grid.problem().is_upwinded()) {
            root = iterate(newton::policy_cost(&system)?)?;
        }
        let Some(root) = root else {
            let advice = settings
                .given_limits()
                .map_or("check the sizes of f, mu and sigma".into(), |keys| format!("leave out {keys}"));
            let unknowns = system.discrete.unknowns();
            return Err(SolveError::Diverged(format!(
                "Newton's method did not converge with {unknowns} unknowns of order {order}; {advice}"
            )));
        };
        Ok((system, root))
    }
}

impl Solved {
    pub fn new((system, root): (System, Root), settings: &Settings) -> Result<Self, SolveError> {
        let (discrete, Root { state, inverse, remaining }) = (&system.discrete, root);
        let (function, measure) = (discrete.function(&state), Measure::new(discrete, &state));
        let truncation = match settings.boundary {
            RimCondition::Asymptotic => measure.error(&inverse.step(discrete.truncation_residual(&function))?),
            _ => 0.0,
        };
        let roughness = Roughness::new(discrete, &state, &measure);
        let floor = measure.floor();
        Ok(Self { system, state, function, roughness, truncation, remaining, floor })
    }

    /// Frees all but the function and its iteration error.
    pub fn into_function(self) -> (Function, f64) {
        (self.function, self.remaining)
    }

    /// The discretisation errors of a solution of the next lower order, and of this one.
    ///
    /// If they miss the `goal`, the roughness learns where they come from.
    pub fn errors(&mut self, lower: &Function, goal: f64, effort: &mut Effort) -> Result<[f64; 2], SolveError> {
        let discrete = &self.system.discrete;
        let (lower, measure) = (discrete.interpolate(lower), Measure::new(discrete, &self.state));
        let difference = lower.moved(-1.0, &self.state);
        let errors = self.roughness.errors(discrete, &measure, &difference);
        let whole = measure.error(&difference);
        if whole > goal && discrete.problem().is_upwinded() && effort.spend(self.system.work()).is_ok() {
            // The drift carries errors far, and a small discount magnifies those made where the process rests. The adjoint
            // solution tells how much the residual at each unknown adds to the worst error.
            let (residual, jacobian) = discrete.residual(&lower);
            let worst = measure.relative(&difference).enumerate().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
            let unit = (0..residual.len()).map(|i| f64::from(worst.is_some_and(|(unknown, _)| unknown == i))).collect();
            let adjoint = self.system.factor_transposed(&jacobian)?.solve(unit)?;
            let shares: Vec<f64> = adjoint.iter().zip(residual).map(|(z, r)| (z * r).abs()).collect();
            self.roughness.blame(discrete, &shares, whole);
        }
        Ok(errors)
    }

    /// Where the error is greatest, and which coefficient is not smooth there, for a message.
    pub fn roughest_place(&self) -> String {
        let (grid, cell) = (self.system.discrete.grid(), self.roughness.roughest_cell());
        let place = grid.problem().domain().show_rounded(&grid.mesh().map(cell, &[0.5; 3]).point, 3);
        let feature =
            grid.feature_in(cell).map_or(String::new(), |key| format!(", where {key} has a kink, a step or a bump"));
        format!("The error is greatest near {place}{feature}")
    }
}

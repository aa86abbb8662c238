//! The budgets of a solve: work, unknowns and memory.
//!
//! Work is counted in operations, not time, so that a run ends the same way on every machine.

use blowup_assembly::WeightedMesh;
use blowup_mesh::Domain;
use blowup_model::Problem;

use crate::settings::MEMORY;
use crate::{Cancel, Settings, SolveError};

/// The default budget of memory is at most this share of what is free.
const SHARE_OF_FREE: f64 = 0.8;
/// Below this many gigabytes, asking what is free takes longer than it is worth.
const SURELY_FREE: f64 = 0.2;
/// Measured bytes for each quadrature point: its data and the vectors, and then each mirror image of the solution.
const POINT_BYTES: [f64; 2] = [360.0, 10.0];
/// What single precision saves of the first, in the points and in the vectors of GMRES.
const PACKING_BYTES: f64 = 110.0;
/// What a varying A adds to that.
const DIFFUSION_BYTES: f64 = 80.0;

/// In multiplications of a factorisation: 30 to 55 s on two cores.
const BUDGET: f64 = 4.5e11;
/// What is kept back to estimate the error of the last solution.
const RESERVE: f64 = 0.25 * BUDGET;

/// The work that is left, so that a problem whose layers cannot be resolved is given up within a minute.
pub(crate) struct Effort {
    left: f64,
    cancel: Option<Cancel>,
}

impl Effort {
    /// Smooth problems have no such budget, since each round of refinement gains on them. Nor has a user's own mesh.
    pub fn new(problem: &Problem, settings: &Settings) -> Self {
        let is_limited = problem.is_rough() && settings.max_unknowns.is_none() && settings.mesh_size.is_none();
        Self { left: if is_limited { BUDGET } else { f64::INFINITY }, cancel: settings.cancel.clone() }
    }

    /// Fails if the caller has cancelled.
    pub fn go_on(&self) -> Result<(), SolveError> {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) { Err(SolveError::Cancelled) } else { Ok(()) }
    }

    pub fn spend(&mut self, work: f64) -> Result<(), SolveError> {
        self.go_on()?;
        if work > self.left {
            let message = "resolving the kinks, steps or thin layers of u would take more than the budget of work; \
                           loosen `tolerance`, or give `max_unknowns`, which lifts that budget";
            return Err(SolveError::TooLarge(message.into()));
        }
        self.left -= work;
        Ok(())
    }

    pub fn release_reserve(&mut self) {
        self.left += RESERVE;
    }
}

/// Refuses an order whose space is beyond the budgets, without looking at its factorisation.
pub(crate) fn afford_space(weighted: &WeightedMesh, order: usize, settings: &Settings) -> Result<(), SolveError> {
    let budget = settings.unknowns_budget(weighted.mesh().domain());
    let unknowns = weighted.unknowns(settings.order.unwrap_or(order));
    if unknowns > budget {
        let follows_memory = settings.max_unknowns.is_none() && weighted.mesh().domain().is_finely_faceted();
        let key = if follows_memory { "max_memory" } else { "max_unknowns" };
        return Err(SolveError::TooLarge(format!(
            "the next mesh has {unknowns} unknowns, and the budget is {budget}; loosen `tolerance`, or raise `{key}`"
        )));
    }
    require_memory(point_memory(weighted, order), settings.max_memory)
}

/// Roughly the bytes that the quadrature points and the vectors of a space take, with the copies of its solution.
pub(crate) fn point_memory(weighted: &WeightedMesh, order: usize) -> f64 {
    let of_diffusion = if weighted.problem().scaled_diffusion_varies() { DIFFUSION_BYTES } else { 0.0 };
    let saved = if weighted.packs(weighted.points_per_axis(order).pow(3)) { PACKING_BYTES } else { 0.0 };
    (POINT_BYTES[0] - saved + of_diffusion + POINT_BYTES[1] * weighted.mesh().copies() as f64) * points(weighted, order)
}

pub(crate) fn points(weighted: &WeightedMesh, order: usize) -> f64 {
    weighted.mesh().cells().len() as f64
        * (weighted.points_per_axis(order) as f64).powi(weighted.mesh().dimension() as i32)
}

pub(crate) fn require_memory(bytes: f64, max_memory: Option<f64>) -> Result<(), SolveError> {
    let needed = bytes / 1e9;
    let budget = max_memory.unwrap_or_else(|| {
        if needed > SURELY_FREE {
            free_memory().map_or(MEMORY, |free| (SHARE_OF_FREE * free).min(MEMORY))
        } else {
            MEMORY
        }
    });
    if needed <= budget {
        return Ok(());
    }
    Err(SolveError::TooLarge(format!(
        "the next factorisation needs about {needed:.2} GB, and the budget is {budget:.2} GB; \
         loosen `tolerance`, use a larger `mesh_size` or a lower `order`, or raise `max_memory`"
    )))
}

/// Gigabytes that the process may still take, where Linux tells.
pub(crate) fn free_memory() -> Option<f64> {
    let info = std::fs::read_to_string("/proc/meminfo").ok()?;
    let kilobytes: f64 =
        info.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?.split_whitespace().next()?.parse().ok()?;
    let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok().and_then(|text| text.trim().parse().ok());
    Some((1024.0 * kilobytes).min(container.unwrap_or(f64::INFINITY)) / 1e9)
}

/// The default settings, but for those budgets of the `given` ones that are greater.
pub(crate) fn raised_budgets(given: &Settings, domain: &Domain) -> Settings {
    let usual = Settings::default();
    let max_unknowns = given.max_unknowns.filter(|&most| most > usual.unknowns_budget(domain));
    Settings { max_unknowns, max_memory: given.max_memory.filter(|&most| most > MEMORY), ..usual }
}

//! Refining: the next mesh and order, within the budgets.

use blowup_assembly::MAX_ORDER;
use blowup_mesh::{Mesh, grid_index};
use blowup_model::Problem;

use super::first_mesh::{first_mesh, first_order};
use super::layers::{LONGEST_LAYER, layer_length, least_delta};
use super::mark::{Marks, NEGLIGIBLE};
use super::search::Search;
use crate::discretisation::Discretisation;
use crate::estimate::{Solved, junctions};
use crate::linear::System;
use crate::{Settings, SolveError};

/// Errors below this share of the worst may be only its echo, so their cells wait for a later round.
const ECHO: f64 = 1e-4;
/// Under many facets, what is below this share waits too, if not all can be afforded. The worst cells may need more rounds.
const WORST: f64 = 0.03;
/// Marked cells are few below one in this many.
const FEW: usize = 4;
/// While the next mesh is beyond the budgets, the threshold rises by this factor.
const RELAXATION: f64 = 1.4;
/// The least order that a budget may force. Order 1 has no coefficients to show a decay.
const LEAST_ORDER: usize = 2;

/// What to solve next.
pub(super) struct Plan {
    pub on: Discretisation,
    pub order: usize,
    /// The budget that kept this from being as fine as it should be, if one did.
    pub exhausted: Option<SolveError>,
}

impl Plan {
    pub fn first(problem: &Problem, settings: &Settings, search: &mut Search) -> Result<Self, SolveError> {
        let weighted = first_mesh(problem, settings)?;
        let on = match problem.is_upwinded() {
            true => search.approach(weighted.mesh(), None)?,
            false => Discretisation::of(weighted, search.goal),
        };
        let mut order = settings.order.unwrap_or_else(|| first_order(problem, search.goal));
        while settings.order.is_none() && order > LEAST_ORDER && System::afford(&on, order + 1, settings).is_err() {
            order -= 1;
        }
        if settings.is_free()
            && order == LEAST_ORDER
            && let Err(SolveError::TooLarge(refusal)) = System::new(&on, order, settings)
        {
            let cause = refusal.split_once(';').map_or(&*refusal, |(cause, _)| cause);
            let advice =
                "that is only the first mesh, at the lowest order, so raise the budget to ten times that or more";
            return Err(SolveError::TooLarge(format!("{cause}; {advice}")));
        }
        search.start_on_coarser(&on, order)?;
        Ok(Self { on, order, exhausted: None })
    }

    /// Whether a cell of the plan that it was refined from has been halved along all axes.
    pub fn has_halved(&self, earlier: &Self, cell: usize) -> bool {
        let (mesh, whole) = (self.on.mesh(), &earlier.on.mesh().cells()[cell]);
        (0..1 << mesh.dimension()).all(|corner| {
            let inside = whole.in_patch(&grid_index(corner, 2).map(|upper| 0.25 + 0.5 * upper as f64));
            let part = &mesh.cells()[mesh.descend(whole.patch, &inside).0];
            (0..mesh.dimension()).all(|axis| part.widths[axis] < whole.widths[axis])
        })
    }

    /// Whether it has the mesh of the plan that it was refined from. Cells are only ever added.
    pub fn has_mesh_of(&self, earlier: &Self) -> bool {
        self.on.mesh().cells().len() == earlier.on.mesh().cells().len()
    }
}

/// Refines what is marked, or as much of it as leaves room to solve at one order more.
/// `None` if the settings leave nothing to change.
pub(super) fn refine(
    plan: &Plan,
    solved: &Solved,
    marks: &Marks,
    settings: &Settings,
) -> Result<Option<Plan>, SolveError> {
    let worst = marks.indicators.worst(marks.ahead);
    let mut threshold = marks.threshold.max(ECHO * worst);
    let (mut truncation, mut exhausted) = (marks.truncation, None);
    loop {
        let (mut mesh, order, is_finer) = split_or_raise(plan, marks, threshold, settings);
        match truncation {
            Some(truncation) => add_layers(plan.on.problem(), &mut mesh, truncation / (NEGLIGIBLE * marks.goal)),
            None if !is_finer => return exhausted.map_or(Ok(None), Err),
            None => {}
        }
        let on = Discretisation::after(&solved.system.discrete, mesh, marks.goal)?;
        match solved.system.afford_next(&on, order + 1, settings) {
            Ok(()) => return Ok(Some(Plan { on, order, exhausted })),
            Err(SolveError::TooLarge(_)) if threshold < WORST * worst && on.mesh().domain().is_finely_faceted() => {
                threshold = WORST * worst;
            }
            Err(error @ SolveError::TooLarge(_)) => exhausted = exhausted.or(Some(error)),
            Err(error) => return Err(error),
        }
        threshold *= RELAXATION;
        truncation = truncation.filter(|&truncation| truncation > threshold);
    }
}

/// The choice between h and p: when most cells miss by a little, one more order is cheaper than splitting them all.
/// Also says whether anything changed.
fn split_or_raise(plan: &Plan, marks: &Marks, threshold: f64, settings: &Settings) -> (Mesh, usize, bool) {
    let (mut mesh, order) = (plan.on.mesh().clone(), plan.order);
    let [mut now, raised] = [0, 1].map(|raised| marks.indicators.marks(marks.ahead + raised, threshold));
    // A budget has raised the threshold otherwise.
    if threshold <= marks.threshold {
        now.retain(|(cell, _)| marks.suspects.binary_search(cell).is_err());
        now.extend(marks.suspects.iter().map(|&cell| (cell, [true; 3])));
    }
    let [now, raised] = [now, raised].map(|marks| mesh.across_slabs(marks));
    let can_raise = settings.order.is_none() && order + 1 < MAX_ORDER;
    let cells_after = |marks: &[(usize, [bool; 3])]| {
        let added = marks.iter().map(|(_, axes)| (1 << axes.iter().filter(|&&split| split).count()) - 1);
        (mesh.cells().len() + added.sum::<usize>()) as f64
    };
    let dearer = (1.0 + 1.0 / order as f64).powi(mesh.dimension() as i32 + 1);
    let prefers_order = can_raise && (marks.needs_order || cells_after(&raised) * dearer < cells_after(&now));
    let split = settings.mesh_size.is_none() && mesh.refine(if prefers_order { &raised } else { &now });
    // Few cells lie at a singular corner, and each round that they alone need costs a whole solve.
    if split && FEW * now.len() < plan.on.mesh().cells().len() {
        mesh.grade_toward_edges(plan.on.mesh(), &marks.indicators.further_halvings(marks.ahead, threshold));
    }
    let raise = prefers_order || (can_raise && !split && !now.is_empty());
    (mesh, order + usize::from(raise), split || raise)
}

/// Moves the rim outward, so that the truncation error falls by the factor `excess`.
fn add_layers(problem: &Problem, mesh: &mut Mesh, excess: f64) {
    let fading = 1.0 + problem.law().least(|face| face.extra_fading() + face.accuracy);
    let fading = problem.walls().map_or(fading, |_| problem.open_accuracy(None).min(1.0));
    let fading = if problem.reentrant_corners().is_empty() { fading } else { fading.min(junctions::fading(problem)) };
    let length = (excess.ln() / fading).clamp(1.0, LONGEST_LAYER).min((mesh.delta() / least_delta(problem)).ln());
    let layers = (length / layer_length(problem)).ceil();
    (0..layers as usize).for_each(|_| mesh.extend(mesh.delta() * (-length / layers).exp()));
}

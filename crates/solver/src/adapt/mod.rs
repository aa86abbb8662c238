//! The adaptive loop: solve, estimate, mark and refine, until the tolerance holds or a budget is spent.
//!
//! The mesh is refined at one order until the next order is expected to suffice. The two are then compared, which gives
//! the estimate, and the higher one is the result.

mod closures;
mod coarser;
mod faceted;
pub(crate) mod first_mesh;
pub(crate) mod layers;
mod mark;
mod product;
mod refine;
pub(crate) mod search;

use blowup_assembly::MAX_ORDER;
use blowup_model::Problem;

use crate::discretisation::Discretisation;
use crate::estimate::Lower;
use crate::{Settings, SolveError};
use mark::{Marker, Verdict};
use refine::{Plan, refine};
use search::Search;

/// The most meshes in one solve. Ten are many.
const MOST_MESHES: usize = 40;
/// The orders are compared at least once in this many rounds, in case the indicators ask for more than is needed.
const MOST_UNCOMPARED: usize = 6;

/// Leaves the best solution in the `search`. Gives the reason if it stops short of the search's goal.
pub(crate) fn adapt(problem: &Problem, settings: &Settings, search: &mut Search) -> Result<Option<String>, SolveError> {
    let mut marker = Marker::new(problem, settings, search.goal);
    let mut plan = Plan::first(problem, settings, search)?;
    let (mut carried, mut mended) = (None, None);
    for round in 1..=MOST_MESHES {
        search.goal = marker.goal_on(&plan.on, plan.order);

        let earlier: Option<(Lower, f64)> = mended.take();
        let order = plan.order + usize::from(earlier.is_some());
        let mut solved = match carried.take().map_or_else(|| search.solve(&plan.on, order), Ok) {
            Ok(solved) => solved,
            Err(failure) => {
                plan.on = search.recover(&plan.on, order, failure)?;
                continue;
            }
        };

        if let Some(mesh) = first_mesh::revealed_by(&solved.function).inspect_err(|_| search.forget())? {
            search.forget();
            plan.on = Discretisation::new(plan.on.problem(), mesh, search.goal)?;
            continue;
        }

        marker.is_delicate = solved.has_delicate_level;
        search.goal = marker.goal_on(&plan.on, plan.order);
        let is_due = round % MOST_UNCOMPARED == 0 || plan.exhausted.is_some() || settings.mesh_size.is_some();
        let should_compare = is_due || marker.is_promising(&plan.on, plan.order, &solved);
        let estimated = match earlier {
            Some((earlier, showed)) => {
                let parts = search.estimate_after(&plan.on, &mut solved, &earlier, showed);
                Ok((solved, Some(parts)))
            }
            None => search.estimate(&plan.on, solved, should_compare),
        };
        let (solved, estimate) = match estimated {
            Err(failure) if plan.exhausted.is_none() && settings.mesh_size.is_none() => {
                plan.on = search.recover(&plan.on, MAX_ORDER.min(plan.order + 1), failure)?;
                continue;
            }
            estimated => estimated?,
        };
        if estimate.is_some_and(|estimate| estimate.sum() <= search.goal) || plan.exhausted.is_some() {
            return Ok(plan.exhausted.map(|error| error.to_string()));
        }

        let marks = match marker.mark(&plan.on, plan.order, &solved, estimate) {
            Verdict::Refine(marks) => marks,
            Verdict::Stuck(cause) => return Ok(Some(cause)),
            Verdict::StuckOnRim(cause) => {
                search.worst_place = None;
                return Ok(Some(cause));
            }
        };

        match refine(&plan, &solved, &marks, settings)? {
            // The comparison has left the solution that is wanted next.
            Some(next) if next.order == solved.function.order() && next.has_mesh_of(&plan) => {
                (plan, carried) = (Plan { on: plan.on, ..next }, Some(solved));
            }
            Some(next) => {
                let is_mended =
                    |cell: usize| marks.suspects.binary_search(&cell).is_ok() && next.has_halved(&plan, cell);
                let shown =
                    solved.indicators.by_difference.as_ref().filter(|_| marks.is_mending && next.order == plan.order);
                let showed = shown.map(|shown| shown.without(is_mended));
                (plan, mended) = (next, showed.map(|showed| (solved.into_lower(), showed)));
            }
            None => return Ok(Some(nothing_to_refine(settings))),
        }
    }
    Err(SolveError::TooLarge(format!("{MOST_MESHES} rounds of refinement did not reach the tolerance; loosen it")))
}

fn nothing_to_refine(settings: &Settings) -> String {
    match settings.given_limits().filter(|_| !settings.is_free()) {
        Some(keys) => format!("no better is possible with the given {keys}; leave that out, or loosen `tolerance`"),
        None => "the cells cannot be made smaller, and rounding allows no better; loosen `tolerance`".into(),
    }
}

//! The entry points.

use blowup_assembly::Function;
use blowup_mesh::InputError;
use blowup_model::{Problem, WallKind};

use crate::{Iterate, Outcome, Settings, SolveError, exits, separation, whole};

/// Solves a problem to the tolerance, showing each iterate to `watch`.
///
/// If the tolerance is out of reach, the result is still the best solution found, with a report that says so.
/// A problem that is solved [one axis at a time](crate::Report::separated) has no iterates to show.
pub fn solve(problem: &Problem, settings: &Settings, watch: &mut dyn FnMut(&Iterate)) -> Result<Outcome, SolveError> {
    settings.check()?;
    if problem.has_wall(WallKind::Exit) {
        return exits::solve(problem, settings, None, watch);
    }
    separation::solve(problem, settings).unwrap_or_else(|| whole::solve(problem, settings, None, watch))
}

/// Solves a problem on the mesh and at the order of an `earlier` solution on the same domain, and starts from that.
///
/// Nothing adapts, so the result varies smoothly with the coefficients, as an optimiser needs. The error is estimated as
/// ever, and may miss the tolerance if the problem has changed much. Only a feature that would hide in a cell splits it.
pub fn solve_from(
    problem: &Problem,
    settings: &Settings,
    earlier: &Function,
    watch: &mut dyn FnMut(&Iterate),
) -> Result<Outcome, SolveError> {
    settings.check()?;
    if !problem.domain().has_same_facets(earlier.problem().domain()) {
        let message = "the earlier solution is on another domain";
        return Err(InputError::new("start", message, "solve this problem afresh").into());
    }
    if earlier.parts().is_empty() {
        let solve = if problem.has_wall(WallKind::Exit) { exits::solve } else { whole::solve };
        return solve(problem, settings, Some(earlier), watch);
    }
    separation::solve_from(problem, settings, earlier)
}

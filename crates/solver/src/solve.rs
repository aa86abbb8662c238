//! The entry points.

use blowup_assembly::Function;
use blowup_mesh::{Domain, InputError};
use blowup_model::Problem;

use crate::{Iterate, Outcome, Settings, SolveError, separation, whole};

/// Solves a problem to the tolerance, showing each iterate to `watch`.
///
/// If the tolerance is out of reach, the result is still the best solution found, with a report that says so.
/// A problem that is solved [one axis at a time](crate::Report::separated) has no iterates to show.
pub fn solve(problem: &Problem, settings: &Settings, watch: &mut dyn FnMut(&Iterate)) -> Result<Outcome, SolveError> {
    settings.check()?;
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
    if !have_same_facets(problem.domain(), earlier.problem().domain()) {
        let message = "the earlier solution is on another domain";
        return Err(InputError::new("start", message, "solve this problem afresh").into());
    }
    if earlier.parts().is_empty() {
        return whole::solve(problem, settings, Some(earlier), watch);
    }
    separation::solve_from(problem, settings, earlier)
}

fn have_same_facets(first: &Domain, second: &Domain) -> bool {
    /// A saved domain may differ from a new one by this share of its size.
    const ROUNDING: f64 = 1e-12;
    let samples = |domain: &Domain| {
        domain.boundary_samples(2).into_iter().map(|(_, at)| at.point + domain.centre()).collect::<Vec<_>>()
    };
    let (mine, theirs, allowed) =
        (samples(first), samples(second), ROUNDING * (first.inradius() + first.centre().norm()));
    mine.len() == theirs.len() && mine.iter().zip(theirs).all(|(a, b)| (a - b).norm() <= allowed)
}

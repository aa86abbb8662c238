//! Solving a problem with exits, of which rough solves must tell first whether they are taken.

use blowup_assembly::Function;
use blowup_model::{Problem, WallKind};

use crate::{Iterate, Outcome, Settings, SolveError, whole};

/// The tolerance of those solves.
const ROUGH: f64 = 1e-2;

fn rough(problem: &Problem, settings: &Settings) -> Result<Outcome, SolveError> {
    let Settings { cancel, max_memory, symmetry, .. } = settings.clone();
    whole::solve(
        problem,
        &Settings { tolerance: Some(ROUGH), cancel, max_memory, symmetry, ..Settings::default() },
        None,
        &mut |_| {},
    )
}

/// Without a discount, the cost until the exit is −∞ if staying for ever costs less than nothing.
fn require_finite_cost(problem: &Problem, settings: &Settings) -> Result<(), SolveError> {
    let closed = (problem.is_undiscounted() && problem.may_reward()).then(|| problem.without_exits()).flatten();
    match closed.map(|closed| rough(&closed, settings)) {
        Some(Ok(Outcome { function, report })) if report.converged && function.constant() < 0.0 => {
            Err(SolveError::Diverged(format!(
                "the cost until the exit is −∞: staying inside for ever earns about {:.2e} for each unit of time; raise f, or give a a positive value",
                -function.constant()
            )))
        }
        _ => Ok(()),
    }
}

/// The facets on which an exit acts like a constraint somewhere. u is as singular there, above all where that begins or
/// ends, so the tolerance cannot hold up to them.
fn dear_facets(problem: &Problem, settings: &Settings) -> Vec<usize> {
    /// The points along each axis of a facet at which it is tried.
    const TRIALS: usize = 7;
    let domain = problem.domain();
    let exits: Vec<usize> = (0..domain.facets()).filter(|&facet| problem.kind_of(facet) == WallKind::Exit).collect();
    let Ok(Outcome { function, .. }) = rough(&problem.with_dear_exits(exits), settings) else { return Vec::new() };
    let samples = domain.boundary_samples(if domain.has_many_facets() { 2 } else { TRIALS });
    let mut facets: Vec<usize> =
        samples.iter().filter(|(facet, at)| function.shuns(*facet, at)).map(|found| found.0).collect();
    facets.dedup();
    facets
}

pub(crate) fn solve(
    problem: &Problem,
    settings: &Settings,
    earlier: Option<&Function>,
    watch: &mut dyn FnMut(&Iterate),
) -> Result<Outcome, SolveError> {
    // In space that test takes longer than most solves, and waits for a failure.
    let is_solid = problem.domain().dimension() == 3;
    (!is_solid).then(|| require_finite_cost(problem, settings)).transpose()?;
    let dear = match earlier {
        Some(earlier) => earlier
            .problem()
            .dear_exits()
            .iter()
            .copied()
            .filter(|&facet| problem.kind_of(facet) == WallKind::Exit)
            .collect(),
        None if problem.domain().dimension() == 1 => Vec::new(),
        None => dear_facets(problem, settings),
    };
    let outcome = whole::solve(&problem.with_dear_exits(dear), settings, earlier, watch);
    let has_failed = outcome.as_ref().map_or_else(
        |error| !matches!(error, SolveError::Input(_) | SolveError::Cancelled),
        |outcome| !outcome.report.converged,
    );
    (is_solid && has_failed).then(|| require_finite_cost(problem, settings)).transpose()?;
    outcome
}

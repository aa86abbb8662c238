//! Solving.

use blowup_solver::Outcome;

use crate::{Domain, Equation, Error, InputError, Iterate, Problem, Settings, Solution};

/// Solves an equation on a domain to the default tolerance.
pub fn solve(domain: Domain, equation: Equation) -> Result<Solution, Error> {
    solve_with(&Problem::new(domain, equation)?, &Settings::default())
}

/// Solves a problem with these settings.
pub fn solve_with(problem: &Problem, settings: &Settings) -> Result<Solution, Error> {
    solve_watching(problem, settings, &mut |_| {})
}

/// Solves a problem with these settings, and shows each iterate to `watch`. [`Settings::cancel`] ends it early.
pub fn solve_watching(
    problem: &Problem,
    settings: &Settings,
    watch: &mut dyn FnMut(&Iterate),
) -> Result<Solution, Error> {
    judged(blowup_solver::solve(stated(problem)?, settings, watch)?, settings)
}

/// Solves a problem on the mesh of an `earlier` solution on the same domain, and starts from that solution.
///
/// Nothing adapts, so the result varies smoothly with the coefficients, as an optimiser needs. The error is estimated as
/// ever, and misses the tolerance if the mesh does not suit the new problem.
pub fn solve_from(
    problem: &Problem,
    settings: &Settings,
    earlier: &Solution,
    watch: &mut dyn FnMut(&Iterate),
) -> Result<Solution, Error> {
    judged(blowup_solver::solve_from(stated(problem)?, settings, earlier.function(), watch)?, settings)
}

/// The estimate would not see how far a table is from its closure.
fn stated(problem: &Problem) -> Result<&Problem, InputError> {
    let message = "this problem is that of a saved solution, which keeps only the values of its functions there";
    if problem.is_tabulated() { Err(InputError::new("f", message, "give the functions again")) } else { Ok(problem) }
}

fn judged(Outcome { function, report }: Outcome, settings: &Settings) -> Result<Solution, Error> {
    let solution = Solution::new(function, report).within(settings);
    if solution.report().converged { Ok(solution) } else { Err(Error::Inaccurate(Box::new(solution))) }
}

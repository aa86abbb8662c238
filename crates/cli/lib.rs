//! Finite elements for −Δu + b h(|∇u|) + a u = f in a convex domain, with u → ∞ at its boundary.
//!
//! ```
//! use blowup_fem::{Domain, Equation, Site, solve};
//!
//! let disc = Domain::ellipse([1.0, 1.0])?;
//! let equation = Equation::new(1.6).a(|p: &Site| p.v().powf(-0.2)).b(|p: &Site| p.v().sqrt()).f(1.0);
//! let solution = solve(disc, equation)?;
//! assert!((solution.value(&[0.0, 0.0])? / 35.51483228 - 1.0).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`ProblemFile`] reads the problem files of the `blowup` command.

pub mod control;
mod file;
pub mod theory;

pub use blowup_assembly::{Coefficient, Equation, FaceLaw, Hamiltonian, Law, Problem, Regime, RimCondition, Site};
pub use blowup_mesh::{Domain, InputError, LevelSet, Vec3};
pub use blowup_post::{Density, Probe, Solution, VtkCells, VtkOptions};
pub use blowup_solver::{
    Backend, Bracket, ErrorParts, Iterate, Method, Report, Settings, SolveError, Start, Step, Symmetry,
};
pub use file::{FileError, ProblemFile, Recipe};

/// Why there is no solution within the tolerance.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem or the settings are unfit.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The solver found no solution at all.
    #[error(transparent)]
    Failed(SolveError),
    /// The tolerance was out of reach. This is the best solution that was found.
    #[error(
        "the estimated error {:.1e} is above the tolerance {:e}: {}",
        .0.report().error_estimate, .0.report().tolerance, .0.report().shortfall.as_deref().unwrap_or("loosen `tolerance`")
    )]
    Inaccurate(Box<Solution>),
}

impl From<SolveError> for Error {
    fn from(error: SolveError) -> Self {
        if let SolveError::Input(input) = error { Self::Input(input) } else { Self::Failed(error) }
    }
}

/// Solves an equation on a domain to the default tolerance.
pub fn solve(domain: Domain, equation: Equation) -> Result<Solution, Error> {
    solve_with(&Problem::new(domain, equation)?, &Settings::default())
}

/// Solves a problem with these settings.
pub fn solve_with(problem: &Problem, settings: &Settings) -> Result<Solution, Error> {
    solve_watching(problem, settings, &mut |_| {})
}

/// Solves a problem with these settings, and shows each iterate to `watch`.
pub fn solve_watching(
    problem: &Problem,
    settings: &Settings,
    watch: &mut dyn FnMut(&Iterate),
) -> Result<Solution, Error> {
    let outcome = blowup_solver::solve(problem, settings, watch)?;
    let solution = Solution::new(outcome.function, outcome.report);
    if solution.report().converged { Ok(solution) } else { Err(Error::Inaccurate(Box::new(solution))) }
}

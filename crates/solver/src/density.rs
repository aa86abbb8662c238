//! The stationary density of the controlled process.

use blowup_assembly::{Discrete, Function, Grid, RimCondition};

use crate::level::Level;
use crate::linear::{System, free_memory};
use crate::{Settings, SolveError};

/// The density with integral 1 that the optimally controlled process settles to, as a function's variation.
///
/// Without its discount, the Jacobian is minus the generator of that process, so the density is its left null vector.
pub fn stationary_density(solution: &Function) -> Result<Function, SolveError> {
    let (problem, whole) = (solution.problem(), solution.mesh());
    let sector = whole.folded(&|normal| problem.has_mirror(normal));
    let sector = sector.filter(|sector| sector.cells().len() * sector.copies() == whole.cells().len());
    let Level { grid, dissection } = Level::dissected(Grid::new(problem, sector.unwrap_or_else(|| whole.clone()))?);
    // The solve has afforded this mesh, though perhaps only in single precision, so the limit is what the machine has.
    let settings = Settings { max_memory: Some(free_memory().unwrap_or(f64::MAX)), ..Settings::default() };
    let system =
        System::new(Discrete::new(&grid, solution.order(), RimCondition::Asymptotic)?, &dissection, &settings, true)?;
    let discrete = &system.discrete;
    let generator = discrete.residual(&discrete.interpolate(solution)).1.undiscounted();
    let weights = system
        .left_null_vector(&generator)
        .ok_or_else(|| SolveError::Diverged("the equation of the density is singular".into()))?;
    Ok(discrete.density(weights))
}

//! The solution as a control policy: saving, querying and simulating it.
//!
//! ```
//! use blowup_fem::control::Simulation;
//! use blowup_fem::{Domain, Equation, solve};
//!
//! let solution = solve(Domain::ellipse([1.0, 1.0])?, Equation::new(2.0).a(4.0))?;
//! let mut simulation = Simulation::new(&[0.5, 0.0]);
//! simulation.paths = 500;
//! let estimate = simulation.run(&solution)?;
//! assert!(estimate.agrees(), "{} ± {} against {}", estimate.cost, estimate.standard_error, estimate.value);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A solution that `blowup solve --save` wrote is queried without solving again:
//!
//! ```no_run
//! use blowup_fem::control::{Simulation, load, time_within};
//!
//! let (_file, solution) = load("stock.blowup")?;
//! let order_rate = solution.probe(&[20.0])?.drift[0];
//! let share = time_within(&solution, 10.0)?;
//! let estimate = Simulation::new(&[50.0]).run(&solution)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod paths;
mod table;

pub use blowup_control::{Estimate, Moment, SamplePath, Simulation};
pub use paths::write_paths;
pub use table::{PolicyTable, grid};

pub use crate::saved::envelope::is_saved;
pub use crate::saved::{Snapshot, from_bytes, load, load_on, save, save_solution, to_bytes};

use crate::{Error, InputError, Solution};

/// The long-run share of time that the best control spends within `distance` of the boundary.
pub fn time_within(solution: &Solution, distance: f64) -> Result<f64, Error> {
    if distance.is_nan() || distance <= 0.0 {
        return Err(InputError::new("within", format!("the distance is {distance}"), "use a distance above 0").into());
    }
    Ok(solution.density()?.share_within(distance))
}

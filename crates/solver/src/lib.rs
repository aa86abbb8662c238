//! Newton's method, the monotone iteration and error control for blowup.
//!
//! [`solve`] chooses and refines the discretisation until the tolerance holds, and returns the solution with a
//! [`Report`] that says whether it does. [`newton`] and [`barrier`] serve iterations on a mesh of the caller's own.

mod adapt;
mod budget;
mod density;
mod discretisation;
mod error;
mod estimate;
mod exits;
mod linear;
mod nonlinear;
mod progress;
mod report;
mod separation;
mod settings;
mod solve;
mod whole;

pub use adapt::first_mesh::initial_mesh;
pub use density::{StationaryDensity, accurate_density, affordable_density, quick_density, stationary_density};
pub use error::SolveError;
pub use estimate::norm::ZONE;
pub use nonlinear::barrier::barrier;
pub use nonlinear::plain::newton;
pub use progress::Iterate;
pub use report::{Bracket, ErrorParts, Outcome, Report, Step};
pub use settings::{Backend, Cancel, Method, Settings, Start, Symmetry};
pub use solve::{solve, solve_from};

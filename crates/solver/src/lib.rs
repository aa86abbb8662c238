//! Newton's method, the monotone iteration and error control for blowup.
//!
//! [`solve`] chooses and refines the discretisation until the tolerance holds, and returns the solution with a
//! [`Report`] that says whether it does.

mod continuation;
mod control;
mod density;
mod effort;
mod estimate;
mod layers;
mod level;
mod linear;
mod measure;
mod meshing;
mod monotone;
mod newton;
mod refinement;
mod report;
mod separation;
mod settings;
mod tails;

pub use control::solve;
pub use density::{StationaryDensity, accurate_density, quick_density, stationary_density};
pub use measure::ZONE;
pub use meshing::initial_mesh;
pub use report::{Bracket, ErrorParts, Iterate, Outcome, Report, SolveError, Step};
pub use settings::{Backend, Method, Settings, Start, Symmetry};

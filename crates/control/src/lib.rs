//! The feedback policy of a blowup solution, and its simulation.
//!
//! [`Simulation`] runs the diffusion dX = (μ + ξ) dt + σ dW under the best control, or under one of the user's, and
//! estimates its cost.

mod estimate;
mod noise;
mod occupation;
mod process;
mod simulation;
mod trace;
mod walk;
mod walls;

pub use estimate::Estimate;
pub use occupation::share_within;
pub use simulation::Simulation;
pub use trace::{Moment, SamplePath};

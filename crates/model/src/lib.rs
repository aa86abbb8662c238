//! The blow-up equation, its boundary law and its optimal control. Nothing here knows of finite elements.
//!
//! An [`Equation`] on a domain becomes a [`Problem`] once it is checked and its boundary [`Law`] is measured.
//! [`Problem::feedback`] turns a gradient of the solution into the best control.

mod balance;
mod equation;
mod features;
mod feedback;
mod law;
mod problem;
mod walls;

pub use balance::Balance;
pub use equation::Equation;
pub use equation::coefficient::Coefficient;
pub use equation::hamiltonian::Hamiltonian;
pub use equation::nonlinearity::Nonlinearity;
pub use equation::site::Site;
pub use equation::term::Term;
pub use equation::values::Local;
pub use equation::wall::{Extent, Push, Wall, WallKind};
pub use features::Unresolved;
pub use feedback::Feedback;
pub use law::{Balancing, FaceLaw, Law, Regime};
pub use problem::Problem;
pub use walls::Walls;

/// What blowup's other crates need of this one. It is no promise to programs.
#[doc(hidden)]
pub mod internal {
    pub use crate::equation::site::Sites;
    pub use crate::equation::term::differences;
    pub use crate::equation::values::{CLOCK, LocalLanes, TERMS};
    pub use crate::equation::{Key, Parts, Volatility};
    pub use crate::features::{Feature, Features, Probe, Samples, crossings, slots, wanted};
    pub use crate::law::slope::{law_gradient, noise_along};
    pub use crate::walls::exit::ExitStrip;
}

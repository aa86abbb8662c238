//! The blow-up equation, its boundary law and its finite-element form.
//!
//! An [`Equation`] on a domain becomes a [`Problem`] once its boundary [`Law`] is measured. On a mesh, a [`Grid`]
//! holds the singular factor F, and a [`Discrete`] equation seeks u = c + F·w with w a polynomial on each cell.
//! Its residual and its linearisations are what the solvers need; a [`Function`] evaluates the result.

mod balance;
mod basis;
mod clock;
mod coefficient;
mod cusp;
mod discrete;
mod divergence;
mod element;
mod equation;
mod exponent;
mod features;
mod flow;
mod function;
mod grid;
mod hamiltonian;
mod interiors;
mod kinks;
mod law;
mod numbering;
mod operator;
mod points;
mod problem;
mod profile;
mod ray;
mod residual;
mod rim;
mod separation;
mod shift;
mod space;
mod stencil;
mod survey;
mod symmetry;
mod tensor;
mod upwind;
mod vectors;
mod version_1;

pub use balance::Balance;
pub use basis::{Basis, MAX_ORDER, gauss};
pub use coefficient::{Coefficient, Site};
pub use discrete::{Discrete, State};
pub use equation::Equation;
pub use features::Unresolved;
pub use flow::Flow;
pub use function::{Function, FunctionData};
pub use grid::Grid;
pub use hamiltonian::Hamiltonian;
pub use interiors::Interiors;
pub use law::{FaceLaw, Law, Regime};
pub use numbering::Numbering;
pub use operator::Linearisation;
pub use problem::{Local, Problem};
pub use rim::RimCondition;

//! Finite-element spaces and weak forms.
//!
//! A [`Space`] holds continuous piecewise polynomials on a mesh. A [`Form`] gives a residual and its Jacobian in one:
//! [`WeakForm`] for any [`Operator`] and [`BoundaryCondition`], and [`BlowupForm`] for the blow-up equation.
//!
//! The adaptive solver works one level down, without a matrix. A [`WeightedMesh`] holds the singular factor F, a
//! [`Discrete`] equation seeks u = c + F·w, and a [`Function`] evaluates the result.

mod compat;
mod fe;
mod form;
mod function;
mod indicators;
mod kernels;
mod weighted;

pub use compat::*;
pub use fe::basis::{Basis, MAX_ORDER};
pub use fe::quadrature::gauss;
pub use fe::space::Space;
pub use fe::table::Tabulation;
pub use fe::tearing::Tearing;
pub use form::blowup::BlowupForm;
pub use form::boundary::BoundaryCondition;
pub use form::condensation::Interiors;
pub use form::discrete::Discrete;
pub use form::galerkin::WeakForm;
pub use form::linearisation::Linearisation;
pub use form::numbering::Numbering;
pub use form::operator::{Derivatives, Operator};
pub use form::rim::RimCondition;
pub use form::state::State;
pub use form::system::Form;
pub use form::trust::Policy;
pub use form::walls::Exits;
pub use function::Function;
pub use function::stored::FunctionData;
pub use indicators::flow::Flow;
pub use weighted::WeightedMesh;

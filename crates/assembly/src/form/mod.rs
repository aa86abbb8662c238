//! Weak forms: of any operator, and of the blow-up equation with its two linearisations.

pub(crate) mod blowup;
pub(crate) mod boundary;
pub(crate) mod condensation;
pub(crate) mod discrete;
mod divergence;
pub(crate) mod galerkin;
mod lambda;
pub(crate) mod linearisation;
pub(crate) mod numbering;
pub(crate) mod operator;
mod packing;
pub(crate) mod points;
mod policy;
mod product;
mod residual;
pub(crate) mod rim;
mod sampler;
pub(crate) mod state;
pub(crate) mod system;
pub(crate) mod trust;
mod upwind;
pub(crate) mod walls;
pub(crate) mod weak_form;

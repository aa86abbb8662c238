//! The parts of the finite-element method: spaces, weak forms, matrices and solvers.
//!
//! A [`Space`] is built on a [`Mesh`]. A [`Form`] gives a residual as a `nalgebra` vector and its Jacobian as a
//! `nalgebra_sparse` matrix: [`WeakForm`] for your own [`Operator`], and [`BlowupForm`] for the blow-up equation. Both
//! crates are re-exported here, so that their versions match.
//!
//! ```
//! use blowup_fem::fem::{BoundaryCondition, Mesh, Operator, Space, SparseLu, WeakForm, newton};
//! use blowup_fem::{Domain, Site, Vec3};
//!
//! /// −Δu = 4.
//! struct Torsion;
//!
//! impl Operator for Torsion {
//!     fn flux(&self, _: &Site, _: f64, gradient: &Vec3) -> Vec3 {
//!         *gradient
//!     }
//!
//!     fn source(&self, _: &Site, _: f64, _: &Vec3) -> f64 {
//!         -4.0
//!     }
//! }
//!
//! let space = Space::new(Mesh::plain(&Domain::ellipse([1.0, 1.0])?), 4)?;
//! let form = WeakForm::new(&space, Torsion, BoundaryCondition::value(0.0))?;
//! let u = newton(&form, space.interpolate(|_| 0.0), &SparseLu, 1e-9)?;
//! assert!((space.evaluate(&u, &[0.0, 0.0])?.0 - 1.0).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use blowup_assembly::{BlowupForm, BoundaryCondition, Derivatives, Form, Function, Operator, Space, WeakForm};
pub use blowup_mesh::{Mat3, Mesh};
pub use blowup_post::write_fields;
pub use blowup_solver::{barrier, newton};
#[cfg(feature = "umfpack")]
pub use blowup_sparse::Umfpack;
pub use blowup_sparse::{Factors, Inverse, LinearError, LinearSolver, SparseLu};
pub use nalgebra::{self, DVector};
pub use nalgebra_sparse::{self, CsrMatrix};

//! Sparse linear solvers. Nothing here knows of a differential equation.
//!
//! An assembled matrix goes to any [`LinearSolver`], such as [`SparseLu`], and [`Inverse`] checks each solution. A sum of
//! dense element matrices need not be assembled: a [`Dissection`] orders the elements, and a [`Front`] eliminates them.
//!
//! ```
//! use blowup_sparse::{Inverse, SparseLu};
//! use nalgebra::{dmatrix, dvector};
//! use nalgebra_sparse::CsrMatrix;
//!
//! let inverse = Inverse::new(&SparseLu, CsrMatrix::from(&dmatrix![0.0, 2.0; 4.0, 1.0]))?;
//! assert_eq!(inverse.solve(&dvector![2.0, 9.0])?, dvector![2.0, 1.0]);
//! # Ok::<(), blowup_sparse::LinearError>(())
//! ```

mod dissection;
mod gmres;
mod inverse;
mod lu;
mod multifrontal;
mod solver;
#[cfg(feature = "umfpack")]
mod umfpack;

pub use dissection::Dissection;
pub use gmres::gmres;
pub use inverse::Inverse;
pub use lu::SparseLu;
pub use multifrontal::{Elements, Front, FrontFactors};
pub use solver::{Factors, LinearError, LinearSolver};
#[cfg(feature = "umfpack")]
pub use umfpack::Umfpack;

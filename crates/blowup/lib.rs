//! Finite elements for −Δu + b h(|∇u|) + a u = f in a domain, with u → ∞ at its boundary.
//!
//! ```
//! use blowup_fem::{Domain, Equation, Site, solve};
//!
//! let disc = Domain::ellipse([1.0, 1.0])?;
//! let equation = Equation::new(1.6).a(|p: &Site| p.v().powf(-0.2)).b(|p: &Site| p.v().sqrt()).f(1.0);
//! let solution = solve(disc, equation)?;
//! assert!((solution.value(&[0.0, 0.0])? / 35.51483228 - 1.0).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! All that the `blowup` command does is here too.
//!
//! | To | Use |
//! | --- | --- |
//! | Read a problem file, or a mesh file | [`ProblemFile`], [`mesh::read`] |
//! | Add a term to the equation | [`Equation::plus`] |
//! | Watch a solve, or cancel it | [`solve_watching`], [`Cancel`], [`Iterates`] |
//! | Save a solution, tabulate its control, or simulate it | [`control`] |
//! | Vary a parameter | [`sweep`] |
//! | Test the theory, and write the report | [`theory`] |
//! | Build spaces, matrices and iterations by hand | [`fem`] |

pub mod control;
mod csv;
mod error;
pub mod fem;
mod file;
mod iterates;
pub mod mesh;
mod saved;
mod solve;
pub mod summary;
pub mod sweep;
pub mod theory;

pub use blowup_assembly::RimCondition;
pub use blowup_mesh::{Centred, Domain, InputError, LevelSet, Switch, Vec3};
pub use blowup_model::{
    Balancing, Coefficient, Equation, FaceLaw, Feedback, Hamiltonian, Law, Nonlinearity, Problem, Push, Regime, Site,
    Term, Wall, WallKind, Walls,
};
pub use blowup_post::{Density, Probe, Series, Solution, VtkCells, VtkOptions};
pub use blowup_solver::{
    Backend, Bracket, Cancel, ErrorParts, Iterate, Method, Report, Settings, SolveError, Start, Step, Symmetry,
};
pub use error::Error;
pub use file::{Closures, FileError, ProblemFile, Recipe};
pub use iterates::Iterates;
pub use solve::{solve, solve_from, solve_watching, solve_with};

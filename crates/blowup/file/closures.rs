//! The parts of a problem that are code.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use blowup_mesh::Domain;
use blowup_model::{Coefficient, Hamiltonian, Nonlinearity, Term};

/// Code that the text of a problem refers to by name, as in `f = "@cost"`.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Closures {
    /// The coefficients, by their names without the `@`.
    pub coefficients: BTreeMap<String, Coefficient>,
    /// What `h = "@h"` stands for.
    pub h: Option<Hamiltonian>,
    /// What `g = "@g"` and `hamiltonian = "@hamiltonian"` stand for, by those names.
    pub nonlinearities: BTreeMap<String, Nonlinearity>,
    /// Terms that are added to the equation.
    pub terms: Vec<Arc<dyn Term>>,
    /// A domain that takes the place of the shape under `[domain]`.
    pub domain: Option<Domain>,
    /// The names of the coefficients that are tables from a saved solution,
    pub(crate) tables: BTreeSet<String>,
    /// and whether a term is such a table.
    pub(crate) has_tangent: bool,
}

//! Functions in a form for storage.

use std::sync::Arc;

use blowup_mesh::{Mesh, MeshData};
use blowup_model::Problem;
use serde::{Deserialize, Serialize};

use crate::{Function, MAX_ORDER};

/// A [`Function`] without its problem, for storage.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FunctionData {
    mesh: MeshData,
    order: usize,
    c: f64,
    w: Vec<f64>,
    log_factor: Vec<f64>,
    #[serde(default)]
    parts: Vec<FunctionData>,
}

impl FunctionData {
    /// The function's mesh.
    pub fn mesh(&self) -> &MeshData {
        &self.mesh
    }
}

impl Function {
    /// The function in a form for storage.
    pub fn store(&self) -> FunctionData {
        let (mesh, cells) = self.mesh.store();
        let reorder = |values: &[f64]| {
            let n = values.len() / cells.len();
            cells.iter().flat_map(|cell| &values[cell * n..][..n]).copied().collect()
        };
        let parts = self.parts.iter().map(Self::store).collect();
        FunctionData {
            mesh,
            order: self.order,
            c: self.c,
            w: reorder(&self.w),
            log_factor: reorder(&self.log_factor),
            parts,
        }
    }

    /// The function that was stored, or `None` if the data do not fit the problem's domain.
    pub fn restore(problem: &Problem, data: FunctionData) -> Option<Self> {
        let FunctionData { mesh, order, c, w, log_factor, parts } = data;
        if !parts.is_empty() {
            let problems = problem.separated().filter(|problems| problems.len() == parts.len())?;
            return Self::joined(
                problem,
                problems
                    .iter()
                    .zip(parts)
                    .map(|(problem, part)| Self::restore(problem, part))
                    .collect::<Option<_>>()?,
            );
        }
        let mesh = Arc::new(Mesh::restore(problem.domain(), &mesh)?);
        let count = |order: usize| mesh.cells().len() * (order + 1).pow(mesh.dimension() as u32);
        let fits = (1..=MAX_ORDER).contains(&order) && w.len() == count(order) && log_factor.len() == count(2);
        fits.then(|| Self {
            problem: problem.clone(),
            mesh,
            order,
            c,
            w,
            log_factor,
            is_density: false,
            parts: Vec::new(),
        })
    }
}

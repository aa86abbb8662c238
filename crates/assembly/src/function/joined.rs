//! Functions that are a sum, or a product, of one function along each axis of a box.

use std::sync::Arc;

use blowup_mesh::{Mesh, Vec3};
use blowup_model::Problem;

use crate::Function;

impl Function {
    /// The sum of solutions of a [separated](Problem::separated) problem, or the product of their densities.
    ///
    /// Its mesh has no values of its own: it is the coarsest product, and only locates points.
    pub fn joined(problem: &Problem, parts: Vec<Function>) -> Option<Self> {
        let delta = parts.iter().map(|part| part.mesh.delta()).fold(0.01, f64::min);
        let gaps = vec![0.5, delta.sqrt(), delta];
        let mesh = Mesh::product(problem.domain(), &vec![[gaps.clone(), gaps]; parts.len()])?;
        Some(Self {
            problem: problem.clone(),
            mesh: Arc::new(mesh),
            order: parts.iter().map(|part| part.order).max()?,
            c: parts.iter().map(|part| part.c).sum(),
            w: Vec::new(),
            log_factor: Vec::new(),
            is_density: parts[0].is_density,
            parts,
        })
    }

    /// The functions along each axis that this one is [joined](Function::joined) from, if it is.
    pub fn parts(&self) -> &[Function] {
        &self.parts
    }

    /// The variation and its gradient at a local point of a joined function.
    pub(crate) fn of_parts(&self, x: &Vec3) -> (f64, Vec3) {
        let along = |(axis, part): (usize, &Function)| {
            let found = part.mesh.locate(&(Vec3::x() * x[axis])).map(|place| part.at(&place));
            found.map_or((f64::NAN, Vec3::zeros()), |(value, slope)| (value, Vec3::ith(axis, slope.x)))
        };
        let all = self.parts.iter().enumerate().map(along);
        let join = |(u, p): (f64, Vec3), (v, q): (f64, Vec3)| {
            if self.is_density { (u * v, p * v + q * u) } else { (u + v, p + q) }
        };
        all.reduce(join).unwrap_or_default()
    }
}

//! The quadrature error at a zero of the gradient, where h(|∇u|) is not smooth.
//!
//! The process spends most of its time near the minimum of u, so this error shifts the whole solution. It depends on
//! where the zero falls among the points, and two orders may agree on it by chance, so its typical size is estimated.

use blowup_mesh::grid_index;

use crate::operator::{gradient_term, unfold};
use crate::points::Point;
use crate::tensor::Jet;
use crate::{Discrete, State};

impl Discrete {
    /// For each cell and axis, about how much that error changes the constant c, which in an ergodic problem is λ.
    pub fn cusp_errors(&self, state: &State) -> Vec<[f64; 3]> {
        let (problem, dimension, n) = (self.problem(), self.grid.mesh.dimension(), self.rule.nodes.len());
        let (ergodic, q) = (problem.law().ergodic, problem.law().q);
        // An even power is smooth.
        let sharpness =
            if problem.hamiltonian().is_power() { (0.5 * std::f64::consts::PI * q).sin().abs() } else { 1.0 };
        let cell = |points: &[Point], _, jet: Jet| {
            let mass: f64 = points.iter().map(|point| point.measure * if ergodic { 1.0 } else { point.a }).sum();
            let at = |k: usize| unfold(&points[k], jet[0][k], &jet.gradient(k));
            let k = (0..points.len())
                .map(|k| (k, at(k).1.norm_squared()))
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(0, |least| least.0);
            let (point, (variation, p, _)) = (&points[k], at(k));
            let other_terms = point.f.abs() + if ergodic { state.c } else { point.a * (state.c + variation) }.abs();
            let along = |axis: usize| {
                let stride = n.pow(axis as u32);
                let change = at(if 2 * grid_index(k, n)[axis] < n { k + stride } else { k - stride }).1 - p;
                // A zero is near if the gradient is small, and changes by its own size from one point to the next.
                let near = change.norm() > 0.7 * p.norm() && gradient_term(problem, point, &p).0 < 0.3 * other_terms;
                if near {
                    0.25 * sharpness * point.measure * gradient_term(problem, point, &(change * 0.6)).0
                } else {
                    0.0
                }
            };
            (std::array::from_fn(|axis| if axis < dimension { along(axis) } else { 0.0 }), mass)
        };
        let cells: Vec<([f64; 3], f64)> = self.each_cell(state, cell);
        let mass = cells.iter().map(|cell| cell.1).sum::<f64>() * self.grid.mesh.copies() as f64;
        cells.iter().map(|cell| cell.0.map(|load| load / mass)).collect()
    }
}

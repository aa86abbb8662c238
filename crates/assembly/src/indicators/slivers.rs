//! The quadrature error from a kink of g or H that lies between a side of a cell and its first Gauss points.
//!
//! No Gauss rule sees such a kink, and neither does a comparison of two. It is likelier than it seems, since the minimum of
//! u, where H has its kinks, is often near the centre of the domain, where cells meet.

use blowup_dense::Lanes;
use blowup_mesh::grid_index;

use crate::form::points::Points;
use crate::form::weak_form::Trial;
use crate::kernels::tensor::Jet;
use crate::kernels::vectors::vector;
use crate::{Basis, Discrete};

/// A third difference counts as far as it exceeds this multiple of the next one, which a smooth term keeps it below.
const ABRUPT: f64 = 2.0;

impl Discrete {
    /// For each axis, about how much the rule misses of the nonlinear terms in each cell of a batch. `c` is u's constant.
    pub(super) fn sliver_loads(&self, points: &Points, jet: &Jet, c: f64) -> [Lanes; 3] {
        let (d, n, mut loads) = (self.table.dimension, self.rule.nodes.len(), [Lanes::default(); 3]);
        let trial = |k: usize| Trial::new(&points.at(d, k), jet[0][k], &jet.gradient(d, k));
        let trials: Vec<Trial> = (0..self.rule.count).map(trial).collect();
        let (to_side, width) =
            (Basis::on(self.rule.nodes.clone()).values(0.0), self.rule.nodes[0] / self.rule.weights[0]);
        for (axis, k) in (0..d).flat_map(|axis| (0..self.rule.count).map(move |k| (axis, k))) {
            let (index, stride) = (grid_index(k, n)[axis], n.pow(axis as u32));
            if index != 0 && index != n - 1 {
                continue;
            }
            let inward = |i: usize| &trials[if index == 0 { k + i * stride } else { k - i * stride }];
            // A part of the trial function, so many steps inside the side. One step leads to the first point.
            let at = |steps: f64, part: &dyn Fn(&Trial) -> Lanes| {
                let side = (0..n).fold(Lanes::default(), |sum, i| sum + part(inward(i)) * to_side[i]);
                side + (part(inward(0)) - side) * steps
            };
            let point = points.at(d, k);
            let terms = [0.0, 1.0, 2.0, 3.0, 4.0].map(|steps| {
                let gradient = vector(d, |axis| at(steps, &|trial| trial.grad_u[axis]));
                self.nonlinear_terms(&point, at(steps, &|trial| trial.u) + c, &gradient).0
            });
            let [first, next] =
                [0, 1].map(|i| (terms[i] - terms[i + 3] + (terms[i + 2] - terms[i + 1]) * 3.0).map(f64::abs));
            loads[axis] = loads[axis] + (first - next * ABRUPT).map(|excess| excess.max(0.0)) * point.weight_dx * width;
        }
        loads
    }
}

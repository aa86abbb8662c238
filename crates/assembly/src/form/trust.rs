//! Policy iteration with a trust region for the control at each point.
//!
//! The best control against the cost of a poor policy can be wrong by any factor, and so can that against a ripple in one
//! coarse cell. Shortening the whole step for one such cell stalls all the others. But a move toward the best control is an
//! improvement however short it is, so each point may take a length of its own.

use super::residual::At;
use super::weak_form::Trial;
use crate::kernels::tensor::Table;
use crate::kernels::vectors::{Vector, dot, vector};
use crate::{Basis, Discrete, Exits, Linearisation, State};

/// A control at each quadrature point, given by the gradient against which it would be the best.
pub struct Policy(Vec<Vec<Vector>>);

impl Discrete {
    /// The boundary law's own control.
    pub fn law_policy(&self) -> Policy {
        Policy(self.law_gradients(Exits::Taken))
    }

    /// The residual and the operator of the linear equation for the cost of a policy.
    pub fn residual_under(&self, policy: &Policy, state: &State) -> (Vec<f64>, Linearisation) {
        self.residual_with(state, Exits::Best, &|At { batch, k, point }, u, p| {
            self.tangent(point, (u, &policy.0[batch][k]), (u, p))
        })
    }

    /// Moves a policy toward the best against a state, by at most `reach` times its own speed or that of the noise.
    /// Gives for each cell the greatest move that was called for, in the same unit.
    pub fn improve(&self, policy: &mut Policy, state: &State, reach: f64) -> Vec<f64> {
        let (problem, d) = (self.problem(), self.table.dimension);
        let (q, l, noise) = (problem.law().q, problem.law().l, problem.greatest_noise());
        let quadratics = Table::new(d, Basis::of(2), &self.rule.nodes);
        let length = |v: &Vector| dot(&v[..d], v).map(f64::sqrt);
        let raised = |v: &Vector, power: f64| {
            let factor = length(v).map(|length| length.max(f64::MIN_POSITIVE.sqrt())).powf(power - 1.0);
            vector(d, |axis| v[axis] * factor)
        };
        let batches = self.each_batch(&state.w, |batch, jet| {
            let distances = quadratics.values(&self.weighted.scales_in(batch, |scales| &scales.distance));
            let points = self.points[batch].open();
            let at = |k: usize| {
                let point = points.at(d, k);
                let best = Trial::new(&point, jet[0][k], &jet.gradient(d, k)).grad_u;
                let [from, to] = [&policy.0[batch][k], &best].map(|p| raised(p, q - 1.0));
                let (change, weight) =
                    (vector(d, |axis| to[axis] - from[axis]), (point.b / point.clock * (q * l)).map(f64::abs));
                let size = weight * length(&change) / (weight * length(&from) + (-distances[k]).exp() * noise);
                let share = size.map(|size| (reach / size).min(1.0));
                (raised(&vector(d, |axis| from[axis] + change[axis] * share), (q - 1.0).recip()), size)
            };
            (0..self.rule.count).map(at).unzip::<_, _, Vec<_>, Vec<_>>()
        });
        let called_for = |cell: usize| {
            let (batch, lane) = self.weighted.seat(cell);
            batches[batch].1.iter().map(|size| size.0[lane]).fold(0.0, f64::max)
        };
        let called_for = (0..self.weighted.mesh.cells().len()).map(called_for).collect();
        policy.0 = batches.into_iter().map(|batch| batch.0).collect();
        called_for
    }
}

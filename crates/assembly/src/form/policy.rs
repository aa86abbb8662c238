//! The linear equations for the cost of a control that is not the best: starts for the iterations, and barriers.

use blowup_dense::{LANES, Lanes};
use blowup_model::internal::law_gradient;
use blowup_model::{Balancing, FaceLaw};

use super::linearisation::Frozen;
use super::packing::Kept;
use super::points::Point;
use super::residual::At;
use super::weak_form::Trial;
use crate::kernels::tensor::Table;
use crate::kernels::vectors::{Vector, dot, vector};
use crate::{Basis, Discrete, Exits, Linearisation, State};

impl Discrete {
    /// The residual and the operator of a step of policy iteration whose control is at most `margin` times what the
    /// sizes of the coefficients can call for.
    ///
    /// The cost of a poor policy has far steeper slopes than u. The control against those would make layers to match.
    pub fn bounded_residual(&self, state: &State, margin: f64) -> (Vec<f64>, Linearisation) {
        let (problem, d, law) = (self.problem(), self.table.dimension, self.problem().law());
        let resting = |point: &Point| if law.ergodic { point.clock } else { point.a } * problem.balance().resting;
        let in_batch = |kept: &Kept| {
            let points = kept.open();
            let all = (0..self.rule.count).map(|k| points.at(d, k));
            all.flat_map(|point| ((point.f - resting(&point)) / point.clock).0).fold(0.0, f64::max)
        };
        let excess = self.points.iter().map(in_batch).fold(0.0, f64::max);
        let (noise, quadratics) = (problem.greatest_noise(), Table::new(d, Basis::of(2), &self.rule.nodes));
        let distances = |batch: usize| quadratics.values(&self.weighted.scales_in(batch, |scales| &scales.distance));
        let distances: Vec<Vec<Lanes>> = (0..self.points.len()).map(distances).collect();
        // Those sizes say nothing of a law with other terms, or with another power.
        let is_plain = |face: &FaceLaw| face.terms == Balancing::USUAL && face.q.is_none_or(|q| q == law.q);
        let guesses = (!law.faces.iter().all(is_plain)).then(|| self.law_gradients(Exits::Avoided));
        let at_wall = (law.steepest().gamma + 1.0) * noise;
        self.residual_with(state, Exits::Best, &|At { batch, k, point }, u, p| {
            // Each of these is a speed b h(s)/s that the control may have to match.
            let weight = (point.b / point.clock * law.l).map(f64::abs);
            let of_cost = weight.powf(law.q.recip()) * excess.powf(1.0 - law.q.recip());
            let of_drift = dot(point.transport, point.transport).map(f64::sqrt) / point.clock;
            // A dear exit is held off as a constraint is, and on a line it is not known which are dear.
            let nearness = match problem.walls().filter(|_| d == 1) {
                Some(_) => Lanes::from_fn(|lane| problem.domain().d(&point.position(lane)).recip()),
                None => (-distances[batch][k]).exp(),
            };
            let speed = (of_cost + of_drift + nearness * at_wall) * margin;
            let of_law = guesses
                .as_ref()
                .map_or_else(Lanes::default, |all| dot(&all[batch][k][..d], &all[batch][k]).map(f64::sqrt));
            let most = (speed / weight).powf((law.q - 1.0).recip()) + of_law * margin;
            let share = (most / dot(&p[..d], p).map(f64::sqrt)).map(|share| share.min(1.0));
            self.tangent(point, (u, &p.map(|p| p * share)), (u, p))
        })
    }

    /// The residual, and the Jacobian with g's chord from 0 to |u| wherever that is steeper than its tangent.
    pub fn chord_residual(&self, state: &State) -> (Vec<f64>, Linearisation) {
        /// Where u is exactly 0 the slope may be infinite, and this holds it there.
        const HOLDING: f64 = 1e20;
        self.residual_with(state, Exits::Best, &|At { point, .. }, u, p| {
            let [(value, frozen), (above, _), (at_zero, _)] =
                [u, u.map(f64::abs), Lanes::default()].map(|u| self.nonlinear_terms(point, u, p));
            let chord = (above - at_zero) / u.map(f64::abs);
            let steeper = |lane: usize| {
                let rate = frozen.lambda.0[lane].max(chord.0[lane]);
                if rate.is_finite() { rate } else { HOLDING }
            };
            (value, Frozen { lambda: Lanes::from_fn(steeper), ..frozen })
        })
    }

    /// The residual and the operator of the linear equation for the cost of the boundary law's own control.
    ///
    /// No control costs less than the best, so its solution is a supersolution, and it has the right growth.
    pub fn policy_residual(&self, state: &State) -> (Vec<f64>, Linearisation) {
        self.policy_residual_with(state, Exits::Taken)
    }

    /// The same for a policy that does this at the exits.
    pub fn policy_residual_with(&self, state: &State, exits: Exits) -> (Vec<f64>, Linearisation) {
        let (guesses, levels) = (self.law_gradients(exits), self.problem().is_general().then(|| self.levels()));
        self.residual_with(state, exits, &|At { batch, k, point }, u, grad_u| {
            let level = levels.as_ref().map_or(point.factor, |levels| levels[batch][k]);
            self.tangent(point, (level, &guesses[batch][k]), (u, grad_u))
        })
    }

    /// A guess at u at each point, which is F where the equation suggests none.
    fn levels(&self) -> Vec<Vec<Lanes>> {
        let (problem, d) = (self.problem(), self.table.dimension);
        let in_batch = |batch: usize| {
            let faces = self.faces(batch);
            let points = self.points[batch].open();
            let at = |point: Point| {
                Lanes::from_fn(|lane| problem.guess(&point.position(lane), faces[lane]).unwrap_or(point.factor.0[lane]))
            };
            (0..self.rule.count).map(|k| at(points.at(d, k))).collect()
        };
        problem.map_in_bulk(self.weighted.is_large(), self.points.len(), LANES * self.rule.count, in_batch)
    }

    /// The gradient that the boundary law suggests at each point. There u has about the size F.
    pub(super) fn law_gradients(&self, exits: Exits) -> Vec<Vec<Vector>> {
        let (problem, d) = (self.problem(), self.table.dimension);
        let in_batch = |batch: usize| {
            let (faces, last) = (self.faces(batch), self.weighted.batch(batch).len() - 1);
            let points = self.points[batch].open();
            let at = |k: usize| {
                let (point, mut guesses) = (points.at(d, k), [Default::default(); LANES]);
                for (lane, guess) in guesses[..=last].iter_mut().enumerate() {
                    let b = point.b.0[lane] / point.clock.0[lane];
                    *guess = law_gradient(
                        problem,
                        self.weighted.mesh.reaches(),
                        &point.position(lane),
                        b,
                        faces[lane],
                        exits == Exits::Avoided,
                    );
                }
                vector(d, |axis| Lanes::from_fn(|lane| guesses[lane.min(last)][axis]))
            };
            (0..self.rule.count).map(at).collect()
        };
        problem.map_in_bulk(self.weighted.is_large(), self.points.len(), LANES * self.rule.count, in_batch)
    }

    /// The least M for which θ·u − M has a residual ≤ 0 at every quadrature point, or for θ > 1 the greatest for which
    /// it is ≥ 0. u must solve the equation of [`Discrete::policy_residual`], which gives its second derivatives.
    /// The problem must have no added terms and no open walls.
    pub fn barrier_shift(&self, policy_cost: &State, theta: f64) -> f64 {
        let (side, d, guesses) = ((1.0 - theta).signum(), self.table.dimension, self.law_gradients(Exits::Taken));
        let batches = self.each_batch(&policy_cost.w, |batch, jet| {
            let points = self.points[batch].open();
            let needed = |k: usize| {
                let point = points.at(d, k);
                let Trial { u, grad_u, .. } = Trial::new(&point, jet[0][k], &jet.gradient(d, k));
                let best = self.nonlinear_terms(&point, u, &grad_u.map(|p| p * theta)).0;
                let given = self.tangent(&point, (point.factor, &guesses[batch][k]), (u, &grad_u)).0;
                (best - given * theta - point.f * (1.0 - theta)) * side / point.a
            };
            (0..self.rule.count).flat_map(|k| needed(k).0).fold(f64::NEG_INFINITY, f64::max)
        });
        side * batches.into_iter().fold(f64::NEG_INFINITY, f64::max)
    }
}

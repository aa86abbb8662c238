//! The Λ-linearisation of the monotone iteration (Sattinger, 1972; Covei, arXiv 2603.07617): −tr(A D²·) − μ·∇ + Λ, where Λ
//! outweighs the control that this leaves out.
//!
//! That takes Λ ≈ k²/d² at the wall. Where u is bounded, such a Λ lets the value on the wall move by only about
//! δ^|γ| a step, and a faster interior tears the iterate. So there Λ is capped, and the operator keeps a control
//! that the cap cannot outweigh. It keeps it with a margin: too strong a control preserves the order, too weak a one not.

use blowup_dense::{LANES, Lanes};
use blowup_mesh::{Centred, Vec3};
use blowup_model::internal::noise_along;
use blowup_model::{FaceLaw, Problem};

use super::linearisation::Frozen;
use super::points::Point;
use crate::kernels::vectors::{lane_of, vector};
use crate::{Discrete, Linearisation};

/// Λ is capped at what the law asks this share of the inradius from the wall.
const WALL_LAYER: f64 = 0.1;
/// The true control may fall to this share of the one in the operator, which is also how fast the slope then contracts.
const LEAST_SHARE: f64 = 0.3;

/// The Λ that outweighs a control. The background drift steepens the steps, and so adds to it.
fn outweighing(problem: &Problem, x: &Vec3, control: &Vec3) -> f64 {
    let local = problem.local(x);
    control.norm() * (control.norm() + local.mu.norm()) / noise_along(problem.domain(), &local.diffusion, control)
}

/// The part of Λ beside a, and whether the operator must keep the control.
fn lambda_beside_a(problem: &Problem, x: &Vec3, face: &FaceLaw, control: &Vec3) -> (f64, bool) {
    let (domain, gamma) = (problem.domain(), face.gamma);
    let k = if face.repels() { face.q.unwrap_or(problem.law().q) * (gamma + 1.0) } else { 0.0 };
    let wall = problem.felt_wall(x, false);
    let strength = k * k * noise_along(domain, &problem.diffusion(x), &wall.pull);
    let of_law = strength * (0.5 * wall.pull.norm_squared() + 0.5 / (wall.depth * wall.depth));
    let cap = if gamma < 0.0 { strength / (WALL_LAYER * domain.inradius()).powi(2) } else { f64::INFINITY };
    let needed = outweighing(problem, x, control);
    (of_law.max(needed).min(cap), needed > cap)
}

impl Discrete {
    /// The monotone iteration's operator, with Λ above `margin` times the square of the controls in `jacobian` that it
    /// leaves out, and above `margin` times what added terms give to ∂/∂u.
    pub fn lambda_linearisation(&self, jacobian: &Linearisation, margin: f64) -> Linearisation {
        let batch = |batch: usize| {
            let (faces, dimension) = (self.faces(batch), self.table.dimension);
            let points = self.points[batch].open();
            let at = |(k, newton): (usize, &Frozen)| {
                let point = points.at(dimension, k);
                let found: [(f64, bool); LANES] = std::array::from_fn(|lane| {
                    let control = lane_of(&newton.control, lane) * (margin.sqrt() / point.clock.0[lane]);
                    lambda_beside_a(self.problem(), &point.position(lane), faces[lane], &control)
                });
                let kept = Lanes::from_fn(|lane| f64::from(found[lane].1) * margin.sqrt());
                let of_terms = (newton.lambda - point.a).map(|rate| rate.max(0.0)) * margin;
                Frozen {
                    control: vector(dimension, |axis| newton.control[axis] * kept),
                    lambda: point.a + Lanes::from_fn(|lane| found[lane].0) * point.clock + of_terms,
                }
            };
            jacobian.0[batch].iter().enumerate().map(at).collect()
        };
        Linearisation(
            self.problem().map_in_bulk(false, jacobian.0.len(), LANES * self.rule.count, batch),
            jacobian.1.iter().map(|rate| rate * margin.sqrt()).collect(),
        )
    }

    /// Whether an operator from [`Discrete::lambda_linearisation`] still outweighs a later `jacobian`.
    pub fn outweighs(&self, operator: &Linearisation, jacobian: &Linearisation) -> bool {
        let holds = |point: Point, batch: usize, k: usize, lane: usize| {
            let (x, clock, [old, new]) =
                (point.position(lane), point.clock.0[lane], [operator, jacobian].map(|all| &all.0[batch][k]));
            let [kept, now] = [old, new].map(|at| lane_of(&at.control, lane) / clock);
            let spare = (old.lambda.0[lane] - new.lambda.0[lane]) / clock;
            if kept == Vec3::zeros() {
                return outweighing(self.problem(), &x, &now) <= spare;
            }
            spare >= 0.0 && (now - kept * (0.5 + 0.5 * LEAST_SHARE)).norm() <= (0.5 - 0.5 * LEAST_SHARE) * kept.norm()
        };
        let covers = |(old, new): (&f64, &f64)| (LEAST_SHARE * old..=*old).contains(new);
        operator.1.iter().zip(&jacobian.1).all(covers)
            && (0..self.points.len()).all(|batch| {
                let points = self.points[batch].open();
                let at = |k: usize| points.at(self.table.dimension, k);
                let all = (0..self.rule.count).flat_map(|k| (0..LANES).map(move |lane| (k, lane)));
                let positions = all.clone().map(|(k, lane)| Centred(at(k).position(lane)));
                self.problem().foreseen(positions, || all.clone().all(|(k, lane)| holds(at(k), batch, k, lane)))
            })
    }
}

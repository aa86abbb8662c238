//! The operator of the monotone iteration: −tr(A D²·) − μ·∇ + Λ, whose shift Λ outweighs the control that it leaves out.
//!
//! That takes Λ ≈ k²/d² at the wall. Where u is bounded, such a shift lets the value on the wall move by only about
//! δ^|γ| a step, and a faster interior tears the iterate. So there Λ is capped, and the operator keeps a control
//! that the cap cannot outweigh. It keeps it with a margin: too strong a control preserves the order, too weak a one not.

use blowup_dense::{LANES, Lanes};
use blowup_mesh::Vec3;

use crate::operator::{Linear, noise_along};
use crate::vectors::{lane_of, vector};
use crate::{Discrete, Linearisation, Problem};

/// Λ is capped at what the law asks this share of the inradius from the wall.
const WALL_LAYER: f64 = 0.1;
/// The true control may fall to this share of the one in the operator, which is also how fast the slope then contracts.
const LEAST_SHARE: f64 = 0.3;

/// The rate that outweighs a control. The background drift steepens the steps, and so adds to it.
fn outweighing(problem: &Problem, x: &Vec3, control: &Vec3) -> f64 {
    let local = problem.local(x);
    control.norm() * (control.norm() + local.mu.norm()) / noise_along(problem.domain(), &local.diffusion, control)
}

/// The part of Λ beside a, and whether the operator must keep the control.
fn shift(problem: &Problem, x: &Vec3, gamma: f64, control: &Vec3) -> (f64, bool) {
    let (domain, k) = (problem.domain(), problem.law().q * (gamma + 1.0));
    let wall = domain.wall(x);
    let strength = k * k * noise_along(domain, &problem.diffusion(x), &wall.pull);
    let of_law = strength * (0.5 * wall.pull.norm_squared() + 0.5 / (wall.depth * wall.depth));
    let cap = if gamma < 0.0 { strength / (WALL_LAYER * domain.inradius()).powi(2) } else { f64::INFINITY };
    let needed = outweighing(problem, x, control);
    (of_law.max(needed).min(cap), needed > cap)
}

impl Discrete {
    /// The monotone iteration's operator, with Λ above `margin` times the square of the controls in `jacobian` that it
    /// leaves out.
    pub fn shifted(&self, jacobian: &Linearisation, margin: f64) -> Linearisation {
        let batch = |(batch, linears): (usize, &Vec<Linear>)| {
            let (gammas, dimension) = (self.gammas(batch), self.table.dimension);
            let shifted = |(k, linear): (usize, &Linear)| {
                let point = self.points[batch].at(dimension, k);
                let shifts: [(f64, bool); LANES] = std::array::from_fn(|lane| {
                    let control = lane_of(&linear.control, lane) * (margin.sqrt() / point.clock.0[lane]);
                    shift(self.problem(), &point.position(lane), gammas.0[lane], &control)
                });
                let (rate, kept) = (
                    Lanes::from_fn(|lane| shifts[lane].0),
                    Lanes::from_fn(|lane| f64::from(shifts[lane].1) * margin.sqrt()),
                );
                Linear {
                    control: vector(dimension, |axis| linear.control[axis] * kept),
                    rate: point.a + rate * point.clock,
                }
            };
            linears.iter().enumerate().map(shifted).collect()
        };
        Linearisation(jacobian.0.iter().enumerate().map(batch).collect())
    }

    /// Whether an operator from [`Discrete::shifted`] still outweighs the controls of a later `jacobian`.
    pub fn outweighs(&self, shifted: &Linearisation, jacobian: &Linearisation) -> bool {
        let holds = |batch: usize, k: usize, lane: usize| {
            let (point, old) = (self.points[batch].at(self.table.dimension, k), &shifted.0[batch][k]);
            let (x, clock) = (point.position(lane), point.clock.0[lane]);
            let [kept, now] = [old, &jacobian.0[batch][k]].map(|linear| lane_of(&linear.control, lane) / clock);
            let shift = (old.rate.0[lane] - point.a.0[lane]) / clock;
            if kept == Vec3::zeros() {
                return outweighing(self.problem(), &x, &now) <= shift;
            }
            (now - kept * (0.5 + 0.5 * LEAST_SHARE)).norm() <= (0.5 - 0.5 * LEAST_SHARE) * kept.norm()
        };
        (0..self.points.len()).all(|batch| (0..self.rule.count).all(|k| (0..LANES).all(|lane| holds(batch, k, lane))))
    }
}

impl Linearisation {
    /// This operator with a multiple of its rate.
    #[must_use]
    pub fn with_rate_times(mut self, factor: f64) -> Self {
        self.0.iter_mut().flatten().for_each(|linear| linear.rate = linear.rate * factor);
        self
    }

    /// This operator, with the control of `floor` wherever that is the stronger.
    #[must_use]
    pub fn at_least(mut self, floor: &Self) -> Self {
        for (mine, floor) in self.0.iter_mut().flatten().zip(floor.0.iter().flatten()) {
            for lane in 0..LANES {
                if lane_of(&floor.control, lane).norm_squared() > lane_of(&mine.control, lane).norm_squared() {
                    mine.control.iter_mut().zip(&floor.control).for_each(|(mine, floor)| mine.0[lane] = floor.0[lane]);
                }
            }
        }
        self
    }
}

//! The quadrature error at a critical point of u, where h(|∇u|) is not smooth.
//!
//! The process spends most of its time near the minimum of u, so this error shifts the whole solution. It depends on
//! where the zero falls among the points, and two orders may agree on it by chance, so its typical size is estimated.

use blowup_dense::Lanes;
use blowup_mesh::{Vec3, grid_index};
use blowup_model::WallKind;

use crate::form::points::Points;
use crate::form::weak_form::Trial;
use crate::kernels::tensor::Jet;
use crate::kernels::vectors::{dot, in_dimension, lane_of, times};
use crate::{Discrete, State};

/// A gradient that changes along an axis by less than this share of the most stays zero along it, as on a ring.
const STEADY: f64 = 0.1;
/// The gradient is small where its term is below this share of the others.
const SMALL_TERM: f64 = 0.3;
/// A zero is within reach if the gradient changes by this share of its size from one point to the next.
const NEAR: f64 = 0.7;
/// The rule then errs by this share of one point's term, taken at this share of that change. Both are typical values over
/// the places that a zero may have among the points.
const TYPICAL_ERROR: f64 = 0.25;
const TYPICAL_OFFSET: f64 = 0.6;

impl Discrete {
    /// For each cell and axis, about how much that error changes the constant c, which in an ergodic problem is λ.
    pub fn critical_point_errors(&self, state: &State) -> Vec<[f64; 3]> {
        let batches = self.each_batch(&state.w, |batch, jet| {
            let points = self.points[batch].open();
            let (masses, flattest) = self.flattest_points(&points, &jet, state);
            let slivers =
                self.problem().has_rough_nonlinearity().then(|| self.sliver_loads(&points, &jet, self.offset(state)));
            let cell = |lane: usize| {
                let loads = self.critical_point_loads(state, &points, &jet, lane, flattest.0[lane] as usize);
                (loads, masses.0[lane], slivers.unwrap_or_default().map(|sliver| sliver.0[lane]))
            };
            (0..self.weighted.batch(batch).len()).map(cell).collect::<Vec<_>>()
        });
        let mass = batches.iter().flatten().map(|cell| cell.1).sum::<f64>() * self.weighted.mesh.copies() as f64;
        let (is_gathered, concentration) = (self.problem().balance().has_layers(), self.concentration(state));
        let errors = |cell: usize| {
            let (batch, lane) = self.weighted.seat(cell);
            let (loads, own, slivers) = batches[batch][lane];
            // With little noise the process may spend all its time in this one cell, if the gradient vanishes there.
            let spread = own.max(mass / concentration);
            let share = if is_gathered && own > 0.0 && loads != [0.0; 3] { own } else { spread };
            std::array::from_fn(|axis| (loads[axis] + slivers[axis]) / share)
        };
        (0..self.weighted.mesh.cells().len()).map(errors).collect()
    }

    /// About how many times as high the density of the process is at its peak as the test weight suggests.
    ///
    /// That weight W follows the paper's law, and is the density under the control A ∇ln W. A singular f makes the control
    /// stronger by some factor, which raises W to that power.
    fn concentration(&self, state: &State) -> f64 {
        if self.problem().has_usual_law() {
            return 1.0;
        }
        let (d, c) = (self.table.dimension, self.offset(state));
        let batches = self.each_batch(&state.w, |batch, jet| {
            let mut sums: [Lanes; 2] = Default::default();
            let points = self.points[batch].open();
            for k in 0..self.rule.count {
                let point = points.at(d, k);
                let Trial { u, grad_u, .. } = Trial::new(&point, jet[0][k], &jet.gradient(d, k));
                let (control, slope) = (self.nonlinear_terms(&point, u + c, &grad_u).1.control, point.grad_ln_weight);
                sums[0] = sums[0] + dot(&control[..d], &times(point.to_space, slope)) * point.weight_dx;
                sums[1] = sums[1] + dot(slope, &times(&point.diffusion_dx(), slope));
            }
            sums.map(|sum| sum.0[..self.weighted.batch(batch).len()].iter().sum::<f64>())
        });
        let [actual, implied] = [0, 1].map(|k| batches.iter().map(|sums| sums[k]).sum::<f64>());
        if actual > implied && implied > 0.0 { (actual / implied).powf(0.5 * d as f64) } else { 1.0 }
    }

    /// Each cell's part in the equation for c, and the number of the point where its gradient is least.
    fn flattest_points(&self, points: &Points, jet: &Jet, state: &State) -> (Lanes, Lanes) {
        /// Exits end the process at about this share of the rate at which noise carries it across the domain.
        const LEAVING: f64 = 0.3;
        let (problem, ergodic) = (self.problem(), self.problem().law().ergodic);
        let (is_gathered, c) = (problem.balance().has_layers(), self.offset(state));
        let leaving = if problem.has_wall(WallKind::Exit) { LEAVING * problem.balance().slowest_rate() } else { 0.0 };
        let (mut mass, mut least, mut flattest) = (Lanes::default(), Lanes::splat(f64::INFINITY), Lanes::default());
        in_dimension(
            self.table.dimension,
            #[inline(always)]
            |d| {
                for k in 0..self.rule.count {
                    let point = points.at(d, k);
                    let Trial { u, grad_u: p, .. } = Trial::new(&point, jet[0][k], &jet.gradient(d, k));
                    let has_terms = self.problem().is_general();
                    let discount =
                        if has_terms { point.a + self.nonlinear_terms(&point, u + c, &p).1.lambda } else { point.a };
                    // Where f outweighs a u or λ, the point is no minimum, and the cost that accrues there must be paid elsewhere.
                    let accrual = (point.f / if ergodic { Lanes::splat(state.c) } else { u + c })
                        .map(|rate| if is_gathered && rate.is_finite() { rate } else { 0.0 });
                    let rate = if ergodic { point.clock } else { discount + point.clock * leaving };
                    let square = dot(&p[..d], &p);
                    mass = mass + point.weight_dx * Lanes::from_fn(|lane| rate.0[lane].max(accrual.0[lane]));
                    flattest =
                        Lanes::from_fn(|lane| if square.0[lane] < least.0[lane] { k as f64 } else { flattest.0[lane] });
                    least = Lanes::from_fn(|lane| least.0[lane].min(square.0[lane]));
                }
            },
        );
        (mass, flattest)
    }

    /// The error along each axis of the integral over a cell whose gradient is least at the point `k`.
    fn critical_point_loads(&self, state: &State, points: &Points, jet: &Jet, lane: usize, k: usize) -> [f64; 3] {
        let (problem, d, n) = (self.problem(), self.table.dimension, self.rule.nodes.len());
        let at = |k: usize| {
            let Trial { u: variation, grad_u: p, .. } = Trial::new(&points.at(d, k), jet[0][k], &jet.gradient(d, k));
            (variation.0[lane], lane_of(&p, lane))
        };
        let (point, (variation, p)) = (points.at(d, k), at(k));
        let discounted =
            if problem.law().ergodic { state.c * point.clock.0[lane] } else { point.a.0[lane] * (state.c + variation) };
        let other_terms = point.f.0[lane].abs() + discounted.abs();
        let term = |p: Vec3| point.b.0[lane].abs() * problem.hamiltonian().eval(p.norm()).0;
        // A zero is near if the gradient is small, and changes by its own size from one point to the next.
        if term(p) >= SMALL_TERM * other_terms {
            return [0.0; 3];
        }
        // An even power is smooth.
        let turns = 0.5 * std::f64::consts::PI * problem.law().q;
        let sharpness = if problem.hamiltonian().is_power() { turns.sin().abs() } else { 1.0 };
        let changes: [Vec3; 3] = std::array::from_fn(|axis| {
            let stride = n.pow(axis as u32);
            let beside = if 2 * grid_index(k, n)[axis] < n { k + stride } else { k - stride };
            if axis < d { at(beside).1 - p } else { Vec3::zeros() }
        });
        // All points on a line of zeros err alike.
        let most = changes.iter().map(Vec3::norm).fold(0.0, f64::max);
        let alike = n.pow(changes[..d].iter().filter(|change| change.norm() < STEADY * most).count() as u32) as f64;
        changes.map(|change| {
            let near = change.norm() > NEAR * p.norm();
            if near {
                TYPICAL_ERROR * sharpness * alike * point.weight_dx.0[lane] * term(change * TYPICAL_OFFSET)
            } else {
                0.0
            }
        })
    }
}

//! The weak form, summed over the cells without forming a matrix.

use blowup_dense::{LANES, Lanes, threads};

use crate::operator::{self, Linear};
use crate::points::{Point, Points};
use crate::tensor::{Jet, Table};
use crate::upwind::Upwinding;
use crate::vectors::{Vector, dot, in_dimension, vector};
use crate::{Basis, Discrete, Linearisation, State};

impl Discrete {
    /// Runs `job` on each batch, with w and its derivatives at the points.
    pub(crate) fn each_batch<T: Send>(&self, w: &[f64], job: impl Fn(usize, Jet) -> T + Sync + Send) -> Vec<T> {
        threads::map(self.grid.is_large(), self.points.len(), |batch| {
            job(batch, self.table.expand(self.space.gather_lanes(self.grid.batch(batch), w)))
        })
    }

    /// The γ of the face over each cell of a batch.
    pub(crate) fn gammas(&self, batch: usize) -> Lanes {
        let (law, mesh, cells) = (self.problem().law(), &self.grid.mesh, self.grid.batch(batch));
        let facet = |lane: usize| mesh.facet_of(cells[lane.min(cells.len() - 1)]);
        Lanes::from_fn(|lane| {
            facet(lane).map_or_else(|| law.steepest(), |facet| &law.faces[mesh.domain().face_of(facet)]).gamma
        })
    }

    /// The weak form of w without the rim. From the batch, the point's number, the point, F·w and its gradient, `terms`
    /// gives the sum of the terms after (div A − μ)·∇u, and the linearisation.
    #[inline(always)]
    fn assemble(
        &self,
        w: &[f64],
        terms: impl Fn(usize, usize, &Point, Lanes, &Vector) -> (Lanes, Linear) + Sync,
    ) -> (Vec<f64>, Linearisation) {
        let batches = self.each_batch(w, |batch, mut jet| {
            let (mut linears, slopes) =
                (Vec::with_capacity(self.rule.count), self.problem().is_upwinded().then(|| jet.clone()));
            in_dimension(
                self.table.dimension,
                #[inline(always)]
                |d| {
                    for k in 0..self.rule.count {
                        let point = self.points[batch].at(d, k);
                        let (u, p, in_cell) = operator::unfold(&point, jet[0][k], &jet.gradient(d, k));
                        let (rest, linear) = terms(batch, k, &point, u, &p);
                        let (value, flux) = operator::weak_form(&point, &in_cell, dot(point.transport, &p) + rest);
                        jet[0][k] = value;
                        for axis in 0..d {
                            jet[axis + 1][k] = flux[axis];
                        }
                        linears.push(linear);
                    }
                },
            );
            if let Some(slopes) = slopes {
                Upwinding::new(&self.rule, &self.table, &self.points[batch], &linears)
                    .add_flux(&self.rule, &slopes, &mut jet);
            }
            (self.table.test(jet), linears)
        });
        let sums = self.scatter_batches(batches.iter().map(|batch| &batch.0));
        (sums, Linearisation(batches.into_iter().map(|batch| batch.1).collect()))
    }

    fn scatter_batches<'a>(&self, batches: impl IntoIterator<Item = &'a Vec<Lanes>>) -> Vec<f64> {
        let mut sums = vec![0.0; self.unknowns()];
        for (batch, nodal) in batches.into_iter().enumerate() {
            for (lane, &cell) in self.grid.batch(batch).iter().enumerate() {
                self.space.scatter(cell, &mut sums, |node| nodal[node].0[lane % LANES]);
            }
        }
        sums
    }

    /// The residual, with the gradient term and its control given by `term` from the batch, the point's number, the
    /// point and ∇u.
    #[inline(always)]
    fn residual_with(
        &self,
        state: &State,
        term: impl Fn(usize, usize, &Point, &Vector) -> (Lanes, Vector) + Sync,
    ) -> (Vec<f64>, Linearisation) {
        let offset = self.offset(state);
        let long_run_cost = state.c - offset;
        let (mut residual, jacobian) = self.assemble(
            &state.w,
            #[inline(always)]
            |batch, k, point, u, p| {
                let (cost, control) = term(batch, k, point, p);
                (
                    cost + point.a * (u + offset) + point.clock * long_run_cost - point.f,
                    Linear { control, rate: point.a },
                )
            },
        );
        self.rim.close(&state.w, &mut residual);
        (residual, jacobian)
    }

    /// The residual of a state, and the Jacobian there.
    pub fn residual(&self, state: &State) -> (Vec<f64>, Linearisation) {
        self.residual_with(
            state,
            #[inline(always)]
            |_, _, point, p| operator::gradient_term(self.problem(), point, p),
        )
    }

    /// The residual and the operator of a step of policy iteration whose control is at most `margin` times what the
    /// sizes of the coefficients can call for.
    ///
    /// The cost of a poor policy has far steeper slopes than u. The control against those would make layers to match.
    pub fn bounded_residual(&self, state: &State, margin: f64) -> (Vec<f64>, Linearisation) {
        let (problem, d, law) = (self.problem(), self.table.dimension, self.problem().law());
        let resting = |point: &Point| if law.ergodic { point.clock } else { point.a } * problem.balance().resting;
        let points = self.points.iter().flat_map(|points| (0..self.rule.count).map(|k| points.at(d, k)));
        let excess = points.flat_map(|point| ((point.f - resting(&point)) / point.clock).0).fold(0.0, f64::max);
        let (noise, quadratics) = (problem.greatest_noise(), Table::new(d, Basis::of(2), &self.rule.nodes));
        let distances = |batch: usize| quadratics.values(&self.grid.scales_in(batch, |scales| &scales.distance));
        let distances: Vec<Vec<Lanes>> = (0..self.points.len()).map(distances).collect();
        let at_wall = (law.steepest().gamma + 1.0) * noise;
        self.residual_with(state, |batch, k, point, p| {
            // Each of these is a speed b h(s)/s that the control may have to match.
            let weight = (point.b / point.clock * law.l).map(f64::abs);
            let of_cost = weight.powf(law.q.recip()) * excess.powf(1.0 - law.q.recip());
            let of_drift = dot(point.transport, point.transport).map(f64::sqrt) / point.clock;
            let speed = (of_cost + of_drift + (-distances[batch][k]).exp() * at_wall) * margin;
            let share = ((speed / weight).powf((law.q - 1.0).recip()) / dot(&p[..d], p).map(f64::sqrt))
                .map(|share| share.min(1.0));
            let bounded = p.map(|p| p * share);
            let (cost, control) = operator::gradient_term(problem, point, &bounded);
            (cost - dot(&control[..d], &vector(d, |axis| p[axis] - bounded[axis])), control)
        })
    }

    /// The product of a linear operator's matrix with the values of w.
    pub fn apply(&self, operator: &Linearisation, w: &[f64]) -> Vec<f64> {
        let (mut product, _) = self.assemble(
            w,
            #[inline(always)]
            |batch, k, point, u, p| {
                let linear = operator.0[batch][k];
                (linear.rate * u - dot(&p[..point.x.len()], &linear.control), linear)
            },
        );
        self.rim.fixed().for_each(|unknown| product[unknown] = w[unknown]);
        product
    }

    /// The product of its transpose with a vector, under the flux condition on the rim.
    pub fn apply_transposed(&self, operator: &Linearisation, z: &[f64]) -> Vec<f64> {
        let d = self.table.dimension;
        let batches = self.each_batch(z, |batch, tests| {
            let (points, linears, mut trials) = (&self.points[batch], &operator.0[batch], tests.clone());
            for (k, linear) in linears.iter().enumerate() {
                (0..=d).for_each(|j| trials[j][k] = Lanes::default());
                operator::bilinear_form(&points.at(d, k), linear, |i, j, value| {
                    trials[j][k] = trials[j][k] + value * tests[i][k]
                });
            }
            if self.problem().is_upwinded() {
                Upwinding::new(&self.rule, &self.table, points, linears).add_flux(&self.rule, &tests, &mut trials);
            }
            self.table.test(trials)
        });
        self.scatter_batches(&batches)
    }

    /// A linear operator with a further discount.
    pub fn discounted(&self, operator: &Linearisation, rate: f64) -> Linearisation {
        let batch = |(points, linears): (&Points, &Vec<Linear>)| {
            let raise = |(k, linear): (usize, &Linear)| Linear {
                rate: linear.rate + points.at(self.table.dimension, k).clock * rate,
                ..*linear
            };
            linears.iter().enumerate().map(raise).collect()
        };
        Linearisation(self.points.iter().zip(&operator.0).map(batch).collect())
    }

    /// The column of a linear operator that belongs to c.
    pub fn border(&self, operator: &Linearisation) -> Vec<f64> {
        let (ergodic, d) = (self.problem().law().ergodic, self.table.dimension);
        let moments = self.points.iter().zip(&operator.0).map(|(points, linears)| {
            let density =
                |k: usize| points.at(d, k).measure * if ergodic { points.at(d, k).clock } else { linears[k].rate };
            self.table.moments(&(0..self.rule.count).map(density).collect::<Vec<_>>())
        });
        self.scatter_batches(&moments.collect::<Vec<_>>())
    }

    /// The residual and the operator of the linear equation for the cost of the boundary law's own control.
    ///
    /// No control costs less than the best, so its solution is a supersolution, and it has the right growth.
    pub fn policy_residual(&self, state: &State) -> (Vec<f64>, Linearisation) {
        let gammas: Vec<Lanes> = (0..self.points.len()).map(|batch| self.gammas(batch)).collect();
        self.residual_with(state, |batch, _, point, p| self.policy_term(point, batch, gammas[batch], p))
    }

    /// The tangent to the gradient term at the law's gradient.
    #[inline(never)]
    fn policy_term(&self, point: &Point, batch: usize, gamma: Lanes, p: &Vector) -> (Lanes, Vector) {
        let (d, last) = (point.x.len(), self.grid.batch(batch).len() - 1);
        let mut guesses = [Default::default(); LANES];
        for (lane, guess) in guesses[..=last].iter_mut().enumerate() {
            *guess = operator::law_gradient(
                self.problem(),
                self.grid.mesh.reaches(),
                &point.position(lane),
                point.b.0[lane] / point.clock.0[lane],
                gamma.0[lane],
            );
        }
        let guess = vector(d, |axis| Lanes::from_fn(|lane| guesses[lane.min(last)][axis]));
        let (cost, control) = operator::gradient_term(self.problem(), point, &guess);
        (cost - dot(&control[..d], &vector(d, |axis| p[axis] - guess[axis])), control)
    }

    /// The least M for which θ·u − M has a residual ≤ 0 at every quadrature point, or for θ > 1 the greatest for which
    /// it is ≥ 0. u must solve the equation of [`Discrete::policy_residual`], which gives its second derivatives.
    pub fn barrier_shift(&self, policy_cost: &State, theta: f64) -> f64 {
        let (side, d) = ((1.0 - theta).signum(), self.table.dimension);
        let batches = self.each_batch(&policy_cost.w, |batch, jet| {
            let gammas = self.gammas(batch);
            let needed = |k: usize| {
                let point = self.points[batch].at(d, k);
                let p = operator::unfold(&point, jet[0][k], &jet.gradient(d, k)).1;
                let cost = operator::gradient_term(self.problem(), &point, &p.map(|p| p * theta)).0;
                (cost - self.policy_term(&point, batch, gammas, &p).0 * theta - point.f * (1.0 - theta)) * side
                    / point.a
            };
            (0..self.rule.count).flat_map(|k| needed(k).0).fold(f64::NEG_INFINITY, f64::max)
        });
        side * batches.into_iter().fold(f64::NEG_INFINITY, f64::max)
    }
}

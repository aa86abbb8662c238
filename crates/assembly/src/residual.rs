//! The weak form, summed over the cells without forming a matrix.

use blowup_dense::{LANES, Lanes, threads};

use crate::operator::{self, Linear};
use crate::points::Point;
use crate::tensor::Jet;
use crate::vectors::{Vector, dot, in_dimension, lane_of, vector};
use crate::{Discrete, Linearisation, State};

impl Discrete {
    /// Runs `job` on each batch, with w and its derivatives at the points.
    pub(crate) fn each_batch<T: Send>(&self, w: &[f64], job: impl Fn(usize, Jet) -> T + Sync + Send) -> Vec<T> {
        threads::map(self.grid.is_large(), self.points.len(), |batch| {
            job(batch, self.table.expand(self.space.gather_lanes(self.grid.batch(batch), w)))
        })
    }

    /// The γ of the face over each cell of a batch.
    fn gammas(&self, batch: usize) -> Lanes {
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
            let mut linears = Vec::with_capacity(self.rule.count);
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
                (cost + point.a * (u + offset) + long_run_cost - point.f, Linear { control, rate: point.a })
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

    /// The column of a linear operator that belongs to c.
    pub fn border(&self, operator: &Linearisation) -> Vec<f64> {
        let (ergodic, d) = (self.problem().law().ergodic, self.table.dimension);
        let moments = self.points.iter().zip(&operator.0).map(|(points, linears)| {
            let density =
                |k: usize| points.at(d, k).measure * if ergodic { Lanes::splat(1.0) } else { linears[k].rate };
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
            *guess = operator::law_gradient(self.problem(), &point.position(lane), point.b.0[lane], gamma.0[lane]);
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

    /// The monotone iteration's operator −tr(A D²·) − μ·∇ + Λ, with Λ above `margin` times the square of the controls in
    /// `jacobian`, as well as above the square of the law's drift.
    pub fn shifted(&self, jacobian: &Linearisation, margin: f64) -> Linearisation {
        let batch = |(batch, linears): (usize, &Vec<Linear>)| {
            let gammas = self.gammas(batch);
            let shifted = |(k, linear): (usize, &Linear)| {
                let point = self.points[batch].at(self.table.dimension, k);
                let shift = Lanes::from_fn(|lane| {
                    let control = lane_of(&linear.control, lane) * margin.sqrt();
                    operator::shift(self.problem(), &point.position(lane), gammas.0[lane], &control)
                });
                Linear { control: Vector::default(), rate: point.a + shift }
            };
            linears.iter().enumerate().map(shifted).collect()
        };
        Linearisation(jacobian.0.iter().enumerate().map(batch).collect())
    }
}

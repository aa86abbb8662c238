//! The residual and the Jacobian of the blow-up equation, summed over the cells without forming a matrix.

use blowup_dense::{LANES, Lanes, threads};
use blowup_model::FaceLaw;
use blowup_model::internal::Sites;

use super::linearisation::Frozen;
use super::points::Point;
use super::upwind::Upwinding;
use super::weak_form::{Trial, weak_form};
use crate::kernels::tensor::Jet;
use crate::kernels::vectors::{Vector, dot, in_dimension, vector};
use crate::{Discrete, Exits, Linearisation, State};

/// A quadrature point in each cell of a batch.
#[derive(Clone, Copy)]
pub(super) struct At<'a> {
    pub batch: usize,
    /// The point's number in its cell.
    pub k: usize,
    pub point: &'a Point<'a>,
}

/// The nonlinear terms at a point with their linearisation, from u and ∇u.
type Terms<'a> = dyn Fn(At, Lanes, &Vector) -> (Lanes, Frozen) + Sync + 'a;

impl Discrete {
    /// Runs `job` on each batch, with w and its derivatives at the points.
    pub(crate) fn each_batch<T: Send>(&self, w: &[f64], job: impl Fn(usize, Jet) -> T + Sync + Send) -> Vec<T> {
        threads::map(self.weighted.is_large(), self.points.len(), |batch| {
            job(batch, self.table.expand(self.maps[batch].gather(&self.space.dofs, w)))
        })
    }

    /// The law of the face over each cell of a batch.
    pub(crate) fn faces(&self, batch: usize) -> [&FaceLaw; LANES] {
        let (problem, mesh, cells) = (self.problem(), &self.weighted.mesh, self.weighted.batch(batch));
        let facet = |lane: usize| mesh.facet_of(cells[lane.min(cells.len() - 1)]);
        std::array::from_fn(|lane| facet(lane).map_or_else(|| problem.law().steepest(), |facet| problem.law_of(facet)))
    }

    /// The weak form of w without the rim, for any `source`, which also gives its own linearisation. That is kept
    /// unless it is `known`.
    #[inline(always)]
    pub(super) fn assemble(
        &self,
        w: &[f64],
        known: Option<&Linearisation>,
        source: impl Fn(At, &Trial) -> (Lanes, Frozen) + Sync,
    ) -> (Vec<f64>, Linearisation) {
        let batches = self.each_batch(w, |batch, mut jet| {
            let mut frozen = Vec::with_capacity(if known.is_some() { 0 } else { self.rule.count });
            let slopes = self.problem().is_upwinded().then(|| jet.clone());
            let points = self.points[batch].open();
            in_dimension(
                self.table.dimension,
                #[inline(always)]
                |d| {
                    for k in 0..self.rule.count {
                        let point = &points.at(d, k);
                        let trial = Trial::new(point, jet[0][k], &jet.gradient(d, k));
                        let (source, linearised) = source(At { batch, k, point }, &trial);
                        let (of_phi, of_grad_phi) = weak_form(point, &trial, source);
                        jet[0][k] = of_phi;
                        for axis in 0..d {
                            jet[axis + 1][k] = of_grad_phi[axis];
                        }
                        if known.is_none() {
                            frozen.push(linearised);
                        }
                    }
                },
            );
            if let Some(slopes) = slopes {
                let frozen = known.map_or(&frozen, |known| &known.0[batch]);
                Upwinding::new(&self.rule, &self.table, &points, frozen).add_flux(&self.rule, &slopes, &mut jet);
            }
            (self.table.test(jet), frozen)
        });
        let sums = self.scatter_batches(batches.iter().map(|batch| &batch.0));
        (sums, Linearisation(batches.into_iter().map(|batch| batch.1).collect(), Vec::new()))
    }

    pub(super) fn scatter_batches<'a>(&self, batches: impl IntoIterator<Item = &'a Vec<Lanes>>) -> Vec<f64> {
        let mut sums = vec![0.0; self.space.unknowns()];
        self.maps.iter().zip(batches).for_each(|(map, nodal)| map.scatter(&self.space.dofs, &mut sums, nodal));
        sums
    }

    /// The residual of a state, and the Jacobian there.
    pub fn residual(&self, state: &State) -> (Vec<f64>, Linearisation) {
        self.inlined_residual(
            state,
            Exits::Best,
            #[inline(always)]
            |at, u, grad_u| self.nonlinear_terms(at.point, u, grad_u),
        )
    }

    /// The same with other `nonlinear` terms, which get u and ∇u.
    pub(super) fn residual_with(&self, state: &State, exits: Exits, nonlinear: &Terms) -> (Vec<f64>, Linearisation) {
        self.inlined_residual(state, exits, nonlinear)
    }

    /// Each caller gets its own copies of the loop, which are slow to compile.
    #[inline(always)]
    fn inlined_residual(
        &self,
        state: &State,
        exits: Exits,
        nonlinear: impl Fn(At, Lanes, &Vector) -> (Lanes, Frozen) + Sync,
    ) -> (Vec<f64>, Linearisation) {
        let c = self.offset(state);
        let long_run_cost = state.c - c;
        let (mut residual, mut jacobian) = self.assemble(
            &state.w,
            None,
            #[inline(always)]
            |at, trial| {
                let (Point { a, f, clock, .. }, u) = (*at.point, trial.u + c);
                let (b_h, Frozen { control, lambda }) = nonlinear(at, u, &trial.grad_u);
                (b_h + a * u + clock * long_run_cost - f, Frozen { control, lambda: lambda + a })
            },
        );
        self.rim.close(&state.w, &mut residual);
        jacobian.1 = self.rim.open.close(&self.space, (&state.w, c), exits, &mut residual);
        (residual, jacobian)
    }

    /// The gradient term, g and the terms that the user added, with their linearisation.
    #[inline(always)]
    pub(crate) fn nonlinear_terms(&self, point: &Point, u: Lanes, grad_u: &Vector) -> (Lanes, Frozen) {
        if self.problem().is_general() {
            return self.general_terms(point, u, grad_u);
        }
        let (b_h, control) = self.problem().gradient_term_lanes(point.x.len(), point.b, grad_u);
        (b_h, Frozen { control, lambda: Lanes::default() })
    }

    #[inline(never)]
    fn general_terms(&self, point: &Point, u: Lanes, grad_u: &Vector) -> (Lanes, Frozen) {
        let positions = std::array::from_fn(|lane| point.position(lane));
        let sites = Sites::new(self.problem().domain(), &positions);
        let (value, rate, control) = self.problem().general_terms_lanes(&sites, point.b / point.clock, u, grad_u);
        (
            value * point.clock,
            Frozen { control: vector(point.x.len(), |axis| control[axis] * point.clock), lambda: rate * point.clock },
        )
    }

    /// The tangent to those terms at one pair of u and ∇u, evaluated at another.
    pub(super) fn tangent(&self, point: &Point, from: (Lanes, &Vector), to: (Lanes, &Vector)) -> (Lanes, Frozen) {
        let (d, (value, frozen)) = (point.x.len(), self.nonlinear_terms(point, from.0, from.1));
        let steered = dot(&frozen.control[..d], &vector(d, |axis| to.1[axis] - from.1[axis]));
        (value - steered + frozen.lambda * (to.0 - from.0), frozen)
    }
}

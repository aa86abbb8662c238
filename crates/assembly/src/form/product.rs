//! Products with the matrix of a linear operator, without forming it.

use blowup_dense::{Lanes, threads};

use super::linearisation::Frozen;
use super::packing::Kept;
use super::upwind::Upwinding;
use super::weak_form::bilinear_form;
use crate::kernels::vectors::dot;
use crate::{Discrete, Linearisation};

impl Discrete {
    /// The product of a linear operator's matrix with the values of w.
    pub fn apply(&self, operator: &Linearisation, w: &[f64]) -> Vec<f64> {
        let (mut product, _) = self.assemble(
            w,
            Some(operator),
            #[inline(always)]
            |at, trial| {
                let frozen = operator.0[at.batch][at.k];
                (frozen.lambda * trial.u - dot(&trial.grad_u[..at.point.x.len()], &frozen.control), frozen)
            },
        );
        self.rim.open.apply(&self.space, &operator.1, w, false, &mut product);
        self.rim.fixed().for_each(|unknown| product[unknown] = w[unknown]);
        product
    }

    /// The product of its transpose with a vector, under the flux condition on the rim.
    pub fn apply_transposed(&self, operator: &Linearisation, z: &[f64]) -> Vec<f64> {
        let d = self.table.dimension;
        let batches = self.each_batch(z, |batch, tests| {
            let (points, frozen, mut trials) = (&*self.points[batch].open(), &operator.0[batch], tests.clone());
            for (k, at) in frozen.iter().enumerate() {
                (0..=d).for_each(|j| trials[j][k] = Lanes::default());
                bilinear_form(&points.at(d, k), at, |i, j, value| trials[j][k] = trials[j][k] + value * tests[i][k]);
            }
            if self.problem().is_upwinded() {
                Upwinding::new(&self.rule, &self.table, points, frozen).add_flux(&self.rule, &tests, &mut trials);
            }
            self.table.test(trials)
        });
        let mut product = self.scatter_batches(&batches);
        self.rim.open.apply(&self.space, &operator.1, z, true, &mut product);
        product
    }

    /// A linear operator with a further discount.
    pub fn discounted(&self, operator: &Linearisation, rate: f64) -> Linearisation {
        let batch = |(kept, frozen): (&Kept, &Vec<Frozen>)| {
            let points = kept.open();
            let raise = |(k, at): (usize, &Frozen)| Frozen {
                lambda: at.lambda + points.at(self.table.dimension, k).clock * rate,
                ..*at
            };
            frozen.iter().enumerate().map(raise).collect()
        };
        Linearisation(self.points.iter().zip(&operator.0).map(batch).collect(), operator.1.clone())
    }

    /// What lowering f by 1 adds to the residual.
    pub fn unit_load(&self) -> Vec<f64> {
        let still = Frozen { control: Default::default(), lambda: Lanes::default() };
        self.border(
            &self.discounted(&Linearisation(vec![vec![still; self.rule.count]; self.points.len()], Vec::new()), 1.0),
        )
    }

    /// The column of a linear operator that belongs to c.
    pub fn border(&self, operator: &Linearisation) -> Vec<f64> {
        let (ergodic, d) = (self.problem().law().ergodic, self.table.dimension);
        let moments = threads::map(self.weighted.is_large(), self.points.len(), |batch| {
            let (points, frozen) = (self.points[batch].open(), &operator.0[batch]);
            let density =
                |k: usize| points.at(d, k).weight_dx * if ergodic { points.at(d, k).clock } else { frozen[k].lambda };
            self.table.moments(&(0..self.rule.count).map(density).collect::<Vec<_>>())
        });
        let mut column = self.scatter_batches(&moments);
        self.rim.open.add_border(&self.space, &operator.1, &mut column);
        column
    }
}

//! Static condensation: the unknowns inside each cell are eliminated, which leaves those of the *skeleton*.

use std::sync::Arc;

use blowup_dense::{Condensation, LANES, Lanes, Real, threads};

use super::upwind::Upwinding;
use super::weak_form::bilinear_form;
use crate::fe::dofs::DofMap;
use crate::kernels::element;
use crate::{Discrete, Linearisation, WeightedMesh};

/// A linear operator's factors inside the cells.
pub struct Interiors<T> {
    weighted: Arc<WeightedMesh>,
    space: Arc<DofMap>,
    /// The unknowns with a Dirichlet value.
    fixed: Vec<usize>,
    batches: Vec<Condensation<T>>,
}

impl Discrete {
    /// The matrices of a linear operator over the nodes of a batch's cells.
    pub(super) fn cell_matrices<T: Real>(&self, batch: usize, operator: &Linearisation) -> Vec<Lanes<T>> {
        let (points, frozen) = (&self.points[batch], &operator.0[batch]);
        let mut entries = element::matrices(
            &self.table,
            #[inline(always)]
            |d, k, factors| {
                bilinear_form(
                    &points.at(d, k),
                    &frozen[k],
                    #[inline(always)]
                    |test, trial, factor| factors.set(test, trial, factor),
                );
            },
        );
        if self.problem().is_upwinded() {
            Upwinding::new(&self.rule, &self.table, points, frozen).add_matrices(&self.table, &mut entries);
        }
        self.rim.open.add_matrices(&self.table, &operator.1, self.weighted.batch(batch), &mut entries);
        entries
    }

    /// Eliminates the inner unknowns of a [batch](WeightedMesh::batch) from a linear operator, or from its transpose.
    ///
    /// Also gives each cell's matrix over its [unknowns](crate::Space::cell_unknowns), by columns. In their sum, the rows of
    /// Dirichlet nodes are those of the identity.
    pub fn condense<T: Real>(
        &self,
        batch: usize,
        operator: &Linearisation,
        transposed: bool,
    ) -> (Condensation<T>, Vec<Vec<T>>) {
        let entries = self.cell_matrices(batch, operator);
        let tests: Vec<usize> = self.space.dofs.layout.iter().map(|&node| element::offset(&self.table, node)).collect();
        let trials: Vec<usize> = tests.iter().map(|offset| offset * self.table.nodes).collect();
        let (rows, columns) = if transposed { (&trials, &tests) } else { (&tests, &trials) };
        let (factors, schur) = Condensation::new(&entries, rows, columns, self.space.dofs.inner);
        drop(entries);
        let matrix = |(lane, &cell): (usize, &usize)| {
            let (mut matrix, unknowns) =
                (self.space.dofs.constraints[cell].restrict(&schur, lane), self.space.cell_unknowns(cell));
            for (row, &unknown) in unknowns.iter().enumerate().filter(|(_, unknown)| self.rim.fixes(**unknown as usize))
            {
                let is_owner = self.space.cell_of(unknown as usize) == cell;
                for (j, column) in matrix.chunks_exact_mut(unknowns.len()).enumerate() {
                    column[row] = T::rounded(f64::from(is_owner && j == row));
                }
            }
            matrix
        };
        (factors, self.weighted.batch(batch).iter().enumerate().map(matrix).collect())
    }

    /// Joins the factors of all batches, in their order.
    pub fn interiors<T>(&self, batches: Vec<Condensation<T>>) -> Interiors<T> {
        Interiors {
            weighted: self.weighted.clone(),
            space: self.space.dofs.clone(),
            fixed: self.rim.fixed().collect(),
            batches,
        }
    }
}

impl<T: Real> Interiors<T> {
    /// Solves in place, given a way to solve with the sum of the condensed matrices.
    pub fn solve(&self, x: &mut [f64], solve_skeleton: impl FnOnce(&mut [f64])) {
        let (space, count) = (&*self.space, self.batches.len());
        let (skeleton, inside) = x.split_at_mut(space.skeleton);
        let fixed: Vec<f64> = self.fixed.iter().map(|&unknown| skeleton[unknown]).collect();
        let mut reduced = threads::map(self.weighted.is_large(), count, |batch| {
            let (mut nodal, start) = self.batches[batch].blank();
            for (lane, &cell) in self.weighted.batch(batch).iter().enumerate() {
                let values = &inside[cell * space.inner..][..space.inner];
                nodal.iter_mut().zip(values).for_each(|(entry, value)| entry.0[lane % LANES] = *value);
            }
            self.batches[batch].forward(&mut nodal);
            (nodal, start)
        });
        for (batch, (nodal, start)) in reduced.iter().enumerate() {
            for (lane, &cell) in self.weighted.batch(batch).iter().enumerate() {
                space.constraints[cell].scatter(skeleton, nodal[*start..].iter().map(|entry| entry.0[lane % LANES]));
            }
        }
        self.fixed.iter().zip(fixed).for_each(|(&unknown, value)| skeleton[unknown] = value);
        solve_skeleton(skeleton);
        threads::each(self.weighted.is_large(), &mut reduced, |(batch, (nodal, start))| {
            for (lane, &cell) in self.weighted.batch(batch).iter().enumerate() {
                space.constraints[cell].gather(skeleton, |node, value| nodal[*start + node].0[lane % LANES] = value);
            }
            self.batches[batch].backward(nodal);
        });
        for (batch, (nodal, _)) in reduced.iter().enumerate() {
            for (lane, &cell) in self.weighted.batch(batch).iter().enumerate() {
                let values = &mut inside[cell * space.inner..][..space.inner];
                values.iter_mut().zip(nodal).for_each(|(value, entry)| *value = entry.0[lane % LANES]);
            }
        }
    }
}

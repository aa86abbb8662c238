//! Static condensation: the unknowns inside each cell are eliminated, which leaves those of the *skeleton*.

use std::sync::Arc;

use blowup_dense::{Condensation, Lanes, Real, threads};

use super::upwind::Upwinding;
use super::weak_form::bilinear_form;
use crate::fe::batch::BatchMap;
use crate::fe::constraints::restrict;
use crate::kernels::element;
use crate::{Discrete, Linearisation};

/// A linear operator's factors inside the cells.
pub struct Interiors<T> {
    maps: Arc<[BatchMap]>,
    skeleton: usize,
    is_large: bool,
    /// The unknowns with a Dirichlet value.
    fixed: Vec<usize>,
    batches: Vec<Condensation<T>>,
}

impl Discrete {
    /// The matrices of a linear operator over the nodes of a batch's cells.
    pub(super) fn cell_matrices<T: Real>(&self, batch: usize, operator: &Linearisation) -> Vec<Lanes<T>> {
        let (points, frozen) = (&*self.points[batch].open(), &operator.0[batch]);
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

    /// Eliminates the inner unknowns of a [batch](crate::WeightedMesh::batch) from a linear operator, or from its transpose.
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
        let cells = self.weighted.batch(batch);
        let mut matrices = restrict(cells.iter().map(|&cell| &self.space.dofs.constraints[cell]), &schur);
        for (matrix, &cell) in matrices.iter_mut().zip(cells) {
            let unknowns = self.space.cell_unknowns(cell);
            for (row, &unknown) in unknowns.iter().enumerate().filter(|(_, unknown)| self.rim.fixes(**unknown as usize))
            {
                let is_owner = self.space.cell_of(unknown as usize) == cell;
                for (j, column) in matrix.chunks_exact_mut(unknowns.len()).enumerate() {
                    column[row] = T::rounded(f64::from(is_owner && j == row));
                }
            }
        }
        (factors, matrices)
    }

    /// Joins the factors of all batches, in their order.
    pub fn interiors<T>(&self, batches: Vec<Condensation<T>>) -> Interiors<T> {
        Interiors {
            maps: self.maps.clone(),
            skeleton: self.space.skeleton(),
            is_large: self.weighted.is_large(),
            fixed: self.rim.fixed().collect(),
            batches,
        }
    }
}

impl<T: Real> Interiors<T> {
    /// Solves in place, given a way to solve with the sum of the condensed matrices.
    pub fn solve(&self, x: &mut [f64], solve_skeleton: impl FnOnce(&mut [f64])) {
        let fixed: Vec<f64> = self.fixed.iter().map(|&unknown| x[unknown]).collect();
        let mut reduced = threads::map(self.is_large, self.batches.len(), |batch| {
            let (mut nodal, start) = self.batches[batch].blank();
            self.maps[batch].gather_inner(x, &mut nodal, |node| node);
            self.batches[batch].forward(&mut nodal);
            (nodal, start)
        });
        for (map, (nodal, start)) in self.maps.iter().zip(&reduced) {
            map.scatter_outer(x, |node| nodal[start + node]);
        }
        self.fixed.iter().zip(fixed).for_each(|(&unknown, value)| x[unknown] = value);
        solve_skeleton(&mut x[..self.skeleton]);
        threads::each(self.is_large, &mut reduced, |(batch, (nodal, start))| {
            self.maps[batch].gather_outer(x, &mut nodal[*start..], |node| node);
            self.batches[batch].backward(nodal);
        });
        self.maps.iter().zip(&reduced).for_each(|(map, (nodal, _))| map.scatter_inner(x, |node| nodal[node]));
    }
}

//! Static condensation: the unknowns inside each cell are eliminated, which leaves those of the *skeleton*.

use std::sync::Arc;

use blowup_dense::{Condensation, LANES, Real, threads};

use crate::space::Space;
use crate::upwind::Upwinding;
use crate::{Discrete, Grid, Linearisation, element};

/// A linear operator's factors inside the cells.
pub struct Interiors<T> {
    grid: Arc<Grid>,
    space: Arc<Space>,
    /// The unknowns with a Dirichlet value.
    fixed: Vec<usize>,
    batches: Vec<Condensation<T>>,
}

impl Discrete {
    /// Eliminates the inner unknowns of a [batch](Grid::batch) from a linear operator, or from its transpose.
    ///
    /// Also gives each cell's matrix over its [unknowns](Discrete::cell_unknowns), by columns. In their sum, the rows of
    /// Dirichlet nodes are those of the identity.
    pub fn condense<T: Real>(
        &self,
        batch: usize,
        operator: &Linearisation,
        transposed: bool,
    ) -> (Condensation<T>, Vec<Vec<T>>) {
        let (points, linears) = (&self.points[batch], &operator.0[batch]);
        let mut entries = element::matrices(&self.table, points, linears);
        if self.problem().is_upwinded() {
            Upwinding::new(&self.rule, &self.table, points, linears).add_matrices(&self.table, &mut entries);
        }
        let tests: Vec<usize> = self.space.layout.iter().map(|&node| element::offset(&self.table, node)).collect();
        let trials: Vec<usize> = tests.iter().map(|offset| offset * self.table.nodes).collect();
        let (rows, columns) = if transposed { (&trials, &tests) } else { (&tests, &trials) };
        let (factors, schur) = Condensation::new(&entries, rows, columns, self.space.inner);
        drop(entries);
        let matrix = |(lane, &cell): (usize, &usize)| {
            let (mut matrix, unknowns) = (self.space.stencils[cell].restrict(&schur, lane), self.cell_unknowns(cell));
            for (row, &unknown) in unknowns.iter().enumerate().filter(|(_, unknown)| self.rim.fixes(**unknown as usize))
            {
                let is_home = self.cell_of(unknown as usize) == cell;
                for (j, column) in matrix.chunks_exact_mut(unknowns.len()).enumerate() {
                    column[row] = T::rounded(f64::from(is_home && j == row));
                }
            }
            matrix
        };
        (factors, self.grid.batch(batch).iter().enumerate().map(matrix).collect())
    }

    /// Joins the factors of all batches, in their order.
    pub fn interiors<T>(&self, batches: Vec<Condensation<T>>) -> Interiors<T> {
        Interiors { grid: self.grid.clone(), space: self.space.clone(), fixed: self.rim.fixed().collect(), batches }
    }
}

impl<T: Real> Interiors<T> {
    /// Solves in place, given a way to solve with the sum of the condensed matrices.
    pub fn solve(&self, x: &mut [f64], solve_skeleton: impl FnOnce(&mut [f64])) {
        let (space, count) = (&*self.space, self.batches.len());
        let (skeleton, inside) = x.split_at_mut(space.skeleton);
        let fixed: Vec<f64> = self.fixed.iter().map(|&unknown| skeleton[unknown]).collect();
        let mut reduced = threads::map(self.grid.is_large(), count, |batch| {
            let (mut nodal, start) = self.batches[batch].blank();
            for (lane, &cell) in self.grid.batch(batch).iter().enumerate() {
                let values = &inside[cell * space.inner..][..space.inner];
                nodal.iter_mut().zip(values).for_each(|(entry, value)| entry.0[lane % LANES] = *value);
            }
            self.batches[batch].forward(&mut nodal);
            (nodal, start)
        });
        for (batch, (nodal, start)) in reduced.iter().enumerate() {
            for (lane, &cell) in self.grid.batch(batch).iter().enumerate() {
                space.stencils[cell].scatter(skeleton, nodal[*start..].iter().map(|entry| entry.0[lane % LANES]));
            }
        }
        self.fixed.iter().zip(fixed).for_each(|(&unknown, value)| skeleton[unknown] = value);
        solve_skeleton(skeleton);
        threads::each(self.grid.is_large(), &mut reduced, |(batch, (nodal, start))| {
            for (lane, &cell) in self.grid.batch(batch).iter().enumerate() {
                space.stencils[cell].gather(skeleton, |node, value| nodal[*start + node].0[lane % LANES] = value);
            }
            self.batches[batch].backward(nodal);
        });
        for (batch, (nodal, _)) in reduced.iter().enumerate() {
            for (lane, &cell) in self.grid.batch(batch).iter().enumerate() {
                let values = &mut inside[cell * space.inner..][..space.inner];
                values.iter_mut().zip(nodal).for_each(|(value, entry)| *value = entry.0[lane % LANES]);
            }
        }
    }
}

//! Summing cell matrices into one sparse matrix.

use blowup_dense::Lanes;
use nalgebra_sparse::{CooMatrix, CsrMatrix};

use crate::Space;
use crate::kernels::element::offset;
use crate::kernels::tensor::Table;

impl Space {
    /// Sums batches, each a list of cells with their [matrices](crate::kernels::element::matrices). Rows that are `fixed`
    /// become those of the identity.
    pub(crate) fn sum_matrices<'a>(
        &self,
        table: &Table,
        batches: impl Iterator<Item = (&'a [usize], Vec<Lanes>)>,
        fixed: impl Fn(usize) -> bool,
    ) -> CsrMatrix<f64> {
        let mut sum = CooMatrix::new(self.unknowns(), self.unknowns());
        (0..self.unknowns()).filter(|&i| fixed(i)).for_each(|i| sum.push(i, i, 1.0));
        for (cells, entries) in batches {
            for (lane, &cell) in cells.iter().enumerate() {
                let mut terms = self.dofs.terms(cell);
                terms.iter_mut().for_each(|term| term.0 = offset(table, term.0));
                for &(test, i, row_weight) in terms.iter().filter(|term| !fixed(term.1)) {
                    for &(trial, j, weight) in &terms {
                        sum.push(i, j, row_weight * weight * entries[test + trial * table.nodes].0[lane]);
                    }
                }
            }
        }
        CsrMatrix::from(&sum)
    }
}

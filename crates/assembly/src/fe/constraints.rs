//! How the nodes on a cell's sides depend on the unknowns.

use blowup_dense::{LANES, Lanes, Real};
use nalgebra_sparse::CsrMatrix;

/// The unknowns of one cell's sides.
#[derive(Debug)]
pub(crate) struct Constraints {
    pub unknowns: Vec<u32>,
    /// Takes those unknowns to the cell's outer nodes. A hanging node mixes several, and merged nodes share one.
    pub spread: CsrMatrix<f64>,
}

impl Constraints {
    /// Tells `node` the number and the value of each outer node.
    #[inline(always)]
    pub fn gather(&self, values: &[f64], mut node: impl FnMut(usize, f64)) {
        let (offsets, columns, weights) = self.spread.csr_data();
        let value = |column: usize| values[self.unknowns[column] as usize];
        if columns.len() == self.spread.nrows() {
            return columns.iter().enumerate().for_each(|(k, &column)| node(k, value(column)));
        }
        for (k, row) in offsets.windows(2).enumerate() {
            node(k, (row[0]..row[1]).map(|entry| weights[entry] * value(columns[entry])).sum());
        }
    }

    /// Adds the transpose of [`Constraints::gather`] to `sums`.
    #[inline(always)]
    pub fn scatter(&self, sums: &mut [f64], nodal: impl Iterator<Item = f64>) {
        let (offsets, columns, weights) = self.spread.csr_data();
        if columns.len() == self.spread.nrows() {
            return columns
                .iter()
                .zip(nodal)
                .for_each(|(&column, value)| sums[self.unknowns[column] as usize] += value);
        }
        for (row, value) in offsets.windows(2).zip(nodal) {
            (row[0]..row[1]).for_each(|entry| sums[self.unknowns[columns[entry]] as usize] += weights[entry] * value);
        }
    }

    /// Takes one lane of a matrix over the outer nodes to the matrix over the unknowns. Both are by columns.
    pub fn restrict<T: Real>(&self, nodal: &[Lanes<T>], lane: usize) -> Vec<T> {
        let (n, nodes, lane) = (self.unknowns.len(), self.spread.nrows(), lane % LANES);
        if n == nodes && self.spread.nnz() == n {
            let mut sources = vec![0; n];
            self.spread.col_indices().iter().enumerate().for_each(|(node, &column)| sources[column] = node);
            let mut matrix = Vec::with_capacity(n * n);
            for column in sources.iter().map(|source| &nodal[source * n..][..n]) {
                matrix.extend(sources.iter().map(|&source| column[source].0[lane]));
            }
            return matrix;
        }
        // Both products act on whole columns, with a transposition before each.
        let (mut row, mut half) = (vec![T::default(); nodes.max(n)], vec![T::default(); nodes * n]);
        self.spread_columns(&mut half, &mut row[..nodes], |row, i| {
            row.iter_mut().zip(nodal.chunks_exact(nodes)).for_each(|(entry, column)| *entry = column[i].0[lane]);
        });
        let mut matrix = vec![T::default(); n * n];
        self.spread_columns(&mut matrix, &mut row[..n], |column, j| {
            column.iter_mut().zip(half.chunks_exact(nodes)).for_each(|(entry, row)| *entry = row[j]);
        });
        matrix
    }

    /// Adds each node's line, which `load` writes, to the lines of its unknowns.
    #[inline(always)]
    fn spread_columns<T: Real>(&self, sums: &mut [T], line: &mut [T], load: impl Fn(&mut [T], usize)) {
        let (offsets, columns, weights) = self.spread.csr_data();
        for (node, row) in offsets.windows(2).enumerate() {
            load(line, node);
            for entry in row[0]..row[1] {
                let (target, weight) = (&mut sums[columns[entry] * line.len()..], T::rounded(weights[entry]));
                target.iter_mut().zip(&*line).for_each(|(sum, &value)| *sum += weight * value);
            }
        }
    }
}

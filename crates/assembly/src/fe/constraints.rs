//! How the nodes on a cell's sides depend on the unknowns.

use std::ops::Range;

use blowup_dense::{LANES, Lanes, Real};

/// The unknowns of one cell's sides, and the sparse matrix that takes them to its outer nodes.
///
/// A hanging node mixes several, and merged nodes share one.
#[derive(Debug)]
pub(crate) struct Constraints {
    pub unknowns: Box<[u32]>,
    /// The columns of the matrix's entries, row by row.
    columns: Box<[u32]>,
    /// `None` if each row has one entry, which is 1. So it is in most cells.
    mixing: Option<Box<Mixing>>,
}

#[derive(Debug)]
struct Mixing {
    /// Where each row starts among the entries, and where the last ends.
    offsets: Vec<u32>,
    weights: Vec<f64>,
}

impl Mixing {
    fn rows(&self) -> impl Iterator<Item = Range<usize>> {
        self.offsets.windows(2).map(|row| row[0] as usize..row[1] as usize)
    }
}

impl Constraints {
    /// From the matrix in compressed rows.
    pub fn new(unknowns: Vec<u32>, offsets: &[u32], columns: &[u32], weights: &[f64]) -> Self {
        let mixing = (columns.len() >= offsets.len())
            .then(|| Box::new(Mixing { offsets: offsets.into(), weights: weights.into() }));
        Self { unknowns: unknowns.into(), columns: columns.into(), mixing }
    }

    fn nodes(&self) -> usize {
        self.mixing.as_ref().map_or(self.columns.len(), |mixing| mixing.offsets.len() - 1)
    }

    /// The column and the weight of each entry in the row of an outer node.
    #[inline(always)]
    fn row(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        let mixing = self.mixing.as_deref();
        let entries =
            mixing.map_or(node..node + 1, |mixing| mixing.offsets[node] as usize..mixing.offsets[node + 1] as usize);
        entries.map(move |entry| (self.columns[entry] as usize, mixing.map_or(1.0, |mixing| mixing.weights[entry])))
    }

    /// Each outer node, with an unknown that it depends on and the weight of that unknown.
    pub fn terms(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.nodes())
            .flat_map(|node| self.row(node).map(move |(column, weight)| (node, column, weight)))
            .map(|(node, column, weight)| (node, self.unknowns[column] as usize, weight))
    }

    #[inline(always)]
    fn unknown_of(&self, entry: usize) -> usize {
        self.unknowns[self.columns[entry] as usize] as usize
    }

    /// Tells `node` the number and the value of each outer node.
    #[inline(always)]
    pub fn gather(&self, values: &[f64], mut node: impl FnMut(usize, f64)) {
        let Some(mixing) = &self.mixing else {
            return (0..self.columns.len()).for_each(|k| node(k, values[self.unknown_of(k)]));
        };
        for (k, row) in mixing.rows().enumerate() {
            node(k, row.map(|entry| mixing.weights[entry] * values[self.unknown_of(entry)]).sum());
        }
    }

    /// Adds the transpose of [`Constraints::gather`] to `sums`.
    #[inline(always)]
    pub fn scatter(&self, sums: &mut [f64], nodal: impl Iterator<Item = f64>) {
        let Some(mixing) = &self.mixing else {
            return (0..self.columns.len()).zip(nodal).for_each(|(k, value)| sums[self.unknown_of(k)] += value);
        };
        for (row, value) in mixing.rows().zip(nodal) {
            row.for_each(|entry| sums[self.unknown_of(entry)] += mixing.weights[entry] * value);
        }
    }

    /// Takes one lane of a matrix over the outer nodes to the matrix over the unknowns. Both are by columns.
    pub fn restrict<T: Real>(&self, nodal: &[Lanes<T>], lane: usize) -> Vec<T> {
        let (n, nodes, lane) = (self.unknowns.len(), self.nodes(), lane % LANES);
        if n == nodes && self.mixing.is_none() {
            let mut sources = vec![0; n];
            self.columns.iter().enumerate().for_each(|(node, &column)| sources[column as usize] = node);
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
        for node in 0..self.nodes() {
            load(line, node);
            for (column, weight) in self.row(node) {
                let (target, weight) = (&mut sums[column * line.len()..], T::rounded(weight));
                target.iter_mut().zip(&*line).for_each(|(sum, &value)| *sum += weight * value);
            }
        }
    }
}

//! How the nodes on a cell's sides depend on the unknowns.

use std::sync::Arc;

use blowup_dense::{LANES, Lanes, Real, vectorised};
use rustc_hash::FxHashMap;

/// The unknowns of one cell's sides, and the sparse matrix that takes them to its outer nodes.
///
/// A hanging node mixes several, and merged nodes share one.
#[derive(Debug)]
pub(crate) struct Constraints {
    pub unknowns: Box<[u32]>,
    /// For each node the column of its unknown, or [`HANGING`]. The columns that each block mixes follow.
    columns: Box<[u32]>,
    nodes: usize,
    /// Most cells have none.
    blocks: Box<[Block]>,
}

pub(super) const HANGING: u32 = u32::MAX;

/// The row of one node.
pub(super) enum Row<'a> {
    Unknown(u32),
    /// The entity that it hangs on, and the unknowns with their weights.
    Hanging {
        master: usize,
        terms: &'a [(u32, f64)],
    },
}

/// Nodes that hang on one entity, with one in each lane. They mix nearly the same unknowns.
#[derive(Clone, Debug)]
pub(super) struct Block {
    nodes: [u16; LANES],
    count: usize,
    /// Those of each unknown.
    weights: Arc<[Lanes]>,
}

/// The weights of blocks, by their bits. Nodes hang in few ways, so one copy of each stays in the cache.
pub(super) type Patterns = FxHashMap<Vec<[u64; LANES]>, Arc<[Lanes]>>;

/// The master, the number and the terms of a node.
type HangingNode<'a> = (usize, usize, &'a [(u32, f64)]);

impl Block {
    /// Also gives the unknowns that it mixes.
    fn new(rows: &[HangingNode<'_>], patterns: &mut Patterns) -> (Self, Vec<u32>) {
        let (mut terms, mut nodes) = (Vec::<([u64; LANES], u32)>::with_capacity(rows[0].2.len()), [0; LANES]);
        for (lane, &(_, node, row)) in rows.iter().enumerate() {
            nodes[lane] = node as u16;
            let mut place = 0;
            for &(unknown, weight) in row {
                place += terms[place..].iter().take_while(|term| term.1 < unknown).count();
                if terms.get(place).is_none_or(|term| term.1 != unknown) {
                    terms.insert(place, ([0; LANES], unknown));
                }
                terms[place].0[lane] = weight.to_bits();
            }
        }
        // In this order the weights do not depend on how the unknowns are numbered.
        terms.sort_unstable();
        let (bits, unknowns): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
        let weights = |bits: &Vec<[u64; LANES]>| bits.iter().map(|bits| Lanes(bits.map(f64::from_bits))).collect();
        (Self { nodes, count: rows.len(), weights: patterns.entry(bits).or_insert_with_key(weights).clone() }, unknowns)
    }

    #[inline(always)]
    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        self.nodes[..self.count].iter().map(|&node| node.into())
    }

    /// Takes its own part from a list of what several blocks mix.
    #[inline(always)]
    pub fn take_own<'a>(&self, mixed: &mut &'a [u32]) -> &'a [u32] {
        let own;
        (own, *mixed) = mixed.split_at(self.weights.len());
        own
    }

    /// The values of the nodes, from those of the unknowns.
    #[inline(always)]
    pub fn mix(&self, values: impl Iterator<Item = f64>) -> Lanes {
        self.weights.iter().zip(values).fold(Lanes::default(), |sums, (&weights, value)| sums + weights * value)
    }

    /// Its transpose: what each unknown gets of some values at the nodes.
    #[inline(always)]
    pub fn share(&self, nodal: impl Fn(usize) -> f64) -> impl Iterator<Item = f64> {
        // The lanes that are left have no weight.
        let values = Lanes::from_fn(|lane| nodal(self.nodes[lane].into()));
        self.weights.iter().map(move |&weights| (weights * values).sum())
    }
}

impl Constraints {
    /// From the row of each outer node. `column_of` has the place of each of the `unknowns` among them.
    pub(super) fn new<'a>(
        unknowns: Vec<u32>,
        column_of: &[u32],
        rows: impl Iterator<Item = Row<'a>>,
        patterns: &mut Patterns,
    ) -> Self {
        let mut hanging = Vec::new();
        let column = |(node, row): (usize, Row<'a>)| match row {
            Row::Unknown(unknown) => column_of[unknown as usize],
            Row::Hanging { master, terms } => {
                hanging.push((master, node, terms));
                HANGING
            }
        };
        let mut columns: Vec<u32> = rows.enumerate().map(column).collect();
        let nodes = columns.len();
        hanging.sort_by_key(|row| row.0);
        let block = |rows| {
            let (block, mixed) = Block::new(rows, patterns);
            columns.extend(mixed.iter().map(|&unknown| column_of[unknown as usize]));
            block
        };
        let blocks = hanging.chunk_by(|a, b| a.0 == b.0).flat_map(|rows| rows.chunks(LANES)).map(block).collect();
        Self { unknowns: unknowns.into(), columns: columns.into(), nodes, blocks }
    }

    /// Each node that does not hang, with its column.
    #[inline(always)]
    pub(super) fn plain(&self) -> impl Iterator<Item = (usize, usize)> {
        let all = self.columns[..self.nodes].iter().enumerate();
        all.filter(|entry| *entry.1 != HANGING).map(|(node, &column)| (node, column as usize))
    }

    /// The others, with the columns that they mix.
    #[inline(always)]
    pub(super) fn blocks(&self) -> impl Iterator<Item = (&Block, &[u32])> {
        let mut mixed = &self.columns[self.nodes..];
        self.blocks.iter().map(move |block| (block, block.take_own(&mut mixed)))
    }

    /// Tells `term` each outer node, with an unknown that it depends on and the weight of that unknown.
    #[inline(always)]
    pub fn for_each_term(&self, mut term: impl FnMut(usize, usize, f64)) {
        self.plain().for_each(|(node, column)| term(node, self.unknowns[column] as usize, 1.0));
        for (block, columns) in self.blocks() {
            for (&column, weights) in columns.iter().zip(&*block.weights) {
                let nodes = block.nodes().zip(weights.0).filter(|node| node.1 != 0.0);
                nodes.for_each(|(node, weight)| term(node, self.unknowns[column as usize] as usize, weight));
            }
        }
    }

    /// Tells `node` the number and the value of each outer node.
    #[inline(always)]
    pub fn gather(&self, values: &[f64], mut node: impl FnMut(usize, f64)) {
        let value = |column: usize| values[self.unknowns[column] as usize];
        self.plain().for_each(|(k, column)| node(k, value(column)));
        for (block, columns) in self.blocks() {
            let sums = block.mix(columns.iter().map(|&column| value(column as usize)));
            block.nodes().zip(sums.0).for_each(|(k, sum)| node(k, sum));
        }
    }

    /// Whether each node has an unknown of its own.
    fn is_permutation(&self) -> bool {
        self.blocks.is_empty() && self.unknowns.len() == self.nodes
    }

    /// Takes a matrix with a column for each node to the transpose of that with one for each unknown.
    fn mixed_and_transposed<T: Real>(&self, matrix: &[T]) -> Vec<T> {
        let (n, rows) = (self.unknowns.len(), matrix.len() / self.nodes);
        let (line, mut mixed) = (|node: usize| &matrix[node * rows..][..rows], vec![T::default(); rows * n]);
        vectorised(
            #[inline(always)]
            || {
                for (node, column) in self.plain() {
                    mixed[column * rows..].iter_mut().zip(line(node)).for_each(|(sum, &value)| *sum += value);
                }
                for (block, columns) in self.blocks() {
                    let lines: [&[T]; LANES] = block.nodes.map(|node| line(node.into()));
                    for (&column, weights) in columns.iter().zip(&*block.weights) {
                        let (sums, weights) = (&mut mixed[column as usize * rows..][..rows], weights.map(T::rounded));
                        for (i, sum) in sums.iter_mut().enumerate() {
                            *sum = (0..LANES).fold(*sum, |sum, lane| sum + weights.0[lane] * lines[lane][i]);
                        }
                    }
                }
            },
        );
        let mut transposed = Vec::with_capacity(rows * n);
        (0..rows).for_each(|row| transposed.extend(mixed.chunks_exact(rows).map(|column| column[row])));
        transposed
    }
}

/// Takes the matrix in each lane, over the outer nodes of a cell, to that over its unknowns. All are by columns.
pub(crate) fn restrict<'a, T: Real>(
    cells: impl Iterator<Item = &'a Constraints> + Clone,
    nodal: &[Lanes<T>],
) -> Vec<Vec<T>> {
    let nodes = nodal.len().isqrt();
    // For each node its place, and for each place its node.
    let orders = |cell: &Constraints| {
        let place = |node: usize| if cell.is_permutation() { cell.columns[node] as usize } else { node };
        let mut both = vec![[0; 2]; nodes];
        (0..nodes).for_each(|node| (both[node][0], both[place(node)][1]) = (place(node), node));
        both
    };
    let mut parted: Vec<_> = cells.clone().map(|cell| (orders(cell), vec![T::default(); nodal.len()])).collect();
    // Each column is read for all lanes while it is in the cache.
    for (node, column) in nodal.chunks_exact(nodes).enumerate() {
        for (lane, (orders, matrix)) in parted.iter_mut().enumerate() {
            let entries = matrix[orders[node][0] * nodes..].iter_mut().zip(&*orders);
            entries.for_each(|(entry, &[_, source])| *entry = column[source].0[lane % LANES]);
        }
    }
    let finish = |(cell, (_, matrix)): (&Constraints, (_, Vec<T>))| match cell.is_permutation() {
        true => matrix,
        false => cell.mixed_and_transposed(&cell.mixed_and_transposed(&matrix)),
    };
    cells.zip(parted).map(finish).collect()
}

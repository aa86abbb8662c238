//! Cell matrices, by sum factorisation.

use blowup_dense::{Entry, Lanes, Real, contract_pairs};
use blowup_mesh::grid_index;

use super::tensor::Table;
use super::vectors::in_dimension;

/// Products of pairs of one-dimensional basis functions at the quadrature points.
///
/// They are listed by whether the test, then the trial function is differentiated. Within that the test node runs
/// fastest, and the point last.
fn products<T: Real>(table: &Table) -> Vec<T> {
    let (nodes, mut products) = (table.nodes, Vec::with_capacity(4 * table.points * table.nodes.pow(2)));
    for which in 0..4 {
        for (tests, trials) in table.by_point(which > 1).chunks(nodes).zip(table.by_point(which % 2 == 1).chunks(nodes))
        {
            trials.iter().for_each(|trial| products.extend(tests.iter().map(|test| T::rounded(test * trial))));
        }
    }
    products
}

/// Where a test node's entries start in [`matrices`]. A trial node's offset is this times the nodes on an axis.
pub(crate) fn offset(table: &Table, node: usize) -> usize {
    grid_index(node, table.nodes).iter().rev().fold(0, |sum, i| sum * table.nodes * table.nodes + i)
}

/// Receives the factors of (φ, ∇φ) × (w, ∇w) at one point, in the cell's coordinates.
pub(crate) struct Factors<'a, T> {
    terms: &'a mut [Lanes<T>],
    width: usize,
    points: usize,
}

impl<T: Real> Factors<'_, T> {
    /// Index 0 is the value, and the others are the derivatives along each axis.
    #[inline(always)]
    pub fn set(&mut self, test: usize, trial: usize, factor: Lanes) {
        self.terms[(test * self.width + trial) * self.points] = factor.map(T::rounded);
    }
}

/// The matrices of a bilinear form over the nodes of a batch's cells. `form` gets the dimension and a point's number.
#[inline(always)]
pub(crate) fn matrices<T: Real>(table: &Table, form: impl Fn(usize, usize, &mut Factors<T>)) -> Vec<Lanes<T>> {
    let points = table.points.pow(table.dimension as u32);
    let mut terms = vec![Lanes::default(); (table.dimension + 1).pow(2) * points];
    in_dimension(
        table.dimension,
        #[inline(always)]
        |d| {
            for k in 0..points {
                form(d, k, &mut Factors { terms: &mut terms[k..], width: d + 1, points });
            }
        },
    );
    contract(table, terms, points)
}

fn contract<T: Real>(table: &Table, mut terms: Vec<Lanes<T>>, mut length: usize) -> Vec<Lanes<T>> {
    let (pairs, width, products) = (table.nodes * table.nodes, table.dimension + 1, products::<T>(table));
    // Once an axis is summed over, its derivative is no longer a separate term.
    for axis in (2..width).rev() {
        let longer = length / table.points * pairs;
        let mut next = vec![Lanes::default(); axis * axis * longer];
        for (k, term) in terms.chunks_exact(length).enumerate() {
            let (i, j) = (k / (axis + 1), k % (axis + 1));
            let products = &products[(2 * usize::from(i == axis) + usize::from(j == axis)) * pairs * table.points..];
            Entry::contract(&mut next[(i % axis * axis + j % axis) * longer..][..longer], term, products, pairs);
        }
        (terms, length) = (next, longer);
    }
    let functions = [false, true].into_iter().flat_map(|derivatives| table.by_point(derivatives));
    contract_pairs(&terms, &functions.copied().map(T::rounded).collect::<Vec<_>>(), table.nodes)
}

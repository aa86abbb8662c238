//! Sum factorisation: work on a cell's tensor grid as one small matrix product for each axis.
//!
//! Arrays list the first axis fastest. Each product consumes the last axis and puts the new one first, so after one
//! product for each axis they are in order again.

use std::borrow::Cow;
use std::ops::{Index, IndexMut};

use blowup_dense::{Entry, Lanes};

use super::vectors::{Vector, vector};
use crate::Basis;

/// A value (index 0) and the derivatives along each axis, on a tensor grid in each cell of a batch.
#[derive(Clone)]
pub(crate) struct Jet {
    points: usize,
    terms: Vec<Lanes>,
}

impl Jet {
    fn zeros(terms: usize, points: usize) -> Self {
        Self { points, terms: vec![Lanes::default(); terms * points] }
    }

    /// The gradient at one point.
    #[inline(always)]
    pub fn gradient(&self, dimension: usize, k: usize) -> Vector {
        vector(dimension, |axis| self.terms[(axis + 1) * self.points + k])
    }
}

impl Index<usize> for Jet {
    type Output = [Lanes];

    #[inline]
    fn index(&self, term: usize) -> &[Lanes] {
        &self.terms[term * self.points..][..self.points]
    }
}

impl IndexMut<usize> for Jet {
    #[inline]
    fn index_mut(&mut self, term: usize) -> &mut [Lanes] {
        &mut self.terms[term * self.points..][..self.points]
    }
}

/// A basis tabulated at some points.
#[derive(Debug)]
pub(crate) struct Table {
    pub dimension: usize,
    pub nodes: usize,
    pub points: usize,
    entries: Vec<f64>,
}

impl Table {
    pub fn new(dimension: usize, basis: &Basis, points: &[f64]) -> Self {
        let (nodes, count) = (basis.nodes().len(), points.len());
        let mut entries = vec![0.0; 4 * nodes * count];
        for (point, &t) in points.iter().enumerate() {
            for (node, pair) in basis.eval(t)[..nodes].iter().enumerate() {
                for (k, &value) in pair.iter().enumerate() {
                    entries[point + count * (node + nodes * k)] = value;
                    entries[node + nodes * (point + count * (2 + k))] = value;
                }
            }
        }
        Self { dimension, nodes, points: count, entries }
    }

    /// The values or the derivatives, with the point running fastest.
    fn by_node(&self, derivatives: bool) -> &[f64] {
        &self.entries[usize::from(derivatives) * self.nodes * self.points..][..self.nodes * self.points]
    }

    /// The same with the node running fastest. Products are quickest with contiguous columns.
    pub fn by_point(&self, derivatives: bool) -> &[f64] {
        &self.entries[(2 + usize::from(derivatives)) * self.nodes * self.points..][..self.nodes * self.points]
    }

    fn apply<E: Entry<Scalar = f64>>(&self, input: &[E], table: &[f64], rows: usize) -> Vec<E> {
        let sum_axis = |input: Cow<'_, [E]>, _| {
            let mut output = vec![E::default(); input.len() * rows * rows / table.len()];
            E::contract(&mut output, &input, table, rows);
            Cow::Owned(output)
        };
        (0..self.dimension).fold(Cow::Borrowed(input), sum_axis).into_owned()
    }

    /// From nodal values to values at the points.
    pub fn values<E: Entry<Scalar = f64>>(&self, nodal: &[E]) -> Vec<E> {
        self.apply(nodal, self.by_node(false), self.points)
    }

    /// The transpose of [`Table::values`]: sums against each basis function.
    pub fn moments<E: Entry<Scalar = f64>>(&self, values: &[E]) -> Vec<E> {
        self.apply(values, self.by_point(false), self.nodes)
    }

    /// From nodal values to values and derivatives at the points.
    pub fn expand(&self, nodal: Vec<Lanes>) -> Jet {
        (1..=self.dimension).rev().fold(Jet { points: nodal.len(), terms: nodal }, |jet, axis| {
            // The derivative along this axis comes in before those that are there.
            let mut next = Jet::zeros(self.dimension + 2 - axis, jet.points / self.nodes * self.points);
            for term in 0..self.dimension + 2 - axis {
                Entry::contract(&mut next[term], &jet[term.saturating_sub(1)], self.by_node(term == 1), self.points);
            }
            next
        })
    }

    /// The transpose of [`Table::expand`]: sums against each basis function and its derivatives.
    pub fn test(&self, jet: Jet) -> Vec<Lanes> {
        let sum_axis = |jet: Jet, axis: usize| {
            let mut next = Jet::zeros(axis, jet.points / self.points * self.nodes);
            for term in 0..=axis {
                Entry::contract(&mut next[term % axis], &jet[term], self.by_point(term == axis), self.nodes);
            }
            next
        };
        (1..=self.dimension).rev().fold(jet, sum_axis).terms
    }
}

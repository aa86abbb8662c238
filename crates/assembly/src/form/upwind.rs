//! Upwinding for cells in which the drift outweighs the noise.
//!
//! Galerkin's method oscillates there. Diffusion is added along each axis to the highest mode alone, which is local
//! projection stabilisation (Becker and Braack, 2001). It vanishes with that mode, so the order is kept. With the
//! total diffusion |drift|·h/(4p − 2) on that mode, a cell of order p on a line passes nothing upwind at all. Where the
//! noise gives that much already, nothing is added.

use blowup_dense::{Entry, Lanes, Real};

use super::linearisation::Frozen;
use super::points::Points;
use super::weak_form::bilinear_form;
use crate::fe::quadrature::{Rule, legendre_weights};
use crate::kernels::tensor::{Jet, Table};
use crate::kernels::vectors::in_dimension;

/// The added diffusion in a batch.
pub(crate) struct Upwinding {
    /// For each axis that has any, its strength on each line of points along the axis.
    axes: Vec<(usize, Vec<Lanes>)>,
    /// Takes the slopes at the points of a line to the highest mode.
    mode: Vec<f64>,
}

/// The first point of each line along an axis of a cell, and the stride on the line.
fn lines(rule: &Rule, axis: usize) -> (impl Iterator<Item = usize> + use<>, usize) {
    let (n, stride) = (rule.nodes.len(), rule.nodes.len().pow(axis as u32));
    ((0..rule.count).step_by(n * stride).flat_map(move |block| block..block + stride), stride)
}

impl Upwinding {
    pub fn new(rule: &Rule, table: &Table, points: &Points, operator: &[Frozen]) -> Self {
        let order = table.nodes - 1;
        // At each point, along each axis: the skew part of the drift, and the diffusion.
        let mut terms = vec![[[Lanes::default(); 2]; 3]; rule.count];
        in_dimension(
            table.dimension,
            #[inline(always)]
            |d| {
                for (k, (at, terms)) in operator.iter().zip(&mut terms).enumerate() {
                    bilinear_form(
                        &points.at(d, k),
                        at,
                        #[inline(always)]
                        |i, j, value| match (i, j) {
                            (0, 1..) => terms[j - 1][0] = terms[j - 1][0] + value,
                            (1.., 0) => terms[i - 1][0] = terms[i - 1][0] - value,
                            (1.., _) if i == j => terms[i - 1][1] = value,
                            _ => {}
                        },
                    );
                }
            },
        );
        let along = |axis: usize| {
            let (starts, stride) = lines(rule, axis);
            let strength = |start: usize| {
                let [mut peclet, mut mean, mut inverse] = [Lanes::default(); 3];
                for (i, &weight) in rule.weights.iter().enumerate() {
                    let [drift, diffusion] = terms[start + i * stride][axis];
                    let reciprocal = Lanes::splat(weight) / diffusion;
                    (peclet, mean) = (peclet + drift.map(f64::abs) * reciprocal, mean + diffusion);
                    inverse = inverse + reciprocal * weight;
                }
                // The weights vary exponentially across a layer, and this is their geometric mean.
                let diffusion = mean.map(f64::sqrt) / inverse.map(f64::sqrt);
                (diffusion * (peclet / (4 * order - 2) as f64 - 1.0)).map(|added| added.max(0.0))
            };
            (axis, starts.map(strength).collect::<Vec<_>>())
        };
        let is_needed = |(_, lines): &(usize, Vec<Lanes>)| lines.iter().any(|line| !line.all(|added| added == 0.0));
        let mode = legendre_weights(&(rule.nodes.clone(), rule.weights.clone()), order - 1);
        Self { axes: (0..table.dimension).map(along).filter(is_needed).collect(), mode }
    }

    /// Adds the flux of a function with these slopes to the factors of the test functions' derivatives.
    pub fn add_flux(&self, rule: &Rule, slopes: &Jet, fluxes: &mut Jet) {
        for (axis, strengths) in &self.axes {
            let ((starts, stride), slopes, fluxes) = (lines(rule, *axis), &slopes[axis + 1], &mut fluxes[axis + 1]);
            for (start, &strength) in starts.zip(strengths) {
                let points = || (start..).step_by(stride).zip(&self.mode);
                let top = points().fold(Lanes::default(), |sum, (k, &share)| sum + slopes[k] * share) * strength;
                points().for_each(|(k, &share)| fluxes[k] = fluxes[k] + top * share);
            }
        }
    }

    /// Adds the same to cell matrices that list a pair of test and trial node for each axis.
    pub fn add_matrices<T: Real>(&self, table: &Table, entries: &mut [Lanes<T>]) {
        let (n, pairs) = (table.nodes, table.nodes * table.nodes);
        let top =
            |node: usize| table.by_point(true)[node..].iter().step_by(n).zip(&self.mode).map(|(a, b)| a * b).sum();
        let tops: Vec<f64> = (0..n).map(top).collect();
        let products: Vec<f64> = table
            .by_point(false)
            .chunks(n)
            .flat_map(|values| (0..pairs).map(|k| values[k % n] * values[k / n]))
            .collect();
        for (axis, strengths) in &self.axes {
            let across = (1..table.dimension).fold(strengths.clone(), |input, _| {
                let mut output = vec![Lanes::default(); input.len() / table.points * pairs];
                Entry::contract(&mut output, &input, &products, pairs);
                output
            });
            let stride = pairs.pow(*axis as u32);
            for (block, across) in entries.chunks_exact_mut(stride * pairs).zip(across.chunks_exact(stride)) {
                for (pair, entries) in block.chunks_exact_mut(stride).enumerate() {
                    let along = tops[pair % n] * tops[pair / n];
                    entries
                        .iter_mut()
                        .zip(across)
                        .for_each(|(entry, &across)| *entry = *entry + (across * along).map(T::rounded));
                }
            }
        }
    }
}

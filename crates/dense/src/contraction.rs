//! Sums over one axis of an array, against a small table.

use std::slice::ChunksExact;

use pulp::{Arch, Simd, WithSimd};

use crate::product::multiply_add;
use crate::{Columns, LANES, Lanes, Real, add_product};

/// What arrays hold: numbers for one cell, or lanes for several.
pub trait Entry: Copy + Default {
    /// What tables hold.
    type Scalar;

    /// Adds to `output` the contraction of the last axis of `input` with the columns of a `table` that has `rows` rows.
    /// The rows become the first axis, which runs fastest.
    fn contract(output: &mut [Self], input: &[Self], table: &[Self::Scalar], rows: usize);
}

impl Entry for f64 {
    type Scalar = f64;

    fn contract(output: &mut [f64], input: &[f64], table: &[f64], rows: usize) {
        let rest = output.len() / rows;
        add_product((output, rows), 1.0, (table, rows), (input, rest), [rows, rest, input.len() / rest]);
    }
}

impl<T: Real> Entry for Lanes<T> {
    type Scalar = T;

    fn contract(output: &mut [Self], input: &[Self], table: &[T], rows: usize) {
        Arch::new().dispatch(Contraction { output, input, table, rows });
    }
}

/// The rows above which the input is read so often that it pays to copy it together.
const WORTH_GATHERING: usize = 12;

struct Contraction<'a, T> {
    output: &'a mut [Lanes<T>],
    input: &'a [Lanes<T>],
    table: &'a [T],
    rows: usize,
}

impl<T: Real> WithSimd for Contraction<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, _: S) {
        let mut line = 0;
        if size_of::<T>() == 4 {
            self.lines::<S, 2>(&mut line);
        }
        self.lines::<S, 1>(&mut line);
    }
}

impl<T: Real> Contraction<'_, T> {
    /// Does as many groups of `LINES` lines along the axis as are left.
    #[inline(always)]
    fn lines<S: Simd, const LINES: usize>(&mut self, line: &mut usize) {
        let (rows, rest) = (self.rows, self.output.len() / self.rows);
        let (table, mut gathered) = (self.table.chunks_exact(rows), Vec::new());
        while *line + LINES <= rest {
            let mut input = (self.input.chunks_exact(rest), *line);
            if rows > WORTH_GATHERING {
                gathered.resize(input.0.len(), [Lanes::default(); LINES]);
                gather(&mut gathered, input.0, *line);
                input = (gathered.as_flattened().chunks_exact(LINES), 0);
            }
            add_rows::<S, T, LINES>(
                (&mut self.output[*line * rows..], rows),
                rows,
                input.0.zip(table.clone()),
                input.1,
            );
            *line += LINES;
        }
    }
}

/// Sums over the last axis against all pairs of `nodes` functions, of which the first and then the second become the
/// first two axes.
///
/// The `table` has the functions' values at each point, and then their derivatives. The `terms` are the factors of four
/// products: by whether the first, and within that the second function is differentiated. Taking one function at a time
/// needs little more than half the work of a table of the products.
pub fn contract_pairs<T: Real>(terms: &[Lanes<T>], table: &[T], nodes: usize) -> Vec<Lanes<T>> {
    Arch::new().dispatch(Pairing { terms, table, nodes })
}

struct Pairing<'a, T> {
    terms: &'a [Lanes<T>],
    table: &'a [T],
    nodes: usize,
}

impl<T: Real> WithSimd for Pairing<'_, T> {
    type Output = Vec<Lanes<T>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let rest = self.terms.len() / (2 * self.table.len() / self.nodes);
        let mut output = Vec::with_capacity(rest * self.nodes * self.nodes);
        if size_of::<T>() == 4 {
            self.lines::<S, 2>(rest, &mut output);
        }
        self.lines::<S, 1>(rest, &mut output);
        output
    }
}

impl<T: Real> Pairing<'_, T> {
    /// Appends as many groups of `LINES` lines as are left.
    #[inline(always)]
    fn lines<S: Simd, const LINES: usize>(&self, rest: usize, output: &mut Vec<Lanes<T>>) {
        let (n, points) = (self.nodes, self.table.len() / self.nodes / 2);
        let pair = |k: usize| [0, points].map(|first| self.table[(first + k % points) * n + k / points]);
        let functions: Vec<[T; 2]> = (0..n * points).map(pair).collect();
        let mut scratch = vec![[Lanes::default(); LINES]; 6 * points];
        let (gathered, halfway) = scratch.split_at_mut(4 * points);
        for line in (output.len() / (n * n)..(rest + 1).saturating_sub(LINES)).step_by(LINES) {
            gather(gathered, self.terms.chunks_exact(rest), line);
            output.resize((line + LINES) * n * n, Lanes::default());
            for (second, function) in functions.chunks_exact(points).enumerate() {
                for (halfway, terms) in halfway.chunks_exact_mut(points).zip(gathered.chunks_exact(2 * points)) {
                    let terms = terms[..points].iter().zip(&terms[points..]).zip(function);
                    for (sums, ((plain, derived), &[value, slope])) in halfway.iter_mut().zip(terms) {
                        for k in 0..LINES {
                            sums[k] = plain[k] * Lanes::splat(value) + derived[k] * Lanes::splat(slope);
                        }
                    }
                }
                let terms = halfway.as_flattened().chunks_exact(LINES).zip(self.table.chunks_exact(n));
                add_rows::<S, T, LINES>((&mut output[(line * n + second) * n..], n * n), n, terms, 0);
            }
        }
    }
}

#[inline(always)]
fn gather<T: Real, const LINES: usize>(copies: &mut [[Lanes<T>; LINES]], input: ChunksExact<Lanes<T>>, line: usize) {
    for (copy, entries) in copies.iter_mut().zip(input) {
        copy.copy_from_slice(&entries[line..][..LINES]);
    }
}

/// Adds the products of `LINES` entries, from the `line` on, with a column of the table, for each of the `terms`.
#[inline(always)]
fn add_rows<'a, S: Simd, T: Real + 'a, const LINES: usize>(
    (output, stride): Columns<&mut [Lanes<T>]>,
    rows: usize,
    terms: impl Iterator<Item = (&'a [Lanes<T>], &'a [T])> + Clone,
    line: usize,
) {
    let mut row = 0;
    while row < rows {
        let (output, terms, corner) = (&mut output[row..], terms.clone(), [line, row]);
        // With fewer than four rows, each sum would wait for its last term.
        row += match rows - row {
            1 => tile::<S, T, LINES, 1>(output, stride, terms, corner),
            2 => tile::<S, T, LINES, 2>(output, stride, terms, corner),
            3 => tile::<S, T, LINES, 3>(output, stride, terms, corner),
            4 | 7 | 8 => tile::<S, T, LINES, 4>(output, stride, terms, corner),
            5 | 9 | 10 | 13..=15 => tile::<S, T, LINES, 5>(output, stride, terms, corner),
            _ => tile::<S, T, LINES, 6>(output, stride, terms, corner),
        };
    }
}

/// A part of the output that fits in the registers. Gives its number of rows.
#[inline(always)]
fn tile<'a, S: Simd, T: Real + 'a, const LINES: usize, const ROWS: usize>(
    output: &mut [Lanes<T>],
    stride: usize,
    terms: impl Iterator<Item = (&'a [Lanes<T>], &'a [T])>,
    [line, row]: [usize; 2],
) -> usize {
    let mut sums = [[Lanes::default(); ROWS]; LINES];
    for (j, sums) in sums.iter_mut().enumerate() {
        sums.copy_from_slice(&output[j * stride..][..ROWS]);
    }
    for (values, factors) in terms {
        let (values, factors) = (&values[line..][..LINES], &factors[row..][..ROWS]);
        for i in 0..ROWS {
            for j in 0..LINES {
                for lane in 0..LANES {
                    sums[j][i].0[lane] = multiply_add::<S, T>(values[j].0[lane], factors[i], sums[j][i].0[lane]);
                }
            }
        }
    }
    for (j, sums) in sums.iter().enumerate() {
        output[j * stride..][..ROWS].copy_from_slice(sums);
    }
    ROWS
}

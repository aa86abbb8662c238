//! Sums over one axis of an array, against a small table.

use pulp::{Arch, Simd, WithSimd};

use crate::product::multiply_add;
use crate::{LANES, Lanes, Real, add_product};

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
                gathered
                    .iter_mut()
                    .zip(input.0)
                    .for_each(|(copy, entries)| copy.copy_from_slice(&entries[*line..][..LINES]));
                input = (gathered.as_flattened().chunks_exact(LINES), 0);
            }
            let (terms, output, mut row) = (input.0.zip(table.clone()), &mut self.output[*line * rows..], 0);
            while row < rows {
                let (output, terms, corner) = (&mut output[row..], terms.clone(), [input.1, row]);
                // With fewer than four rows, each sum would wait for its last term.
                row += match rows - row {
                    1 => tile::<S, T, LINES, 1>(output, rows, terms, corner),
                    2 => tile::<S, T, LINES, 2>(output, rows, terms, corner),
                    3 => tile::<S, T, LINES, 3>(output, rows, terms, corner),
                    4 | 7 | 8 => tile::<S, T, LINES, 4>(output, rows, terms, corner),
                    5 | 9 | 10 | 13..=15 => tile::<S, T, LINES, 5>(output, rows, terms, corner),
                    _ => tile::<S, T, LINES, 6>(output, rows, terms, corner),
                };
            }
            *line += LINES;
        }
    }
}

/// A part of the output that fits in the registers. Gives its number of rows.
#[inline(always)]
fn tile<'a, S: Simd, T: Real + 'a, const LINES: usize, const ROWS: usize>(
    output: &mut [Lanes<T>],
    rows: usize,
    terms: impl Iterator<Item = (&'a [Lanes<T>], &'a [T])>,
    [line, row]: [usize; 2],
) -> usize {
    let mut sums = [[Lanes::default(); ROWS]; LINES];
    for (j, sums) in sums.iter_mut().enumerate() {
        sums.copy_from_slice(&output[j * rows..][..ROWS]);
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
        output[j * rows..][..ROWS].copy_from_slice(sums);
    }
    ROWS
}

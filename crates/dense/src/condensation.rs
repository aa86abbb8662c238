//! Gaussian elimination of the first unknowns of several matrices of one size, with a matrix in each lane.

use pulp::{Arch, Simd, WithSimd};

use crate::product::multiply_add;
use crate::{LANES, Lanes, Real, vectorised};

const SIDE: usize = 4;

/// A square of entries, by columns.
type Tile<T> = [[Lanes<T>; SIDE]; SIDE];

/// The factors L U in tiles, where U has the identity on its diagonal. As in [`Elimination`](crate::Elimination),
/// pivots are taken in order.
///
/// The *inner* unknowns, which are eliminated, and the *outer* ones are each padded to whole tiles.
#[derive(Clone, Debug)]
pub struct Condensation<T> {
    inner: usize,
    outer: usize,
    /// L below its diagonal, by rows.
    lower: Vec<Tile<T>>,
    /// U above its diagonal, by columns.
    upper: Vec<Tile<T>>,
    /// The inverses of the tiles on L's diagonal.
    pivots: Vec<Tile<T>>,
}

impl<T: Real> Condensation<T> {
    /// Eliminates the first `inner` unknowns of the matrices whose entry (i, j) is `entries[rows[i] + columns[j]]`.
    /// Also gives the Schur complements, by columns.
    pub fn new(entries: &[Lanes<T>], rows: &[usize], columns: &[usize], inner: usize) -> (Self, Vec<Lanes<T>>) {
        Arch::new().dispatch(Factoring { entries, rows, columns, inner })
    }

    fn inner_tiles(&self) -> usize {
        self.inner.div_ceil(SIDE)
    }

    /// The tiles of a row of L, or of a column of U.
    #[inline(always)]
    fn span(&self, line: usize) -> std::ops::Range<usize> {
        let length = line.min(self.inner_tiles());
        let start = length * length.saturating_sub(1) / 2 + (line - length) * length;
        start..start + length
    }

    /// Zeros for the inner and the outer unknowns, each padded. Also gives the place of the first outer one.
    pub fn blank(&self) -> (Vec<Lanes>, usize) {
        let start = SIDE * self.inner_tiles();
        (vec![Lanes::default(); start + self.outer.next_multiple_of(SIDE)], start)
    }

    /// Solves with L in place, on a filled [`Condensation::blank`]. The outer entries become the right side for the Schur
    /// complement.
    pub fn forward(&self, x: &mut [Lanes]) {
        let groups = x.as_chunks_mut().0;
        vectorised(
            #[inline(always)]
            || {
                for row in 0..groups.len() {
                    let (known, [sum, ..]) = groups.split_at_mut(row) else { break };
                    for (tile, known) in self.lower[self.span(row)].iter().zip(&*known) {
                        subtract_image(sum, tile, known);
                    }
                    if let Some(pivot) = self.pivots.get(row) {
                        let [a, b, c, d] = std::mem::take(sum);
                        subtract_image(sum, pivot, &[-a, -b, -c, -d]);
                    }
                }
            },
        );
    }

    /// Solves with U in place, once the outer entries hold the solution for the Schur complement.
    pub fn backward(&self, x: &mut [Lanes]) {
        let groups = x.as_chunks_mut().0;
        vectorised(
            #[inline(always)]
            || {
                for column in (0..groups.len()).rev() {
                    let known = groups[column];
                    for (tile, sum) in self.upper[self.span(column)].iter().zip(&mut *groups) {
                        subtract_image(sum, tile, &known);
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn subtract_image<T: Real>(sum: &mut [Lanes; SIDE], tile: &Tile<T>, x: &[Lanes; SIDE]) {
    for (i, sum) in sum.iter_mut().enumerate() {
        let term = |j: usize| tile[j][i].map(T::into) * x[j];
        *sum = *sum - ((term(0) + term(1)) + (term(2) + term(3)));
    }
}

struct Factoring<'a, T> {
    entries: &'a [Lanes<T>],
    rows: &'a [usize],
    columns: &'a [usize],
    inner: usize,
}

impl<T: Real> WithSimd for Factoring<'_, T> {
    type Output = (Condensation<T>, Vec<Lanes<T>>);

    /// The factors grow by a row and a column at a time, so that each tile is summed in registers and written once.
    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let (inner, outer) = (self.inner, self.rows.len() - self.inner);
        let (first, lines) = (inner.div_ceil(SIDE), inner.div_ceil(SIDE) + outer.div_ceil(SIDE));
        let mut factors =
            Condensation { inner, outer, lower: Vec::new(), upper: Vec::new(), pivots: Vec::with_capacity(first) };
        let stored = factors.span(lines).start;
        (factors.lower, factors.upper) = (Vec::with_capacity(stored), Vec::with_capacity(stored));
        for line in 0..lines {
            let start = factors.span(line).start;
            for k in 0..line.min(first) {
                let sum = self.remainder::<S>([k, line], &factors.lower[factors.span(k)], &factors.upper[start..]);
                let mut tile = Tile::default();
                add_products::<S, T, false>(&mut tile, &factors.pivots[k..=k], &[sum]);
                factors.upper.push(tile);
                let tile = self.remainder::<S>([line, k], &factors.lower[start..], &factors.upper[factors.span(k)]);
                factors.lower.push(tile);
            }
            if line < first {
                let pivot = self.remainder::<S>([line; 2], &factors.lower[start..], &factors.upper[start..]);
                factors.pivots.push(inverse(pivot));
            }
        }
        let mut schur = vec![Lanes::default(); outer * outer];
        for (j, columns) in (first..lines).zip(schur.chunks_mut(SIDE * outer.max(1))) {
            for i in first..lines {
                let tile =
                    self.remainder::<S>([i, j], &factors.lower[factors.span(i)], &factors.upper[factors.span(j)]);
                for (column, values) in columns.chunks_exact_mut(outer).zip(&tile) {
                    column[SIDE * (i - first)..].iter_mut().zip(values).for_each(|(entry, value)| *entry = *value);
                }
            }
        }
        (factors, schur)
    }
}

impl<T: Real> Factoring<'_, T> {
    /// A tile of the matrix, less the product of a row of L and a column of U.
    #[inline(always)]
    fn remainder<S: Simd>(&self, [row, column]: [usize; 2], lower: &[Tile<T>], upper: &[Tile<T>]) -> Tile<T> {
        let range = |line: usize| {
            let (start, end) = match line.checked_sub(self.inner.div_ceil(SIDE)) {
                Some(outer) => (self.inner + SIDE * outer, self.rows.len()),
                None => (SIDE * line, self.inner),
            };
            start..end.min(start + SIDE)
        };
        let mut tile = Tile::default();
        if row == column {
            (0..SIDE).for_each(|k| tile[k][k] = Lanes::splat(T::rounded(1.0)));
        }
        for (entries, column) in tile.iter_mut().zip(&self.columns[range(column)]) {
            for (entry, row) in entries.iter_mut().zip(&self.rows[range(row)]) {
                *entry = self.entries[row + column];
            }
        }
        add_products::<S, T, true>(&mut tile, lower, upper);
        tile
    }
}

#[inline(always)]
fn add_products<S: Simd, T: Real, const SUBTRACT: bool>(tile: &mut Tile<T>, left: &[Tile<T>], right: &[Tile<T>]) {
    if size_of::<T>() == 4 {
        add_columns::<S, T, SUBTRACT, 2>(tile, left, right);
    } else {
        add_columns::<S, T, SUBTRACT, 1>(tile, left, right);
    }
}

/// Works on as many columns at a time as fit in the registers.
#[inline(always)]
fn add_columns<S: Simd, T: Real, const SUBTRACT: bool, const COLUMNS: usize>(
    tile: &mut Tile<T>,
    left: &[Tile<T>],
    right: &[Tile<T>],
) {
    for (group, columns) in tile.as_chunks_mut::<COLUMNS>().0.iter_mut().enumerate() {
        let mut sums = *columns;
        for (left, right) in left.iter().zip(right) {
            let right = &right.as_chunks::<COLUMNS>().0[group];
            for k in 0..SIDE {
                for j in 0..COLUMNS {
                    let factor = if SUBTRACT { -right[j][k] } else { right[j][k] };
                    for (sum, left) in sums[j].iter_mut().zip(&left[k]) {
                        for lane in 0..LANES {
                            sum.0[lane] = multiply_add::<S, T>(left.0[lane], factor.0[lane], sum.0[lane]);
                        }
                    }
                }
            }
        }
        *columns = sums;
    }
}

/// By Gauss–Jordan elimination on the columns.
#[inline(always)]
fn inverse<T: Real>(mut tile: Tile<T>) -> Tile<T> {
    let one = Lanes::splat(T::rounded(1.0));
    for k in 0..SIDE {
        let scale = one / std::mem::replace(&mut tile[k][k], one);
        tile[k].iter_mut().for_each(|entry| *entry = *entry * scale);
        let pivot = tile[k];
        for j in (0..SIDE).filter(|&j| j != k) {
            let factor = std::mem::take(&mut tile[j][k]);
            tile[j].iter_mut().zip(pivot).for_each(|(entry, value)| *entry = *entry - value * factor);
        }
    }
    tile
}

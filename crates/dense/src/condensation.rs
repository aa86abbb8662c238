//! Gaussian elimination of the first unknowns of several matrices of one size, with a matrix in each lane.

use pulp::{Arch, Simd, WithSimd};

use crate::product::multiply_add;
use crate::short::{Block, SIDE, single};
use crate::{LANES, Lanes, Real, vectorised};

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
    factors: Stored<T>,
}

#[derive(Clone, Debug)]
enum Stored<T> {
    Full(Tiles<Tile<T>, T>),
    Short(Rounded<1>),
    Fine(Rounded<2>),
}

#[derive(Clone, Debug)]
struct Tiles<Off, T> {
    /// L below its diagonal, by rows.
    lower: Vec<Off>,
    /// U above its diagonal, by columns.
    upper: Vec<Off>,
    /// The inverses of the tiles on L's diagonal.
    pivots: Vec<Tile<T>>,
}

impl<T: Real> Condensation<T> {
    /// Eliminates the first `inner` unknowns of the matrices whose entry (i, j) is `entries[rows[i] + columns[j]]`.
    /// Also gives the Schur complements, by columns.
    pub fn new(entries: &[Lanes<T>], rows: &[usize], columns: &[usize], inner: usize) -> (Self, Vec<Lanes<T>>) {
        Arch::new().dispatch(Factoring { entries, rows, columns, inner })
    }

    /// Rounds the factors to one byte a number, or two if they are fine. They then serve only as a preconditioner.
    #[must_use]
    pub fn shortened(self, is_fine: bool) -> Self {
        let Stored::Full(tiles) = &self.factors else { return self };
        let lines = self.inner.div_ceil(SIDE) + self.outer.div_ceil(SIDE);
        let factors =
            if is_fine { Stored::Fine(Rounded::new(tiles, lines)) } else { Stored::Short(Rounded::new(tiles, lines)) };
        Self { factors, ..self }
    }

    /// Zeros for the inner and the outer unknowns, each padded. Also gives the place of the first outer one.
    pub fn blank(&self) -> (Vec<Lanes>, usize) {
        let start = self.inner.next_multiple_of(SIDE);
        (vec![Lanes::default(); start + self.outer.next_multiple_of(SIDE)], start)
    }

    /// Solves with L in place, on a filled [`Condensation::blank`]. The outer entries become the right side for the Schur
    /// complement.
    pub fn forward(&self, x: &mut [Lanes]) {
        match &self.factors {
            Stored::Full(tiles) => tiles.forward(x),
            Stored::Short(rounded) => rounded.forward(x),
            Stored::Fine(rounded) => rounded.forward(x),
        }
    }

    /// Solves with U in place, once the outer entries hold the solution for the Schur complement.
    pub fn backward(&self, x: &mut [Lanes]) {
        match &self.factors {
            Stored::Full(tiles) => tiles.backward(x),
            Stored::Short(rounded) => in_single(x, |x| rounded.tiles.backward(x)),
            Stored::Fine(rounded) => in_single(x, |x| rounded.tiles.backward(x)),
        }
    }
}

/// Factors in so many bytes a number.
#[derive(Clone, Debug)]
struct Rounded<const BYTES: usize> {
    tiles: Tiles<Block<BYTES>, f32>,
    /// What each row of L has been divided by.
    sizes: Vec<Lanes<f32>>,
}

impl<const BYTES: usize> Rounded<BYTES> {
    /// From a matrix of so many `lines` of tiles.
    fn new<T: Real>(Tiles { lower, upper, pivots }: &Tiles<Tile<T>, T>, lines: usize) -> Self {
        let mut sizes = Vec::with_capacity(SIDE * lines);
        let [mut short_lower, mut short_upper] = [lower, upper].map(|full| Vec::with_capacity(full.len()));
        vectorised(
            #[inline(always)]
            || {
                for line in 0..lines {
                    let (tiles, mut greatest) = (&lower[span(pivots.len(), line)], [Lanes::<f32>::default(); SIDE]);
                    for column in tiles.as_flattened() {
                        for (most, &entry) in greatest.iter_mut().zip(column) {
                            *most = Lanes::from_fn(|lane| single(entry).0[lane].abs().max(most.0[lane]));
                        }
                    }
                    let own = greatest.map(|most| most.map(|most| if most.is_normal() { most } else { 1.0 }));
                    let per_size = own.map(|size| size.map(f32::recip));
                    for tile in tiles {
                        short_lower.push(Block::rounded(|row, column| single(tile[column][row]) * per_size[row]));
                    }
                    sizes.extend(own);
                }
                for tile in upper {
                    short_upper.push(Block::rounded(|row, column| single(tile[column][row])));
                }
            },
        );
        let scaled = |(pivot, sizes): (&Tile<T>, &[Lanes<f32>])| {
            std::array::from_fn(|column| pivot[column].map(|entry| single(entry) * sizes[column]))
        };
        let pivots = pivots.iter().zip(sizes.chunks(SIDE)).map(scaled).collect();
        Self { tiles: Tiles { lower: short_lower, upper: short_upper, pivots }, sizes }
    }

    fn forward(&self, x: &mut [Lanes]) {
        in_single(x, |x| {
            x.iter_mut()
                .zip(&self.sizes)
                .for_each(|(entry, &size)| *entry = Lanes::from_fn(|k| entry.0[k] / size.0[k]));
            self.tiles.forward(x);
            let outer = x.iter_mut().zip(&self.sizes).skip(SIDE * self.tiles.pivots.len());
            outer.for_each(|(entry, &size)| *entry = *entry * size);
        });
    }
}

fn in_single(x: &mut [Lanes], job: impl FnOnce(&mut [Lanes<f32>])) {
    let mut single: Vec<_> = x.iter().map(|entry| entry.map(f32::rounded)).collect();
    job(&mut single);
    x.iter_mut().zip(single).for_each(|(entry, single)| *entry = single.map(f64::from));
}

/// The tiles of a row of L, or of a column of U, if the first so many lines are `eliminated`.
#[inline(always)]
fn span(eliminated: usize, line: usize) -> std::ops::Range<usize> {
    let length = line.min(eliminated);
    let start = length * length.saturating_sub(1) / 2 + (line - length) * length;
    start..start + length
}

/// A tile that acts on vectors of the type `W`.
trait Acting<W: Real> {
    fn subtract_image(&self, sum: &mut [Lanes<W>; SIDE], x: &[Lanes<W>; SIDE]);
}

#[inline(always)]
fn dot<W: Real>(row: [Lanes<W>; SIDE], x: &[Lanes<W>; SIDE]) -> Lanes<W> {
    (row[0] * x[0] + row[1] * x[1]) + (row[2] * x[2] + row[3] * x[3])
}

impl<T: Real, W: Real> Acting<W> for Tile<T> {
    #[inline(always)]
    fn subtract_image(&self, sum: &mut [Lanes<W>; SIDE], x: &[Lanes<W>; SIDE]) {
        for (i, sum) in sum.iter_mut().enumerate() {
            let entry = |j: usize| self[j][i].map(|value| W::rounded(value.into()));
            *sum = *sum - dot([entry(0), entry(1), entry(2), entry(3)], x);
        }
    }
}

impl<const BYTES: usize> Acting<f32> for Block<BYTES> {
    #[inline(always)]
    fn subtract_image(&self, sum: &mut [Lanes<f32>; SIDE], x: &[Lanes<f32>; SIDE]) {
        for (i, sum) in sum.iter_mut().enumerate() {
            *sum = *sum - dot(self.row(i), x) * self.unit;
        }
    }
}

impl<Off, T: Real> Tiles<Off, T> {
    fn forward<W: Real>(&self, x: &mut [Lanes<W>])
    where
        Off: Acting<W>,
    {
        let groups = x.as_chunks_mut().0;
        vectorised(
            #[inline(always)]
            || {
                for row in 0..groups.len() {
                    let (known, [sum, ..]) = groups.split_at_mut(row) else { break };
                    for (tile, known) in self.lower[span(self.pivots.len(), row)].iter().zip(&*known) {
                        tile.subtract_image(sum, known);
                    }
                    if let Some(pivot) = self.pivots.get(row) {
                        let [a, b, c, d] = std::mem::take(sum);
                        pivot.subtract_image(sum, &[-a, -b, -c, -d]);
                    }
                }
            },
        );
    }

    fn backward<W: Real>(&self, x: &mut [Lanes<W>])
    where
        Off: Acting<W>,
    {
        let (groups, eliminated) = (x.as_chunks_mut().0, self.pivots.len());
        vectorised(
            #[inline(always)]
            || {
                // The outer columns need no order, and memory is read fastest from its start.
                for column in (eliminated..groups.len()).chain((0..eliminated).rev()) {
                    let known = groups[column];
                    for (tile, sum) in self.upper[span(eliminated, column)].iter().zip(&mut *groups) {
                        tile.subtract_image(sum, &known);
                    }
                }
            },
        );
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
        let (span, mut pivots) = (|line: usize| span(first, line), Vec::with_capacity(first));
        let [mut lower, mut upper] = [(); 2].map(|()| Vec::with_capacity(span(lines).start));
        for line in 0..lines {
            let start = span(line).start;
            for k in 0..line.min(first) {
                let sum = self.remainder::<S>([k, line], &lower[span(k)], &upper[start..]);
                let mut tile = Tile::default();
                add_products::<S, T, false>(&mut tile, &pivots[k..=k], &[sum]);
                upper.push(tile);
                let tile = self.remainder::<S>([line, k], &lower[start..], &upper[span(k)]);
                lower.push(tile);
            }
            if line < first {
                pivots.push(inverse(self.remainder::<S>([line; 2], &lower[start..], &upper[start..])));
            }
        }
        let mut schur = vec![Lanes::default(); outer * outer];
        for (j, columns) in (first..lines).zip(schur.chunks_mut(SIDE * outer.max(1))) {
            for i in first..lines {
                let tile = self.remainder::<S>([i, j], &lower[span(i)], &upper[span(j)]);
                for (column, values) in columns.chunks_exact_mut(outer).zip(&tile) {
                    column[SIDE * (i - first)..].iter_mut().zip(values).for_each(|(entry, value)| *entry = *value);
                }
            }
        }
        (Condensation { inner, outer, factors: Stored::Full(Tiles { lower, upper, pivots }) }, schur)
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

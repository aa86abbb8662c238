//! Factors in two bytes a number, for an inverse that need only be rough.
//!
//! Applying large factors takes as long as reading them, and they are most of a solve's memory. The upper half of an
//! `f32`, which is called bfloat16, keeps all of its range and between two and three digits.

use crate::{LANES, Lanes, vectorised};

/// Two numbers in each lane. One instruction widens either.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pair(Lanes<u32>);

const UPPER: u32 = 0xffff_0000;

impl Pair {
    #[inline(always)]
    pub fn rounded<T: Copy + Default + Into<f64>>([first, second]: [Lanes<T>; 2]) -> Self {
        let half = |value: T| (value.into() as f32).to_bits().saturating_add(1 << 15) & UPPER;
        Self(Lanes::from_fn(|lane| half(first.0[lane]) | half(second.0[lane]) >> 16))
    }

    #[inline(always)]
    pub fn widened(self) -> [Lanes<f32>; 2] {
        [self.0.map(|bits| f32::from_bits(bits & UPPER)), self.0.map(|bits| f32::from_bits(bits << 16))]
    }
}

/// The factors of an [`Elimination`](crate::Elimination), in *bands* of one row for each lane.
#[derive(Clone, Debug)]
pub(crate) struct Bands {
    /// The eliminated unknowns, and the rest. Each kind is padded to whole bands.
    counts: [usize; 2],
    /// The columns of each band of L that lie before its square on the diagonal.
    lower: Vec<Pair>,
    /// Those of U that lie after it, from the last band to the first.
    upper: Vec<Pair>,
    /// Those squares by columns, with L below the diagonal and the reciprocals of the pivots on it.
    squares: Vec<[Lanes<f32>; LANES]>,
}

impl Bands {
    /// From L by columns and U by rows, each line of which has all `size` entries.
    pub fn new<T: Copy + Default + Into<f64>>(size: usize, lower: &[T], upper: &[T]) -> Self {
        let count = lower.len() / size.max(1);
        let starts = |range: std::ops::Range<usize>| range.clone().step_by(LANES).map(move |start| (start, range.end));
        let pivot_bands = count.div_ceil(LANES);
        let before = (0..size.div_ceil(LANES) + 1).map(|band| (band * LANES).min(count).div_ceil(2)).sum();
        let (mut bands, mut line) = (Vec::with_capacity(before), Vec::with_capacity(size + 2 * LANES));
        for (start, end) in starts(0..count).chain(starts(count..size)) {
            let rows = start..end.min(start + LANES);
            line.clear();
            line.extend(lower.chunks_exact(size).take(start).map(|column| padded(&column[rows.clone()])));
            append(&mut bands, &mut line);
        }
        let after = (0..pivot_bands).map(|band| (size - band * LANES).div_ceil(2)).sum();
        let (mut rows_of_upper, mut squares) = (Vec::with_capacity(after), Vec::with_capacity(pivot_bands));
        for start in (0..count).step_by(LANES).rev() {
            let height = LANES.min(count - start);
            line.clear();
            line.resize(size - start, Lanes::default());
            for (lane, row) in upper[start * size..].chunks_exact(size).take(LANES).enumerate() {
                line.iter_mut().zip(&row[start..]).for_each(|(column, &value)| column.0[lane] = value);
            }
            let mut square = [Lanes::default(); LANES];
            for (j, column) in square[..height].iter_mut().enumerate() {
                let below = padded(&lower[(start + j) * size + start..][..height]);
                *column = Lanes::from_fn(|i| if i > j { below.0[i] } else { line[j].0[i] }.into() as f32);
            }
            squares.push(square);
            line.drain(..height);
            append(&mut rows_of_upper, &mut line);
        }
        squares.reverse();
        Self { counts: [count, size - count], lower: bands, upper: rows_of_upper, squares }
    }

    /// Runs a job on a copy in single precision, which has room for a last band to read beyond its end.
    #[inline(always)]
    fn in_single(x: &mut [f64], job: impl FnOnce(&mut [f32])) {
        let mut single = Vec::with_capacity(x.len() + LANES);
        vectorised(
            #[inline(always)]
            || {
                single.extend(x.iter().map(|&value| value as f32));
                single.extend([0.0; LANES]);
                job(&mut single);
                x.iter_mut().zip(&single).for_each(|(x, &value)| *x = value.into());
            },
        );
    }

    pub fn forward(&self, x: &mut [f64]) {
        let ([count, rest], mut lower) = (self.counts, &self.lower[..]);
        Self::in_single(
            &mut x[..count + rest],
            #[inline(always)]
            |x| {
                for band in 0..self.squares.len() + rest.div_ceil(LANES) {
                    let square = self.squares.get(band);
                    let start = band.checked_sub(self.squares.len()).map_or(band * LANES, |k| count + k * LANES);
                    let columns;
                    (columns, lower) = lower.split_at(start.min(count).div_ceil(2));
                    let sums = remainder(x, start, columns, 0);
                    let own = &mut x[start..][..LANES];
                    own.copy_from_slice(&sums.0);
                    if let Some(square) = square {
                        for j in 0..LANES {
                            (j + 1..LANES).for_each(|i| own[i] -= square[j].0[i] * own[j]);
                        }
                    }
                }
            },
        );
    }

    pub fn backward(&self, x: &mut [f64]) {
        let ([count, rest], mut upper) = (self.counts, &self.upper[..]);
        Self::in_single(
            &mut x[..count + rest],
            #[inline(always)]
            |x| {
                for (band, square) in self.squares.iter().enumerate().rev() {
                    let (start, end) = (band * LANES, count.min((band + 1) * LANES));
                    let columns;
                    (columns, upper) = upper.split_at((count + rest - end).div_ceil(2));
                    let mut sums = remainder(x, start, columns, end);
                    for (j, column) in square[..end - start].iter().enumerate().rev() {
                        x[start + j] = sums.0[j] * column.0[j];
                        sums = sums - *column * Lanes::splat(x[start + j]);
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn padded<T: Copy + Default>(values: &[T]) -> Lanes<T> {
    values.try_into().map_or_else(|_| Lanes::from_fn(|lane| values.get(lane).copied().unwrap_or_default()), Lanes)
}

fn append<T: Copy + Default + Into<f64>>(pairs: &mut Vec<Pair>, columns: &mut Vec<Lanes<T>>) {
    columns.resize(columns.len().next_multiple_of(2), Lanes::default());
    let (start, columns) = (pairs.len(), columns.as_chunks().0);
    pairs.resize(start + columns.len(), Pair::default());
    vectorised(
        #[inline(always)]
        || {
            for (pair, &two) in pairs[start..].iter_mut().zip(columns) {
                *pair = Pair::rounded(two);
            }
        },
    );
}

/// The band of x from `start`, less the product of some columns with x from the `first` on.
#[inline(always)]
fn remainder(x: &[f32], start: usize, columns: &[Pair], first: usize) -> Lanes<f32> {
    let mut sums = [padded(&x[start..][..LANES]), Lanes::default()];
    for (pair, known) in columns.iter().zip(x[first..].as_chunks::<2>().0) {
        let columns = pair.widened();
        for k in 0..2 {
            sums[k] = sums[k] - columns[k] * Lanes::splat(known[k]);
        }
    }
    // Otherwise the compiler splits the vectors above to suit what follows.
    std::hint::black_box(sums[0] + sums[1])
}

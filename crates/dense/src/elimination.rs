//! Gaussian elimination of the first unknowns of a matrix.

use pulp::{Arch, Simd, WithSimd};

use crate::product::multiply_add;
use crate::short::Bands;
use crate::{Real, add_product, vectorised};

/// So few unknowns are eliminated one at a time.
const PANEL: usize = 5;

/// The first columns of L and the first rows of U, where a matrix is L U.
///
/// Pivots are taken in order, which makes the result independent of how rows and columns are scaled. That suits the
/// matrices of elliptic equations. A zero pivot gives numbers that are not finite.
#[derive(Clone, Debug)]
pub struct Elimination<T>(Stored<T>);

#[derive(Clone, Debug)]
enum Stored<T> {
    Full(Lines<T>),
    Short(Bands<1>),
    Fine(Bands<2>),
}

#[derive(Clone, Debug)]
struct Lines<T> {
    size: usize,
    /// The number of unknowns that are eliminated.
    count: usize,
    /// L by columns. Once it is finished, only the parts below its unit diagonal are kept.
    lower: Vec<T>,
    /// The same for U by rows, from its diagonal on, which holds the reciprocals of the pivots.
    upper: Vec<T>,
}

impl<T: Real> Elimination<T> {
    /// Eliminates from a matrix with `size` rows the unknowns of its `first` columns.
    /// The Schur complement is left in the last rows of the `rest` of its columns.
    ///
    /// # Panics
    /// If the two parts do not make a square matrix.
    pub fn new(size: usize, first: Vec<T>, rest: &mut [T]) -> Self {
        let Lines { size, count, lower, upper } = Lines::new(size, first, rest);
        Self(Stored::Full(Lines { size, count, lower: packed(lower, size, 1), upper: packed(upper, size, 0) }))
    }

    /// The same with factors that are rounded to one byte a number, or two if they are fine, as a preconditioner needs.
    pub fn short<const IS_FINE: bool>(size: usize, first: Vec<T>, rest: &mut [T]) -> Self {
        let Lines { lower, upper, .. } = Lines::new(size, first, rest);
        Self(match IS_FINE {
            true => Stored::Fine(Bands::new(size, &lower, &upper)),
            false => Stored::Short(Bands::new(size, &lower, &upper)),
        })
    }

    /// Solves with L in place. The last entries become the right side for the Schur complement.
    pub fn forward(&self, x: &mut [f64]) {
        match &self.0 {
            Stored::Full(lines) => Arch::new().dispatch(Substitution::<T, true>(lines, x)),
            Stored::Short(bands) => bands.forward(x),
            Stored::Fine(bands) => bands.forward(x),
        }
    }

    /// Solves with U in place, once the last entries hold the solution for the Schur complement.
    pub fn backward(&self, x: &mut [f64]) {
        match &self.0 {
            Stored::Full(lines) => Arch::new().dispatch(Substitution::<T, false>(lines, x)),
            Stored::Short(bands) => bands.backward(x),
            Stored::Fine(bands) => bands.backward(x),
        }
    }
}

impl<T: Real> Lines<T> {
    fn new(size: usize, first: Vec<T>, rest: &mut [T]) -> Self {
        assert!(size > 0 && first.len().is_multiple_of(size) && first.len() + rest.len() == size * size);
        let (count, mut upper) = (first.len() / size, vec![T::default(); first.len()]);
        if count == 0 {
            return Self { size, count, lower: first, upper };
        }
        transpose_top(&first, size, count, &mut upper);
        transpose_top(rest, size, count, &mut upper[count..]);
        let mut factors = Self { size, count, lower: first, upper };
        factors.factor(0, count);
        if count < size {
            let (lower, upper) = ((&factors.lower[count..], size), (&factors.upper[count..], size));
            add_product(
                (&mut rest[count..], size),
                T::rounded(-1.0),
                lower,
                upper,
                [size - count, size - count, count],
            );
        }
        factors
    }

    /// Finishes the columns of L and the rows of U in a range, once all earlier ones have been subtracted from them.
    fn factor(&mut self, start: usize, end: usize) {
        let n = self.size;
        if end <= start + PANEL {
            return vectorised(
                #[inline(always)]
                || self.factor_panel(start, end),
            );
        }
        let middle = start + ((end - start) / 2).next_multiple_of(PANEL);
        self.factor(start, middle);
        let ((lower_done, lower), (upper_done, upper)) =
            (self.lower.split_at_mut(middle * n), self.upper.split_at_mut(middle * n));
        let (lower_done, upper_done) = ((&lower_done[start * n + middle..], n), (&upper_done[start * n + middle..], n));
        let sizes = [n - middle, end - middle, middle - start];
        add_product((&mut lower[middle..], n), T::rounded(-1.0), lower_done, upper_done, sizes);
        add_product((&mut upper[middle..], n), T::rounded(-1.0), upper_done, lower_done, sizes);
        self.factor(middle, end);
    }

    #[inline(always)]
    fn factor_panel(&mut self, start: usize, end: usize) {
        let n = self.size;
        for k in start..end {
            let ((lower_done, lower), (upper_done, upper)) =
                (self.lower.split_at_mut(k * n), self.upper.split_at_mut(k * n));
            let (lower, upper) = (&mut lower[k..n], &mut upper[k..n]);
            for done in start..k {
                let (column, row) = (&lower_done[done * n + k..][..n - k], &upper_done[done * n + k..][..n - k]);
                let (down, across) = (column[0], row[0]);
                for i in 0..n - k {
                    (lower[i], upper[i]) = (lower[i] - column[i] * across, upper[i] - row[i] * down);
                }
            }
            upper[0] = T::rounded(1.0) / lower[0];
            let reciprocal = upper[0];
            lower.iter_mut().for_each(|entry| *entry *= reciprocal);
        }
    }
}

/// Keeps of each line only what lies at least `skip` places beyond the diagonal.
///
/// A copy frees a block that the next front can use. Shrinking in place would leave scraps.
fn packed<T: Real>(lines: Vec<T>, size: usize, skip: usize) -> Vec<T> {
    let parts = lines.chunks_exact(size).enumerate().map(|(k, line)| &line[k + skip..]);
    let mut packed = Vec::with_capacity(parts.clone().map(<[T]>::len).sum());
    parts.for_each(|part| packed.extend_from_slice(part));
    packed
}

/// Writes the first `rows` rows of a matrix as columns. Both have the same `stride`.
fn transpose_top<T: Real>(matrix: &[T], stride: usize, rows: usize, target: &mut [T]) {
    // A few columns at a time stay in the cache.
    for (block, columns) in matrix.chunks(16 * stride).enumerate() {
        for row in 0..rows {
            let entries = columns.chunks_exact(stride).map(|column| column[row]);
            target[row * stride + 16 * block..].iter_mut().zip(entries).for_each(|(target, entry)| *target = entry);
        }
    }
}

struct Substitution<'a, T, const FORWARD: bool>(&'a Lines<T>, &'a mut [f64]);

impl<T: Real, const FORWARD: bool> WithSimd for Substitution<'_, T, FORWARD> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let (Lines { size, count, lower, upper }, x) = (self.0, self.1);
        let (mut lower, mut upper) = (&lower[..], &upper[..]);
        if FORWARD {
            for k in 0..*count {
                let column;
                (column, lower) = lower.split_at(size - k - 1);
                let (known, rest) = x.split_at_mut(k + 1);
                let multiple = -known[k];
                for (entry, &value) in rest.iter_mut().zip(column) {
                    *entry = multiply_add::<S, f64>(value.into(), multiple, *entry);
                }
            }
            return;
        }
        for k in (0..*count).rev() {
            let row;
            (upper, row) = upper.split_at(upper.len() - (size - k));
            // The entries that were found last come last, so that the sum of the others need not wait for them.
            let ((head, values), (first, known)) = (row[1..].as_rchunks::<8>(), x[k + 1..].as_rchunks::<8>());
            let mut sums = [0.0; 8];
            for (values, known) in values.iter().zip(known).rev() {
                for i in 0..8 {
                    sums[i] = multiply_add::<S, f64>(values[i].into(), known[i], sums[i]);
                }
            }
            let mut sum = ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
            for (&value, &known) in head.iter().zip(first).rev() {
                sum = multiply_add::<S, f64>(value.into(), known, sum);
            }
            x[k] = (x[k] - sum) * row[0].into();
        }
    }
}

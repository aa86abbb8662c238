//! C += ±A Bᵀ.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use pulp::{Arch, Simd, WithSimd};

use crate::Real;

/// The multiplications above which packing the operands, as faer does, pays.
const WORTH_PACKING: usize = 400_000;
/// The multiplications above which threads pay.
const WORTH_THREADS: usize = 30_000_000;

/// A matrix as a slice that starts at its first entry, and the distance between its columns.
pub type Columns<Slice> = (Slice, usize);

/// Adds `sign`·A Bᵀ to C, where C is m × n, A is m × k and B is n × k.
///
/// # Panics
/// If a slice is too short for its matrix.
pub fn add_product<T: Real>(c: Columns<&mut [T]>, sign: T, a: Columns<&[T]>, b: Columns<&[T]>, [m, n, k]: [usize; 3]) {
    if m * n * k == 0 {
        return;
    }
    if m * n * k < WORTH_PACKING || k < 8 {
        return Arch::new().dispatch(Product { c, sign, a, b, sizes: [m, n, k] });
    }
    let view = |(slice, stride), rows| MatRef::from_column_major_slice_with_stride(slice, rows, k, stride);
    let threads = if m * n * k > WORTH_THREADS { Par::rayon(0) } else { Par::Seq };
    let c = MatMut::from_column_major_slice_with_stride_mut(c.0, m, n, c.1);
    matmul(c, Accum::Add, view(a, m), view(b, n).transpose(), sign, threads);
}

struct Product<'a, T> {
    c: Columns<&'a mut [T]>,
    sign: T,
    a: Columns<&'a [T]>,
    b: Columns<&'a [T]>,
    sizes: [usize; 3],
}

// All of this must be inlined into the dispatcher, for only there may it use the wider instructions.
impl<T: Real> WithSimd for Product<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, _: S) {
        let (m, mut row) = (self.sizes[0], 0);
        while row < m {
            // The last band reaches back over rows that are done, since that costs less than several narrow ones.
            row += match (m - row, m) {
                (9.., 16..) if size_of::<T>() == 4 => self.band::<S, 16>(row),
                (left, 8..) if left > 4 || size_of::<T>() == 4 => self.band::<S, 8>(row),
                (_, 4..) => self.band::<S, 4>(row),
                _ => self.band::<S, 1>(row),
            };
        }
    }
}

impl<T: Real> Product<'_, T> {
    /// Does up to `ROWS` rows from the `first`.
    #[inline(always)]
    fn band<S: Simd, const ROWS: usize>(&mut self, first: usize) -> usize {
        let [m, n, _] = self.sizes;
        let (row, mut signs, mut column) = (first.min(m - ROWS), [T::default(); ROWS], 0);
        for (i, sign) in signs.iter_mut().enumerate() {
            *sign = if row + i < first { *sign } else { self.sign };
        }
        while column < n {
            column += match n - column {
                1 => self.tile::<S, ROWS, 1>(row, column, &signs),
                2 => self.tile::<S, ROWS, 2>(row, column, &signs),
                3 | 6 => self.tile::<S, ROWS, 3>(row, column, &signs),
                4 | 7 | 8 => self.tile::<S, ROWS, 4>(row, column, &signs),
                _ => self.tile::<S, ROWS, 5>(row, column, &signs),
            };
        }
        ROWS
    }

    /// A part of C that fits in the registers. Gives its number of columns.
    #[inline(always)]
    fn tile<S: Simd, const ROWS: usize, const COLUMNS: usize>(
        &mut self,
        row: usize,
        column: usize,
        signs: &[T; ROWS],
    ) -> usize {
        let mut sums = [[T::default(); ROWS]; COLUMNS];
        for k in 0..self.sizes[2] {
            let (from_a, from_b) = (row + k * self.a.1, column + k * self.b.1);
            let (a, b) = (&self.a.0[from_a..from_a + ROWS], &self.b.0[from_b..from_b + COLUMNS]);
            for j in 0..COLUMNS {
                for i in 0..ROWS {
                    sums[j][i] = multiply_add::<S, T>(a[i], b[j], sums[j][i]);
                }
            }
        }
        for (j, sums) in sums.iter().enumerate() {
            let from = row + (column + j) * self.c.1;
            let target = &mut self.c.0[from..from + ROWS];
            for i in 0..ROWS {
                target[i] = multiply_add::<S, T>(sums[i], signs[i], target[i]);
            }
        }
        COLUMNS
    }
}

/// Every vector instruction set that pulp chooses can fuse the two operations. Without one, fusing is a slow call.
#[inline(always)]
pub(crate) fn multiply_add<S: Simd, T: Real>(a: T, b: T, c: T) -> T {
    if S::F64_LANES > 1 { a.fused(b, c) } else { a * b + c }
}

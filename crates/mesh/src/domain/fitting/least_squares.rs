//! Linear equations that are met as nearly as may be.

use nalgebra::{DMatrix, DVector};

pub(super) type Row = (Vec<f64>, f64);

/// The least solution of some equations, each a row with its right side.
pub(super) fn least_squares(rows: &[Row]) -> DVector<f64> {
    /// A small multiple of the identity makes it the least.
    const RIDGE: f64 = 1e-9;
    let n = rows[0].0.len();
    let entry = |i: usize, j: usize| rows.get(i).map_or_else(|| RIDGE * f64::from(i - rows.len() == j), |row| row.0[j]);
    let (factors, mut right) = (DMatrix::from_fn(rows.len() + n, n, entry).qr(), DVector::zeros(rows.len() + n));
    rows.iter().enumerate().for_each(|(i, row)| right[i] = row.1);
    factors.q_tr_mul(&mut right);
    factors.r().solve_upper_triangular(&right.rows(0, n)).unwrap_or_else(|| DVector::zeros(n))
}

//! The generalised minimal residual method (Saad and Schultz, 1986).

use nalgebra::{DMatrix, DVector};

use crate::LinearError;

/// Solves a system that is given by its `product` with a vector, to a residual of `tolerance` times the right side
/// or the solution, whichever is less.
///
/// The caller applies any preconditioner to both, and a rough one may make the right side far too large. Gives the solution,
/// and its factor of each vector that `product` was asked for. Fails if that takes more than `most` products. A number that
/// is not finite spreads to the whole solution.
pub fn gmres<E: From<LinearError>>(
    mut product: impl FnMut(&[f64]) -> Result<Vec<f64>, E>,
    right: Vec<f64>,
    tolerance: f64,
    most: usize,
) -> Result<(Vec<f64>, Vec<f64>), E> {
    let right = DVector::from_vec(right);
    let size = right.norm();
    if size == 0.0 || !size.is_finite() {
        return Ok(((right * size).data.into(), Vec::new()));
    }
    let (mut basis, mut hessenberg, mut left) = (vec![right / size], DMatrix::zeros(most + 1, most), 1.0);
    for k in 0..most {
        let mut next = DVector::from_vec(product(basis[k].as_slice())?);
        for (i, earlier) in basis.iter().enumerate() {
            hessenberg[(i, k)] = earlier.dot(&next);
            next.axpy(-hessenberg[(i, k)], earlier, 1.0);
        }
        hessenberg[(k + 1, k)] = next.norm();
        let (factors, mut rotated) = (hessenberg.view((0, 0), (k + 2, k + 1)).qr(), DVector::zeros(k + 2));
        rotated[0] = size;
        factors.q_tr_mul(&mut rotated);
        let Some(shares) = factors.r().solve_upper_triangular(&rotated.rows(0, k + 1)) else { break };
        left = rotated[k + 1].abs() / size.min(shares.norm());
        if left <= tolerance || left.is_nan() {
            next.fill(0.0);
            basis.iter().zip(&shares).for_each(|(vector, &share)| next.axpy(share, vector, 1.0));
            return Ok((next.data.into(), shares.data.into()));
        }
        basis.push(next / hessenberg[(k + 1, k)]);
    }
    Err(LinearError::Stalled { left, steps: most }.into())
}

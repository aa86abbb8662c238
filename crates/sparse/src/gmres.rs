//! The generalised minimal residual method (Saad and Schultz, 1986).

use blowup_dense::{LANES, Lanes, Real};
use nalgebra::{DMatrix, DVector};

use crate::LinearError;

/// Solves a system that is given by its `product` with a vector, to a residual of `tolerance` times the right side
/// or the solution, whichever is less.
///
/// The caller applies any preconditioner to both, and a rough one may make the right side far too large. Gives the solution,
/// and its factor of each vector that `product` was asked for. Fails if that takes more than `most` products. A number that
/// is not finite spreads to the whole solution.
pub fn gmres<E: From<LinearError>>(
    product: impl FnMut(&[f64]) -> Result<Vec<f64>, E>,
    right: Vec<f64>,
    tolerance: f64,
    most: usize,
) -> Result<(Vec<f64>, Vec<f64>), E> {
    /// From this tolerance on, the rounding of a basis in single precision does not show. It takes half the memory.
    const ROUGH: f64 = 1e-3;
    match tolerance >= ROUGH {
        true => with_basis_of::<f32, E>(product, right, tolerance, most),
        false => with_basis_of::<f64, E>(product, right, tolerance, most),
    }
}

fn with_basis_of<T: Real, E: From<LinearError>>(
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
    let (mut basis, mut hessenberg, mut left) = (Vec::<Vec<T>>::new(), DMatrix::zeros(most + 1, most), 1.0);
    let mut next = right / size;
    for k in 0..most {
        basis.push(next.iter().map(|&entry| T::rounded(entry)).collect());
        next.iter_mut().zip(&basis[k]).for_each(|(entry, &rounded)| *entry = rounded.into());
        next = DVector::from_vec(product(next.as_slice())?);
        for (i, earlier) in basis.iter().enumerate() {
            hessenberg[(i, k)] = dot(earlier, next.as_slice());
            add(next.as_mut_slice(), -hessenberg[(i, k)], earlier);
        }
        hessenberg[(k + 1, k)] = next.norm();
        let (factors, mut rotated) = (hessenberg.view((0, 0), (k + 2, k + 1)).qr(), DVector::zeros(k + 2));
        rotated[0] = size;
        factors.q_tr_mul(&mut rotated);
        let Some(shares) = factors.r().solve_upper_triangular(&rotated.rows(0, k + 1)) else { break };
        left = rotated[k + 1].abs() / size.min(shares.norm());
        if left <= tolerance || left.is_nan() {
            next.fill(0.0);
            basis.iter().zip(&shares).for_each(|(vector, &share)| add(next.as_mut_slice(), share, vector));
            return Ok((next.data.into(), shares.data.into()));
        }
        next /= hessenberg[(k + 1, k)];
    }
    Err(LinearError::Stalled { left, steps: most }.into())
}

fn dot<T: Real>(first: &[T], second: &[f64]) -> f64 {
    let ((whole, rest), (others, other_rest)) = (first.as_chunks::<LANES>(), second.as_chunks());
    let sums =
        whole.iter().zip(others).fold(Lanes::default(), |sums, (&a, &b)| sums + Lanes(a).map(T::into) * Lanes(b));
    rest.iter().zip(other_rest).fold(sums.sum(), |sum, (&a, b)| sum + a.into() * b)
}

fn add<T: Real>(sum: &mut [f64], factor: f64, vector: &[T]) {
    sum.iter_mut().zip(vector).for_each(|(sum, &entry)| *sum += factor * entry.into());
}

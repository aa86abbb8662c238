//! Small vectors and matrices with a cell in each lane. Matrices are square, and listed by rows.

use blowup_dense::{Lanes, Vectors};
use blowup_mesh::Vec3;

/// Components beyond the dimension are zero.
pub(crate) type Vector = [Lanes; 3];

/// Runs a job with vector instructions, in copies for the plane and for space whose loops over the axes are unrolled.
/// A line has too little work to repay one.
#[inline(always)]
pub(crate) fn in_dimension<R>(dimension: usize, job: impl FnOnce(usize) -> R) -> R {
    match (dimension, Vectors::detect()) {
        (2, Some(vectors)) => vectors.run(
            #[inline(always)]
            || job(2),
        ),
        (3, Some(vectors)) => vectors.run(
            #[inline(always)]
            || job(3),
        ),
        _ => job(dimension.clamp(1, 3)),
    }
}

#[inline(always)]
pub(crate) fn vector(dimension: usize, component: impl Fn(usize) -> Lanes) -> Vector {
    let mut vector = Vector::default();
    for (axis, entry) in vector[..dimension].iter_mut().enumerate() {
        *entry = component(axis);
    }
    vector
}

pub(crate) fn lane_of(vector: &[Lanes], lane: usize) -> Vec3 {
    Vec3::from_fn(|axis, _| vector.get(axis).map_or(0.0, |entry| entry.0[lane]))
}

/// The first vector gives the dimension.
#[inline(always)]
pub(crate) fn dot(a: &[Lanes], b: &[Lanes]) -> Lanes {
    let mut sum = a[0] * b[0];
    for axis in 1..a.len() {
        sum = sum + a[axis] * b[axis];
    }
    sum
}

#[inline(always)]
pub(crate) fn times(matrix: &[Lanes], x: &[Lanes]) -> Vector {
    vector(
        x.len(),
        #[inline(always)]
        |row| dot(x, &matrix[row * x.len()..]),
    )
}

#[inline(always)]
pub(crate) fn transpose_times(matrix: &[Lanes], x: &[Lanes]) -> Vector {
    let mut product = Vector::default();
    for (entry, &value) in matrix.iter().enumerate() {
        product[entry % x.len()] = product[entry % x.len()] + value * x[entry / x.len()];
    }
    product
}

/// The inverse, which is zero if there is none, and the determinant.
#[inline(always)]
pub(crate) fn inverse(d: usize, matrix: &[Lanes; 9]) -> ([Lanes; 9], Lanes) {
    let mut adjugate = [Lanes::splat(1.0); 9];
    for entry in 0..if d > 1 { d * d } else { 0 } {
        // Counted round the matrix from this entry of its transpose.
        let near = |down: usize, right: usize| matrix[(entry + down) % d * d + (entry / d + right) % d];
        adjugate[entry] = match (d, entry) {
            (2, 0 | 3) => near(1, 1),
            (2, _) => -near(1, 1),
            _ => near(1, 1) * near(2, 2) - near(1, 2) * near(2, 1),
        };
    }
    let determinant = dot(&matrix[..d], &[adjugate[0], adjugate[d], adjugate[2 * d]]);
    let reciprocal = determinant.map(|value| if value == 0.0 { 0.0 } else { value.recip() });
    for entry in &mut adjugate[..d * d] {
        *entry = *entry * reciprocal;
    }
    (adjugate, determinant)
}

//! The centroid and the inertia of a body, from points of its boundary.

use crate::domain::boundary::BoundaryMesh;
use crate::{Mat3, Vec3, grid_index};

/// The centroid, and a matrix that takes the unit ball to an ellipsoid with the body's inertia.
///
/// The body is the union of the cones from the origin over an `n`-grid on each facet, which `place` moves to the
/// boundary.
pub(super) fn moments(boundary: &BoundaryMesh, n: usize, place: impl Fn(&Vec3) -> Vec3) -> (Vec3, Mat3) {
    let dimension = boundary.dimension;
    let (mut volume, mut first, mut second) = (0.0, Vec3::zeros(), Mat3::zeros());
    let simplices: &[&[usize]] = match dimension {
        1 => &[&[0]],
        2 => &[&[0, 1]],
        _ => &[&[0, 1, 2], &[1, 2, 3], &[0, 1, 3], &[0, 2, 3]],
    };
    for facet in 0..boundary.facets.len() {
        for k in 0..n.pow(dimension as u32 - 1) {
            let [i, j, _] = grid_index(k, n);
            let corner = |c: usize| [i + c % 2, j + c / 2].map(|i| i as f64 / n as f64);
            let corners: Vec<Vec3> =
                (0..1 << (dimension - 1)).map(|c| place(&boundary.eval(facet, corner(c)).point)).collect();
            for simplex in simplices {
                let mut edges = Mat3::identity();
                simplex.iter().enumerate().for_each(|(axis, &c)| edges.set_column(axis, &corners[c]));
                let size = edges.determinant().abs();
                let sum: Vec3 = simplex.iter().map(|&c| corners[c]).sum();
                let squares: Mat3 = simplex.iter().map(|&c| corners[c] * corners[c].transpose()).sum();
                volume += size;
                first += sum * (size / (dimension + 1) as f64);
                second += (squares + sum * sum.transpose()) * (size / ((dimension + 1) * (dimension + 2)) as f64);
            }
        }
    }
    let centroid = first / volume;
    let mut inertia = (second / volume - centroid * centroid.transpose()) * (dimension + 2) as f64;
    let scale = inertia.trace();
    (dimension..3).for_each(|axis| inertia[(axis, axis)] = scale);
    (centroid, inertia.cholesky().map_or(Mat3::identity() * scale.sqrt(), |factor| factor.l()))
}

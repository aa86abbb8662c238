//! Points and vectors.

/// A point or a vector. Components beyond the domain's dimension are zero.
pub type Vec3 = nalgebra::Vector3<f64>;
/// A matrix that acts on [`Vec3`].
pub type Mat3 = nalgebra::Matrix3<f64>;

/// A point relative to the [centre](crate::Domain::centre) of a domain, where small distances to the boundary keep
/// their digits. [`Domain::centred`](crate::Domain::centred) makes one from the user's coordinates.
///
/// It dereferences to the [`Vec3`] that functions take which speak of a *local* point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Centred(pub Vec3);

impl std::ops::Deref for Centred {
    type Target = Vec3;

    fn deref(&self) -> &Vec3 {
        &self.0
    }
}

/// Pads up to three coordinates with zeros.
#[inline]
pub fn pad(coordinates: &[f64]) -> Vec3 {
    Vec3::from_fn(|i, _| coordinates.get(i).copied().unwrap_or(0.0))
}

/// Splits an index into a tensor grid with `n` points on each axis, the first axis running fastest.
#[inline]
pub fn grid_index(index: usize, n: usize) -> [usize; 3] {
    [index % n, index / n % n, index / (n * n)]
}

/// One of `count` directions that are spread evenly, along Fibonacci's spiral.
pub(crate) fn spiral(k: u16, count: u16) -> Vec3 {
    let (z, golden) = (1.0 - f64::from(2 * k + 1) / f64::from(count), std::f64::consts::PI * (3.0 - 5_f64.sqrt()));
    let ((sin, cos), radius) = ((f64::from(k) * golden).sin_cos(), (1.0 - z * z).sqrt());
    Vec3::new(radius * cos, radius * sin, z)
}

//! The random increments, and lengths measured against their size.

use blowup_mesh::{Mat3, Vec3};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The random numbers of one path. They depend on nothing but the seed and the path's number.
pub(crate) struct Dice(ChaCha8Rng);

impl Dice {
    pub fn new(seed: u64, path: usize) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(path as u64);
        Self(generator)
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.0.random::<f64>() < probability
    }

    /// A vector with the moments of a standard normal one up to the fifth, which is all that a step of second order
    /// needs. It is bounded, so a path cannot leave by a freak jump that the drift had no chance to answer.
    pub fn kick(&mut self, dimension: usize) -> Vec3 {
        let n = dimension as f64;
        if !self.chance(n / (n + 2.0)) {
            return Vec3::zeros();
        }
        loop {
            let x = Vec3::from_fn(|axis, _| if axis < dimension { 2.0 * self.0.random::<f64>() - 1.0 } else { 0.0 });
            let square = x.norm_squared();
            if square > 0.0 && square <= 1.0 {
                return x * ((n + 2.0) / square).sqrt();
            }
        }
    }
}

/// A diffusion matrix A = L Lᵀ. In the norm |L⁻¹x|, the noise takes about the time r² to cover a length r.
#[derive(Clone, Copy)]
pub(crate) struct Noise {
    pub diffusion: Mat3,
    /// L, with ones on the diagonal beyond the dimension.
    pub root: Mat3,
}

impl Noise {
    /// `None` unless the matrix is positive definite.
    pub fn new(diffusion: Mat3, dimension: usize) -> Option<Self> {
        let mut padded = diffusion;
        (dimension..3).for_each(|axis| padded[(axis, axis)] = 1.0);
        Some(Self { diffusion, root: padded.cholesky()?.unpack() })
    }

    /// The same for another matrix, without a new factorisation where σ is constant.
    #[inline(always)]
    pub fn changed_to(&self, diffusion: Mat3, dimension: usize) -> Option<Self> {
        if diffusion == self.diffusion { Some(*self) } else { Self::new(diffusion, dimension) }
    }

    pub fn length(&self, x: &Vec3) -> f64 {
        self.root.solve_lower_triangular_unchecked(x).norm()
    }

    /// n·An.
    pub fn along(&self, normal: &Vec3) -> f64 {
        normal.dot(&(self.diffusion * normal))
    }
}

/// Gershgorin's bound on the greatest eigenvalue, which is exact for a diagonal matrix.
pub(crate) fn widest(matrix: &Mat3) -> f64 {
    matrix.abs().column_sum().max()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kicks_have_the_moments_of_a_normal_vector() {
        for dimension in 1..=3 {
            let mut dice = Dice::new(1, dimension);
            let kicks: Vec<Vec3> = (0..200_000).map(|_| dice.kick(dimension)).collect();
            let mean = |f: &dyn Fn(&Vec3) -> f64| kicks.iter().map(f).sum::<f64>() / kicks.len() as f64;
            for (power, expected) in [(1, 0.0), (2, 1.0), (3, 0.0), (4, 3.0)] {
                assert!((mean(&|x| x[dimension - 1].powi(power)) - expected).abs() < 0.015 * f64::from(power));
            }
            assert!(dimension == 1 || (mean(&|x| (x.x * x.y).powi(2)) - 1.0).abs() < 0.02);
        }
    }
}

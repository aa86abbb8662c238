//! How the terms of the equation compare in size, before anything is solved.
//!
//! Where the noise is small, u follows the equation without noise nearly up to the wall. The slope that this takes, and
//! the drift that goes with it, tell how thin the layers are and how much u varies.

mod estimate;

use blowup_mesh::{Centred, Mat3, Vec3};

/// The typical sizes of a problem, from samples of its coefficients.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Balance {
    /// The greatest ratio of drift or discount to noise, over the distance to the boundary.
    pub peclet: f64,
    /// The greatest speed of the drift, or that which would match the discount.
    pub speed: f64,
    /// The domain's axes, from its centre to its edge, each with the least n·An along it.
    pub axes: Vec<(Vec3, f64)>,
    /// About how much u would vary over the inner part of the domain, were there no noise.
    pub variation: f64,
    /// A point at which f is negative and a is 0. If the process can be kept there, u is as low as one likes.
    pub free_reward: Option<Centred>,
    /// The least f/a, which u would rest at; or in an ergodic problem the least f, which λ would be.
    pub resting: f64,
    /// The greatest trace of A.
    greatest_noise: f64,
    /// The geometric mean of b over the inner part of the domain.
    pub typical_b: f64,
    /// The same of A along each axis.
    pub typical_diffusion: Mat3,
}

impl Balance {
    /// Whether u has layers. The process then gathers in wells, and no longer spreads over the domain.
    pub fn has_layers(&self) -> bool {
        /// The Péclet number above which it has.
        const LAYERED: f64 = 20.0;
        self.peclet > LAYERED
    }

    /// The least rate at which noise carries the state across the domain, along any axis.
    pub fn slowest_rate(&self) -> f64 {
        self.axes.iter().map(|(reach, noise)| noise / reach.norm_squared()).fold(f64::INFINITY, f64::min)
    }
}

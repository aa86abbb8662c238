//! The equation at one point, apart from any assembly loop.
//!
//! With test functions W·φ the weak form is ∫ A∇u·∇(Wφ) + [(div A − μ)·∇u + b h(|∇u|) + a u − f] Wφ, less the flux
//! through the rim.

use blowup_dense::Lanes;
use blowup_mesh::{Domain, Mat3, Vec3};

use crate::Problem;
use crate::points::Point;
use crate::vectors::{Vector, dot, times, transpose_times, vector};

/// A linear operator −tr(A D²·) − (μ + ξ)·∇ + r, given by its terms at every quadrature point.
#[derive(Clone, Debug)]
pub struct Linearisation(pub(crate) Vec<Vec<Linear>>);

impl Linearisation {
    /// The same operator with the rate 0.
    #[must_use]
    pub fn undiscounted(mut self) -> Self {
        self.0.iter_mut().flatten().for_each(|linear| linear.rate = Lanes::default());
        self
    }

    /// Whether this operator's rate is at least the other's at every point.
    pub fn dominates(&self, other: &Self) -> bool {
        let mut pairs = self.0.iter().flatten().zip(other.0.iter().flatten());
        pairs.all(|(mine, theirs)| (mine.rate - theirs.rate).all(|excess| excess >= 0.0))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Linear {
    /// The control ξ.
    pub control: Vector,
    /// The rate r: a for Newton's method, and Λ for the monotone iteration.
    pub rate: Lanes,
}

/// The value and the true gradient of F·w, from those of w in the cell's coordinates; and that gradient in the cell.
#[inline(always)]
pub(crate) fn unfold(point: &Point, w: Lanes, slope: &Vector) -> (Lanes, Vector, Vector) {
    let d = point.x.len();
    let in_cell = vector(
        d,
        #[inline(always)]
        |axis| (slope[axis] + point.factor_rate[axis] * w) * point.factor,
    );
    (point.factor * w, times(point.to_space, &in_cell[..d]), in_cell)
}

/// b h(|p|) and the best control against the gradient p.
#[inline(always)]
pub(crate) fn gradient_term(problem: &Problem, point: &Point, p: &Vector) -> (Lanes, Vector) {
    let d = point.x.len();
    let (h, friction) = problem.hamiltonian().of_square(dot(&p[..d], p));
    let pull = -(point.b * friction);
    (
        point.b * h,
        vector(
            d,
            #[inline(always)]
            |axis| p[axis] * pull,
        ),
    )
}

/// The factors of φ and of its derivatives in the weak form, given the terms that hold no second derivative.
#[inline(always)]
pub(crate) fn weak_form(point: &Point, in_cell: &Vector, lower_order: Lanes) -> (Lanes, Vector) {
    let flux = times(point.stiffness, &in_cell[..point.x.len()]);
    (dot(point.weight_rate, &flux) + point.measure * lower_order, flux)
}

/// Tells `entry` the factors of (φ, ∇φ) × (w, ∇w) in the weak form of a linear operator, each with its row and column.
#[inline(always)]
pub(crate) fn bilinear_form(point: &Point, linear: &Linear, mut entry: impl FnMut(usize, usize, Lanes)) {
    let d = point.x.len();
    let drift = vector(
        d,
        #[inline(always)]
        |axis| (point.transport[axis] - linear.control[axis]) * point.measure,
    );
    let (drift, weighted) = (transpose_times(point.to_space, &drift[..d]), times(point.stiffness, point.weight_rate));
    let (spread, mut corner) = (times(point.stiffness, point.factor_rate), point.measure * linear.rate);
    for i in 0..d {
        let carried = drift[i] + weighted[i];
        corner = corner + carried * point.factor_rate[i];
        entry(0, i + 1, carried * point.factor);
        entry(i + 1, 0, spread[i] * point.factor);
        for j in 0..d {
            entry(i + 1, j + 1, point.stiffness[i * d + j] * point.factor);
        }
    }
    entry(0, 0, corner * point.factor);
}

/// n·An along `pull`, or the mean over all directions where the pull fades.
pub(crate) fn noise_along(domain: &Domain, diffusion: &Mat3, pull: &Vec3) -> f64 {
    let blend = domain.inradius().powi(-2);
    (pull.dot(&(diffusion * pull)) + blend * diffusion.trace() / domain.dimension() as f64)
        / (pull.norm_squared() + blend)
}

/// The gradient that the boundary law suggests at a point under a face with the exponent `gamma`.
///
/// In a box with these `reaches`, each pair of walls steers along its own axis.
pub(crate) fn law_gradient(problem: &Problem, reaches: Option<&[Vec3]>, x: &Vec3, b: f64, gamma: f64) -> Vec3 {
    let diffusion = problem.diffusion(x);
    let along = |reach: &Vec3| {
        let (square, share) = (reach.norm_squared(), reach.dot(x) / reach.norm_squared());
        reach * (reach.dot(&(diffusion * reach)) / (square * square) * 2.0 * share / ((1.0 - share) * (1.0 + share)))
    };
    let of_wall = || {
        let pull = problem.domain().wall(x).pull;
        pull * noise_along(problem.domain(), &diffusion, &pull)
    };
    let pull: Vec3 = reaches.map_or_else(of_wall, |reaches| reaches.iter().map(along).sum());
    let rate = (gamma + 1.0) * pull.norm();
    if rate > 0.0 && b > 0.0 { pull * (problem.balancing_slope(b, rate) / pull.norm()) } else { Vec3::zeros() }
}

//! The equation in a time of its own, in which steps of σ become steps of the terms without a derivative.
//!
//! The equation is not in divergence form, so ∇u is continuous across a step of σ, and it is n·An ∂²u/∂n² that keeps
//! its value. Integrating by parts would leave a term on the step. But the equation may be multiplied by any positive
//! function, the *clock*, which for the process is a change of time. If that makes n·An continuous, no term is left, and
//! the coefficients may be averaged across the step like any others.

use blowup_dense::Lanes;
use blowup_mesh::{Domain, Vec3};

use crate::equation::values::LocalLanes;
use crate::equation::{Key, Volatility, checks};
use crate::features::{Features, are_parallel};
use crate::{Equation, Site};

/// Two values of n·An that differ by less than this share are the same.
const SAME_NOISE: f64 = 1e-6;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Clock {
    /// 1, where A is constant, or a smooth matrix.
    Steady,
    /// 1/tr A, which serves where all of σ steps by one factor.
    Trace,
    /// 1/Π n·An over these normals, which serves where σ steps across planes, and each n·An only across its own.
    Across(Vec<Vec3>),
}

impl Clock {
    pub fn new(domain: &Domain, equation: &Equation, features: &Features) -> Self {
        match &equation.sigma {
            _ if !equation.diffusion_varies() => Self::Steady,
            Volatility::Matrix(_) if !equation.has_rough_sigma(features) => Self::Steady,
            Volatility::Matrix(_) => Self::normals(domain, equation, features).map_or(Self::Trace, Self::Across),
            _ => Self::Trace,
        }
    }

    /// The normals of the features of σ, if [`Clock::Across`] suits them.
    fn normals(domain: &Domain, equation: &Equation, features: &Features) -> Option<Vec<Vec3>> {
        let mut normals: Vec<Vec3> = Vec::new();
        for feature in features.list.iter().filter(|feature| feature.is_in_sigma()) {
            let normal = feature.normal(domain)?;
            normals.extend(normals.iter().all(|known| !are_parallel(known, &normal)).then_some(normal));
        }
        let points = checks::points(domain);
        let is_own = |n: &Vec3| {
            let noise = |x: &Vec3| n.dot(&(equation.diffusion(domain.dimension(), &Site::new(domain, x)) * n));
            let mut pairs = points.iter().map(|(_, x)| (x, n * n.dot(x))).filter(|(_, foot)| domain.gauge(foot) < 1.0);
            pairs.all(|(x, foot)| (noise(x) / noise(&foot) - 1.0).abs() < SAME_NOISE)
        };
        (normals.len() == 1 || ((2..=3).contains(&normals.len()) && normals.iter().all(is_own))).then_some(normals)
    }

    /// The clock from the entries of A.
    #[inline(always)]
    pub fn rate(&self, d: usize, entry: impl Fn(usize, usize) -> Lanes) -> Lanes {
        let (zero, one) = (Lanes::default(), Lanes::splat(1.0));
        let along = |n: &Vec3| (0..d * d).fold(zero, |sum, k| sum + entry(k / d, k % d) * (n[k / d] * n[k % d]));
        one / match self {
            Self::Steady => one,
            Self::Trace => (0..d).fold(zero, |sum, axis| sum + entry(axis, axis)),
            Self::Across(normals) => normals.iter().fold(one, |product, n| product * along(n)),
        }
    }

    /// Multiplies the coefficients by the clock.
    #[inline(always)]
    pub fn apply(&self, d: usize, local: &mut LocalLanes) {
        if !matches!(self, Self::Steady) {
            let rate = self.rate(d, |i, j| local.diffusion[i * d + j]);
            local.terms.iter_mut().chain(&mut local.diffusion[..d * d]).for_each(|term| *term = *term * rate);
        }
    }
}

impl Equation {
    /// Whether σ may have kinks or steps.
    pub(crate) fn has_rough_sigma(&self, features: &Features) -> bool {
        let is_opaque = |(term, entry): (Key, &crate::Coefficient)| term.name() == "sigma" && entry.may_use(4);
        features.are_in("sigma") || self.coefficients().any(is_opaque)
    }
}

//! The equation in a time of its own, in which steps of σ become steps of the terms without a derivative.
//!
//! The equation is not in divergence form, so ∇u is continuous across a step of σ, and it is n·An ∂²u/∂n² that keeps
//! its value. Integrating by parts would leave a term on the step. But the equation may be multiplied by any positive
//! function, the *clock*, which for the process is a change of time. If that makes n·An continuous, no term is left, and
//! the coefficients may be averaged across the step like any others.

use blowup_dense::{LANES, Lanes};
use blowup_mesh::{Domain, InputError, Mat3, Mesh, Vec3};

use crate::coefficient::Sites;
use crate::equation::Volatility;
use crate::features::{Features, Term};
use crate::problem::Locals;
use crate::{Equation, Problem, Site, survey};

/// The terms without a derivative: a, b, f, the components of μ, and the clock, which multiplies λ.
pub(crate) const TERMS: usize = 7;
pub(crate) const CLOCK: usize = 6;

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
            normals.extend(normals.iter().all(|known| known.cross(&normal).norm() > 1e-9).then_some(normal));
        }
        let points = survey::points(domain);
        let is_own = |n: &Vec3| {
            let noise = |x: &Vec3| n.dot(&(equation.diffusion(domain.dimension(), &Site::new(domain, x)) * n));
            let mut pairs = points.iter().map(|(_, x)| (x, n * n.dot(x))).filter(|(_, foot)| domain.gauge(foot) < 1.0);
            pairs.all(|(x, foot)| (noise(x) / noise(&foot) - 1.0).abs() < 1e-6)
        };
        (normals.len() == 1 || ((2..=3).contains(&normals.len()) && normals.iter().all(is_own))).then_some(normals)
    }

    /// The clock from the entries of A.
    #[inline(always)]
    fn rate(&self, d: usize, entry: impl Fn(usize, usize) -> Lanes) -> Lanes {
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
    pub fn apply(&self, d: usize, local: &mut Locals) {
        if !matches!(self, Self::Steady) {
            let rate = self.rate(d, |i, j| local.diffusion[i * d + j]);
            local.terms.iter_mut().chain(&mut local.diffusion[..d * d]).for_each(|term| *term = *term * rate);
        }
    }
}

impl Equation {
    /// Whether σ may have kinks or steps.
    pub(crate) fn has_rough_sigma(&self, features: &Features) -> bool {
        let is_opaque = |(term, entry): (Term, &crate::Coefficient)| term.key() == "sigma" && entry.may_use(4);
        features.shape("sigma") || self.terms().any(is_opaque)
    }
}

impl Problem {
    /// The clock where the diffusion is this.
    pub(crate) fn clock_at(&self, diffusion: &Mat3) -> f64 {
        self.clock.rate(self.domain().dimension(), |i, j| Lanes::splat(diffusion[(i, j)])).0[0]
    }

    /// A times the clock, at a local point.
    pub(crate) fn scaled_diffusion(&self, x: &Vec3) -> Mat3 {
        let diffusion = self.diffusion(x);
        if self.clock == Clock::Steady { diffusion } else { diffusion * self.clock_at(&diffusion) }
    }

    /// The problem whose terms are projected on a mesh, where they are not smooth.
    ///
    /// Where σ changes only along the axes of a product, the mesh follows it, and the clock is taken at the points. The
    /// terms of each axis are then all scaled alike, and the errors along a noisy axis stay out of a calm one.
    pub(crate) fn to_project_on(&self, mesh: &Mesh) -> Problem {
        let is_axis = |n: &Vec3| {
            mesh.reaches().is_some_and(|axes| axes.iter().any(|axis| axis.normalize().cross(n).norm() < 1e-9))
        };
        let mut problem = self.clone();
        if matches!(&self.clock, Clock::Across(normals) if normals.iter().all(is_axis)) {
            problem.clock = Clock::Steady;
        }
        problem
    }

    /// Whether that varies.
    pub(crate) fn scaled_diffusion_varies(&self) -> bool {
        self.equation.diffusion_varies() && matches!(self.equation.sigma, Volatility::Matrix(_))
    }

    /// Whether it may have kinks or steps.
    pub(crate) fn scaled_diffusion_is_rough(&self) -> bool {
        self.scaled_diffusion_varies() && self.clock != Clock::Steady
    }

    /// The terms without a derivative, times the clock, at some local points.
    pub(crate) fn scaled_terms(&self, points: &[Vec3]) -> Result<[Vec<f64>; TERMS], InputError> {
        self.each_term(points, |sites| self.checked_lanes(self.domain().dimension(), sites))
    }

    /// The same at points on the sides of cells, where a value that is not finite is no fault.
    pub(crate) fn unchecked_terms(&self, points: &[Vec3]) -> [Vec<f64>; TERMS] {
        self.each_term(points, |sites| Ok(self.scaled_lanes(self.domain().dimension(), sites))).unwrap_or_default()
    }

    fn each_term(
        &self,
        points: &[Vec3],
        local: impl Fn(&Sites) -> Result<Locals, InputError>,
    ) -> Result<[Vec<f64>; TERMS], InputError> {
        let mut all = [(); TERMS].map(|()| Vec::with_capacity(points.len()));
        for points in points.chunks(LANES) {
            let padded = std::array::from_fn(|lane| points[lane.min(points.len() - 1)]);
            for (all, values) in all.iter_mut().zip(local(&Sites::new(self.domain(), &padded))?.terms) {
                all.extend_from_slice(&values.0[..points.len()]);
            }
        }
        Ok(all)
    }
}

//! The coefficients as an assembly loop needs them: checked, several at a time, and multiplied by the clock.

use blowup_dense::{LANES, Lanes, threads};
use blowup_mesh::{Centred, InputError, Mat3, Mesh, Vec3};

use super::clock::Clock;
use crate::equation::site::Sites;
use crate::equation::values::{LocalLanes, TERMS};
use crate::equation::{Key, Volatility, checks};
use crate::features::{Features, are_parallel};
use crate::{Coefficient, Equation, Local, Problem, Site};

#[doc(hidden)]
impl Problem {
    pub fn features(&self) -> &Features {
        &self.features
    }

    /// The coefficients that only samples can show anything of.
    pub fn closures(&self) -> impl Iterator<Item = (Key, &Coefficient)> {
        self.equation.coefficients().filter(|(_, each)| each.as_constant().is_none() && each.formula().is_none())
    }

    /// Runs a job that reads coefficients, so that those [in bulk](Coefficient::in_bulk) get all its points at once.
    /// The job may be run several times, at first on values that are not the true ones.
    pub fn in_bulk<T>(&self, job: impl Fn() -> T) -> T {
        self.equation.in_bulk(self.domain(), job)
    }

    /// The same for a job that reads all coefficients at these points. It is run once.
    pub fn foreseen<T>(&self, points: impl Iterator<Item = Centred>, job: impl FnOnce() -> T) -> T {
        self.equation.foreseen(self.domain(), points, job)
    }

    /// The same for a job for each number below `count`, which reads about `points` points. It runs on all threads if that is `worthwhile`.
    pub fn map_in_bulk<T: Send>(
        &self,
        worthwhile: bool,
        count: usize,
        points: usize,
        job: impl Fn(usize) -> T + Sync + Send,
    ) -> Vec<T> {
        /// A call on this many points takes far longer than making it, and their values still fit in the cache.
        const POINTS: usize = 4096;
        if !self.equation.has_bulk_closures() {
            return threads::map(worthwhile, count, job);
        }
        let length = POINTS.div_ceil(points);
        let part = |k: usize| self.in_bulk(|| (k * length..count.min((k + 1) * length)).map(&job).collect::<Vec<_>>());
        threads::map(worthwhile, count.div_ceil(length), part).into_iter().flatten().collect()
    }

    /// Whether the equation is multiplied by a function other than 1.
    #[inline]
    pub fn has_clock(&self) -> bool {
        self.clock != Clock::Steady
    }

    /// The noise that was [added](Problem::with_added_noise).
    pub fn added_noise(&self) -> Mat3 {
        self.equation.added_noise.unwrap_or_default()
    }

    /// The coefficients at a local point, or the reason why they are unfit.
    #[inline]
    pub fn checked(&self, x: &Vec3) -> Result<Local, InputError> {
        let local = self.local(x);
        checks::check_point(&self.domain, x, &local)?;
        Ok(local)
    }

    /// The same for several points, times the clock.
    #[inline(always)]
    pub fn checked_lanes(&self, d: usize, sites: &Sites) -> Result<LocalLanes, InputError> {
        let local = self.scaled_lanes(d, sites);
        let mut sum = Lanes::default();
        for &value in local.terms[..3 + d].iter().chain(&local.diffusion[..d * d]) {
            sum = sum + value;
        }
        if !(sum.all(f64::is_finite) && local.terms[0].all(|a| a >= 0.0) && local.terms[1].all(|b| b >= 0.0)) {
            sites.local.iter().try_for_each(|x| self.checked(x).map(drop))?;
        }
        if self.law.ergodic
            && let Some(lane) = local.terms[0].0.iter().position(|&a| a > 0.0)
        {
            let message =
                format!("a is positive at {}, on a patch too small to be found", self.domain.show(&sites.local[lane]));
            return Err(InputError::new("a", message, "widen the patch, or write a = 0 for the ergodic problem"));
        }
        Ok(local)
    }

    /// The same without the check.
    #[inline(always)]
    pub fn scaled_lanes(&self, d: usize, sites: &Sites) -> LocalLanes {
        let Equation { a, b, f, mu, .. } = &*self.equation;
        let zero = Lanes::default();
        let mut terms = [a.at_lanes(sites), b.at_lanes(sites), f.at_lanes(sites), zero, zero, zero, Lanes::splat(1.0)];
        terms[3..].iter_mut().zip(mu).for_each(|(term, mu)| *term = mu.at_lanes(sites));
        let mut local = LocalLanes { terms, diffusion: self.equation.diffusion_lanes(d, sites) };
        if let Some(added) = &self.equation.added_noise {
            local.diffusion[..d * d]
                .iter_mut()
                .enumerate()
                .for_each(|(k, entry)| *entry = *entry + added[(k / d, k % d)]);
        }
        self.clock.apply(d, &mut local);
        local
    }

    /// A alone, at a local point.
    pub fn diffusion(&self, x: &Vec3) -> Mat3 {
        self.equation.diffusion(self.domain.dimension(), &Site::new(&self.domain, x))
    }

    /// The clock where the diffusion is this.
    pub fn clock_at(&self, diffusion: &Mat3) -> f64 {
        self.clock.rate(self.domain().dimension(), |i, j| Lanes::splat(diffusion[(i, j)])).0[0]
    }

    /// A times the clock, at a local point.
    pub fn scaled_diffusion(&self, x: &Vec3) -> Mat3 {
        let diffusion = self.diffusion(x);
        if self.clock == Clock::Steady { diffusion } else { diffusion * self.clock_at(&diffusion) }
    }

    /// The problem whose terms are projected on a mesh, where they are not smooth.
    ///
    /// Where σ changes only along the axes of a product, the mesh follows it, and the clock is taken at the points. The
    /// terms of each axis are then all scaled alike, and the errors along a noisy axis stay out of a calm one.
    pub fn to_project_on(&self, mesh: &Mesh) -> Problem {
        let is_axis =
            |n: &Vec3| mesh.reaches().is_some_and(|axes| axes.iter().any(|axis| are_parallel(&axis.normalize(), n)));
        let mut problem = self.clone();
        if matches!(&self.clock, Clock::Across(normals) if normals.iter().all(is_axis)) {
            problem.clock = Clock::Steady;
        }
        problem
    }

    /// Whether that varies.
    pub fn scaled_diffusion_varies(&self) -> bool {
        self.equation.diffusion_varies() && matches!(self.equation.sigma, Volatility::Matrix(_))
    }

    /// Whether it may have kinks or steps.
    pub fn scaled_diffusion_is_rough(&self) -> bool {
        self.scaled_diffusion_varies() && self.clock != Clock::Steady
    }

    /// The terms without a derivative, times the clock, at some local points.
    pub fn scaled_terms(&self, points: &[Vec3]) -> Result<[Vec<f64>; TERMS], InputError> {
        self.each_term(points, |sites| self.checked_lanes(self.domain().dimension(), sites))
    }

    /// The same at points on the sides of cells, where a value that is not finite is no fault.
    pub fn unchecked_terms(&self, points: &[Vec3]) -> [Vec<f64>; TERMS] {
        self.each_term(points, |sites| Ok(self.scaled_lanes(self.domain().dimension(), sites))).unwrap_or_default()
    }

    fn each_term(
        &self,
        points: &[Vec3],
        local: impl Fn(&Sites) -> Result<LocalLanes, InputError>,
    ) -> Result<[Vec<f64>; TERMS], InputError> {
        let mut all = [(); TERMS].map(|()| Vec::with_capacity(points.len()));
        self.foreseen(points.iter().copied().map(Centred), || {
            for points in points.chunks(LANES) {
                let padded = std::array::from_fn(|lane| points[lane.min(points.len() - 1)]);
                for (all, values) in all.iter_mut().zip(local(&Sites::new(self.domain(), &padded))?.terms) {
                    all.extend_from_slice(&values.0[..points.len()]);
                }
            }
            Ok(all)
        })
    }
}

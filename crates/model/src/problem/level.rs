//! A first guess at u, for an equation that is not linear in it.

use blowup_mesh::Vec3;

use crate::law::root::rising_root;
use crate::{Balancing, FaceLaw, Local, Problem, Site, WallKind};

/// The inverse hyperbolic sines of the values of u that are tried.
const RANGE: [f64; 2] = [-300.0, 300.0];

#[doc(hidden)]
impl Problem {
    /// The terms in u alone, and their derivative.
    fn absorbed(&self, site: &Site, a: f64, u: f64) -> (f64, f64) {
        let (g, rate) = self.equation.absorption(site, u);
        let terms = self.equation.terms.iter().map(|term| term.value(site, u, &Vec3::zeros()));
        (a * u + g + terms.sum::<f64>(), a + rate)
    }

    /// The u at which they come to this.
    fn level(&self, site: &Site, a: f64, total: f64) -> Option<f64> {
        let excess = |t: f64| {
            (self.absorbed(site, a, t.sinh()).0 / total.abs().max(f64::MIN_POSITIVE)).asinh()
                - (total / total.abs().max(f64::MIN_POSITIVE)).asinh()
        };
        rising_root(excess, 0.3, RANGE).map(f64::sinh)
    }

    /// About the u that diffusion and f give at a local point under a face. `None` if the terms in u cannot match them.
    pub fn guess(&self, x: &Vec3, face: &FaceLaw) -> Option<f64> {
        let (site, local, inradius) = (Site::new(self.domain(), x), self.local(x), self.domain().inradius());
        let (noise, gamma) = (local.diffusion.trace() / self.domain().dimension() as f64, face.gamma);
        // A tangent at too high a u costs a few steps. One at too low a u absorbs nothing, and the next u is vast.
        let f = local.f.max(0.0);
        if !self.has_wall(WallKind::Constraint) {
            return self.level(&site, local.a, f + noise / (inradius * inradius));
        }
        let (constant, depth) = (face.slope_constant()[1], self.felt_wall(x, false).depth.min(inradius));
        let at =
            |depth: f64| self.level(&site, local.a, f + noise * (gamma + 1.0) * constant * depth.powf(-gamma - 2.0));
        if face.terms.contains(&Balancing::Absorption) {
            return at(depth);
        }
        // Otherwise u rises more slowly than g would allow.
        let length = (inradius / depth).ln();
        let rise =
            constant * inradius.powf(-gamma) * if gamma == 0.0 { length } else { (gamma * length).exp_m1() / gamma };
        [at(depth), at(inradius).map(|level| level + rise)].into_iter().flatten().reduce(f64::min)
    }

    /// The coefficients with g's tangent in place of g, at the u that would balance f.
    pub(crate) fn linearised(&self, x: &Vec3, local: &Local) -> Local {
        let site = Site::new(self.domain(), x);
        let Some(level) = self.equation.g.as_ref().and_then(|_| self.level(&site, local.a, local.f)) else {
            return *local;
        };
        let a = Some(self.absorbed(&site, local.a, level).1).filter(|rate| rate.is_finite()).unwrap_or(local.a);
        Local { a, f: a * level, ..*local }
    }

    /// The least u down to which g has a value and rises.
    pub fn least_u(&self) -> f64 {
        self.equation.least_u
    }
}

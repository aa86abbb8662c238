//! An equation on a domain, checked and with its boundary law measured.

use std::sync::Arc;

use blowup_dense::Lanes;
use blowup_mesh::{BoundaryPoint, Domain, InputError, Mat3, Vec3};

use crate::coefficient::Sites;
use crate::equation::Volatility;
use crate::vectors::vector;
use crate::{Coefficient, Equation, Hamiltonian, Law, Site, law, survey, symmetry};

/// An equation on a domain, ready to solve. Cloning is cheap.
#[derive(Clone)]
pub struct Problem {
    domain: Domain,
    pub(crate) equation: Arc<Equation>,
    law: Arc<Law>,
}

/// The coefficients at one point.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Local {
    /// The discount rate.
    pub a: f64,
    /// The weight of the gradient term.
    pub b: f64,
    /// The running cost of the state.
    pub f: f64,
    /// A = σσᵀ/2, with zeros beyond the dimension.
    pub diffusion: Mat3,
    /// The background drift.
    pub mu: Vec3,
}

/// The coefficients at a point in each lane.
pub(crate) struct Locals {
    /// a, b, f and the components of μ.
    pub terms: [Lanes; 6],
    /// A by rows, of which there are as many as dimensions.
    pub diffusion: [Lanes; 9],
}

impl Problem {
    /// Checks the equation on the domain, and measures its exponents at the boundary.
    pub fn new(domain: Domain, equation: Equation) -> Result<Self, InputError> {
        survey::check_form(&domain, &equation)?;
        let l = equation.h.growth(equation.q)?;
        let ergodic = survey::check_values(&domain, &equation)?;
        let law = law::measure(&domain, &equation, l, ergodic)?;
        Ok(Self { domain, equation: Arc::new(equation), law: Arc::new(law) })
    }

    /// The domain.
    #[inline]
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// How the solution behaves at the boundary.
    #[inline]
    pub fn law(&self) -> &Law {
        &self.law
    }

    /// The function h.
    #[inline]
    pub fn hamiltonian(&self) -> &Hamiltonian {
        &self.equation.h
    }

    /// The coefficients at a local point inside the domain.
    pub fn local(&self, x: &Vec3) -> Local {
        self.equation.local(&self.domain, x)
    }

    /// Whether some coefficient may depend on x, y or z other than through v and d.
    pub fn depends_on_position(&self) -> bool {
        self.may_use(&[0, 1, 2]) || self.equation.diffusion_varies()
    }

    /// Whether some coefficient may fail to be smooth inside the domain.
    pub fn may_have_kinks(&self) -> bool {
        self.may_use(&[0, 1, 2, 4]) || (self.may_use(&[3]) && !self.domain.v_is_smooth())
    }

    /// Whether the equation is sure to stay the same under reflection in the plane through the centre with this normal.
    pub fn has_mirror(&self, normal: &Vec3) -> bool {
        symmetry::has_mirror(&self.domain, &self.equation, normal)
    }

    fn may_use(&self, variables: &[usize]) -> bool {
        self.coefficients().any(|coefficient| variables.iter().any(|&variable| coefficient.may_use(variable)))
    }

    fn coefficients(&self) -> impl Iterator<Item = &Coefficient> {
        let Equation { a, b, f, mu, .. } = &*self.equation;
        [a, b, f].into_iter().chain(mu)
    }

    /// The coefficients at a local point, or the reason why they are unfit.
    #[inline]
    pub(crate) fn checked(&self, x: &Vec3) -> Result<Local, InputError> {
        let local = self.local(x);
        survey::check_point(&self.domain, x, &local)?;
        Ok(local)
    }

    /// The same for several points.
    #[inline(always)]
    pub(crate) fn checked_lanes(&self, d: usize, sites: &Sites) -> Result<Locals, InputError> {
        let local = Locals { terms: self.terms(sites), diffusion: self.equation.diffusion_lanes(d, sites) };
        let mut sum = Lanes::default();
        for &value in local.terms[..3 + d].iter().chain(&local.diffusion[..d * d]) {
            sum = sum + value;
        }
        if !(sum.all(f64::is_finite) && local.terms[0].all(|a| a >= 0.0) && local.terms[1].all(|b| b >= 0.0)) {
            sites.local.iter().try_for_each(|x| self.checked(x).map(drop))?;
        }
        Ok(local)
    }

    /// a, b, f and the components of μ.
    #[inline(always)]
    pub(crate) fn terms(&self, sites: &Sites) -> [Lanes; 6] {
        let Equation { a, b, f, mu, .. } = &*self.equation;
        let zero = Lanes::default();
        let mut terms = [a.at_lanes(sites), b.at_lanes(sites), f.at_lanes(sites), zero, zero, zero];
        terms[3..].iter_mut().zip(mu).for_each(|(term, mu)| *term = mu.at_lanes(sites));
        terms
    }

    /// A alone, at a local point.
    pub(crate) fn diffusion(&self, x: &Vec3) -> Mat3 {
        self.equation.diffusion(self.domain.dimension(), &Site::new(&self.domain, x))
    }

    /// The weight b alone, at a local point.
    pub fn b(&self, x: &Vec3) -> f64 {
        self.equation.b.at(&Site::new(&self.domain, x))
    }

    /// The best control ξ* = −b h′(|∇u|) ∇u/|∇u|.
    pub fn control(&self, b: f64, gradient: &Vec3) -> Vec3 {
        let slope = gradient.norm();
        if slope == 0.0 { Vec3::zeros() } else { gradient * (-b * self.equation.h.eval(slope).1 / slope) }
    }

    /// The cost rate b h*(|ξ|/b) of using the control ξ, without f.
    pub fn control_cost(&self, b: f64, control: &Vec3) -> f64 {
        let effort = control.norm();
        b * self.equation.h.conjugate(if effort == 0.0 { 0.0 } else { effort / b })
    }

    /// The slope s with b h(s)/s = `rate`, which is how diffusion balances the gradient term near the boundary.
    pub(crate) fn balancing_slope(&self, b: f64, rate: f64) -> f64 {
        let Law { q, l, .. } = *self.law;
        let slope = |l: f64| (rate / (l * b)).powf((q - 1.0).recip());
        if self.equation.h.is_power() {
            return slope(l);
        }
        // One correction for the lower-order terms of h, taken only where they are lower-order.
        let effective = self.equation.h.eval(slope(l)).0 / slope(l).powf(q);
        slope(if (0.5 * l..2.0 * l).contains(&effective) { effective } else { l })
    }

    /// The outward slope that the boundary law gives at the boundary point `at` of `facet`, scaled by 1 − `gap`.
    ///
    /// β is read off b at that very place, which serves where it differs by face or is still settling.
    pub fn law_slope(&self, facet: usize, at: &BoundaryPoint, gap: f64) -> f64 {
        let normal = at.normal(self.domain.dimension());
        // Closer in, the formulas lose their digits, and the law is a pure power.
        let t = gap.max(law::least_gap(&self.domain));
        let x = at.point * (1.0 - t);
        let site = Site::new(&self.domain, &x);
        let b = self.equation.b.at(&site);
        let beta = (self.b(&(at.point * (1.0 - 1.5 * t))) / b).log(1.5).max(-0.5);
        let noise = normal.dot(&(self.equation.diffusion(self.domain.dimension(), &site) * normal));
        let slope = self.balancing_slope(b, (beta + 1.0) / (self.law.q - 1.0) * noise / (t * normal.dot(&at.point)));
        slope * (t / gap).powf(self.law.faces[self.domain.face_of(facet)].gamma + 1.0)
    }
}

impl Equation {
    pub(crate) fn local(&self, domain: &Domain, x: &Vec3) -> Local {
        let site = Site::new(domain, x);
        let mu = Vec3::from_fn(|axis, _| self.mu.get(axis).map_or(0.0, |mu| mu.at(&site)));
        Local {
            a: self.a.at(&site),
            b: self.b.at(&site),
            f: self.f.at(&site),
            diffusion: self.diffusion(domain.dimension(), &site),
            mu,
        }
    }

    #[inline]
    pub(crate) fn diffusion(&self, dimension: usize, site: &Site) -> Mat3 {
        let isotropic =
            |value: f64| Mat3::from_diagonal(&Vec3::from_fn(|axis, _| if axis < dimension { value } else { 0.0 }));
        match &self.sigma {
            Volatility::Standard => isotropic(1.0),
            Volatility::Scalar(sigma) => isotropic(0.5 * sigma.at(site).powi(2)),
            Volatility::Matrix(rows) => {
                let column = |j: usize| Vec3::from_fn(|i, _| rows.get(i).map_or(0.0, |row| row[j].at(site)));
                (0..rows[0].len()).map(column).map(|column| column * column.transpose() * 0.5).sum()
            }
        }
    }

    #[inline(always)]
    fn diffusion_lanes(&self, d: usize, sites: &Sites) -> [Lanes; 9] {
        let mut diffusion = [Lanes::default(); 9];
        let isotropic = match &self.sigma {
            Volatility::Standard => Lanes::splat(1.0),
            Volatility::Scalar(sigma) => sigma.at_lanes(sites).map(|sigma| 0.5 * sigma * sigma),
            Volatility::Matrix(rows) => {
                let column = |source: usize| vector(d, |axis| rows[axis][source].at_lanes(sites));
                for column in (0..rows[0].len()).map(column) {
                    for (k, entry) in diffusion[..d * d].iter_mut().enumerate() {
                        *entry = *entry + column[k / d] * column[k % d] * 0.5;
                    }
                }
                return diffusion;
            }
        };
        (0..d).for_each(|axis| diffusion[axis * (d + 1)] = isotropic);
        diffusion
    }

    pub(crate) fn diffusion_varies(&self) -> bool {
        match &self.sigma {
            Volatility::Standard => false,
            Volatility::Scalar(sigma) => sigma.as_constant().is_none(),
            Volatility::Matrix(rows) => rows.iter().flatten().any(|entry| entry.as_constant().is_none()),
        }
    }
}

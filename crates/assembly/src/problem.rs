//! An equation on a domain, checked and with its boundary law measured.

use std::sync::Arc;

use blowup_dense::Lanes;
use blowup_mesh::{BoundaryPoint, Domain, InputError, Mat3, Vec3};

use crate::clock::{Clock, TERMS};
use crate::coefficient::Sites;
use crate::equation::Volatility;
use crate::features::Features;
use crate::vectors::vector;
use crate::{Balance, Coefficient, Equation, Hamiltonian, Law, Site, law, survey, symmetry};

/// Above this Péclet number a problem is *calm*: its noise is so small that u has thin layers. Below it,
/// Newton's method on the plain weak form converges, and takes half the time.
const CALM: f64 = 80.0;

/// An equation on a domain, ready to solve. Cloning is cheap.
#[derive(Clone)]
pub struct Problem {
    domain: Domain,
    pub(crate) equation: Arc<Equation>,
    law: Arc<Law>,
    pub(crate) features: Arc<Features>,
    pub(crate) clock: Clock,
    balance: Arc<Balance>,
    upwinded: bool,
    /// If this is one axis of a box, the inradius of that.
    pub(crate) whole_inradius: Option<f64>,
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
    /// a, b, f, the components of μ, and the clock.
    pub terms: [Lanes; TERMS],
    /// A by rows, of which there are as many as dimensions.
    pub diffusion: [Lanes; 9],
}

impl Problem {
    /// Checks the equation on the domain, and measures its exponents at the boundary.
    pub fn new(domain: Domain, equation: Equation) -> Result<Self, InputError> {
        survey::check_form(&domain, &equation)?;
        let growth = equation.h.growth(equation.q)?;
        let mut samples = survey::check_values(&domain, &equation)?;
        let law = law::measure(&domain, &equation, growth)?;
        let mut problem = Self::assembled(domain, equation, law);
        let is_undiscounted = |samples: &[(f64, Vec3, Local)]| samples.iter().all(|(_, _, local)| local.a == 0.0);
        if problem.has_features() || (is_undiscounted(&samples) && problem.equation.a.as_constant().is_none()) {
            for x in problem.revealing_points() {
                samples.push((problem.domain.gauge(&x), x, problem.checked(&x)?));
            }
        }
        Arc::make_mut(&mut problem.law).ergodic = is_undiscounted(&samples);
        Ok(problem.balanced(&samples))
    }

    /// A problem that was solved before, with the law that it had then. Its terms are not judged again.
    pub fn with_law(domain: Domain, equation: Equation, law: Law) -> Result<Self, InputError> {
        survey::check_form(&domain, &equation)?;
        if (0..domain.facets()).any(|facet| domain.face_of(facet) >= law.faces.len()) {
            return Err(InputError::new(
                "shape",
                "the boundary law has fewer faces than the domain",
                "measure it again",
            ));
        }
        let problem = Self::assembled(domain, equation, law);
        let revealing = if problem.has_features() { problem.revealing_points() } else { Vec::new() };
        let points = survey::points(&problem.domain)
            .into_iter()
            .chain(revealing.into_iter().map(|x| (problem.domain.gauge(&x), x)));
        let samples: Vec<_> = points.filter_map(|(gauge, x)| Some((gauge, x, problem.checked(&x).ok()?))).collect();
        Ok(problem.balanced(&samples))
    }

    fn assembled(domain: Domain, equation: Equation, law: Law) -> Self {
        let features = Features::new(&domain, &equation);
        let (clock, balance) = (Clock::new(&domain, &equation, &features), Arc::default());
        Self {
            domain,
            equation: Arc::new(equation),
            law: Arc::new(law),
            features: Arc::new(features),
            clock,
            balance,
            upwinded: false,
            whole_inradius: None,
        }
    }

    fn balanced(self, samples: &[(f64, Vec3, Local)]) -> Self {
        let balance = Balance::new(&self, samples);
        Self { upwinded: balance.peclet > CALM, balance: Arc::new(balance), ..self }
    }

    /// How the terms compare in size. Noise that was [added](Problem::with_added_noise) does not count.
    pub fn balance(&self) -> &Balance {
        &self.balance
    }

    /// The inradius by which nearness to the boundary is judged. One axis of a [separated](Problem::separated) problem
    /// has that of the whole box.
    pub fn thickness(&self) -> f64 {
        self.whole_inradius.unwrap_or_else(|| self.domain.inradius())
    }

    /// Whether the weak form is upwinded in cells where the drift outweighs the noise, as it is if that is expected.
    #[inline]
    pub fn is_upwinded(&self) -> bool {
        self.upwinded
    }

    /// The problem with `noise` added to A, and upwinded. More noise makes thicker layers.
    #[must_use]
    pub fn with_added_noise(&self, noise: Mat3) -> Self {
        let equation = Arc::new(Equation { added_noise: Some(noise), ..Equation::clone(&self.equation) });
        Self { equation, upwinded: true, ..self.clone() }
    }

    /// Whether a formula has kinks, steps, steep transitions, bumps or ripples.
    pub fn has_features(&self) -> bool {
        self.equation.terms().any(|(term, _)| self.features.shape(term.key()))
    }

    /// Whether it has features or is upwinded, so that u's coefficients need not decay steadily.
    pub fn is_rough(&self) -> bool {
        self.has_features() || self.is_upwinded()
    }

    /// Whether a coefficient is a closure, whose features only samples can show.
    pub fn has_closures(&self) -> bool {
        self.equation
            .terms()
            .any(|(_, coefficient)| coefficient.as_constant().is_none() && coefficient.formula().is_none())
    }

    /// Whether a formula reads the distance d, or a v that is the distance.
    pub fn reads_distance(&self) -> bool {
        let reads =
            |formula: &blowup_formula::Formula| formula.uses(4) || (formula.uses(3) && !self.domain.v_is_smooth());
        self.equation.terms().any(|(_, coefficient)| coefficient.formula().is_some_and(reads))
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
        self.equation.terms().map(|(_, coefficient)| coefficient)
    }

    /// The coefficients at a local point, or the reason why they are unfit.
    #[inline]
    pub(crate) fn checked(&self, x: &Vec3) -> Result<Local, InputError> {
        let local = self.local(x);
        survey::check_point(&self.domain, x, &local)?;
        Ok(local)
    }

    /// The same for several points, times the clock.
    #[inline(always)]
    pub(crate) fn checked_lanes(&self, d: usize, sites: &Sites) -> Result<Locals, InputError> {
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
    pub(crate) fn scaled_lanes(&self, d: usize, sites: &Sites) -> Locals {
        let Equation { a, b, f, mu, .. } = &*self.equation;
        let zero = Lanes::default();
        let mut terms = [a.at_lanes(sites), b.at_lanes(sites), f.at_lanes(sites), zero, zero, zero, Lanes::splat(1.0)];
        terms[3..].iter_mut().zip(mu).for_each(|(term, mu)| *term = mu.at_lanes(sites));
        let mut local = Locals { terms, diffusion: self.equation.diffusion_lanes(d, sites) };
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
        self.added_noise.unwrap_or_default()
            + match &self.sigma {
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

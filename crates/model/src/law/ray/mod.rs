//! The boundary law at one point, from the coefficients along the ray to it.

mod general;

use blowup_mesh::{BoundaryPoint, Domain, InputError, Vec3};

use super::general::General;

use super::exponent::{self, Behaviour, STEPS};
use super::{SAME_EXPONENT, least_gap};
use crate::equation::checks;
use crate::{Balancing, Coefficient, Equation, FaceLaw, Local, Regime, Site, WallKind};

/// Each of the four samples is this many times nearer the wall than the last.
const NEARER: f64 = 50.0;
/// An f below this share of the diffusion term is what rounding leaves of terms that cancel.
const CANCELLED: f64 = 1e-5;
/// n·An vanishes or grows at the wall if its exponent is further than this from 0.
const STEADY_NOISE: f64 = 0.01;
/// Beyond this exponent b underflows within the layers.
const GREATEST_BETA: f64 = 30.0;
/// A bounded b may show this exponent, from terms that have not yet faded.
const LEAST_BETA: f64 = -1e-3;
/// An added term must fade beside diffusion at least like this power of d. A slower one would need a δ below rounding.
const LEAST_FADING: f64 = 0.02;

/// The constant of the leading term, from γ, n·An and the limit of l b/d^β.
pub(crate) fn leading(q: f64, gamma: f64, noise: f64, weight: f64) -> f64 {
    let slope = ((gamma + 1.0) * noise / weight).powf((q - 1.0).recip());
    (if gamma == 0.0 { slope } else { slope / gamma.abs() }).min(f64::MAX)
}

/// The point at a gap, rounded as the user's coordinates are, so that x and d describe the same point.
pub(crate) fn near(domain: &Domain, at: &BoundaryPoint, gap: f64) -> Vec3 {
    (at.inward(gap) + domain.centre()) - domain.centre()
}

/// The coefficients along the ray to one boundary point.
pub(crate) struct Ray<'a> {
    domain: &'a Domain,
    equation: &'a Equation,
    growth: [f64; 2],
    at: &'a BoundaryPoint,
    /// The distance and the coefficients at four gaps, each a fiftieth of the last.
    samples: Vec<(f64, Local)>,
    /// `None` where the term vanishes.
    b: Option<Behaviour>,
    a: Option<f64>,
    f: Option<f64>,
    mu: Option<f64>,
    /// The balance, where it is not the usual one or could not be found.
    general: Option<Result<General, InputError>>,
    /// The power of d at which a g fades that does not take part.
    fading_of_g: f64,
}

impl<'a> Ray<'a> {
    pub fn new(
        domain: &'a Domain,
        equation: &'a Equation,
        growth: [f64; 2],
        at: &'a BoundaryPoint,
    ) -> Result<Self, InputError> {
        let sample = |k: usize| {
            let x = near(domain, at, Self::gap(domain, at, k * STEPS));
            let local = equation.local(domain, &x);
            checks::check_point(domain, &x, &local)
                .map(|()| (at.normal(domain.dimension()).dot(&(at.point - x)), local))
        };
        let samples = (0..4).map(sample).collect::<Result<_, _>>()?;
        let mut ray = Self {
            domain,
            equation,
            growth,
            at,
            samples,
            b: None,
            a: None,
            f: None,
            mu: None,
            general: None,
            fading_of_g: f64::INFINITY,
        };
        ray.b = ray.behaviour(&equation.b, |local| local.b);
        ray.a = ray.behaviour(&equation.a, |local| local.a).map(|a| a.power);
        ray.f = ray.behaviour(&equation.f, |local| local.f).map(|f| f.power);
        let drifts = equation.mu.iter().enumerate().filter_map(|(axis, mu)| ray.behaviour(mu, |local| local.mu[axis]));
        ray.mu = drifts.map(|mu| mu.power).reduce(f64::min);
        (ray.general, ray.fading_of_g) = ray.find_balance();
        Ok(ray)
    }

    /// The gaps fall to the least in three times [`STEPS`] steps.
    fn gap(domain: &Domain, at: &BoundaryPoint, step: usize) -> f64 {
        least_gap(domain, at) * NEARER.powf(3.0 - step as f64 / STEPS as f64)
    }

    /// How the magnitude of a coefficient, which is this `term`, behaves. `None` if it vanishes.
    fn behaviour(&self, coefficient: &Coefficient, term: impl Fn(&Local) -> f64) -> Option<Behaviour> {
        let (domain, normal) = (self.domain, self.at.normal(self.domain.dimension()));
        let sample = |gap: f64| {
            let x = near(domain, self.at, gap);
            (normal.dot(&(self.at.point - x)), coefficient.at(&Site::new(domain, &x)).abs())
        };
        let coarse: Vec<(f64, f64)> = self.samples.iter().map(|(d, local)| (*d, term(local).abs())).collect();
        let of_power = |power: f64| Behaviour {
            power,
            logarithm: 0.0,
            band: [coarse[2].1 / coarse[2].0.powf(power); 2],
            has_limit: true,
        };
        if coefficient.as_constant().is_some() {
            return (coarse[0].1 != 0.0).then(|| of_power(0.0));
        }
        // Only the last steps are looked at between the coarse samples.
        let step = |k: usize| {
            if k.is_multiple_of(STEPS) || k < 2 * STEPS {
                coarse[k / STEPS]
            } else {
                sample(Self::gap(domain, self.at, k))
            }
        };
        let (power, is_settled) = exponent::last(&(0..=3 * STEPS).map(step).collect::<Vec<_>>())?;
        if is_settled {
            return Some(of_power(power));
        }
        let in_inradii = |(d, value): (f64, f64)| (d / domain.inradius(), value);
        let is_regular = |(_, value): &(f64, f64)| value.is_normal();
        // These go two decades beyond the least gap, since the fit needs length more than digits.
        let shallow = (0..=100).map(|k| sample(1e-3 * (10.0 * least_gap(domain, self.at)).powf(f64::from(k) / 100.0)));
        let shallow: Vec<_> = shallow.map(in_inradii).filter(is_regular).collect();
        let deep: Vec<_> =
            self.deep(coefficient, coarse[3]).into_iter().map(in_inradii).take_while(is_regular).collect();
        // Without a logarithm the samples are only passing from one power to another, as those of x do where a wall is
        // very near x = 0. A fit would make nonsense of that.
        if deep.len() <= 100 && coefficient.formula().is_some_and(|formula| !formula.has_logarithm()) {
            return Some(of_power(power));
        }
        let found = (shallow.len() > 3).then(|| exponent::fit(&shallow, if deep.len() > 100 { &deep } else { &[] }))?;
        Some(Behaviour { band: found.band.map(|ratio| ratio / domain.inradius().powf(found.power)), ..found })
    }

    /// Samples of a formula whose v and d go on falling while the point stays, if it nears the boundary only by those.
    fn deep(&self, coefficient: &Coefficient, (least, expected): (f64, f64)) -> Vec<(f64, f64)> {
        let Some(formula) = coefficient.formula() else { return Vec::new() };
        let site = Site::new(self.domain, &near(self.domain, self.at, Self::gap(self.domain, self.at, 2 * STEPS)));
        let at = |d: f64| {
            let share = d / self.samples[2].0;
            (d, formula.eval(&[site.x, site.y, site.z, site.v() * share, site.d() * share]).abs())
        };
        let is_faithful = (at(least).1 / expected - 1.0).abs() < 1e-3;
        (0..if is_faithful { 2000 } else { 0 }).map(|k| at(least * 1e-30 * (-0.1 * f64::from(k)).exp())).collect()
    }

    fn noise(&self, sample: usize) -> f64 {
        let normal = self.at.normal(self.domain.dimension());
        normal.dot(&(self.samples[sample].1.diffusion * normal))
    }

    fn gamma(&self) -> f64 {
        if let Some(Ok(general)) = &self.general {
            return general.lead.gamma;
        }
        let gamma = (self.b.map_or(0.0, |b| b.power) - self.equation.q + 2.0) / (self.equation.q - 1.0);
        if gamma.abs() < SAME_EXPONENT { 0.0 } else { exponent::tidy(gamma, 1e-12) }
    }

    /// K in the outward slope K d^−(γ + 1).
    fn slope_constant(&self) -> f64 {
        if let Some(Ok(general)) = &self.general {
            return general.constant;
        }
        let (gamma, weight) = (self.gamma(), self.growth[0] * self.b.map_or(1.0, |b| b.band[0]));
        leading(self.equation.q, gamma, self.noise(2), weight) * if gamma == 0.0 { 1.0 } else { gamma.abs() }
    }

    /// The power of d at which the added terms fade beside diffusion, when u follows the law.
    fn fading_of_terms(&self) -> f64 {
        let (gamma, normal) = (self.gamma(), self.at.normal(self.domain.dimension()));
        let share = |sample: usize| {
            let (d, x) =
                (self.samples[sample].0, near(self.domain, self.at, Self::gap(self.domain, self.at, sample * STEPS)));
            let slope = self.slope_constant() * d.powf(-gamma - 1.0);
            let u = match gamma {
                0.0 => slope * d * (self.domain.inradius() / d).ln(),
                ..0.0 => self.slope_constant() * self.domain.inradius().powf(-gamma),
                _ => slope * d / gamma,
            };
            let site = Site::new(self.domain, &x);
            let sum: f64 = self.equation.terms.iter().map(|term| term.value(&site, u, &(normal * slope)).abs()).sum();
            sum * d / (self.noise(sample) * slope)
        };
        if self.equation.terms.is_empty() || share(3) == 0.0 {
            return f64::INFINITY;
        }
        let local = (share(3) / share(2)).ln() / (self.samples[3].0 / self.samples[2].0).ln();
        // A share that is rounding, or that has only just set in, has no power of its own.
        let overall = share(3).ln() / (self.samples[3].0 / self.domain.inradius()).ln();
        if share(3) < CANCELLED { local.max(overall) } else { local }
    }

    /// The exponent of each other term, and that at which it would match the diffusion of the leading profile.
    fn limits(&self) -> impl Iterator<Item = (&'static str, f64, f64)> {
        let (gamma, (nearest, innermost)) = (self.gamma(), &self.samples[3]);
        let slope = self.slope_constant();
        // The leading terms of a manufactured f cancel, and what rounding leaves of them has no exponent.
        let is_rounding = innermost.f.abs() < CANCELLED * self.noise(2) * slope * nearest.powf(-2.0 - gamma);
        let source = self.f.filter(|&found| found > -2.0 - gamma + SAME_EXPONENT || !is_rounding);
        let source = source
            .filter(|_| !matches!(&self.general, Some(Ok(general)) if general.lead.terms.contains(&Balancing::Source)));
        let limits = [("a", self.a, -2.0 - gamma.min(0.0)), ("f", source, -2.0 - gamma), ("mu", self.mu, -1.0)];
        limits.into_iter().filter_map(|(key, found, limit)| Some((key, found?, limit)))
    }

    fn check_noise(&self) -> Result<(), InputError> {
        let power = (self.noise(3) / self.noise(2)).ln() / (self.samples[3].0 / self.samples[2].0).ln();
        if power.is_nan() || power.abs() > STEADY_NOISE {
            return Err(checks::singular_noise(self.domain, &self.at.point));
        }
        Ok(())
    }

    /// The power of d by which it errs to state an open wall's condition at the distance d. Refuses terms that leave none.
    pub fn accuracy_at(&self, kind: WallKind) -> Result<f64, InputError> {
        self.check_noise()?;
        // The time spent within d of a reflecting wall is like d, and of an exit like d².
        let order = if kind == WallKind::Exit { 2.0 } else { 1.0 };
        let powers =
            [("a", self.a, order), ("f", self.f, order), ("b", self.b.map(|b| b.power), 1.0), ("mu", self.mu, 1.0)];
        powers.into_iter().try_fold(order, |least, (key, power, time)| match power {
            Some(power) if power + time < LEAST_FADING => {
                let place = self.domain.show(&self.at.point);
                let message =
                    format!("{key} is too singular for the {kind} wall at {place}: it behaves like d^{power:.4}");
                Err(InputError::new(
                    key,
                    message,
                    format!("its exponent must be above −{time}; v and d vanish on every wall"),
                ))
            }
            _ => Ok(power.map_or(least, |power| f64::min(least, power + order))),
        })
    }

    fn check_b(&self) -> Result<(), InputError> {
        let place = || self.domain.show(&self.at.point);
        let Some(beta) = self.b.map(|b| b.power).filter(|&beta| beta < GREATEST_BETA) else {
            let help = "b must be positive inside, and may vanish at a constraint only like a power of d, as v^0.5 does; a face that no [[wall]] names is one";
            return Err(InputError::new(
                "b",
                format!("b is zero, or vanishes faster than any power, near {}", place()),
                help,
            ));
        };
        if beta < LEAST_BETA {
            let message = format!("b grows like d^{beta:.4} toward the boundary point {}", place());
            return Err(InputError::new("b", message, "b must stay bounded: use an exponent β ≥ 0"));
        }
        Ok(())
    }

    /// Refuses terms that leave no boundary law.
    pub fn check(&self) -> Result<(), InputError> {
        self.check_noise()?;
        let place = || self.domain.show(&self.at.point);
        match &self.general {
            Some(general) => general.as_ref().map(drop).map_err(Clone::clone)?,
            None => self.check_b()?,
        }
        if self.fading_of_terms().is_nan() {
            let message = format!("an added term is not finite toward the boundary point {}", place());
            return Err(InputError::new(
                "term",
                message,
                "it must have a value for the large u and ∇u that are found there",
            ));
        }
        if self.fading_of_terms() < LEAST_FADING {
            let message = format!(
                "an added term does not fade beside diffusion toward the boundary point {}; a multiple of |∇u|^q belongs in b or h",
                place()
            );
            let help = format!(
                "with γ = {:.4}, ∇u grows like d^−(γ + 1), and the term must grow more slowly than d^−(γ + 2)",
                self.gamma()
            );
            return Err(InputError::new("term", message, help));
        }
        self.limits().find(|(_, found, limit)| *found <= limit + SAME_EXPONENT).map_or(Ok(()), |(key, found, limit)| {
            let message =
                format!("{key} is too singular for the boundary law: it behaves like d^{found:.4} near {}", place());
            Err(InputError::new(
                key,
                message,
                format!(
                    "with γ = {:.4}, its exponent must be greater than {limit:.4}{}",
                    self.gamma(),
                    if key == "f" { ", unless it is positive there" } else { "" }
                ),
            ))
        })
    }

    pub fn law(&self) -> FaceLaw {
        let (gamma, b) = (
            self.gamma(),
            self.b.unwrap_or(Behaviour { power: 0.0, logarithm: 0.0, band: [1.0; 2], has_limit: false }),
        );
        let has_limit = b.has_limit && self.growth[0] == self.growth[1];
        let law = FaceLaw {
            at: self.domain.to_user(&self.at.point),
            regime: if gamma == 0.0 {
                Regime::Logarithmic
            } else if gamma > 0.0 {
                Regime::Power
            } else {
                Regime::Bounded
            },
            gamma,
            beta: b.power,
            alpha: self.a,
            constant: [1, 0].map(|end| leading(self.equation.q, gamma, self.noise(2), self.growth[end] * b.band[end])),
            accuracy: self.limits().map(|(_, found, limit)| found - limit).fold(
                self.fading_of_terms().min(self.fading_of_g).min(f64::from(has_limit || self.general.is_some())),
                f64::min,
            ),
            has_limit,
            logarithm: b.logarithm,
            terms: Balancing::USUAL.into(),
            q: None,
            of_exponential: None,
        };
        if let Some(Ok(general)) = &self.general { general.amend(law) } else { law }
    }
}

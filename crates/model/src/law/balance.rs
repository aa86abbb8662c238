//! Which terms balance at a wall, and the slope at which they do, for any equation.
//!
//! With u like d^−γ, diffusion and a positive f drive u upward, and the gradient term and g absorb that. Each absorbing term
//! by itself would allow some γ, and the least of these holds (Keller, 1957; Osserman, 1957; Lasry and Lions, 1989).

use blowup_mesh::{Domain, InputError, Vec3};

use super::exponent::tidy;
use super::root::rising_root;
use super::{Balancing, SAME_EXPONENT};
use crate::{Equation, Site, Term};

/// Growth is read where a term has about these sizes, far beyond every lower-order term.
const FAR: [f64; 2] = [1e60, 1e120];
/// A power or a rate is steady if two readings agree to this share, and exponents in d are good to the second.
const STEADY: f64 = 1e-4;
const MEASURED: f64 = 2e-5;
/// An unsteady power below the first is taken to stay within the second of its reading, as that of s ln s does.
const MOST_POWER: f64 = 20.0;
const POWER_MARGIN: f64 = 0.05;
/// The logarithms of the slopes that are tried.
const SLOPES: [f64; 2] = [-300.0, 650.0];

/// How a term grows with its argument s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Growth {
    /// No faster than s, so that it can hold nothing in.
    Slow,
    Power(f64),
    /// Like exp(κs).
    Exponential(f64),
    /// Not like a power, but more slowly than this one.
    Below(f64),
    Unknown,
}

impl Growth {
    /// Also gives an argument at which the term has its final form.
    pub fn of(term: impl Fn(f64) -> f64) -> (Self, f64) {
        let reaching =
            |size: f64| rising_root(|t| term(t.sinh()).max(0.0).ln() - size.ln(), 0.5, [-40.0, 340.0]).map(f64::sinh);
        let [Some(near), Some(middle), Some(far)] = [FAR[0], (FAR[0] * FAR[1]).sqrt(), FAR[1]].map(reaching) else {
            return (Self::Slow, 1.0);
        };
        if ((far - middle) / (middle - near) - 1.0).abs() < STEADY {
            return (Self::Exponential((term(far) / term(near)).ln() / (far - near)), far);
        }
        Self::between(term, near, far)
    }

    /// The same for H along a `normal`, whose rounding must not count if H grows faster in another direction.
    pub fn along(normal: &Vec3, term: impl Fn(&Vec3) -> f64) -> (Self, f64) {
        /// The error of a normal, and slopes at which that is still small beside 1.
        const TILT: f64 = 1e-15;
        const MODERATE: [f64; 2] = [1e9, 1e12];
        let is_sure = |s: f64| {
            let tilted = (0..6).map(|k| term(&((normal + Vec3::ith(k / 2, [-TILT, TILT][k % 2])) * s)));
            tilted.into_iter().all(|value| (value / term(&(normal * s)) - 1.0).abs() < STEADY)
        };
        match Self::of(|s| term(&(normal * s))) {
            (growth, far) if growth == Self::Slow || is_sure(far) => (growth, far),
            _ if is_sure(MODERATE[1]) => Self::between(|s| term(&(normal * s)), MODERATE[0], MODERATE[1]),
            _ => (Self::Slow, 1.0),
        }
    }

    fn between(term: impl Fn(f64) -> f64, near: f64, far: f64) -> (Self, f64) {
        let power = |s: f64| (term(s) / term(s / 1.5)).log(1.5);
        let is_steady = (power(near) / power(far) - 1.0).abs() < STEADY;
        let growth = match power(far) {
            power if is_steady && power < 1.0 + STEADY => Self::Slow,
            power if is_steady => Self::Power(tidy(power, 1e-10)),
            power if power < MOST_POWER => Self::Below(power.max(1.0) + POWER_MARGIN),
            _ => Self::Unknown,
        };
        (growth, far)
    }
}

/// A term that absorbs: how it grows, and the power of d in its factor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Absorber {
    pub growth: Growth,
    pub weight: f64,
}

impl Absorber {
    pub const NONE: Self = Self { growth: Growth::Slow, weight: 0.0 };

    /// From its growth, and its values at two points, each with its distance from the wall.
    pub fn measure(
        domain: &Domain,
        points: [(f64, Vec3); 2],
        (growth, size): (Growth, f64),
        term: impl Fn(&Site, f64) -> f64,
    ) -> Self {
        let [far, near] = points.map(|(_, x)| Site::new(domain, &x));
        let weight = (term(&near, size) / term(&far, size)).ln() / (points[1].0 / points[0].0).ln();
        Self { growth, weight: if growth == Growth::Slow { 0.0 } else { tidy(weight, 10.0 * MEASURED) } }
    }
}

/// The terms that set the law at one point of a wall.
#[derive(Clone, Debug)]
pub(crate) struct Lead {
    pub gamma: f64,
    pub terms: Vec<Balancing>,
    /// The power of d at which the other absorbing term, or diffusion, fades beside these.
    pub fading: f64,
    /// If g is exponential, it would by itself give u the slope of this over κ d.
    pub of_exponential: Option<f64>,
}

impl Lead {
    /// `source` is the exponent of a positive f that is no rounding. `slope` is that which the gradient term alone would
    /// give, times d, if it makes u logarithmic. `None` if no term holds the state in.
    pub fn find(gradient: Absorber, g: Absorber, source: Option<f64>, slope: impl Fn(bool) -> f64) -> Option<Self> {
        let driving = source.map_or(f64::NEG_INFINITY, |exponent| -exponent);
        let of_gradient = match gradient.growth {
            Growth::Power(q) => ((gradient.weight - q + 2.0) / (q - 1.0)).max((driving + gradient.weight) / q - 1.0),
            _ => f64::INFINITY,
        };
        let of_g = match g.growth {
            Growth::Power(p) => ((2.0 + g.weight) / (p - 1.0)).max((driving + g.weight) / p),
            Growth::Exponential(_) => 0.0,
            _ => f64::INFINITY,
        };
        let gamma = Some(of_gradient.min(of_g)).filter(|gamma| gamma.is_finite())?;
        let gamma = if gamma.abs() < SAME_EXPONENT { 0.0 } else { tidy(gamma, 1e-12) };
        let of_exponential =
            matches!(g.growth, Growth::Exponential(_)).then(|| driving.max(2.0) + g.weight).filter(|_| gamma == 0.0);
        // The power of 1/d in each term.
        let of_gradient = if let Growth::Power(q) = gradient.growth {
            q * (gamma + 1.0) - gradient.weight
        } else {
            f64::NEG_INFINITY
        };
        let of_g = match (g.growth, of_exponential) {
            (Growth::Exponential(rate), Some(own)) => own.min(rate * slope(driving > 2.0 - MEASURED)) - g.weight,
            (Growth::Power(p), _) => p * gamma.max(0.0) - g.weight,
            _ => f64::NEG_INFINITY,
        };
        let orders = [
            (Balancing::Diffusion, gamma + 2.0),
            (Balancing::Gradient, of_gradient),
            (Balancing::Absorption, of_g),
            (Balancing::Source, driving),
        ];
        let top = driving.max(gamma + 2.0);
        let terms = orders.iter().filter(|(_, order)| *order > top - MEASURED).map(|found| found.0).collect();
        let fading = orders.iter().map(|(_, order)| top - order).filter(|&gap| gap >= MEASURED).fold(1.0, f64::min);
        Some(Self { gamma, terms, fading, of_exponential })
    }
}

impl Equation {
    /// b H, where b is known already.
    pub(crate) fn gradient_value(&self, site: &Site, b: f64, p: &Vec3) -> f64 {
        if b == 0.0 {
            0.0
        } else {
            b * self.hamiltonian.as_ref().map_or_else(|| self.h.eval(p.norm()).0, |h| h.value(site, 0.0, p))
        }
    }

    /// The slope along `normal` at which the absorbing terms match diffusion, and f if that `drives`, where u is like
    /// d^−γ. It is infinite if there is none.
    pub(crate) fn absorbed_slope(&self, site: &Site, normal: &Vec3, depth: f64, gamma: f64, drives: bool) -> f64 {
        let noise = normal.dot(&(self.diffusion(site.domain().dimension(), site) * normal));
        let (b, f) = (self.b.at(site), if drives { self.f.at(site).max(0.0) } else { 0.0 });
        let excess = |log: f64| {
            let slope = log.exp();
            let of_g = if gamma > 0.0 { self.absorption(site, slope * depth / gamma).0 } else { 0.0 };
            (self.gradient_value(site, b, &(normal * slope)) + of_g).max(0.0).ln()
                - (noise * (gamma + 1.0) * slope / depth + f).ln()
        };
        // From above, since terms that are constant in the slope may give small roots of their own.
        let start = (1.0 + (gamma + 1.0).max(1.0) * (site.domain().inradius() / depth).ln().max(0.0)) + 20.0;
        rising_root(excess, start, SLOPES).map_or(f64::INFINITY, f64::exp)
    }

    /// The same, or the slope that an exponential g gives if that is less.
    pub(crate) fn general_slope(
        &self,
        site: &Site,
        normal: &Vec3,
        depth: f64,
        gamma: f64,
        drives: bool,
        of_exponential: Option<f64>,
    ) -> f64 {
        let of_g = of_exponential.and_then(|own| match Growth::of(|u| self.absorption(site, u).0).0 {
            Growth::Exponential(rate) => Some(own / (rate * depth)),
            _ => None,
        });
        self.absorbed_slope(site, normal, depth, gamma, drives).min(of_g.unwrap_or(f64::INFINITY))
    }
}

/// The refusal of a wall that nothing can hold the state away from.
pub(crate) fn undefended(equation: &Equation, place: &str) -> InputError {
    let key = if equation.hamiltonian.is_some() {
        "hamiltonian"
    } else if equation.g.is_some() {
        "g"
    } else {
        "b"
    };
    let of_g = if equation.g.is_some() { ", and g does not grow like a power of u above 1" } else { "" };
    let message = format!(
        "no control can keep the state off the wall at {place}: the gradient term is zero there, or does not grow like a power above 1 along the normal{of_g}"
    );
    InputError::new(
        key,
        message,
        "make that wall an exit or a reflecting one, with [[wall]]; a face that none names is a constraint",
    )
}

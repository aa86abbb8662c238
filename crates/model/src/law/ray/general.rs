//! The law at one point where it is not the paper's: with a general H, or where g or f takes part.

use blowup_mesh::{InputError, Vec3};

use super::{CANCELLED, GREATEST_BETA, LEAST_BETA, Ray, STEPS, near};
use crate::law::balance::{Absorber, Growth, Lead, undefended};
use crate::law::exponent::tidy;
use crate::law::general::General;
use crate::{Balancing, Site};

/// The exponent of f is good to this much.
const MEASURED: f64 = 2e-5;

impl Ray<'_> {
    fn point(&self, sample: usize) -> (f64, Vec3) {
        (self.samples[sample].0, near(self.domain, self.at, Self::gap(self.domain, self.at, sample * STEPS)))
    }

    fn absorbers(&self) -> [Absorber; 2] {
        let (equation, points) = (self.equation, [2, 3].map(|sample| self.point(sample)));
        let (normal, nearest) = (self.at.normal(self.domain.dimension()), Site::new(self.domain, &points[1].1));
        let gradient = self.b.filter(|b| b.power < GREATEST_BETA).map_or(Absorber::NONE, |b| {
            let of_h = || {
                let growth = Growth::along(&normal, |p| equation.gradient_value(&nearest, 1.0, p));
                Absorber::measure(self.domain, points, growth, |site, s| {
                    equation.gradient_value(site, 1.0, &(normal * s))
                })
            };
            let found = if equation.hamiltonian.is_some() {
                of_h()
            } else {
                Absorber { growth: Growth::Power(equation.q), weight: 0.0 }
            };
            Absorber { weight: found.weight + b.power, ..found }
        });
        let g = |site: &Site, u: f64| equation.absorption(site, u).0;
        let of_g = |_| Absorber::measure(self.domain, points, Growth::of(|u| g(&nearest, u)), g);
        [gradient, equation.g.as_ref().map_or(Absorber::NONE, of_g)]
    }

    /// `None` if the law is the usual one. Also gives the power of d at which the terms fade that take no part.
    pub(super) fn find_balance(&self) -> (Option<Result<General, InputError>>, f64) {
        let (equation, (depth, x)) = (self.equation, self.point(3));
        let source = self
            .f
            .filter(|&exponent| exponent < -1.0 && self.samples[3].1.f > 0.0)
            .map(|exponent| tidy(exponent, MEASURED));
        if source.is_none() && equation.nonlinearities().next().is_none() {
            return (None, f64::INFINITY);
        }
        let (site, normal, place) =
            (Site::new(self.domain, &x), self.at.normal(self.domain.dimension()), self.domain.show(&self.at.point));
        let [gradient, g] = self.absorbers();
        let logarithmic = |drives: bool| equation.absorbed_slope(&site, &normal, depth, 0.0, drives) * depth;
        let constant = |lead: &Lead| {
            let drives = lead.terms.contains(&Balancing::Source);
            equation.general_slope(&site, &normal, depth, lead.gamma, drives, lead.of_exponential)
                * depth.powf(lead.gamma + 1.0)
        };
        let unknown = |key: &'static str, cause: &str| {
            let message = format!("the boundary law at {place} cannot be found: {cause}");
            (
                Some(Err(InputError::new(
                    key,
                    message,
                    "change that term, or make the wall an exit or a reflecting one",
                ))),
                1.0,
            )
        };
        if matches!(gradient.growth, Growth::Unknown | Growth::Below(_) | Growth::Exponential(_)) {
            return unknown("hamiltonian", "H does not grow like a power along the normal");
        }
        let is_known = !matches!(g.growth, Growth::Below(_));
        let g = if let Growth::Below(power) = g.growth { Absorber { growth: Growth::Power(power), ..g } } else { g };
        let unforced = Lead::find(gradient, g, None, logarithmic);
        // Whatever its growth, g is of no account where u stays bounded.
        let irregular = || unknown("g", "g grows neither like a power of u nor like an exponential");
        if g.growth == Growth::Unknown && unforced.as_ref().is_none_or(|lead| lead.gamma >= 0.0) {
            return irregular();
        }
        let Some(unforced) = unforced else { return (Some(Err(undefended(equation, &place))), 1.0) };
        // The leading terms of a manufactured f cancel, and what rounding leaves of them has no exponent.
        let drives =
            self.samples[3].1.f > CANCELLED * self.noise(3) * constant(&unforced) * depth.powf(-2.0 - unforced.gamma);
        let lead = Lead::find(gradient, g, source.filter(|_| drives), logarithmic).unwrap_or(unforced);
        if !is_known && lead.terms.contains(&Balancing::Absorption) {
            return irregular();
        }
        if lead.terms == Balancing::USUAL && equation.hamiltonian.is_none() {
            return (None, lead.fading);
        }
        let is_power = self.b.is_none_or(|b| b.has_limit && b.power >= LEAST_BETA) && self.growth[0] == self.growth[1];
        if lead.terms.contains(&Balancing::Gradient) && !(is_power && gradient.weight >= LEAST_BETA) {
            return unknown("b", "the gradient term is not a bounded power of d times a power of the slope");
        }
        let is_sound = |lead: &Lead| {
            lead.gamma > 0.0
                || lead.of_exponential.is_some_and(|own| own > 0.0)
                || !lead.terms.contains(&Balancing::Absorption)
        };
        if !(is_sound(&lead) && constant(&lead).is_normal()) {
            return unknown(
                if equation.g.is_some() { "g" } else { "f" },
                "its terms are too singular, or beyond the range of floating point",
            );
        }
        let gradient = if let (Some(_), Growth::Power(q)) = (&equation.hamiltonian, gradient.growth) {
            Some((q, gradient.weight))
        } else {
            None
        };
        (Some(Ok(General { constant: constant(&lead), lead, gradient })), 1.0)
    }
}

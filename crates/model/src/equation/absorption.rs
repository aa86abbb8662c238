//! The absorption g: where it rises, and its values.

use blowup_dense::Lanes;
use blowup_mesh::{Domain, InputError, Vec3, bisect};

use super::site::Sites;
use crate::{Equation, Site, Term};

/// g is tried at values of either sign over these decades, with so many in each, at about so many places. At the
/// others it is first tried once in each decade.
const DECADES: [i32; 2] = [-6, 9];
const PER_DECADE: i32 = 12;
const PLACES: usize = 40;
/// A fall by this share of g's size is rounding.
const ROUNDING: f64 = 1e-13;
/// Between two trials g has a pole if it grows by this factor.
const POLE: f64 = 1e4;

impl Equation {
    /// g and ∂g/∂u; zeros if there is no g.
    pub(crate) fn absorption(&self, site: &Site, u: f64) -> (f64, f64) {
        let Some(g) = &self.g else { return (0.0, 0.0) };
        let (at, zero) = (if u < self.least_u { 2.0 * self.least_u - u } else { u }, Vec3::zeros());
        let value = g.value(site, at, &zero);
        (
            if u < self.least_u { 2.0 * g.value(site, self.least_u, &zero) - value } else { value },
            g.derivatives(site, at, &zero).0,
        )
    }

    /// The same in each lane.
    pub(crate) fn absorption_lanes(&self, sites: &Sites, u: Lanes) -> (Lanes, Lanes) {
        match &self.g {
            Some(g) if u.all(|u| u >= self.least_u) => {
                let (value, rate, _) = g.at_lanes(sites, u, &Default::default());
                (value, rate)
            }
            Some(_) => {
                let each = std::array::from_fn::<_, { blowup_dense::LANES }, _>(|lane| {
                    self.absorption(&sites.each()[lane], u.0[lane])
                });
                (Lanes::from_fn(|lane| each[lane].0), Lanes::from_fn(|lane| each[lane].1))
            }
            None => Default::default(),
        }
    }

    /// The least u from which on g has a value and does not fall at these places. Refuses a g that has none.
    pub(crate) fn find_least_u(&self, domain: &Domain, places: &[Vec3]) -> Result<f64, InputError> {
        let Some(g) = &self.g else { return Ok(f64::NEG_INFINITY) };
        let sizes = (DECADES[0] * PER_DECADE..=DECADES[1] * PER_DECADE)
            .map(|k| 10_f64.powf(f64::from(k) / f64::from(PER_DECADE)));
        let falling: Vec<f64> = sizes.clone().rev().chain([0.0]).chain(sizes.map(|size| -size)).collect();
        let mut least = self.least_u;
        for (place, x) in places.iter().enumerate() {
            let site = Site::new(domain, x);
            let value = |u: f64| g.value(&site, u, &Vec3::zeros());
            let coarse = falling.iter().step_by(PER_DECADE as usize).filter(|&&u| u >= least).map(|&u| -value(u));
            if place % (places.len().div_ceil(PLACES) | 1) != 0 && coarse.is_sorted() {
                continue;
            }
            // Beyond these values, an exponential overflows.
            let trials: Vec<(f64, f64)> = falling
                .iter()
                .map(|&u| (u, value(u)))
                .skip_while(|at| at.1 == f64::INFINITY || (at.1.is_nan() && value(0.5 * at.0).is_infinite()))
                .collect();
            let rises = |pair: &[(f64, f64)]| {
                pair[1].1 <= pair[0].1 + ROUNDING * pair[0].1.abs() && (pair[1].1.is_finite() || pair[1].0 < -1.0)
            };
            let Some(k) = trials.windows(2).position(|pair| !rises(pair)) else { continue };
            if k == 0 {
                let fault = if trials[1].1.is_nan() { "is not a number" } else { "falls" };
                let message = format!("g {fault} at {} for large u, such as {:.1e}", domain.show(x), trials[1].0);
                return Err(InputError::new(
                    "g",
                    message,
                    "g must rise with u, or the solution need not exist or be unique",
                ));
            }
            // It turns between the neighbours of the last good value, unless that is 0 and it rises from there.
            let (good, above) = (trials[k].0, trials[k - 1].0);
            let is_rising = |u: f64| value(u).is_finite() && g.derivatives(&site, u, &Vec3::zeros()).0 >= 0.0;
            let turn = if good == 0.0 { 0.0 } else { bisect([trials[k + 1].0, above], 30, |u| !is_rising(u))[1] };
            // Nothing can be reflected in a pole.
            least = least.max(if value(turn).abs() > POLE * trials[k - 1].1.abs().max(trials[k].1.abs()) {
                above
            } else {
                turn
            });
        }
        Ok(least)
    }
}

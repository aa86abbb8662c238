//! Frozen: how the release that wrote version 1 of the saved solution read the boundary law.
//!
//! Those files store no law. Their values depend on whether the problem was taken as ergodic, on l, and on each γ.

use blowup_mesh::{BoundaryPoint, Domain, InputError};

use crate::equation::checks;
use crate::law::measure::describe;
use crate::{Equation, Problem};

impl Problem {
    /// The problem that a saved solution of version 1 solves, and whether that left out a discount that it did not see.
    pub fn as_in_version_1(domain: &Domain, mut equation: Equation) -> Result<(Self, bool), InputError> {
        let domain = domain.as_in_version_1();
        checks::check_form(&domain, &equation)?;
        let ergodic = checks::points(&domain).iter().all(|(_, x)| equation.local(&domain, x).a == 0.0);
        let missed = ergodic && Self::new(domain.clone(), equation.clone()).is_ok_and(|today| !today.law().ergodic);
        if ergodic {
            equation.a = 0.0.into();
        }
        let mut law = describe(&domain, &equation, [growth(&equation); 2], ergodic)?;
        let mut gammas = vec![f64::NEG_INFINITY; law.faces.len()];
        for (facet, at) in domain.boundary_samples(if domain.facets() > 40 { 1 } else { 3 }) {
            let (known, found) = (&mut gammas[domain.face_of(facet)], gamma(&domain, &equation, &at));
            *known = if found > *known + 1e-6 { found } else { *known };
        }
        law.faces.iter_mut().zip(gammas).for_each(|(face, gamma)| face.gamma = gamma);
        Ok((Self::with_law(domain, equation, law)?, missed))
    }
}

fn growth(equation: &Equation) -> f64 {
    let q = equation.q;
    let far = [1e60, 1e30, 1e15, 1e7, 1e3].into_iter().map(|s: f64| (s, equation.h.eval(s)));
    let found = far.into_iter().find(|(s, (h, slope))| (h + s * slope + s.powf(q)).is_finite());
    if equation.h.is_power() { equation.h.eval(1.0).0 } else { found.map_or(1.0, |(s, (h, _))| h / s.powf(q)) }
}

fn gamma(domain: &Domain, equation: &Equation, at: &BoundaryPoint) -> f64 {
    let gap = 1e-9 * (domain.centre().norm() / domain.inradius()).max(1.0).sqrt().min(100.0);
    let sample = |k: i32| {
        let x = (at.point * (1.0 - gap * 50_f64.powi(k)) + domain.centre()) - domain.centre();
        (at.normal(domain.dimension()).dot(&(at.point - x)), equation.local(domain, &x).b.abs())
    };
    let beta = exponent(&[3, 2, 1, 0].map(sample)).unwrap_or(0.0);
    let gamma = (beta - equation.q + 2.0) / (equation.q - 1.0);
    if gamma.abs() < 1e-6 { 0.0 } else { tidy(gamma, 1e-12) }
}

/// The power of d in four (d, value) pairs that near the boundary. `None` if the value is zero there.
fn exponent(samples: &[(f64, f64)]) -> Option<f64> {
    let [first, second, last] =
        [0, 1, 2].map(|k| (samples[k + 1].1 / samples[k].1).ln() / (samples[k + 1].0 / samples[k].0).ln());
    // Aitken's extrapolation removes a slowly fading correction, such as the root in 1 + d^0.5.
    let ratio = (last - second) / (second - first);
    let limit = if (0.0..0.6).contains(&ratio) { last + (last - second) * ratio / (1.0 - ratio) } else { last };
    limit.is_finite().then(|| tidy(limit, 2e-7 + 0.3 * (limit - last).abs().min(1e-3)))
}

/// The nearest number with few decimals, if it is within the `uncertainty` of the measurement.
fn tidy(value: f64, uncertainty: f64) -> f64 {
    (0..=8)
        .map(|digits| 10_f64.powi(digits))
        .map(|scale| (value * scale).round() / scale + 0.0)
        .find(|x| (x - value).abs() <= uncertainty)
        .unwrap_or(value)
}

//! How the added terms depend on u.

use blowup_mesh::{InputError, Vec3};

use crate::{Local, Problem, Site};

/// The terms are tried at values of u over these decades, with so many in each.
const DECADES: [i32; 2] = [-3, 9];
const PER_DECADE: i32 = 8;
/// A term that does not fall depends on u somewhere only if it differs between the two ends of the line.
const FAR: f64 = 1e100;
/// A fall by this share of the terms' size is rounding.
const ROUNDING: f64 = 1e-12;

/// Whether they depend on u. Refuses those that have no value, or that fall faster than a u rises.
///
/// Only a positive u is held against a term, since one such as u^1.5 has no other.
pub(super) fn read_u(problem: &Problem, samples: &[(f64, Vec3, Local)]) -> Result<bool, InputError> {
    let domain = problem.domain();
    let gradient = Vec3::from_fn(|axis, _| f64::from(axis < domain.dimension()));
    let steps = DECADES[0] * PER_DECADE..=DECADES[1] * PER_DECADE;
    let trials: Vec<f64> = steps.map(|k| 10_f64.powf(f64::from(k) / f64::from(PER_DECADE))).collect();
    let mut reads_u = false;
    for (_, x, Local { a, .. }) in samples {
        let site = Site::new(domain, x);
        let sum = |u: f64| problem.equation.terms.iter().map(|term| term.value(&site, u, &gradient)).sum::<f64>();
        let values: Vec<(f64, f64)> =
            trials.iter().map(|&u| (u, sum(u))).take_while(|at| at.1 != f64::INFINITY).collect();
        for pair in values.windows(2) {
            let [(low, before), (high, after)] = [pair[0], pair[1]];
            let rise = a * (high - low) + after - before;
            let span = || format!("at {} between u = {low:.3e} and {high:.3e}", domain.show(x));
            if rise.is_nan() {
                return Err(InputError::new(
                    "term",
                    format!("an added term is not a number {}", span()),
                    "give it a value for every u",
                ));
            }
            if rise < -ROUNDING * (a * high + after.abs()) {
                let message = format!("a + ∂S/∂u must not be negative, but is {:.3e} {}", rise / (high - low), span());
                return Err(InputError::new(
                    "term",
                    message,
                    "the solution need not be unique if a u + S falls as u rises",
                ));
            }
        }
        let first = sum(trials[0]);
        reads_u |= [sum(-FAR), sum(FAR)].into_iter().chain(values.iter().map(|at| at.1)).any(|value| value != first);
    }
    Ok(reads_u)
}

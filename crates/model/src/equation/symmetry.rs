//! Which reflections keep the equation as it is.
//!
//! This is read from the form of the coefficients and never from samples, between which a feature could hide. So a
//! closure has no symmetry.

use blowup_mesh::{Domain, Vec3};

use super::Volatility;
use super::nonlinearity::P;
use crate::{Coefficient, Equation, Nonlinearity};

/// A component of a unit normal below this is rounding.
const ROUNDING: f64 = 1e-13;

/// The axes that a reflection moves, and the centre without its rounding.
fn reflection(domain: &Domain, normal: &Vec3) -> (Vec<usize>, Vec3) {
    let moved = (0..domain.dimension()).filter(|&axis| normal[axis].abs() > ROUNDING).collect();
    (moved, domain.centre().map(|x| if x.abs() < ROUNDING * domain.inradius() { 0.0 } else { x }))
}

/// Whether a coefficient is the same on both sides of a mirror of the domain.
pub(crate) fn is_even(domain: &Domain, normal: &Vec3, coefficient: &Coefficient) -> bool {
    let (moved, centre) = reflection(domain, normal);
    match moved[..] {
        [axis] => coefficient.has_parity(axis, centre[axis], false),
        _ => moved.iter().all(|&axis| !coefficient.may_use(axis)),
    }
}

/// The plane passes through the centre, and is taken to be a mirror of the domain, so that it keeps v and d.
pub(crate) fn has_mirror(domain: &Domain, equation: &Equation, normal: &Vec3) -> bool {
    let (moved, centre) = reflection(domain, normal);
    // The axis of a coordinate that is only reflected about the centre.
    let flipped = moved.first().filter(|_| moved.len() == 1);
    let is_even = |coefficient: &Coefficient| is_even(domain, normal, coefficient);
    let is_zero = |coefficient: &Coefficient| coefficient.as_constant() == Some(0.0);
    let keeps_drift = equation.mu.iter().enumerate().all(|(axis, mu)| match flipped {
        _ if !moved.contains(&axis) => is_even(mu),
        Some(_) => mu.has_parity(axis, centre[axis], true),
        None => is_zero(mu),
    });
    let keeps_noise = match &equation.sigma {
        Volatility::Standard => true,
        Volatility::Scalar(sigma) => is_even(sigma),
        Volatility::Matrix(_) if !equation.diffusion_varies() => {
            let image = equation.local(domain, &Vec3::zeros()).diffusion * normal;
            image.cross(normal).norm() <= ROUNDING * image.norm()
        }
        // The axis must have sources of noise to itself.
        Volatility::Matrix(rows) => {
            let is_apart = |axis: usize, j: usize| {
                is_zero(&rows[axis][j]) || rows.iter().enumerate().all(|(i, row)| i == axis || is_zero(&row[j]))
            };
            moved.len() == 1 && rows.iter().flatten().all(is_even) && (0..rows[0].len()).all(|j| is_apart(moved[0], j))
        }
    };
    let keeps = |term: &Nonlinearity| {
        let Some(formula) = term.formula() else { return false };
        match flipped {
            Some(&axis) => [(axis, centre[axis]), (P + axis, 0.0)]
                .iter()
                .all(|&(slot, centre)| formula.is_odd_about(slot, centre) == Some(false)),
            None => moved.iter().all(|&axis| !formula.uses(axis) && !formula.uses(P + axis)),
        }
    };
    equation.terms.is_empty()
        && equation.nonlinearities().all(keeps)
        && keeps_drift
        && keeps_noise
        && [&equation.a, &equation.b, &equation.f].into_iter().all(is_even)
}

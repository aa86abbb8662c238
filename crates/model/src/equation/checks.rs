//! Checks of the equation's terms across the domain.

use blowup_mesh::{Domain, InputError, Mat3, Vec3, grid_index, pad};

use super::Volatility;
use crate::{Equation, Local, Site};

/// The least eigenvalue of A, relative to the largest anywhere, at which σ counts as singular.
const SINGULAR: f64 = 1e-10;
/// The search for such a place comes this near the wall, and ends at this stride, as shares of the domain.
const NEAREST: f64 = 1e-12;

/// Checks what does not depend on position.
pub(crate) fn check_form(domain: &Domain, equation: &Equation) -> Result<(), InputError> {
    let (q, dimension) = (equation.q, domain.dimension());
    if !(q > 1.0 && q.is_finite()) {
        let help = "use q > 1, such as 2; with q ≤ 1 no control can hold the system inside";
        return Err(InputError::new("q", format!("q = {q}, but it must be greater than 1"), help));
    }
    if !equation.mu.is_empty() && equation.mu.len() != dimension {
        let message = format!("`mu` has {} entries, but the domain has {dimension} dimensions", equation.mu.len());
        return Err(InputError::new("mu", message, "give one entry for each axis"));
    }
    match &equation.sigma {
        Volatility::Matrix(rows) if rows.len() != dimension || rows.iter().any(|row| row.len() != rows[0].len()) => {
            let message = format!("`sigma` must have {dimension} rows of equal length, one for each axis");
            Err(InputError::new("sigma", message, "write a number, or a matrix such as [[1, 0], [0, 0.5]]"))
        }
        _ => Ok(()),
    }
}

#[inline]
pub(crate) fn check_point(domain: &Domain, x: &Vec3, local: &Local) -> Result<(), InputError> {
    let sum = local.a + local.b + local.f + local.diffusion.sum() + local.mu.sum();
    if sum.is_finite() && local.a >= 0.0 && local.b >= 0.0 { Ok(()) } else { find_fault(domain, x, local) }
}

fn find_fault(domain: &Domain, x: &Vec3, local: &Local) -> Result<(), InputError> {
    let terms =
        [("a", local.a), ("b", local.b), ("f", local.f), ("sigma", local.diffusion.sum()), ("mu", local.mu.sum())];
    if let Some((key, value)) = terms.into_iter().find(|(_, value)| !value.is_finite()) {
        let help = "it must be finite everywhere inside; look for a root or logarithm of a negative number, or a division by zero";
        return Err(InputError::new(key, format!("{key} is {value} at {}", domain.show(x)), help));
    }
    match terms[..2].iter().find(|(_, value)| *value < 0.0) {
        Some((key, value)) => {
            let message = format!("{key} is negative ({value:.3e}) at {}", domain.show(x));
            Err(InputError::new(key, message, format!("{key} must not be negative anywhere in the domain")))
        }
        None => Ok(()),
    }
}

/// Checks the coefficients on rays from the centre. Gives each point's gauge, the point, and the coefficients there.
pub(crate) fn check_values(domain: &Domain, equation: &Equation) -> Result<Vec<(f64, Vec3, Local)>, InputError> {
    let points = points(domain);
    let sample = |&(gauge, x): &(f64, Vec3)| {
        let local = equation.local(domain, &x);
        check_point(domain, &x, &local).map(|()| (gauge, x, local))
    };
    let samples = equation.in_bulk(domain, || points.iter().map(sample).collect::<Result<_, _>>())?;
    let points: Vec<Vec3> =
        points.iter().take(if equation.diffusion_varies() { usize::MAX } else { 1 }).map(|point| point.1).collect();
    check_noise(domain, equation, &points)?;
    Ok(samples)
}

/// Points on rays from the centre, each with its gauge. Version 1 of the saved solution is ergodic if a is 0 at these.
pub(crate) fn points(domain: &Domain) -> Vec<(f64, Vec3)> {
    let n = [1, 24_usize.div_ceil(domain.facets()), if domain.facets() < 30 { 3 } else { 1 }][domain.dimension() - 1];
    let rays = domain.boundary_samples(n);
    let rays = rays.iter().step_by(rays.len().div_ceil(128));
    let scales: Vec<f64> = match domain.dimension() {
        1 => (0..200).map(|k| (f64::from(k) + 0.5) / 200.0).collect(),
        _ => vec![0.07, 0.21, 0.37, 0.53, 0.69, 0.83, 0.93, 0.99, 0.9999],
    };
    rays.flat_map(|(_, at)| scales.iter().map(|&scale| (scale, at.scaled(scale)))).collect()
}

/// σ is often singular only on a curve or at a point, so the least eigenvalue is followed downhill from the samples.
fn check_noise(domain: &Domain, equation: &Equation, points: &[Vec3]) -> Result<(), InputError> {
    let dimension = domain.dimension();
    let diffusion = |x: &Vec3| equation.diffusion(dimension, &Site::new(domain, x));
    let largest = equation.in_bulk(domain, || points.iter().map(|x| diffusion(x).trace()).fold(0.0, f64::max));
    let filler = Mat3::from_diagonal(&Vec3::from_fn(|axis, _| if axis < dimension { 0.0 } else { largest }));
    let least = |x: &Vec3| {
        let matrix = diffusion(x) + filler;
        (*x, if matrix.sum().is_finite() { matrix.symmetric_eigenvalues().min() } else { f64::INFINITY })
    };
    let lower = |a: (Vec3, f64), b: (Vec3, f64)| if b.1 < a.1 { b } else { a };
    let mut best = equation.in_bulk(domain, || points.iter().map(least).fold(least(&points[0]), lower));
    let mut stride = 0.1 * domain.inradius();
    for _ in 0..if points.len() > 1 { 200 } else { 0 } {
        let steps = (0..3_usize.pow(dimension as u32))
            .map(|k| pad(&grid_index(k, 3).map(|i| (i as f64 - 1.0) * stride)[..dimension]));
        let trials = steps.map(|step| best.0 + step).filter(|x| domain.gauge(x) < 1.0 - NEAREST);
        let next = equation.in_bulk(domain, || trials.clone().map(|x| least(&x)).fold(best, lower));
        stride *= if next.1 < best.1 { 1.0 } else { 0.3 };
        best = next;
        if stride < NEAREST * domain.inradius() {
            break;
        }
    }
    if best.1 <= SINGULAR * largest {
        return Err(singular_noise(domain, &best.0));
    }
    Ok(())
}

pub(crate) fn singular_noise(domain: &Domain, x: &Vec3) -> InputError {
    let message = format!("sigma is singular at {}: some direction has no noise there", domain.show(x));
    InputError::new(
        "sigma",
        message,
        "σσᵀ must be positive definite up to the boundary; add a little independent noise on each axis",
    )
}

//! Checks of a general Hamiltonian, and the power that stands in for it in rough guesses.

use blowup_mesh::{Domain, InputError, Vec3, show_point};

use crate::{Hamiltonian, Nonlinearity, Site, Term};

/// H is tried on about so many segments in all, and on at least so many at each place.
const SEGMENTS: usize = 7200;
const LEAST_AT_PLACE: usize = 6;
/// Their distances from 0 span these decades.
const DECADES: [f64; 2] = [-4.0, 7.0];
/// A bulge of this share of H's size is rounding. Terms of size 1 may have cancelled in it.
const ROUNDING: f64 = 1e-11;
/// The stand-in's power lies between these, and is read at these slopes.
const POWERS: [f64; 2] = [1.2, 8.0];
const SLOPES: [f64; 2] = [1e5, 1e6];

/// The `k`th point of a sequence that fills the unit cube evenly (Roberts, 2018), with one of two sets of strides.
fn spread(k: usize, strides: [f64; 3]) -> Vec3 {
    strides.map(|stride| (0.5 + stride * k as f64).fract()).into()
}

fn direction(dimension: usize, k: usize, strides: [f64; 3]) -> Vec3 {
    let point = spread(k, strides);
    Vec3::from_fn(|axis, _| if axis < dimension { point[axis] - 0.499 } else { 0.0 }).normalize()
}

const FIRST: [f64; 3] = [0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902];
const SECOND: [f64; 3] = [0.414_213_562_373, 0.732_050_807_569, 0.236_067_977_5];

/// Refuses an H that has no value, or is not convex, on some segments at these places.
pub(crate) fn check(domain: &Domain, hamiltonian: &Nonlinearity, places: &[Vec3]) -> Result<(), InputError> {
    let (each, dimension) = ((SEGMENTS / places.len()).max(LEAST_AT_PLACE), domain.dimension());
    for (place, x) in places.iter().enumerate() {
        let site = Site::new(domain, x);
        for k in place * each..(place + 1) * each {
            let size = 10_f64.powf(DECADES[0] + (DECADES[1] - DECADES[0]) * (k as f64 * 0.618_033_988_75).fract());
            let (middle, half) = (
                direction(dimension, k, FIRST) * size,
                direction(dimension, k, SECOND) * size * [2.0, 0.3, 0.03][k % 3],
            );
            let [before, at, after] = [middle - half, middle, middle + half].map(|p| hamiltonian.value(&site, 0.0, &p));
            let near = || {
                format!(
                    "near the gradient {}, at {}",
                    show_point(
                        &middle.as_slice()[..dimension]
                            .iter()
                            .map(|p| format!("{p:.2e}").parse().unwrap_or(*p))
                            .collect::<Vec<_>>()
                    ),
                    domain.show_rounded(x, 3)
                )
            };
            if (before + at + after).is_nan() {
                return Err(InputError::new(
                    "hamiltonian",
                    format!("H is not a number {}", near()),
                    "it must have a value for every gradient; write abs(px)^1.5 for a power",
                ));
            }
            if at - 0.5 * (before + after) > ROUNDING * (before.abs() + after.abs()) + 4.0 * f64::EPSILON {
                return Err(InputError::new(
                    "hamiltonian",
                    format!("H is not convex {}", near()),
                    "only a convex H is the cost of a control",
                ));
            }
        }
    }
    Ok(())
}

/// q, and a multiple of s^q that is as large as H is in the middle of the domain, in its steepest direction.
pub(crate) fn stand_in(domain: &Domain, hamiltonian: &Nonlinearity) -> (f64, Hamiltonian) {
    const DIRECTIONS: usize = 32;
    let site = Site::new(domain, &Vec3::zeros());
    let most = |s: f64| {
        (0..DIRECTIONS)
            .map(|k| hamiltonian.value(&site, 0.0, &(direction(domain.dimension(), k, FIRST) * s)))
            .fold(0.0, f64::max)
    };
    let measured = (most(SLOPES[1]) / most(SLOPES[0])).log(SLOPES[1] / SLOPES[0]);
    let q = if measured.is_finite() { ((measured * 1e3).round() / 1e3).clamp(POWERS[0], POWERS[1]) } else { 2.0 };
    let slope = if (POWERS[0]..POWERS[1]).contains(&measured) { SLOPES[0] } else { 1.0 };
    (q, Hamiltonian::power(Some(most(slope) / slope.powf(q)).filter(|l| l.is_normal()).unwrap_or(1.0), q))
}

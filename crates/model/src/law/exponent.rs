//! How a coefficient behaves toward the boundary: as a power of d, or only between two such powers.

use nalgebra::{Matrix3, Vector3};

/// The samples come nearer by the factor 50 in this many steps.
pub(crate) const STEPS: usize = 4;
/// A coefficient is a power if the slope of its logarithm stays this near the exponent over the last of those.
const SETTLED: f64 = 1e-3;

/// What a fit over many decades of d shows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Behaviour {
    /// The value behaves like d to this power,
    pub power: f64,
    /// times ln(1/d) to this one.
    pub logarithm: f64,
    /// The least and the greatest value over d^power. With a logarithm, that is over the shallow samples alone.
    pub band: [f64; 2],
    /// Whether value/d^power has a limit.
    pub has_limit: bool,
}

/// The exponent from pairs of d and value that near the boundary in three times [`STEPS`] steps, and whether they have
/// settled on it. `None` if the value is zero there.
pub(crate) fn last(samples: &[(f64, f64)]) -> Option<(f64, bool)> {
    let slope =
        |from: usize, to: usize| (samples[to].1 / samples[from].1).ln() / (samples[to].0 / samples[from].0).ln();
    let [first, second, last] = [0, 1, 2].map(|k| slope(k * STEPS, (k + 1) * STEPS));
    // Aitken's extrapolation removes a slowly fading correction, such as the root in 1 + d^0.5.
    let ratio = (last - second) / (second - first);
    let limit = if (0.0..0.6).contains(&ratio) { last + (last - second) * ratio / (1.0 - ratio) } else { last };
    let is_settled = (2 * STEPS..3 * STEPS).all(|k| (slope(k, k + 1) - limit).abs() < SETTLED);
    limit.is_finite().then(|| (tidy(limit, 2e-7 + 0.3 * (limit - last).abs().min(1e-3)), is_settled))
}

/// Fits ln value = c + power·ln d + logarithm·ln ln(1/d) to pairs of d, in inradii, and value.
///
/// `deep` samples may reach far beyond what coordinates can hold. Without them a logarithm cannot be told from a ripple.
pub(crate) fn fit(shallow: &[(f64, f64)], deep: &[(f64, f64)]) -> Behaviour {
    /// A lesser power of the logarithm is a ripple.
    const LEAST_LOGARITHM: f64 = 0.2;
    /// A logarithm leaves the slopes no further than this from the power.
    const STRAY: f64 = 0.25;
    let samples = if deep.is_empty() { shallow } else { deep };
    let solve = |with_logarithm: bool| {
        let row = |d: f64| Vector3::new(1.0, d.ln(), if with_logarithm { (-d.ln()).ln() } else { 0.0 });
        let normal: Matrix3<f64> = samples.iter().map(|(d, _)| row(*d) * row(*d).transpose()).sum();
        let right: Vector3<f64> = samples.iter().map(|(d, value)| row(*d) * value.ln()).sum();
        let spare = Matrix3::from_diagonal(&Vector3::z()) * f64::from(!with_logarithm);
        let found = (normal + spare).lu().solve(&right).unwrap_or_default();
        (found, samples.iter().map(|(d, value)| (value.ln() - row(*d).dot(&found)).abs()).fold(0.0, f64::max))
    };
    let (plain, with_logarithm) = (solve(false), solve(true));
    let has_logarithm = with_logarithm.0.z.abs() > LEAST_LOGARITHM
        && (with_logarithm.1 < 0.2 * plain.1 || (!deep.is_empty() && with_logarithm.0.z.abs() > with_logarithm.1));
    let (found, ripple) = if has_logarithm { with_logarithm } else { plain };
    // A ripple of this height can tilt the line by about so much.
    let span = (samples[0].0 / samples[samples.len() - 1].0).ln();
    let power =
        tidy(found.y, 1e-7 + 3.0 * ripple / span + if has_logarithm { 0.5 * found.z.abs() / span } else { 0.0 });
    // A passage from one power to another can look like a logarithm with any power beside it.
    let slopes = samples.windows(2).map(|pair| (pair[1].1 / pair[0].1).ln() / (pair[1].0 / pair[0].0).ln());
    let [least, greatest] =
        slopes.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], slope| [low.min(slope), high.max(slope)]);
    if power < least - STRAY || power > greatest + STRAY {
        return Behaviour {
            power: least,
            logarithm: 0.0,
            band: [samples[0].1 / samples[0].0.powf(least); 2],
            has_limit: false,
        };
    }
    let ratios =
        if has_logarithm { shallow } else { samples }.iter().map(|(d, value)| (value.ln() - power * d.ln()).exp());
    let band = ratios.fold([f64::INFINITY, 0.0], |[low, high]: [f64; 2], ratio| [low.min(ratio), high.max(ratio)]);
    let logarithm = if has_logarithm { tidy(found.z, 0.1 * found.z.abs()) } else { 0.0 };
    Behaviour { power, logarithm, band, has_limit: !has_logarithm && band[1] < (1.0 + SETTLED) * band[0] }
}

/// The nearest number with few decimals, if it is within the `uncertainty` of the measurement.
pub(crate) fn tidy(value: f64, uncertainty: f64) -> f64 {
    (0..=8)
        .map(|digits| 10_f64.powi(digits))
        .map(|scale| (value * scale).round() / scale + 0.0)
        .find(|x| (x - value).abs() <= uncertainty)
        .unwrap_or(value)
}

//! The root of a rising function.

/// The most steps, both in widening the bracket and in closing it.
const MOST_STEPS: usize = 100;
const SETTLED: f64 = 1e-14;

/// Where a function that rises through zero does so, sought from `start` within `range`. NaN counts as above zero, since
/// it comes from an overflow. This is the Illinois method, with halving while an end is not finite.
pub(crate) fn rising_root(function: impl Fn(f64) -> f64, start: f64, range: [f64; 2]) -> Option<f64> {
    let at = |x: f64| (x, Some(function(x)).filter(|value| !value.is_nan()).unwrap_or(f64::INFINITY));
    let (mut near, mut stride) = (at(start.clamp(range[0], range[1])), 0.5);
    let mut far = loop {
        let next = at((near.0 - stride * near.1.signum()).clamp(range[0], range[1]));
        if near.1 == 0.0 || (next.1 > 0.0) != (near.1 > 0.0) {
            break next;
        }
        (next.0 != near.0 && !next.0.is_nan()).then_some(())?;
        (near, stride) = (next, 2.0 * stride);
    };
    for _ in 0..MOST_STEPS {
        if near.1.abs() < SETTLED || (far.0 - near.0).abs() < SETTLED * near.0.abs().max(1.0) {
            break;
        }
        let secant = (near.1 - far.1).is_finite().then(|| near.0 + (far.0 - near.0) * near.1 / (near.1 - far.1));
        let next = at(secant.unwrap_or(0.5 * (near.0 + far.0)));
        far = if (next.1 > 0.0) == (near.1 > 0.0) { (far.0, 0.5 * far.1) } else { near };
        near = next;
    }
    Some(near.0)
}

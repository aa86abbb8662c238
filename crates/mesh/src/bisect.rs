//! Bisection.

/// Halves a bracket `steps` times, so that a test still `holds` at its first end and fails at its second.
pub fn bisect(mut ends: [f64; 2], steps: u32, holds: impl Fn(f64) -> bool) -> [f64; 2] {
    for _ in 0..steps {
        let middle = 0.5 * (ends[0] + ends[1]);
        ends[usize::from(!holds(middle))] = middle;
    }
    ends
}

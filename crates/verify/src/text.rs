//! Numbers and names as a report shows them.

/// A number to four significant digits.
pub(crate) fn short(x: f64) -> String {
    let rounded: f64 = format!("{x:.3e}").parse().unwrap_or(x);
    if rounded == 0.0 || (1e-3..1e5).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

pub(crate) fn short_span([low, high]: [f64; 2]) -> String {
    if high - low <= 1e-3 * high.abs() {
        short(0.5 * (low + high))
    } else {
        format!("{} to {}", short(low), short(high))
    }
}

pub(crate) fn escape(text: &str) -> String {
    let printable = text.replace(|c: char| c.is_control() && !"\n\t".contains(c), "\u{fffd}");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

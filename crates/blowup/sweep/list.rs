//! Lists whose items may hold commas themselves.

/// Splits at the commas that are outside all brackets and quotes, and trims each item.
pub fn split_list(text: &str) -> Vec<&str> {
    let (mut depth, mut quoted) = (0_usize, false);
    let is_separator = |c: char| {
        match c {
            '"' => quoted = !quoted,
            '(' | '[' if !quoted => depth += 1,
            ')' | ']' if !quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == ',' && depth == 0 && !quoted
    };
    text.split(is_separator).map(str::trim).collect()
}

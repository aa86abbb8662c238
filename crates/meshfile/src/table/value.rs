//! The value of one field, with either decimal mark, marks for thousands, currencies and brackets.

use super::DecimalMark::{self, Comma, Point};

pub(super) const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];
/// Marks for thousands that are never decimal marks.
pub(super) const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
/// Fortran marks the exponent of double precision so, as in 4.0D0.
pub(super) const FORTRAN_EXPONENT: [char; 2] = ['D', 'd'];

pub(super) fn bare(field: &str) -> &str {
    field.trim_matches(|c: char| CURRENCIES.contains(&c) || c.is_whitespace())
}

/// Whether the field is an amount in round brackets, as accountants write a negative one.
pub(super) fn is_bracketed(field: &str) -> bool {
    let inside = bare(field).strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside.is_some_and(|inside| bare(inside).starts_with(|c: char| c.is_ascii_digit() || c == '.'))
}

/// Whether the field is a currency with a dash, as accountants write zero.
pub(super) fn is_nil(field: &str) -> bool {
    field.contains(CURRENCIES) && ["-", "–"].contains(&bare(field))
}

/// Whether digits are grouped in threes, or in India's twos before a last three.
fn is_grouped(whole: &str, marks: &[char]) -> bool {
    let groups: Vec<&str> = whole.split(marks).collect();
    let [first, middle @ .., last] = &groups[..] else { return false };
    groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && middle.iter().all(|group| (2..=3).contains(&group.len()) && group.len() == middle[0].len())
        && middle.first().is_none_or(|group| first.len() <= group.len())
        && last.len() == 3
}

/// The value of a field, without regard to brackets.
pub(super) fn value(field: &str, decimal: DecimalMark) -> Option<f64> {
    if let Some(plain) = field.parse::<f64>().ok().filter(|_| decimal == Point || !field.contains('.')) {
        return plain.is_finite().then_some(plain);
    }
    if is_nil(field) {
        return Some(0.0);
    }
    let (mark, other) = if decimal == Point { ('.', ',') } else { (',', '.') };
    let text = bare(bare(field).trim_matches(['(', ')', '[', ']'])).replace('−', "-");
    let (sign, digits) = text.strip_prefix('-').map_or((1.0, &text[..]), |rest| (-1.0, rest));
    let digits = bare(digits);
    let (whole, fraction) = digits.split_once(mark).map_or((digits, None), |(whole, rest)| (whole, Some(rest)));
    let whole = match [&[other][..], &SPACERS].into_iter().find(|marks| whole.contains(*marks)) {
        Some(marks) => is_grouped(whole, marks).then(|| whole.replace(marks, ""))?,
        None if sign < 0.0 && whole.starts_with(['-', '+']) => return None,
        None => whole.into(),
    };
    let text = fraction
        .map_or_else(|| whole.clone(), |fraction| format!("{whole}.{}", fraction.replace(FORTRAN_EXPONENT, "e")));
    text.parse::<f64>().ok().filter(|x| x.is_finite()).map(|x| sign * x)
}

/// Whether a field is a number in some spelling.
pub(super) fn is_number(field: &str) -> bool {
    value(field, Point).or_else(|| value(field, Comma)).is_some()
}

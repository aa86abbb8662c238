//! Lines of text as fields.

use super::slips::is_error_value;
use super::value::is_number;

/// So many of the last rows show what the body of a table is like.
pub(super) const SAMPLE: usize = 50;

/// The fields of a line, without quotes and without empty ones at the end. A space stands for any run of blanks.
pub(super) fn split(line: &str, separator: char) -> Vec<&str> {
    let mut quoted = false;
    let splits = |c: char| {
        quoted ^= c == '"';
        !quoted && (c == separator || (separator == ' ' && c.is_whitespace()))
    };
    let parts = line.split(splits).map(|field| field.trim().trim_matches('"').trim());
    let mut fields: Vec<&str> = parts.filter(|field| separator != ' ' || !field.is_empty()).collect();
    fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
    if let Some(pair) = fields.first().filter(|_| line.trim_end().ends_with(')')).and_then(|first| named_tuple(first)) {
        fields.splice(..1, pair);
    }
    fields
}

/// The label and the first number of a point such as `A (1, 2)`, from its first field.
fn named_tuple(field: &str) -> Option<[&str; 2]> {
    let (label, number) = field.split_once('(')?;
    let is_name = label.starts_with(char::is_alphabetic) && !label.contains([',', ';', '\t', '|']);
    (is_name && !number.contains(')') && is_number(number.trim())).then(|| [label.trim(), number.trim()])
}

/// Whether a field is a word, a date or a tag such as `#1`, and so no misspelt number.
pub(super) fn is_label(field: &str) -> bool {
    let is_date = || {
        let parts: Vec<&str> = field.split([' ', 'T']).next().unwrap_or_default().split(['-', '/', '.']).collect();
        let is_count = |part: &&str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        parts.len() == 3 && parts.iter().all(is_count) && parts[1].len() <= 2
    };
    let is_lost_value = || ["nan", "inf", "infinity"].iter().any(|word| field.eq_ignore_ascii_case(word));
    if let Some(tag) = field.strip_prefix('#') {
        return tag.starts_with(char::is_alphanumeric) && !is_error_value(field);
    }
    if field.starts_with(char::is_alphabetic) { !is_lost_value() } else { !is_number(field) && is_date() }
}

/// The separator that makes the most of the last lines into numbers, and into rows of one length.
pub(super) fn separator(lines: &[(usize, &str)]) -> char {
    let score = |separator: &char| {
        let is_value = |field: &&str| is_number(field) && !field.ends_with(',');
        let is_other = |field: &&str| {
            let holds_numbers = || field.split([',', ';', '\t', '|']).skip(1).any(|part| is_number(part.trim()));
            field.is_empty() || (!field.contains(' ') || is_label(field)) && !field.ends_with(',') && !holds_numbers()
        };
        let rows = lines.iter().rev().take(SAMPLE).map(|(_, line)| split(line, *separator));
        let plain = rows.filter(|row| row.iter().all(|field| is_value(field) || is_other(field)));
        let numeric: Vec<usize> =
            plain.map(|row| row.into_iter().filter(is_value).count()).filter(|&count| count > 0).collect();
        let even = numeric.iter().all(|&count| count == numeric[0]);
        (numeric.iter().filter(|&&columns| columns > 1).count(), numeric.len(), even)
    };
    [' ', '|', '\t', ';', ','].into_iter().max_by_key(score).unwrap_or(',')
}

/// A line's number, and its fields.
pub(super) type Row<'a> = (usize, Vec<&'a str>);

pub(super) fn numbers_in(row: &[&str]) -> usize {
    row.iter().filter(|field| is_number(field)).count()
}

/// Whether the fields are whole numbers that rise by one.
pub(super) fn counts_up<'a>(fields: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<u32>> = fields.map(|field| field.parse().ok()).collect();
    numbers.is_some_and(|numbers| numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1])))
}

//! Fields that stand where a number should, and what to do about each.

use super::value::is_number;
use crate::error::Error;

/// What programs write for a value that they lack.
const LOST: [&str; 10] = ["nan", "inf", "infinity", "na", "n/a", "<na>", "null", "none", "missing", "undefined"];
/// What people write for one. Some of these are also units, or rules under a header.
const PLACEHOLDERS: [&str; 10] = ["-", "–", "—", ".", "...", "?", "??", "???", "tbd", "n.a."];
/// The error values of spreadsheets that end in neither ! nor ?: that for "not available" in several languages.
const NOT_AVAILABLE: [&str; 8] = ["N/A", "NV", "N/D", "N/B", "I/T", "Н/Д", "YOK", "HIÁNYZIK"];

/// Whether a field is a spreadsheet's error value, in any language.
pub(super) fn is_error_value(field: &str) -> bool {
    let Some(name) = field.strip_prefix('#') else { return false };
    let is_shouted = || name.contains(char::is_uppercase) && !name.contains(|c: char| c.is_lowercase() || c == ' ');
    NOT_AVAILABLE.contains(&name) || (name.ends_with(['!', '?']) && is_shouted())
}

/// Whether a field is what a spreadsheet shows in a column that is too narrow.
pub(super) fn is_overflow(field: &str) -> bool {
    field.len() > 1 && field.bytes().all(|byte| byte == b'#')
}

pub(super) fn is_lost(field: &str) -> bool {
    let word = field.trim_start_matches(['-', '+']);
    LOST.iter().any(|lost| word.eq_ignore_ascii_case(lost)) || is_error_value(field) || is_overflow(field)
}

pub(super) fn is_placeholder(field: &str) -> bool {
    PLACEHOLDERS.iter().any(|word| field.eq_ignore_ascii_case(word))
}

/// What follows the number in a field such as `4 mm` or `5%`.
pub(super) fn unit(field: &str) -> Option<&str> {
    let (number, unit) = field.split_at(field.find(|c: char| c.is_alphabetic() || "%‰°′″".contains(c))?);
    (is_number(number.trim()) && !is_number(field)).then_some(unit)
}

/// Whether a field is meant for a number: a lost value, a quantity, or digits among signs as in `1/2` and `<1`.
pub(super) fn is_spoilt(field: &str) -> bool {
    let has_only_signs = || field.contains(|c: char| c.is_ascii_digit()) && !field.contains(char::is_alphabetic);
    is_lost(field) || unit(field).is_some() || has_only_signs()
}

/// Whether a field may be the unit of a column, as `1000 t` and `10^3` are.
pub(super) fn is_scale(field: &str) -> bool {
    ["1000", "1,000", "10^"].iter().any(|start| field.starts_with(start))
}

/// The refusal of a field that is no number.
pub(super) fn refusal(line: usize, field: &str) -> Error {
    let help = match unit(field) {
        Some(unit) if unit.starts_with('%') => {
            "write percentages as plain numbers, 0.05 or 5 for 5%, whichever the equation uses; in a spreadsheet, format the column as a number"
        }
        Some(_) => "write plain numbers, in one unit for each column; the unit may stand in the header, as in `x (mm)`",
        None if is_overflow(field) => "widen the column in the spreadsheet, and save it again",
        None if is_error_value(field) => "this is a spreadsheet's error value: mend its formula, or remove the row",
        None if field.is_empty() || is_lost(field) || is_placeholder(field) => {
            "fill in the value or remove the row; if this column is no coordinate, choose the others with `columns`"
        }
        None => {
            "start a remark with #; set `header = true` if this row names the columns, or choose them with `columns`"
        }
    };
    let cause =
        if field.is_empty() { "a number is missing".into() } else { format!("`{field:.40}` is not a finite number") };
    Error::new(cause).at_line(line).with_help(help)
}

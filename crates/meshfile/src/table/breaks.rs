//! Where a list of points may pass from one outline to the next.

use super::sheet::Sheet;
use crate::parts::LEAST_CORNERS;

/// The rows at which a part starts after the first, if each part has points enough for an outline.
fn parts(sheet: &Sheet, starts_part: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
    let (mut breaks, count) = (Vec::new(), sheet.rows.len());
    for row in (1..count).filter(|&row| starts_part(row)) {
        if row < breaks.last().unwrap_or(&0) + LEAST_CORNERS || row + LEAST_CORNERS > count {
            return None;
        }
        breaks.push(row);
    }
    Some(breaks).filter(|breaks| !breaks.is_empty())
}

/// Where the value in a column changes.
pub(super) fn in_column(sheet: &Sheet, column: usize) -> Option<Vec<usize>> {
    parts(sheet, |row| sheet.rows[row].1.get(column) != sheet.rows[row - 1].1.get(column))
}

/// At blank lines and remarks, or else where a column that is none of the `coordinates` changes.
pub(super) fn find(sheet: &Sheet, coordinates: &[usize]) -> Vec<usize> {
    let mut others = (0..sheet.rows[0].1.len()).filter(|column| !coordinates.contains(column));
    parts(sheet, |row| sheet.rows[row].0 > sheet.rows[row - 1].0 + 1)
        .or_else(|| others.find_map(|column| in_column(sheet, column)))
        .unwrap_or_default()
}

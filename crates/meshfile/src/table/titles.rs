//! Where the titles and the header of a table end, and its points begin.

use super::fields::{Row, SAMPLE, counts_up, numbers_in};
use super::slips::{is_lost, is_placeholder, is_scale, is_spoilt};
use super::value::is_number;
use super::{Layout, names};
use crate::notes::Notes;

/// How many of the rows are titles and headers. A point whose numbers are all spoilt is none, and is left to be refused.
pub(super) fn count(rows: &[Row], separator: char, layout: &Layout, notes: &mut Notes) -> usize {
    let start = first_with_numbers(rows, separator, layout, notes);
    let Some((_, first)) = rows.get(start) else { return start };
    let numeric: Vec<usize> = (0..first.len()).filter(|&column| is_number(first[column])).collect();
    let names_axes = |row: &[&str]| names::letters(row).or(names::all(row, &layout.axes)).is_some();
    // Whatever stands above the names of the axes is a title.
    let top = rows[..start].iter().rposition(|(_, row)| names_axes(row)).unwrap_or(0);
    let mut has_header = false;
    for (k, (line, row)) in rows[..start].iter().enumerate().skip(top).filter(|(_, (_, row))| numbers_in(row) == 0) {
        if separator == ' ' && row.len() != first.len() {
            continue;
        }
        let values: Vec<&str> = numeric.iter().map_while(|&column| row.get(column).copied()).collect();
        let is_full = !values.is_empty() && values.len() == numeric.len();
        let may_be_header = !has_header && is_full && layout.header != Some(false);
        let is_under_header = has_header;
        has_header |= is_full;
        if (!is_full && !is_under_header) || (may_be_header && layout.header == Some(true)) {
            continue;
        }
        let is_void = |field: &&str| field.is_empty() || is_placeholder(field);
        let has_spoilt = values.iter().any(|field| is_spoilt(field));
        let has_no_name = values.iter().all(|field| is_spoilt(field) || is_void(field));
        // Names such as `5%` and `95%` differ from each other.
        let are_names = may_be_header
            && values.windows(2).all(|pair| pair[0] != pair[1])
            && !values.iter().all(|field| is_lost(field));
        let shown = row.join(&separator.to_string());
        if has_spoilt && has_no_name && !are_names && !values.iter().all(|field| is_scale(field)) {
            return k;
        } else if has_no_name && may_be_header {
            notes.warn(format!(
                "line {line}, `{shown:.40}`, is read as a header, but may be a point; mend it, or set `header = true`"
            ));
        } else if names_axes(row) || !is_under_header {
            continue;
        } else if has_no_name || (has_spoilt && is_full) {
            notes.warn(format!(
                "line {line}, `{shown:.40}`, is read as a part of the header, but may be a point; mend it, or start it with #"
            ));
        } else if is_full && k + 1 == start && values.iter().any(|field| field.contains(char::is_alphanumeric)) {
            notes.repair(format!("line {line}, `{shown:.40}`, holds no number, and is read as a part of the header"));
        }
    }
    start
}

/// The first row that holds numbers and is no header.
fn first_with_numbers(rows: &[Row], separator: char, layout: &Layout, notes: &mut Notes) -> usize {
    let mut shapes: Vec<(usize, usize)> = rows
        .iter()
        .rev()
        .take(SAMPLE)
        .map(|(_, row)| (numbers_in(row), row.len()))
        .filter(|shape| shape.0 > 0)
        .collect();
    shapes.sort_unstable();
    let Some(&[(numbers, width), ..]) = shapes.chunk_by(|a, b| a == b).max_by_key(|run| run.len()) else {
        return rows.len();
    };
    let mut has_header = false;
    for (k, (line, row)) in rows.iter().enumerate() {
        let count = numbers_in(row);
        let like_a_number = row[0].starts_with(|c: char| c.is_ascii_digit() || "#+-−.".contains(c));
        let is_doubtful = count > 0 && (count >= numbers || row.len() == width);
        let is_data = count > 0
            && (like_a_number
                || count == row.len()
                || (count >= numbers && row.len() <= width + 1)
                || (separator != ' ' && (row.len() <= 3 || has_header))
                || (is_doubtful && layout.header == Some(false)));
        if is_data {
            // pandas numbers the columns that have no names, and leaves a blank above its index.
            let under_index = || rows.get(k + 1).is_some_and(|(_, next)| !next[0].is_empty());
            let numbers_columns = row.get(1) == Some(&"0") && counts_up(row[1..].iter().copied());
            let is_header = layout.header.unwrap_or(names::is_index(row[0]) && numbers_columns && under_index());
            return k + usize::from(is_header && !has_header);
        }
        if is_doubtful && layout.header.is_none() {
            notes.warn(format!(
                "line {line} is read as a header, but may be a point with a slip in it; mend it, or set `header = true`"
            ));
        }
        has_header |= row.len() == width || (separator != ' ' && row.len() > width);
    }
    rows.len()
}

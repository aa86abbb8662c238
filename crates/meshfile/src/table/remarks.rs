//! Telling remarks from rows, though labels and a spreadsheet's error values also hold a #.

use rustc_hash::FxHashSet;

use super::fields::{self, SAMPLE};
use super::slips::{is_error_value, is_overflow};
use super::value::is_number;
use crate::notes::{Notes, counted};

const MARKS: [&str; 3] = ["#", "%", "//"];

/// A line's number, and its text.
type Line<'a> = (usize, &'a str);

pub(super) struct Lines<'a> {
    /// Those that are not blank, without the remarks at their ends.
    pub data: Vec<Line<'a>>,
    /// Without their marks.
    pub remarks: Vec<Line<'a>>,
    pub separator: char,
}

/// A line's data, or else its remark, going by the marks alone.
fn data_or_remark(line: &str) -> Result<&str, &str> {
    const ERRORS: [&str; 10] =
        ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"];
    if line.contains('#') && ERRORS.iter().any(|error| line.contains(error)) {
        return Ok(line);
    }
    match MARKS.iter().find(|start| line.trim_start().starts_with(*start)) {
        Some(start) => Err(line.trim_start().trim_start_matches(start)),
        None => Ok(line.split_once(" #").map_or(line, |(data, _)| data)),
    }
}

/// Whether a text starts as `#1` does.
fn is_numbered(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// What the rows without a mark look like.
struct Shape {
    /// For each column, whether it holds numbers.
    numeric: Vec<bool>,
    /// One more than the last column that does.
    reach: usize,
    /// Whether a row starts with a digit, as a date does. Then `#1` may as well be such a row, disabled.
    leads_with_digit: bool,
    separator: char,
}

/// What a line that starts with a mark is.
enum Marked {
    Remark,
    DisabledRow,
    /// A disabled row, or else one whose first field starts with #.
    Doubtful,
    Row,
}

impl Shape {
    /// That of most of the last lines. `None` if they hold no number.
    fn of(lines: &[Line]) -> Option<Self> {
        let separator = fields::separator(lines);
        let pattern = |line: &Line| fields::split(line.1, separator).into_iter().map(is_number).collect();
        let mut patterns: Vec<Vec<bool>> = lines.iter().rev().take(SAMPLE).map(pattern).collect();
        patterns.retain(|pattern| pattern.contains(&true));
        patterns.sort_unstable();
        let numeric = patterns.chunk_by(|a, b| a == b).max_by_key(|run| run.len())?[0].clone();
        let leads = |line: &Line| line.1.trim_start().starts_with(|c: char| c.is_ascii_digit());
        let leads_with_digit = lines.iter().rev().take(SAMPLE).any(leads);
        Some(Self { leads_with_digit, reach: numeric.iter().rposition(|&numeric| numeric)? + 1, numeric, separator })
    }

    /// Whether a row has values where the others have, from a column on.
    fn fits(&self, row: &[&str], from: usize) -> bool {
        let is_value = |field: &str| is_number(field) || is_error_value(field) || is_overflow(field);
        (if self.separator == ' ' { row.len() == self.numeric.len() } else { row.len() >= self.reach })
            && row.iter().zip(&self.numeric).skip(from).all(|(field, &numeric)| !numeric || is_value(field))
    }

    /// Whether the # inside a line belongs to a field, as in `Bin #3,7,7`, so that the `data` before it is no row.
    fn needs_all(&self, text: &str, data: &str) -> bool {
        data.len() < text.len()
            && !text[data.len() + " #".len()..].starts_with(' ')
            && !self.fits(&fields::split(data, self.separator), 0)
            && self.fits(&fields::split(text, self.separator), 0)
    }

    fn judge(&self, text: &str, remark: &str) -> Marked {
        let row = fields::split(text, self.separator);
        let first = row.first().copied().unwrap_or_default();
        let is_disabled = self.fits(&fields::split(remark, self.separator), 0);
        let is_attached = first.starts_with('#') && first.len() > 1 && !first.starts_with("# ");
        if !(is_attached && self.fits(&row, 1)) {
            return if is_disabled { Marked::DisabledRow } else { Marked::Remark };
        }
        // Without a number beside it, a word or a rule of # is what remarks are made of.
        let stands_alone = self.reach == 1;
        match self.numeric[0] {
            false if (is_numbered(first) && !self.leads_with_digit) || is_error_value(first) => Marked::Row,
            false => Marked::Doubtful,
            true if is_disabled => Marked::DisabledRow,
            true if is_error_value(first) => Marked::Row,
            true if stands_alone || first.contains(char::is_lowercase) => Marked::Remark,
            true if is_overflow(first) && self.separator == ' ' && row[1..].iter().all(|field| is_overflow(field)) => {
                Marked::Remark
            }
            true if is_overflow(first) && self.separator != ' ' => Marked::Row,
            true => Marked::Doubtful,
        }
    }
}

/// The shape of a table in which every row has a label of its own such as `#1` or `Bin #1`.
fn shape_of_numbered(text: &str) -> Option<Shape> {
    let has_label = |line: &Line| line.1.find('#').is_some_and(|start| is_numbered(&line.1[start..]));
    let lines: Vec<Line> = (1..).zip(text.lines()).filter(has_label).collect();
    let (shape, mut seen) = (Shape::of(&lines)?, FxHashSet::default());
    let label = |text| fields::split(text, shape.separator).into_iter().find(|field| field.contains('#'));
    lines.iter().all(|line| seen.insert(label(line.1))).then_some(shape)
}

pub(super) fn sort<'a>(text: &'a str, notes: &mut Notes) -> Lines<'a> {
    let is_filled = |line: &Line| !line.1.trim().is_empty();
    let unmarked = |(line, text)| Some((line, data_or_remark(text).ok()?));
    let mut data: Vec<Line> = (1..).zip(text.lines()).filter_map(unmarked).filter(is_filled).collect();
    let shape = Shape::of(&data).or_else(|| shape_of_numbered(text));
    let (mut remarks, mut disabled, mut labelled) = (Vec::new(), Vec::new(), None);
    data.clear();
    for (line, text) in (1..).zip(text.lines()) {
        let remark = match data_or_remark(text) {
            Ok(part) => {
                let is_whole = shape.as_ref().is_some_and(|shape| shape.needs_all(text, part));
                data.extend(Some((line, if is_whole { text } else { part })).filter(is_filled));
                continue;
            }
            Err(remark) => remark,
        };
        match shape.as_ref().map_or(Marked::Remark, |shape| shape.judge(text, remark)) {
            Marked::Row => {
                labelled = labelled.or(Some(line).filter(|_| is_numbered(text.trim_start())));
                data.push((line, text));
                continue;
            }
            Marked::Doubtful => notes.warn(format!(
                "line {line}, `{:.40}`, is read as a remark, but may be a point; put its first field in quotes if it is one, and a blank after the # if not",
                text.trim()
            )),
            Marked::DisabledRow => disabled.push(line),
            Marked::Remark => {}
        }
        remarks.push((line, remark));
    }
    if let Some(line) = labelled {
        notes.repair(format!(
            "a row with a label such as #1 is read as a point, as on line {line}; a blank after the # makes it a remark"
        ));
    }
    if let Some(line) = disabled.first() {
        notes.repair(format!("skipped {} marked as a remark, as on line {line}", counted(disabled.len(), "row")));
    }
    Lines { separator: fields::separator(&data), data, remarks }
}

//! Numbers as people spell them: with either decimal mark, marks for thousands, currencies and brackets.

use super::DecimalMark::{self, Comma, Point};
use super::slips;
use crate::error::{Error, Result};
use crate::notes::Notes;

const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];
/// Marks for thousands that are never decimal marks.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
/// Fortran marks the exponent of double precision so, as in 4.0D0.
const FORTRAN_EXPONENT: [char; 2] = ['D', 'd'];
const SETTLE: &str = "set `decimal` to \"point\" or \"comma\"";

fn bare(field: &str) -> &str {
    field.trim_matches(|c: char| CURRENCIES.contains(&c) || c.is_whitespace())
}

/// Whether the field is an amount in round brackets, as accountants write a negative one.
fn is_bracketed(field: &str) -> bool {
    let inside = bare(field).strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside.is_some_and(|inside| bare(inside).starts_with(|c: char| c.is_ascii_digit() || c == '.'))
}

/// Whether the field is a currency with a dash, as accountants write zero.
fn is_nil(field: &str) -> bool {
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
fn value(field: &str, decimal: DecimalMark) -> Option<f64> {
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

/// How the numbers of one file are spelt.
pub(super) struct Spelling {
    decimal: DecimalMark,
    brackets_negate: bool,
}

/// A field, and its line.
type Placed<'a> = (usize, &'a str);

impl Spelling {
    /// Judges from all the `fields`, which the `separator` parted.
    pub fn of(fields: &[Placed], separator: char, given: Option<DecimalMark>, notes: &mut Notes) -> Result<Self> {
        let decimal = given.map_or_else(|| decimal_mark(fields, separator, notes), Ok)?;
        if let Some((line, field)) = fields.iter().find(|(_, field)| is_nil(field)) {
            notes.repair(format!("a currency with a dash, such as `{field:.40}` on line {line}, is read as 0"));
        }
        let bracketed = fields.iter().find(|(_, field)| is_bracketed(field));
        // An accountant uses no minus sign, and puts no zero in brackets.
        let is_decoration = |&(_, field): &Placed| is_bracketed(field) && value(field, decimal) == Some(0.0);
        let brackets_negate =
            !(fields.iter().any(is_decoration) && fields.iter().all(|(_, field)| field.contains('(')));
        match bracketed {
            Some((line, field)) if brackets_negate => {
                notes.repair(format!("numbers in brackets, such as `{field:.40}` on line {line}, are read as negative"));
            }
            Some((line, field)) => notes.warn(format!(
                "every number is in brackets, so `{field:.40}` on line {line} is not read as negative; if it is, write a minus sign"
            )),
            None => {}
        }
        Ok(Self { decimal, brackets_negate })
    }

    pub fn read(&self, (line, field): Placed) -> Result<f64> {
        let found = value(field, self.decimal).ok_or_else(|| slips::refusal(line, field))?;
        Ok(if self.brackets_negate && is_bracketed(field) { 0.0 - found } else { found })
    }
}

fn decimal_mark(fields: &[Placed], separator: char, notes: &mut Notes) -> Result<DecimalMark> {
    let with = |mark: char| fields.iter().copied().filter(move |(_, field)| field.contains(mark) && is_number(field));
    let needing = |decimal: DecimalMark, mark: char| with(mark).find(|(_, field)| value(field, decimal).is_none());
    // A field such as 1,500.25 or 1,500,000 can be read in one way only.
    let [grouped_by_commas, grouped_by_points] = [needing(Comma, ','), needing(Point, '.')];
    let fits = |decimal: DecimalMark| with('.').chain(with(',')).all(|(_, field)| value(field, decimal).is_some());
    match (with('.').next(), with(',').next()) {
        (None, None) => Ok(Point),
        (_, Some(_)) if grouped_by_commas.is_some() && fits(Point) => Ok(Point),
        (Some(_), _) if grouped_by_points.is_some() && fits(Comma) => Ok(Comma),
        (Some(_), Some((line, field))) if separator == ',' && fits(Point) && !fits(Comma) => {
            notes.repair(format!("the comma of `{field:.40}` on line {line} is read as a mark for thousands"));
            Ok(Point)
        }
        (Some(point), Some(comma)) => {
            let other = if point.0 == comma.0 { String::new() } else { format!(" on line {}", comma.0) };
            let cause = format!(
                "`{:.40}` has a point and `{:.40}`{other} a comma, so one may mark thousands",
                point.1, comma.1
            );
            Err(Error::new(cause).at_line(point.0).with_help(format!("use one decimal mark, or {SETTLE}")))
        }
        (None, Some((line, field))) => {
            if fits(Point) {
                notes.warn(format!(
                    "`{field:.40}` on line {line} is read with a decimal comma, but the comma may mark thousands; {SETTLE}"
                ));
            }
            Ok(Comma)
        }
        (Some((line, field)), None) => {
            // Where points mark thousands, commas do not part the columns, and small numbers have no point.
            let uneven = separator != ',' && with('.').count() < fields.len();
            if (separator == ';' || uneven) && fits(Comma) {
                notes.warn(format!(
                    "`{field:.40}` on line {line} is read with a decimal point, but the point may mark thousands; {SETTLE}"
                ));
            }
            Ok(Point)
        }
    }
}

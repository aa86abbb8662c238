//! The one spelling that suits all the numbers of a file.

use super::DecimalMark::{self, Comma, Point};
use super::slips;
use super::value::{is_bracketed, is_nil, is_number, value};
use crate::error::{Error, Result};
use crate::notes::Notes;

const SETTLE: &str = "set `decimal` to \"point\" or \"comma\"";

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

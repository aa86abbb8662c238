//! Tables of numbers, as people and spreadsheets save them.

mod breaks;
mod columns;
mod fields;
mod layout;
mod names;
mod numbers;
mod remarks;
mod sheet;
mod slips;
mod titles;
mod value;

pub use layout::{Column, DecimalMark, Layout};
use sheet::Sheet;

use crate::error::Result;
use crate::notes::Notes;

/// The numbers of a CSV or text file.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// The names of the columns, if the file has them.
    pub header: Option<Vec<String>>,
    /// The rows, all of one length.
    pub rows: Vec<Vec<f64>>,
    /// The line of the file that each row came from, counted from 1.
    pub lines: Vec<usize>,
}

/// The points of a CSV or text file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Points {
    /// The coordinates of each point.
    pub rows: Vec<Vec<f64>>,
    /// The line of the file that each point came from, counted from 1.
    pub lines: Vec<usize>,
    /// What was repaired or is in doubt, as in [`Region::notes`](crate::Region::notes).
    pub notes: Vec<String>,
    /// The rows at which the layout suggests that another outline starts.
    pub(crate) breaks: Vec<usize>,
}

/// Every column but those of labels.
pub(crate) fn parse(text: &str) -> Result<Table> {
    let (layout, notes) = (Layout::default(), &mut Notes::default());
    let sheet = Sheet::parse(text, &layout, notes)?;
    let is_axis = |column: usize| ["x", "y", "z"].iter().any(|axis| names::find(&sheet.header, axis) == Some(column));
    let is_kept = |&column: &usize| sheet.numeric.binary_search(&column).is_ok() || is_axis(column);
    let columns: Vec<usize> = (0..sheet.width).filter(is_kept).collect();
    Ok(Table {
        header: (!sheet.header.is_empty()).then(|| columns.iter().map(|&column| sheet.header[column].into()).collect()),
        rows: sheet.numbers(&columns, &layout, notes)?,
        lines: sheet.rows.iter().map(|(line, _)| *line).collect(),
    })
}

/// The columns of coordinates, of which there must be `dimension` if that is given.
pub(crate) fn points(text: &str, layout: &Layout, dimension: Option<usize>) -> Result<Points> {
    let mut notes = Notes::default();
    let sheet = Sheet::parse(text, layout, &mut notes)?;
    sheet.refuse_totals()?;
    let columns = columns::choose(&sheet, layout, dimension, &mut notes)?;
    let rows = sheet.numbers(&columns, layout, &mut notes)?;
    let breaks = breaks::find(&sheet, &columns);
    Ok(Points { rows, lines: sheet.rows.iter().map(|(line, _)| *line).collect(), notes: notes.0, breaks })
}

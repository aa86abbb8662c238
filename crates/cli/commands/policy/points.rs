//! The file of points at which a policy is tabulated.

use std::path::Path;

use blowup_fem::mesh::{Column, DecimalMark, Layout, Points, read_points};
use blowup_fem::{FileError, ProblemFile};

use crate::commands::{Failure, tell};

/// What settles a table of points that can be read in two ways.
#[derive(clap::Args)]
pub struct LayoutArguments {
    /// Whether the first row of --points names the columns, even if it holds numbers
    #[arg(long, value_name = "true|false", requires = "points", num_args = 0..=1, default_missing_value = "true")]
    header: Option<bool>,
    /// The columns of --points that hold the coordinates, by name or counted from 1
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "points")]
    columns: Option<Vec<String>>,
    /// The decimal mark of --points
    #[arg(long, value_name = "point|comma", requires = "points", value_parser = decimal_mark)]
    decimal: Option<DecimalMark>,
}

fn decimal_mark(text: &str) -> Result<DecimalMark, &'static str> {
    DecimalMark::NAMES.iter().find(|(name, _)| *name == text).map(|(_, mark)| *mark).ok_or("write point or comma")
}

/// Reads points from a table: from the columns named after the axes if there are such, and otherwise in order.
pub fn read(path: &Path, file: &ProblemFile, arguments: &LayoutArguments) -> Result<Points, Failure> {
    let column =
        |text: &String| text.trim().parse().map_or_else(|_| Column::Named(text.trim().into()), Column::Numbered);
    let mut layout = Layout::default();
    (layout.header, layout.decimal, layout.axes) = (arguments.header, arguments.decimal, file.axes());
    layout.columns = arguments.columns.as_ref().map(|columns| columns.iter().map(column).collect());
    let points = read_points(path, &layout).map_err(FileError::from)?;
    tell(&points.notes);
    for (at, line) in points.rows.iter().zip(&points.lines) {
        let outside = |error: blowup_fem::InputError| {
            Failure::input(format!("{}: line {line}: {error}", path.display()), error.help)
        };
        file.problem().require_reachable(at).map_err(outside)?;
    }
    Ok(points)
}

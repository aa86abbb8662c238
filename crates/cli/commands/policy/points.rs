//! The points at which a policy is tabulated.

use std::path::Path;

use blowup_fem::{Domain, FileError, ProblemFile};
use blowup_meshfile::{Column, DecimalMark, Layout, Points};

use crate::commands::{Failure, tell};

/// The most points in a grid.
const MOST: usize = 10_000_000;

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
    let points = blowup_meshfile::read_points(path, &layout).map_err(FileError::from)?;
    tell(&points.notes);
    for (at, line) in points.rows.iter().zip(&points.lines) {
        let outside = |error: blowup_fem::InputError| {
            Failure::input(format!("{}: line {line}: {error}", path.display()), error.help)
        };
        file.problem().domain().require_inside(at).map_err(outside)?;
    }
    Ok(points)
}

/// The midpoints of a grid of cells over the bounding box, as far as they are inside. The first axis runs fastest.
pub fn grid(domain: &Domain, counts: &[usize]) -> Result<Vec<Vec<f64>>, Failure> {
    let dimension = domain.dimension();
    let counts = if let [count] = counts { vec![*count; dimension] } else { counts.to_vec() };
    if counts.len() != dimension {
        let message = format!("--grid has {} counts, but the domain has {dimension} axes", counts.len());
        return Err(Failure::input(message, "give one count, or one for each axis"));
    }
    let total = counts.iter().fold(1, |total: usize, &count| total.saturating_mul(count));
    if !(1..=MOST).contains(&total) {
        let message = format!("--grid must have from 1 to {MOST} points in all");
        return Err(Failure::input(message, "give the number of points along each axis, as in --grid 41"));
    }
    let [low, high] = domain.bounds().map(|corner| domain.to_user(&corner));
    let ticks: Vec<Vec<f64>> = (0..dimension).map(|axis| midpoints(low[axis], high[axis], counts[axis])).collect();
    let point = |k: usize| -> Vec<f64> {
        (0..dimension).map(|axis| ticks[axis][k / counts[..axis].iter().product::<usize>() % counts[axis]]).collect()
    };
    // A point that lies on a slanting face may round to either side of it.
    Ok((0..total).map(point).filter(|at| domain.gauge(&domain.to_local(at)) < 1.0 - 1e-9).collect())
}

/// The midpoints of equal cells, rounded to twelve digits of the width so that 0.1 is not written 0.09999999999999992.
fn midpoints(low: f64, high: f64, count: usize) -> Vec<f64> {
    let decimals = (12.0 - (high - low).log10()).max(0.0) as usize;
    let exact = (0..count).map(|k| low + (high - low) * (k as f64 + 0.5) / count as f64);
    exact.map(|x| format!("{x:.decimals$}").parse().unwrap_or(x)).collect()
}

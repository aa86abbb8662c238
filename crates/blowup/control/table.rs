//! The policy as a table.

use std::path::Path;

use crate::csv::{self, Field};
use crate::{Density, Domain, InputError, Probe, RimCondition, Solution};

/// The most points in a grid.
const MOST: usize = 10_000_000;

/// The solution and the best control at some points.
#[non_exhaustive]
pub struct PolicyTable {
    /// The name of each column.
    pub header: Vec<String>,
    /// A row for each point.
    pub rows: Vec<Vec<f64>>,
    /// How many of them the tolerance does not cover.
    pub uncovered: usize,
}

impl PolicyTable {
    /// At points in the user's coordinates. `axes` names the axes, and a `density` gets a column of its own.
    pub fn new(
        solution: &Solution,
        axes: &[String],
        points: &[Vec<f64>],
        density: Option<&Density>,
    ) -> Result<Self, InputError> {
        let header = (axes.iter().cloned())
            .chain(["u".into()])
            .chain(csv::components("gradient", axes))
            .chain(csv::components("drift", axes))
            .chain(["running_cost".into()])
            .chain(density.map(|_| "density".into()))
            .collect();
        let row = |probe: Probe| {
            let density = density.map(|density| density.at(&solution.domain().to_local(&probe.at)));
            [&probe.at[..], &[probe.u], &probe.gradient, &probe.drift, &[probe.running_cost], density.as_slice()]
                .concat()
        };
        // Collecting all before the first error keeps the message the same on every run.
        let rows =
            solution.map_points(points.len(), |k| solution.probe(&points[k]).map(|probe| (probe.covered, row(probe))));
        let (covered, rows): (Vec<bool>, _) = rows.into_iter().collect::<Result<_, _>>()?;
        Ok(Self { header, rows, uncovered: covered.into_iter().filter(|covered| !covered).count() })
    }

    /// The same at those points of a [`grid`] where the solution is defined. A truncated problem ends at its rim.
    pub fn on_grid(
        solution: &Solution,
        axes: &[String],
        counts: &[usize],
        density: Option<&Density>,
    ) -> Result<Self, InputError> {
        let mut points = grid(solution.domain(), counts)?;
        if solution.report().boundary == RimCondition::Dirichlet {
            points.retain(|at| solution.sample(&solution.domain().centred(at)).is_some());
        }
        Self::new(solution, axes, &points, density)
    }

    /// Writes CSV.
    pub fn write(&self, path: impl AsRef<Path>) -> std::io::Result<()> {
        csv::write(
            path.as_ref(),
            &self.header,
            self.rows.iter().map(|row| row.iter().copied().map(Field::Number).collect()),
        )
    }
}

/// The midpoints of a grid of cells over the bounding box, as far as they are inside. The first axis runs fastest.
///
/// `counts` has the cells along each axis, or one number for all.
pub fn grid(domain: &Domain, counts: &[usize]) -> Result<Vec<Vec<f64>>, InputError> {
    let dimension = domain.dimension();
    let counts = if let [count] = counts { vec![*count; dimension] } else { counts.to_vec() };
    if counts.len() != dimension {
        let message = format!("the grid has {} counts, but the domain has {dimension} axes", counts.len());
        return Err(InputError::new("grid", message, "give one count, or one for each axis"));
    }
    let total = counts.iter().fold(1, |total: usize, &count| total.saturating_mul(count));
    if !(1..=MOST).contains(&total) {
        let message = format!("the grid must have from 1 to {MOST} points in all");
        return Err(InputError::new("grid", message, "give the number of points along each axis, such as 41"));
    }
    let [low, high] = domain.bounds().map(|corner| domain.to_user(&corner));
    let ticks: Vec<Vec<f64>> = (0..dimension).map(|axis| midpoints(low[axis], high[axis], counts[axis])).collect();
    let point = |k: usize| -> Vec<f64> {
        (0..dimension).map(|axis| ticks[axis][k / counts[..axis].iter().product::<usize>() % counts[axis]]).collect()
    };
    /// A point that lies on a slanting face may round to either side of it.
    const ROUNDING: f64 = 1e-9;
    Ok((0..total).map(point).filter(|at| domain.gauge(&domain.to_local(at)) < 1.0 - ROUNDING).collect())
}

/// The midpoints of equal cells, rounded to twelve digits of the width so that 0.1 is not written 0.09999999999999992.
fn midpoints(low: f64, high: f64, count: usize) -> Vec<f64> {
    let decimals = (12.0 - (high - low).log10()).max(0.0) as usize;
    let exact = (0..count).map(|k| low + (high - low) * (k as f64 + 0.5) / count as f64);
    exact.map(|x| format!("{x:.decimals$}").parse().unwrap_or(x)).collect()
}

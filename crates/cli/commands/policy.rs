//! `blowup policy`.

mod points;

use std::path::PathBuf;

use blowup_fem::control::{PolicyTable, grid, time_within};
use blowup_fem::summary::{self, Geometry};
use blowup_fem::{Density, Solution};
use serde_json::{Value, json};

use super::options::{Common, Point, refuse_overwriting};
use super::output::{Output, deliver, shown};
use super::source::Source;
use super::{Failure, probe_line, solving};

const EXAMPLES: &str = "\
FILE is a problem file or a saved solution. The table has u, its gradient, the best control and the running cost.

Examples:
  blowup policy inventory.toml --grid 41 --density --within 5
  blowup policy inventory.blowup --points states.csv --out orders.csv";

/// The points along each axis of the grid, unless others are asked for.
pub const GRID: usize = 21;

/// Tabulate the best control, and report where the system rests and spends its time
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// Tabulate at the points of this CSV file
    #[arg(long, value_name = "FILE", conflicts_with = "grid")]
    points: Option<PathBuf>,
    #[command(flatten)]
    layout: points::LayoutArguments,
    /// Tabulate on a grid with this many points along each axis [default: 21]
    #[arg(long, value_name = "N[,N]", value_delimiter = ',')]
    grid: Vec<usize>,
    /// Print the policy at this point (repeatable). Given alone, it makes no table unless --out asks for one
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    at: Vec<Point>,
    /// Add the stationary density of the controlled process
    #[arg(long)]
    density: bool,
    /// Report the long-run share of time spent within this distance of the boundary (repeatable)
    #[arg(long, value_name = "DISTANCE", value_delimiter = ',', value_parser = distance, allow_negative_numbers = true)]
    within: Vec<f64>,
    #[command(flatten)]
    output: Output,
}

fn distance(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|x: &f64| x.is_finite() && *x > 0.0).ok_or("write a finite distance above 0")
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { common, at, output, .. } = arguments;
    let source = Source::read(common)?;
    let (file, domain) = (&source.file, source.file.problem().domain());
    at.iter().try_for_each(|point| file.problem().require_reachable(&point.0).map(drop))?;
    if arguments.density || !arguments.within.is_empty() {
        file.problem().require_confined()?;
    }
    let only_at = !at.is_empty() && arguments.points.is_none() && arguments.grid.is_empty();
    let out = if only_at && output.out.is_none() { None } else { output.path(common, file, "-policy.csv")? };
    let mut notes = Vec::new();
    let counts = if arguments.grid.is_empty() { &[GRID] } else { &arguments.grid[..] };
    let points = match &arguments.points {
        Some(path) => {
            out.iter().try_for_each(|out| refuse_overwriting(path, out))?;
            let read = points::read(path, file, &arguments.layout)?;
            notes = read.notes;
            Some(read.rows)
        }
        None if only_at => Some(at.iter().map(|point| point.0.clone()).collect()),
        None => grid(domain, counts)
            .map(|_| None)
            .map_err(|error| Failure::input(format!("--grid: {error}"), error.help))?,
    };

    let solution = source.solution()?;
    let density = arguments.density.then(|| solution.density()).transpose();
    let density = density.map_err(|error| Failure::Solver(error.to_string()))?;
    let resting = solution.probe(&solution.resting_state())?;
    let geometry = Geometry::of(file);
    let mut json = summary::json(&geometry, &solution);
    let mut lines = vec![summary::text(&geometry, &solution), summary::resting(&solution, &resting)];
    if arguments.points.is_some() {
        json["points_notes"] = json!(notes);
    }
    json["axes"] = json!(file.axes());
    json["resting_state"] = json!({ "at": resting.at, "u": resting.u });

    let shares = arguments.within.iter().map(|&distance| time_near_wall(&solution, distance));
    let probes = at.iter().map(|point| policy_at(&solution, point, density));
    let (of_shares, shares): (Vec<String>, Vec<Value>) = shares.collect::<Result<_, _>>()?;
    let (of_probes, probes): (Vec<String>, Vec<Value>) = probes.collect::<Result<_, _>>()?;
    lines.extend(of_shares.into_iter().chain(of_probes));
    if let Some(Ok(density)) = (arguments.density || !shares.is_empty()).then(|| solution.density()) {
        json["density_error_estimate"] = json!(density.error_estimate());
        lines.push(format!("density     off by about {:.1e} of its peak", density.error_estimate()));
    }
    json["time_within"] = json!(shares);
    json["probes"] = json!(probes);

    if let Some(path) = out {
        let table = match points {
            Some(points) => PolicyTable::new(&solution, &file.axes(), &points, density)?,
            None => PolicyTable::on_grid(&solution, &file.axes(), counts, density)?,
        };
        if arguments.points.is_some() && table.uncovered > 0 {
            let count = table.uncovered;
            super::warn(&format!(
                "{count} of the points are nearer the boundary than 1 % of the inradius, where the tolerance does not hold"
            ));
        }
        deliver(&path, |path| table.write(path))?;
        json["output"] = json!(path.display().to_string());
        json["rows"] = json!(table.rows.len());
        lines.push(format!("wrote       {}, with {} points", shown(&path), table.rows.len()));
    }
    output.answer(common, &json, &lines.join("\n"))?;
    solving::require_converged(&solution)
}

/// The share of time within a distance of the boundary, as a line and as JSON.
fn time_near_wall(solution: &Solution, distance: f64) -> Result<(String, Value), Failure> {
    let share = time_within(solution, distance).map_err(|error| Failure::Solver(error.to_string()))?;
    // A share far below the density's own error has no digits to show.
    let least = 0.01 * solution.density_tolerance();
    let percent = if share < least {
        format!("less than {}", summary::digits(100.0 * least, 1))
    } else {
        summary::digits(100.0 * share, 4)
    };
    let line = format!("time        {percent} % within {distance} of the boundary");
    Ok((line, json!({ "distance": distance, "share": share })))
}

/// The policy at a point, as a line and as JSON.
fn policy_at(solution: &Solution, point: &Point, density: Option<&Density>) -> Result<(String, Value), Failure> {
    let probe = solution.probe(&point.0)?;
    let (mut entry, cost) = (json!(probe), summary::digits(probe.running_cost, 5));
    let mut line = format!("{}, running cost {cost}", probe_line(solution, &probe));
    if let Some(density) = density.map(|density| density.at(&solution.domain().to_local(&probe.at))) {
        entry["density"] = json!(density);
        line += &format!(", density {}", summary::digits(density, 4));
    }
    Ok((line, entry))
}

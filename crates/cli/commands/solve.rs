//! `blowup solve`.

use std::io;
use std::path::{Path, PathBuf};

use blowup_fem::control::PolicyTable;
use blowup_fem::summary::{self, Geometry};
use blowup_fem::{Density, Iterates, Solution, VtkCells, VtkOptions};
use serde_json::json;

use super::options::{Common, Point};
use super::output::{Output, deliver, is_table, shown};
use super::source::Source;
use super::{Failure, policy, probe_line, solving};

/// An error of the density above this share of its peak would show in a picture.
const POOR_DENSITY: f64 = 0.01;

const EXAMPLES: &str = "\
A saved solution is not solved again. An output that ends in .csv is the table of `blowup policy`.

Examples:
  blowup solve ellipse.toml --at 0,0 --at -0.9,0
  blowup solve ellipse.toml --tolerance 1e-8 --json --no-output
  blowup solve ellipse.blowup --out ellipse.vtu
  blowup solve ellipse.toml --set solver.method=monotone --iterates steps.pvd";

/// Solve a problem, and write the solution for ParaView (.vtu, or legacy .vtk) or as a table (.csv)
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// Print u, its gradient and the best control at this point (repeatable)
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    at: Vec<Point>,
    #[command(flatten)]
    output: Output,
    /// The cells of the output file
    #[arg(long, value_enum, default_value = "linear")]
    cells: Cells,
    /// The most points in the output file [default: 400000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(100..=50_000_000))]
    max_points: Option<u32>,
    /// Also write the iterates as an animation
    #[arg(long, value_name = "FILE.pvd")]
    iterates: Option<PathBuf>,
    /// Also save the solution, which the other commands take in place of the problem file
    #[arg(long, value_name = "FILE.blowup")]
    save: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Cells {
    /// A fine grid of linear cells
    Linear,
    /// Lagrange cells of order 4
    Lagrange,
    /// The nodes and cells of the mesh file
    Input,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { common, at, output, iterates, save, .. } = arguments;
    let source = Source::read(common)?;
    let file = &source.file;
    let (path, options) = (output.vtk_or_table_path(common, file, ".vtu")?, arguments.vtk_options(&source)?);
    iterates.iter().chain(save).try_for_each(|path| common.check_output(file, path))?;
    if iterates.is_some() && source.is_saved() {
        return Err(Failure::input("a saved solution does not keep its iterates", "give the problem file instead"));
    }
    for point in at {
        file.problem().require_reachable(&point.0)?;
    }
    let mut frames = Iterates::new(file.settings().method);
    let solution = source.solution_watching(&mut |iterate| iterates.iter().for_each(|_| frames.watch(iterate)))?;
    let probes = at.iter().map(|point| solution.probe(&point.0)).collect::<Result<Vec<_>, _>>()?;
    let geometry = Geometry::of(file);
    let (mut json, mut lines) = (summary::json(&geometry, &solution), vec![summary::text(&geometry, &solution)]);
    let resting = solution.probe(&solution.resting_state())?;
    json["resting_state"] = json!({ "at": resting.at, "u": resting.u });
    json["probes"] = json!(probes);
    lines.push(summary::resting(&solution, &resting));
    lines.extend(probes.iter().map(|probe| probe_line(&solution, probe)));
    let mut write = |name: &str, path: Option<&PathBuf>, writer: &mut dyn FnMut(&Path) -> io::Result<()>| {
        let Some(path) = path else { return Ok(()) };
        json[name] = json!(path.to_string_lossy());
        lines.push(format!("wrote       {}", shown(path)));
        deliver(path, writer)
    };
    // First, so that the solve is not lost if another file fails.
    write("saved", save.as_ref(), &mut |path| blowup_fem::control::save(path, file, &solution))?;
    if path.as_deref().is_some_and(is_table) {
        let table = PolicyTable::on_grid(&solution, &file.axes(), &[policy::GRID], None)?;
        write("output", path.as_ref(), &mut |path| table.write(path))?;
    } else {
        write("output", path.as_ref(), &mut |path| solution.write_vtk_with(path, &options))?;
        if path.is_some() && solution.problem().is_confined() {
            warn_of_density(&solution);
        }
    }
    write("iterates", iterates.as_ref(), &mut |path| frames.write(path, &solution))?;
    output.answer(common, &json, &lines.join("\n"))?;
    solving::require_converged(&solution)
}

fn warn_of_density(solution: &Solution) {
    match solution.quick_density().map(Density::error_estimate) {
        Ok(error) if error <= POOR_DENSITY => {}
        Ok(error) => super::warn(&format!(
            "the array `density` may be off by {:.0} % of its peak; `blowup policy --density` refines it",
            100.0 * error
        )),
        Err(cause) => super::warn(&format!("the array `density` is left out: {cause}")),
    }
}

impl Arguments {
    fn vtk_options<'a>(&self, source: &'a Source) -> Result<VtkOptions<'a>, Failure> {
        if self.output.out.as_deref().is_some_and(is_table)
            && (self.max_points.is_some() || !matches!(self.cells, Cells::Linear))
        {
            let help = "choose the points of a table with `blowup policy --grid` or `--points`";
            return Err(Failure::input("`--cells` and `--max-points` apply only to VTK files", help));
        }
        let mut options = VtkOptions::default();
        options.max_points = self.max_points.map(|count| count as usize);
        options.cells = match (self.cells, source.file.region()) {
            (Cells::Linear, _) => VtkCells::Linear,
            (Cells::Lagrange, _) => VtkCells::Lagrange,
            (Cells::Input, Some(region)) => VtkCells::Region(region),
            (Cells::Input, None) if source.is_saved() => {
                let message = "`--cells input` needs the cells of a mesh file, which a saved solution does not keep";
                return Err(Failure::input(message, "give the problem file instead"));
            }
            (Cells::Input, None) => {
                return Err(Failure::input(
                    "`--cells input` needs a mesh file",
                    "use shape = \"mesh\", or leave the option out",
                ));
            }
        };
        Ok(options)
    }
}

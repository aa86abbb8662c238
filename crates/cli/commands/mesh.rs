//! `blowup mesh`.

use blowup_fem::SolveError;
use blowup_fem::mesh::{initial_mesh, write_mesh};
use blowup_fem::summary::{self, Geometry};
use serde_json::json;

use super::Failure;
use super::options::Common;
use super::output::{Output, deliver, shown};
use super::source::Source;

const EXAMPLES: &str = "\
FILE is a problem file, a saved solution, or a mesh file or list of points by itself.

Examples:
  blowup mesh part.stl --no-output
  blowup mesh ellipse.toml --set solver.mesh_size=0.3 --out mesh.vtu";

/// Say what domain a file describes, and write the mesh from which error control starts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let file = Source::read_or_mesh(&arguments.common)?.file;
    let path = arguments.output.vtk_path(&arguments.common, &file, "-mesh.vtu")?;
    let mesh = initial_mesh(file.problem(), file.settings()).map_err(|error| match error {
        SolveError::Input(error) => file.blame(&error).into(),
        other => Failure::Solver(other.to_string()),
    })?;
    let (quality, domain) = (mesh.quality(), mesh.domain());
    let (mut json, geometry) = (json!(quality), Geometry::of(&file));
    json["domain"] = json!(geometry);
    json["dimension"] = json!(domain.dimension());
    json["inradius"] = json!(domain.inradius());
    let mut lines = vec![
        geometry.text(),
        format!("centre      {}, inradius {:.4e}", domain.show(&Default::default()), domain.inradius()),
        format!(
            "cells       {}: {} in the core, the rest in {} layers out to δ = {:.1e}",
            quality.cells, quality.core_cells, quality.layers, quality.delta
        ),
        format!("{:<12}{:.6e} in these cells", ["length", "area", "volume"][domain.dimension() - 1], quality.measure),
        format!(
            "quality     least scaled Jacobian {:.3}, greatest aspect ratio {:.1e}",
            quality.min_scaled_jacobian, quality.max_aspect_ratio
        ),
    ];
    if let Some((walls, words)) = summary::walls(file.problem()) {
        json["walls"] = walls;
        lines.splice(1..1, words);
    }
    if let Some(path) = path {
        deliver(&path, |path| write_mesh(path, &mesh))?;
        json["output"] = json!(path.to_string_lossy());
        lines.push(format!("wrote       {}", shown(&path)));
    }
    arguments.output.answer(&arguments.common, &json, &lines.join("\n"))
}

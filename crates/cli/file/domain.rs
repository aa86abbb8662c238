//! The `[domain]` section.

use std::path::Path;

use blowup_formula::{Formula, Scope};
use blowup_mesh::{Domain, InputError, LevelSet, Vec3};
use blowup_meshfile::{Boundary, Column, DecimalMark, Layout, Options, Region, is_warning};

use super::names::Names;
use super::tree::{Kind, Section, Value};
use super::{FileError, blame};

/// Each shape with its keys.
pub(super) const SHAPES: [(&str, &[&str]); 8] = [
    ("interval", &["bounds"]),
    ("ellipse", &["semi_axes", "center", "angle"]),
    ("ellipsoid", &["semi_axes", "center"]),
    ("polygon", &["vertices", "smoothing"]),
    ("box", &["lower", "upper", "smoothing"]),
    ("polytope", &["halfspaces", "smoothing"]),
    ("implicit", &["v", "center"]),
    ("mesh", &["file", "smooth", "corner_angle", "header", "columns", "decimal"]),
];

/// The greatest ratio between the extents of a domain from a file, as for a box. The solver fails on thinner ones.
const MOST_ASPECT: f64 = 1e6;

/// Where the boundary of `shape = "mesh"` comes from.
pub(super) enum MeshSource<'a> {
    Folder(&'a Path),
    Stored(&'a Boundary),
}

/// The domain, and the mesh file's contents if one was read.
pub(super) fn read(
    section: &Section,
    names: &Names,
    source: MeshSource,
) -> Result<(Domain, Option<Region>), FileError> {
    let known: Vec<&str> = SHAPES.iter().flat_map(|shape| shape.1).copied().chain(["shape", "axes"]).collect();
    if section.get("shape").is_none() {
        section.allow(&known, "[domain]")?;
    }
    let (shape, keys) = section.require("shape", "\"ellipse\"")?.choice(&SHAPES.map(|shape| (shape.0, shape)))?;
    section.allow(&[&["shape"], keys, &["axes"]].concat(), &format!("the shape `{shape}`"))?;
    let constants = &names.constants();
    let numbers = |key: &str, example: &str| section.require(key, example)?.numbers(constants);
    let smoothing = section.read("smoothing", |value| value.number(constants))?;
    let center = section.read("center", |value| value.numbers(constants))?;
    let mut region = None;
    let domain = match shape {
        "interval" => section
            .require("bounds", "[-1, 1]")?
            .pair(constants)
            .map(|[lower, upper]| Domain::interval(lower, upper))?,
        "ellipse" | "ellipsoid" => {
            let semi_axes = numbers("semi_axes", if shape == "ellipse" { "[2, 1]" } else { "[2, 1, 1]" })?;
            let center = center.unwrap_or_else(|| vec![0.0; semi_axes.len()]);
            match (&semi_axes[..], &center[..], section.read("angle", |value| value.number(constants))?) {
                (&[a, b], &[x, y], angle) => Domain::rotated_ellipse([a, b], [x, y], angle.unwrap_or(0.0)),
                (&[_, _, _], ..) if shape == "ellipse" => {
                    let help = "use shape = \"ellipsoid\" in three dimensions, and a point for decimals";
                    Err(InputError::new("semi_axes", "an ellipse has two semi-axes, and here are three", help))
                }
                (&[_], _, Some(_)) => Err(InputError::new("angle", "`angle` needs two semi-axes", "remove it")),
                _ => Domain::ellipsoid(&semi_axes, &center),
            }
        }
        "polygon" => Domain::polygon(
            &section.require("vertices", "[[0, 0], [1, 0], [0, 1]]")?.list(|vertex| vertex.pair(constants))?,
            smoothing,
        ),
        "box" => Domain::cuboid(&numbers("lower", "[-1, -1]")?, &numbers("upper", "[1, 1]")?, smoothing),
        "polytope" => Domain::polytope(
            &section
                .require("halfspaces", "[[-1, 0, 0], [0, -1, 0], [1, 1, 1]]")?
                .list(|row| row.numbers(constants))?,
            smoothing,
        ),
        "implicit" => {
            let v = section
                .require("v", "\"1 - x^4 - y^4\"")?
                .formula(&names.with_axes(Scope::new(&["x", "y", "z"]), 3))?;
            let used = (0..3).rfind(|&axis| v.uses(axis)).map_or(1, |axis| axis + 1);
            Domain::implicit(
                Implicit { gradient: (0..used).map(|axis| v.derivative(axis)).collect(), v },
                center.as_deref(),
            )
        }
        _ => match source {
            MeshSource::Stored(boundary) => Domain::from_boundary(boundary),
            MeshSource::Folder(folder) => {
                Domain::from_boundary(&region.insert(read_region(section, names, folder)?).boundary)
            }
        },
    };
    Ok((domain.map_err(|error| blame(std::slice::from_ref(section), &error))?, region))
}

fn read_region(section: &Section, names: &Names, folder: &Path) -> Result<Region, FileError> {
    let constants = &names.constants();
    let file = section.require("file", "\"domain.msh\"")?;
    let smooth = section.read("smooth", |value| value.flag())?.unwrap_or(false);
    let corner_angle = section.read("corner_angle", |value| match value.number(constants)? {
        angle if smooth && angle > 0.0 && angle < 180.0 => Ok(angle),
        _ => Err(value
            .span
            .error("`corner_angle` needs smooth = true, and degrees between 0 and 180", "set both, or remove it")),
    })?;
    let column = |value: &Value| match &value.kind {
        Kind::Text(name) => Ok(Column::Named(name.clone())),
        _ => value.count(constants).map(Column::Numbered),
    };
    let mut layout = Layout::default();
    layout.header = section.read("header", Value::flag)?;
    layout.columns = section.read("columns", |columns| columns.list(column))?;
    layout.decimal = section.read("decimal", |mark| mark.choice(&DecimalMark::NAMES))?;
    layout.axes.clone_from(&names.axes);
    let reading = blowup_meshfile::inspect(&folder.join(file.text()?), &Options { smooth, corner_angle }, &layout);
    let region = reading.and_then(|reading| reading.region).map_err(|error| {
        file.span.error(error.to_string(), error.help().unwrap_or("the path is relative to the problem file"))
    })?;
    match too_thin(&region, &names.axes) {
        Some((cause, help)) => Err(file.span.error(cause, help)),
        None => Ok(region),
    }
}

/// What was read and how to rescale it, if its extents differ too much.
fn too_thin(region: &Region, axes: &[String]) -> Option<(String, String)> {
    let range = |axis: usize| {
        let coordinates = region.nodes.iter().map(|node| node[axis]);
        [coordinates.clone().fold(f64::INFINITY, f64::min), coordinates.fold(f64::NEG_INFINITY, f64::max)]
    };
    let bounds: Vec<[f64; 2]> = (0..region.dimension).map(range).collect();
    let extents = || bounds.iter().map(|[low, high]| high - low);
    let aspect = extents().fold(0.0, f64::max) / extents().fold(f64::INFINITY, f64::min);
    if aspect <= MOST_ASPECT {
        return None;
    }
    let shown: Vec<String> = bounds.iter().map(|[low, high]| format!("[{low:?}, {high:?}]")).collect();
    let cause = format!(
        "the domain is too thin to solve: it was read as {}D in {}, which is {aspect:.1e} times as long as wide, and the limit is {MOST_ASPECT:e}",
        region.dimension,
        shown.join(" × ")
    );
    let step = |(axis, extent): (usize, f64)| {
        let (name, power) = (axes.get(axis).map_or(["x", "y", "z"][axis], String::as_str), extent.log10().round());
        (power != 0.0)
            .then(|| format!("{} {name} by 1e{}", if power > 0.0 { "divide" } else { "multiply" }, power.abs()))
    };
    let steps: Vec<String> = extents().enumerate().filter_map(step).collect();
    let advice = format!(
        "use units in which the axes have similar scales: in the file, {}, and state the equation in the new units",
        steps.join(" and ")
    );
    // A doubtful reading may be the true cause.
    let doubts = region.notes.iter().filter(|note| is_warning(note)).cloned();
    Some((cause, doubts.chain([advice]).collect::<Vec<_>>().join("\n")))
}

struct Implicit {
    v: Formula,
    gradient: Vec<Formula>,
}

impl LevelSet for Implicit {
    fn dimension(&self) -> usize {
        self.gradient.len()
    }

    fn v_and_gradient(&self, x: &Vec3) -> (f64, Vec3) {
        let x = x.as_slice();
        (self.v.eval(x), Vec3::from_fn(|axis, _| self.gradient.get(axis).map_or(0.0, |slope| slope.eval(x))))
    }
}

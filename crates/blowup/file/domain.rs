//! The `[domain]` section.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use blowup_dense::Lanes;
use blowup_formula::{Formula, Profile, Scope};
use blowup_mesh::{Description, Domain, InputError, LevelSet, Switch, Vec3};
use blowup_meshfile::{Boundary, Column, DecimalMark, Layout, Options, Region};

use super::keys::SHAPES;
use super::names::Names;
use super::tree::{Kind, Section, Value, blame_in};
use super::{FileError, Recipe};
use crate::mesh::Group;

/// A mesh file that was read.
pub(super) struct MeshFile {
    pub path: PathBuf,
    pub region: Region,
    pub groups: Vec<Group>,
}

/// The mesh files of a domain. A boundary that a recipe has stored needs none.
#[derive(Default)]
pub(super) struct Files {
    pub outer: Option<Arc<MeshFile>>,
    pub holes: Vec<Arc<MeshFile>>,
}

impl Files {
    pub fn all(&self) -> impl Iterator<Item = &Arc<MeshFile>> + Clone {
        self.outer.iter().chain(&self.holes)
    }
}

/// Where the boundary of `shape = "mesh"` comes from.
enum MeshSource<'a> {
    Folder(&'a Path),
    Stored(&'a Boundary),
}

/// The `recipe` keeps each boundary that comes from a file.
pub(super) fn read(
    section: &Section,
    names: &Names,
    folder: &Path,
    recipe: &mut Recipe,
) -> Result<(Domain, Files), FileError> {
    let read = |section: &Section, further: &[&str], stored: &mut Option<Boundary>| {
        let source = stored.as_ref().map_or(MeshSource::Folder(folder), MeshSource::Stored);
        let (domain, contents) = read_shape(section, further, names, source)?;
        *stored = contents.as_ref().map(|file| file.region.boundary.clone()).or(stored.take());
        Ok::<_, FileError>((domain, contents))
    };
    let ((outer, contents), sections) = match recipe.surface.as_ref().filter(|_| recipe.boundary.is_some()) {
        Some(surface) => {
            ((Domain::fitted(surface).map_err(|error| blame_in(section, &error))?, None), section.holes()?)
        }
        None => (read(section, &["axes", "hole"], &mut recipe.boundary)?, section.holes()?),
    };
    recipe.surface =
        if let Some(Description::Fitted(surface)) = outer.description() { Some(surface.clone()) } else { None };
    recipe.holes.resize(sections.len(), None);
    let (mut holes, mut files) = (Vec::new(), Files { outer: contents.map(Arc::new), holes: Vec::new() });
    for (k, (section, stored)) in sections.iter().zip(&mut recipe.holes).enumerate() {
        let (hole, file) = read(section, &[], stored)?;
        holes.push(hole);
        if let Some(mut file) = file {
            file.region.notes.iter_mut().for_each(|note| *note += &format!(" (in hole {})", k + 1));
            files.holes.push(Arc::new(file));
        }
    }
    if recipe.holes.iter().all(Option::is_none) {
        recipe.holes.clear();
    }
    Ok((outer.without(&holes).map_err(|error| blame_in(section, &error))?, files))
}

/// One shape, whose section may have some `further` keys.
fn read_shape(
    section: &Section,
    further: &[&str],
    names: &Names,
    source: MeshSource,
) -> Result<(Domain, Option<MeshFile>), FileError> {
    let known: Vec<&str> = SHAPES.iter().flat_map(|shape| shape.1).chain(&["shape"]).chain(further).copied().collect();
    if section.get("shape").is_none() {
        section.allow(&known, &format!("[{}]", section.name))?;
    }
    let (shape, keys) = section.require("shape", "\"ellipse\"")?.choice(&SHAPES.map(|shape| (shape.0, shape)))?;
    section.allow(&[&["shape"], keys, further].concat(), &format!("the shape `{shape}`"))?;
    let constants = &names.constants();
    let numbers = |key: &str, example: &str| section.require(key, example)?.numbers(constants);
    let smoothing = section.read("smoothing", |value| value.number(constants))?;
    let center = section.read("center", |value| value.numbers(constants))?;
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
                return read_mesh(section, names, folder).map(|(domain, file)| (domain, Some(file)));
            }
        },
    };
    Ok((domain.map_err(|error| blame_in(section, &error))?, None))
}

fn read_mesh(section: &Section, names: &Names, folder: &Path) -> Result<(Domain, MeshFile), FileError> {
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
    let path = folder.join(file.text()?);
    let (domain, region, groups) = crate::mesh::read_with_groups(&path, &Options { smooth, corner_angle }, &layout)
        .map_err(|error| {
            let help = Some(error.advice()).filter(|help| !help.is_empty());
            file.span.error(error.to_string(), help.unwrap_or("the path is relative to the problem file"))
        })?;
    Ok((domain, MeshFile { path, region, groups }))
}

struct Implicit {
    v: Formula,
    gradient: Vec<Formula>,
}

impl LevelSet for Implicit {
    fn dimension(&self) -> usize {
        self.gradient.len()
    }

    fn may_have_edges(&self) -> bool {
        self.v.features().next().is_some()
    }

    fn switches(&self) -> Vec<Switch<'_>> {
        let sharp = self.v.features().filter(|feature| matches!(feature.profile, Profile::Kink | Profile::Step));
        sharp.map(|feature| Box::new(move |x: &Vec3| feature.argument.eval(x.as_slice())) as Switch).collect()
    }

    fn in_lanes(&self, x: &[Lanes; 3]) -> [Lanes; 4] {
        let slope = |axis: usize| self.gradient.get(axis).map_or_else(Lanes::default, |slope| slope.eval_lanes(x));
        [slope(0), slope(1), slope(2), self.v.eval_lanes(x)]
    }

    fn v_and_gradient(&self, x: &Vec3) -> (f64, Vec3) {
        let x = x.as_slice();
        (self.v.eval(x), Vec3::from_fn(|axis, _| self.gradient.get(axis).map_or(0.0, |slope| slope.eval(x))))
    }
}

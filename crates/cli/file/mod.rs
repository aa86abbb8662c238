//! Problem files.

mod domain;
mod equation;
mod error;
mod names;
mod settings;
mod tree;

use std::io::Read;
use std::path::{Path, PathBuf};

use blowup_assembly::{Coefficient, Equation, Problem};
use blowup_mesh::{Domain, InputError};
use blowup_meshfile::{Boundary, Region};
use blowup_solver::Settings;
use serde::{Deserialize, Serialize};

use domain::MeshSource;
pub use error::FileError;
use error::{Source, Span};
use names::Names;
use tree::{Kind, Section, Value};

/// The most bytes in a problem file.
const MOST_BYTES: u64 = 8 << 20;

/// A problem file, read and checked.
pub struct ProblemFile {
    problem: Problem,
    settings: Settings,
    region: Option<Region>,
    mesh_path: Option<PathBuf>,
    recipe: Recipe,
    names: Names,
    sections: [Section; 4],
}

/// All that is needed to state a problem again, without any other file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recipe {
    /// The name of the problem file.
    pub name: String,
    /// Its text.
    pub text: String,
    /// Each `section.key=value` that was set on top of it.
    pub overrides: Vec<String>,
    /// The boundary that its mesh file describes, if it names one.
    boundary: Option<Boundary>,
}

impl ProblemFile {
    /// Reads a problem file, and sets each `section.key=value` of `overrides` on top of it.
    pub fn read(path: impl AsRef<Path>, overrides: &[String]) -> Result<Self, FileError> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        let name = path.display().to_string();
        std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes)).map_err(
            |error| {
                FileError::plain(
                    format!("cannot read {name}: {error}"),
                    "check the path; `blowup init ellipse` writes a starter file",
                )
            },
        )?;
        let elsewhere =
            "to solve on a mesh, name it in a problem file with shape = \"mesh\"; `blowup init mesh` writes one";
        if bytes.len() as u64 > MOST_BYTES {
            return Err(FileError::plain(
                format!("{name} is larger than the limit of {} MB for a problem file", MOST_BYTES >> 20),
                elsewhere,
            ));
        }
        if [&b"$MeshFormat"[..], b"# vtk", b"<?xml", b"<VTKFile", b"MeshVersion"]
            .iter()
            .any(|start| bytes.starts_with(start))
        {
            return Err(FileError::plain(format!("{name} is a mesh, not a problem file"), elsewhere));
        }
        let text = blowup_meshfile::decode_text(&bytes)
            .map_err(|error| FileError::plain(format!("{name}: {error}"), "save the file as UTF-8"))?;
        Self::build(
            Recipe { name, text, overrides: overrides.to_vec(), boundary: None },
            path.parent().unwrap_or(Path::new("")),
            Problem::new,
        )
    }

    /// Reads the text of a problem file. A mesh file is sought from the working directory.
    pub fn parse(text: &str, overrides: &[String]) -> Result<Self, FileError> {
        Self::from_recipe(Recipe {
            name: "problem".into(),
            text: text.into(),
            overrides: overrides.to_vec(),
            boundary: None,
        })
    }

    /// States a problem again from its [`ProblemFile::recipe`].
    pub fn from_recipe(recipe: Recipe) -> Result<Self, FileError> {
        Self::build(recipe, Path::new(""), Problem::new)
    }

    /// `pose` makes the problem from the domain and the equation that the file states.
    pub(crate) fn build(
        mut recipe: Recipe,
        folder: &Path,
        pose: impl FnOnce(Domain, Equation) -> Result<Problem, InputError>,
    ) -> Result<Self, FileError> {
        let sections = tree::parse(&recipe.name, &recipe.text, &recipe.overrides)?;
        let [domain_section, equation_section, solver_section, parameters] = &sections;
        let mut names = Names::read(parameters, domain_section)?;
        let source = recipe.boundary.as_ref().map_or(MeshSource::Folder(folder), MeshSource::Stored);
        let (domain, region) = domain::read(domain_section, &names, source)?;
        let dimension = domain.dimension();
        if let Some(axes) = domain_section.get("axes").filter(|_| names.axes.len() != dimension) {
            return Err(axes.span.error(
                format!("{} axes are named, but the domain has {dimension}", names.axes.len()),
                "give one name for each axis",
            ));
        }
        let equation = equation::read(equation_section, &mut names, dimension)?;
        let settings = settings::read(solver_section, &names.constants())?;
        let problem = pose(domain, equation).map_err(|error| blame(&sections, &error))?;
        recipe.boundary = region.as_ref().map(|region| region.boundary.clone()).or(recipe.boundary);
        let mesh_path = domain_section.read("file", |file| Ok(folder.join(file.text()?)))?.filter(|_| region.is_some());
        Ok(Self { problem, settings, region, mesh_path, recipe, names, sections })
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The solver's settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The contents of the mesh file, if one was read.
    pub fn region(&self) -> Option<&Region> {
        self.region.as_ref()
    }

    /// The path of the mesh file, if one was read.
    pub fn mesh_path(&self) -> Option<&Path> {
        self.mesh_path.as_deref()
    }

    /// What [`ProblemFile::from_recipe`] needs.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// The name of each axis: the file's own, or x, y and z.
    pub fn axes(&self) -> Vec<String> {
        let letters = ["x", "y", "z"].into_iter().take(self.problem.domain().dimension()).map(String::from);
        if self.names.axes.is_empty() { letters.collect() } else { self.names.axes.clone() }
    }

    /// Reads a further formula in the variables and the parameters of this file. `label` names it in an error.
    pub fn formula(&self, label: &str, text: &str) -> Result<Coefficient, FileError> {
        let span = Span { source: Source { name: label.into(), text: text.into() }.into(), range: 0..text.len() };
        let dimension = self.problem.domain().dimension();
        Ok(Value { span, kind: Kind::Text(text.into()) }
            .formula(&self.names.with_axes(Coefficient::scope(dimension), dimension))?
            .into())
    }

    /// Points an error that came up later, such as in a solve, at its place in the file.
    pub fn blame(&self, error: &InputError) -> FileError {
        blame(&self.sections, error)
    }
}

fn blame(sections: &[Section], error: &InputError) -> FileError {
    let Some(section) = sections.iter().find(|section| Some(section.name) == home_of(error.key)) else {
        return FileError::plain(&error.message, &error.help);
    };
    let span = match (section.get(error.key).or(section.get("shape")), error.index) {
        (Some(Value { kind: Kind::List(items), .. }), Some(index)) if index < items.len() => &items[index].span,
        (Some(value), _) => &value.span,
        (None, _) => &section.span,
    };
    span.error(&error.message, &error.help)
}

/// The section that a key belongs in.
fn home_of(key: &str) -> Option<&'static str> {
    let in_domain = ["shape", "axes"].contains(&key) || domain::SHAPES.iter().any(|shape| shape.1.contains(&key));
    let homes =
        [("domain", in_domain), ("equation", equation::KEYS.contains(&key)), ("solver", settings::KEYS.contains(&key))];
    homes.into_iter().find(|home| home.1).map(|home| home.0)
}

//! Problem files.

mod closures;
mod domain;
mod equation;
mod error;
mod keys;
mod names;
mod recipe;
mod settings;
mod tree;
mod walls;
mod written;

use std::io::Read;
use std::path::{Path, PathBuf};

use blowup_mesh::{Domain, InputError};
use blowup_meshfile::Region;
use blowup_model::{Coefficient, Equation, Problem};
use blowup_solver::Settings;

pub use closures::Closures;
use domain::Files;
use error::{Source, Span};
pub(crate) use keys::home_of;
use names::Names;
pub use recipe::Recipe;
use tree::{Kind, Section, Value, blame};

pub use error::FileError;

/// The most bytes in a problem file.
const MOST_BYTES: u64 = 8 << 20;

/// A problem file, read and checked.
pub struct ProblemFile {
    problem: Problem,
    settings: Settings,
    closures: Closures,
    draft: Draft,
}

/// A problem file, read as far as its domain.
pub(crate) struct Draft {
    pub domain: Domain,
    /// Where a mesh file is sought.
    folder: PathBuf,
    files: Files,
    recipe: Recipe,
    names: Names,
    sections: [Section; 4],
    walls: Vec<Section>,
}

impl Draft {
    /// `own` takes the place of the shape that the text names.
    pub fn read(mut recipe: Recipe, folder: &Path, own: Option<&Domain>) -> Result<Self, FileError> {
        let (sections, walls) = tree::parse(&recipe.name, &recipe.text, &recipe.overrides)?;
        let [section, _, _, parameters] = &sections;
        let names = Names::read(parameters, section)?;
        let (domain, files) = match own {
            Some(own) => (own.clone(), Files::default()),
            None => domain::read(section, &names, folder, &mut recipe)?,
        };
        let dimension = domain.dimension();
        if let Some(axes) = section.get("axes").filter(|_| names.axes.len() != dimension) {
            return Err(axes.span.error(
                format!("{} axes are named, but the domain has {dimension}", names.axes.len()),
                "give one name for each axis",
            ));
        }
        Ok(Self { domain, folder: folder.into(), files, recipe, names, sections, walls })
    }

    fn blame(&self, error: &InputError) -> FileError {
        walls::blame(&self.walls, error).unwrap_or_else(|| blame(&self.sections, error))
    }

    /// `pose` makes the problem from the domain and the equation that the file states.
    pub fn finish(
        mut self,
        closures: Closures,
        pose: impl FnOnce(Domain, Equation) -> Result<Problem, InputError>,
    ) -> Result<ProblemFile, FileError> {
        let [_, equation, solver, _] = &self.sections;
        let stored =
            Some(&self.recipe.groups[..]).filter(|groups| !groups.is_empty() && self.recipe.boundary.is_some());
        let groups = self.files.outer.as_ref().map(|file| &file.groups[..]).or(stored);
        let walls = (&self.walls[..], groups);
        let (equation, closures) = equation::read(equation, walls, &mut self.names, self.domain.dimension(), closures)?;
        if let Some(file) = &self.files.outer {
            self.recipe.groups = walls::named_groups(equation.parts().walls, &file.groups);
        }
        let settings = settings::read(solver, &self.names.constants())?;
        let problem = pose(self.domain.clone(), equation).map_err(|error| self.blame(&error))?;
        Ok(ProblemFile { problem, settings, closures, draft: self })
    }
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
        let recipe = Recipe::new(&name, text, overrides);
        Self::build(recipe, path.parent().unwrap_or(Path::new("")), Closures::default())
    }

    /// Reads the text of a problem file. A mesh file is sought from the working directory.
    pub fn parse(text: &str, overrides: &[String]) -> Result<Self, FileError> {
        Self::parse_with(text, overrides, Closures::default())
    }

    /// The same for a text that refers to closures.
    pub fn parse_with(text: &str, overrides: &[String], closures: Closures) -> Result<Self, FileError> {
        Self::build(Recipe::new("problem", text.into(), overrides), Path::new(""), closures)
    }

    /// States a problem again from its [`ProblemFile::recipe`].
    pub fn from_recipe(recipe: Recipe) -> Result<Self, FileError> {
        Self::build(recipe, Path::new(""), Closures::default())
    }

    /// The file that states a problem which was made in Rust, with the default settings.
    pub fn of(problem: &Problem) -> Result<Self, FileError> {
        let (recipe, closures) = written::write(problem);
        Draft::read(recipe, Path::new(""), Some(problem.domain()))?.finish(closures, |_, _| Ok(problem.clone()))
    }

    /// The same file with further `section.key=value` set on top of it.
    pub fn with(&self, overrides: &[String]) -> Result<Self, FileError> {
        self.with_closures(overrides, Closures::default())
    }

    /// The same where they refer to further closures. Those take the place of any that have the same names.
    pub fn with_closures(&self, overrides: &[String], further: Closures) -> Result<Self, FileError> {
        let (mut recipe, mut closures) = (self.draft.recipe.clone(), self.closures.clone());
        recipe.overrides.extend_from_slice(overrides);
        closures.tables.retain(|name| !further.coefficients.contains_key(name));
        closures.coefficients.extend(further.coefficients);
        closures.nonlinearities.extend(further.nonlinearities);
        closures.terms.extend(further.terms);
        (closures.h, closures.domain) = (further.h.or(closures.h), further.domain.or(closures.domain));
        // A key of the domain may name another mesh file, or change how it is read. So may a parameter in the angle.
        let is_of_domain = |text: &String| {
            let key = text.split(['.', '=']).next().unwrap_or_default().trim();
            key == "domain" || home_of(key) == Some("domain")
        };
        let shapes = self.draft.sections[0].holes()?.into_iter().chain([self.draft.sections[0].clone()]);
        let has_formula =
            shapes.into_iter().any(|shape| shape.get("corner_angle").is_some_and(|angle| angle.text().is_ok()));
        let keeps_domain = !has_formula && !overrides.iter().any(is_of_domain);
        recipe.boundary.take_if(|_| !keeps_domain && self.draft.files.outer.is_some());
        if !keeps_domain && self.draft.files.holes.len() == recipe.holes.iter().flatten().count() {
            recipe.holes.clear();
        }
        let paths = overrides.iter().filter_map(|setting| Some(setting.split_once('=')?.0.trim()));
        paths.filter(|path| self.draft.sections[3].get(path).is_none()).for_each(|path| recipe.forget_changed_by(path));
        self.rebuilt(recipe, closures)
    }

    /// Another problem, whose `text` has this file's `[domain]`. Its mesh file is not read again.
    pub fn restated(&self, text: &str, closures: Closures) -> Result<Self, FileError> {
        self.rebuilt(Recipe { text: text.into(), overrides: Vec::new(), ..self.draft.recipe.clone() }, closures)
    }

    fn rebuilt(&self, recipe: Recipe, closures: Closures) -> Result<Self, FileError> {
        let mut draft = Draft::read(recipe, &self.draft.folder, closures.domain.as_ref())?;
        if draft.files.outer.is_none() && draft.recipe.boundary.is_some() {
            draft.files.outer.clone_from(&self.draft.files.outer);
        }
        if draft.files.holes.is_empty() && !draft.recipe.holes.is_empty() {
            draft.files.holes.clone_from(&self.draft.files.holes);
        }
        draft.finish(closures, Problem::new)
    }

    fn build(recipe: Recipe, folder: &Path, closures: Closures) -> Result<Self, FileError> {
        Draft::read(recipe, folder, closures.domain.as_ref())?.finish(closures, Problem::new)
    }

    pub(crate) fn closures(&self) -> &Closures {
        &self.closures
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
        self.draft.files.outer.as_ref().map(|file| &file.region)
    }

    /// The path of the mesh file, if one was read.
    pub fn mesh_path(&self) -> Option<&Path> {
        self.draft.files.outer.as_ref().map(|file| file.path.as_path())
    }

    /// The path of each mesh file that was read, those of the holes included.
    pub fn mesh_paths(&self) -> impl Iterator<Item = &Path> {
        self.draft.files.all().map(|file| file.path.as_path())
    }

    /// What the readers of those files repaired, where they had to choose, and hints on the domain.
    pub fn notes(&self) -> impl Iterator<Item = &str> + Clone {
        const LOST: &str = "hint: the mesh could not follow the edges of this solid, so its volume is rough, and a solve is slow and \
                            may fail. That happens where two edges nearly touch, and at a fillet that is very tight for the solid's length; \
                            move such edges apart, and make such a fillet sharp";
        let of_files = self.draft.files.all().flat_map(|file| &file.region.notes).map(String::as_str);
        of_files.chain(self.draft.domain.has_lost_edges().then_some(LOST))
    }

    /// What [`ProblemFile::from_recipe`] needs.
    pub fn recipe(&self) -> &Recipe {
        &self.draft.recipe
    }

    /// The name of each axis: the file's own, or x, y and z.
    pub fn axes(&self) -> Vec<String> {
        let letters = ["x", "y", "z"].into_iter().take(self.problem.domain().dimension()).map(String::from);
        if self.draft.names.axes.is_empty() { letters.collect() } else { self.draft.names.axes.clone() }
    }

    /// Reads a further formula in the variables and the parameters of this file. `label` names it in an error.
    pub fn formula(&self, label: &str, text: &str) -> Result<Coefficient, FileError> {
        let span = Span { source: Source { name: label.into(), text: text.into() }.into(), range: 0..text.len() };
        let dimension = self.problem.domain().dimension();
        Ok(Value { span, kind: Kind::Text(text.into()) }
            .formula(&self.draft.names.with_axes(Coefficient::scope(dimension), dimension))?
            .into())
    }

    /// Points an error that came up later, such as in a solve, at its place in the file.
    pub fn blame(&self, error: &InputError) -> FileError {
        self.draft.blame(error)
    }
}

//! Arguments that several commands take.

use std::path::{Path, PathBuf};

use blowup_fem::ProblemFile;

use super::{Failure, tell_of_file};

/// The problem, and the form of the answer.
#[derive(clap::Args)]
pub struct Common {
    /// The problem file, or a saved solution
    pub file: PathBuf,
    /// Set a key on top of the file, as in equation.q=3, or a parameter, as in volatility=4 (repeatable)
    #[arg(long = "set", value_name = "[SECTION.]KEY=VALUE")]
    overrides: Vec<String>,
    /// The relative error to reach; short for --set solver.tolerance=…
    #[arg(long, value_name = "ERROR", allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Print one JSON object instead of text
    #[arg(long)]
    pub json: bool,
}

/// Coordinates, written as X, X,Y or X,Y,Z.
#[derive(Clone, Debug)]
pub struct Point(pub Vec<f64>);

impl std::str::FromStr for Point {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let coordinate = |part: &str| part.trim().replace('−', "-").parse().ok().filter(|x: &f64| x.is_finite());
        let parts = text.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']).split(',');
        parts
            .map(coordinate)
            .collect::<Option<_>>()
            .map(Self)
            .ok_or_else(|| "write finite numbers with commas between them, as in -0.9,0".into())
    }
}

impl Common {
    /// Each `section.key=value` that the arguments set on top of the file.
    pub fn settings(&self) -> Vec<String> {
        let tolerance = self.tolerance.map(|tolerance| format!("solver.tolerance={tolerance:e}"));
        self.overrides.iter().cloned().chain(tolerance).collect()
    }

    /// Reads the problem file, and passes on what the reader of its mesh file noted.
    pub fn read(&self) -> Result<ProblemFile, Failure> {
        Ok(ProblemFile::read(&self.file, &self.settings()).inspect(tell_of_file)?)
    }

    /// Refuses, before any work is done, an output path that cannot be written or that is one of the inputs.
    pub fn check_output(&self, file: &ProblemFile, path: &Path) -> Result<(), Failure> {
        file.mesh_paths().chain([&*self.file]).try_for_each(|input| refuse_overwriting(input, path))?;
        if is_stdout(path) {
            return Err(Failure::input("only --out can write to standard output", "give the name of a file"));
        }
        if path.is_dir() {
            return Err(Failure::input(format!("{} is a folder", path.display()), "give the name of a file"));
        }
        match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
            Some(folder) => Err(Failure::input(
                format!("cannot write {}: there is no folder {}", path.display(), folder.display()),
                "make it first",
            )),
            None => Ok(()),
        }
    }
}

pub fn refuse_overwriting(input: &Path, output: &Path) -> Result<(), Failure> {
    if output.canonicalize().is_ok_and(|output| input.canonicalize().is_ok_and(|input| input == output)) {
        let message = format!("the output would overwrite the input {}", output.display());
        return Err(Failure::input(message, "choose another name with --out"));
    }
    Ok(())
}

pub fn is_stdout(path: &Path) -> bool {
    path.as_os_str() == "-"
}

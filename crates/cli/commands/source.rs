//! The input of a command: a problem file, a saved solution or, for `mesh`, a mesh file.

use std::io::Read;
use std::path::Path;

use blowup_fem::control::{is_saved, load};
use blowup_fem::{FileError, Iterate, ProblemFile, Solution};

use super::options::Common;
use super::{Failure, solving};

/// A problem file names a section within so many bytes.
const OPENING: u64 = 1 << 16;

/// A problem, and its solution if that was saved with it.
pub struct Source {
    pub file: ProblemFile,
    saved: Option<Solution>,
}

/// Whether a file is neither a saved solution nor meant as a problem file, and so may be a mesh.
fn may_be_mesh(path: &Path) -> bool {
    let mut bytes = Vec::new();
    // A pipe can be read only once.
    let is_read =
        path.is_file() && std::fs::File::open(path).and_then(|file| file.take(OPENING).read_to_end(&mut bytes)).is_ok();
    let text = blowup_meshfile::decode_text(&bytes).unwrap_or_default();
    let is_section = |line: &str| {
        ["domain", "equation"].iter().any(|name| line.trim_start_matches([' ', '\t', '[']).starts_with(name))
    };
    let is_named = path.extension().is_some_and(|ending| ending == "toml" || ending == "blowup");
    is_read && !is_named && !is_saved(path) && !text.lines().any(|line| is_section(line) && line.contains(['[', '=']))
}

impl Source {
    /// Tells a problem file from a saved solution by its content.
    pub fn read(common: &Common) -> Result<Self, Failure> {
        let path = &common.file;
        if !is_saved(path) {
            return Ok(Self {
                file: common.read().map_err(|failure| true_cause(path).unwrap_or(failure))?,
                saved: None,
            });
        }
        if !common.settings().is_empty() {
            let message = format!("{} is a saved solution, which --set and --tolerance cannot change", path.display());
            return Err(Failure::input(message, "give the problem file instead"));
        }
        let (file, solution) = load(path)?;
        Ok(Self { file, saved: Some(solution) })
    }

    /// Like [`Source::read`], but a mesh file stands for the ergodic problem with q = 2 on its domain.
    pub fn read_or_mesh(common: &Common) -> Result<Self, Failure> {
        if !may_be_mesh(&common.file) {
            return Self::read(common);
        }
        let name = toml::Value::from(common.file.to_string_lossy().as_ref());
        let text = format!("[domain]\nshape = \"mesh\"\nfile = {name}\n[equation]\nq = 2\na = 0");
        let file = ProblemFile::parse(&text, &common.settings()).map_err(|error| {
            // The user wrote no problem file, so an error must not point into one.
            let message = error.to_string();
            match message.strip_prefix("problem:").and_then(|rest| rest.split_once(": ")) {
                Some((_, cause)) => Failure::input(cause, error.advice()),
                None => error.into(),
            }
        })?;
        super::tell_of_file(&file);
        Ok(Self { file, saved: None })
    }

    pub fn is_saved(&self) -> bool {
        self.saved.is_some()
    }

    /// The saved solution, or else a new one.
    pub fn solution(&self) -> Result<Solution, Failure> {
        self.solution_watching(&mut |_| {})
    }

    /// Like [`Source::solution`], and shows each iterate of a new one to `watch`.
    pub fn solution_watching(&self, watch: &mut dyn FnMut(&Iterate)) -> Result<Solution, Failure> {
        self.saved.clone().map_or_else(|| solving::solve(&self.file, watch), Ok)
    }
}

/// A mesh, or a saved file that has lost its beginning, deserves a better message than a syntax error in TOML.
fn true_cause(path: &Path) -> Option<Failure> {
    if path.extension().is_some_and(|ending| ending == "blowup") {
        return load(path).err().map(FileError::into);
    }
    (may_be_mesh(path) && blowup_meshfile::inspect(path, &Default::default(), &Default::default()).is_ok()).then(|| {
        Failure::input(
            format!("{} is a mesh, not a problem file", path.display()),
            "name it in a problem file with shape = \"mesh\"; `blowup init mesh` writes one, and `blowup mesh` shows what it holds",
        )
    })
}

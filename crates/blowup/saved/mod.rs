//! Saved solutions.
//!
//! A file is one line with its version and checksum, and then a JSON object. Version 2 holds all that the mesher chose,
//! and the boundary law. Version 1 holds neither, so they are found as the release that wrote it found them.

pub(crate) mod envelope;
mod tables;

use std::io;
use std::path::Path;

use blowup_assembly::{Function, FunctionData};
use blowup_mesh::{Domain, DomainData, Vec3};
use blowup_model::{Equation, Law, Problem};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::file::Draft;
use crate::{Closures, FileError, ProblemFile, Recipe, Report, Solution};
use envelope::damaged;
use tables::Tables;

/// A witness may differ by this share, for the mathematical library of another machine.
const ROUNDING: f64 = 1e-9;

#[derive(Serialize, Deserialize)]
struct Contents {
    /// The version of the program that wrote the file.
    program: String,
    recipe: Recipe,
    report: Value,
    #[serde(default)]
    domain: Option<DomainData>,
    #[serde(default)]
    law: Option<Law>,
    /// Points and u there. The shape is built anew from the recipe, and these show that it came out the same.
    witnesses: Vec<(Vec<f64>, f64)>,
    function: FunctionData,
    /// What stands in for the problem's closures.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    tables: Option<Tables>,
    /// Whether the domain is code, so that the reader must supply it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    needs_domain: bool,
}

/// Writes a solution together with its problem, so that [`load`] needs no other file.
///
/// `solution` must be a solution of `file`. If writing fails, an existing file is left as it was.
pub fn save(path: impl AsRef<Path>, file: &ProblemFile, solution: &Solution) -> io::Result<()> {
    let bytes = to_bytes(file, solution)?;
    blowup_post::write_atomically(path.as_ref(), |out| out.write_all(&bytes))
}

/// Writes a solution of a problem that was made in Rust.
///
/// A closure is saved as its values on the mesh. u and its gradient come back exactly there, and the control and its cost
/// about as accurately as they were. A domain from your own [`LevelSet`](crate::LevelSet) is code: see [`load_on`].
pub fn save_solution(path: impl AsRef<Path>, solution: &Solution) -> io::Result<()> {
    save(path, &ProblemFile::of(solution.problem()).map_err(io::Error::other)?, solution)
}

/// What [`save`] writes.
pub fn to_bytes(file: &ProblemFile, solution: &Solution) -> io::Result<Vec<u8>> {
    Snapshot::new(file, solution).to_bytes()
}

/// All that is saved of a solution, with the values that its closures have now. It is far quicker to take than to write.
pub struct Snapshot {
    contents: Contents,
    domain: Option<Domain>,
}

impl Snapshot {
    /// `solution` must be a solution of `file`.
    pub fn new(file: &ProblemFile, solution: &Solution) -> Self {
        let closures = file.closures();
        let contents = Contents {
            program: env!("CARGO_PKG_VERSION").into(),
            recipe: file.recipe().clone(),
            report: serde_json::json!(solution.report()),
            domain: Some(solution.domain().store()),
            law: Some(solution.problem().law().clone()),
            witnesses: witnesses(solution),
            function: solution.function().store(),
            tables: Tables::new(closures, solution),
            needs_domain: closures.domain.is_some(),
        };
        Self { contents, domain: closures.domain.clone() }
    }

    /// What [`save`] would have written.
    pub fn to_bytes(&self) -> io::Result<Vec<u8>> {
        let mut body = serde_json::to_vec(&self.contents)?;
        body.push(b'\n');
        let bytes = envelope::wrap(&body);
        // A table may hold a value that JSON cannot, and it is better to learn that now than when the closure is gone.
        if self.contents.tables.is_some() {
            read("the copy", &bytes, self.domain.as_ref()).map_err(io::Error::other)?;
        }
        Ok(bytes)
    }
}

fn witnesses(solution: &Solution) -> Vec<(Vec<f64>, f64)> {
    /// They lie on this many rays, this far toward the rim, which is in a layer and on no side of a cell.
    const RAYS: usize = 8;
    const OUT: f64 = 0.83;
    let (domain, boundary) = (solution.domain(), solution.domain().boundary_samples(1));
    let scale = OUT * (1.0 - solution.mesh().delta());
    let outer = boundary.iter().step_by(boundary.len().div_ceil(RAYS)).map(|(_, at)| at.scaled(scale));
    let points = outer.chain([Vec3::zeros()]).map(|x| domain.to_user(&x));
    points.filter_map(|at| solution.value(&at).ok().map(|u| (at, u))).collect()
}

/// Reads what [`save`] or [`save_solution`] wrote, without solving again.
pub fn load(path: impl AsRef<Path>) -> Result<(ProblemFile, Solution), FileError> {
    open(path.as_ref(), None)
}

/// The same for a solution on a domain from your own [`LevelSet`](crate::LevelSet), which must be made again.
pub fn load_on(path: impl AsRef<Path>, domain: &Domain) -> Result<(ProblemFile, Solution), FileError> {
    open(path.as_ref(), Some(domain))
}

/// Reads what [`to_bytes`] gave.
pub fn from_bytes(bytes: &[u8]) -> Result<(ProblemFile, Solution), FileError> {
    read("the data", bytes, None)
}

fn open(path: &Path, own: Option<&Domain>) -> Result<(ProblemFile, Solution), FileError> {
    let name = path.display().to_string();
    let unreadable = |error| FileError::plain(format!("cannot read {name}: {error}"), "check the path");
    read(&name, &std::fs::read(path).map_err(unreadable)?, own)
}

fn read(name: &str, bytes: &[u8], own: Option<&Domain>) -> Result<(ProblemFile, Solution), FileError> {
    let body = envelope::unwrap(name, bytes)?;
    let contents: Contents = serde_json::from_slice(body).map_err(|error| damaged(name, error))?;
    let mut report = read_report(contents.report).map_err(|error| damaged(name, error))?;
    if contents.needs_domain && own.is_none() {
        let message = format!("{name} was saved from a program whose domain is its own code");
        return Err(FileError::plain(message, "open it in Rust with `control::load_on`, and give that domain again"));
    }
    let misfit = |cause: &dyn std::fmt::Display| {
        let message = format!("{name}, written by blowup {}, cannot be used: {cause}", contents.program.escape_debug());
        FileError::plain(message, "solve the problem again, and save it with this version")
    };
    let mut draft = Draft::read(contents.recipe, Path::new(""), own).map_err(|error| misfit(&error))?;
    if let Some(stored) = contents.domain {
        draft.domain = draft.domain.restore(stored).ok_or_else(|| misfit(&"its facets do not fit its domain"))?;
    }
    let restored = contents.tables.map(|tables| tables.restore(&draft.domain, contents.function.mesh()));
    let closures =
        restored.unwrap_or(Some(Closures::default())).ok_or_else(|| misfit(&"its tables do not fit its mesh"))?;
    let pose = |domain: Domain, equation: Equation| match contents.law {
        Some(law) => Problem::with_law(domain, equation, law),
        None => Problem::as_in_version_1(&domain, equation).map(|(problem, missed_discount)| {
            if missed_discount {
                (report.converged, report.error_estimate) = (false, f64::MAX);
                report.shortfall =
                    Some("it was saved by a version that missed the discount, and took a = 0; solve it again".into());
            }
            problem
        }),
    };
    let closures = Closures { domain: own.filter(|_| contents.needs_domain).cloned(), ..closures };
    let file = draft.finish(closures, pose).map_err(|error| misfit(&error))?;
    let function = Function::restore(file.problem(), contents.function);
    let function = function.ok_or_else(|| misfit(&"its mesh does not fit its domain"))?;
    let solution = Solution::new(function, report).within(file.settings());
    let size = contents.witnesses.iter().map(|(_, u)| u.abs()).fold(0.0, f64::max);
    let holds = |(at, u): &(Vec<f64>, f64)| solution.value(at).is_ok_and(|found| (found - u).abs() <= ROUNDING * size);
    if contents.witnesses.iter().all(holds) {
        Ok((file, solution))
    } else {
        Err(misfit(&"it does not give the values that it gave when it was saved"))
    }
}

/// Lays the stored report over a blank one, so that a file stays readable when reports gain a field.
fn read_report(stored: Value) -> serde_json::Result<Report> {
    let mut report = serde_json::to_value(Report::default())?;
    overlay(&mut report, stored);
    // The steps of a failed attempt may have had no finite change.
    if let Some(steps) = report.get_mut("history").and_then(Value::as_array_mut) {
        steps.retain(|step| step["change"].is_number());
    }
    serde_json::from_value(report)
}

fn overlay(blank: &mut Value, stored: Value) {
    match (blank, stored) {
        (Value::Object(blank), Value::Object(stored)) => {
            stored.into_iter().for_each(|(key, value)| overlay(blank.entry(key).or_insert(Value::Null), value));
        }
        // JSON writes an infinite error estimate as null.
        (blank @ Value::Number(_), Value::Null) => *blank = f64::MAX.into(),
        (blank, stored) => *blank = stored,
    }
}

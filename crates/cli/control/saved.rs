//! Saved solutions.
//!
//! A file is one line, `blowup-solution VERSION BYTES CRC32`, and then a JSON object of that length and checksum.
//! Version 2 holds all that the mesher chose, and the boundary law. Version 1 holds neither, so they are found as the
//! release that wrote it found them.

use std::io::{self, Read};
use std::path::Path;

use blowup_assembly::{Equation, Function, FunctionData, Law, Problem};
use blowup_mesh::{Domain, DomainData, InputError, Vec3};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{FileError, ProblemFile, Recipe, Report, Solution};

const MAGIC: &str = "blowup-solution ";
const VERSION: u32 = 2;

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
}

/// Writes a solution together with its problem, so that [`load`] needs no other file.
///
/// `solution` must be a solution of `file`. If writing fails, an existing file is left as it was.
pub fn save(path: impl AsRef<Path>, file: &ProblemFile, solution: &Solution) -> io::Result<()> {
    let contents = Contents {
        program: env!("CARGO_PKG_VERSION").into(),
        recipe: file.recipe().clone(),
        report: serde_json::to_value(solution.report())?,
        domain: Some(solution.domain().store()),
        law: Some(solution.problem().law().clone()),
        witnesses: witnesses(solution),
        function: solution.function().store(),
    };
    let mut body = serde_json::to_vec(&contents)?;
    body.push(b'\n');
    blowup_post::write_atomically(path.as_ref(), |out| {
        writeln!(out, "{MAGIC}{VERSION} {} {:08x}", body.len(), crc32fast::hash(&body))?;
        out.write_all(&body)
    })
}

fn witnesses(solution: &Solution) -> Vec<(Vec<f64>, f64)> {
    let (domain, boundary) = (solution.domain(), solution.domain().boundary_samples(1));
    let outer = boundary.iter().step_by(boundary.len().div_ceil(8)).map(|(_, at)| at.point * 0.83);
    let points = outer.chain([Vec3::zeros()]).map(|x| domain.to_user(&x));
    points.filter_map(|at| solution.value(&at).ok().map(|u| (at, u))).collect()
}

/// Whether a file begins as a saved solution does, whatever its name.
pub fn is_saved(path: impl AsRef<Path>) -> bool {
    let mut start = [0; MAGIC.len()];
    // A pipe can be read only once, so it is left for the reader of problem files.
    path.as_ref().is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == MAGIC.as_bytes()
}

/// Reads what [`save`] wrote, without solving again.
pub fn load(path: impl AsRef<Path>) -> Result<(ProblemFile, Solution), FileError> {
    let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
    let bytes = std::fs::read(path)
        .map_err(|error| FileError::plain(format!("cannot read {name}: {error}"), "check the path"))?;
    let contents: Contents = serde_json::from_slice(unwrap(&name, &bytes)?).map_err(|error| damaged(&name, error))?;
    let mut report = read_report(contents.report).map_err(|error| damaged(&name, error))?;
    let misfit = |cause: String| {
        let message = format!("{name}, written by blowup {}, cannot be used: {cause}", contents.program.escape_debug());
        FileError::plain(message, "solve the problem again, and save it with this version")
    };
    let pose = |domain: Domain, equation: Equation| match contents.domain.zip(contents.law) {
        Some((stored, law)) => {
            let foreign = || InputError::new("shape", "its facets do not fit its domain", "");
            Problem::with_law(domain.restore(stored).ok_or_else(foreign)?, equation, law)
        }
        None => Problem::as_in_version_1(&domain, equation).map(|(problem, missed_discount)| {
            if missed_discount {
                (report.converged, report.error_estimate) = (false, f64::MAX);
                report.shortfall =
                    Some("it was saved by a version that missed the discount, and took a = 0; solve it again".into());
            }
            problem
        }),
    };
    let file = ProblemFile::build(contents.recipe, Path::new(""), pose).map_err(|error| misfit(error.to_string()))?;
    let function = Function::restore(file.problem(), contents.function);
    let solution = Solution::new(function.ok_or_else(|| misfit("its mesh does not fit its domain".into()))?, report);
    // The allowance is for the mathematical library of another machine.
    let size = contents.witnesses.iter().map(|(_, u)| u.abs()).fold(0.0, f64::max);
    let holds = |(at, u): &(Vec<f64>, f64)| solution.value(at).is_ok_and(|found| (found - u).abs() <= 1e-9 * size);
    if contents.witnesses.iter().all(holds) {
        Ok((file, solution))
    } else {
        Err(misfit("it does not give the values that it gave when it was saved".into()))
    }
}

/// Checks the first line, and gives what follows it.
fn unwrap<'a>(name: &str, bytes: &'a [u8]) -> Result<&'a [u8], FileError> {
    let rest = bytes.strip_prefix(MAGIC.as_bytes()).ok_or_else(|| {
        FileError::plain(format!("{name} is not a saved solution"), "`blowup solve FILE --save NAME.blowup` writes one")
    })?;
    let unreadable = || damaged(name, "its first line is unreadable");
    let end = rest.iter().position(|&byte| byte == b'\n').ok_or_else(unreadable)?;
    let (line, body) = (String::from_utf8_lossy(&rest[..end]), &rest[end + 1..]);
    let mut words = line.split_whitespace();
    let version: u32 = words.next().and_then(|word| word.parse().ok()).filter(|&n| n > 0).ok_or_else(unreadable)?;
    if version > VERSION {
        let message = format!("{name} has format version {version}, newer than the {VERSION} that this program reads");
        return Err(FileError::plain(message, "upgrade blowup, or solve the problem again"));
    }
    let length: usize = words.next().and_then(|word| word.parse().ok()).ok_or_else(unreadable)?;
    let checksum = words.next().and_then(|word| u32::from_str_radix(word, 16).ok()).ok_or_else(unreadable)?;
    if body.len() != length {
        return Err(damaged(name, format!("it should hold {length} bytes of data, but holds {}", body.len())));
    }
    if crc32fast::hash(body) != checksum {
        return Err(damaged(name, "its checksum does not match"));
    }
    Ok(body)
}

fn damaged(name: &str, cause: impl std::fmt::Display) -> FileError {
    FileError::plain(format!("{name} is damaged: {cause}"), "copy it again, or solve the problem and save it again")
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

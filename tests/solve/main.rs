//! The solver, end to end, against independent answers.

mod bad_input;
mod closures;
mod command;
mod density;
mod drawn;
mod equations;
mod features;
mod hard;
mod laws;
mod manufactured;
mod mesh_files;
mod monotone;
mod reference;
mod regions;
mod solids;
mod space;
mod symmetry;
mod verify;
mod walls;

use blowup_fem::{Error, ProblemFile, Solution, solve_with};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn strings(items: &[&str]) -> Vec<String> {
    items.iter().map(|item| item.to_string()).collect()
}

fn try_solve(text: &str, overrides: &[&str]) -> Result<Solution, Error> {
    let file = ProblemFile::parse(text, &strings(overrides)).unwrap();
    solve_with(file.problem(), file.settings())
}

fn solve(text: &str, overrides: &[&str]) -> Solution {
    try_solve(text, overrides).unwrap()
}

/// The solution that missed its tolerance.
fn inaccurate(outcome: Result<Solution, Error>) -> Solution {
    match outcome {
        Err(Error::Inaccurate(best)) => *best,
        other => panic!("expected a missed tolerance, and got {other:?}"),
    }
}

fn reference(case: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/tests/data/reference/{case}.toml")).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() <= tolerance, "{found} is not within {tolerance:e} of {expected}");
}

/// Runs a command of the binary with `--json` on a problem, and gives its exit status, its answer and its errors.
fn answer(command: &str, text: &str, arguments: &[&str]) -> (i32, serde_json::Value, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.toml"), text).unwrap();
    let (status, output, errors) = run(folder.path(), &[&[command, "p.toml", "--json"], arguments].concat());
    (status, serde_json::from_str(&output).unwrap_or_default(), errors)
}

fn on_interval(equation: &str) -> String {
    format!("[domain]\nshape = 'interval'\nbounds = [-1, 1]\n[equation]\n{equation}")
}

fn on_disc(equation: &str) -> String {
    format!("[domain]\nshape = 'ellipse'\nsemi_axes = [1, 1]\n[equation]\n{equation}")
}

/// Where an increasing function passes zero.
fn root(function: impl Fn(f64) -> f64, ends: [f64; 2]) -> f64 {
    let halve = |[low, high]: [f64; 2], _| {
        let middle = 0.5 * (low + high);
        if function(middle) > 0.0 { [low, middle] } else { [middle, high] }
    };
    (0..60).fold(ends, halve)[0]
}

/// Runs the binary in a folder, and gives its exit status, output and errors.
fn run(folder: &std::path::Path, arguments: &[&str]) -> (i32, String, String) {
    let output =
        std::process::Command::new(env!("CARGO_BIN_EXE_blowup")).current_dir(folder).args(arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

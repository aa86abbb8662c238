//! Time and peak memory of the reference cases, of solids with edges, of large fixed meshes, and of the policy.
//!
//! Each measurement runs in a process of its own, so that the peak is its own. `cargo bench --bench speed -- ellipse`
//! runs those whose name holds a word.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use blowup_assembly::{Discrete, WeightedMesh};
use blowup_fem::{Error, ProblemFile, Solution, solve_with};
use rayon::prelude::*;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const REFERENCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/reference");
/// Folders whose problems are all timed.
const FOLDERS: [&str; 3] = [
    REFERENCE,
    concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/solids"),
    concat!(env!("CARGO_MANIFEST_DIR"), "/benches/solids"),
];

fn read(case: &str, overrides: &str) -> Outcome<ProblemFile> {
    let mut paths = FOLDERS.iter().map(|folder| Path::new(folder).join(format!("{case}.toml")));
    Ok(ProblemFile::read(
        paths.find(|path| path.exists()).ok_or("no such problem")?,
        &overrides.split_whitespace().map(|key| format!("solver.{key}")).collect::<Vec<_>>(),
    )?)
}

fn solve(file: &ProblemFile) -> Outcome<Solution> {
    match solve_with(file.problem(), file.settings()) {
        Err(Error::Inaccurate(best)) => Ok(*best),
        other => Ok(other?),
    }
}

fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?.parse::<f64>().ok()?
            / 1e3,
    )
}

/// Nanoseconds for each unknown to evaluate the coefficients, the residual and every condensed cell matrix.
fn assembly(file: &ProblemFile, solution: &Solution) -> Outcome<f64> {
    let start = Instant::now();
    let grid = Arc::new(WeightedMesh::new(file.problem(), solution.mesh().clone())?);
    let discrete = Discrete::new(&grid, solution.function().order(), file.settings().boundary)?;
    let jacobian = discrete.residual(&discrete.interpolate(solution.function())).1;
    (0..grid.batches())
        .into_par_iter()
        .for_each(|batch| drop(std::hint::black_box(discrete.condense::<f32>(batch, &jacobian, false))));
    Ok(1e9 * start.elapsed().as_secs_f64() / discrete.space().unknowns() as f64)
}

fn measure(name: &str) -> Outcome<()> {
    let (case, overrides) = name.split_once(' ').unwrap_or((name, ""));
    let start = Instant::now();
    let file = read(case, overrides)?;
    let solution = solve(&file)?;
    let (seconds, report, peak) =
        (start.elapsed().as_secs_f64(), solution.report(), peak_megabytes().unwrap_or(f64::NAN));
    println!(
        "{name:58} {seconds:7.3} s {peak:5.0} MB {:8} unknowns, estimate {:.0e}",
        report.unknowns, report.error_estimate
    );
    if overrides.contains("mesh_size") {
        println!("    assembly: {:.0} ns an unknown", assembly(&file, &solution)?);
    }
    if name == "disc-power" {
        let start = Instant::now();
        let look_up = |k: u32| {
            solution
                .probe(&[0.7 * f64::from(k).sin(), 0.7 * (1.3 * f64::from(k)).cos()])
                .map(|probe| drop(std::hint::black_box(probe)))
        };
        (0..1_000_000).into_par_iter().try_for_each(look_up)?;
        println!("    a million look-ups: {:.2} s", start.elapsed().as_secs_f64());
        let start = Instant::now();
        let arguments =
            ["simulate", &format!("{REFERENCE}/{case}.toml"), "--from", "0,0", "--paths", "10000", "--no-output"];
        let status = std::process::Command::new(env!("CARGO_BIN_EXE_blowup")).args(arguments).output()?.status;
        println!("    10,000 paths: {:.2} s, {status}", start.elapsed().as_secs_f64());
    }
    Ok(())
}

fn main() -> Outcome<()> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    if let [flag, name] = &words[..]
        && flag == "--one"
    {
        return measure(name);
    }
    let mut names: Vec<String> = Vec::new();
    for folder in FOLDERS {
        let entries = std::fs::read_dir(folder)?.flatten();
        names.extend(entries.filter_map(|entry| Some(entry.file_name().to_str()?.strip_suffix(".toml")?.into())));
    }
    names.sort();
    names.extend(["ball-power tolerance=1e-6".into(), "ellipse tolerance=1e-4 method=monotone".into()]);
    names.extend([0.13, 0.049, 0.0145].map(|size| format!("disc-power order=3 delta=1e-4 mesh_size={size}")));
    names.extend([0.3, 0.145].map(|size| format!("ball-power order=3 delta=1e-3 tolerance=1e-3 mesh_size={size}")));
    for name in names.iter().filter(|name| words.iter().all(|word| name.contains(word))) {
        std::process::Command::new(std::env::current_exe()?).args(["--one", name]).status()?;
    }
    Ok(())
}

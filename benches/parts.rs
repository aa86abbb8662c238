//! Each hand-written part beside the crate that could do its job. A ratio above 1 is in our favour.

use std::hint::black_box;
use std::time::Instant;

use blowup_dense::{Condensation, Elimination, LANES, Lanes};
use blowup_fem::{Backend, ProblemFile, solve_with};
use faer::linalg::solvers::Solve;
use faer::{Mat, Par};
use vtkio::model::Vtk;
use vtkio::xml::Compressor;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// The least of several times, in seconds.
fn best<T>(mut job: impl FnMut() -> T) -> f64 {
    let (start, mut least) = (Instant::now(), f64::INFINITY);
    while start.elapsed().as_secs_f64() < 1.0 {
        let begun = Instant::now();
        black_box(job());
        least = least.min(begun.elapsed().as_secs_f64());
    }
    least
}

fn report(part: &str, ours: f64, theirs: f64) {
    println!("{part:64} {:10.4} ms {:10.4} ms {:5.1}", 1e3 * ours, 1e3 * theirs, theirs / ours);
}

/// The Schur complement of the first `inner` unknowns of a matrix.
fn by_faer<T: faer::traits::ComplexField>(matrix: &Mat<T>, inner: usize) -> Mat<T> {
    let (a, b, c, d) = matrix.as_ref().split_at(inner, inner);
    d - c * a.partial_piv_lu().solve(b)
}

fn dense_kernels() {
    faer::set_global_parallelism(Par::Seq);
    let matrix = |n: usize| Mat::from_fn(n, n, |i, j| ((i * n + j) as f64).sin() + if i == j { n as f64 } else { 0.0 });
    for (name, n, inner) in [("order 3 in 2D", 16, 4), ("order 7 in 2D", 64, 36), ("order 5 in 3D", 216, 64)] {
        // Assembly leaves the matrices of eight cells interleaved. Factors are in single precision wherever that serves.
        let matrix = matrix(n);
        let entries: Vec<Lanes<f32>> = (0..n * n).map(|k| Lanes::splat(matrix[(k % n, k / n)] as f32)).collect();
        let (rows, columns): (Vec<usize>, Vec<usize>) = (0..n).map(|k| (k, k * n)).unzip();
        let ours = best(|| Condensation::new(&entries, &rows, &columns, inner));
        let cell = |lane: usize| by_faer(&Mat::from_fn(n, n, |i, j| entries[rows[i] + columns[j]].0[lane]), inner);
        let theirs = best(|| std::array::from_fn::<_, LANES, _>(cell));
        report(&format!("Condensing eight cells of {name}, beside faer's dense LU"), ours, theirs);
    }
    for n in [40, 150, 600] {
        let matrix = matrix(n);
        let entries: Vec<f64> = (0..n * n).map(|k| matrix[(k % n, k / n)]).collect();
        let (first, rest) = entries.split_at(n * (n / 3));
        let ours = best(|| Elimination::new(n, first.to_vec(), &mut rest.to_vec()));
        report(&format!("A third of a front of {n}, beside faer's dense LU"), ours, best(|| by_faer(&matrix, n / 3)));
    }
    faer::set_global_parallelism(Par::rayon(0));
}

fn read(case: &str, keys: &[&str]) -> Outcome<ProblemFile> {
    let overrides: Vec<String> = keys.iter().map(|key| format!("solver.{key}")).collect();
    Ok(ProblemFile::read(format!("{}/tests/data/reference/{case}.toml", env!("CARGO_MANIFEST_DIR")), &overrides)?)
}

fn multifrontal_lu() -> Outcome<()> {
    for case in ["ellipse", "triangle", "ball-power"] {
        let file = read(case, &["symmetry=ignore"])?;
        let time = |backend: Backend| {
            let mut settings = file.settings().clone();
            settings.linear = backend;
            best(|| solve_with(file.problem(), &settings).expect("a reference problem is solved"))
        };
        report(
            &format!("The whole solve of {case}, beside faer's sparse LU"),
            time(Backend::Multifrontal),
            time(Backend::SparseLu),
        );
    }
    Ok(())
}

/// Ours includes choosing the points and evaluating u there. vtkio is given the finished arrays.
fn vtk_framing() -> Outcome<()> {
    let (file, folder) = (read("ellipse", &[])?, tempfile::tempdir()?);
    let solution = solve_with(file.problem(), file.settings())?;
    solution.write_vtk(folder.path().join("u.vtk"))?;
    let model = Vtk { version: vtkio::model::Version::Auto, ..Vtk::import(folder.path().join("u.vtk"))? };
    let path = folder.path().join("u.vtu");
    let theirs = best(|| {
        let xml = model.clone().try_into_xml_format(Compressor::ZLib, 1).expect("the grid is valid");
        std::fs::write(&path, xml.to_string()).expect("the folder is writable");
    });
    report("The ellipse's .vtu, beside vtkio's own compression", best(|| solution.write_vtk(&path)), theirs);
    Ok(())
}

fn main() -> Outcome<()> {
    dense_kernels();
    multifrontal_lu()?;
    vtk_framing()
}

//! A solution: its values, its files, and what can be tested on it.

use std::path::PathBuf;
use std::sync::Arc;

use blowup_fem::control::{self, Simulation};
use blowup_fem::summary::{self, Geometry};
use blowup_fem::{Centred, InputError, ProblemFile, VtkCells, VtkOptions, theory};
use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use serde_json::json;

use crate::callable::{Fault, Points};
use crate::error::{Failure, Outcome};
use crate::problem::{Problem, rows};
use crate::worker::{self, Line};

/// The numbers of a probe: u, the running cost, whether it is covered, and three each for ∇u and the control.
const PROBE: usize = 9;

#[pyclass(frozen, module = "blowup_fem._core")]
#[derive(Clone)]
pub struct Solution {
    pub problem: Problem,
    pub solution: Arc<blowup_fem::Solution>,
}

impl Solution {
    pub fn new(problem: &Problem, solution: blowup_fem::Solution) -> Self {
        Self { problem: problem.clone(), solution: Arc::new(solution) }
    }

    fn loaded((file, solution): (ProblemFile, blowup_fem::Solution)) -> Self {
        Self::new(&Problem { file: Arc::new(file), fault: Fault::default() }, solution)
    }

    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        progress: Option<&Bound<'_, PyAny>>,
        job: impl FnOnce(&ProblemFile, &blowup_fem::Solution, &Line) -> Outcome<T> + Send + 'static,
    ) -> Outcome<T> {
        let Self { problem, solution } = self.clone();
        worker::run(py, progress, move |line| problem.fault.guard(|| job(&problem.file, &solution, line)))
    }
}

/// `N` numbers for each of some points. A point that has none is an error if that is `strict`, and otherwise gets NaN.
fn tabulate<const N: usize>(
    solution: &blowup_fem::Solution,
    points: &[f64],
    strict: bool,
    numbers: impl Fn(&[f64]) -> Result<[f64; N], InputError> + Sync + Send,
) -> Outcome<Vec<f64>> {
    let dimension = solution.domain().dimension();
    let at = |k: usize| numbers(&points[k * dimension..][..dimension]);
    let rows = solution.map_points(points.len() / dimension, |k| at(k).ok());
    if let Some(k) = rows.iter().position(Option::is_none).filter(|_| strict) {
        at(k)?;
    }
    Ok(rows.into_iter().flat_map(|row| row.unwrap_or([f64::NAN; N])).collect())
}

#[pyclass(frozen, module = "blowup_fem._core")]
pub struct Snapshot(Arc<control::Snapshot>);

#[pymethods]
impl Snapshot {
    fn to_bytes(&self, py: Python<'_>) -> Outcome<Vec<u8>> {
        let snapshot = self.0.clone();
        worker::run(py, None, move |_| Ok(snapshot.to_bytes()?))
    }
}

type Array<'py> = Bound<'py, PyArray1<f64>>;

#[pymethods]
impl Solution {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> Outcome<Self> {
        worker::run(py, None, |_| Ok(Self::loaded(control::load(path)?)))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: Vec<u8>) -> Outcome<Self> {
        worker::run(py, None, move |_| Ok(Self::loaded(control::from_bytes(&bytes)?)))
    }

    fn snapshot(&self, py: Python<'_>) -> Outcome<Snapshot> {
        self.run(py, None, |file, solution, _| Ok(Snapshot(Arc::new(control::Snapshot::new(file, solution)))))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Outcome<()> {
        self.run(py, None, |file, solution, _| Ok(control::save(path, file, solution)?))
    }

    /// Points in every cell, or if the cells are many, in a good part of them.
    fn nodes(&self) -> Points {
        const ABOUT: usize = 2000;
        let mesh = self.solution.mesh();
        let (cells, dimension) = (mesh.cells().len(), mesh.dimension() as f64);
        let n = (ABOUT as f64 / cells as f64).powf(dimension.recip()).ceil() as usize;
        let line: Vec<f64> = (0..n).map(|k| (k as f64 + 0.5) / n as f64).collect();
        let grids = (0..cells).step_by(cells.div_ceil(ABOUT)).flat_map(|cell| mesh.map_grid(cell, &line));
        Points::new(mesh.domain(), grids.map(|at| Centred(at.point)).collect())
    }

    fn problem(&self) -> Problem {
        self.problem.clone()
    }

    /// Why it misses its tolerance, if it does.
    fn shortfall(&self) -> Option<String> {
        let error = || blowup_fem::Error::Inaccurate(Box::new((*self.solution).clone())).to_string();
        (!self.solution.report().converged).then(error)
    }

    /// As JSON, and in words.
    fn summary(&self, py: Python<'_>) -> Outcome<(String, String)> {
        self.run(py, None, |file, solution, _| {
            let (geometry, resting) = (Geometry::of(file), solution.probe(&solution.resting_state())?);
            let mut json = summary::json(&geometry, solution);
            json["resting_state"] = json!({ "at": resting.at, "u": resting.u });
            json["history"] = json!(solution.report().history);
            Ok((
                json.to_string(),
                format!("{}\n{}", summary::text(&geometry, solution), summary::resting(solution, &resting)),
            ))
        })
    }

    fn values<'py>(&self, py: Python<'py>, points: PyReadonlyArray2<f64>, strict: bool) -> Outcome<Array<'py>> {
        let points = rows(&points);
        let values = self
            .run(py, None, move |_, solution, _| tabulate(solution, &points, strict, |at| Ok([solution.value(at)?])))?;
        Ok(PyArray1::from_vec(py, values))
    }

    fn probes<'py>(&self, py: Python<'py>, points: PyReadonlyArray2<f64>, strict: bool) -> Outcome<Array<'py>> {
        let points = rows(&points);
        let values = self.run(py, None, move |_, solution, _| {
            tabulate(solution, &points, strict, |at| {
                let (probe, mut row) = (solution.probe(at)?, [0.0; PROBE]);
                row[..3].copy_from_slice(&[probe.u, probe.running_cost, f64::from(probe.covered)]);
                row[3..][..at.len()].copy_from_slice(&probe.gradient);
                row[6..][..at.len()].copy_from_slice(&probe.drift);
                Ok(row)
            })
        })?;
        Ok(PyArray1::from_vec(py, values))
    }

    fn density<'py>(&self, py: Python<'py>, points: PyReadonlyArray2<f64>) -> Outcome<Array<'py>> {
        let points = rows(&points);
        let values = self.run(py, None, move |_, solution, _| {
            let (density, domain) = (solution.density()?, solution.domain());
            let at =
                |at: &[f64]| if at.iter().any(|x| x.is_nan()) { f64::NAN } else { density.at(&domain.centred(at)) };
            tabulate(solution, &points, true, |point| Ok([at(point)]))
        })?;
        Ok(PyArray1::from_vec(py, values))
    }

    fn density_error(&self, py: Python<'_>, progress: &Bound<'_, PyAny>) -> Outcome<f64> {
        self.run(py, Some(progress), |_, solution, line| {
            line.tell("the stationary density".into());
            Ok(solution.density()?.error_estimate())
        })
    }

    fn time_within(&self, py: Python<'_>, distance: f64) -> Outcome<f64> {
        self.run(py, None, move |_, solution, _| Ok(control::time_within(solution, distance)?))
    }

    fn write_vtk(&self, py: Python<'_>, path: PathBuf, cells: String, max_points: Option<usize>) -> Outcome<()> {
        self.run(py, None, move |file, solution, _| {
            let mut options = VtkOptions::default();
            options.max_points = max_points;
            options.cells = match (&cells[..], file.region()) {
                ("linear", _) => VtkCells::Linear,
                ("lagrange", _) => VtkCells::Lagrange,
                ("input", Some(region)) => VtkCells::Region(region),
                _ => {
                    return Err(Failure::input(
                        format!("cells = {cells:?} cannot be written"),
                        "use \"linear\", \"lagrange\", or with a mesh file \"input\"",
                    ));
                }
            };
            Ok(solution.write_vtk_with(path, &options)?)
        })
    }

    /// The verdicts as JSON, and in words.
    fn verify(&self, py: Python<'_>, report: Option<PathBuf>) -> Outcome<(String, String)> {
        self.run(py, None, |file, solution, _| {
            let verification = theory::verify(solution);
            report.map_or(Ok(()), |path| theory::write_report(path, file, solution, &verification))?;
            Ok((json!(verification).to_string(), theory::text(&verification)))
        })
    }

    /// The estimate and the sample paths as JSON. `counts` are the paths, the most steps and the samples.
    #[expect(clippy::too_many_arguments, reason = "they are the keywords of `Solution.simulate`")]
    fn simulate(
        &self,
        py: Python<'_>,
        start: Vec<f64>,
        counts: [usize; 3],
        seed: u64,
        policy: Option<Vec<String>>,
        step: f64,
        duration: Option<f64>,
        progress: &Bound<'_, PyAny>,
    ) -> Outcome<String> {
        self.run(py, Some(progress), move |file, solution, line| {
            let (mut simulation, [paths, max_steps, samples]) = (Simulation::new(&start), counts);
            (simulation.paths, simulation.max_steps, simulation.seed) = (paths, max_steps, seed);
            (simulation.step, simulation.duration, simulation.cancel) = (step, duration, Some(line.cancel.clone()));
            let formulas = |texts: Vec<String>| texts.iter().map(|text| file.formula("policy", text)).collect();
            simulation.policy = policy.map(formulas).transpose()?;
            let estimate =
                simulation.run_watching(solution, &mut |done| line.tell(format!("{done} of {paths} paths")))?;
            let moments = |path: &control::SamplePath| {
                let row = |at: &control::Moment| json!([at.time, at.at, at.u, at.drift, at.running_cost, at.cost]);
                path.moments.iter().map(row).collect::<Vec<_>>()
            };
            let mut json = json!(estimate);
            json["agrees"] = json!(estimate.agrees());
            json["lower_bound"] = json!(estimate.exits > 0 || (simulation.policy.is_some() && estimate.stopped > 0));
            json["samples"] = simulation.sample_paths(solution, samples)?.iter().map(moments).collect();
            Ok(json.to_string())
        })
    }
}

//! Solving one problem, and sweeping over many.

use blowup_fem::sweep::{Sweep, Variation};
use blowup_fem::{Error, Iterate, Iterates, ProblemFile, solve_from, solve_watching};
use pyo3::prelude::*;
use serde_json::json;

use crate::error::Outcome;
use crate::problem::Problem;
use crate::solution::Solution;
use crate::worker::{self, Line};

/// Gives the best solution, even one that misses the tolerance.
fn best(
    file: &ProblemFile,
    earlier: Option<&blowup_fem::Solution>,
    line: &Line,
    watch: &mut dyn FnMut(&Iterate),
) -> Result<blowup_fem::Solution, Error> {
    let mut settings = file.settings().clone();
    settings.cancel = Some(line.cancel.clone());
    match earlier {
        Some(earlier) => solve_from(file.problem(), &settings, earlier, watch),
        None => solve_watching(file.problem(), &settings, watch),
    }
    .or_else(Error::into_best)
}

/// The solution, and if they are to be kept, some iterates with the numbers of their steps.
#[pyfunction]
pub fn solve(
    py: Python<'_>,
    problem: &Problem,
    earlier: Option<&Solution>,
    keeps_iterates: bool,
    progress: &Bound<'_, PyAny>,
) -> Outcome<(Solution, Vec<(usize, Solution)>)> {
    let (problem, earlier) = (problem.clone(), earlier.map(|earlier| earlier.solution.clone()));
    worker::run(py, Some(progress), move |line| {
        let mut iterates = Iterates::new(problem.file.settings().method);
        let mut watch = |iterate: &Iterate| {
            line.tell(iterate.to_string());
            keeps_iterates.then(|| iterates.watch(iterate));
        };
        let solution = problem.fault.guard(|| Ok(best(&problem.file, earlier.as_deref(), line, &mut watch)?))?;
        let kept = iterates.solutions().map(|(step, iterate)| (step, Solution::new(&problem, iterate)));
        Ok((Solution::new(&problem, solution), kept.collect()))
    })
}

/// The rows and the columns as JSON, the table as text, and each solution that was found.
#[pyfunction]
pub fn sweep(
    py: Python<'_>,
    problem: &Problem,
    vary: Vec<(String, Vec<String>)>,
    at: Vec<Vec<f64>>,
    progress: &Bound<'_, PyAny>,
) -> Outcome<(String, String, Vec<Option<Solution>>)> {
    let mut sweep = Sweep::new(vary.iter().map(|(name, values)| Variation::new(name, values)).collect())?;
    let (problem, count) = (problem.clone(), sweep.overrides().count());
    sweep.at = at;
    worker::run(py, Some(progress), move |line| {
        let (mut solutions, mut misfit, mut has_problem) = (Vec::new(), None, false);
        let mut solve = |overrides: &[String]| {
            line.tell(format!("{} of {count}: {}", solutions.len() + 1, overrides.join(", ")));
            solutions.push(None);
            (!line.cancel.is_cancelled()).then_some(()).ok_or("cancelled")?;
            let file = problem.file.with(overrides).map_err(|error| {
                let cause = error.cause().to_owned();
                misfit.get_or_insert(error);
                cause
            })?;
            has_problem = true;
            let solution = best(&file, None, line, &mut |_| {}).map_err(|error| error.to_string())?;
            let own = Problem { file: file.into(), fault: problem.fault.clone() };
            solutions.pop();
            solutions.push(Some(Solution::new(&own, solution.clone())));
            Ok(solution)
        };
        let record = problem.fault.guard(|| Ok(sweep.run_with(problem.file.axes(), &mut solve)))?;
        // If no value gives a problem, the fault is in the input, such as a misspelt key.
        if let Some(error) = misfit.filter(|_| !has_problem) {
            return Err(crate::error::Failure::of_keywords(error));
        }
        Ok((json!({ "rows": record.rows, "columns": record.columns() }).to_string(), record.text(), solutions))
    })
}

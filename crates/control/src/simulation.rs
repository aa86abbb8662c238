//! The settings of a simulation, and its parallel run.

use blowup_assembly::RimCondition;
use blowup_dense::threads;
use blowup_mesh::InputError;
use blowup_model::{Coefficient, Problem};
use blowup_post::Solution;
use blowup_solver::Cancel;

use crate::estimate::Tally;
use crate::noise::Dice;
use crate::process::{Particle, Process};
use crate::trace::trace;
use crate::walk::Walk;
use crate::{Estimate, SamplePath};

/// The paths between two reports of progress.
const BATCH: usize = 1000;

/// The most steps in all the sample paths together, which are held in memory.
const MOST_RECORDED: usize = 5_000_000;

/// A Monte Carlo run of the controlled diffusion. Its results depend on the seed, and not on the number of threads.
#[derive(Clone)]
#[non_exhaustive]
pub struct Simulation {
    /// The start of every path, in the user's coordinates.
    pub from: Vec<f64>,
    /// The number of paths.
    pub paths: usize,
    /// The seed of the random numbers.
    pub seed: u64,
    /// A control to use in place of the best one, with one component for each axis.
    pub policy: Option<Vec<Coefficient>>,
    /// A factor of at most 1 on the time step. Halving it divides the bias by about four.
    pub step: f64,
    /// How long a sample path lasts, and a path of an ergodic problem, whose first third is not counted.
    pub duration: Option<f64>,
    /// The most steps in a path, over all its branches.
    pub max_steps: usize,
    /// A switch by which the run can be ended early, with an error whose key is `cancel`.
    pub cancel: Option<Cancel>,
}

impl Simulation {
    /// 10,000 paths from a point, under the best control.
    pub fn new(from: &[f64]) -> Self {
        Self {
            from: from.to_vec(),
            paths: 10_000,
            seed: 1,
            policy: None,
            step: 1.0,
            duration: None,
            max_steps: 100_000,
            cancel: None,
        }
    }

    /// Checks the settings. A run does so too, but this needs no solution.
    pub fn check(&self, problem: &Problem) -> Result<(), InputError> {
        let refuse = |key, message: String, help: &str| Err(InputError::new(key, message, help));
        let dimension = problem.domain().dimension();
        problem.require_reachable(&self.from)?;
        if self.paths < 2 {
            return refuse("paths", format!("a standard error needs 2 paths or more, not {}", self.paths), "try 10000");
        }
        if !(self.step > 0.0 && self.step <= 1.0) {
            return refuse(
                "step",
                format!("the factor on the step is {}", self.step),
                "use one above 0, and at most 1",
            );
        }
        if let Some(duration) = self.duration.filter(|time| !(time.is_normal() && *time > 0.0)) {
            return refuse("duration", format!("the duration is {duration}"), "use a finite time above 0");
        }
        if self.max_steps == 0 {
            return refuse("max_steps", "the limit on steps is 0".into(), "try 100000");
        }
        match &self.policy {
            Some(_) if problem.has_added_terms() || (problem.is_general() && problem.is_tabulated()) => refuse(
                "policy",
                "the cost of another control is not known with added terms, or with a saved closure for `g` or `hamiltonian`"
                    .into(),
                "leave the policy out",
            ),
            Some(policy) if policy.len() != dimension => refuse(
                "policy",
                format!("the policy needs one formula for each of the {dimension} axes, but has {}", policy.len()),
                "put commas between the formulas",
            ),
            _ => Ok(()),
        }
    }

    /// Estimates the cost of the policy.
    pub fn run(&self, solution: &Solution) -> Result<Estimate, InputError> {
        self.run_watching(solution, &mut |_| {})
    }

    /// Estimates the cost of the policy, and now and then tells `watch` how many paths are done.
    pub fn run_watching(&self, solution: &Solution, watch: &mut dyn FnMut(usize)) -> Result<Estimate, InputError> {
        let (process, start, duration) = self.prepare(solution)?;
        let window = solution.ergodic_constant().map(|_| [duration / 3.0, duration]);
        let (walk, mut tally) = (Walk::new(&process, start, window, self.max_steps), Tally::default());
        for first in (0..self.paths).step_by(BATCH) {
            let batch = first..self.paths.min(first.saturating_add(BATCH));
            let outcomes = threads::map(true, batch.len(), |k| walk.run(&mut self.dice(batch.start + k)?));
            // Summed in the order of the paths, so that rounding does not depend on the threads.
            for outcome in outcomes {
                tally.add(&outcome?);
            }
            watch(batch.end);
        }
        Ok(tally.estimate(solution.ergodic_constant().unwrap_or(start.state.u), window))
    }

    /// Records this many plain paths. They are cut short if they would have over five million steps in all.
    pub fn sample_paths(&self, solution: &Solution, count: usize) -> Result<Vec<SamplePath>, InputError> {
        let (process, start, duration) = self.prepare(solution)?;
        let most_steps = self.max_steps.min(MOST_RECORDED / count.max(1));
        let follow = |path| trace(&process, start, duration, most_steps, &mut self.dice(path)?);
        threads::map(true, count, follow).into_iter().collect()
    }

    fn dice(&self, path: usize) -> Result<Dice, InputError> {
        match &self.cancel {
            Some(cancel) if cancel.is_cancelled() => Err(InputError::new("cancel", "the simulation was cancelled", "")),
            _ => Ok(Dice::new(self.seed, path)),
        }
    }

    fn prepare<'a>(&'a self, solution: &'a Solution) -> Result<(Process<'a>, Particle, f64), InputError> {
        self.check(solution.problem())?;
        if solution.report().boundary == RimCondition::Dirichlet {
            let message = "the truncated problem has no control beyond its rim, so it cannot be simulated";
            return Err(InputError::new("boundary", message, "use boundary = \"asymptotic\""));
        }
        let process = Process::new(solution, self.policy.as_deref(), self.step)?;
        let start = process.start(&solution.problem().require_reachable(&self.from)?)?;
        let duration = self.duration.unwrap_or(6.0 * process.mixing_time());
        Ok((process, start, duration))
    }
}

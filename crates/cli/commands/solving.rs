//! Running the solver for a command, with progress on a terminal.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use blowup_fem::{Error, Iterate, ProblemFile, Solution, solve_watching};
use indicatif::{ProgressBar, ProgressStyle};

use super::Failure;

/// Gives the best solution, even one that misses the tolerance. End the command with [`require_converged`].
pub fn solve(file: &ProblemFile, watch: &mut dyn FnMut(&Iterate)) -> Result<Solution, Failure> {
    let (start, on_terminal, mut spinner) = (Instant::now(), std::io::stderr().is_terminal(), None);
    let outcome = solve_watching(file.problem(), file.settings(), &mut |iterate| {
        if on_terminal && start.elapsed() > Duration::from_millis(200) {
            spinner.get_or_insert_with(|| new_spinner(start)).set_message(iterate.to_string());
        }
        watch(iterate);
    });
    spinner.iter().for_each(ProgressBar::finish_and_clear);
    match outcome {
        Ok(solution) => Ok(solution),
        Err(Error::Inaccurate(solution)) => Ok(*solution),
        Err(Error::Input(error)) => Err(file.blame(&error).into()),
        Err(error) => Err(Failure::Solver(error.to_string())),
    }
}

fn new_spinner(start: Instant) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{spinner} {elapsed} {msg}").unwrap_or_else(|_| ProgressStyle::default_spinner());
    let spinner = ProgressBar::new_spinner().with_style(style).with_elapsed(start.elapsed());
    spinner.enable_steady_tick(Duration::from_millis(100));
    spinner
}

/// Fails with exit status 1 if the solution misses its tolerance.
pub fn require_converged(solution: &Solution) -> Result<(), Failure> {
    if solution.report().converged {
        Ok(())
    } else {
        Err(Failure::Solver(Error::Inaccurate(Box::new(solution.clone())).to_string()))
    }
}

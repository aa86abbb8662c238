//! A budget of work, so that a problem whose layers cannot be resolved is given up within a minute.
//!
//! It counts operations, not time, so that a run ends the same way on every machine.

use blowup_assembly::Problem;

use crate::{Settings, SolveError};

/// In multiplications of a factorisation: 30 to 55 s on two cores.
const BUDGET: f64 = 4.5e11;
/// What is kept back to estimate the error of the last solution.
const RESERVE: f64 = 0.25 * BUDGET;

pub(crate) struct Effort {
    left: f64,
}

impl Effort {
    /// Smooth problems have no such budget, since each round of refinement gains on them. Nor has a user's own mesh.
    pub fn new(problem: &Problem, settings: &Settings) -> Self {
        let is_limited = problem.is_rough() && settings.max_unknowns.is_none() && settings.mesh_size.is_none();
        Self { left: if is_limited { BUDGET } else { f64::INFINITY } }
    }

    pub fn spend(&mut self, work: f64) -> Result<(), SolveError> {
        if work > self.left {
            let message = "resolving the kinks, steps or thin layers of u would take more than the budget of work; \
                           loosen `tolerance`, or give `max_unknowns`, which lifts that budget";
            return Err(SolveError::TooLarge(message.into()));
        }
        self.left -= work;
        Ok(())
    }

    pub fn release_reserve(&mut self) {
        self.left += RESERVE;
    }
}

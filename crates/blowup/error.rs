//! How a solve may end short of its tolerance.

use crate::{InputError, Solution, SolveError};

/// Why there is no solution within the tolerance.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem or the settings are unfit.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The solver found no solution at all.
    #[error(transparent)]
    Failed(SolveError),
    /// The tolerance was out of reach. This is the best solution that was found.
    #[error(
        "the estimated error {:.1e} is above the tolerance {:e}: {}",
        .0.report().error_estimate, .0.report().tolerance, .0.report().shortfall.as_deref().unwrap_or("loosen `tolerance`")
    )]
    Inaccurate(Box<Solution>),
}

impl From<SolveError> for Error {
    fn from(error: SolveError) -> Self {
        if let SolveError::Input(input) = error { Self::Input(input) } else { Self::Failed(error) }
    }
}

impl Error {
    /// The best solution, if one was found, or else the error.
    pub fn into_best(self) -> Result<Solution, Self> {
        if let Self::Inaccurate(best) = self { Ok(*best) } else { Err(self) }
    }
}

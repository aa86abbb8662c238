//! How a solve may fail.

use blowup_mesh::InputError;
use blowup_sparse::LinearError;

/// Why a solve gave no solution at all.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The problem or the settings are unfit.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The iteration failed on every mesh that was tried.
    #[error("{0}")]
    Diverged(String),
    /// Even the first mesh is beyond the budget.
    #[error("{0}")]
    TooLarge(String),
    /// The linear solver failed, or its answer did not solve the system.
    #[error("{0}")]
    Linear(String),
    /// The caller [cancelled](crate::Cancel) the solve.
    #[error("the solve was cancelled")]
    Cancelled,
}

impl From<LinearError> for SolveError {
    fn from(error: LinearError) -> Self {
        Self::Linear(error.to_string())
    }
}

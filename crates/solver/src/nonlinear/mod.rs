//! The nonlinear iterations, each on one mesh but for continuation.

pub(crate) mod barrier;
mod chord;
pub(crate) mod continuation;
pub(crate) mod monotone;
pub(crate) mod newton;
pub(crate) mod plain;
pub(crate) mod trust;

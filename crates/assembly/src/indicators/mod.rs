//! What the weak form shows of its own errors, for the solver to weigh.

mod beyond;
mod critical;
pub(crate) mod flow;
mod slivers;
mod truncation;
